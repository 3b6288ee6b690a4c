"""``exactmo.compare``: many algorithms on many instances, with ranks and tests."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Unpack

from exactmo.api.assess import fit_hint
from exactmo.api.certify import ColumnOptions
from exactmo.api.destination import Destination, Plot
from exactmo.api.read import InstanceSource, load
from exactmo.api.references import References
from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath
from exactmo.core.front import Front, Interrupted
from exactmo.core.options import Argument, Option, one_of, public
from exactmo.flowshop.instance import Instance, changed, choose_objectives
from exactmo.flowshop.objectives import Objective
from exactmo.importers import points
from exactmo.importers.instances.options import checked
from exactmo.importers.points.case import Case
from exactmo.importers.points.layout import NamedFiles, RunLayout, StudySources
from exactmo.reports.report import STUDY_FORMATS
from exactmo.reports.study import missing_text, study_report
from exactmo.run.reading import LimitedReading
from exactmo.run.settings import OptimumOptions
from exactmo.solving import BackendName, Settings
from exactmo.validation.assessment import score_algorithms
from exactmo.validation.hints import objectives_hint
from exactmo.validation.indicators import INDICATORS
from exactmo.validation.ranking import check_scipy
from exactmo.validation.reference import Standard, best_known
from exactmo.validation.runs import points_of
from exactmo.validation.study import Study, missing_runs

_ALL_INDICATORS = tuple(sorted(INDICATORS, key=lambda name: name != "hypervolume_ratio"))


class CompareInterrupted(Interrupted):
    """Ctrl-C ended the search; ``study`` scores the runs against what was found by then."""

    def __init__(self, front: Front, study: Study) -> None:
        super().__init__(front)
        self.study = study


class CompareOptions(ColumnOptions, OptimumOptions, total=False):
    backend: BackendName
    plot: Plot


def _indicators(given: str | Iterable[str]) -> tuple[str, ...]:
    names = given.split(",") if isinstance(given, str) else list(given) or [""]
    keys = [str(name).strip().lower().replace("-", "_") for name in names]
    return tuple(dict.fromkeys(str(one_of(INDICATORS)("--indicator", key)) for key in keys))


@public
def compare(
    instance: Annotated[
        InstanceSource | Sequence[InstanceSource],
        Argument("INSTANCE...", "Files, or built-in names from ta001 to ta120.", many=True),
    ],
    runs: Annotated[
        StudySources,
        Option(
            "PATTERN",
            "The runs' files or folders, in quotes: 'data/{algorithm}/{instance}/FUN.*'. "
            "NAME=PATTERN names the algorithm. May be given several times.",
            many=True,
        ),
    ],
    *,
    references: Annotated[
        StrPath | None,
        Option("FOLDER", "Use the reference fronts here, and keep here those that are computed."),
    ] = None,
    indicators: Annotated[
        str | Sequence[str] | None,
        Option(
            "A,B",
            f"Summarise only these, and plot the first. Default: {', '.join(_ALL_INDICATORS)}.",
        ),
    ] = None,
    **options: Unpack[CompareOptions],
) -> Study:
    """Each indicator's summary by instance, the algorithms' mean ranks, and tests between them.

    ``runs`` may also be ``{algorithm: pattern}``, ``{algorithm: {instance's name: runs}}`` with
    runs as ``assess`` takes them, or a data frame with a row for each point and the columns
    ``instance``, ``algorithm`` and ``run`` beside the objectives.

    The time limit is for all references together. After Ctrl-C the call raises an ``Interrupted``
    whose ``study`` uses the fronts found by then.
    """
    settings = Settings.of(options)
    shown = _ALL_INDICATORS if indicators is None else _indicators(indicators)
    check_scipy()
    sources = list(instance) if isinstance(instance, list | tuple) else [instance]
    with LimitedReading(settings.limits):
        shops, names = _by_name([load(source, options) for source in sources], sources)
    kept = References.kept_in(references, list(shops.values()), sources, names)
    no_runs = [*sources, *kept.ours, *kept.files.values()]
    layout = RunLayout.of(runs, names, no_runs, options.get("encoding"))
    inputs, plot = [*no_runs, *layout.files()], options.get("plot")
    destination = Destination(options, study_report, inputs, STUDY_FORMATS, plot=plot)

    with LimitedReading(settings.limits):
        cases = _cases(shops, layout, options)
    blank = layout.blank_cells()
    algorithms = layout.in_order([*(name for case in cases for name in case.runs), *blank])
    counts = {case.name: {name: len(own) for name, own in case.runs.items()} for case in cases}
    missing = tuple(missing_runs(algorithms, counts, blank))
    if not (cases := [case for case in cases if case.runs]):
        raise InputError("there are no runs to compare: their files and folders are empty")
    if missing:
        warn(missing_text(missing))

    # The files come first, so that a bad one is refused before any search.
    standards = {case.name: kept.standard(case) for case in cases}
    chosen = cases[0].objectives
    kept.search([case.instance for case in cases], chosen, options.get("backend"), settings)
    assessments, hints = {}, list[str]()
    for case in cases:
        standard = standards[case.name] or kept.standard(case)
        hints += _hints(case, standard) if standard else ()
        standard = best_known(standard, case.points)
        assessments[case.name] = score_algorithms(case.reader.source, chosen, case.runs, standard)
    study = Study(
        tuple(shops),
        algorithms,
        tuple(map(str, chosen)),
        shown,
        assessments,
        missing,
        stopped=tuple(name for name in shops if kept.is_stopped(name)),
        hints=(*_condensed(hints), *kept.hints(assessments)),
        notes=_condensed(layout.notes),
    )
    destination.save(study)
    if kept.interruption:
        raise CompareInterrupted(kept.interruption.front, study)
    return study


def _by_name(
    instances: Sequence[Instance], sources: Sequence[object]
) -> tuple[dict[str, Instance], dict[str, str]]:
    """Also, for each name that runs may go by, the instance's: a file's name counts too."""
    if not instances:
        raise InputError("there are no instances to compare on")
    names = [each.name for each in instances]
    stems = [
        Path(source).stem if isinstance(source, str | PathLike) and Path(source).is_file() else name
        for name, source in zip(names, sources, strict=True)
    ]
    if _repeated(names):
        if clash := _repeated(stems):
            raise InputError(f"{clash}; their runs go by their names")
        names = stems
        instances = [changed(each, name=n) for each, n in zip(instances, names, strict=True)]
    files = dict(zip(stems, names, strict=True))
    others = [stem for stem, name in zip(stems, names, strict=True) if stem != name]
    known = {name: name for name in names} | ({} if _repeated([*names, *others]) else files)
    return dict(zip(names, instances, strict=True)), known


def _repeated(names: Iterable[str]) -> str | None:
    name, count = Counter(map(str.casefold, names)).most_common(1)[0]
    return f"{count} instances are called {name!r}" if count > 1 else None


def _cases(
    shops: Mapping[str, Instance], layout: RunLayout, options: Mapping[str, Any]
) -> list[Case]:
    loaders = [points.Loader(shop, checked(options)) for shop in shops.values()]
    files = [list(layout.load(loader)) for loader in loaders]
    chosen = _objectives(shops.values(), files, options)
    how = chosen, options.get("columns"), options.get("numbering")
    strict = bool(options.get("strict"))
    return [
        Case.read(
            loader, points.Reader(loader.instance, *how, notes=layout.notes, strict=strict), own
        )
        for loader, own in zip(loaders, files, strict=True)
    ]


def _objectives(
    instances: Iterable[Instance], files: Iterable[Sequence[NamedFiles]], options: Mapping[str, Any]
) -> tuple[Objective, ...]:
    """Those given, else those that a file names, else the default that all instances share."""
    every = (file for own in files for _, part in own for file in part)
    names = options.get("objectives")
    if names is None:
        names = points.named_objectives(every, options.get("columns"), (2, 3))
    chosen, *others = {choose_objectives(each, names, counts=(2, 3)) for each in instances}
    if others:
        raise InputError("only some of the instances have due dates; name the --objectives")
    return chosen


def _hints(case: Case, standard: Standard) -> Iterator[str]:
    guess = partial(objectives_hint, case.instance, case.objectives)
    for algorithm, runs in case.runs.items():
        if hint := fit_hint(guess, points_of(runs), standard):
            yield f"{algorithm} on {case.name}: {hint}"


def _condensed(notes: Iterable[str]) -> tuple[str, ...]:
    """Each note is ``subject: text``. What is said of many subjects is said once."""
    subjects = defaultdict(list)
    for note in dict.fromkeys(notes):
        subject, _, text = note.partition(": ")
        subjects[text].append(subject)
    return tuple(
        f"{first} and {len(rest):,} more: {text}" if rest else f"{first}: {text}"
        for text, (first, *rest) in subjects.items()
    )
