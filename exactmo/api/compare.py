"""``exactmo.compare``: many algorithms on many instances, with ranks and tests."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Unpack

from exactmo.api.assess import Indicators, fit_hint, indicators_of
from exactmo.api.case import Case
from exactmo.api.certify import ColumnOptions, tolerance_of
from exactmo.api.destination import Destination, Plot, refuse_shared_paths
from exactmo.api.references import References, reference_called
from exactmo.api.subject import ReferenceSubject, ShopSubject, Subject, subject_of
from exactmo.core.errors import InputError, warn
from exactmo.core.files import StrPath
from exactmo.core.front import Front, Interrupted
from exactmo.core.options import Argument, Option, public
from exactmo.importers.points.layout import RunLayout, StudySources
from exactmo.plots.canvas import check_plot
from exactmo.plots.ranks import save_ranks
from exactmo.reports.report import STUDY_FORMATS
from exactmo.reports.study import missing_text, study_report
from exactmo.run.reading import LimitedReading
from exactmo.run.settings import OptimumOptions
from exactmo.solving import BackendName, Settings
from exactmo.validation.assessment import score_algorithms
from exactmo.validation.indicators import USUAL
from exactmo.validation.ranking import check_scipy
from exactmo.validation.reference import best_known, no_standard, tolerating
from exactmo.validation.runs import points_of
from exactmo.validation.study import Study, missing_runs

_USUAL = tuple(sorted(USUAL, key=lambda name: name != "hypervolume_ratio"))


class CompareInterrupted(Interrupted):
    """Ctrl-C ended the search; ``study`` scores the runs against what was found by then."""

    def __init__(self, front: Front, study: Study) -> None:
        super().__init__(front)
        self.study = study


class CompareOptions(ColumnOptions, OptimumOptions, total=False):
    backend: BackendName
    plot: Plot


@public
def compare(
    instance: Annotated[
        Any,
        Argument(
            "INSTANCE...",
            "Shop or model files, built-in names from ta001 to ta120, or reference sets: .pf, .rf "
            "or .ref files, or the names of files in --references.",
            many=True,
        ),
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
        Option(
            "FOLDER",
            "Use the reference fronts here, and keep here those that are computed. Or one "
            "table of them, with a column instance.",
        ),
    ] = None,
    indicators: Indicators = None,
    plot_ranks: Annotated[
        StrPath | None,
        Option("FILE", "Draw the critical-difference diagram of the first indicator."),
    ] = None,
    **options: Unpack[CompareOptions],
) -> Study:
    """Each indicator's summary by instance, the algorithms' mean ranks, and tests between them.

    ``instance`` is one or a list, or a mapping from names to them; each may be a ``ModelProblem``.
    ``runs`` may also be ``{algorithm: pattern}``, ``{algorithm: {instance's name: runs}}`` with
    runs as ``assess`` takes them, or a data frame with a row for each point and the columns
    ``instance``, ``algorithm`` and ``run`` beside the objectives.

    The time limit is for all references together. After Ctrl-C the call raises an ``Interrupted``
    whose ``study`` uses the fronts found by then.
    """
    settings, shown, tolerance = (
        Settings.of(options),
        indicators_of(indicators),
        tolerance_of(options),
    )
    check_scipy()
    check_plot(plot_ranks)
    refuse_shared_paths(options, plot=options.get("plot"), plot_ranks=plot_ranks)
    given = instance.values() if isinstance(instance, Mapping) else instance
    sources = list(given) if isinstance(instance, list | tuple | Mapping) else [instance]
    with LimitedReading(settings.limits):
        read = [_subject(source, references, options) for source in sources]
    for name, subject in zip(instance, read, strict=True) if isinstance(instance, Mapping) else ():
        subject.rename(str(name))
    subjects, names = _by_name(read, sources)
    kept = References.kept_in(references, subjects, sources, names)
    no_runs = [*sources, *kept.ours, *kept.files.values()]
    layout = RunLayout.of(runs, names, no_runs, options.get("encoding"))
    inputs, plot = [*no_runs, *layout.files()], options.get("plot")
    destination = Destination(options, study_report, inputs, STUDY_FORMATS, plot=plot)

    with LimitedReading(settings.limits):
        cases = _cases(read, layout, options.get("columns"))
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
    shops = (case.reader.objectives for case in cases if isinstance(case.subject, ShopSubject))
    kept.search(
        [case.subject for case in cases], next(shops, None), options.get("backend"), settings
    )
    assessments, hints = {}, list[str]()
    for case in cases:
        found = standards[case.name] or kept.standard(case)
        standard, scored = tolerating(
            found or no_standard(case.subject.scales), case.runs, tolerance
        )
        for algorithm, own in scored.items() if found else ():
            if hint := fit_hint(case.subject, points_of(own), standard):
                hints.append(f"{algorithm} on {case.name}: {hint}")
        standard = best_known(standard, points_of(*scored.values()))
        scores = score_algorithms(case.reader.source, case.reader.objectives, scored, standard)
        assessments[case.name] = replace(scores, tolerance=tolerance)
    has_gaps = any(assessment.has_gaps for assessment in assessments.values())
    shared, *others = {assessment.objectives for assessment in assessments.values()}
    study = Study(
        tuple(subjects),
        algorithms,
        () if others else shared,
        shown or (*_USUAL, *["proven_gap"] * has_gaps),
        assessments,
        missing,
        stopped=tuple(name for name in subjects if kept.is_stopped(name)),
        hints=(*_condensed(hints), *kept.hints(assessments)),
        notes=_condensed([*layout.notes, *(note for case in cases for note in case.reader.notes)]),
    )
    destination.save(study, draw_more=lambda: save_ranks(study, plot_ranks))
    if kept.interruption:
        raise CompareInterrupted(kept.interruption.front, study)
    return study


def _subject(source: object, references: StrPath | None, options: Mapping[str, Any]) -> Subject:
    if path := reference_called(source, references):
        return ReferenceSubject(path, options)
    return subject_of(source, options.get("backend"), options)


def _by_name(
    instances: Sequence[Subject], sources: Sequence[object]
) -> tuple[dict[str, Subject], dict[str, str]]:
    """Also, for each name that runs may go by, the instance's: a file's name counts too."""
    if not instances:
        raise InputError("there are no instances to compare on")
    names = [each.instance.source.name for each in instances]
    stems = [
        Path(source).stem if isinstance(source, str | PathLike) and Path(source).is_file() else name
        for name, source in zip(names, sources, strict=True)
    ]
    if _repeated(names):
        if clash := _repeated(stems):
            raise InputError(f"{clash}; their runs go by their names")
        names = stems
        for each, name in zip(instances, names, strict=True):
            each.rename(name)
    files = dict(zip(stems, names, strict=True))
    others = [stem for stem, name in zip(stems, names, strict=True) if stem != name]
    known = {name: name for name in names} | ({} if _repeated([*names, *others]) else files)
    return dict(zip(names, instances, strict=True)), known


def _repeated(names: Iterable[str]) -> str | None:
    name, count = Counter(map(str.casefold, names)).most_common(1)[0]
    return f"{count} instances are called {name!r}" if count > 1 else None


def _cases(subjects: Sequence[Subject], layout: RunLayout, columns: Any) -> list[Case]:
    """Flow shops share their objectives, which any of their files may name. Others do not."""
    loaded = [(each, list(layout.load(each.loader))) for each in subjects]
    files = {each: [file for _, part in own for file in part] for each, own in loaded}
    of_shops = [file for each in subjects if isinstance(each, ShopSubject) for file in files[each]]
    readers = {
        each: each.reader((of_shops if isinstance(each, ShopSubject) else files[each], columns))
        for each in subjects
    }
    if len({tuple(readers[s].objectives) for s in subjects if isinstance(s, ShopSubject)}) > 1:
        raise InputError("only some of the instances have due dates; name the --objectives")
    return [Case.read(each, readers[each], own) for each, own in loaded]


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
