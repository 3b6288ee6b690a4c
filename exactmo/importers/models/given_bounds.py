"""Bounds that the user adds to a model's variables."""

from __future__ import annotations

import re
from collections.abc import Sequence

from exactmo.core.account import noted
from exactmo.core.errors import InputError
from exactmo.core.wording import nearest
from exactmo.documents.text import quoted
from exactmo.importers.models.draft import ModelDraft
from exactmo.models.linear import LinearModel, split_names

_BOUND = re.compile(r"\s*(\S.*?)\s*([<>])=\s*(\S+)\s*")


def add_bounds(model: LinearModel, given: str | Sequence[str]) -> None:
    """They only tighten what the file states."""
    texts = list(map(str, split_names(given)))
    for text in texts:
        if not (match := _BOUND.fullmatch(text)):
            raise InputError(f"write NAME<=NUMBER or NAME>=NUMBER, not {quoted(text)}")
        name, side, number = match[1], match[2], ModelDraft("", None).number(match[3])
        pattern = re.compile(".*".join(map(re.escape, name.split("*"))))
        if not (variables := [each for each in model.variables if pattern.fullmatch(each.name)]):
            names = [each.name for each in model.variables]
            raise InputError(f"no variable is called {quoted(name)}{nearest(name, names)}")
        for each in variables:
            if side == "<":
                each.upper = min(each.upper, number)
            else:
                each.lower = max(each.lower, number)
            each.semi &= number >= 0 if side == "<" else number <= 0  # else zero is ruled out
    model.account.append(noted(f"the model has the further bounds {', '.join(texts)}"))
