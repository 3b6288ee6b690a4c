"""Flow cuts, and a beam search that they guide. docs/bounds.md explains them."""

cimport cython
from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int32_t, int64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from portability cimport is_raised, lowest_bit, raise_flag

ctypedef int64_t value_t

include "model.pxi"

cdef extern from "cut_filter.h" nogil:
    enum:
        MOST_OBJECTIVES

    struct Direction:
        int32_t weights[MOST_OBJECTIVES]
        int32_t flow[MOST_OBJECTIVES]

    struct CutBudget:
        int steps
        double initial, per_label, most

    cppclass NativeNetwork "Network":
        int jobs, machines, objectives, attributes, shift
        bint is_sum[MOST_OBJECTIVES]
        int due_attribute[MOST_OBJECTIVES]
        NativeNetwork()
        NativeNetwork(NativeShop, vector[Objective], int shift) except +
        int32_t attribute(int attribute, int job)

    cppclass Filter:
        pass

    cppclass Pools "std::vector<CutPool>":
        pass

    cppclass NativeSaved "SavedCuts":
        void take_in(Pools) except +
        void fill(Pools, size_t most) except +

    cppclass NativeFilter "CutFilter"(Filter):
        Pools pools
        int64_t tested, kept
        double effort
        vector[float] slacks
        NativeFilter(NativeNetwork, vector[Direction]) except +
        void aim(int, vector[vector[vector[int64_t]]], vector[int64_t], CutBudget) except +

    cppclass Relaxation:
        Relaxation(NativeNetwork) except +
        vector[float] carried "mean.carried"
        void solve(Direction, vector[int], float* free, int steps, int* halt, int age) except +
        vector[float] values_of_all_jobs() except +

    cppclass Cut:
        vector[int32_t] carried, exits
        vector[int64_t] constants
        Cut(NativeNetwork, Direction, Relaxation) except +

    double step_effort "Relaxation::step_effort"(NativeNetwork, int rest)
    const size_t CAPACITY "CutPool::CAPACITY"


cdef Direction direction_of(weights_and_flow) except *:
    cdef Direction direction
    weights, flow = weights_and_flow
    direction.weights = [*weights, 0][:MOST_OBJECTIVES]
    direction.flow = [*flow, 0][:MOST_OBJECTIVES]
    return direction


@cython.final
cdef class Network:
    """The caller keeps to the limits in cut.h. `costs` has each objective's unweighted `Cost`."""
    cdef NativeShop shop
    cdef Model model
    cdef NativeNetwork net

    def __init__(self, reduced, costs, int shift):
        cdef vector[Objective] objectives
        read_shop(&self.shop, reduced)
        for cost in costs:
            objectives.push_back(read_objective(cost, False))
        self.model = Model(&self.shop, objectives, objectives.size())
        self.net = NativeNetwork(self.shop, objectives, shift)

    def step_effort(self, int rest):
        return step_effort(self.net, rest)

    def cut(self, direction, vector[int] rest, vector[float] free, int steps):
        """For a proof file: `carried`, `exits` and `constants` of the cut for one label."""
        cdef int never = 0
        cdef unique_ptr[Relaxation] relaxation
        cdef unique_ptr[Cut] cut
        relaxation.reset(new Relaxation(self.net))
        relaxation.get().solve(direction_of(direction), rest, free.data(), steps, &never, 0)
        cut.reset(new Cut(self.net, direction_of(direction), relaxation.get()[0]))
        return cut.get().carried, cut.get().exits, cut.get().constants


@cython.final
cdef class CutFilter:
    cdef Network network
    cdef vector[Direction] directions
    cdef NativeFilter* filter

    def __init__(self, Network network not None, directions):
        self.network = network
        for direction in directions:
            self.directions.push_back(direction_of(direction))
        self.filter = new NativeFilter(network.net, self.directions)

    def __dealloc__(self):
        del self.filter

    def aim(self, int rest, runs, lower, saved, budget):
        """Returns the sweep's filter. `saved` are of labels with at least `rest` jobs left."""
        cdef size_t index
        steps, initial, per_label, most = budget
        self.filter.aim(rest, runs, lower, CutBudget(steps, initial, per_label, most))
        for index in range(len(saved)):
            (<SavedCuts?>saved[index]).saved.fill(
                self.filter.pools, CAPACITY * (index + 1) // len(saved)
            )
        return PyCapsule_New(<Filter*>self.filter, "Filter", NULL)

    @property
    def statistics(self):
        return self.filter.tested, self.filter.kept, self.filter.effort, self.filter.slacks


@cython.final
cdef class SavedCuts:
    cdef NativeSaved saved

    def __init__(self, filters):
        cdef CutFilter filter
        for filter in filters:
            self.saved.take_in(filter.filter.pools)


include "beam.pxi"
