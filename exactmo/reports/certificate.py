"""A certificate for people and spreadsheets."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import get_args

from exactmo.core.wording import counted, values_text
from exactmo.documents.certificate import certificate_document
from exactmo.reports.front import decision_text, decision_title, source_line
from exactmo.reports.report import Report
from exactmo.reports.table import Cell, Table
from exactmo.validation.certificate import Certificate, Claim, ClaimVerdict
from exactmo.validation.runs import Witness

MAX_UNCOVERED_SHOWN = 10


def certificate_report(certificate: Certificate) -> Report:
    return Report(
        document=lambda: certificate_document(certificate),
        text=lambda: _text(certificate),
        sheet=lambda: _sheet(certificate),
        outcome=f"{certificate.instance.name}: {_verdict_line(certificate)}",
        notes=certificate.notes,
        hints=certificate.hints,
        sources=[certificate.instance],
    )


def _text(certificate: Certificate) -> Iterator[str | Table]:
    yield source_line(certificate.instance)
    yield _verdict_line(certificate)
    if not certificate.complete:
        reason = certificate.stats.get("reason", "a limit")
        yield f"The search stopped before the front was proven: {reason}."
    yield ""
    yield Table(
        [
            "claim",
            *certificate.objectives,
            "verdict",
            "witness",
            decision_title(certificate.instance),
        ],
        [
            [claim.place, *claim.values, claim.verdict, *_witness_cells(certificate, claim)]
            for claim in certificate.claims
        ],
    )
    if explained := [claim for claim in certificate.claims if claim.reason]:
        yield ""
        yield from (f"{claim.place}: {claim.reason}" for claim in explained)
    yield from _section(certificate, certificate.missing, "Pareto points that the set misses:")
    yield from _section(
        certificate,
        certificate.uncovered[:MAX_UNCOVERED_SHOWN],
        "Schedules that no claim matches or beats, though they are not proven optimal:",
    )
    if (rest := len(certificate.uncovered) - MAX_UNCOVERED_SHOWN) > 0:
        yield f"and {rest} more, which the other formats list"


def _verdict_line(certificate: Certificate) -> str:
    claims, missing = certificate.claims, certificate.missing
    counts = Counter(claim.verdict for claim in claims)
    repeats = len(claims) - len({claim.values for claim in claims})
    within = f" within a tolerance of {certificate.tolerance:g}" if certificate.tolerance else ""
    line = f"{certificate.verdict}{within}: {counted(len(claims), 'claim')}"
    if repeats:
        line += f" ({counted(repeats, 'repeat')})"
    line += "".join(f", {counts[kind]} {kind}" for kind in get_args(ClaimVerdict) if counts[kind])
    if missing:
        at_least = "" if certificate.complete else "at least "
        return f"{line}; {at_least}{counted(len(missing), 'Pareto point')} missing"
    if certificate.uncovered:
        return f"{line}; some Pareto point is missing"
    return f"{line}; no Pareto point is missing" if certificate.complete else line


def _witness_cells(certificate: Certificate, claim: Claim) -> list[Cell]:
    if claim.witness is None:
        return [None, None]
    sequence = decision_text(certificate.instance, claim.witness.sequence)
    return [values_text(claim.witness.values), sequence]


def _section(
    certificate: Certificate, witnesses: Sequence[Witness], title: str
) -> Iterator[str | Table]:
    if witnesses:
        yield ""
        yield title
        yield Table(
            [*certificate.objectives, decision_title(certificate.instance)],
            [_schedule_cells(certificate, witness) for witness in witnesses],
        )


def _schedule_cells(certificate: Certificate, witness: Witness | None) -> list[Cell]:
    if witness is None:
        return [None] * (len(certificate.objectives) + 1)
    return [*witness.values, decision_text(certificate.instance, witness.sequence)]


def _sheet(certificate: Certificate) -> Table:
    """A row for each claim, then one for each missing or uncovered point."""
    objectives = certificate.objectives
    entries = [(c.values, str(c.verdict), c.witness, c.place, c.reason) for c in certificate.claims]
    for kind, found in (("missing", certificate.missing), ("uncovered", certificate.uncovered)):
        entries += [(witness.values, kind, witness, None, None) for witness in found]
    witness_titles = [f"witness-{name}" for name in (*objectives, "sequence")]
    return Table(
        [*objectives, "verdict", *witness_titles, "place", "reason", "set-verdict"],
        [
            [*values, kind, *_schedule_cells(certificate, witness), *remarks, certificate.verdict]
            for values, kind, witness, *remarks in entries
        ],
    )
