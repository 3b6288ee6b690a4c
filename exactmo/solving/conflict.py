"""Names a few rules that cannot all hold, in a shop that no sequence suits."""

from __future__ import annotations

import math
import time

from exactmo.core.control import Control
from exactmo.flowshop.conflicts import evident_conflict, rules_of, with_rules
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.schedule import rule_text
from exactmo.flowshop.shop import Rule
from exactmo.run.settings import Settings
from exactmo.solving.backends import backends_for

SECONDS, SECONDS_EACH = 30, 3  # at most: for all the searches, and for one
MOST_NAMED = 12


def conflict(instance: Instance, settings: Settings) -> list[Rule]:
    """For an instance whose rules are proven not to hold together: some of them that do not.

    None of these can be left out, unless a search ran out of time. That only leaves more rules in.
    The method is QuickXplain (Junker, 2004).
    """
    shop = instance.shop

    def within(kept: list[Rule], rules: list[Rule], has_grown: bool) -> list[Rule]:
        """Those of ``rules`` that it takes for a conflict, beside all of ``kept``."""
        if has_grown and cannot_hold(instance, kept, settings, end):
            return []
        if len(rules) <= 1:
            return rules
        first, second = rules[: len(rules) // 2], rules[len(rules) // 2 :]
        second = within(kept + first, second, True)
        return within(kept + second, first, bool(second)) + second

    end = time.monotonic() + SECONDS
    return within([], evident_conflict(shop) or rules_of(shop), False)


def cannot_hold(
    instance: Instance, rules: list[Rule], settings: Settings, end: float = math.inf
) -> bool:
    """Whether that is proven, by ``end`` and within the limits."""
    from exactmo.backends.native import NativeBackend
    from exactmo.backends.parallel.backend import ParallelBackend

    end = min(end, time.monotonic() + SECONDS_EACH, settings.limits.deadline or end)
    if time.monotonic() >= end and len(rules) > MOST_NAMED:
        return False
    shop = with_rules(instance.shop, rules)
    if evident_conflict(shop):
        return True
    pair = Objective.MAKESPAN, Objective.TOTAL_FLOWTIME
    if (
        not shop.deadlines
        or time.monotonic() >= end
        or any(backends_for(shop)["native"].lacks(shop, pair))
    ):
        return False
    control = Control(memory=settings.limits.budget().share(1), deadline=end)
    return (ParallelBackend if shop.parallel else NativeBackend)(shop, pair).has_no_sequence(
        control
    )


def explain(instance: Instance, settings: Settings) -> str:
    """The message for such an instance."""
    rules = conflict(instance, settings)
    texts = [rule_text(instance, rule) for rule in rules[:MOST_NAMED]]
    texts += [f"and {len(rules) - len(texts):,} more"] * (len(rules) > len(texts))
    given = " with the frozen jobs first" if instance.frozen else ""
    given += " after what has begun" * bool(instance.shop.fixed)
    which = "this one cannot" if len(rules) == 1 else "these cannot all"
    return f"no sequence meets the rules; {which} hold{given}: {'; '.join(texts)}"
