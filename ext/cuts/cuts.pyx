"""Flow cuts, price cuts and the beam searches that they guide; see docs/explanation/bounds.md."""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetContext, PyCapsule_New, PyCapsule_SetContext
from libc.stdint cimport int32_t, int64_t
from libcpp.memory cimport unique_ptr
from libcpp.string cimport string
from libcpp.vector cimport vector

from portability cimport is_raised, lowest_bit, raise_flag

ctypedef int64_t value_t

include "model.pxi"

cdef extern from "cut_filter.h" nogil:
    enum:
        MOST_OBJECTIVES

    struct CutBudget:
        int steps
        double initial, per_label, most

    cppclass Region:
        vector[vector[vector[int64_t]]] runs
        vector[int64_t] lower, upper, zero

    cppclass Filter:
        pass

    cppclass NativeFilter "CutFilter"(Filter):
        int64_t tested, kept
        double effort
        vector[float] slacks
        void aim(int rest, Region, CutBudget, NativeFilter* before) except +

cdef extern from "transfer.h" namespace "transfer" nogil:
    string written(...) except +
    void read(string, ...) except +


cdef class Problem:
    """A shop with a `Cost` for each objective."""
    cdef NativeShop shop
    cdef Model model

    def __init__(self, reduced, costs):
        cdef vector[Objective] objectives
        read_shop(&self.shop, reduced)
        for cost in costs:
            objectives.push_back(read_objective(cost, False))
        self.model = Model(&self.shop, objectives, objectives.size())


cdef class CutFilter:
    cdef Problem problem
    cdef NativeFilter* filter

    def __dealloc__(self):
        del self.filter

    def aim(self, int rest, runs, lower, upper, zero, budget, before):
        """Empties its pools, and returns the sweep's filter. `before` is the one asked first."""
        cdef void* earlier = NULL if before is None else PyCapsule_GetContext(before)
        cdef Region region
        region.runs, region.lower, region.upper, region.zero = runs, lower, upper, zero
        steps, initial, per_label, most = budget
        self.filter.aim(
            rest, region, CutBudget(steps, initial, per_label, most), <NativeFilter*>earlier
        )
        capsule = PyCapsule_New(<Filter*>self.filter, "Filter", NULL)
        PyCapsule_SetContext(capsule, self.filter)
        return capsule

    @property
    def statistics(self):
        return self.filter.tested, self.filter.kept, self.filter.effort, self.filter.slacks


include "flows.pxi"
include "prices.pxi"
include "walks.pxi"
include "beam.pxi"
include "flow_beam.pxi"
include "price_beam.pxi"
