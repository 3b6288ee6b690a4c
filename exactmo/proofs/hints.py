"""Chooses a proof's hints, by a dry run of the check on a sample of each layer.

It needs nothing from the search but its result. Poor hints make a check slow, and never wrong.
"""

from __future__ import annotations

import math
import time

from exactmo._native.proofs import DryRun
from exactmo.core.errors import SolverError, warn
from exactmo.documents.proof import Hints, Statement, proof_text
from exactmo.documents.text import MAX_FILE_BYTES
from exactmo.flowshop.instance import Instance
from exactmo.proofs.cut_generator import CutGenerator, generator_for
from exactmo.proofs.scope import shop_text
from exactmo.proofs.watch import LimitReached, Watch

MOST_CUTS = 48  # in a layer: more cost the checker as much as they save
SAMPLE = 2000  # the labels that a layer's cuts are learnt from and ranked by
WIDTH = 3000  # the labels that stand for a layer, if their children take at most LAYER_WORK steps
LAYER_WORK = 40_000_000
LAYERS_AHEAD, LEAST_SHARE = 12, 0.03  # a layer gets 1/LAYERS_AHEAD of the time left
MOST_BYTES = MAX_FILE_BYTES // 2  # the room for cuts in a proof file
HOPELESS = 1e13  # labels in a layer. A sample misses most dominance, so it overestimates them.


def choose_hints(instance: Instance, statement: Statement, watch: Watch) -> Hints:
    """If the dry run ends early, the remaining layers keep its last cuts."""
    hints = Hints([])
    try:
        _fill_hints(instance, statement, watch, hints)
    except (LimitReached, MemoryError) as limit:
        reason = limit if isinstance(limit, LimitReached) else "lack of memory"
        warn(f"the {reason} cut the proof's hints short, so checking it may be slow")
    hints.layers += [hints.layers[-1] if hints.layers else []] * (instance.jobs - len(hints.layers))
    return hints


def _fill_hints(instance: Instance, statement: Statement, watch: Watch, hints: Hints) -> None:
    def poll(*_: object) -> None:
        watch.poll(f"layer {len(hints.layers) + 1} of {instance.jobs}")

    dry_run = DryRun(shop_text(instance), proof_text(statement, hints).encode(), poll)
    hints.makespan_floor = dry_run.makespan_floor
    generator = generator_for(instance, statement, watch.room)
    width = min(WIDTH, LAYER_WORK / (instance.jobs**2 * instance.machines))
    share = 1.0  # of the sample and the width, which shrink to meet a deadline
    places: dict[int, int] = {}  # of the cuts in the proof, by name
    for rest in reversed(range(instance.jobs)):
        poll()
        began, left = time.monotonic(), watch.limits.seconds_left
        allowed = math.inf if left is None else left / min(rest + 1, LAYERS_AHEAD)
        if generator and rest and sum(map(len, hints.cuts)) < MOST_BYTES:
            dry_run.draw(int(share * SAMPLE))
            _learn(dry_run, generator, rest, began + allowed / 2)
        names = dry_run.advance(MOST_CUTS, max(2, share * width))
        if time.monotonic() > began + allowed:
            share = max(LEAST_SHARE, share / 3)
        for name in names:
            if generator and name not in places:
                places[name] = len(hints.cuts)
                hints.cuts.append(generator.cuts[name])
        hints.layers.append([places[name] for name in names])
        if dry_run.labels > HOPELESS:
            warn("checking this proof looks out of reach; that of a wider --gap is easier")
            return
    try:
        dry_run.conclude()
    except RuntimeError as error:
        raise SolverError(f"the checker refutes the result: {error}") from None


def _learn(dry_run: DryRun, generator: CutGenerator, rest: int, until: float) -> None:
    for _ in range(generator.budget(rest, dry_run.labels)):
        if not (label := dry_run.survivor()):
            return
        name = generator.generate(*label)
        if not dry_run.learn(name, generator.cuts[name].encode()) or time.monotonic() > until:
            return
