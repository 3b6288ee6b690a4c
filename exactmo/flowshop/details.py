"""What a schedule may need beside its sequence. A new kind is an entry here."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from exactmo.core.errors import InputError
from exactmo.flowshop import distributed, parallel
from exactmo.flowshop.shop import Feature, Shop


class Detail(NamedTuple):
    """The feature that calls for it, and a check that raises ``InputError``."""

    feature: Feature
    check: Callable[[Shop, Any], None]


DETAILS = {
    parallel.QUEUES: Detail(Feature.PARALLEL, parallel.check_queues),
    distributed.FACTORY: Detail(Feature.FACTORIES, distributed.check_factories),
    distributed.SPEED: Detail(Feature.SPEEDS, distributed.check_speeds),
}


def check_details(shop: Shop, details: Mapping[str, Any]) -> None:
    """One that is left out is no fault: ``Shop.timed`` then goes by a rule."""
    for name, value in details.items():
        if name not in DETAILS or DETAILS[name].feature not in shop.features:
            raise InputError(f"the sequence comes with {name!r:.40}, which this shop does not have")
        DETAILS[name].check(shop, value)
