"""Chooses a proof's hints, by a dry run of the check on a sample of each layer.

It needs nothing from the search but its result. Poor hints make a check slow, and never wrong.
Where the checker could not follow the search, the dry run widens the gap until it can.
"""

from __future__ import annotations

import math
import time
from fractions import Fraction

from exactmo._native.proofs import DryRun
from exactmo.core.errors import SolverError, warn
from exactmo.core.scale import Scale
from exactmo.documents.proof import CutHint, Hints, Statement, proof_text
from exactmo.documents.text import MAX_FILE_BYTES
from exactmo.flowshop.instance import Instance
from exactmo.proofs.cut_generator import CutGenerator, Survivor, generators_for
from exactmo.proofs.scope import shop_text
from exactmo.proofs.watch import LimitReached, Watch

MOST_CUTS = 48  # in a layer: more cost the checker as much as they save
SAMPLE = 2000  # the labels that a layer's cuts are learnt from and ranked by
WIDTH = 3000  # the labels that stand for a layer, if their children take at most LAYER_WORK steps
LAYER_WORK = 40_000_000
LAYERS_AHEAD, LEAST_SHARE = 12, 0.03  # a layer gets 1/LAYERS_AHEAD of the time left
ROOT_SHARE = 0.1  # of the time left, for cuts of the whole shop
MOST_BYTES = MAX_FILE_BYTES // 2  # the room for cuts in a proof file
# A sample misses most dominance, so it overestimates a layer's labels, and the work on them.
HOPELESS = 1e13  # labels in a layer
CHECK_WORK = 1e9  # steps for a layer's children in a proof whose gap may be widened
GAP = Scale(4)  # a gap that was not asked for is rounded up to so many places
FIRST_WIDENING, WIDENING_GROWTH = 5, 1.2  # in units of its last place


def with_hints(
    instance: Instance, statement: Statement, watch: Watch, gap_was_asked: bool
) -> tuple[Statement, Hints]:
    """A gap that was asked for, or a complete result, is widened only if its check is hopeless."""
    chooser = _Chooser(instance, statement, watch)
    try:
        in_reach = chooser.run(may_widen=not gap_was_asked)
        if not in_reach and gap_was_asked and statement.points:
            first, chooser = chooser, _Chooser(instance, statement, watch)
            if not (in_reach := chooser.run(may_widen=True)):
                chooser = first
        if not in_reach:
            warn("checking this proof looks out of reach")
    except (LimitReached, MemoryError) as limit:
        reason = limit if isinstance(limit, LimitReached) else "lack of memory"
        warn(f"the {reason} cut the proof's hints short, so checking it may be slow")
    layers = chooser.hints.layers  # those that the dry run did not reach keep its last cuts
    layers += [layers[-1] if layers else []] * (instance.jobs - len(layers))
    return chooser.statement, chooser.hints


class _Chooser:
    """One dry run. ``statement`` and ``hints`` make a valid proof wherever it ends."""

    def __init__(self, instance: Instance, statement: Statement, watch: Watch) -> None:
        self.statement, self.hints = statement, Hints([])
        self._instance, self._watch = instance, watch
        self._made: list[CutHint] = []  # a cut's name is its index here
        self._places: dict[int, int] = {}  # of the cuts in the proof, by name

    def run(self, may_widen: bool) -> bool:
        """False if the check looks out of reach."""
        instance, hints = self._instance, self.hints
        text = proof_text(self.statement, hints).encode()
        dry_run = DryRun(shop_text(instance), text, self._poll)
        hints.makespan_floor = dry_run.makespan_floor
        generators = generators_for(instance, self.statement, self._watch.room)
        label_work = instance.jobs**2 * instance.machines
        width = min(WIDTH, LAYER_WORK / label_work)
        most_labels = max(instance.jobs, CHECK_WORK / label_work) if may_widen else HOPELESS
        share = 1.0  # of the sample and the width, which shrink to meet a deadline
        for rest in reversed(range(instance.jobs)):
            self._poll()
            began, allowed = time.monotonic(), self._seconds_left / min(rest + 1, LAYERS_AHEAD)
            if generators and rest and sum(len(cut.text) for cut in hints.cuts) < MOST_BYTES:
                dry_run.draw(int(share * SAMPLE))
                for generator in generators:
                    self._learn(dry_run, generator, rest, allowed / 2 / len(generators))
            self._add_layer(dry_run.advance(MOST_CUTS, max(2, share * width)))
            if may_widen:
                self._widen(dry_run, most_labels)
            if dry_run.labels > most_labels:
                return False
            if time.monotonic() > began + allowed:
                share = max(LEAST_SHARE, share / 3)
        try:
            dry_run.conclude()
        except RuntimeError as error:
            raise SolverError(f"the checker refutes the result: {error}") from None
        return True

    @property
    def _seconds_left(self) -> float:
        left = self._watch.limits.seconds_left
        return math.inf if left is None else left

    def _poll(self, *_: object) -> None:
        self._watch.poll(f"layer {len(self.hints.layers) + 1} of {self._instance.jobs}")

    def _learn(self, dry_run: DryRun, generator: CutGenerator, rest: int, seconds: float) -> None:
        def accepted(cut: CutHint) -> bool:
            self._made.append(cut)
            return dry_run.learn(len(self._made) - 1, cut.text.encode())

        if not (budget := generator.budget(rest, dry_run.labels)):
            return
        for cut in generator.root_cuts(len(self._made), ROOT_SHARE * self._seconds_left):
            accepted(cut)
        until = time.monotonic() + seconds
        for _ in range(budget):
            if not (label := dry_run.survivor()):
                return
            cut = generator.generate(len(self._made), Survivor(*label))
            if not accepted(cut) or time.monotonic() > until:
                return

    def _add_layer(self, names: list[int]) -> None:
        for name in names:
            if name not in self._places:
                self._places[name] = len(self.hints.cuts)
                self.hints.cuts.append(self._made[name])
        self.hints.layers.append([self._places[name] for name in names])

    def _widen(self, dry_run: DryRun, most_labels: float) -> None:
        """The checker uses the last gap in all layers, so the earlier ones only get narrower."""
        whole, step = 10**GAP.decimals, float(FIRST_WIDENING)
        gap = math.ceil(Fraction(self.statement.gap) * whole)
        while dry_run.labels > most_labels and gap < whole - 1:
            gap, step = min(gap + int(step), whole - 1), step * WIDENING_GROWTH
            self.statement = self.statement._replace(gap=GAP.to_user(gap))
            dry_run.widen(gap * 10**9 // whole)
