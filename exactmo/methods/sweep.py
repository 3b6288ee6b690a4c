"""One search of the whole space, in the backend's own way."""

from __future__ import annotations

from exactmo.core.subproblems import Search
from exactmo.methods.steps import everything


def sweep(search: Search) -> None:
    search.stage("sweep")
    search.solve([everything(search.upper)])
