"""Users' text for LaTeX with no package: it stays text, and pdflatex takes any character."""

from __future__ import annotations

import re
import unicodedata

from exactmo.core.wording import printable

_SPELLED = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    # A row must not begin with [ or *, which \\ would take; -- and ?` are ligatures.
    **{character: f"{{{character}}}" for character in "[*`"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    **dict(zip("\u2010\u2018\u2019\u201c\u201d", ["-", "{`}", "'", "{``}", "''"], strict=True)),
    "\u2013": r"\textendash{}",
    "\u2014": r"\textemdash{}",
}
_LETTERS = dict(zip("ßæÆœŒøØłŁ\u0131", "ss ae AE oe OE o O l L i".split(), strict=True))  # noqa: SIM905
_MATH = {
    "±": r"\pm",
    "\xd7": r"\times",
    "·": r"\cdot",
    "\u2212": "-",
    "≤": r"\leq",
    "≥": r"\geq",
    "→": r"\to",
    "∞": r"\infty",
    "°": r"^\circ",
    "²": "^2",
    "³": "^3",
    "ε": r"\varepsilon",
    "λ": r"\lambda",
    "Λ": r"\Lambda",
    "ς": r"\varsigma",
    "\u03f5": r"\epsilon",
    "\u03bf": "o",
}
_GREEK = "αβγδεζηθικλμνξοπρστυφχψω"
# TeX has no command for a Greek capital that looks like a Latin one.
_LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEZHIKMNOPTYX", strict=True))  # noqa: RUF001
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0327",
        "`'^~=u.\"rHvdc",
        strict=True,
    )
)
_WIDTHS = {" .,:()[]-filjtI": 3.6, "0123456789": 4.7, "w": 6.7, "MWm": 9.5}


def escaped(text: str) -> str:
    composed = unicodedata.normalize("NFC", printable(text))
    return re.sub("-(?=-)", "-{}", "".join(map(_character, composed)))


def width(text: str) -> float:
    """The text's width in points, set in small Computer Modern. It errs on the wide side."""

    def of(character: str) -> float:
        if _character(character).startswith(r"\ifdefined"):
            return 46
        usual = 5.2 if character.islower() else 7.2
        return next((size for group, size in _WIDTHS.items() if character in group), usual)

    return sum(map(of, printable(text)))


def _character(character: str) -> str:
    if character in _SPELLED or character.isascii():
        return _SPELLED.get(character, character)
    if character in _MATH:
        return f"${_MATH[character]}$"
    if character in _LETTERS:
        return f"\\{_LETTERS[character]}{{}}"
    base, *marks = list(unicodedata.normalize("NFKD", character))
    if base.isascii() and base.isalpha() and marks and set(marks) <= _ACCENTS.keys():
        for mark in marks:
            base = f"\\{_ACCENTS[mark]}{{{base}}}"
        return base
    if (plain := unicodedata.normalize("NFKC", character)) != character:
        return "".join(map(_character, plain))
    if character in _GREEK or character in _GREEK.upper():
        name = unicodedata.name(character).split()[-1].lower()
        command = name.title() if character.isupper() else name
        return _LIKE_LATIN.get(character, f"$\\{command}$")
    # XeTeX and LuaTeX, which have \Umathchar, can set it. pdfTeX would stop.
    return f"\\ifdefined\\Umathchar {character}\\else{{[U+{ord(character):04X}]}}\\fi{{}}"
