"""A model while its file is being read: what the LP and the MPS reader share."""

from __future__ import annotations

import re
from collections import Counter
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from math import inf

from exactmo.core.account import Entry, Evidence, doubted, left_out, noted
from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.importers.models.noise import as_decimal, is_long, meant_number, meant_width
from exactmo.models.linear import Exact, Limit, LinearModel, Row, Variable

INFINITE = 10**20  # solvers write this, or more, for no limit

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?", re.IGNORECASE | re.ASCII)
_INFINITY = re.compile(r"[-+]?inf(inity)?", re.IGNORECASE)
_MAX_DIGITS = 60
_ROUNDING = Context(prec=3 * _MAX_DIGITS, rounding=ROUND_HALF_UP)


class ModelDraft:
    """``round_to`` is the decimal places to which every number is rounded, if any."""

    def __init__(self, name: str, round_to: int | None) -> None:
        self.model = LinearModel(name)
        self.columns: dict[str, int] = {}
        self._round_to = round_to
        self._numbers: dict[str, Exact] = {}
        self._noted: set[str] = set()

    def column(self, name: str) -> int:
        """The index of a variable, which is made at its first mention."""
        if (index := self.columns.get(name)) is None:
            index = self.columns[name] = len(self.columns)
            self.model.variables.append(Variable(name))
        return index

    def number(self, text: str) -> Exact:
        if (number := self._numbers.get(text)) is None:
            whole = len(text) < 18 and text.isascii() and text.removeprefix("-").isdigit()
            number = int(text) if whole else Fraction(self._decimal(text))
            number = self._numbers[text] = number.numerator if number.denominator == 1 else number
        return number

    def limit(self, text: str) -> Limit:
        """A bound or a right-hand side, which may be infinite."""
        if (known := self._numbers.get(text)) is not None and -INFINITE < known < INFINITE:
            return known
        if is_infinity(text) or (_NUMBER.fullmatch(text) and abs(_rough(text)) >= INFINITE):
            return -inf if text.startswith("-") else inf
        return self.number(text)

    def width(self, row: str, side: Limit, width: Limit) -> Limit:
        """Of a row's range, from ``side`` to ``side + width``, without binary noise."""
        if isinstance(side, float) or isinstance(width, float):
            return width
        if (meant := meant_width(side, width)) != width:
            written, read = (as_decimal(side + each) for each in (width, meant))
            text = f"the range of {row} ends at {written:f}, which is read as {read:f}"
            self.doubt("range", f"binary noise is dropped: {text}")
        return meant

    def enter(self, kind: str, entry: Entry) -> None:
        """Only the first entry of a kind is kept in the account."""
        if kind not in self._noted:
            self._noted.add(kind)
            self.model.account.append(entry)

    def doubt(self, kind: str, text: str) -> None:
        self.enter(kind, doubted(text))

    def make_binary(self, variable: Variable) -> None:
        if not (0 <= variable.lower <= 1 and (0 <= variable.upper <= 1 or variable.upper == inf)):
            text = f"{variable.name} is binary but has a bound outside 0 to 1"
            self.doubt("binary bound", f"{text}; both are kept, though other solvers drop one")
        variable.lower, variable.upper = max(variable.lower, 0), min(variable.upper, 1)

    def weigh(self, goal: int, weight: Exact) -> None:
        """Gurobi and CPLEX have one sense for all objectives, and turn it by a negative weight."""
        part = "the objectives' priorities, weights and tolerances"
        self.enter(part, left_out(part, "a front does not depend on them", Evidence.HEADER))
        if weight < 0:
            turned = self.model.goals[goal]
            turned.maximize = not turned.maximize
            sense = "maximised" if turned.maximize else "minimised"
            self.model.account.append(
                noted(f"{turned.name} has a negative weight, so it is {sense}")
            )

    def finished(self) -> LinearModel:
        model = self.model
        for name, count in Counter(goal.name for goal in model.goals).items():
            if count > 1:
                raise InputError(f"{count} objectives are called {quoted(name)}")
        limited: list[Variable | Row] = [*model.variables, *model.rows]
        for each in limited:
            if each.lower == inf or each.upper == -inf:
                raise InputError(f"{each.name} is required to be infinite")
        for row in model.rows:
            switch = model.variables[row.condition[0]] if row.condition else None
            if switch and not (switch.integer and switch.lower >= 0 and switch.upper <= 1):
                raise InputError(f"{switch.name} switches {row.name}, so it must be binary")
        if not model.variables:
            raise InputError("the model has no variables")
        for each in model.variables:
            if each.semi and not (0 <= each.lower <= each.upper and each.upper > 0):
                text = f"{each.name} is read as 0 or within its bounds, which are not positive"
                self.doubt("semi", f"the semi-continuous {text}; solvers differ on that")
        self._mend_slacks()
        return model

    def _mend_slacks(self) -> None:
        """Gurobi and CPLEX write a range as an equation, and its width as a bound of a slack."""
        slacks = {
            index: each
            for index, each in enumerate(self.model.variables)
            if not each.integer and (is_long(each.lower) or is_long(each.upper))
        }
        rows = self.model.rows if slacks else []
        uses = [(index, row) for row in rows for index in row.terms if index in slacks]
        counts = Counter(index for index, _ in uses)
        for index, row in uses:
            slack, sign = slacks[index], -row.terms[index]
            if counts[index] == 1 and row.is_equation and sign in (1, -1):
                slack.lower, slack.upper = (
                    sign * self.width(row.name, row.lower, sign * bound)
                    for bound in (slack.lower, slack.upper)
                )

    def _decimal(self, text: str) -> Decimal:
        if not _NUMBER.fullmatch(text):
            comma = "; write a decimal point" if _NUMBER.fullmatch(text.replace(",", ".")) else ""
            raise InputError(f"{quoted(text)} is not a number{comma}")
        size, zero = abs(_rough(text)), not re.match(r"[-+0.]*[1-9]", text)
        if zero:
            return Decimal(0)
        if len(text) > _MAX_DIGITS or not 10.0**-_MAX_DIGITS < size < 10.0**_MAX_DIGITS:
            raise InputError(f"{quoted(text)} is past the limit of {_MAX_DIGITS} digits")
        number = Decimal(text.lower().replace("d", "e")).normalize(_ROUNDING)
        if self._round_to is not None:
            return _ROUNDING.quantize(number, Decimal(f"1e-{self._round_to}"))
        if (meant := meant_number(number)) != number:
            said = f"binary noise is dropped: {text} is read as {meant.normalize():f}"
            if float(meant) == float(number):  # no solver could tell the two apart
                self.enter("same double", noted(said))
            else:
                self.doubt("noise", said)
        return meant


def is_infinity(text: str) -> bool:
    return bool(_INFINITY.fullmatch(text))


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text)) or is_infinity(text)


def _rough(text: str) -> float:
    return float(text.lower().replace("d", "e"))
