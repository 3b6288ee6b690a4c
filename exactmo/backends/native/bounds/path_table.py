"""The table of paths; ext/sweep/bounds/path_table.pxi fills it."""

from exactmo.backends.native.bounds.base import FLOWTIMES, MAXIMA, NativeBound, TableBound
from exactmo.backends.native.bounds.link_table import LinkTable
from exactmo.backends.native.model import Property


class PathTable(TableBound):
    """A job ends no sooner than any path to its last operation is long. Each entry takes the best
    path for each first job, and the least over those jobs. In a sum a path delays every later
    job, which fails for one that may overtake.
    """

    requires = {form: {Property.CAPACITY} for form in MAXIMA} | {
        form: {Property.CAPACITY, Property.FULL_ROUTES} for form in FLOWTIMES
    }

    def suits(self) -> bool:
        """On one machine it adds nothing to the bound on demand, and the link table is exact."""
        link = LinkTable(self.compiled, self.objective)
        return self.shop.machines > 1 or not (link.accepts(self.objective) and link.suits())

    def empty(self) -> NativeBound:
        return self.native.PathTable(*self.arguments)
