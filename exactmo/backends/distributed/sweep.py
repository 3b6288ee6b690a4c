"""One exact pass over the job sets, within a memory limit."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from exactmo._native import distributed as native
from exactmo.backends.distributed.modes import Modes
from exactmo.backends.native.helper_control import allowance
from exactmo.backends.native.threads import run_together
from exactmo.core.control import Control
from exactmo.core.space import Decision, Values, Weights
from exactmo.flowshop.objectives import Objective

MOST_JOBS = 24  # a pass has an array over all sets
_TABLE_SHARE, _TABLE_BYTES = 0.3, 400 << 20  # the most of the memory that the energy table takes
_HEAP_SHARE = 0.75  # the rest is for the allocator's waste


class SetSweep:
    def __init__(self, modes: Modes) -> None:
        self._modes = modes
        self._table: native.Table | None = None

    def fits(self, control: Control) -> bool:
        small = self._modes.shop.jobs <= MOST_JOBS
        return small and self._array_bytes < allowance(control) / 2

    @property
    def _array_bytes(self) -> int:
        return 8 * min(self._modes.factories + 1, 4) << self._modes.shop.jobs

    def search(
        self, corners: Sequence[Values], weights: Weights, level: int, control: Control
    ) -> list[Decision] | None:
        """The nondominated schedules strictly under some corner, and under ``level``.

        None if it was stopped. Raises ``MemoryError`` if its labels do not fit.
        """
        modes, jobs = self._modes, self._modes.shop.jobs
        if not self._build_table(control):
            return None
        memory = allowance(control) - self._array_bytes - (self._table.size if self._table else 0)
        room = int(_HEAP_SHARE * memory)
        sweep = native.Sweep(modes.problem, self._table, sorted(corners), weights, level, room)

        def finishes(work: Callable[[], bool], threads: int) -> bool:
            sweep.resume()
            finished = _finishes([work] * threads, sweep.halt, control)
            if sweep.is_full:
                raise MemoryError
            return finished

        for depth in range(1, jobs + 1):
            control.report(f"sets of {depth} of {jobs} jobs, from {sweep.labels:,} labels")
            sweep.next_layer()
            if not finishes(sweep.work, control.threads):
                return None
        control.report("joining the sets")
        return list(map(modes.decision, sweep.plans())) if finishes(sweep.partition, 1) else None

    def _build_table(self, control: Control) -> bool:
        """False if it was stopped. The table is for makespan and energy in one factory."""
        modes, shop = self._modes, self._modes.shop
        memory = int(min(_TABLE_SHARE * allowance(control), _TABLE_BYTES))
        suits = modes.factories == 1 and {Objective.MAKESPAN, Objective.ENERGY} <= {
            *modes.objectives
        }
        if self._table or not suits or memory < 8 * (shop.machines + 1) << shop.jobs:
            return True
        control.report("bounding the makespan by the energy")
        table = native.Table(modes.problem)
        if _finishes([lambda: table.build(shop.horizon, memory)], table.halt, control):
            self._table = table
        return self._table is not None


def _finishes(
    tasks: Sequence[Callable[[], bool]], halt: Callable[[], None], control: Control
) -> bool:
    """Whether each task says that it was done before any halt."""
    waiting, done = list(tasks), list[bool]()
    run_together([lambda: done.append(waiting.pop()())] * len(tasks), halt, control)
    return all(done)
