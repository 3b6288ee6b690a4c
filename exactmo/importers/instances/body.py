"""What the benchmark layouts share: the size, then lines of numbers, then perhaps other lines."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from itertools import accumulate

from exactmo.core.errors import InputError
from exactmo.core.scale import Number
from exactmo.core.wording import counted
from exactmo.documents.text import about, quoted
from exactmo.flowshop.attributes import Attribute
from exactmo.flowshop.instance import check_size
from exactmo.importers.grid import SPACES, split_table
from exactmo.importers.instances.draft import accepted
from exactmo.importers.instances.options import ReadOptions, given_decimal_mark
from exactmo.importers.instances.vocabulary import SHAPING, role_of
from exactmo.importers.numbers import decimal_mark, is_number, parse_number
from exactmo.run.reading import progress, reserve

TAILLARD_HEADING = r"(?im)^[ \t]*(?:number of|nb) jobs\W{1,9}(?:number of|nb) machines"
ORLIB_HEADING = r"(?im)^[ \t]*instance[ \t]+(\S+)[ \t]*$"

_HEAD = 20_000  # characters that show the delimiter
_WORD_BYTES = 60


@dataclass(frozen=True)
class Line:
    """Its words have one blank between them. It is ``indented`` if its first cell is empty."""

    number: int
    text: str
    indented: bool = False

    @property
    def words(self) -> list[str]:
        """They are not kept: a file of setups has millions."""
        return self.text.split()

    @property
    def first(self) -> str:
        return self.text.partition(" ")[0]

    @property
    def name(self) -> str:
        return f"line {self.number} ({quoted(self.text)})"

    @cached_property
    def width(self) -> int:
        return self.text.count(" ") + 1

    @cached_property
    def is_numeric(self) -> bool:
        """One bad word does not turn a row of numbers into prose: it is reported in its place."""
        if is_number(self.first):
            return True
        role = role_of(self.first)
        is_label = isinstance(role, Attribute) or role in SHAPING
        is_label = is_label or self.split_label()[0].text.endswith((":", "="))
        return not is_label and 2 * sum(map(is_number, self.words)) > self.width

    @cached_property
    def counts(self) -> list[int]:
        """The first word or two, if they are whole numbers as in a size, also written as 20.0."""
        with suppress(InputError):
            words = self.text.split(" ", 2)[:2]
            numbers = [-1 if "," in word else parse_number(word) for word in words]
            if all(type(number) is int and 0 <= number < 10**30 for number in numbers):
                return list(map(int, numbers))
        return []

    @property
    def is_size(self) -> bool:
        return bool(self.counts)

    def split_label(self) -> tuple[Line, list[Line]]:
        """The words before the numbers that end the line, and those numbers if there are any."""
        if is_number(self.first):
            return self, []
        words = re.sub(r"^([^\d=:]+[=:])", r"\1 ", self.text).split()
        at = next((at for at in range(len(words), 0, -1) if not is_number(words[at - 1])), 1)
        label, rest = (Line(self.number, " ".join(part)) for part in (words[:at], words[at:]))
        return label, [rest] if rest.text else []


def lines_of(text: str, delimiter: str | None = None) -> list[Line]:
    """The lines that have content, without ``#`` comments. No table of cells is built."""
    delimiter, lines = delimiter_of(text, delimiter), []
    for number, match in enumerate(re.finditer(r".*\n?", text), 1):
        progress(match.start(), 4 * len(text))  # parsing the numbers is the other three quarters
        if '"' in (content := match[0]):
            content = delimiter.join(split_table(content, delimiter).rows[-1])
        reserve(_WORD_BYTES * len(content) // 2)
        words = f" {content.replace(delimiter, ' ').expandtabs(1)}".partition(" #")[0].split()
        if words and not (number == 1 and words[0].lower().startswith("sep=")):
            indented = delimiter != SPACES and content.lstrip(" ").startswith(delimiter)
            lines.append(Line(number, " ".join(words), indented))
    return lines


def delimiter_of(text: str, given: str | None) -> str:
    """That of ``split_table``, which looks at the first lines only."""
    head = text if len(text) < _HEAD else text[:_HEAD].rpartition("\n")[0] or text[:_HEAD]
    return split_table(head, given).delimiter or SPACES


def first_numeric(lines: Sequence[Line], start: int = 0) -> int:
    """The index of the first line of numbers, or the count of lines."""
    return next((at for at in range(start, len(lines)) if lines[at].is_numeric), len(lines))


class Numbers:
    """Lines of numbers, as rows and as one stream of ``count`` words.

    ``words`` has that stream as far as word ``most``, or a little further.
    """

    def __init__(self, rows: Sequence[Line], options: ReadOptions, most: int) -> None:
        self.rows = rows
        self.options = options
        self.ends = list(accumulate(row.width for row in rows))
        self.count = self.ends[-1] if rows else 0
        self.words = [w for row in rows[: bisect_right(self.ends, most) + 1] for w in row.words]

    @cached_property
    def _mark(self) -> str:
        marked = [row for row in self.rows if "." in row.text or "," in row.text]
        usual = None if any("," in row.text for row in marked) else "."
        cells = ((f"line {row.number}", word) for row in marked for word in row.words)
        return given_decimal_mark(self.options) or decimal_mark(cells, usual)

    @property
    def span(self) -> str:
        first, last = self.rows[0].number, self.rows[-1].number
        return f"line {first}" if first == last else f"lines {first} to {last}"

    def place(self, index: int) -> str:
        return f"line {self.rows[bisect_right(self.ends, index)].number}"

    def take(self, indices: Iterable[int], attribute: Attribute | None = None) -> list[Number]:
        """The words at these indices of the stream, as an attribute's values or as times."""
        numbers, manner = [], (self._mark, attribute, self.options.get("round_to"))
        for index in indices:
            try:
                numbers.append(_number(*manner, self.words[index]))
            except InputError as error:
                raise InputError(f"{self.place(index)}: {error}") from None
        return numbers

    def matrix(self, attribute: Attribute | None = None) -> list[tuple[Number, ...]]:
        """Likewise all the words, row by row. Each distinct word is parsed once."""
        parse = partial(_number, self._mark, attribute, self.options.get("round_to"))
        known, rows = lru_cache(maxsize=2**16)(parse), []
        for row, end in zip(self.rows, self.ends, strict=True):
            progress(self.count + 3 * end, 4 * self.count)
            with about(f"line {row.number}"):
                rows.append(tuple(map(known, row.words)))
        return rows

    def breaks_every(self, width: int, start: int = 0) -> bool:
        """Whether a line ends after each ``width`` words, and else only where it is full.

        A long record may be wrapped, but not at half the length of the longest line.
        """
        longest, ends = max(row.width for row in self.rows), zip(self.rows, self.ends, strict=True)
        wrapped = (row.width for row, end in ends if end > start and (end - start) % width)
        whole = set(self.ends).issuperset(range(start + width, self.count + 1, width))
        return whole and 2 * min(wrapped, default=longest) > longest


def _number(mark: str, attribute: Attribute | None, round_to: int | None, word: str) -> Number:
    return accepted(parse_number(word, mark), attribute, round_to)


class Body(Numbers):
    """The numbers after the counts of jobs and machines.

    The counts are ``stacked`` if each has its line. ``extras`` are further words beside them, such
    as a seed. ``titles`` are the lines of text before the numbers: ``heading`` is those just above
    and below the counts, and ``label`` the last one below. ``after`` is everything from the next
    line of text on. ``widest`` is the most numbers on any line.
    """

    def __init__(self, lines: Sequence[Line], options: ReadOptions) -> None:
        start = first_numeric(lines)
        title, lines = lines[:start], lines[start:]
        if not lines or not lines[0].is_size:
            where = f"line {lines[0].number}: " if lines else ""
            raise InputError(f"{where}the numbers of jobs and machines should come first")
        used = 2 if lines[0].width == 1 else 1
        size = [word for line in lines[:used] for word in line.words]
        with about(f"line {lines[0].number}"):
            if len(size) < 2 or not lines[used - 1].is_size:
                raise InputError("the number of jobs should be followed by that of machines")
            self.jobs, self.machines = [n for line in lines[:used] for n in line.counts][:2]
            check_size(self.jobs, self.machines)
        self.size_line, self.extras, self.stacked = lines[0].number, size[2:], used == 2
        start = first_numeric(lines, used)
        self.titles = [*title, *lines[used:start]]
        self.label = lines[start - 1].text if start > used else ""
        self.heading = " ".join(line.text for line in (*title[-1:], *lines[used:start]))
        end = next((at for at in range(start, len(lines)) if not lines[at].is_numeric), len(lines))
        self.after = lines[end:]
        self.widest = max(line.width for line in lines if line.is_numeric)
        self._most = 2 * (self.jobs + 1) * (self.machines + 2)  # more than any layout takes
        super().__init__(lines[start:end], options, self._most)

    def with_rows(self, rows: Sequence[Line]) -> Body:
        Numbers.__init__(part := copy(self), rows, self.options, self._most)
        return part

    @property
    def size(self) -> str:
        return f"{counted(self.jobs, 'job')} on {counted(self.machines, 'machine')}"

    def records(self, start: int, stride: int, times: range) -> list[list[Number]]:
        """Each job's times, where its record is ``stride`` words long and has them at ``times``."""
        firsts = range(start, start + self.jobs * stride, stride)
        return [self.take(first + offset for offset in times) for first in firsts]

    def expect(self, count: int, stride: int, start: int = 0, what: str = "job") -> None:
        """Refuses any stream but ``count`` records of ``stride`` words, from word ``start`` on."""
        found = self.count - start
        if found == count * stride:
            return
        rows = [row for row, end in zip(self.rows, self.ends, strict=True) if end > start]
        odd = [row for row in rows if row.width != stride]
        if odd and 2 * len(odd) <= len(rows):
            raise InputError(
                f"line {odd[0].number}: a {what} should have {counted(stride, 'number')}, "
                f"and this one has {odd[0].width}"
            )
        cut = ""
        if self.after and found < count * stride:
            cut = f" before {quoted(self.after[0].text)} on line {self.after[0].number}"
        if found % stride == 0:
            raise InputError(f"declares {counted(count, what)} but holds {found // stride}{cut}")
        raise InputError(
            f"declares {self.size}, which take {counted(start + count * stride, 'number')}, "
            f"but holds {self.count}{cut}"
        )
