"""The path table, indexed by the prefix's last job too; see ext/sweep/bounds/link_table.pxi."""

from collections.abc import Iterable

from exactmo.backends.native.bounds.base import FLOWTIMES, MAXIMA, Bound, NativeBound, TableBound
from exactmo.backends.native.bounds.setups import FamilyBound
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form
from exactmo.flowshop.data import Variant
from exactmo.flowshop.reduced import Reduced, reduced

MOST_JOBS = 32  # the last jobs lie side by side in vector lanes
LINKED = {Property.CAPACITY, Property.FULL_ROUTES, Property.PAIRWISE_SETUPS}


def linked_shop(bound: Bound) -> Reduced:
    """For total setup, the paths run in one machine whose makespan is at most that."""
    is_setup = bound.objective.form is Form.SETUP
    return reduced(bound.reduced.charge_shop) if is_setup else bound.reduced


def neighbours_matter(bound: Bound) -> bool:
    """Otherwise a bound that knows the last job gains nothing."""
    if bound.objective.form is Form.SETUP:
        return not FamilyBound(bound.compiled, bound.objective).suits()
    return bound.shop.setups is not None or bound.shop.variant is Variant.BLOCKING


class LinkTable(TableBound):
    """Paths as in ``PathTable``, which also pass through the setup between two neighbours.

    They start where the last job leaves a machine, so that job must have visited all of them.
    """

    requires = dict.fromkeys((*MAXIMA, *FLOWTIMES), LINKED) | FamilyBound.requires

    def suits(self) -> bool:
        return 1 < self.shop.jobs <= MOST_JOBS and neighbours_matter(self)

    def sizes(self) -> Iterable[int]:
        """A column for each machine and last job, of which a set leaves half on average."""
        return [linked_shop(self).shop.machines * (self.shop.jobs // 2 + 1)]

    def empty(self) -> NativeBound:
        return self.native.LinkTable(self.native.Shop(linked_shop(self)), self.criterion)
