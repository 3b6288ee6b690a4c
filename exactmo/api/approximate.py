"""``exactmo.approximate``: a good front from a heuristic, with nothing proven."""

from collections.abc import Callable
from typing import Annotated, Any, TypedDict, Unpack, cast, overload

from exactmo.api.destination import Destination, Plot
from exactmo.api.read import FileOptions, InstanceArgument, Objectives, load
from exactmo.backends.distributed.experiment import DistributedExperiment
from exactmo.core.control import Control
from exactmo.core.errors import InputError, SolverError, warn
from exactmo.core.front import Front, Interrupted
from exactmo.core.options import Option, one_of, public, taken, whole
from exactmo.flowshop.conflicts import evident_conflict
from exactmo.flowshop.instance import Instance, choose_objectives
from exactmo.heuristics.algorithms import ALGORITHMS
from exactmo.heuristics.experiment import Experiment
from exactmo.heuristics.tpls import STRATEGIES
from exactmo.reports.front import front_report
from exactmo.reports.report import FRONT_FORMATS, Report
from exactmo.reports.runs import runs_report
from exactmo.run.executors import Lost, ordered_map
from exactmo.run.progress import Progress
from exactmo.run.settings import Duration, Settings, WorkOptions, seconds
from exactmo.run.signals import Interrupts
from exactmo.solving.conflict import explain

MAX_RUNS = 10_000
MAX_COUNT = 2**53 - MAX_RUNS  # seeds and evaluations go into JSON
HEARTBEAT = 0.1  # seconds between two calls of the progress callback


class RunsInterrupted(Interrupted):
    """``fronts`` has a front for each run that had begun; ``front`` is the first of them."""

    def __init__(self, fronts: list[Front]) -> None:
        super().__init__(fronts[0])
        self.fronts = fronts


class Tuning(TypedDict, total=False):
    """What only some algorithms take."""

    strategy: Annotated[
        str | None,
        Option(
            "NAME",
            f"For tpls and tpls-cw: one of {', '.join(STRATEGIES)}. Default: two-phase.",
            one_of(STRATEGIES),
        ),
    ]
    scalarizations: Annotated[
        int | None,
        Option(
            "N",
            "Steps from one objective to the other. Default: 30, and 15 for tpls-pls.",
            whole(10_000),
        ),
    ]


class ExperimentOptions(TypedDict, total=False):
    algorithm: Annotated[
        str, Option("NAME", f"One of {', '.join(ALGORITHMS)}.", one_of(ALGORITHMS), "default")
    ]
    evaluations: Annotated[
        int | None, Option("N", "Sequences that each run may price.", whole(MAX_COUNT))
    ]
    time_limit: Annotated[
        Duration | None,
        Option(
            "TIME",
            "For each run: seconds, or such as 5m. Default, without evaluations: 1 to 10 seconds, "
            "by the instance's size.",
            seconds,
        ),
    ]
    seed: Annotated[
        int | None,
        Option("N", "The first run's; later ones count up. Default: 1.", whole(MAX_COUNT, least=0)),
    ]


class ApproximateOptions(ExperimentOptions, Tuning, WorkOptions, FileOptions, total=False):
    plot: Plot


