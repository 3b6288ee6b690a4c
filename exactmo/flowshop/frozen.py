"""The jobs that open every sequence of a new plan. They are timed once, before any search."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from exactmo.core.errors import InputError
from exactmo.flowshop.data import Timed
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
        place = f"{job_names[job]} on {machine_names[machine]}"
        return InputError(f"the fixed operation of {place} {cause}")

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
