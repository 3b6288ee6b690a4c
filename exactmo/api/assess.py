"""``exactmo.assess``: how close the runs of heuristics come to the Pareto front."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Annotated, Unpack

from exactmo.api.certify import PointOptions, tolerance_of
from exactmo.api.destination import Destination, Plot, refuse_shared_paths
from exactmo.api.read import ProblemArgument
from exactmo.api.recall import recalled
from exactmo.api.subject import ReferenceSubject, Subject, subject_of
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.front import Front, Interrupted
from exactmo.core.options import Argument, Option, one_of, public
from exactmo.importers.points.algorithms import RunSources, entries, group
from exactmo.importers.points.by_instance import THINNED, THINNED_NOTE, reference_in
from exactmo.importers.points.columns import Columns
from exactmo.importers.points.paths import source_files
from exactmo.importers.points.sources import PointSource
from exactmo.plots.assessment import Pictures
from exactmo.reports.assessment import assessment_report
from exactmo.run.reading import LimitedReading
from exactmo.solving import BackendName, Settings, prove
from exactmo.validation.assessment import Assessment, score_algorithms
from exactmo.validation.indicators import FIGURES, USUAL
from exactmo.validation.reference import (
    Standard,
    best_known,
    standard_from_file,
    standard_from_search,
    tolerating,
)
from exactmo.validation.runs import StatedPoint, points_of

Indicators = Annotated[
    str | Sequence[str] | None,
    Option(
        "A,B",
        f"Show only these, from {', '.join(FIGURES)}. Default: the first {len(USUAL)}, and the "
        "last where a front is not proven.",
    ),
]


def indicators_of(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """None of them, if none are given."""
    if given is None:
        return ()
    names = given.split(",") if isinstance(given, str) else list(given) or [""]
    keys = [str(name).strip().lower().replace("-", "_") for name in names]
    return tuple(dict.fromkeys(str(one_of(FIGURES)("--indicator", key)) for key in keys))


class AssessInterrupted(Interrupted):
    """Ctrl-C ended the search; ``assessment`` scores the runs against the front found by then."""

    def __init__(self, front: Front, assessment: Assessment) -> None:
        super().__init__(front)
        self.assessment = assessment


@public
def assess(
    instance: ProblemArgument,
    runs: Annotated[
        RunSources,
        Argument(
            "RUN...",
            "A file of one or more runs, a folder or a quoted pattern. NAME=RUN names its "
            "algorithm, and runs of one name are summarised together.",
            many=True,
        ),
    ],
    *,
    reference: Annotated[
        PointSource | None, Option("FRONT", "Score against this instead of solving.")
    ] = None,
    reference_columns: Annotated[
        Columns, Option("A,B", "The columns that hold the reference's objectives.")
    ] = None,
    indicators: Indicators = None,
    plot: Plot = None,
    plot_attainment: Annotated[
        StrPath | None,
        Option("FILE", "Draw each algorithm's best, median and worst attainment surface."),
    ] = None,
    plot_difference: Annotated[
        StrPath | None, Option("FILE", "Draw where each of two algorithms leads.")
    ] = None,
    backend: BackendName = "native",
    **options: Unpack[PointOptions],
) -> Assessment:
    """Quality indicators for each run, and their summary for each algorithm.

    A point that cannot be true is listed as an error and left out of the scores. After Ctrl-C the
    call raises an ``Interrupted`` whose ``assessment`` uses the best front found by then.

    ``runs`` may also be a ``Front`` or rows of values, a list of sources, or a mapping from each
    algorithm's name to them. Files that name their objectives set the default.
    ``instance`` may be a reference set alone, in a ``.pf``, ``.rf`` or ``.ref`` file.
    ``plot`` shows the runs over the reference front.
    """
    settings, shown, tolerance = (
        Settings.of(options),
        indicators_of(indicators),
        tolerance_of(options),
    )
    sequences, columns, given = options.get("sequences"), options.get("columns"), entries(runs)
    sources = [reference, *(each.source for each in given)]
    inputs = [instance, sequences, *(f for each in sources for f in source_files(each))]
    with LimitedReading(settings.limits):
        options = recalled(options, instance, [*sources, *inputs[2:]])
    destination = Destination(options, assessment_report, inputs)
    refuse_shared_paths(
        options, plot=plot, plot_attainment=plot_attainment, plot_difference=plot_difference
    )
    with LimitedReading(settings.limits):
        subject = subject_of(instance, backend, options)
        if sequences is not None and len(given) > 1:
            raise InputError(f"--sequences goes with one file of points, not {len(given)}")
        loader = subject.loader
        files = [loader.load(each.source, each.name or "runs", sequences) for each in given]
        if isinstance(subject, ReferenceSubject):
            if reference is not None:
                raise InputError(f"{instance} is the reference, so drop --reference")
            reference, fronts = instance, [subject.file]
        else:
            fronts = [] if reference is None else reference_in(reference, loader)
        reader = subject.reader((fronts, reference_columns), (list(chain(*files)), columns))
        chosen = reader.objectives
        algorithms = group(
            [(each, reader.runs(part)) for each, part in zip(given, files, strict=True)], reader
        )
    everything = points_of(*algorithms.values())
    pictures = Pictures(plot, plot_attainment, plot_difference)
    pictures.check(len(chosen), list(algorithms))

    def save(assessment: Assessment) -> Assessment:
        return destination.save(assessment, draw_more=lambda: pictures.draw(assessment))

    outcome = None
    if reference is None and not isinstance(subject, ReferenceSubject):
        problem = subject.problem(settings.options["method"])
        outcome = prove(problem, settings, subject.known(everything))
        standard = standard_from_search(problem, outcome.ledger)
    else:
        name = os.fspath(reference) if isinstance(reference, str | os.PathLike) else "reference"
        reader = replace(reader, columns=reference_columns, flag="--reference-columns")
        standard = standard_from_file(name, reader.runs(fronts), everything, subject.scales)
    standard, scored = tolerating(standard, algorithms, tolerance)
    if thinned := [file.name for file in fronts if THINNED in file.titles]:
        standard = best_known(standard, points_of(*scored.values()))
        reader.notes.append(f"{thinned[0]}: {THINNED_NOTE}")
    assessment = score_algorithms(reader.source, chosen, scored, standard)
    assessment = replace(
        assessment,
        notes=tuple(dict.fromkeys(reader.notes)),
        stats={} if outcome is None else outcome.front.stats,
        indicators=shown or (*USUAL, *["proven_gap"] * assessment.has_gaps),
        tolerance=tolerance,
    )
    if outcome is not None and outcome.interrupted:
        raise AssessInterrupted(outcome.front, save(assessment))
    hints = {name: fit_hint(subject, points_of(runs), standard) for name, runs in scored.items()}
    assessment = replace(
        assessment, hints=tuple(f"{n}: {hint}" for n, hint in hints.items() if hint)
    )
    return save(assessment)


def fit_hint(subject: Subject, stated: Sequence[StatedPoint], standard: Standard) -> str | None:
    too_good = sum(standard.impossible(point.values) for point in stated)
    return subject.hint(stated, set(standard.front.values), too_good)
