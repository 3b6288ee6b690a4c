"""What a user can say about a file, where its content leaves a doubt."""

from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import date, time
from decimal import Decimal
from os import PathLike
from typing import Annotated, Any, TypedDict, cast

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.options import Check, Option, flag, taken, whole
from exactmo.core.result import Result
from exactmo.core.scale import Number
from exactmo.documents.text import about, quoted
from exactmo.flowshop.attributes import ATTRIBUTES
from exactmo.flowshop.fields import DISTRIBUTED, MAX_PARALLEL
from exactmo.flowshop.instance import MAX_DECIMALS, exact_number, parse_variant
from exactmo.importers.numbers import parse_number

INPUT_FORMATS = (
    *("table", "json", "literal", "ampl", "taillard", "orlib"),
    *("pairs", "basseur", "liefooghe", "due-first", "due-last", "matrix"),
)
ATTRIBUTE_OPTIONS = {f"{attribute.header}_column": attribute for attribute in ATTRIBUTES}
RULE_OPTIONS = ("status_column", "predecessor_column", "lag_columns")  # for a row for each job
COLUMN_OPTIONS = (
    *("job_column", *ATTRIBUTE_OPTIONS, "machine_columns", "ignore_columns"),
    *("deadline_column", "quantity_column", *RULE_OPTIONS),
)
TIME_OPTIONS = ("time_unit", "start_date", "shifts", "holidays", "due_time", "dates")
FIELD_OPTIONS = tuple(each.name for each in DISTRIBUTED)  # keywords of ``Instance`` too
STOP_OPTIONS = ("down", "machine_shifts")
REPLAN_OPTIONS = ("previous", "now", "actuals")
FILE_OPTIONS = ("jobs_file", "setups", "previous", "actuals")

_ANY_FILE_MAY_LACK = ("release_column", "deadline_column", "quantity_column", *RULE_OPTIONS)
_SYNONYMS = {
    **dict.fromkeys(("csv", "tsv", "xlsx"), "table"),
    **dict.fromkeys(("vrf", "minella", "iridia"), "pairs"),
    **dict.fromkeys(("python", "matlab", "dzn", "minizinc"), "literal"),
    "or-library": "orlib",
    ".": "point",
    ",": "comma",
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
    "d": "days",
}


def _word(*choices: str) -> Check:
    """A check that gives each choice its one spelling."""

    def check(flag: str, value: object) -> str:
        word = str(value).lower()
        if _SYNONYMS.get(word, word) not in choices:
            raise InputError(f"{flag} is one of {', '.join(choices)}, not {quoted(word)}")
        return _SYNONYMS.get(word, word)

    return check


def _text(flag: str, value: object) -> str:
    if not isinstance(value, str):
        raise InputError(f"{flag} must be text, not {quoted(value)}")
    return value


def _dates(flag: str, value: object) -> str:
    listed = isinstance(value, Iterable) and not isinstance(value, str)
    return ", ".join(map(str, cast(Iterable[object], value) if listed else [value]))


def _entries(flag: str, value: object) -> list[str] | str | None:
    """Texts of the form ``MACHINE=...``, which a mapping may stand for."""
    if isinstance(value, Mapping):
        value = [f"{machine}={_text(flag, text)}" for machine, text in value.items()]
    texts = [_text(flag, each) for each in (value if isinstance(value, list | tuple) else [value])]
    return "none" if [text.lower() for text in texts] == ["none"] else texts or None


