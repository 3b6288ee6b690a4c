"""MPS, free or in fixed columns. Every ``N`` row is an objective, as in PolySCIP's ``.mop``."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from math import inf

from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.importers.models.draft import ModelDraft, is_number
from exactmo.models.linear import Exact, Limit, LinearModel, LinearObjective, Row, Variable
from exactmo.run.reading import progress, reserve

_FIXED_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))
_SENSE_COMMENT = re.compile(r"\*\s*SENSE:\s*(max|min)", re.IGNORECASE)  # as PuLP writes it
_LONG_LINE = 10**5
_WITH_VALUE = ("UP", "LO", "FX", "LI", "UI")
_BOUND_TYPES = (*_WITH_VALUE, "SC", "SI", "FR", "MI", "PL", "BV")
_REFUSED = {
    **dict.fromkeys(("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION"), "quadratic terms"),
    **dict.fromkeys(("SOS", "SETS"), "special ordered sets"),
    **dict.fromkeys(("GENCONS", "PWLOBJ", "PWLNAM", "PWLCON"), "general or piecewise terms"),
}

Fields = Sequence[str]


def read_mps(text: str, draft: Callable[[], ModelDraft]) -> LinearModel:
    """Fixed columns differ from the free form only where names hold spaces, and that fails then."""
    failures = []
    for split in (str.split, _fixed_fields):
        reader = _MpsReader(draft(), split)
        try:
            reader.read(text)
        except InputError as error:
            failures.append((reader.line, str(error)))
        else:
            return reader.finished()
    line, cause = max(failures, key=lambda failure: failure[0])
    raise InputError(f"line {line}: {cause}")


def _fixed_fields(line: str) -> list[str]:
    fields = [line[start:end].strip() for start, end in _FIXED_FIELDS]
    if "".join("".join(fields).split()) != "".join(line[:72].split()):
        raise InputError("the line does not keep to the fixed columns")
    return [field for field in fields if field]


class _MpsReader:
    def __init__(self, draft: ModelDraft, split: Callable[[str], list[str]]) -> None:
        self.line = 0
        self._draft, self._model, self._split = draft, draft.model, split
        self._kinds: dict[str, str] = {}
        self._terms: dict[str, dict[int, Exact]] = {}
        self._sides: dict[str, Limit] = {}
        self._ranges: dict[str, Limit] = {}
        self._conditions: dict[str, tuple[int, int]] = {}
        self._weights: dict[str, Exact] = {}
        self._sets: dict[str, str] = {}
        self._maximize = self._integer = self._names_one = False
        self._lowers: dict[int, Limit] = {}
        self._uppers: dict[int, Limit] = {}
        self._binaries: set[int] = set()
        self._sections: dict[str, Callable[[Fields], None]] = {
            **dict.fromkeys(("NAME", "OBJNAME"), lambda _: None),
            **dict.fromkeys(("OBJSENSE", "OBJSENS"), self._sense),
            **dict.fromkeys(("ROWS", "LAZYCONS", "USERCUTS"), self._row),
            "COLUMNS": self._column,
            "RHS": lambda fields: self._by_row("RHS", fields, self._sides),
            "RANGES": lambda fields: self._by_row("RANGES", fields, self._ranges),
            "BOUNDS": self._bound,
            "INDICATORS": self._indicator,
        }

    def read(self, text: str) -> None:
        section = ""
        for number, found in enumerate(re.finditer(r".*\n?", text), 1):
            progress(found.end(), len(text))
            if len(line := found[0].rstrip()) > _LONG_LINE:
                reserve(30 * len(line))
            self.line = number if line else self.line
            if "*" in line or "$" in line:
                line = self._uncommented(line)
            if not (words := line.split()):
                continue
            title = words[0].upper()
            if section == "ENDATA":
                raise InputError("there is more after ENDATA")
            # Data may start in the first column too, and a set is often called RHS.
            opening = section in ("", "NAME", "OBJSENSE", "OBJNAME") or title == "OBJSENSE"
            alone = len(words) == 1 or (opening and (not section or not line[0].isspace()))
            alone |= title == "LAZYCONS" and len(words) == 2  # Gurobi tells how lazy they are
            if title in _REFUSED and not line[0].isspace() and len(words) < 3:
                raise InputError(f"{_REFUSED[title]} are not supported ({title})")
            if alone and (title in self._sections or title == "ENDATA"):
                section = title
                self._names_one |= title == "OBJNAME"
                if words[1:] and title.startswith("OBJSENS"):
                    self._sense(words[1:])
            elif section in ("", "NAME") or (len(words) == 1 and not section.startswith("OBJ")):
                raise InputError(f"{quoted(words[0])} is no section of an MPS file")
            else:
                whole = section.startswith("OBJ") or "'MARKER'" in line.upper()
                self._sections[section](words if whole else self._split(line))
        if section != "ENDATA":
            raise InputError("the file ends without ENDATA, so it may be cut short")

    def finished(self) -> LinearModel:
        for name, kind in self._kinds.items():
            side = self._sides.get(name, 0)
            if kind != "N":
                limits = self._limits(name, kind, side)
                row = Row(name, self._terms[name], *limits, self._conditions.get(name))
                self._model.rows.append(row)
            elif isinstance(side, float):
                raise InputError(f"the objective {name} has an infinite constant")
            else:
                self._model.goals.append(
                    LinearObjective(name, self._terms[name], -side, self._maximize)
                )
                if name in self._weights:
                    self._draft.weigh(-1, self._weights[name])
        if self._names_one and len(self._model.goals) > 1:
            self._draft.doubt("OBJNAME", "OBJNAME is left out: every N row is read as an objective")
        for index, variable in enumerate(self._model.variables):
            self._settle_bounds(index, variable)
        return self._draft.finished()

    def _limits(self, name: str, kind: str, side: Limit) -> tuple[Limit, Limit]:
        if (span := self._ranges.get(name)) is None or isinstance(side, float):
            return -inf if kind == "L" else side, inf if kind == "G" else side
        width = {"L": min(span, -span), "G": max(span, -span), "E": span}[kind]
        other = side + self._draft.width(name, side, width)
        return min(side, other), max(side, other)

    def _settle_bounds(self, index: int, variable: Variable) -> None:
        name, doubt = variable.name, self._draft.doubt
        lower, upper = self._lowers.get(index), self._uppers.get(index)
        variable.lower = 0 if lower is None else lower
        variable.upper = inf if upper is None else upper
        if index in self._binaries:
            self._draft.make_binary(variable)
        elif variable.integer and lower is None and upper is None:
            variable.upper = 1
            doubt(
                "binary",
                f"integer columns with no entry in BOUNDS, such as {name}, are read as 0 or 1; a "
                "bound of type PL lifts that",
            )
        elif variable.upper < 0 and lower is None:
            variable.lower = -inf
            doubt("negative", f"{name} has a negative upper bound, so its lower bound is not 0")

    def _uncommented(self, line: str) -> str:
        """A star starts a comment in the first column. Further in, it may start a name."""
        if sense := _SENSE_COMMENT.match(line):
            self._sense([sense[1]])
        if line.lstrip().startswith("*"):
            name, row, value, *_ = *line.split(maxsplit=3), "", ""
            if line[0] == "*" or row not in self._kinds or not is_number(value):
                return ""
            text = f"line {self.line}: {quoted(name)} is read as a name, not as a comment"
            self._draft.doubt("star", text)
        return re.sub(r"\s\$\s.*", "", line)

    def _sense(self, fields: Fields) -> None:
        if not re.fullmatch(r"(MAX|MIN)(IMI[SZ]E)?", word := " ".join(fields).upper()):
            raise InputError(f"the sense is MAX or MIN, not {quoted(word)}")
        self._maximize = word.startswith("MAX")

    def _row(self, fields: Fields) -> None:
        """Gurobi and CPLEX follow an objective with its priority, weight and two tolerances."""
        kind = fields[0].upper()
        if kind not in ("N", "L", "G", "E") or len(fields) not in (2, 6 if kind == "N" else 2):
            raise InputError("a row is its type (N, L, G or E) and its name")
        if (name := fields[1]) in self._kinds:
            raise InputError(f"there are two rows called {quoted(name)}")
        self._kinds[name], self._terms[name] = kind, {}
        if attributes := [self._draft.number(field) for field in fields[2:]]:
            self._weights[name] = attributes[1]

    def _column(self, fields: Fields) -> None:
        if fields[1:] and fields[-2].strip("'\"").upper() == "MARKER" and not is_number(fields[-1]):
            if (marker := fields[-1].strip("'\"").upper()) not in ("INTORG", "INTEND"):
                raise InputError(f"the marker {quoted(fields[-1])} is not supported")
            self._integer = marker == "INTORG"
            return
        index = self._draft.column(fields[0])
        self._model.variables[index].integer |= self._integer
        for row, value in self._pairs(fields[1:]):
            if index in self._terms[row]:
                raise InputError(f"{quoted(fields[0])} has two entries in the row {quoted(row)}")
            self._terms[row][index] = self._draft.number(value)

    def _by_row(self, section: str, fields: Fields, values: dict[str, Limit]) -> None:
        named = len(fields) % 2
        pairs = self._pairs(fields[named:])
        self._check_set(section, fields[0] if named else "")
        for row, value in pairs:
            if row in values:
                raise InputError(f"the row {quoted(row)} has two entries in {section}")
            values[row] = self._draft.limit(value)

    def _bound(self, fields: Fields) -> None:
        kind, *rest = fields
        if (kind := kind.upper()) not in _BOUND_TYPES:
            raise InputError(f"{quoted(kind)} is no type of bound: {', '.join(_BOUND_TYPES)}")
        unnamed = len(rest) == 2 and rest[1] not in self._draft.columns and is_number(rest[1])
        valued = kind in _WITH_VALUE or len(rest) == 3 or unnamed
        if not 1 <= len(rest) - valued <= 2:
            raise InputError("a bound is its type, the name of its set, a column and a value")
        value = self._draft.limit(rest.pop()) if valued else inf
        index = self._known_column(rest.pop())
        self._check_set("BOUNDS", "".join(rest))
        variable = self._model.variables[index]
        variable.integer |= kind in ("LI", "UI", "BV", "SI")
        variable.semi |= kind in ("SC", "SI")
        if kind == "BV":
            self._binaries.add(index)
        lower = {"LO": value, "LI": value, "FX": value, "FR": -inf, "MI": -inf}
        upper = dict.fromkeys(("UP", "UI", "FX", "SC", "SI"), value) | {"FR": inf, "PL": inf}
        for given, bounds in ((lower, self._lowers), (upper, self._uppers)):
            if kind in given and bounds.setdefault(index, given[kind]) != given[kind]:
                bounds[index] = given[kind]
                text = f"{variable.name} has a second bound on one side, so the first is left out"
                self._draft.doubt("second bound", f"line {self.line}: {text}")

    def _indicator(self, fields: Fields) -> None:
        if len(fields) != 4 or fields[0].upper() != "IF" or fields[3] not in ("0", "1"):
            raise InputError("an indicator is IF, a row, a column, and 0 or 1")
        if self._kinds.get(fields[1], "N") == "N" or fields[1] in self._conditions:
            raise InputError(f"{quoted(fields[1])} is no constraint, or has an indicator already")
        self._conditions[fields[1]] = self._known_column(fields[2]), int(fields[3])

    def _pairs(self, fields: Fields) -> list[tuple[str, str]]:
        if not fields or len(fields) % 2:
            raise InputError("a name must be followed by pairs of a row and a value")
        for row in fields[::2]:
            if row not in self._kinds:
                raise InputError(f"{quoted(row)} is not among the ROWS")
        return list(zip(fields[::2], fields[1::2], strict=True))

    def _known_column(self, name: str) -> int:
        if name not in self._draft.columns:
            raise InputError(f"{quoted(name)} is not among the COLUMNS")
        return self._draft.columns[name]

    def _check_set(self, section: str, name: str) -> None:
        """Solvers differ on a second set: some skip it and some merge it. So it is refused."""
        if name and (first := self._sets.setdefault(section, name)) != name:
            raise InputError(
                f"{section} has two sets, {quoted(first)} and {quoted(name)}; keep one"
            )
