"""``exactmo.template``: a workbook to fill in."""

from pathlib import Path
from typing import Annotated

from exactmo.api.destination import Console, Destination, paths_of
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.options import Option, public
from exactmo.reports.template import template_report


@public
def template(
    output: Annotated[
        StrPath | Console | None, Option("FILE", "The new workbook, as orders.xlsx.", many=True)
    ] = None,
    format: Annotated[str | None, Option("NAME", "xlsx, for a file of another extension.")] = None,
) -> None:
    """Writes a workbook with an example of each thing that a shop can have.

    It is read with no guess, so also with ``strict``. No file is replaced: it may be filled in.
    """
    options = {"output": output, "format": format}
    paths = [Path(path) for path in paths_of(options) if path is not None]
    if not paths:
        raise InputError("name the workbook to write, as in -o orders.xlsx")
    destination = Destination(options, template_report, formats=["xlsx"], default="xlsx")
    for path in paths:
        if path.is_file() and path.stat().st_size:
            raise InputError(f"{path} exists and may hold your orders; delete it, or name another")
    destination.save(None)
