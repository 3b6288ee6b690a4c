"""moip_aira's LP files, whose last rows are the objectives. Any other program obeys those rows."""

from __future__ import annotations

from dataclasses import replace

from exactmo.core.account import guessed
from exactmo.models.linear import LinearModel


def posed(model: LinearModel) -> LinearModel:
    """The problem to solve for the model's objectives: moip_aira's only if one of them is a row."""
    chosen = {goal.row for goal in model.goals if goal.row is not None}
    gone = {*chosen, *model.only_goals} if chosen else set()
    variables, account = list(model.variables), list(model.account)
    if gone:
        names = ", ".join(model.rows[index].name for index in sorted(gone))
        what = "objectives and not constraints, as moip_aira does"
        advice = "--objectives min:NAME,max:NAME names variables instead"
        account.append(guessed(f"the last rows ({names})", what, advice))
    if model.bare_integers:
        name = variables[model.bare_integers[0]].name
        part = f"the 'integers' with no upper bound, such as {name},"
        what = "0 or 1, as moip_aira does" if gone else "unbounded"
        though = "" if gone else "CPLEX takes them for 0 or 1"
        account.append(guessed(part, what, "Generals or Binaries settles it", though=though))
    for index in model.bare_integers if gone else ():
        variables[index] = replace(variables[index], upper=1)
    rows = [row for index, row in enumerate(model.rows) if index not in gone]
    return replace(model, variables=variables, rows=rows, account=account)
