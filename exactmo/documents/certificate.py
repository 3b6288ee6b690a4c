"""A certificate as the JSON document ``exactmo-certificate``, and back."""

from __future__ import annotations

from decimal import Decimal
from typing import Any, cast, get_args

from exactmo.core.errors import InputError
from exactmo.core.front import Source
from exactmo.documents.front import (
    checked_decision,
    solution_fields,
    source_document,
    source_from_document,
    stats_from_document,
)
from exactmo.documents.json_fields import field, numbers, optional, texts
from exactmo.documents.json_text import check_format, header
from exactmo.documents.text import about
from exactmo.validation.certificate import Certificate, Claim, ClaimVerdict
from exactmo.validation.runs import Witness

FORMAT = "exactmo-certificate"
VERSION = 3  # only with a tolerance; else 2 with more than two objectives, and else 1


def certificate_document(certificate: Certificate) -> dict[str, object]:
    source, tolerance = certificate.instance, certificate.tolerance
    return {
        **header(FORMAT, VERSION if tolerance else 2 if len(certificate.objectives) > 2 else 1),
        "instance": source_document(source),
        "objectives": certificate.objectives,
        "verdict": certificate.verdict,
        "complete": certificate.complete,
        **({"tolerance": tolerance} if tolerance else {}),
        "claims": [claim_document(claim, source) for claim in certificate.claims],
        "missing": [_witness_document(witness, source) for witness in certificate.missing],
        "uncovered": [_witness_document(witness, source) for witness in certificate.uncovered],
        "hints": certificate.hints,
        "notes": certificate.notes,
        "stats": certificate.stats,
    }


def claim_document(claim: Claim, source: Source) -> dict[str, object]:
    return {
        "values": claim.values,
        "verdict": claim.verdict,
        "witness": claim.witness and _witness_document(claim.witness, source),
        "place": claim.place,
        "reason": claim.reason,
    }


def _witness_document(witness: Witness, source: Source) -> dict[str, object]:
    return {"values": witness.values, **solution_fields(source, witness.sequence)}


def certificate_from_document(document: Any) -> Certificate:
    """Checks the form of a parsed document, and that its verdict follows from its entries."""
    check_format(document, FORMAT, VERSION)
    source, objectives = source_from_document(document), texts(document, "objectives")
    count = len(objectives)
    claims = []
    for number, entry in enumerate(field(document, "claims", list), 1):
        with about(f"claim {number}"):
            claims.append(_claim(entry, source, count))
    if not claims:
        raise InputError('"claims" is empty')
    certificate = Certificate(
        source,
        objectives,
        tuple(claims),
        _witnesses(document, "missing", source, count),
        _witnesses(document, "uncovered", source, count),
        field(document, "complete", bool),
        texts(document, "hints"),
        texts(document, "notes"),
        stats_from_document(document),
        float(optional(document, "tolerance", Decimal) or 0),
    )
    if field(document, "verdict", str) != certificate.verdict:
        raise InputError(f'"verdict" must be {certificate.verdict}, going by the other entries')
    return certificate


def _claim(entry: object, source: Source, count: int) -> Claim:
    verdict, witness = field(entry, "verdict", str), optional(entry, "witness", dict)
    if verdict not in get_args(ClaimVerdict):
        raise InputError(f'"verdict" must be one of {", ".join(get_args(ClaimVerdict))}')
    return Claim(
        numbers(entry, "values", count),
        cast(ClaimVerdict, verdict),
        None if witness is None else _witness(witness, source, count),
        optional(entry, "place", str),
        optional(entry, "reason", str),
    )


def _witnesses(document: object, key: str, source: Source, count: int) -> tuple[Witness, ...]:
    entries = field(document, key, list)
    with about(f'"{key}"'):
        return tuple(_witness(entry, source, count) for entry in entries)


def _witness(entry: object, source: Source, count: int) -> Witness:
    sequence = checked_decision(
        field(entry, "sequence", list), source, optional(entry, "details", dict)
    )
    return Witness(numbers(entry, "values", count), sequence)
