"""An assessment for people and spreadsheets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from exactmo.core.wording import counted, values_text
from exactmo.documents.assessment import assessment_document, every_run
from exactmo.reports.front import source_line
from exactmo.reports.report import Report
from exactmo.reports.table import Cell, Table
from exactmo.validation.assessment import AlgorithmScores, Assessment
from exactmo.validation.indicators import HYPERVOLUME_CORNER, INDICATORS, TITLES, USUAL

MAX_ERRORS_SHOWN = 20
GAP_MEANING = "each Pareto point, known or not, has a run's point within this fraction"


def assessment_report(assessment: Assessment) -> Report:
    return Report(
        document=lambda: assessment_document(assessment),
        text=lambda: _text(assessment),
        sheet=lambda: assessment_sheet(assessment),
        outcome=(
            f"{assessment.instance.name}: {counted(len(every_run(assessment)), 'run')} of "
            f"{counted(len(assessment.algorithms), 'algorithm')}, "
            f"{counted(assessment.errors, 'error')}; reference: {_reference_text(assessment)}"
        ),
        notes=assessment.notes,
        hints=assessment.hints,
        sources=[assessment.instance],
    )


def assessment_sheet(assessment: Assessment) -> Table:
    """One row for each run, ready for a statistical test."""
    further = INDICATORS[len(USUAL) :]
    return Table(
        [
            "algorithm",
            "run",
            "points",
            *USUAL,
            "errors",
            "beyond_reference",
            "reference_proven",
            "proven_gap",
            *further,
        ],
        [
            [
                *(name, run.name, len(run.values), *map(run.figures.get, USUAL)),
                *(
                    len(run.errors),
                    run.beyond_reference,
                    assessment.reference.proven,
                    run.proven_gap,
                ),
                *map(run.figures.get, further),
            ]
            for name, run in every_run(assessment)
        ],
    )


def _text(assessment: Assessment) -> Iterator[str | Table]:
    yield f"{source_line(assessment.instance)}; {', '.join(assessment.objectives)}"
    yield f"reference: {_reference_text(assessment)}"
    yield (
        f"normalisation: (value - ideal) / range, with ideal {floats_text(assessment.ideal)} "
        f"and ranges {floats_text(assessment.ranges)}"
    )
    yield (
        f"hypervolume reference point: {floats_text(assessment.hypervolume_corner)}, "
        f"which is {HYPERVOLUME_CORNER} when normalised"
    )
    if assessment.tolerance:
        yield f"tolerance: values within {assessment.tolerance:g}, relatively, are equal"
    if "proven_gap" in (keys := assessment.indicators):
        yield f"proven gap: {GAP_MEANING}"
    for algorithm in assessment.algorithms:
        yield ""
        errors = f", {counted(algorithm.errors, 'error')}" if algorithm.errors else ""
        yield f"{algorithm.name}: {counted(len(algorithm.runs), 'run')}{errors}"
        yield _runs_table(algorithm, keys)
    if len(assessment.algorithms) > 1:
        yield from _comparison(assessment.algorithms, keys)
    if beyond := sum(run.beyond_reference for _, run in every_run(assessment)):
        yield ""
        yield f"The runs have {counted(beyond, 'point')} that the reference does not match or beat."
        yield "So it is not the best front known; compare would merge them into it."
    if assessment.errors:
        yield from error_lines(assessment)


def _reference_text(assessment: Assessment) -> str:
    reference = assessment.reference
    points = counted(len(reference.values), "point")
    if reference.proof == "search":
        return f"the exact front, {points}, proven"
    if reference.proof == "file":
        return f"{reference.file}, {points}, proven by its own statement; sequences re-evaluated"
    if reference.file is not None:
        merged = f", {reference.from_runs} of them from the runs" if reference.from_runs else ""
        return f"{reference.file}, {points}{merged}, not proven"
    reason = assessment.stats.get("reason")
    return f"the best front found, {points}, not proven{f'; stopped: {reason}' if reason else ''}"


def floats_text(values: Sequence[float]) -> str:
    return f"({', '.join(f'{value:.15g}' for value in values)})"


def _shown(value: float | None) -> Cell:
    return "-" if value is None else value


def _summary_cells(algorithm: AlgorithmScores, statistic: str, keys: Sequence[str]) -> list[Cell]:
    return [_shown(getattr(algorithm.summary[key], statistic, None)) for key in keys]


def _runs_table(algorithm: AlgorithmScores, keys: Sequence[str]) -> Table:
    """The run's name stands last, since a path may be long."""
    rows: list[list[Cell]] = [
        [
            len(run.values),
            *map(_shown, map(run.figures.get, keys)),
            f"{run.name} ({counted(len(run.errors), 'error')})" if run.errors else run.name,
        ]
        for run in algorithm.runs
    ]
    if len(rows) > 1:
        statistics = ("mean", "sd", "best", "worst")
        rows += [[None, *_summary_cells(algorithm, name, keys), name] for name in statistics]
    return Table(["points", *(TITLES[key] for key in keys), "run"], rows)


def _comparison(
    algorithms: Sequence[AlgorithmScores], keys: Sequence[str]
) -> Iterator[str | Table]:
    yield ""
    yield "Means:"
    yield Table(
        ["algorithm", *(TITLES[key] for key in keys), "errors"],
        [[each.name, *_summary_cells(each, "mean", keys), each.errors] for each in algorithms],
    )
    yield ""
    yield "Coverage, the mean share of the column's points that the row matches or beats:"
    names = [algorithm.name for algorithm in algorithms]
    yield Table(
        ["algorithm", *names],
        [[each.name, *(_shown(each.covers.get(name)) for name in names)] for each in algorithms],
    )


def error_lines(*assessments: Assessment) -> Iterator[str]:
    runs = (run for assessment in assessments for _, run in every_run(assessment))
    errors = [(run, error) for run in runs for error in run.errors]
    yield ""
    yield f"{counted(len(errors), 'error')} in the runs, left out of every score:"
    for run, error in errors[:MAX_ERRORS_SHOWN]:
        cause = error.reason or "no schedule is that good"
        yield f"{run.name}: {error.place}: {values_text(error.values)}: {cause}"
    if len(errors) > MAX_ERRORS_SHOWN:
        yield f"and {len(errors) - MAX_ERRORS_SHOWN} more, which the JSON format lists"
