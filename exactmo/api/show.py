"""``exactmo.show``: how a file was read."""

from typing import Unpack

from exactmo.api.destination import Destination
from exactmo.api.read import FileOptions, InstanceArgument, load, report_of_instance
from exactmo.core.options import public
from exactmo.documents.instance import instance_document
from exactmo.reports.instance import check_format_holds


@public
def show(instance: InstanceArgument, **options: Unpack[FileOptions]) -> dict[str, object]:
    """The ``exactmo-instance`` document: the numbers, the names, and notes on how they were read.

    Numbers are ``int``, or ``Decimal`` where they are not whole. ``output`` and ``format`` convert
    the instance to another file.
    """
    destination = Destination(options, report_of_instance, [instance])
    instance = load(instance, options)
    for format in destination.formats:
        check_format_holds(instance, format)
    return instance_document(destination.save(instance))
