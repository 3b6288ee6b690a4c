"""The sweep as an engine: one exact pass, or ever wider ones so that the gap keeps shrinking."""

from collections.abc import Sequence
from fractions import Fraction

from exactmo.backends.native.engines.sweep.search import Sweep
from exactmo.backends.native.gap_schedule import GapSchedule, Stage
from exactmo.backends.native.goal import EXACT
from exactmo.backends.native.portfolio import Engine
from exactmo.backends.native.task import Task
from exactmo.core.space import Cut


class Passes(Engine):
    def __init__(self, task: Task) -> None:
        super().__init__(task)
        if task.control._pool is None:
            self.sweep = Sweep(task)
        else:
            from exactmo.backends.native.engines.sweep.on_cluster import ClusterSweep

            self.sweep = ClusterSweep(task, task.control._pool)
        self._tuning = task.parameters.sweep
        self._schedule = GapSchedule(task.control, task.parameters)
        self._needed = max(1, self._tuning.first_children // task.shop.jobs)  # a width; only grows
        task.anytime |= self.sweep.width is not None
        if task.anytime and not self.sweep.resumed:
            self.sweep.restart(self._schedule.final, self._needed)
        task.margin = self.sweep.margin

    @classmethod
    def applies(cls, task: Task) -> bool:
        """It requires nothing: each of its bounds, and dominance, is used only where it holds."""
        return True

    def share(self) -> float:
        """None before a pass that could prove nothing new in time."""
        task = self.task
        endless = not task.selection.gauges and task.shop.jobs > self._tuning.most_uncapped_jobs
        return 0 if endless or (not self.sweep.seconds and self._schedule.out_of_time) else 1

    def least_credit(self) -> float:
        """A layer cannot be paused. In a single pass, the heuristics' share of it comes first."""
        return self.sweep.next_step_seconds / (2 if self.task.anytime else 1)

    def gap(self) -> Fraction:
        """With its tables it gets to the end steadily, so it leads even from behind."""
        return EXACT if self.task.selection.tabled else self._schedule.reached

    def step(self, credit: float) -> None:
        task, sweep = self.task, self.sweep
        sweep.step()
        if sweep.patient:
            self._schedule.deadline = None
        if sweep.closed and task.anytime:
            task.goal.close(sweep.margin, task.control)
            self._begin_next()
        elif sweep.closed:
            task.goal.gap = EXACT  # the answer will tell the run all that was proven
        task.margin = sweep.margin

    def _begin_next(self) -> None:
        sweep, schedule, tuning = self.sweep, self._schedule, self._tuning
        self._needed = max(self._needed, sweep.widest)
        if sweep.width is not None and sweep.margin >= schedule.reached:  # it was too narrow
            self._needed = max(self._needed, sweep.width // tuning.overrun)
        margin, foreseen = schedule.after(Stage(sweep.margin, self._needed, sweep.seconds))
        overrun = tuning.final_overrun if margin == schedule.final else tuning.overrun
        sweep.effort = 0
        sweep.restart(margin, int(overrun * foreseen))
        if margin == schedule.final and schedule.deadline is None:
            sweep.late_overrun = tuning.late_overrun  # giving up would mean doing it all again

    def stop(self) -> Sequence[Cut]:
        return self.sweep.stopped().cuts
