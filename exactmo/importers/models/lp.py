"""CPLEX's LP format, with the ``multi-objectives`` of Gurobi and CPLEX or moip_aira's last rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from math import inf

from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.importers.models.draft import ModelDraft, is_infinity
from exactmo.importers.models.lp_tokens import Term, Tokens
from exactmo.models.linear import Exact, Limit, LinearModel, LinearObjective, Row

_SECTION = re.compile(
    r"(?P<goals>(min|max)(imi[sz]e|imum)?)"
    r"|(?P<rows>subject_to|such_that|st\.?|s\.t\.?|lazy_constraints|user_cuts)"
    r"|(?P<bounds>bounds?)|(?P<integer>gen(erals?)?|int(egers?)?)|(?P<binary>bin(ary|aries)?)"
    r"|(?P<semi>semis?|semi_?continuous)|(?P<refused>sos[12]?|pwl(obj)?|general_constraints|gencons)"
    r"|(?P<end>end)",
    re.IGNORECASE,
)
_DECLARING = ("integer", "binary", "semi")
_ATTRIBUTES = ("priority", "weight", "abstol", "reltol")


def read_lp(text: str, draft: Callable[[], ModelDraft]) -> LinearModel:
    tokens = Tokens(text)
    reader = _LpReader(tokens, draft())
    try:
        reader.read()
    except InputError as error:
        raise InputError(f"line {tokens.peek().line}: {error}") from None
    return reader.finished()


class _LpReader:
    def __init__(self, tokens: Tokens, draft: ModelDraft) -> None:
        self._tokens, self._draft, self._model = tokens, draft, draft.model
        self._section = self._title = ""
        self._margin = 0  # the indent of the last section's title
        self._indented = ""  # the section of the last statement, if that was indented further
        self._maximize = self._bare_constant = False
        self._binaries: list[int] = []
        self._integers: list[int] = []
        self._with_upper: set[int] = set()

    def read(self) -> None:
        tokens = self._tokens
        if self._header() != "goals":
            if tokens.peek().kind == "end":
                raise InputError("the file holds no model")
            dialect = tokens.peek().text.lower() in ("max:", "min:", "/")
            advice = "; lp_solve's own format is another, so write MPS from there" * dialect
            raise InputError(f"{tokens.unexpected('Minimize or Maximize')}{advice}")
        statements = {"goals": self._goal, "rows": self._row, "bounds": self._bound}
        while self._section != "end":
            if section := self._header():
                self._open(section)
                continue
            if self._section != "bounds" and (indent := tokens.peek().indent) is not None:
                self._indented = self._section if indent > self._margin else ""
            statements.get(self._section, self._declaration)()
        if tokens.peek().kind != "end":
            raise InputError("there is more after End")

    def finished(self) -> LinearModel:
        for index in self._binaries:
            self._draft.make_binary(self._model.variables[index])
        bounded = {*self._with_upper, *self._binaries}
        self._model.bare_integers = [index for index in self._integers if index not in bounded]
        if len(self._model.goals) < 2 and not any(goal.terms for goal in self._model.goals):
            self._offer_last_rows()
        return self._draft.finished()

    def _offer_last_rows(self) -> None:
        """moip_aira has ``Minimize 0``, and the last right-hand side counts the last rows."""
        model, rows = self._model, self._model.rows
        sides = [row.upper if row.lower == -inf else row.lower for row in rows]
        model.goals = []
        if not rows or not 2 <= sides[-1] <= len(rows) or sides[-1] % 1:
            return
        count = int(sides[-1])
        if not self._bare_constant and sides[-count:] != list(range(1, count + 1)):
            return
        last = range(len(rows) - count, len(rows))
        for number, index in enumerate(last, 1):
            unnamed = rows[index].name.startswith("line ")
            name = f"f{number}" if unnamed else rows[index].name
            while name in self._draft.columns:  # min:NAME must still mean the variable
                name = f"row_{name}"
            model.goals.append(LinearObjective(name, rows[index].terms, 0, self._maximize, index))
            if unnamed or self._bare_constant:
                model.only_goals = last

    def _header(self) -> str | None:
        """The section that begins here. A variable may have the name of one."""
        tokens = self._tokens
        token = tokens.peek()
        found = _SECTION.fullmatch(token.text) if token.kind == "name" else None
        if found is None or (section := found.lastgroup) is None:
            return None
        in_goals, following = self._section in ("", "goals"), tokens.peek(1)
        if (section, in_goals) == ("rows", True) or (section, following.kind) == ("end", "end"):
            return section
        if section == "goals" or not tokens.starts_line():
            return section if in_goals and tokens.starts_line() else None
        known = token.text in self._draft.columns
        if (token.indent or 0) > self._margin and (known or self._rows_follow()):
            return None
        if known and self._section in _DECLARING:
            return section if self._is_title(section) else None
        continued = following.kind in ("relation", "sign") or following.text.lower() == "free"
        if continued and not tokens.starts_line(1) and (known or section != "bounds"):
            return None
        return section

    def _rows_follow(self) -> bool:
        """Whether the next word is the last of the objectives."""
        found = self._section == "goals" and _SECTION.fullmatch(self._tokens.peek(1).text)
        return bool(found and found.lastgroup == "rows")

    def _is_title(self, section: str) -> bool:
        """Of a variable's name that starts a line, unindented, where variables are listed."""
        token = self._tokens.peek()
        title = bool(self._indented) and self._tokens.starts_line(1) and section != "end"
        if not (title and self._indented in _DECLARING):
            read = "a section, not as the variable" if title else "the variable, not as a section"
            text = f"line {token.line}: {token.text} is read as {read}; rename the variable"
            self._draft.doubt(f"title {token.text}", text)
        return title

    def _open(self, section: str) -> None:
        tokens = self._tokens
        if section == "refused":
            title = tokens.peek().text.replace("_", " ")
            raise InputError(f"the section {title} is not supported")
        if section == "rows" and self._section in _DECLARING and not self._model.rows:
            text = f"{self._title}, before the constraints, is read as a section, not as a variable"
            self._draft.doubt("early title", text)
        self._margin = tokens.peek().indent or 0
        self._title, self._section = tokens.need("name", "a section").lower(), section
        if section == "goals":
            self._maximize = self._title.startswith("max")
            if tokens.peek().text.lower().startswith("multi_objective"):
                tokens.take("name")

    def _goal(self) -> None:
        tokens, goals = self._tokens, self._model.goals
        name = self._label()
        weight = None
        while tokens.peek().text.lower() in _ATTRIBUTES and tokens.peek(1).text == "=":
            attribute, _ = tokens.need("name", "a name").lower(), tokens.take("relation")
            value = self._sign() * self._draft.number(tokens.need("number", "a number"))
            weight = value if attribute == "weight" else weight or 1
        self._bare_constant = name is None and tokens.peek().kind == "number"
        goes_on = tokens.peek(1).kind == "sign" or self._rows_follow()  # as in "cost: st + y"
        empty = self._header() and (tokens.starts_line() or name is None or not goes_on)
        terms, constant = ({}, 0) if empty else self._sum()
        if not (self._header() or tokens.peek().kind == "label"):
            raise tokens.unexpected("+, - or Subject To")
        if name and name.lower() in ("st", "s.t.", "subject_to") and not terms:
            raise InputError("Subject To takes no colon")
        goals.append(LinearObjective(name or f"f{len(goals) + 1}", terms, constant, self._maximize))
        if weight is not None:
            self._draft.weigh(-1, weight)

    def _row(self) -> None:
        tokens, rows = self._tokens, self._model.rows
        count = len(rows)
        for label, terms, relation, side in tokens.plain_rows():
            limits = _limits(relation.strip("="), self._draft.limit(side))
            rows.append(Row(label[:-1].rstrip(), self._added({}, terms), *limits))
        if len(rows) == count:
            rows.append(self._any_row())

    def _any_row(self) -> Row:
        tokens = self._tokens
        line = tokens.peek().line
        row = Row(self._label() or f"line {line}", {})
        if tokens.peek(3).kind == "arrow":
            switch = self._draft.column(tokens.need("name", "a binary variable"))
            if tokens.take("relation") != "=" or (value := tokens.take("number")) not in ("0", "1"):
                raise InputError("an indicator starts as NAME = 0 -> or NAME = 1 ->")
            row.condition = switch, int(value == "1")
            tokens.take("arrow")
        ranged = self._limit_comes_first()
        first = (self._limit(), self._relation()) if ranged else None
        row.terms, constant = self._sum()
        relation, limit = self._relation(), self._limit()
        if first:
            if first[1] != relation or relation == "=":
                raise InputError("a range needs <= on both sides, or >= on both")
            row.lower, row.upper = (first[0], limit) if relation == "<" else (limit, first[0])
        else:
            row.lower, row.upper = _limits(relation, limit)
        row.lower, row.upper = row.lower - constant, row.upper - constant
        if not (tokens.starts_line() or tokens.peek().kind == "label"):
            raise tokens.unexpected("a new line after the number on the right-hand side")
        return row

    def _bound(self) -> None:
        tokens = self._tokens
        sides = []
        if self._limit_comes_first():
            limit, relation = self._limit(), self._relation()
            sides.append(({"<": ">", ">": "<"}.get(relation, "="), limit))
        index = self._draft.column(tokens.need("name", "a variable"))
        variable = self._model.variables[index]
        if not sides and tokens.peek().text.lower() == "free":
            tokens.take("name")
            sides = [(">", -inf), ("<", inf)]
        elif not sides or tokens.peek().kind == "relation":
            sides.append((self._relation(), self._limit()))
        for relation, limit in sides:
            variable.lower = variable.lower if relation == "<" else limit
            variable.upper = variable.upper if relation == ">" else limit
            if relation != ">":
                self._with_upper.add(index)

    def _declaration(self) -> None:
        token = self._tokens.peek()
        if token.kind == "name" and token.text not in self._draft.columns:
            text = f"{quoted(token.text)} stands nowhere else; it is read as a variable"
            self._draft.doubt("unused", f"line {token.line}: {text}, not as a section")
        index = self._draft.column(self._tokens.need("name", "a variable"))
        variable = self._model.variables[index]
        variable.semi |= self._section == "semi"
        variable.integer |= self._section != "semi"
        if self._section == "binary":
            self._binaries.append(index)
        elif self._title.startswith("int"):
            self._integers.append(index)

    def _sum(self) -> tuple[dict[int, Exact], Exact]:
        """Terms and a constant. It ends where no sign follows."""
        tokens = self._tokens
        terms: dict[int, Exact] = {}
        constant: Exact = 0
        more = tokens.peek().kind in ("sign", "number", "name")
        while more:
            factor: Exact = self._sign()
            if number := tokens.take("number"):
                factor *= self._draft.number(number)
                if tokens.peek().text == "*":
                    tokens.take("other")
            if number and (tokens.peek().kind != "name" or self._ends_objective()):
                constant += factor
            else:
                index = self._draft.column(tokens.need("name", "a number or a variable"))
                terms[index] = terms.get(index, 0) + factor
            for plain in tokens.plain_terms():
                self._added(terms, plain)
            more = tokens.peek().kind == "sign"
        return terms, constant

    def _added(self, terms: dict[int, Exact], plain: Iterable[Term]) -> dict[int, Exact]:
        column, number = self._draft.column, self._draft.number
        for sign, digits, name in plain:
            index = column(name)
            factor = number(f"-{digits or 1}" if sign == "-" else digits or "1")
            terms[index] = terms[index] + factor if index in terms else factor
        return terms

    def _ends_objective(self) -> bool:
        return self._section == "goals" and self._tokens.starts_line() and bool(self._header())

    def _limit_comes_first(self) -> bool:
        """As in ``-5 <= x``, and not as in a row with no variable, ``0 >= -5``."""
        tokens = self._tokens
        at = tokens.peek().kind == "sign"
        numeric = tokens.peek(at).kind == "number" or is_infinity(tokens.peek(at).text)
        if not numeric or tokens.peek(at + 1).kind != "relation":
            return False
        after = at + 2 + (tokens.peek(at + 2).kind == "sign")
        return not (tokens.peek(after).kind == "number" and tokens.starts_line(after + 1))

    def _limit(self) -> Limit:
        tokens, sign = self._tokens, self._sign()
        kind = "name" if is_infinity(tokens.peek().text) else "number"
        return sign * self._draft.limit(tokens.need(kind, "a number"))

    def _sign(self) -> int:
        sign = 1
        while mark := self._tokens.take("sign"):
            sign = -sign if mark == "-" else sign
        return sign

    def _relation(self) -> str:
        """One of <, > and =. The first two include equality, however they are written."""
        return self._tokens.need("relation", "+, -, <=, >= or =").strip("=") or "="

    def _label(self) -> str | None:
        label = self._tokens.take("label")
        return label and label[:-1].rstrip()


def _limits(relation: str, limit: Limit) -> tuple[Limit, Limit]:
    return -inf if relation == "<" else limit, inf if relation == ">" else limit
