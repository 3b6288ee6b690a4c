"""``exactmo.read_model``: a model from an LP, MPS or MOP file."""

import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypedDict

from exactmo.api.destination import tell
from exactmo.core.account import Entry, doubted
from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.options import Option
from exactmo.documents.text import about
from exactmo.flowshop.instance import MAX_DECIMALS
from exactmo.importers.instances.options import checked, refuse
from exactmo.importers.models.files import is_model_file, read_linear

if TYPE_CHECKING:
    from exactmo.backends.cpsat.model_problem import ModelProblem
    from exactmo.models.linear import LinearModel

Names = str | Sequence[str | int] | None


class ModelOptions(TypedDict, total=False):
    """For the calls that take a model file."""

    bounds: Annotated[
        str | Sequence[str] | None,
        Option(
            "LIMITS",
            "Further bounds on a model's variables, such as 'Cmax<=500,start*>=0', where * stands "
            "for any text.",
        ),
    ]


def read_model(
    path: StrPath,
    objectives: Names = None,
    *,
    encoding: str | None = None,
    round_to: int | None = None,
    strict: bool = False,
    bounds: str | Sequence[str] | None = None,
) -> "ModelProblem":
    """The model in an ``.lp``, ``.mps`` or ``.mop`` file, which may be gzipped.

    It has all the file's objectives, or those that ``objectives`` picks by name or by number from
    1. ``min:NAME`` and ``max:NAME`` set a sense, and may name a variable too. ``notes`` on the
    result tells how the file was read; ``strict`` refuses a reading that would give a warning.
    ``bounds`` adds some to the variables, as in ``"Cmax<=500,start*>=0"``.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a model file is a path, not {type(path).__name__}")
    options = {"encoding": encoding, "round_to": round_to, "strict": strict, "bounds": bounds}
    return _read(path, options).build(objectives)


def is_model(source: object) -> bool:
    # A ModelProblem cannot exist before its module is loaded, and loading OR-Tools is slow.
    loaded = sys.modules.get("exactmo.backends.cpsat.model_problem")
    return is_model_file(source) or (loaded is not None and isinstance(source, loaded.ModelProblem))


class Opened(NamedTuple):
    """A model as it is stated, and how to make its problem once the objectives are picked."""

    stated: "LinearModel"
    build: "Callable[[Names], ModelProblem]"


def open_model(source: Any, backend: str | None, options: Mapping[str, Any]) -> Opened:
    """For a source that ``is_model``, by a call's options. A command is told the notes."""
    if backend not in (None, "native", "cpsat"):  # "native" is a default, so it is let through
        raise InputError(f"the backend {backend} does not apply to a model, which CP-SAT solves")
    if not is_model_file(source):
        refuse(options, [*checked(options), "bounds"], "a ModelProblem")
        if options.get("strict"):
            tell(source.account, source.source.name, options)
        return _opened(source.stated, source.picked, source.account, source.source.name, options)
    return _read(source, options)


def _read(path: StrPath, options: Mapping[str, Any]) -> Opened:
    def build(objectives: Names) -> "ModelProblem":
        from exactmo.backends.cpsat.expressions import Overflow
        from exactmo.backends.cpsat.model_file import ModelFile

        with about(os.fspath(path)):
            try:
                return ModelFile(stated, objectives)
            except Overflow:
                for rounded in _roundings(stated, options.get("tolerance") or 0):
                    with suppress(Overflow):
                        return ModelFile(rounded, objectives)
                raise

    with about(os.fspath(path)):
        stated = read_linear(path, options)
    tell(stated.account, os.fspath(path), options)
    return _opened(stated, build, stated.account, os.fspath(path), options)


def _roundings(stated: "LinearModel", tolerance: float) -> "Iterator[LinearModel]":
    """To ever fewer decimal places, while no number moves by more than the tolerance."""
    from exactmo.models.rounding import rounded

    for places in range(MAX_DECIMALS, 0, -1) if tolerance else ():
        if (model := rounded(stated, places, tolerance)) is None:
            return
        model.account.append(
            doubted(
                f"its numbers have too many decimals to be solved as they are, so the model is "
                f"rounded to {places} places, which is within --tolerance"
            )
        )
        yield model


def _opened(
    stated: "LinearModel",
    pick: "Callable[[Names], ModelProblem]",
    told: Sequence[Entry],
    place: str,
    options: Mapping[str, Any],
) -> Opened:
    """The choice of objectives may add to what has been ``told`` of the reading."""

    def build(objectives: Names) -> "ModelProblem":
        problem = pick(objectives)
        tell([entry for entry in problem.account if entry not in told], place, options)
        return problem

    return Opened(stated, build)
