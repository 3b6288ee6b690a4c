"""A make-believe cluster in this process, which delays, repeats and loses work at random."""

import io
import pickle
import random

from exactmo import Control
from exactmo.core.parts import Bulk, Gone, PartCall, Searched
from exactmo.run.executors import Executor, Lost
from exactmo.run.executors.base import INPUT_LOST

# Parameters with which every search goes to the cluster at once, in tiny parts.
AT_ONCE = {
    "least_layer": 0,
    "block_overhead": 1e9,
    "fewest_blocks": 3,
    "local_seconds": 1e-9,
    "least_part": 1e-9,
    "tree_instalment": 200,
    "tree_turn": 0.002,
}


class Mortal(Bulk):
    """Each reader gets a copy, as it would over a network."""

    gone = False

    def __init__(self, bulk):
        self.pickled, self.size = pickle.dumps(bulk.read(), protocol=5), bulk.size

    def read(self):
        if self.gone:
            raise Gone
        return pickle.loads(self.pickled)


def carried(value, replace):
    """A copy through pickling, in which ``replace`` has made each bulk."""
    bulks, stream = [], io.BytesIO()

    class Pickler(pickle.Pickler):
        def persistent_id(self, part):
            return bulks.append(replace(part)) or len(bulks) if isinstance(part, Bulk) else None

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, number):
            return bulks[number - 1]

    Pickler(stream).dump(value)
    return Unpickler(io.BytesIO(stream.getvalue())).load()


class Fickle(Executor):
    """Each ``collect`` runs one call, on one of the copies of the work."""

    slots = 3
    rng, loss, lifetime, calls = random.Random(), 0.0, 10**6, 0

    def __init__(self, work, *_):
        self.copies = [pickle.loads(pickle.dumps(work)) for _ in range(self.slots)]
        self.waiting, self.bulks = [], []

    def remote_threads(self):
        return self.slots

    def keep(self, bulks, control):
        return list(map(self.kept, bulks))

    def kept(self, bulk):
        self.bulks.append(Mortal(bulk))
        return self.bulks[-1]

    def submit(self, call):
        self.waiting.append(call)

    def withdraw(self, call):
        self.waiting = [each for each in self.waiting if each is not call]

    def collect(self):
        rng = self.rng
        if not self.waiting:
            return []
        call = self.waiting.pop(rng.randrange(len(self.waiting)))
        Fickle.calls += 1
        if self.bulks and rng.random() < self.loss:
            rng.choice(self.bulks[-5:]).gone = True
        if not isinstance(call.item, PartCall):
            return [(call, rng.choice(self.copies)(call.item, call.control))]
        if Fickle.calls > self.lifetime:
            return [(call, Lost("it is all gone"))]
        try:
            result = self.run(call)
            if not isinstance(result, Searched) and result.block and rng.random() < 3 * self.loss:
                # Its worker was lost unseen, and another has made the block again.
                again = self.run(call).block
                if again:
                    result.block.content.pickled = again.content.pickled
        except Gone:
            result = INPUT_LOST
        return [(call, result)]

    def run(self, call):
        control = Control(call.control.known, gap=call.control.gap)  # no note gets through
        control._pieces = self.rng.choice([0, 1, 2, 3] if self.loss else [2])
        item = carried(call.item, lambda bulk: bulk) if call.slot is not None else call.item
        return carried(self.rng.choice(self.copies)(item, control), self.kept)
