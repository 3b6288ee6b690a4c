"""``exactmo.show``: how a file was read."""

from __future__ import annotations

from typing import Unpack

from exactmo.api.read import InstanceSource, ReadOptions, read
from exactmo.formats.instances.json_file import instance_document


def show(instance: InstanceSource, **options: Unpack[ReadOptions]) -> dict[str, object]:
    """The ``exactmo-instance`` document: the numbers, the names, and notes on how they were read.

    Takes the keywords of ``read``. Numbers are ``int``, or ``Decimal`` where they are not whole.
    """
    return instance_document(read(instance, **options))
