"""One pass: layers of labels, breadth first while they fit in memory and depth first beyond."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from exactmo.backends.native.goal import EXACT, Goal, as_margin
from exactmo.backends.native.sweep import packing, snapshot
from exactmo.backends.native.sweep.flow_cuts import Tally
from exactmo.backends.native.sweep.improver import Improver
from exactmo.backends.native.sweep.incumbents import Incumbents
from exactmo.backends.native.sweep.kernel import View
from exactmo.backends.native.sweep.layers import Builder, Frame
from exactmo.backends.native.sweep.pruning import Pruning
from exactmo.backends.native.sweep.tables import label_room
from exactmo.core.answers import Stopped
from exactmo.core.control import Control
from exactmo.core.parts import Part
from exactmo.core.space import ideal_of
from exactmo.core.wording import percent_text
from exactmo.flowshop.objectives import Objective

SAMPLE = (24, 2000)  # labels, from which the next layer's size is foreseen: a 30th, within these
UNDOMINATED = 0.7  # roughly the share of a sample's children that the whole layer would keep
LAYERS_TO_DIE = 3  # once it is narrowed, a pass costs about as much as this many full layers


class Sweep:
    """Searches one goal.

    Every value that would improve the goal by more than ``margin`` is matched or beaten by a
    sequence that starts with a label on the stack, or in a part that is waiting. So once there is
    none that gap is proven, and with no margin the incumbents are.

    Given a ``width``, the margin grows wherever a layer would otherwise have more labels. The width
    shrinks to meet a deadline, unless the sweep is ``patient``.
    """

    def __init__(
        self, view: View, objectives: Sequence[Objective], goal: Goal, control: Control
    ) -> None:
        self.view, self.goal, self.control = view, goal, control
        self.builder = Builder(view, view.moves(), control)
        self.pruning = Pruning(self.builder, goal)
        self.improver = Improver(view, objectives, goal, control)
        self.incumbents = Incumbents(self.builder, self.improver)
        goal.offer(control.known)
        self.patient = False
        self.effort = 0  # roughly the nanoseconds spent on layers
        self.restart(EXACT, None)
        self.resumed = snapshot.load(control)
        if self.resumed is not None:
            self.restart(self.resumed.margin, self.resumed.width, self.resumed.parts)

    def restart(self, margin: Fraction, width: int | None, parts: list[Part] | None = None) -> None:
        """Begins a pass: over these parts, or else from the root."""
        self.stack = [Frame.root(self.view, self.goal.box.lower)] if parts is None else []
        self.waiting = parts or []
        self.margin, self.width = margin, width
        self.seconds = self.last_step_seconds = 0.0
        self.built: Counter[int] = Counter()  # labels, by depth
        self.growth = float(self.view.shop.jobs)  # of the last layer over its parent

    @property
    def closed(self) -> bool:
        return not (self.stack or self.waiting)

    @property
    def parts(self) -> list[Part]:
        """All that is open."""
        return [*self.waiting, *map(packing.pack, self.stack)]

    @property
    def held(self) -> int:
        return sum(frame.size for frame in self.stack)

    @property
    def widest(self) -> int:
        return max(self.built.values(), default=0)

    @property
    def next_step_seconds(self) -> float:
        """Roughly, since a layer cannot be paused."""
        effort = self.builder.effort(self.stack[-1]) if self.stack else 0
        return effort / 1e9 / self.control.threads

    @property
    def aim(self) -> str:
        return f", for a gap of {percent_text(float(self.margin))}" if self.margin else ""

    def run(self) -> Stopped | None:
        """None once the pass has ended."""
        while not self.closed and not self.control.should_stop():
            self.step()
        return None if self.closed else self.stopped()

    def stopped(self) -> Stopped:
        ideals = [self.goal.box.upper, *(part.outline.ideal for part in self.parts)]
        return self.goal.stopped(ideal_of(ideals), self.margin)

    def save(self) -> bool:
        """Tells whether the run wanted a snapshot."""
        if wanted := not self.closed and self.control.wants_snapshot():
            self.patient = True  # a later run can finish the pass
            snapshot.save(snapshot.Pass(self.parts, self.margin, self.width), self.control)
        return wanted

    def step(self) -> None:
        """Builds one layer, or the part of it that fits."""
        began = time.monotonic()
        if self.stack or self._unpack():
            self._hurry()
            self._expand(self.stack[-1])
        self.seconds += time.monotonic() - began
        if not self.control.should_stop():
            self.save()

    def _unpack(self) -> bool:
        """Takes up the last part that is waiting, or as much of it as leaves room for children."""
        room = max(1, label_room(self.view, self.control) * 2 // 3)
        if (count := 1 + self.waiting[-1].outline.size // room) > 1:
            self.waiting[-1:] = packing.cut(self.waiting[-1], count)
        if (frame := packing.unpack(self.waiting[-1], self.view, self.control)) is not None:
            self.stack, self.waiting = [frame], self.waiting[:-1]
        return frame is not None

    def _hurry(self) -> None:
        """Narrows a pass that would not end in time, since only its end proves anything."""
        left = (self.control.deadline or math.inf) - time.monotonic()
        if self.width is None or self.patient or self.seconds < left / 4:
            return
        labels, waiting = self.built.total(), sum(frame.labels for frame in self.stack)
        if labels > 2 * waiting:  # enough are done to tell their speed
            affordable = left * (labels - waiting) / self.seconds - waiting
            self.width = max(1, min(self.width, int(affordable / LAYERS_TO_DIE)))

    def _expand(self, frame: Frame) -> None:
        view, control = self.view, self.control
        if self.width is None or not (self.margin or self.pruning.by_cuts):  # else a race has them
            self.incumbents.keep_pace(frame, self.effort, self.pruning.by_cuts)
        held = self.held
        self.pruning.prepare(frame, held, self.width)
        room = (label_room(view, control) - held) * 2 // 3  # the rest is for the layers under it
        labels, whole = frame.labels, frame.untouched
        if self.width is not None and whole and labels * self.growth > self.width:
            self._keep_to(self.width, frame, room)
        if not view.corners(self.goal.most(self.margin)):
            self.stack, self.waiting = [], []
            return

        depth, began = frame.layer.depth, time.monotonic()
        control.report(f"depth {depth} of {view.shop.jobs}, {labels:,} labels{self.aim}")
        child, _ = self._build(frame, room)
        self.last_step_seconds = time.monotonic() - began
        if not frame.pending:
            self.stack.pop()
        if child is not None:
            self.built[depth + 1] += child.labels
            self.growth = child.labels / max(1, labels)
            if child.layer.depth < view.shop.jobs:
                self.stack.append(child)
            else:
                self.incumbents.harvest(child)

    def _build(
        self, frame: Frame, room: int, tallied: bool = False
    ) -> tuple[Frame | None, Tally | None]:
        effort = self.builder.effort(frame)
        child, tally = self.pruning.build(frame, self.margin, room, self.width, tallied)
        effort += (tally.effort if tally else 0) - self.builder.effort(frame)
        self.effort += effort
        self.view.kernel.effort += effort
        return child, tally

    def _keep_to(self, width: int, frame: Frame, room: int) -> None:
        """Raises the margin until a sample's children foretell a layer of about this width."""
        if not self.view.corners(self.goal.most(self.margin)):
            return
        sample = frame.sample(self.view, min(max(SAMPLE[0], frame.labels // 30), SAMPLE[1]))
        scale = frame.labels / sample.labels
        _, tally = self._build(sample, room, tallied=True)
        if tally is not None and (foreseen := tally.kept * max(1, scale * UNDOMINATED)) > width:
            slack = tally.slacks[-1 - int(len(tally.slacks) * width / foreseen)]
            self.margin = max(self.margin, as_margin(1 - (1 - self.margin) * (1 - slack)))
