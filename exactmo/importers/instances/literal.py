"""Assignments of literals, as in Python, MATLAB, C, OPL and MiniZinc. Nothing is executed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any, NamedTuple

from exactmo.core.account import Entry, left_out
from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.flowshop.instance import MAX_JOBS
from exactmo.run.reading import progress

_TOKEN = re.compile(
    r"""(?P<blank>[^\S\n]+|(?:\#|%|//).*|/\*[\s\S]*?(?:\*/|\Z)|\.\.\..*\n)
    |(?P<run>(?:(?<=[\[{|,])|(?<=,[ ]))(?:\d{1,15},[ ]?){8,1000})
    |(?P<number>(?:(?<![\w\])])[-+])?(?:\d{1,40}(?:\.(?!\.)\d{0,40})?|\.\d{1,40})(?:[eE][-+]?\d{1,3})?
        (?![\w]|\.\d))
    |(?P<text>"[^"\n]*"|(?<![\w\]).])'[^'\n]*')
    |(?P<name>\w+(?:\.\w+)*)
    |(?P<mark>:=|<>|\.\.|\.T\b|\.'|[\s\S])""",
    re.VERBOSE,
)
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_TYPES = {"int", "long", "float", "double", "const", "static", "var", "let", "array", "of", "list"}
_WRAPPERS = {"array", "asarray", "matrix", "list", "array1d", "array2d"}
_WITHOUT_DATA = {"import", "from", "clear", "clc", "close", "include", "print", "disp", "end"}
_CONSTANTS = {
    "None": None,
    "null": None,
    "<>": None,
    "True": True,
    "true": True,
    "False": False,
    "false": False,
}
_MAX_DEPTH = 20


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


class _NoLiteral(Exception):
    """The statement computes its value."""


def parse_literals(text: str, account: list[Entry]) -> Any:
    """The values by name, or else the one matrix that stands alone, whole or row by row."""
    values: dict[str, Any] = {}
    skipped, unnamed = [], []
    for tokens in _statements(text):
        split = next((at for at, token in enumerate(tokens) if token.text in ("=", ":=")), -1)
        if split < 0 and (tokens[0].text in _WITHOUT_DATA or tokens[0].kind == "text"):
            continue
        name = _target(tokens[:split]) if split > 0 else ""
        place = f"line {tokens[0].line}"
        if (name or tokens[0].text.partition(".")[0]) in values:
            raise InputError(f"{place} changes a value, and nothing is executed; write it out")
        parser = _Parser(tokens[split + 1 :], values)
        try:
            value = parser.whole()
            if name:
                values[name] = value
            else:
                unnamed.append(value)
        except _NoLiteral:
            skipped.append(
                (place, f"{quoted(parser.last.text)} is no literal, and nothing is executed")
            )
    if skipped and (unnamed or not any(isinstance(each, list | dict) for each in values.values())):
        raise InputError(": ".join(skipped[0]))
    account.extend(left_out(*each) for each in skipped[:5])
    if rest := skipped[5:]:
        account.append(left_out(f"{len(rest)} more statements", "they are no literals either"))
    alone = unnamed[0] if len(unnamed) == 1 else unnamed
    return {**values, "": alone} if values and unnamed else values or alone


def _statements(text: str) -> Iterator[list[_Token]]:
    """Each ends with its line or a semicolon, outside of all brackets."""
    tokens: list[_Token] = []
    line, depth = 1, 0
    for match in _TOKEN.finditer(text + "\n"):
        token = _Token(str(match.lastgroup), match[0], line)
        line += token.text.count("\n")
        progress(match.end(), len(text))
        if token.kind == "mark":
            depth += (token.text in _CLOSING) - (token.text in _CLOSING.values())
        if depth > _MAX_DEPTH:
            raise InputError(f"line {line}: the brackets are nested too deeply")
        if depth <= 0 and token.text in ("\n", ";"):
            if tokens and tokens[-1].text not in ("=", ":="):
                yield tokens
                tokens, depth = [], 0
        elif token.kind != "blank":
            tokens.append(token)
    if tokens:
        raise InputError(f"line {tokens[0].line}: a bracket is not closed, or a value is missing")


def _target(tokens: list[_Token]) -> str:
    """The name among types and dimensions, as in ``array[1..n] of int: due``."""
    bare = re.sub(r"\[[^\[]*?\]", " ", " ".join(token.text for token in tokens))
    return next((word for word in re.findall(r"[\w.]+", bare) if word not in _TYPES), "")


class _Parser:
    def __init__(self, tokens: list[_Token], known: dict[str, Any]) -> None:
        self._known = known
        self._left = [_Token("mark", "the end", 0), *reversed(tokens)]
        self.last = self._left[-1]

    def whole(self) -> Any:
        value = self._value(outermost=True)
        if self._skip("'", ".'", ".T"):
            value = _transposed(value)
        self._skip(",")
        self._take()
        if self._left:
            raise _NoLiteral
        return value

    def _take(self) -> _Token:
        if not self._left:
            raise _NoLiteral
        self.last = self._left.pop()
        return self.last

    def _skip(self, *marks: str) -> bool:
        return bool(self._left and self._left[-1].text in marks and self._take())

    def _skip_lines(self) -> None:
        while self._skip("\n"):
            pass

    def _value(self, outermost: bool = False) -> Any:
        self._skip_lines()
        kind, text, _ = self._take()
        if kind == "number":
            number = int(text) if text.lstrip("+-").isdecimal() else Decimal(text)
            return self._range(number) if self._skip("..") else number
        if kind == "text":
            return text[1:-1]
        if text in _CLOSING:
            return self._list(_CLOSING[text], outermost)
        if text.rpartition(".")[2] in _WRAPPERS and self._skip("("):
            return self._wrapped(text)
        if text in _CONSTANTS:
            return _CONSTANTS[text]
        if kind == "name" and self._left[-1].text == ":":
            return text  # a key
        raise _NoLiteral

    def _range(self, first: object) -> list[int]:
        text = self._take().text
        last = int(text) if text.isdecimal() and len(text) < 9 else self._known.get(text)
        if not isinstance(first, int) or not isinstance(last, int) or last - first > MAX_JOBS:
            raise _NoLiteral
        return list(range(first, last + 1))

    def _wrapped(self, function: str) -> Any:
        """The list in ``np.array([...], dtype=int)`` or ``array2d(1..n, 1..m, [...])``."""
        indices = [self._index() for _ in range({"array1d": 1, "array2d": 2}.get(function, 0))]
        value = self._value()
        if self._skip(",") and self._skip("dtype") and self._skip("="):
            self._take()
        self._skip_lines()
        if self._take().text != ")" or not isinstance(value, list):
            raise _NoLiteral
        if len(indices) < 2 or any(isinstance(item, list) for item in value):
            return value
        height, width = indices
        if not width or height * width != len(value):
            raise _NoLiteral
        return [value[start : start + width] for start in range(0, len(value), width)]

    def _index(self) -> int:
        """The size of an index set."""
        index = self._value()
        if not isinstance(index, list) or not self._skip(","):
            raise _NoLiteral
        return len(index)

    def _list(self, closing: str, outermost: bool) -> Any:
        """Rows end at ``;`` or ``|``, else at lines of one length that do not end in a comma."""
        rows: list[list[Any]] = [[]]
        lines: list[list[Any]] = [[]]
        keyed: dict[str, Any] = {}
        while not self._skip(closing):
            after_comma = self.last.text.rstrip(" ").endswith(",")
            if self._skip(";", "|"):
                rows.append([])
            elif self._skip("\n"):
                lines += [] if after_comma else [[]]
            elif self._left[-1:] and self._left[-1].kind == "run":
                numbers = list(map(int, self._take().text.replace(",", " ").split()))
                rows[-1] += numbers
                lines[-1] += numbers
            elif not self._skip(","):
                value = self._value()
                if closing == "}" and self._skip(":"):
                    keyed[str(value)] = self._value()
                else:
                    rows[-1].append(value)
                    lines[-1].append(value)
        if keyed and any(rows):
            raise _NoLiteral
        if len(rows) > 1:
            return [row for row in rows if row]
        lines = [line for line in lines if line]
        flat = not any(isinstance(item, list | dict) for item in rows[0])
        by_line = outermost and flat and len(lines) > 1 and len(set(map(len, lines))) == 1
        return keyed or (lines if by_line else rows[0])


def _transposed(value: Any) -> Any:
    if not isinstance(value, list) or not any(isinstance(row, list) for row in value):
        return value
    if len({len(row) if isinstance(row, list) else -1 for row in value}) > 1:
        raise _NoLiteral
    return [list(column) for column in zip(*value, strict=True)]
