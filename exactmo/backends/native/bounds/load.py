"""A quick bound on the makespan: a machine's remaining work, then the shortest way out."""

from exactmo.backends.native.bounds.base import Bound, NativeBound
from exactmo.backends.native.model import Property
from exactmo.backends.native.restated import Form
from exactmo.core.control import Control


class LoadBound(Bound):
    """A machine must work off every remaining job, and the last of them must then still pass all
    later machines. If jobs could skip the machine, there might be no such last job.
    """

    requires = {Form.MAKESPAN: {Property.CAPACITY, Property.FULL_ROUTES}}
    strength, quick = 1, True

    def build(self, control: Control) -> NativeBound:
        return self.native.LoadBound(*self.arguments)
