"""What the checker covers. Whatever is not listed here has no proof."""

from collections.abc import Sequence

from exactmo.documents.json_text import to_json
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.flowshop.shop import Feature

# Each with the first version of the proof format that covers it.
COVERED: dict[str, int] = {
    Objective.MAKESPAN: 1,
    Objective.TOTAL_FLOWTIME: 1,
    Objective.TOTAL_TARDINESS: 1,
    Objective.WEIGHTED_TARDINESS: 1,
    Objective.MAX_TARDINESS: 1,
    Objective.TARDY_JOBS: 2,
    Objective.WEIGHTED_FLOWTIME: 2,
    Feature.RELEASE: 2,
    Feature.SKIPS: 2,
}
FIELDS = ("times", "due", "weights", "release")  # all that the checker is told of an instance


def uncovered(instance: Instance, objectives: Sequence[str]) -> str | None:
    """The names of all that the checker does not model, if there is any."""
    names = [name for name in (*instance.shop.features, *objectives) if name not in COVERED]
    if len(objectives) > 2:
        names.append("more than two objectives")
    if not names:
        seen = Instance(**{field: getattr(instance, field) for field in FIELDS})
        if (seen, seen.shop) != (instance, instance.shop):
            names.append("this kind of shop")
    return " or ".join(names) or None


def least_version(instance: Instance, objectives: Sequence[str]) -> int:
    """Of a proof about what is covered."""
    return max(COVERED[name] for name in (*instance.shop.features, *objectives))


def shop_text(instance: Instance) -> bytes:
    """An instance that is covered, as the checker reads it."""
    return to_json({field: getattr(instance, field) for field in FIELDS}).encode()