@overload
def approximate(
    instance: InstanceArgument,
    objectives: Objectives = None,
    *,
    runs: None = None,
    **options: Unpack[ApproximateOptions],
) -> Front: ...
@overload
def approximate(
    instance: InstanceArgument,
    objectives: Objectives = None,
    *,
    runs: int,
    **options: Unpack[ApproximateOptions],
) -> list[Front]: ...
@public
def approximate(
    instance: InstanceArgument,
    objectives: Objectives = None,
    *,
    runs: Annotated[
        int | None,
        Option("N", "Make independent runs, written as one file for assess.", whole(MAX_RUNS)),
    ] = None,
    **options: Unpack[ApproximateOptions],
) -> Front | list[Front]:
    """An approximate front of a flow shop; with ``runs``, a list of them.

    Most algorithms also take three objectives. The same ``seed`` and ``evaluations`` give the same
    result every time. After Ctrl-C or SIGTERM it raises ``Interrupted``, whose ``front`` is what
    was found and whose ``fronts`` has the same for each run that had begun.
    """
    settings, asked, plot = (
        Settings.of(options),
        taken(ExperimentOptions, options),
        options.get("plot"),
    )
    algorithm, evaluations = asked["algorithm"], asked["evaluations"]
    tuning = _tuning(algorithm, taken(Tuning, options))
    if runs is not None and plot is not None:
        raise InputError("--plot draws one front; assess --plot draws several runs")
    report: Callable[[Any], Report] = front_report if runs is None else runs_report
    destination = Destination(options, report, [instance], FRONT_FORMATS, plot=plot)
    instance = load(instance, options)
    chosen = choose_objectives(instance, objectives, counts=(2, 3))
    if len(chosen) > ALGORITHMS[algorithm].most_objectives:
        able = (name for name, entry in ALGORITHMS.items() if entry.most_objectives >= len(chosen))
        raise InputError(f"{algorithm} takes two objectives; for three use {', '.join(able)}")
    if instance.parallel and algorithm != "default":
        raise InputError(f"{algorithm} does not support parallel machines; use default")
    if evident_conflict(instance.shop):
        raise InputError(f"{instance.name}: {explain(instance, settings)}")
    limit = None if settings.limits.deadline is None else cast(float, asked["time_limit"])
    if evaluations is None and limit is None:
        if asked["time_limit"] is not None:
            raise InputError("a heuristic needs an end: give a finite time limit, or evaluations")
        limit = default_seconds(instance)
    kind = DistributedExperiment if instance.shop.is_distributed else Experiment
    experiment = kind(instance, chosen, algorithm, evaluations, limit, tuning)
    first = 1 if asked["seed"] is None else asked["seed"]
    try:
        fronts = _run_all(experiment, range(first, first + (runs or 1)), settings)
    except RunsInterrupted as interruption:
        destination.save(interruption.front if runs is None else interruption.fronts)
        raise
    result = fronts[0] if runs is None else fronts
    destination.save(result)
    if not any(front.points for front in fronts):
        warn("no sequence was found that keeps the deadlines; solve tells whether there is one")
    return result


def default_seconds(instance: Instance) -> float:
    return min(max(instance.jobs * instance.machines / 200, 1.0), 10.0)


def _tuning(algorithm: str, tuning: Tuning) -> dict[str, object]:
    given = {option: value for option, value in tuning.items() if value is not None}
    for option in given:
        if option not in ALGORITHMS[algorithm].options:
            able = (name for name, entry in ALGORITHMS.items() if option in entry.options)
            raise InputError(f"--{option} is for {', '.join(able)}, not for {algorithm}")
    return given


def _run_all(experiment: Experiment, seeds: range, settings: Settings) -> list[Front]:
    with Interrupts() as interrupts:
        watch = _Watch(experiment.algorithm, settings, interrupts)
        results = ordered_map(experiment.run, seeds, settings.options["workers"], lambda _: watch)
        fronts = [result for result in results if not isinstance(result, Lost)]
        if watch.stopped and not fronts:
            fronts = [experiment.run(seeds[0], watch)]
    if interrupts.received:
        raise RunsInterrupted(fronts)
    for seed, result in zip(seeds, results, strict=True):
        if isinstance(result, Lost) and not watch.stopped:
            message = f"the run with seed {seed} was lost: {result.reason}"
            if not fronts:
                raise SolverError(message)
            warn(message)
    return fronts


class _Watch(Control):
    """Stops all runs at a signal, or when the progress callback says so."""

    def __init__(self, algorithm: str, settings: Settings, interrupts: Interrupts) -> None:
        super().__init__()
        self.stopped = False
        self._algorithm, self._settings, self._interrupts = algorithm, settings, interrupts
        self._next_beat = 0.0

    def should_stop(self) -> bool:
        callback, used = self._settings.options["progress"], self._settings.limits.seconds_used
        if callback is not None and used >= self._next_beat and not self.stopped:
            self._next_beat = used + HEARTBEAT
            self.stopped = bool(callback(Progress(used, "approximating", self._algorithm)))
        self.stopped = self.stopped or self._interrupts.received
        return self.stopped
