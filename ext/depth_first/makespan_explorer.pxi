# The search for makespan alone.

from portability cimport prefetch


@cython.final
cdef class MakespanExplorer(Explorer):
    """Looks for makespans under a bound. ``memory`` is the bytes to spend on nogoods."""

    cdef Nogoods nogoods
    cdef MakespanBranching branching
    cdef int64_t bound

    def __init__(self, JobTypes types, size_t memory):
        super().__init__(types)
        self.nogoods = Nogoods(self.jobs, memory)
        self.branching = MakespanBranching(self.jobs)

    def advance(self, int64_t bound, int64_t work):
        """Searches on for about this much ``work``. On meeting a sequence, returns at once.

        The result is then its makespan and its types. Until the next ``resume``, ``bound`` must
        never rise, nor exceed a makespan that was returned.
        """
        self.bound = min(bound, self.types.ceiling + 1)
        sequence = self.next_sequence(work)
        return sequence and (self.makespan(&self.path[self.types.jobs]), sequence)

    cdef int expand(self, Frame* node) except -1 nogil:
        self.work += 8 + self.jobs.lanes // 8
        prefetch(self.nogoods.bucket())
        if not self.branching.survives(node.free[FRONT], node.free[BACK], self.bound):
            return False
        if self.nogoods.covers(node.free[FRONT], node.free[BACK], self.bound):
            return False
        cdef int end = self.branching.choose()
        self.work += 2 * (self.branching.count[FRONT] + self.branching.count[BACK])
        self.branch(end, self.branching.children[end].data(), self.branching.count[end])
        return True

    cdef bint wants(self, Frame* leaf) noexcept nogil:
        return self.makespan(leaf) < self.bound

    cdef void note_searched(self, Frame* node) noexcept nogil:
        self.nogoods.add(node.free[FRONT], node.free[BACK], self.bound)

    cdef int64_t makespan(self, Frame* leaf) noexcept nogil:
        """The longest path passes from the prefix to the suffix on some machine."""
        cdef int machine, last = self.types.machines - 1
        cdef int64_t longest = 0
        for machine in range(last + 1):
            longest = max(longest, leaf.free[FRONT][machine] + leaf.free[BACK][last - machine])
        return longest
