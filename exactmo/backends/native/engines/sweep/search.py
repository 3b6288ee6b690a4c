"""One pass: layers of labels, breadth first while they fit in memory and depth first beyond."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from exactmo.backends.native.bounds.base import Tally
from exactmo.backends.native.engines.sweep import packing
from exactmo.backends.native.engines.sweep.layers import Builder, Frame
from exactmo.backends.native.engines.sweep.packing import Part
from exactmo.backends.native.goal import EXACT, as_margin
from exactmo.backends.native.task import Task
from exactmo.core.answers import Stopped
from exactmo.core.space import Values, ideal_of
from exactmo.core.wording import percent_text


class Sweep:
    """Searches one goal.

    Every value that would improve the goal by more than ``margin`` is matched or beaten by a
    sequence that starts with a label on the stack, or in a part that is waiting. So once there is
    none that gap is proven, and with no margin the incumbents are.

    Given a ``width``, the margin grows wherever a layer would otherwise have more labels. The width
    shrinks to meet a deadline, unless the sweep is ``patient``: then a checkpoint lets a later
    run end the pass.
    """

    def __init__(self, task: Task) -> None:
        self.task, self.view, self.goal, self.control = task, task.view, task.goal, task.control
        self.builder, self.selection = Builder(task, task.view.moves()), task.selection
        self.patient = False
        self.effort = 0  # roughly the nanoseconds spent on layers
        parts, margin, width = packing.load(task.control) or (None, EXACT, None)
        self.resumed = parts is not None
        self.restart(margin, width, parts)

    def restart(self, margin: Fraction, width: int | None, parts: list[Part] | None = None) -> None:
        """Begins a pass: over these parts, or else from the root."""
        self.stack = [Frame.root(self.view, self.goal.box.lower)] if parts is None else []
        self.waiting = parts or []
        self.margin, self.width = margin, width
        self.late_overrun = 1  # times the width, for layers near the peak, until the margin rises
        self.seconds = 0.0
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
    def widest(self) -> int:
        return max(self.built.values(), default=0)

    @property
    def next_step_seconds(self) -> float:
        """An estimate, on the scale by which the portfolio times this task."""
        frame = self.stack[-1] if self.stack else None
        effort = self.builder.effort(frame) / self._speed_up(frame) if frame else 0
        return effort / 1e9 / (self.control.threads if self.task.anytime else 1)

    @property
    def aim(self) -> str:
        return f", for a gap of {percent_text(float(self.margin))}" if self.margin else ""

    def stopped(self) -> Stopped:
        ideals = [self.goal.box.upper, *(part.outline.ideal for part in self.parts)]
        return self.goal.stopped(ideal_of(ideals), self.margin)

    def save(self) -> bool:
        """Tells whether the run wanted a snapshot."""
        if wanted := not self.closed and self.control.wants_snapshot():
            self.patient = True
            packing.save(self.parts, self.margin, self.width, self.control)
        return wanted

    def step(self) -> None:
        """Builds one layer, or the part of it that fits."""
        began = self.task.clock.now()
        if self.stack or self._unpack():
            self._hurry()
            self._expand(self.stack[-1])
        self.selection.held = sum(frame.size_here for frame in self.stack)
        self.seconds += self.task.clock.now() - began
        if not self.control.should_stop():
            self.save()

    def _speed_up(self, frame: Frame) -> float:
        """How many times as fast as on this machine its children are built."""
        return 1

    def _unpack(self) -> bool:
        """Takes up the last part that is waiting, or as much of it as leaves room for children."""
        room = max(1, self.selection.label_room * 2 // 3)
        if (count := 1 + self.waiting[-1].outline.size // room) > 1:
            self.waiting[-1:] = packing.cut(self.waiting[-1], count)
        if (frame := packing.unpack(self.waiting[-1], self.view, self.control)) is not None:
            self.stack, self.waiting = [frame], self.waiting[:-1]
        return frame is not None

    def _hurry(self) -> None:
        """Narrows a pass that would not end in time, since only its end proves anything."""
        left = self.task.clock.until(self.control.deadline)
        if self.width is None or self.patient or self.seconds < left / 4:
            return
        labels, waiting = self.built.total(), sum(frame.labels for frame in self.stack)
        if labels > 2 * waiting:  # enough are done to tell their speed
            affordable = left * (labels - waiting) / self.seconds - waiting
            layers = self.task.parameters.sweep.closing_layers
            self.width = max(1, min(self.width, int(affordable / layers)))

    def _expand(self, frame: Frame) -> None:
        view, selection = self.view, self.selection
        if (self.width is None or not self.margin) and not selection.active:
            self._dive(frame)
        selection.held = sum(each.size_here for each in self.stack)
        selection.choose(self.builder.effort(frame), self.width is not None)
        room = (selection.label_room - selection.held) * 2 // 3  # the rest is for deeper layers
        labels, whole = frame.labels, frame.untouched
        near_peak = self.growth < self.task.parameters.sweep.peak_growth
        width = self.width and self.width * (self.late_overrun if near_peak else 1)
        if width and whole and labels * self.growth > width:
            self._keep_to(width, frame, room)
        if not view.corners(self.goal.most(self.margin)):
            self.stack, self.waiting = [], []
            return

        depth = frame.layer.depth
        self.control.report(f"depth {depth} of {view.shop.jobs}, {labels:,} labels{self.aim}")
        child, _ = self._build(frame, room)
        if not frame.pending:
            self.stack.pop()
        if child is not None:
            self.built[depth + 1] += child.labels
            self.growth = child.labels / max(1, labels)
            if child.layer.depth < view.shop.jobs:
                self.stack.append(child)
            else:
                self.task.offer_sequences(view.sequences(child.layer))

    def _build(
        self, frame: Frame, room: int, measured: bool = False
    ) -> tuple[Frame | None, Tally | None]:
        """As ``Builder.build``. If ``measured``, the tally should have the children's slacks."""
        depth, effort = frame.layer.depth + 1, self.builder.effort(frame)
        corners, expected = self.view.corners(self.goal.most(self.margin)), 2 * frame.labels
        if self.width is not None:  # shallow layers are small, but wide ones inherit their cuts
            expected = min(max(expected, self.width // min(depth**2, 30)), self.width)
        child, tallies = self._children(frame, corners, expected, room, measured)
        tally = self.selection.judge(tallies) if tallies else None
        effort += (tally.effort if tally else 0) - self.builder.effort(frame)
        self.effort += effort
        self.task.effort += effort / self._speed_up(frame)
        self.task.kernel.effort += effort
        return child, tally

    def _children(
        self, frame: Frame, corners: Sequence[Values], labels: int, room: int, measured: bool
    ) -> tuple[Frame | None, Sequence[Tally]]:
        """A layer of about so many ``labels``, and what each filter did."""
        depth = frame.layer.depth + 1
        is_last = depth == self.view.shop.jobs
        filters = [] if is_last else self.selection.aim(depth, corners, labels, measured)
        child = self.builder.build(frame, corners, room, filters=filters)
        return child, self.selection.collect(depth) if filters else ()

    def _dive(self, start: Frame) -> None:
        """Before a deep and costly layer, follows a sample of each layer to the end.

        Where the heuristics have missed a basin, layers swell with labels that lead into it.
        """
        task, view, tuning = self.task, self.view, self.task.parameters.heuristics
        ahead, deep = self.builder.effort(start), 3 * start.layer.depth >= view.shop.jobs
        if not (tuning.enabled and deep and start.untouched and ahead >= tuning.least_dive_effort):
            return
        width = int(task.effort_factor * start.labels / tuning.dive_thinning)
        width = min(max(tuning.dive_widths[0], width), tuning.dive_widths[1])
        corners, room = view.corners(self.goal.most()), self.selection.label_room // 50
        frame: Frame | None = start
        while frame is not None and frame.layer.depth < view.shop.jobs:
            if not corners or self.control.should_stop():
                return
            frame = self.builder.build(frame.sample(view, width), corners, room)
        if frame is not None and task.offer_sequences(view.sequences(frame.layer)):
            task.effort_factor, effort = 1.0, tuning.single_pass_share * (self.effort + ahead) / 4
            task.local_search(int(effort / task.evaluation_effort), seed=start.labels)

    def _keep_to(self, width: int, frame: Frame, room: int) -> None:
        """Raises the margin until a sample's children foretell a layer of about this width."""
        if not self.view.corners(self.goal.most(self.margin)):
            return
        tuning = self.task.parameters.sweep
        least, most = tuning.sample_sizes
        sample = frame.sample(self.view, min(max(least, frame.labels // 30), most))
        scale = max(1, frame.labels / sample.labels * tuning.undominated)
        _, tally = self._build(sample, room, measured=True)
        if tally is not None and (foreseen := tally.kept * scale) > width:
            slack = sorted(tally.slacks)[-1 - int(len(tally.slacks) * width / foreseen)]
            self.margin = max(self.margin, as_margin(1 - (1 - self.margin) * (1 - slack)))
            self.late_overrun = 1
