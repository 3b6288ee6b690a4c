"""What every result can do in Python and in a notebook."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, ClassVar, Protocol

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class Views(Protocol):
    """How results are shown. That takes the layers above, so ``api/views.py`` implements it."""

    def frame(self, result: object) -> DataFrame: ...
    def outcome(self, result: object) -> str: ...
    def html(self, result: object) -> str: ...
    def plot(self, front: Any, ax: Axes | None) -> Axes: ...


class Result:
    _views: ClassVar[Views]  # set by exactmo/__init__.py

    def to_frame(self) -> DataFrame:
        """The table that CSV holds, as a pandas data frame. Decimals become floats."""
        return self._views.frame(self)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._views.outcome(self)}>"

    def _repr_html_(self) -> str:
        return self._views.html(self)
