"""What the title of a column says it holds."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Literal

from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.importers.instances.vocabulary import words

Purpose = Literal["sequence", "run", "algorithm", "other"]

_PURPOSES: dict[Purpose, str] = {
    "sequence": "(job)?(sequence|order)|seq|perm(utation)?|schedule|solution|jobs",
    "run": "(run|set|trial|rep|replicate|replication|repetition)(id|no|number)?|seed",
    "algorithm": "algorithm|algo?|method|heuristic|solver",
    "other": "id|index|no|nr|n|number|point|rank|unnamed0|instance|generation|iteration|"
    "evaluations|schedules|seconds|time|runtime|cpu(time)?|proven|supported|truncated",
}
# These say that a column holds some objective, and not which.
_NEUTRAL = re.compile(
    r"[a-z]|obj(ective)?s?|fun(c|ction)?|fit(ness)?|val(ue)?s?|col(umn)?|crit(erion)?|goal|cost|"
    r"unnamed|first|second|best|final|min|of|jobs"
)
_BRACKETED = re.compile(r"\((\w[^()]*)\)")
_CAPTION = re.compile(r"pareto|front|results?|points|solutions|archive|run")


def objective_of(title: str) -> Objective | None:
    key = _key(title)
    return next((each for each in Objective if re.fullmatch(each.form.titles, key)), None)


def titles_in(instance: Instance) -> Callable[[str], Objective | None]:
    """As ``objective_of``. In a shop with no figures for power, 'Energy' is any other title."""

    def known(title: str) -> Objective | None:
        objective = objective_of(title)
        return None if objective is Objective.ENERGY and not instance.power else objective

    return known


def objective_called(objectives: Sequence[str], title: str) -> str | None:
    """Among a problem's own names."""
    alike = [name for name in objectives if name.casefold() == title.casefold()]
    return title if title in objectives else alike[0] if len(alike) == 1 else None


def foreign_titles(titles: Sequence[str], objectives: Sequence[Objective]) -> list[str]:
    """Those that name something else than their column's objective: 'Emissions', but not 'f2'."""
    if not any(map(objective_of, titles)) and _CAPTION.search(" ".join(titles).lower()):
        return []  # a caption that happens to have a word for each column
    foreign = []
    for title, objective in zip(titles, objectives, strict=True):
        rest = "".join(w for w in words(title) if w.isalpha() and not _NEUTRAL.fullmatch(w))
        if rest and objective not in map(objective_of, (title, rest, *_BRACKETED.findall(title))):
            foreign.append(title)
    return foreign


def purpose_of(title: str) -> Purpose | None:
    """The purpose of a column that holds no objective, if its title shows one."""
    key = _key(title)
    if not key and title in ("", "#"):
        return "other"
    return next((purpose for purpose, words in _PURPOSES.items() if re.fullmatch(words, key)), None)


def _key(title: str) -> str:
    """Letters and digits only, less a unit in brackets at the end."""
    return re.sub(r"(?<=\w)\s*[(\[][^(\[]*[)\]]$|[\W_]", "", title.casefold())
