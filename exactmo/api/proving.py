"""``--proof``, for the calls that take it."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated, Any

from exactmo.core.errors import InputError
from exactmo.core.files import StrPath
from exactmo.core.options import Option
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.solving import Outcome, Settings

if TYPE_CHECKING:
    from exactmo.proofs.writing import Prover
    from exactmo.solving.optimum import Aim

Proof = Annotated[
    StrPath | None, Option("FILE", "Also write a proof of the result, which verify can check.")
]


class Proving:
    """Runs a call's search. With ``--proof``, only a problem that passed ``admit`` is run."""

    def __init__(self, options: Mapping[str, Any], settings: Settings) -> None:
        self._wanted, self._settings = options.get("proof") is not None, settings
        self._prover: Prover | None = None

    def admit(
        self, instance: Instance, objectives: Sequence[Objective], aim: "Aim | None" = None
    ) -> None:
        if self._wanted:
            from exactmo.proofs.writing import Prover

            self._prover = Prover(instance, objectives, aim)

    def run(self, search: Callable[[Settings], Outcome]) -> Outcome:
        if not self._wanted:
            return search(self._settings)
        if self._prover is None:
            raise InputError("--proof covers flow shops, and not a model or a Backend of your own")
        return self._prover.run(search, self._settings)
