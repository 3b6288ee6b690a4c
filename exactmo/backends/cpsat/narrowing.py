"""Narrows the domains of a model under a cap on an objective, in exact integers.

Modelling tools give every time a domain such as 0 to 2^42, which is too wide for CP-SAT's presolve
to be trusted. A cap on the makespan or the flowtime bounds all those times.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from math import inf

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model_helper import ConstraintProto

from exactmo.backends.cpsat.backend import Formulation
from exactmo.backends.cpsat.linear import Linear
from exactmo.backends.cpsat.rows import Limited, expression, implied_by, is_linear, listed
from exactmo.backends.cpsat.solver import PRESOLVE_LIMIT
from exactmo.models.bounds import Bounds, Hull
from exactmo.models.linear import LinearModel, Row, Variable, extremes

ROUNDS = 5  # each takes in the constraints whose enforcement the last has settled
# These name a variable only as `vars`, or as a literal.
_PLAIN_KINDS = "interval", "no_overlap", "cumulative", "lin_max", "circuit"


def narrowed(formulation: Formulation, axis: int, cap: int) -> cp_model.CpModel | None:
    """A copy that has the same objective values under ``cap``, and only solutions of the model.

    None if there is no solution under it.
    """
    model = formulation.model.clone()
    if (hulls := _propagated(formulation, (formulation.objectives[axis], -inf, cap - 1))) is None:
        return None
    _cap_idle(model, formulation.objectives, hulls)
    for variable, (lower, upper) in zip(model.proto.variables, hulls, strict=True):
        if not (domain := _within(listed(variable.domain), int(lower), int(upper))):
            return None
        variable.domain.clear()
        variable.domain.extend(domain)
    for each in filter(ConstraintProto.has_linear, model.proto.constraints):
        for total, _, _ in implied_by(each):
            least, most = map(int, extremes(dict(total.terms), hulls))
            domain = _within(listed(each.linear.domain), least, most) or [most + 1] * 2
            each.linear.domain.clear()
            each.linear.domain.extend(domain)
    return model


def _propagated(formulation: Formulation, cap: Limited) -> list[Hull] | None:
    """Settles first which constraints are always enforced, from the rows of Booleans alone."""
    variables = [Variable("", lower, upper, True) for lower, upper in formulation.bounds]
    bounds = Bounds(LinearModel("", variables), wide=0)
    hulls, rows, maxima = bounds.hulls, [_row(cap)], []
    waiting = list(formulation.model.proto.constraints)
    for _ in range(ROUNDS):
        waiting, undecided = [], waiting
        for each in undecided:
            if not _is_enforced(each, hulls):
                waiting.append(each)
                continue
            rows += map(_row, implied_by(each))
            maxima += [each.lin_max] if each.has_lin_max() else []
        if len(waiting) == len(undecided):
            break
        bounds.follow(row for row in rows if all(hulls[i][1] <= 1 for i in row.terms))
    bounds.follow(rows)
    rows = [row for row in rows if any(hulls[i][1] >= PRESOLVE_LIMIT for i in row.terms)]
    for maximum in maxima:
        most = max((_most(expression(each), hulls) for each in maximum.exprs), default=inf)
        rows.append(_row((expression(maximum.target), -inf, most)))
    bounds.follow(rows)
    return None if bounds.empty else hulls


def _cap_idle(model: cp_model.CpModel, objectives: Iterable[Linear], hulls: list[Hull]) -> None:
    """Bounds each variable that is only ever compared with numbers: past those, all is alike."""
    limits = defaultdict(list)
    for each in model.proto.constraints:
        if each.has_linear() and len(each.linear.vars) == 1:
            ends = listed(each.linear.domain)
            sizes = (abs(end) for end in ends if cp_model.INT_MIN < end < cp_model.INT_MAX)
            limits[each.linear.vars[0]].append(max(sizes, default=0))
        elif not (is_linear(each) or any(getattr(each, f"has_{k}")() for k in _PLAIN_KINDS)):
            return
    references = map(int, re.findall(r"\bvars: (-?\d+)", str(model.proto)))
    uses = Counter(max(each, ~each) for each in references)
    uses.update(index for objective in objectives for index, _ in objective.terms)
    for index, (lower, upper) in enumerate(hulls):
        if uses[index] == len(limits[index]) and len(model.proto.variables[index].domain) == 2:
            hulls[index][1] = min(upper, max(lower, max(limits[index], default=0) + 1))


def _is_enforced(constraint: ConstraintProto, hulls: list[Hull]) -> bool:
    literals = listed(constraint.enforcement_literal)
    return all(hulls[each][0] == 1 if each >= 0 else hulls[~each][1] == 0 for each in literals)


def _row(limited: Limited) -> Row:
    total, lower, upper = limited
    lower = -inf if lower == cp_model.INT_MIN else lower
    upper = inf if upper == cp_model.INT_MAX else upper
    return Row("", dict(total.terms), lower - total.constant, upper - total.constant)


def _most(total: Linear, hulls: list[Hull]) -> int:
    return total.constant + int(extremes(dict(total.terms), hulls)[1])


def _within(domain: list[int], lower: int, upper: int) -> list[int]:
    """A domain is the ends of its intervals, in order."""
    spans = zip(domain[::2], domain[1::2], strict=True)
    parts = ((max(first, lower), min(last, upper)) for first, last in spans)
    return [end for first, last in parts if first <= last for end in (first, last)]
