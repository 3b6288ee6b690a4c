"""The jobs or operations that open every schedule of a new plan. They are timed before a search."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import inf

from exactmo.core.errors import InputError
from exactmo.flowshop.data import Stay, Timed
from exactmo.flowshop.parallel import Layout
from exactmo.flowshop.pauses import finish
from exactmo.flowshop.shop import Shop
from exactmo.flowshop.timetable import Timetable

FixedOperation = tuple[int, int, int, int | None]  # job, machine, start and end


def with_frozen(
    shop: Shop,
    jobs: Sequence[int],
    operations: Iterable[FixedOperation],
    job_names: Sequence[str],
    machine_names: Sequence[str],
) -> Shop:
    """Their times, lags and setups become zero, since a fixed operation need not keep to them.

    So whatever bounds a shop by those numbers still holds.
    """

    def refuse(job: int, machine: int, cause: str) -> InputError:
        return _refusal(job_names[job], machine_names[machine], cause)

    frozen, fixed = set(jobs), defaultdict[int, dict[int, tuple[int, int | None]]](dict)
    for job, machine, start, end in operations:
        faults = {
            "belongs to a job that is not frozen": job not in frozen,
            "is on a machine that the job skips": machine not in shop.routes[job],
            "is listed twice": machine in fixed[job],
            "ends before it starts": end is not None and end < start,
            "starts before the job's release date": start < shop.release[job],
        }
        if cause := next(filter(faults.get, faults), None):
            raise refuse(job, machine, cause)
        fixed[job][machine] = start, end
    timetable, past = Timetable(shop), list[Timed]()
    for job in jobs:
        timed, arrival = timetable.times_of(job, 0, fixed[job]), 0
        for stay in timed.stays:
            if stay.start < arrival:
                raise refuse(job, stay.machine, "starts before the job's last operation has ended")
            if stay.start < timetable.free[stay.machine]:
                raise refuse(job, stay.machine, "starts before the job ahead of it has left")
            arrival = stay.end
        past.append(timetable.enter(timed))

    def cleared(rows: Sequence[tuple[int, ...]]) -> tuple[tuple[int, ...], ...]:
        return tuple((0,) * len(row) if job in frozen else row for job, row in enumerate(rows))

    setups = shop.setups and tuple(
        tuple(zip(*cleared(list(zip(*matrix, strict=True))), strict=True)) for matrix in shop.setups
    )
    lags = shop.lags and cleared(shop.lags)
    return replace(shop, frozen=tuple(past), times=cleared(shop.times), lags=lags, setups=setups)


def with_fixed(
    shop: Shop,
    operations: Iterable[tuple[int, int, int, int, int | None]],
    job_names: Sequence[str],
    machine_names: Sequence[str],
) -> Shop:
    """With parallel machines. Each operation is a job, a stage, a copy, a start and an end."""
    layout, fixed = Layout(replace(shop, now=0)), []
    by_start = sorted(operations, key=lambda o: (o[1], o[3], inf if o[4] is None else o[4]))
    for job, stage, copy, start, end in by_start:
        stays, left, count = layout.stays[job], layout.route_left(job), shop.copies[stage]
        faults = {
            "is on a machine that the job skips": stage not in shop.routes[job],
            "is listed twice": stage not in left,
            "follows an operation that is not fixed": stage not in left[:1],
            f"has the parallel_index {copy}, and the last there is {count - 1}": copy >= count,
            "ends before it starts": end is not None and end < start,
            "starts before the job's release date": start < shop.release[job],
            "starts before the job's last operation has ended": stays and start < stays[-1].end,
            "starts before the job ahead of it has left": copy < count
            and start < layout.free[stage][copy],
        }
        if cause := next(filter(faults.get, faults), None):
            raise _refusal(job_names[job], machine_names[stage], cause)
        if end is None:
            end = finish(shop.stops[stage][copy], start, shop.times[job][stage])
        _, free, ready, *_ = layout.stay(job, stage, copy)
        fixed.append((job, Stay(stage, min(free, start), min(ready, start), start, end, end, copy)))
        layout.append(*fixed[-1])
    return replace(shop, fixed=tuple(fixed))


def _refusal(job: str, machine: str, cause: str) -> InputError:
    return InputError(f"the fixed operation of {job} on {machine} {cause}")
