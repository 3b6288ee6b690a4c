"""The scores of many algorithms on many instances, with their ranks."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from exactmo.core.result import Result
from exactmo.validation.assessment import Assessment, Summary
from exactmo.validation.indicators import MAXIMIZED
from exactmo.validation.ranking import Ranking, rank


@dataclass(frozen=True)
class Missing:
    """An algorithm has only ``found`` runs on an instance, where ``expected`` are usual."""

    instance: str
    algorithm: str
    found: int
    expected: int


@dataclass(frozen=True, repr=False)
class Study(Result):
    """What ``compare`` found. ``to_frame()`` has a row for each run.

    Attributes:
        objectives: those that all instances share; none if they differ.
        indicators: those that are summarised and ranked. The runs have them all.
        assessments: by the instance's name; an instance without any run has none.
        missing: where an algorithm has fewer runs than it should.
        stopped: the instances whose reference is from a search that a limit stopped.
        hints: guesses at why runs fit badly.
        notes: how the files were read.
    """

    instances: tuple[str, ...]
    algorithms: tuple[str, ...]
    objectives: tuple[str, ...]
    indicators: tuple[str, ...]
    assessments: Mapping[str, Assessment]
    missing: tuple[Missing, ...] = ()
    stopped: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @property
    def errors(self) -> int:
        return sum(assessment.errors for assessment in self.assessments.values())

    def summaries(self, instance: str, indicator: str) -> list[Summary | None]:
        """One for each algorithm; None if it has no runs there, or a run without a value."""
        scored = self.assessments[instance].algorithms if instance in self.assessments else ()
        summaries = {algorithm.name: algorithm.summary[indicator] for algorithm in scored}
        return list(map(summaries.get, self.algorithms))

    @cached_property
    def rankings(self) -> dict[str, Ranking]:
        """The mean ranks and the tests, by indicator."""
        return {key: rank(self.algorithms, dict(self._costs(key))) for key in self.indicators}

    def _costs(self, indicator: str) -> Iterator[tuple[str, list[float]]]:
        sign = -1 if indicator in MAXIMIZED else 1
        for instance in self.instances:
            summaries = self.summaries(instance, indicator)
            if all(summaries):
                yield instance, [sign * summary.mean for summary in filter(None, summaries)]


def missing_runs(
    algorithms: Sequence[str], counts: Mapping[str, Mapping[str, int]], empty: Mapping[str, int]
) -> Iterator[Missing]:
    """``counts`` has the runs by instance and algorithm, and ``empty`` the most files that an
    algorithm has on an instance where some of them are empty.

    Each algorithm should have as many runs as any has anywhere. One that never has more than one
    is taken to be deterministic.
    """
    most = {
        name: max(empty.get(name, 1), *(found.get(name, 0) for found in counts.values()))
        for name in algorithms
    }
    for instance, found in counts.items():
        for name in algorithms:
            expected = 1 if most[name] == 1 else max(most.values())
            if found.get(name, 0) < expected:
                yield Missing(instance, name, found.get(name, 0), expected)
