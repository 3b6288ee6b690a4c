# Time-indexed walks over contexts. docs/explanation/walks.md explains them.

from libc.stdint cimport uint64_t
from libcpp.memory cimport shared_ptr

cdef extern from "walk_dual.h" namespace "walks" nogil:
    cppclass Context:
        pass

    cppclass Graph:
        vector[Context] contexts
        int jobs, cells
        Graph(NativeShop, Objective, int cells) except +
        int reach(int first)

    cppclass Dual:
        Dual(Graph) except +
        vector[int64_t] multipliers() except +
        void ascend(float softness, int steps, bint mixes, int* halt) except +
        void refine(float softness, size_t count, size_t most, int* halt) except +
        void postpone(float softness, float share, int* halt) except +

cdef extern from "walk_filter.h" nogil:
    cppclass CostToGo "walks::CostToGo":
        CostToGo(Graph, vector[int64_t], int* halt) except +
        int64_t bound(uint64_t* placed, int64_t* state, int64_t* child)

    size_t working_bytes "walks::CostToGo::working_bytes"(Graph)

    cppclass NativeWalkFilter "WalkFilter"(NativeFilter):
        shared_ptr[CostToGo] tables[MOST_OBJECTIVES]
        NativeWalkFilter(Model) except +


@cython.final
cdef class Walks(Problem):
    """`value` bounds one objective of the whole shop. The caller keeps walk_graph.h's limits."""
    cdef unique_ptr[Graph] graph
    cdef unique_ptr[Dual] dual
    cdef shared_ptr[CostToGo] best
    cdef readonly int64_t value
    cdef int halted

    def __init__(self, reduced, cost, int cells):
        super().__init__(reduced, [cost])
        with nogil:
            self.graph.reset(new Graph(self.shop, self.model.objectives[0], cells))
            self.dual.reset(new Dual(self.graph.get()[0]))

    @property
    def contexts(self):
        return self.graph.get().contexts.size()

    @property
    def context_bytes(self):
        """The most that each context takes."""
        cdef Graph* graph = self.graph.get()
        return 80 * graph.jobs + 12 * (graph.cells + graph.reach(0)) + working_bytes(graph[0])

    def halt(self):
        raise_flag(&self.halted)

    def ascend(self, float softness, int steps):
        """Tables and contexts rest on the machines' shares, so those move only before either."""
        cdef bint mixes = not self.best and self.contexts == self.shop.jobs + 1
        with nogil:
            self.dual.get().ascend(softness, steps, mixes, &self.halted)

    def refine(self, float softness, size_t count, size_t most_contexts):
        with nogil:
            self.dual.get().refine(softness, count, most_contexts, &self.halted)

    def postpone(self, float softness, float share):
        """For a maximum. A table holds only for its own due dates, so the best is forgotten."""
        self.best.reset()
        with nogil:
            self.dual.get().postpone(softness, share, &self.halted)

    def prove(self):
        cdef shared_ptr[CostToGo] table
        cdef vector[uint64_t] nothing = [0] * self.shop.words
        cdef vector[int64_t] start = [0] * self.model.rows, child = start
        with nogil:
            table.reset(
                new CostToGo(self.graph.get()[0], self.dual.get().multipliers(), &self.halted)
            )
        value = table.get().bound(nothing.data(), start.data(), child.data())
        if value >= self.value or not self.best:
            self.value, self.best = max(value, self.value), table

    def resume(self):
        self.halted = 0

    def export(self):
        return written(self.graph.get()[0]), self.dual.get().multipliers()

    def restore(self, string graph, vector[int64_t] multipliers):
        """After this it serves only a filter."""
        read(graph, self.graph.get()[0])
        with nogil:
            self.best.reset(new CostToGo(self.graph.get()[0], multipliers, &self.halted))


@cython.final
cdef class WalkFilter(CutFilter):
    cdef list walks

    def __init__(self, reduced, costs):
        self.problem = Problem(reduced, costs)
        self.filter = new NativeWalkFilter(self.problem.model)

    def take(self, walks):
        """The best tables so far: of each objective's `Walks`, or of None."""
        cdef Walks each
        self.walks = list(walks)
        for at, each in enumerate(self.walks[:MOST_OBJECTIVES]):
            if each is not None:
                (<NativeWalkFilter*>self.filter).tables[at] = each.best
