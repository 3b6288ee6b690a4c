"""A study for people, spreadsheets and papers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import astuple, replace
from decimal import Decimal

from exactmo.core.front import Source
from exactmo.core.wording import counted, percent_text
from exactmo.documents.assessment import every_run
from exactmo.documents.study import study_document
from exactmo.documents.text import listed
from exactmo.reports.assessment import GAP_MEANING, assessment_sheet, error_lines
from exactmo.reports.latex import Best, is_too_wide, latex_table
from exactmo.reports.report import Report
from exactmo.reports.table import Cell, Table
from exactmo.validation.assessment import Assessment, Summary
from exactmo.validation.indicators import HYPERVOLUME_CORNER, MAXIMIZED, TITLES
from exactmo.validation.ranking import SIGNIFICANCE, Ranking
from exactmo.validation.reference import ReferenceFront
from exactmo.validation.study import Missing, Study

MAX_MISSING_NAMED = 4
_NORMALISED = "Objectives are normalised to 0 and 1 at the reference front's best and worst values"
_SCALES = {  # of the indicators for which that says too much or too little
    **dict.fromkeys(("detection_ratio", "coverage", "epsilon_multiplicative"), "Not normalised"),
    **dict.fromkeys(
        ("hypervolume", "hypervolume_ratio"),
        f"{_NORMALISED}; the reference point is {HYPERVOLUME_CORNER} in each",
    ),
    "expected_ratio": "Each objective is divided by its range on the reference front",
    "proven_gap": f"Not normalised: {GAP_MEANING}",
}
_EFFECT = "r is the rank-biserial correlation, which is 1 if the first never loses"


def study_report(study: Study) -> Report:
    return Report(
        document=lambda: study_document(study),
        text=lambda: _text(study),
        sheet=lambda: _sheet(study),
        latex=lambda: "\n".join(_latex(study)),
        outcome=_outcome(study),
        notes=study.notes,
        hints=study.hints,
        sources=[each.instance for each in study.assessments.values()],
    )


def missing_text(missing: Sequence[Missing]) -> str:
    cells = [f"{m.algorithm} has {m.found} of {m.expected} on {m.instance}" for m in missing]
    if (rest := len(cells) - MAX_MISSING_NAMED) > 0:
        cells[MAX_MISSING_NAMED:] = [f"and {rest} more, which the table and JSON list"]
    return f"runs are missing: {', '.join(cells)}"


def _outcome(study: Study) -> str:
    assessments = study.assessments.values()
    runs = sum(len(every_run(assessment)) for assessment in assessments)
    proven = sum(assessment.reference.proven for assessment in assessments)
    line = (
        f"{counted(runs, 'run')} of {counted(len(study.algorithms), 'algorithm')} on "
        f"{counted(len(study.instances), 'instance')}; "
        f"{proven} of {counted(len(assessments), 'reference')} proven"
    )
    if lacking := sum(each.expected - each.found for each in study.missing):
        line += f"; {counted(lacking, 'run')} missing"
    return f"{line}; {counted(study.errors, 'error')}" if study.errors else line


def _sheet(study: Study) -> Table:
    sheets = {name: assessment_sheet(each) for name, each in study.assessments.items()}
    return Table(
        ["instance", *next(iter(sheets.values())).header],
        [[name, *row] for name, sheet in sheets.items() for row in sheet.rows],
    )


def _text(study: Study) -> Iterator[str | Table]:
    yield _outcome(study)
    yield f"objectives: {', '.join(study.objectives) or 'those of each instance'}"
    yield ""
    yield _references(study)
    yield from ("", _about_scales(study), _scales(study))
    if study.missing:
        yield from ("", "Missing runs:")
        yield _missing(study)
    for key, ranking in _rankings(study):
        yield from ("", f"{_caption(key)}; * marks the best:")
        yield _summaries(study, key)
        yield f"{_SCALES.get(key, _NORMALISED)}."
        yield from _left_out(study, ranking)
        if ranking.pairs:
            yield ""
            yield _pairs(ranking)
    if len(study.algorithms) > 1:
        yield from ("", "Mean ranks, where 1 is best:")
        yield _ranks(study)
        yield from ("", *_about_tests(study))
    if study.errors:
        yield from error_lines(*study.assessments.values())


def _latex(study: Study) -> Iterator[str]:
    unproven = [name for name, each in study.assessments.items() if not each.reference.proven]
    proof = "Every reference is the proven Pareto front."
    if unproven:
        proof = f"Of the references, {len(unproven)} of {len(study.assessments)} are not proven."
    references = _references(study)
    references = Table(references.header[:-1], [row[:-1] for row in references.rows])
    named = f" of {', '.join(study.objectives)}" if study.objectives else ""
    yield latex_table(f"Reference fronts{named}. {proof}", references)
    yield latex_table(_about_scales(study), _scales(study), names=2)
    if study.missing:
        yield latex_table("Missing runs.", _missing(study), names=2)
    for key, ranking in _rankings(study):
        caption = [f"{_caption(key)}; the best is bold.", f"{_SCALES.get(key, _NORMALISED)}."]
        caption += [proof, *_left_out(study, ranking)]
        if is_too_wide(table := _summaries(study, key)):
            table = _summaries(study, key, stacked=True)
        yield latex_table(" ".join(caption), table, footer=_is_ranked(ranking))
        if ranking.pairs:
            tests = (
                "two-sided Wilcoxon signed-rank tests, paired by instance, with wins/ties/losses"
            )
            yield latex_table(f"{TITLES[key]}: {tests}; {_EFFECT}.", _pairs(ranking, True), names=2)
    if len(study.algorithms) > 1:
        title = "Mean ranks, where 1 is best, and Friedman's test with Kendall's W."
        yield latex_table(title, _ranks(study))


def _rankings(study: Study) -> Iterator[tuple[str, Ranking]]:
    """Leaves out any indicator that is defined on no instance."""
    for key, ranking in study.rankings.items():
        if any(any(study.summaries(instance, key)) for instance in study.instances):
            yield key, ranking


def _caption(key: str) -> str:
    return f"{TITLES[key]}, mean (sd); {'higher' if key in MAXIMIZED else 'lower'} is better"


def _references(study: Study) -> Table:
    """The table of references. Columns about unproven ones appear only if there are any."""
    references = {name: each.reference for name, each in study.assessments.items()}
    doubt = not all(reference.proven for reference in references.values())
    rows: list[list[Cell]] = []
    for name, reference in references.items():
        source = study.assessments[name].instance
        rows.append([name, _size(source), len(reference.values)])
        gap = "-" if reference.gap is None else percent_text(reference.gap)
        doubts: list[Cell] = [gap, reference.from_runs]
        rows[-1] += [reference.proven, *doubts * doubt, _origin(reference)]
    marks = ["proven", *["gap", "from the runs"] * doubt]
    return Table(["instance", "size", "reference points", *marks, "source"], rows)


def _size(source: Source) -> str:
    if source.jobs is not None:
        return f"{source.jobs}x{source.machines}"
    return counted(len(source.variables), "variable") if source.variables else "-"


def _about_scales(study: Study) -> str:
    tolerance = next(iter(study.assessments.values())).tolerance
    equal = f" Values within {tolerance:g}, relatively, are equal." if tolerance else ""
    return f"A value is normalised as (value - ideal) / range.{equal}"


def _scales(study: Study) -> Table:
    def rows(name: str, each: Assessment) -> Iterator[list[Cell]]:
        columns = each.ideal, each.ranges, each.hypervolume_corner
        for axis, objective in enumerate(each.objectives):
            sense = " (max)" if axis in each.maximized else ""
            yield [name, objective + sense, *(Decimal(f"{c[axis]:.9g}") for c in columns)]

    return Table(
        ["instance", "objective", "ideal", "range", "HV reference point"],
        [row for entry in study.assessments.items() for row in rows(*entry)],
    )


def _origin(reference: ReferenceFront) -> str:
    if reference.proof == "search":
        return "this search"
    if reference.proof == "file":
        return f"{reference.file}, on its own statement"
    return reference.file or "the best found"


def _missing(study: Study) -> Table:
    return Table(["instance", "algorithm", "found", "expected"], list(map(astuple, study.missing)))


def _summaries(study: Study, key: str, stacked: bool = False) -> Table:
    """If ``stacked``, the deviations stand under the means, which halves the width."""
    best, rows = max if key in MAXIMIZED else min, []
    for instance in study.instances:
        summaries = study.summaries(instance, key)
        means = [None if each is None else round(each.mean, 12) for each in summaries]
        top = best((mean for mean in means if mean is not None), default=None)
        marks = (mean == top and len(set(means) - {None}) > 1 for mean in means)
        first = [each and replace(each, sd=None) for each in summaries] if stacked else summaries
        rows.append([instance, *map(_summary_cell, first, marks)])
        if stacked:
            rows.append(["", *(_deviation(each).strip() for each in summaries)])
    if _is_ranked(ranking := study.rankings[key]):
        rows.append(["mean rank", *(f"{ranking.mean_ranks[a]:.2f}" for a in study.algorithms)])
    return Table(["instance", *study.algorithms], rows)


def _summary_cell(summary: Summary | None, is_best: bool) -> str:
    if summary is None:
        return "-"
    text = f"{summary.mean:.4f}{_deviation(summary)}"
    return Best.of(text) if is_best else text


def _deviation(summary: Summary | None) -> str:
    return "" if summary is None or summary.sd is None else f" ({summary.sd:.4f})"


def _is_ranked(ranking: Ranking) -> bool:
    return len(ranking.mean_ranks) > 1


def _left_out(study: Study, ranking: Ranking) -> Iterator[str]:
    left_out = [name for name in study.instances if name not in ranking.instances]
    if left_out and len(study.algorithms) > 1:
        yield f"Ranks and tests leave out {listed(left_out)}, where an algorithm has no mean."


def _pairs(ranking: Ranking, narrow: bool = False) -> Table:
    """If ``narrow``, it fits a page beside two names of any length."""
    rows: list[list[Cell]] = []
    for pair in ranking.pairs:
        record = pair.wins, pair.ties, pair.losses
        rows.append(
            [pair.first, pair.second, *(["/".join(map(str, record))] if narrow else record)]
        )
        rows[-1] += [_chance(pair.p), _chance(pair.p_holm), pair.significant]
        rows[-1].append(Decimal(f"{pair.effect_size:.2f}"))
    titles = ["wins", "ties", "losses", "Wilcoxon p", "Holm p", "significant"]
    titles = ["w/t/l", "p", "Holm p", "sig."] if narrow else titles
    return Table(["algorithm", "against", *titles, "r"], rows)


def _ranks(study: Study) -> Table:
    rows: list[list[Cell]] = []
    for key, ranking in _rankings(study):
        ranks, test = map(ranking.mean_ranks.get, study.algorithms), ranking.friedman
        rows.append(
            [
                TITLES[key],
                *("-" if rank is None else Decimal(f"{rank:.2f}") for rank in ranks),
                len(ranking.instances),
                *((Decimal(f"{test.statistic:.2f}"), _chance(test.p)) if test else ("-", "-")),
                Decimal(f"{test.effect_size:.2f}") if test else "-",
            ]
        )
    return Table(["indicator", *study.algorithms, "instances", "Friedman", "p", "W"], rows)


def _chance(p: float) -> Cell:
    return p if p >= 0.0001 else f"{p:.0e}"


def _about_tests(study: Study) -> Iterator[str]:
    """With n instances, the least p of a pair is 2 / 2^n, which Holm multiplies by the pairs."""
    count = max(len(ranking.instances) for ranking in study.rankings.values())
    if count < 2:
        yield "The tests pair algorithms by instance, so they need at least two instances."
        return
    yield f"A pair is significant if Wilcoxon's p with Holm's correction is below {SIGNIFICANCE}."
    yield f"As effect sizes, {_EFFECT}, and W is Kendall's."
    pairs = len(study.algorithms) * (len(study.algorithms) - 1) // 2
    if (needed := int(2 * pairs / SIGNIFICANCE).bit_length()) > count:
        yield f"With {count} instances none can be: that takes at least {needed}."
    if len(study.algorithms) < 3:
        yield "Friedman's test needs three algorithms."
