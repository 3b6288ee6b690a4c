"""The words, numbers and signs of an LP file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from exactmo.core.errors import InputError
from exactmo.documents.text import quoted
from exactmo.run.reading import progress

_INDEX = r"\[[^\[\]\s\\]*+\]"  # Gurobi's names may hold anything between brackets
_LETTER = r"[^\s:<>=+*^\[\]\\-]"
_BLANK = r"[^\S\n]"
_KINDS = {
    "arrow": "->",
    "sign": "[-+]",
    "relation": "[<>]=?|=[<>=]?",
    "label": rf"(?:{_LETTER}++|-|{_INDEX}){{1,999}}+{_BLANK}*+:",
    "number": r"(?>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)",
    "name": rf"(?![.,;\d]){_LETTER}++(?:{_INDEX}{_LETTER}*+)*+",
    "other": r"\S",
    "end": r"\Z",
}
_TOKEN = re.compile(
    r"(?:\s++|\\.*+)*+(?:"  # a backslash starts a comment
    + "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items())
    + ")"
)
_PHRASE = re.compile(
    r"(subject to|such that|general constraints|user cuts|multi-objectives?|semi(-| )continuous"
    r"|lazy constraints( [1-3](?=( )?[\n\\]))?"  # Gurobi tells how lazy they are
    r")\b(( )?:)?".replace(" ", f"{_BLANK}++"),
    re.IGNORECASE,
)

# Nearly all of a large file is plain terms and rows, and one match for many is ten times as fast.
_PRODUCT = rf"\s*+(?:{_KINDS['number']}{_BLANK}*+)?+{_KINDS['name']}(?!{_BLANK}*+:)"
_MORE_TERMS = rf"(?:\s*+[-+]{_PRODUCT}){{0,999}}+"
_TERMS = re.compile(_MORE_TERMS)
_TERM = re.compile(rf"\s*+([-+]?)\s*+({_KINDS['number']})?+\s*+({_KINDS['name']})")
_ROW = re.compile(
    rf"({_KINDS['label']})(\s*+[-+]?{_PRODUCT}{_MORE_TERMS})"
    rf"\s*+({_KINDS['relation']})\s*+([-+]?{_KINDS['number']}){_BLANK}*+\n\s*+(?![-+<>=])"
)
_LOOK_ALIKES = {"\u2212": "-", "\u2013": "-", "\u2264": "<=", "\u2265": ">="}

Term = tuple[str, str, str]
"""A sign, a number and a variable. The first two may be empty."""


class Token(NamedTuple):
    """``indent`` is None unless it starts its line."""

    kind: str
    text: str
    line: int
    indent: int | None
    start: int


class Tokens:
    """A cursor. A keyword of several words is one name, with ``_`` between them."""

    def __init__(self, text: str) -> None:
        for look_alike, meant in _LOOK_ALIKES.items():
            text = text.replace(look_alike, meant)
        self._text = text
        self._ahead: list[Token] = []
        self._at, self._line = 0, 1  # where the last token that was scanned ends
        self._taken = ""  # the kind of the last token that was taken

    def peek(self, ahead: int = 0) -> Token:
        while len(self._ahead) <= ahead:
            self._ahead.append(self._scan())
        return self._ahead[ahead]

    def starts_line(self, ahead: int = 0) -> bool:
        return self.peek(ahead).indent is not None

    def take(self, kind: str) -> str | None:
        """The next token's text, if it is of this kind."""
        if self.peek().kind != kind:
            return None
        self._taken = kind
        return self._ahead.pop(0).text

    def need(self, kind: str, what: str) -> str:
        if (text := self.take(kind)) is None:
            raise self.unexpected(what)
        return text

    def plain_terms(self) -> Iterator[list[Term]]:
        """Takes the terms that have one sign and a variable, as long as they last."""
        while (token := self.peek()).kind == "sign":
            found = _TERMS.match(self._text, token.start)
            if not found or not found[0]:
                return
            self._skip(token, found.end(), "name")
            yield _TERM.findall(found[0])

    def plain_rows(self) -> Iterator[tuple[str, list[Term], str, str]]:
        """Takes the rows that are a label, plain terms, a relation and a number."""
        first = self.peek()
        found = _ROW.match(self._text, first.start) if first.kind == "label" else None
        while found:
            label, terms, relation, side = found.groups()
            self._skip(first, end := found.end(4), "number")
            first = Token("label", label, self._line, 0, end)
            self._ahead = [first]  # so that an error has this row's line
            yield label, _TERM.findall(terms), relation, side
            self._ahead = []
            found = _ROW.match(self._text, found.end())

    def unexpected(self, what: str) -> InputError:
        token = self.peek()
        if token.kind == "end":
            return InputError("the file ends without End, so it may be cut short")
        if token.text in ("[", "^", "*"):
            return InputError(f"quadratic terms are not supported ({token.text})")
        if token.text == "," and self._taken == self.peek(1).kind == "number":
            return InputError("a number has a comma; write a decimal point, and no other mark")
        return InputError(f"expected {what}, not {quoted(token.text)}")

    def _skip(self, first: Token, end: int, kind: str) -> None:
        """Takes all from the next token, ``first``, to ``end``, where one of this kind ends."""
        self._at, self._line = end, first.line + self._text.count("\n", first.start, end)
        self._ahead, self._taken = [], kind
        progress(end, len(self._text))

    def _scan(self) -> Token:
        text, before = self._text, self._at
        found = _TOKEN.match(text, before)
        assert found and found.lastgroup
        kind = found.lastgroup
        word, start, indent = found[kind], found.start(kind), None
        if kind == "end":
            return Token(kind, "", self._line, 0, start)
        if (breaks := text.count("\n", before, start)) or not before:
            indent = start - text.rfind("\n", before, start) - 1
            self._line += breaks
            progress(start, len(text))
        self._at = found.end()
        if (indent is not None or word.lower() == "multi") and (
            phrase := _PHRASE.match(text, start)
        ):
            self._at, kind = phrase.end(), "label" if phrase[0].endswith(":") else "name"
            word = "_".join(re.findall(r"[^\W\d]+", phrase[0])) + ":" * (kind == "label")
        return Token(kind, word, self._line, indent, start)
