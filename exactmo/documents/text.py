"""A user's file as bytes, text and lines, whichever program saved it.

Errors raised here and in the sibling modules name the place and the cause; the caller adds the
file's name by working inside ``about``.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path

from exactmo.core.account import Entry, noted
from exactmo.core.errors import InputError
from exactmo.core.files import STDIN
from exactmo.core.wording import nearest, printable
from exactmo.run.reading import begin_file, reserve

MAX_FILE_BYTES = 32 * 2**20

# UTF-32 stands first because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp850", "mac-roman"),
    *("cp932", "gbk", "cp950", "cp949", "latin-1"),
)
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook; save it as .xlsx or CSV",
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"PK\x03\x04": "a workbook or a zip archive, where text is expected",
    b"%PDF-": "a PDF document; export the table as .xlsx or CSV",
    b"{\\rtf": "rich text; save it as plain text",
}
_CONTROL_CODE = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060]")
_SPELLED = r"\\(x[0-9a-f]{2}|u[0-9a-f]{4})"


@contextmanager
def about(subject: object) -> Iterator[None]:
    """Puts ``subject``, a file or a place in one, before the message of any ``InputError``."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{subject}: {error}") from None


def quoted(value: object) -> str:
    """A user's text for a message: in quotes, cut short, with control codes escaped."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(values: Iterable[object], most: int = 12) -> str:
    """Users' names for a message; the middle of a long list is left out."""
    names = [quoted(value) for value in values]
    if len(names) > most:
        names[most - 2 : -2] = ["..."]
    return ", ".join(names)


def spelled(text: str) -> str:
    """As ``printable``, but ``unspelled`` brings back every character."""
    text = re.sub(_SPELLED, r"\\x5c\1", text)
    return printable(re.sub(r"[\t\n\r]", lambda match: f"\\x{ord(match[0]):02x}", text))


def unspelled(text: str) -> str:
    """Only codes that ``spelled`` writes are turned back, so that other backslashes stay."""

    def character(match: re.Match[str]) -> str:
        letter = chr(int(match[1][1:], 16))
        return letter if letter == "\\" or printable(letter) != letter else match[0]

    return re.sub(_SPELLED, character, text)


def find_item(names: Sequence[str], wanted: str | int, what: str) -> int:
    """The index of the item with this name, in any case, or with this number (from 1)."""
    text = str(wanted).strip()
    for spell in (str, str.casefold):
        found = [index for index, name in enumerate(names) if spell(name) == spell(text)]
        if len(found) == 1 and isinstance(wanted, str):
            return found[0]
    if text.isdecimal() and len(text) < 10 and 1 <= int(text) <= len(names):
        return int(text) - 1
    count, guess = ("more than one", "") if len(found) > 1 else ("no", nearest(text, names))
    raise InputError(
        f"{count} {what} is called {quoted(text)}{'' if text.isdecimal() else guess}; give a "
        f"number from 1 to {len(names)} or one of {listed(name for name in names if name)}"
    )


def read_bytes(path: str | PathLike[str]) -> bytes:
    """The content of a file or a pipe, up to ``MAX_FILE_BYTES``."""
    begin_file(fspath(path))
    try:
        piped = Path(path) == Path(STDIN)
        with open(0 if piped else path, "rb", closefd=not piped) as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except IsADirectoryError:
        raise InputError("this is a folder, not a file") from None
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"the file is past the limit of {MAX_FILE_BYTES >> 20} MB")
    reserve(2 * len(data))  # for its text, and a copy with other line ends
    return data


def read_text(path: str | PathLike[str], encoding: str | None = None) -> str:
    """A file's text, as ``decode`` gives it."""
    return decode(read_bytes(path), encoding)[0]


def decode(
    data: bytes, encoding: str | None = None, score: Callable[[str], int] | None = None
) -> tuple[str, str | None]:
    """The text, with every line ending in ``\\n``, and the code page if one had to be guessed.

    Code pages agree on digits, so a guess can only garble words. It is the page whose text has
    the best ``score``, else Windows-1252.
    """
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"this is {what}")
    guess = None
    if known := _marked_encoding(data) or encoding or _wide_encoding(data):
        text = _decode_as(data, known)
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            guess = _code_page(data, score)
            text = data.decode(guess, "replace")
    text = text.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    text = _INVISIBLE.sub("", text.replace("\r\r\n", "\n").replace("\r\n", "\n"))
    text = text.replace("\r", "\n")
    if control := _CONTROL_CODE.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(f"line {line}: this is not text: it holds the byte {control[0]!r}")
    return text, guess


def code_page_note(guess: str | None) -> list[Entry]:
    return [noted(f"not UTF-8, so read as {guess}; --encoding names another")] if guess else []


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark shows itself by a zero beside each ASCII character."""
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: this is not valid {encoding} text") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quoted(encoding)}; try utf-8 or cp1252") from None


def _code_page(data: bytes, score: Callable[[str], int] | None) -> str:
    wide = [letter for letter in data[:100_000].decode(errors="replace") if not letter.isascii()]
    if 3 * wide.count("\ufffd") < len(wide):
        return "utf-8"  # mostly valid UTF-8, so the bad bytes are strays

    def fits(page: str) -> bool:
        try:
            data.decode(page)
        except UnicodeDecodeError:
            return False
        return True

    pages = filter(fits, _CODE_PAGES)
    if score is None:
        return next(pages)
    return max(pages, key=lambda page: score(data[:4000].decode(page, "ignore")))
