"""The searches for shops with factories or speeds. exactmo/backends/distributed drives them."""

cimport cython
from libc.stdint cimport int64_t
from libcpp.memory cimport unique_ptr

from portability cimport is_raised, raise_flag

ctypedef int64_t value_t

include "model.pxi"

cdef extern from "set_sweep.h" namespace "distributed" nogil:
    ctypedef vector[vector[int]] Plan

    cppclass Point:
        int64_t& operator[](size_t)

    cppclass NativeProblem "distributed::Problem":
        NativeShop shop
        int jobs, speeds, factories
        vector[int64_t] charges
        int64_t idle
        int kinds[3]
        void prepare(vector[Objective]) except +

    cppclass RestBound:
        RestBound(NativeProblem) except +
        void aim(vector[int]) except +
        Point values(int factories)

    cppclass Region:
        vector[Point] corners
        bint is_pair
        Point weights
        int64_t level

    cppclass EnergyTable:
        EnergyTable(NativeProblem, int64_t horizon, size_t bytes, int* halt) except +
        size_t bytes()

    cppclass SetSweep:
        int halted
        vector[Plan] plans
        SetSweep(NativeProblem, Region, EnergyTable*, int64_t memory) except +
        int64_t labels "labels.load"()
        bint is_full()
        void next_layer()
        void work() except +
        void partition() except +

cdef extern from "greedy.h" namespace "distributed" nogil:
    cppclass Entry "distributed::Greedy::Entry":
        Point values
        Plan plan
        bint is_new

    cppclass NativeGreedy "distributed::Greedy":
        vector[Entry] entries "front.entries"
        int64_t evaluations
        int halted
        NativeGreedy(NativeProblem, bint is_pair, size_t capacity, uint64_t seed) except +
        void offer(Plan) except +
        void run(int64_t until, Point aim) except +


cdef Point point_of(values, int64_t rest) except *:
    cdef Point point
    cdef int axis
    for axis in range(3):
        point[axis] = values[axis] if axis < len(values) else rest
    return point


cdef tuple values_of(Point point, int axes):
    return tuple([point[axis] for axis in range(axes)])


@cython.final
cdef class Problem:
    """See problem.h. Each of `costs` comes with whether it is the total setup."""
    cdef NativeProblem native
    cdef int axes

    def __init__(self, reduced, int speeds, int factories, costs, kinds, charges, int64_t idle):
        cdef vector[Objective] objectives
        read_shop(&self.native.shop, reduced)
        for cost, is_setup in costs:
            objectives.push_back(read_objective(cost, is_setup))
        self.axes, self.native.kinds = len(kinds), [*kinds, -2, -2][:3]
        self.native.speeds, self.native.factories = speeds, factories
        self.native.charges, self.native.idle = charges, idle
        self.native.prepare(objectives)

    def ideal(self):
        """No plan is better in any objective."""
        cdef unique_ptr[RestBound] bound
        cdef vector[int] jobs = range(self.native.jobs)
        bound.reset(new RestBound(self.native))
        bound.get().aim(jobs)
        return values_of(bound.get().values(self.native.factories), self.axes)


@cython.final
cdef class Table:
    """The energy table. `build` returns whether it was finished."""
    cdef Problem problem
    cdef unique_ptr[EnergyTable] native
    cdef int halted

    def __init__(self, Problem problem not None):
        self.problem = problem

    def build(self, int64_t horizon, size_t memory):
        with nogil:
            self.native.reset(new EnergyTable(self.problem.native, horizon, memory, &self.halted))
        return not is_raised(&self.halted)

    def halt(self):
        raise_flag(&self.halted)

    @property
    def size(self):
        return self.native.get().bytes()


@cython.final
cdef class Sweep:
    """One pass over the job sets. `work` and `partition` return whether they were finished."""
    cdef Problem problem
    cdef Table table
    cdef unique_ptr[SetSweep] native

    def __init__(self, Problem problem not None, Table table, corners, weights, level, memory):
        cdef Region region
        self.problem, self.table = problem, table
        for corner in corners:
            region.corners.push_back(point_of(corner, 1))
        region.is_pair, region.weights, region.level = problem.axes < 3, point_of(weights, 0), level
        cdef EnergyTable* native = table.native.get() if table else NULL
        self.native.reset(new SetSweep(problem.native, region, native, memory))

    def next_layer(self):
        self.native.get().next_layer()

    def work(self):
        with nogil:
            self.native.get().work()
        return not is_raised(&self.native.get().halted)

    def partition(self):
        with nogil:
            self.native.get().partition()
        return not is_raised(&self.native.get().halted)

    def halt(self):
        raise_flag(&self.native.get().halted)

    def resume(self):
        self.native.get().halted = 0

    @property
    def labels(self):
        return self.native.get().labels()

    @property
    def is_full(self):
        return self.native.get().is_full()

    def plans(self):
        return self.native.get().plans


@cython.final
cdef class Greedy:
    cdef Problem problem
    cdef unique_ptr[NativeGreedy] native

    def __init__(self, Problem problem not None, size_t capacity, uint64_t seed):
        self.problem = problem
        self.native.reset(new NativeGreedy(problem.native, problem.axes < 3, capacity, seed))

    def offer(self, plan):
        self.native.get().offer(plan)

    def run(self, int64_t until, aim):
        cdef Point weights = point_of(aim, 0)
        with nogil:
            self.native.get().run(until, weights)

    def halt(self):
        raise_flag(&self.native.get().halted)

    def resume(self):
        self.native.get().halted = 0

    @property
    def evaluations(self):
        return self.native.get().evaluations

    def news(self):
        """The values and plans of the front that no earlier call has given."""
        cdef Entry* entry
        cdef size_t at
        found = []
        for at in range(self.native.get().entries.size()):
            entry = &self.native.get().entries[at]
            if entry.is_new:
                entry.is_new = False
                found.append((values_of(entry.values, self.problem.axes), entry.plan))
        return found
