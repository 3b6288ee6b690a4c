"""``exactmo.generate``: a random instance, or due dates and more for an existing one."""

from collections.abc import Sequence
from fractions import Fraction
from numbers import Integral
from typing import Annotated, NamedTuple, Unpack

from exactmo.api.destination import Destination
from exactmo.api.read import FileOptions, InstanceSource, load, report_of_instance
from exactmo.core.errors import InputError
from exactmo.core.options import Argument, Option, one_of, public
from exactmo.core.scale import Number
from exactmo.documents.text import about
from exactmo.flowshop.generators import (
    due_dates_for,
    random_release_dates,
    random_setups,
    random_times,
    random_weights,
    with_random_skips,
)
from exactmo.flowshop.instance import Instance, changed, exact_number
from exactmo.importers.instances.options import setups_file
from exactmo.reports.instance import beyond_a_sheet, check_format_holds


class _Scheme(NamedTuple):
    machines: int | None
    max_time: int
    tardiness_factor: float
    due_range: float


_SCHEMES = {
    "taillard": _Scheme(None, 99, 0.4, 0.6),  # the due dates are Allouche's choice
    "morita": _Scheme(1, 30, 0.8, 0.5),
}


def _whole(flag: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{flag} must be a whole number from {least}, not {value!r}")
    return int(value)


@public
def generate(
    instance: Annotated[
        InstanceSource | None,
        Argument("INSTANCE", "Keep this instance's times, and draw the rest."),
    ] = None,
    *,
    jobs: Annotated[int | None, Option("N", "How many jobs.", _whole)] = None,
    machines: Annotated[int | None, Option("M", "How many machines.", _whole)] = None,
    scheme: Annotated[
        str,
        Option(
            "NAME",
            "taillard: times to 99, T 0.4, R 0.6. morita: one machine, times to 30, T 0.8, R 0.5.",
            one_of(_SCHEMES),
        ),
    ] = "taillard",
    seed: Annotated[int, Option("N", "The same seed gives the same numbers.")] = 1,
    max_time: Annotated[int | None, Option("N", "Times run from 1 to this.", _whole)] = None,
    due_dates: Annotated[bool, Option("", "Whether to draw due dates.")] = True,
    tardiness_factor: Annotated[
        float | None, Option("T", "The larger T is, the earlier the due dates.")
    ] = None,
    due_range: Annotated[
        float | None, Option("R", "The larger R is, the wider they spread.")
    ] = None,
    max_weight: Annotated[
        int | None, Option("N", "Give each job a weight from 1 to this.", _whole)
    ] = None,
    max_release: Annotated[
        int | None, Option("N", "Give each job a release date from 0 to this.", _whole)
    ] = None,
    max_setup: Annotated[
        int | None, Option("N", "Draw a setup from 1 to this between each two jobs.", _whole)
    ] = None,
    skip_chance: Annotated[
        float | None, Option("P", "How likely a job is to skip a machine, from 0 to 1.")
    ] = None,
    name: Annotated[str | None, Option("TEXT", "The name that JSON holds.")] = None,
    **options: Unpack[FileOptions],
) -> Instance:
    """A random instance of ``jobs`` and ``machines``, or ``instance`` with new due dates.

    Due dates follow Daniels and Chambers. An ``output`` with no extension gets CSV, or JSON if
    there are setups or a variant.

    The same arguments give the same instance on every platform. Each kind of number is drawn
    apart, so asking for another leaves the rest as they were; only due dates follow the load.
    """
    defaults = _SCHEMES[scheme]
    seed = _whole("--seed", seed, least=0)
    if instance is None:
        base = load(_random_shop(jobs, machines, max_time, scheme, seed), options)
    elif (jobs, machines, max_time) != (None, None, None):
        raise InputError("an instance brings its times: drop --jobs, --machines and --max-time")
    else:
        base = load(instance, options)
    if skip_chance is not None:
        chance = _share("--skip-chance", skip_chance, 0, most=1)
        base = changed(base, times=with_random_skips(base.times, chance, seed))
    if max_release is not None:
        base = changed(base, release=random_release_dates(base.jobs, max_release, seed))
    if max_setup is not None:
        if setups_file(options):
            raise InputError("--max-setup draws the setups that --setups reads; give one of them")
        base = changed(base, setups=random_setups(base.jobs, base.machines, max_setup, seed))

    due = None
    if due_dates:
        factor = _share("--tardiness-factor", tardiness_factor, defaults.tardiness_factor)
        spread = _share("--due-range", due_range, defaults.due_range)
        due = due_dates_for(base, factor, spread, seed)
    elif (tardiness_factor, due_range) != (None, None):
        raise InputError("--tardiness-factor and --due-range have no use with --no-due-dates")
    weights: Sequence[Number] | None = base.weights
    if max_weight is not None:
        weights = random_weights(base.jobs, max_weight, seed)
    made = changed(
        base,
        due=due,
        weights=weights,
        name=name or (base.name if instance is None else f"{base.name}-seed{seed}"),
        notes=(),
    )
    default = "json" if beyond_a_sheet(made) else "csv"
    destination = Destination(options, report_of_instance, [instance], default=default)
    for format in destination.formats:
        check_format_holds(made, format)
    return destination.save(made)


def _random_shop(
    jobs: int | None, machines: int | None, max_time: int | None, scheme: str, seed: int
) -> Instance:
    defaults = _SCHEMES[scheme]
    machines = defaults.machines if machines is None else machines
    if jobs is None or machines is None:
        raise InputError("give --jobs and --machines, or an instance whose times to keep")
    if defaults.machines not in (None, machines):
        raise InputError(f"the scheme {scheme} has one machine, not {machines}")
    times = random_times(jobs, machines, max_time or defaults.max_time, seed)
    return Instance(times, name=f"random-{jobs}x{machines}-seed{seed}")


def _share(flag: str, value: float | None, default: float, most: int = 2) -> Fraction:
    with about(flag):
        share = Fraction(exact_number(default if value is None else value))
        if not 0 <= share <= most:
            raise InputError(f"{value} is not between 0 and {most}")
    return share
