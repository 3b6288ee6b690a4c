"""The shops that a result may really be for: the same one, with one feature more or less."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from exactmo.core.errors import InputError
from exactmo.flowshop.data import Variant
from exactmo.flowshop.instance import Instance, changed


def relatives(instance: Instance) -> Iterator[tuple[str, Instance]]:
    """Each of them, after the flags that give it."""
    for variant in Variant:
        if variant != instance.variant:
            with suppress(InputError):  # not every variant takes lags or downtime
                yield f"--variant {variant}", changed(instance, variant=variant)
    drops = {"release": "--release-column none", "setups": "--setups none"}
    drops = {field: flag for field, flag in drops.items() if getattr(instance, field)}
    for field, flag in drops.items():
        yield flag, changed(instance, **{field: None})
    if len(drops) > 1:
        yield " ".join(drops.values()), changed(instance, **dict.fromkeys(drops))


def advice_for(instance: Instance, sha256: str) -> str | None:
    """The flags that turn the instance into the one with this digest."""
    found = (flags for flags, other in relatives(instance) if other.sha256 == sha256)
    return next((f"give {flags}" for flags in found), None)
