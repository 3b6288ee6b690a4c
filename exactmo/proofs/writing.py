"""Turns the result of a search into a proof, by a second pass."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from exactmo._native.proofs import DryRun
from exactmo.core.errors import InputError, warn
from exactmo.core.front import GAP_REACHED, Front, Point, finished
from exactmo.core.scale import Number, Scale
from exactmo.documents.proof import Hints, Statement, proof_text
from exactmo.flowshop.instance import Instance
from exactmo.flowshop.objectives import Objective
from exactmo.proofs.hints import GAP, with_hints
from exactmo.proofs.scope import least_version, shop_text, uncovered
from exactmo.proofs.watch import Watch
from exactmo.run.settings import Settings
from exactmo.solving import Outcome
from exactmo.solving.optimum import Aim

SEARCH_SHARE = 0.8  # of a time limit; the rest is for the hints
ASKED_GAP = Scale(9)  # it is rounded up to so many places


class Prover:
    """Make it before the search: it refuses what can have no proof."""

    def __init__(
        self, instance: Instance, objectives: Sequence[Objective], aim: Aim | None = None
    ) -> None:
        if names := uncovered(instance, objectives):
            raise InputError(f"{instance.name}: --proof does not cover {names}")
        self._instance = instance
        self._blank = Statement(instance.source, tuple(map(str, objectives)), "front", 0, ())
        if aim is not None:
            caps = tuple(map(_cap, aim.caps, map(instance.scale, objectives)))
            weights = aim.weights[: len(objectives)]
            self._blank = self._blank._replace(claim="optimum", weights=weights, at_most=caps)
        text = proof_text(self._blank, Hints([])).encode()
        try:  # the checker's own limits, on the size of the shop and of its numbers
            DryRun(shop_text(instance), text, lambda *_: None)
        except RuntimeError as error:
            raise InputError(f"{instance.name}: --proof is not possible: {error}") from None

    def run(self, search: Callable[[Settings], Outcome], settings: Settings) -> Outcome:
        """The outcome of the search with its proof, if it has proven anything."""
        watch, limits = Watch(settings, "writing the proof"), settings.limits
        if limits.deadline is not None:
            deadline = limits.started + SEARCH_SHARE * (limits.deadline - limits.started)
            settings = replace(settings, limits=limits._replace(deadline=deadline))
        outcome = search(settings)
        gap = _gap(outcome.front, settings.gap)
        if outcome.interrupted or gap >= 1:
            warn("no proof was written, as the search was stopped too early")
            return outcome
        points = tuple(Point(point.values, point.sequences[:1]) for point in outcome.front)
        statement = self._blank._replace(gap=gap, points=points)
        try:
            with watch.interrupts:
                asked = finished(outcome.front) or not gap
                statement, hints = with_hints(self._instance, statement, watch, asked)
                watch.heed_interrupts()
        except KeyboardInterrupt:
            warn("no proof was written, as that was interrupted")
            return outcome._replace(interrupted=True)
        if statement.gap != gap:
            reached = f"a gap of {gap:.2%}" if gap else "no gap"
            warn(
                f"the proof states a gap of {statement.gap:.2%}, although the search left "
                f"{reached}: the checker could not follow it further in reasonable time"
            )
        version = least_version(self._instance, statement.objectives)
        return outcome._replace(proof=proof_text(statement, hints, version))


def _cap(cap: Number | None, scale: Scale) -> Number | None:
    """No value lies between a cap and this."""
    return None if cap is None else scale.to_user(floor(scale.to_solver(cap)))


def _gap(front: Front, asked: Fraction) -> Number:
    if front.complete or not (front.open_boxes or front.ending.optimum):
        return 0
    if front.ending.reason == GAP_REACHED and asked:
        return ASKED_GAP.to_user(ceil(asked * 10**ASKED_GAP.decimals))
    assert front.ending.gap is not None
    # Strictly above the float, which may be rounded down. A gap of zero would also settle ties.
    return GAP.to_user(floor(front.ending.gap * 10**GAP.decimals + 1e-6) + 1)
