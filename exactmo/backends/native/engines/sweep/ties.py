"""All the sequences of proven Pareto points.

Keeping tied labels would take far too much memory. Instead a sweep towards the points keeps all
its layers, and suffixes grow backwards while some kept label completes them to the point. A prefix
that was dropped has a kept one that is no worse, so no sequence is missed; and since nothing beats
a Pareto point, every such suffix leads to a sequence.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from exactmo.backends.native.engines.sweep.layers import Builder, Frame
from exactmo.backends.native.task import Task
from exactmo.core import answers
from exactmo.core.answers import Stopped, Ties
from exactmo.core.errors import warn
from exactmo.core.space import Decision, Values

if TYPE_CHECKING:
    from exactmo._native.sweep_64 import Layer

LEAST_MEMORY = 2**20  # for the lists, which the reserve of every run covers


class TieSearch:
    def __init__(self, task: Task, limit: int) -> None:
        self.task, self.view, self.control = task, task.view, task.control
        self.objectives, self.limit = task.objectives, limit
        self.found: dict[Values, set[Decision]] = {}

    def run(self, points: Sequence[Values]) -> list[Ties] | Stopped:
        self.found = {point: set() for point in points}
        for solution in self.control.known:
            if solution.values in self.found:
                self._swap_neighbours(solution.values, solution.decision)
        tasks: list[tuple[list[Values], Decision]] = [(list(points), ())]
        while tasks and not self._must_stop():
            tasks += self._search(*tasks.pop())
        if self._is_full():
            warn(answers.SEQUENCES_FILL_MEMORY)
        if self._must_stop():
            return answers.stopped_listing(self.found.items())
        lists = (sorted(self.found[point]) for point in points)
        return [Ties(tuple(each[: self.limit]), len(each) > self.limit) for each in lists]

    def _wants(self, point: Values) -> bool:
        return len(self.found[point]) <= self.limit and not self._must_stop()

    def _must_stop(self) -> bool:
        return self.control.should_stop() or self._is_full()

    def _is_full(self) -> bool:
        memory = self.control.memory and max(self.control.memory, LEAST_MEMORY)
        room = answers.sequence_room(memory, self.view.shop.jobs)
        return sum(map(len, self.found.values())) > room

    def _swap_neighbours(self, point: Values, start: Decision) -> None:
        """Where ties are countless, swapping adjacent jobs passes the limit without any search."""
        found, queue = self.found[point], [start]
        found.add(start)
        for sequence in queue:
            for at in range(len(sequence) - 1):
                if not self._wants(point):
                    return
                other = (*sequence[:at], sequence[at + 1], sequence[at], *sequence[at + 2 :])
                is_new = other not in found and self.view.shop.allows(other)
                if is_new and self.view.shop.values(other, self.objectives) == point:
                    found.add(other)
                    queue.append(other)

    def _search(
        self, points: list[Values], suffix: Decision
    ) -> list[tuple[list[Values], Decision]]:
        """Lists the sequences that end in ``suffix``; if memory is short, returns smaller tasks."""
        points = [point for point in points if self._wants(point)]
        free = [job for job in range(self.view.shop.jobs) if job not in suffix]
        layers = self._layers(points, free)
        if layers is None and len(points) > 1:
            return [(points[: len(points) // 2], suffix), (points[len(points) // 2 :], suffix)]
        if layers is None:
            return [(points, (job, *suffix)) for job in free]
        if len(layers) > len(free):
            for point in points:
                self._grow(layers, point, free, suffix)
        return []

    def _layers(self, points: list[Values], jobs: list[int]) -> list[Layer] | None:
        """The layers of prefixes of these jobs, as far as any label lives; None if too large."""
        view, control, selection = self.view, self.control, self.task.selection
        corners = view.corners(points)
        builder = Builder(self.task, [(job, -1) for job in jobs])
        frame: Frame | None = Frame.root(view, (0,) * len(self.objectives))
        layers: list[Layer] = []
        selection.held = 0
        while frame is not None and corners:
            layers.append(frame.layer)
            selection.held += frame.size
            if frame.layer.depth == len(jobs):
                break
            self.task.kernel.effort += builder.effort(frame)
            selection.build_tables(self.task.kernel.effort)
            control.report(f"all schedules: depth {frame.layer.depth} of {view.shop.jobs}")
            room = selection.label_room - selection.held
            parent, frame = frame, builder.build(frame, corners, room, keep=True)
            if parent.pending:
                return None
        return layers

    def _grow(self, layers: list[Layer], point: Values, free: list[int], suffix: Decision) -> None:
        target = self.view.to_native(point)
        stack = [(sum(1 << job for job in free), suffix)]
        while stack and self._wants(point):
            jobs, suffix = stack.pop()
            if not self.view.native.completes(layers[jobs.bit_count()], jobs, suffix, target):
                continue
            if not jobs:
                self.found[point].add(suffix)
            stack += [(jobs ^ 1 << job, (job, *suffix)) for job in free if jobs >> job & 1]
