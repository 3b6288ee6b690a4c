"""The compiled modules, built from ``ext/``, and the choice among their copies. Private.

On x86-64 the modules in this folder use AVX2. On a processor that lacks it, or with
``EXACTMO_AVX2=0``, the same imports find the copies in ``without_avx2/`` instead.
"""

import os
from pathlib import Path

from exactmo._native import on_demand
from exactmo._native.cpu import lacks_avx2

WIDTHS = (16, 32, 64)


def bits_for(largest: int, *, signed: bool = False, least: int = 0) -> int:
    """The narrowest lanes that hold every value up to ``largest``, and one more for "none"."""
    for bits in WIDTHS:
        if bits >= least and largest < 2 ** (bits - signed) - 1:
            return bits
    raise OverflowError(f"{largest} does not fit in {WIDTHS[-1]} bits")


if lacks_avx2() or os.environ.get("EXACTMO_AVX2") == "0":
    _copies = Path(__file__).with_name("without_avx2")
    if not _copies.is_dir():
        raise ImportError(
            "exactmo was compiled only for processors with AVX2; "
            "install it again on this machine, or with EXACTMO_ALL_CPUS=1"
        )
    __path__ = [str(_copies)]

on_demand.enable(__path__)
