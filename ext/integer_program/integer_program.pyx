"""Exact branch-and-bound on a linear model in bounded integers; see docs/reference/backends.md."""

cimport cython
from libc.stdint cimport int64_t
from libcpp.memory cimport unique_ptr
from libcpp.utility cimport pair
from libcpp.vector cimport vector

ctypedef vector[int64_t] Integers
ctypedef vector[vector[pair[int, int64_t]]] Sums

cdef extern from "branch_and_bound.h" nogil:
    cppclass BranchAndBound:
        vector[Integers] solutions
        int64_t root_floor, floor, nodes
        BranchAndBound(Sums, Integers lower, Integers upper) except +
        void begin(Integers weights, Integers caps, int64_t below, int64_t window) except +
        bint advance(int64_t work) except +


@cython.final
cdef class Tree:
    """``sums`` are the terms of the rows and then of the objectives, with no variable twice in one.

    The bounds are those of the variables and then of the sums. None is empty, and no sum can
    reach 2^30.
    """

    cdef unique_ptr[BranchAndBound] native

    def __init__(self, Sums sums, Integers lower, Integers upper):
        self.native.reset(new BranchAndBound(sums, lower, upper))

    def begin(self, Integers weights, Integers caps, int64_t below, int64_t window):
        """Starts a search. No weighted sum may reach 2^53, and a ``window`` of 0 is none."""
        self.native.get().begin(weights, caps, below, window)

    def advance(self, int64_t work):
        """Whether the search is closed, and the ever better solutions since the last call."""
        cdef BranchAndBound* native = self.native.get()
        cdef bint closed
        with nogil:
            closed = native.advance(work)
        solutions = [tuple(each) for each in <list>native.solutions]
        native.solutions.clear()
        return closed, solutions

    @property
    def root_floor(self):
        return self.native.get().root_floor

    @property
    def floor(self):
        return self.native.get().floor

    @property
    def nodes(self):
        return self.native.get().nodes
