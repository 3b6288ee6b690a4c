"""The linear rows that a CP-SAT model's constraints state or imply."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import inf

from ortools.sat.python.cp_model_helper import ConstraintProto, LinearExpressionProto

from exactmo.backends.cpsat.linear import Linear
from exactmo.models.linear import Limit

Limited = tuple[Linear, Limit, Limit]
"""A sum with its lower and upper limit."""

# How many of a constraint's literals may be true; None stands for all.
_COUNTS = {
    "bool_or": (1, inf),
    "bool_and": (None, inf),
    "at_most_one": (0, 1),
    "exactly_one": (1, 1),
}


def is_linear(constraint: ConstraintProto) -> bool:
    return constraint.has_linear() or _counting_kind(constraint) is not None


def is_one_row(constraint: ConstraintProto) -> bool:
    """Whether ``implied_by`` gives a single row that says all that the constraint does."""
    if len(constraint.enforcement_literal):
        return False
    return len(constraint.linear.domain) == 2 if constraint.has_linear() else is_linear(constraint)


def implied_by(constraint: ConstraintProto) -> Iterator[Limited]:
    """Rows that hold whenever it is enforced."""
    if constraint.has_linear():
        if domain := listed(constraint.linear.domain):
            yield (
                _sum(_terms(constraint.linear.vars, constraint.linear.coeffs)),
                domain[0],
                domain[-1],
            )
    elif kind := _counting_kind(constraint):
        literals, (least, most) = listed(getattr(constraint, kind).literals), _COUNTS[kind]
        terms = ((each, 1) if each >= 0 else (~each, -1) for each in literals)
        count = _sum(terms, sum(each < 0 for each in literals))
        yield count, len(literals) if least is None else least, most
    elif constraint.has_interval():
        interval = constraint.interval
        start, size, end = map(expression, (interval.start, interval.size, interval.end))
        yield Linear.mix((1, 1, -1), (start, size, end)), 0, 0
        yield size, 0, inf
    elif constraint.has_lin_max():
        target = expression(constraint.lin_max.target)
        for each in constraint.lin_max.exprs:
            yield Linear.mix((1, -1), (target, expression(each))), 0, inf


def expression(stated: LinearExpressionProto) -> Linear:
    return _sum(_terms(stated.vars, stated.coeffs), stated.offset)


def listed(field: Sequence[int]) -> list[int]:
    """Iterating over one of OR-Tools' fields ends in a C++ exception, which is slow."""
    return list(map(field.__getitem__, range(len(field))))


def _counting_kind(constraint: ConstraintProto) -> str | None:
    return next((kind for kind in _COUNTS if getattr(constraint, f"has_{kind}")()), None)


def _terms(variables: Sequence[int], factors: Sequence[int]) -> Iterator[tuple[int, int]]:
    """A negative reference stands for the variable's negation."""
    pairs = zip(listed(variables), listed(factors), strict=True)
    return ((each, factor) if each >= 0 else (~each, -factor) for each, factor in pairs)


def _sum(terms: Iterable[tuple[int, int]], constant: int = 0) -> Linear:
    """With each variable once."""
    return Linear.mix((1,), [Linear(tuple(terms), constant)])