def _counts(flag: str, value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{stage}={count}" for stage, count in value.items()]
    is_list = isinstance(value, Iterable) and not isinstance(value, str)
    entries = cast(Iterable[object], value) if is_list else str(value).split(",")
    return [str(entry).strip() for entry in entries]


def _path(flag: str, value: object) -> object:
    return value if isinstance(value, PathLike) else _text(flag, value)


def _number(flag: str, value: object) -> Number:
    with about(flag):
        return exact_number(parse_number(value.strip()) if isinstance(value, str) else value)


def _numbers(flag: str, value: object) -> list[Number]:
    listed = value.split(",") if isinstance(value, str) else value
    return [_number(flag, each) for each in (listed if isinstance(listed, Iterable) else [listed])]


def _places(flag: str, places: object) -> int:
    if type(places) is not int or not 0 <= places <= MAX_DECIMALS:
        raise InputError(f"{flag} takes 0 to {MAX_DECIMALS} decimal places, not {places}")
    return places


_Item = str | int | None
_Numbers = str | Sequence[float | Decimal] | None
_Items = str | Sequence[str | int] | None
_Entries = str | Sequence[str] | Mapping[str, str] | None


class ReadOptions(TypedDict, total=False):
    """A field here is a keyword of every call that takes an instance, and a flag of its command."""

    pick: Annotated[
        _Item, Option("NAME|NUMBER", "One instance in a file that holds several, counted from 1.")
    ]
    input_format: Annotated[
        str | None,
        Option(
            "NAME", f"In place of detection: {', '.join(INPUT_FORMATS)}.", _word(*INPUT_FORMATS)
        ),
    ]
    sheet: Annotated[_Item, Option("NAME|NUMBER", "The worksheet of an xlsx file, counted from 1.")]
    encoding: Annotated[str | None, Option("NAME", "The text encoding, such as cp1250.", _text)]
    delimiter: Annotated[
        str | None,
        Option("CHARACTER", "A character, or tab, semicolon, comma, pipe or space.", _text),
    ]
    decimal: Annotated[
        str | None,
        Option("point|comma", "The decimal mark: point or comma.", _word("point", "comma")),
    ]
    jobs_in: Annotated[
        str | None,
        Option("rows|columns", "Whether the jobs are rows or columns.", _word("rows", "columns")),
    ]
    job_column: Annotated[
        _Item, Option("COLUMN", "The job names: a header, a number from 1, or none.")
    ]
    due_column: Annotated[_Item, Option("COLUMN", "The due dates, likewise.")]
    weight_column: Annotated[_Item, Option("COLUMN", "The weights, likewise.")]
    release_column: Annotated[_Item, Option("COLUMN", "The release dates, likewise.")]
    deadline_column: Annotated[_Item, Option("COLUMN", "The hard deadlines, likewise.")]
    quantity_column: Annotated[
        _Item, Option("COLUMN", "What times per piece and rates go by, likewise.")
    ]
    status_column: Annotated[
        _Item, Option("COLUMN", "What says that a job is done, cancelled or on hold, likewise.")
    ]
    predecessor_column: Annotated[
        _Item, Option("COLUMN", "The jobs that must come before each job, likewise.")
    ]
    lag_columns: Annotated[
        _Items,
        Option("A,B,...", "Waiting that holds no machine, each after the machine on its left."),
    ]
    family_column: Annotated[
        _Item | Set[str],
        Option("COLUMN", "What a from/to table of setups goes by, if not found by its labels."),
    ]
    machine_columns: Annotated[
        _Items, Option("A,B,...", "The machines in routing order; other columns are ignored.")
    ]
    ignore_columns: Annotated[_Items, Option("A,B,...", "Columns to leave out.")]
    jobs_file: Annotated[
        StrPath | None,
        Option(
            "FILE", "A table of due dates, weights and release dates, joined by job name.", _path
        ),
    ]
    setups: Annotated[
        StrPath | None,
        Option(
            "FILE",
            "Setup times: from/to tables of jobs or families, or bare matrices. none drops all.",
            _path,
        ),
    ]
    variant: Annotated[
        str | None,
        Option(
            "NAME",
            "buffered; blocking: a job holds its machine until the next is ready; no-wait: a job "
            "starts late enough never to wait.",
            lambda flag, name: parse_variant(name),
        ),
    ]
    parallel: Annotated[
        _Items | Mapping[str, int],
        Option(
            "COUNTS",
            "Identical machines at each stage: 1,3,1, or Print=3. Press makes one stage of "
            "Press 1 and Press 2, and Old+New of those two. none gives each stage one.",
            _counts,
        ),
    ]
    factories: Annotated[
        int | None,
        Option("N", "So many copies of the shop; each job is made in one.", whole(MAX_PARALLEL)),
    ]
    speeds: Annotated[
        _Numbers,
        Option("A,B,...", "A job runs at one of these, for its times divided by it.", _numbers),
    ]
    speed_per: Annotated[
        str | None,
        Option(
            "job|operation",
            "What has a speed of its own. Default: job. operation is for small shops.",
            _word("job", "operation"),
        ),
    ]
    power: Annotated[
        _Numbers,
        Option(
            "A,B,...", "What a machine draws at each speed, for the objective energy.", _numbers
        ),
    ]
    idle_power: Annotated[
        str | float | Decimal | None,
        Option("POWER", "What it draws standing still, until its factory is done.", _number),
    ]
    time_unit: Annotated[
        str | None,
        Option(
            "UNIT",
            "What plain numbers count: seconds, minutes, hours or days. Clock times, dates and "
            "other units are converted to it.",
            _word("seconds", "minutes", "hours", "days"),
        ),
    ]
    start_date: Annotated[
        str | date | None,
        Option("DATE", "Time zero, such as '2027-01-07 08:00'. Dates then go in and come out."),
    ]
    shifts: Annotated[
        str | None,
        Option(
            "DAYS_AND_HOURS",
            "When time counts, such as 'Mon-Fri 08:00-12:00,13:00-17:00; Sat 08:00-12:00'. "
            "Default: round the clock.",
            _text,
        ),
    ]
    holidays: Annotated[
        str | date | Iterable[str | date] | None,
        Option(
            "DATES",
            "Days or hours without work, such as 2027-05-06,2027-08-02..2027-08-13 or "
            "'2027-01-13 10:00..14:00'.",
            _dates,
        ),
    ]
    machine_shifts: Annotated[
        _Entries,
        Option(
            "MACHINE=DAYS_AND_HOURS",
            "A machine's own shifts, such as 'Cut=Mon-Fri 08:00-16:00'. There may be several.",
            _entries,
            many=True,
        ),
    ]
    down: Annotated[
        _Entries,
        Option(
            "MACHINE=FROM..TO",
            "A stop, such as 'Cut=2027-01-13 10:00..2027-01-13 14:00'. There may be several.",
            _entries,
            many=True,
        ),
    ]
    previous: Annotated[
        StrPath | Result | None,  # a Plan or a Schedule
        Option("FILE", "The JSON of the plan so far. What has begun in it keeps its times."),
    ]
    now: Annotated[
        str | date | float | None,
        Option("DATE", "Nothing else starts before this, such as '2027-01-12 12:00'."),
    ]
    actuals: Annotated[
        StrPath | None,
        Option("FILE", "Reported progress: a table of job, machine, start and end.", _path),
    ]
    due_time: Annotated[
        str | time | None,
        Option(
            "HH:MM",
            "When a due date without a time is due. Default: the end of that day's shifts, or "
            "without shifts 0:00.",
        ),
    ]
    dates: Annotated[
        str | None,
        Option(
            "FORM",
            "How dates are written: day-first or month-first, as in 01/02/2027; day-numbers, as a "
            "spreadsheet keeps them; none, if such numbers are times.",
            _word("day-first", "month-first", "day-numbers", "none"),
        ),
    ]
    round_to: Annotated[
        int | None, Option("PLACES", "Round every number to this many decimal places.", _places)
    ]
    strict: Annotated[
        bool, Option("", "Refuse a file whose reading would give a warning.", default=False)
    ]


def checked(options: Mapping[str, object]) -> ReadOptions:
    """Those of the options that are for reading and are set, each choice in its one spelling.

    ``strict`` is not among them: it judges a reading, and changes none.
    """
    given: Any = {k: value for k, value in taken(ReadOptions, options).items() if value is not None}
    del given["strict"]
    result: ReadOptions = given
    return result


def given_decimal_mark(options: ReadOptions) -> str | None:
    return {"point": ".", "comma": ","}.get(options.get("decimal") or "")


def declined(options: Mapping[str, object], name: str) -> bool:
    """Whether the option says ``none``."""
    given = options.get(name)
    return isinstance(given, str) and given.lower() == "none"


def setups_file(options: Mapping[str, object]) -> bool:
    return options.get("setups") is not None and not declined(options, "setups")


def in_force(options: Mapping[str, object], names: Sequence[str]) -> list[str]:
    """Those of these options that are given, and can only be meant for the file of times."""
    given = [name for name in names if options.get(name) is not None]
    return [name for name in given if not (name in _ANY_FILE_MAY_LACK and declined(options, name))]


def refuse(options: Mapping[str, object], names: Sequence[str], what: str) -> None:
    """An option that cannot take effect is refused, lest the user think that it did."""
    for name in in_force(options, names):
        raise InputError(f"{flag(name)} does not apply to {what}")
