"""Bounds on total setup, computed on demand; ext/sweep/bounds/setup_bound.pxi evaluates them."""

from itertools import product

from exactmo.backends.native.bounds.base import Bound, NativeBound
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form
from exactmo.core.control import Control
from exactmo.flowshop.reduced import Reduced, reduced


class EntryBound(Bound):
    """Each job has at least its least setup, and each family but one is entered from another."""

    requires = {Form.SETUP: {Property.PAIRWISE_SETUPS}}

    def build(self, control: Control) -> NativeBound:
        model = _by_setups(self.reduced)
        arguments = self.native.Shop(model), self.criterion, _least_setups(model)
        return self.native.SetupBound(*arguments, *_entries(model))


class FamilyBound(Bound):
    """The machine must pass through every family that remains; the cheapest way is tabulated."""

    requires = EntryBound.requires
    strength = 2

    def suits(self) -> bool:
        model = _by_setups(self.reduced)
        count, most = max(map(max, model.families)), self.parameters.bounds.most_family_sets
        return count < model.shop.jobs and len(model.families) << count <= most

    def build(self, control: Control) -> NativeBound:
        model = _by_setups(self.reduced)
        arguments = self.native.Shop(model), self.criterion, _least_setups(model)
        return self.native.FamilyBound(*arguments, _changes(model))


def _by_setups(model: Reduced) -> Reduced:
    """The shop without its times, which in a no-wait shop would split the families."""
    return model if model.shop.skips else reduced(model.charge_shop)


def _least_setups(model: Reduced) -> list[int]:
    """Each job's least setup, summed over the machines that it visits."""
    skips, by_memory = model.shop.skips, map(model.least_of, model.charges)
    return [
        sum(least for memory, least in enumerate(row) if not (skips and skips[job][memory]))
        for job, row in enumerate(zip(*by_memory, strict=True))
    ]


def _entries(model: Reduced) -> tuple[list[list[int]], list[list[int]]]:
    """For each memory: the jobs by family, and what each adds as the first of its family."""
    jobs, members, costs = range(model.shop.jobs), [], []
    for families, table in zip(model.families, model.charges, strict=True):
        columns = zip(zip(*table, strict=True), families, model.least_of(table), strict=True)
        entry = [
            max(0, min(column[1:own] + column[own + 1 :], default=0) - least)
            for column, own, least in columns
        ]
        members.append([job for _, _, job in sorted(zip(families, entry, jobs, strict=True))])
        costs.append(entry)
    return members, costs


def _changes(model: Reduced) -> list[list[list[int]]]:
    """The cost between two families: a shortest path, as a detour may be cheaper."""
    tables = []
    for families, table in zip(model.families, model.charges, strict=True):
        least, every = model.least_of(table), range(max(families))
        members = [[job for job, own in enumerate(families) if own == b + 1] for b in every]
        change = [
            [min(table[a + 1][job] - least[job] for job in members[b]) * (a != b) for b in every]
            for a in every
        ]
        for via, a, b in product(every, repeat=3):
            change[a][b] = min(change[a][b], change[a][via] + change[via][b])
        tables.append(change)
    return tables
