"""Searches of shops with parallel machines; see docs/explanation/parallel-machines.md."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from portability cimport raise_flag

cdef extern from "stages.h" nogil:
    const int64_t NEVER

    cppclass Values:
        int64_t& operator[](size_t)

    cppclass Cost:
        vector[int64_t] due, weights
        bint is_max, is_count

    cppclass Stage:
        int machines
        vector[int64_t] times, lags, overruns, setups, free, own_until
        vector[int] last, ranks
        vector[vector[pair[int64_t, int64_t]]] stops
        bint is_ranked(int job)

    cppclass Stages:
        int jobs, pairs
        int64_t reordered
        vector[int64_t] release, deadlines
        vector[pair[int64_t, int64_t]] breaks
        vector[Stage] stages
        vector[Cost] costs

    struct Operation:
        int job, stage, machine

    cppclass Entry "Archive::Entry":
        Values values
        vector[Operation] operations
        bint is_new

    cppclass Archive:
        vector[Entry] entries
        void add(Values, vector[Operation], bint is_new) except +

cdef extern from "annealing.h" nogil:
    struct Cooling:
        vector[double] weights, penalties
        vector[int64_t] caps
        double lateness_penalty
        int64_t evaluations
        double first_heat, last_heat, sequence_share
        bint is_fifo

    cppclass NativeAnnealing "Annealing":
        Archive archive
        int64_t evaluations
        NativeAnnealing(Stages, uint64_t seed) except +
        void run(vector[vector[int]] orders, Cooling, int* halt) except +

cdef extern from "tree.h" nogil:
    cppclass NativeTree "Tree":
        Archive archive
        int64_t nodes
        NativeTree(Stages, Values lower, Values upper, Values weights, size_t memory) except +
        bint root_bound(Values&) except +
        bint run(int64_t count, int* halt) except +
        vector[size_t] place() except +
        void resume(vector[size_t]) except +


cdef Values padded(values, int64_t filler) except *:
    cdef Values native
    for at in range(3):
        native[at] = values[at] if at < len(values) else filler
    return native


cdef Stage stage_of(shop, int at, bint counts_pairs) except *:
    cdef Stage stage
    outset, jobs = shop.outset, range(shop.jobs)
    stage.machines, stage.free = shop.copies[at], outset.free[at]
    stage.last = [queue[len(queue) - 1] if queue else -1 for queue in outset.queues[at]]
    stage.times = [shop.times[job][at] if at in outset.routes[job] else -1 for job in jobs]
    if shop.lags:
        stage.lags = [row[at] for row in shop.lags]
        stage.overruns = [not shop.work_follows(job, at) for job in jobs]
    if shop.setups:
        stage.setups = [time for row in shop.setups[at] for time in row]
    if any(stops := shop.stops[at]):
        stage.stops, shared = stops, set(stops[0]).intersection(*stops)
        until = [max([stop[1] for stop in own if stop not in shared], default=0) for own in stops]
        stage.own_until = until if any(until) else []
    if counts_pairs:
        stage.ranks = [outset.ranks[at].get(job, -1) for job in jobs]
    return stage


cdef class Search:
    """Of a `Shop` with up to three `Cost`s, where None stands for the reordered pairs.

    A halt ends its present run and all later ones.
    """
    cdef Stages shop
    cdef Archive* archive
    cdef int halted
    cdef object begun

    def __init__(self, shop, costs):
        cdef Cost cost
        self.shop.jobs, self.shop.breaks = shop.jobs, shop.breaks
        self.shop.release, self.begun = shop.outset.ready, shop.outset.queues
        self.shop.pairs = costs.index(None) if None in costs else -1
        self.shop.reordered = shop.outset.reordered
        dates, zeros = shop.deadlines or [None] * shop.jobs, [0] * shop.jobs
        self.shop.deadlines = [NEVER if date is None else date for date in dates]
        for at in range(shop.machines):
            self.shop.stages.push_back(stage_of(shop, at, None in costs))
        for each in costs:
            cost.due, cost.weights, cost.is_max, cost.is_count = each or (zeros, zeros, False, True)
            self.shop.costs.push_back(cost)

    cdef tuple values_of(self, Values& values):
        return tuple([values[at] for at in range(self.shop.costs.size())])

    def halt(self):
        raise_flag(&self.halted)

    def know(self, values):
        """Takes in the values of a schedule from elsewhere."""
        self.archive.add(padded(values, 0), vector[Operation](), False)

    def take(self):
        """Each new entry's values, and queues and an order of the ranked jobs that reach them."""
        cdef Entry* entry
        cdef Operation each
        found = []
        for at in range(self.archive.entries.size()):
            entry = &self.archive.entries[at]
            if entry.is_new:
                queues, order = [[list(queue) for queue in stage] for stage in self.begun], []
                for each in entry.operations:
                    queues[each.stage][each.machine].append(each.job)
                    if self.shop.stages[each.stage].is_ranked(each.job):
                        order.append(each.job)
                found.append((self.values_of(entry.values), queues, order))
                entry.operations.clear()
                entry.is_new = False
        return found


@cython.final
cdef class Annealing(Search):
    cdef unique_ptr[NativeAnnealing] native

    def __init__(self, shop, costs, uint64_t seed):
        super().__init__(shop, costs)
        self.native.reset(new NativeAnnealing(self.shop, seed))
        self.archive = &self.native.get().archive

    def run(self, vector[vector[int]] orders, Cooling cooling):
        with nogil:
            self.native.get().run(orders, cooling, &self.halted)

    @property
    def evaluations(self):
        return self.native.get().evaluations


@cython.final
cdef class Tree(Search):
    cdef unique_ptr[NativeTree] native

    def __init__(self, shop, costs, lower, upper, weights, size_t memory):
        super().__init__(shop, costs)
        self.native.reset(new NativeTree(
            self.shop, padded(lower, 0), padded(upper, 1), padded(weights, 0), memory
        ))
        self.archive = &self.native.get().archive

    def root_bound(self):
        cdef Values values
        return self.values_of(values) if self.native.get().root_bound(values) else None

    def run(self, int64_t nodes):
        cdef bint closed
        with nogil:
            closed = self.native.get().run(nodes, &self.halted)
        return closed

    def place(self):
        return self.native.get().place()

    def resume(self, vector[size_t] place):
        self.native.get().resume(place)

    @property
    def nodes(self):
        return self.native.get().nodes
