"""What all pictures share: the file formats, the look, and saving."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exactmo.core.errors import ExactmoWarning, InputError
from exactmo.core.files import StrPath, atomic_write, check_writable
from exactmo.core.wording import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# From the palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, RED, GREY = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#777777"

# Each format, with the metadata to drop so that the same picture gives the same bytes.
_FORMATS: dict[str, dict[str, None]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a job named "$5 or $6" is not a formula
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-6, 9),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#E6E6E6",
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",  # text stays text, to be searched and edited
    "svg.hashsalt": "exactmo",
}


def is_picture(path: StrPath) -> bool:
    return _format_of(path) in _FORMATS


def check_plot(path: StrPath | None) -> None:
    """Raises ``InputError`` if no picture could be saved there. It is quick: call it first."""
    if path is None:
        return
    if not is_picture(path):
        raise InputError(f"{os.fspath(path)}: a picture's name must end in .png, .svg or .pdf")
    _check_installed()
    check_writable(path)


def _check_installed() -> None:
    if find_spec("matplotlib") is None:
        raise InputError(
            "pictures need matplotlib, which is not installed; run 'pip install matplotlib'"
        )


@contextmanager
def users_axes(axes: Axes | None) -> Iterator[Axes]:
    """The given axes, or those of a new figure of pyplot's. The look is the user's own."""
    _check_installed()
    from matplotlib import rc_context

    if axes is None:
        from matplotlib import pyplot

        _, axes = pyplot.subplots(layout="constrained")
    with rc_context({"text.parse_math": False}):
        yield axes


@contextmanager
def picture(path: StrPath, size: tuple[float, float] = (7.0, 4.8)) -> Iterator[Figure]:
    """A figure of ``size`` inches to draw on, saved when the block ends. Pyplot is not involved."""
    check_plot(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    format, content = _format_of(path), io.BytesIO()
    with rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        if format == "svg":  # its text is drawn by the viewer, with the viewer's fonts
            warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(figsize=size, layout="constrained")
        yield figure
        figure.savefig(content, format=format, dpi=150, metadata=_FORMATS[format])
    for message in dict.fromkeys(_reworded(warning.message) for warning in caught):
        warnings.warn(f"{os.fspath(path)}: {message}", ExactmoWarning, stacklevel=3)
    try:
        atomic_write(path, content.getvalue())
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def label(text: str, longest: int = 40) -> str:
    """A user's text, short enough to leave room for the picture."""
    text = printable(text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def _format_of(path: StrPath) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def _reworded(message: Warning | str) -> str:
    """Matplotlib warns once for each character that its font lacks."""
    if "missing from" in str(message) and "Glyph" in str(message):
        return "the font lacks some characters of the names; matplotlibrc can set another"
    return str(message)
