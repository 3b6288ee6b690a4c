"""``exactmo.solve``: the proven Pareto front."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any, Unpack, overload

from exactmo.api.destination import Destination, Plot, paths_of
from exactmo.api.proving import Proof, Proving
from exactmo.api.read import FileOptions, InstanceSource, Objectives, load
from exactmo.api.read_model import ModelOptions, is_model, open_model
from exactmo.core.backend import Backend
from exactmo.core.errors import InputError, warn
from exactmo.core.front import Front
from exactmo.core.options import Argument, public
from exactmo.core.problem import Problem
from exactmo.flowshop.instance import Instance, choose_objectives
from exactmo.importers.instances.options import checked
from exactmo.reports.front import front_report
from exactmo.reports.report import FRONT_FORMATS, Report
from exactmo.run.reading import LimitedReading
from exactmo.run.settings import SearchOptions
from exactmo.solving import BackendName, Settings, flowshop_problem, prove
from exactmo.solving.problems import backend_problem

if TYPE_CHECKING:
    from exactmo.backends.cpsat.model_problem import ModelProblem


class SolveOptions(SearchOptions, FileOptions, ModelOptions, total=False):
    backend: BackendName
    plot: Plot
    proof: Proof


@overload
def solve(
    instance: "InstanceSource | ModelProblem | Backend",
    objectives: Objectives = None,
    **options: Unpack[SolveOptions],
) -> Front: ...
@overload
def solve(
    instance: list[Any] | tuple[InstanceSource, ...],
    objectives: Objectives = None,
    **options: Unpack[SolveOptions],
) -> list[Front]: ...
@public
def solve(
    instance: Annotated[
        "InstanceSource | ModelProblem | Backend | Sequence[InstanceSource]",
        Argument(
            "INSTANCE...",
            "A shop or model file, or a built-in name, ta001 to ta120. Several make a batch.",
            many=True,
        ),
    ],
    objectives: Objectives = None,
    **options: Unpack[SolveOptions],
) -> Front | list[Front]:
    """The Pareto front of a flow shop, a model file, a ``ModelProblem`` or your own ``Backend``.

    A run that a limit or its gap stops returns a partial front. After Ctrl-C or SIGTERM it raises
    ``Interrupted``, a ``KeyboardInterrupt`` whose ``front`` is the partial front.

    A list of flow shops or models is a batch, which gives a list of fronts. It needs ``output``,
    the folder that gets a JSON file for each instance; those finished there are skipped. The time
    limit is the whole batch's, and ``checkpoint`` is a folder too.
    """
    settings, format, plot = Settings.of(options), options.get("format"), options.get("plot")
    if isinstance(instance, list | tuple):
        from exactmo.api.batch import solve_batch

        _refuse("a batch", format=None if format == "json" else format, plot=plot)
        if options.get("proof") is not None:
            raise InputError("--proof is for one instance; solve each of the batch alone")
        folder, *others = paths_of(options) or [None]
        if others:
            raise InputError("a batch takes one -o, the folder for its fronts")
        backend = options.get("backend")
        with LimitedReading(settings.limits):
            instances = [
                open_model(each, backend, options).build(objectives)
                if is_model(each)
                else load(each, options)
                for each in instance
            ]
        return solve_batch(instances, objectives, backend, settings, folder)
    shop: Any = instance
    is_shop = not (is_model(instance) or isinstance(instance, Backend))

    def report(front: Front) -> Report:
        return replace(front_report(front), page=lambda: _page(shop, front))

    formats = (*FRONT_FORMATS, "html") if is_shop else FRONT_FORMATS
    destination = Destination(options, report, [instance], formats, plot=plot)
    proving = Proving(options, settings)
    with LimitedReading(settings.limits):
        shop = load(instance, options) if is_shop else instance
        problem = _problem(shop, objectives, settings, options, proving)
    outcome = proving.run(partial(prove, problem))
    destination.save(outcome.front, outcome.proof)
    if is_shop and outcome.front.complete and not outcome.front.points:
        from exactmo.solving.conflict import explain

        warn(explain(shop, settings))
    return outcome.result()


def _problem(
    source: Any, objectives: Objectives, settings: Settings, options: SolveOptions, proving: Proving
) -> Problem:
    backend = options.get("backend")
    if is_model(source):
        _refuse("a model", backend=None if backend == "cpsat" else backend)
        model = open_model(source, backend, options).build(objectives)
        return model.problem(listing=settings.schedule_cap is not None)
    if isinstance(source, Backend):
        _refuse("a Backend", backend=backend, bounds=options.get("bounds"), **checked(options))
        return backend_problem(source, objectives, settings.options["checkpoint"] is not None)
    chosen = choose_objectives(source, objectives)
    proving.admit(source, chosen)
    return flowshop_problem(source, chosen, backend, settings.options["method"])


def _page(instance: Instance, front: Front) -> str:
    from exactmo.reports.page import front_page

    return front_page(instance, front)


def _refuse(kind: str, **keywords: object) -> None:
    for name, value in keywords.items():
        if value is not None:
            raise InputError(f"the keyword {name} does not apply to {kind}")
