# The search for makespan alone.
#
# The bound: once the next job starts on a machine, that machine still has all the unplaced work to
# do, and then the other end needs its own free time. So under a makespan bound the start must come
# before `limit = bound - load - the other end's free time`.

from libc.math cimport sqrt

from portability cimport prefetch


@cython.final
cdef class MakespanExplorer(Explorer):
    """Looks for makespans under a bound. ``memory`` is the bytes to spend on nogoods."""

    cdef Nogoods nogoods
    cdef int64_t bound
    cdef vector[int64_t] limits[2]  # by end and stage
    cdef vector[double] scales

    def __init__(self, JobTypes types, size_t memory):
        super().__init__(types)
        self.nogoods = Nogoods(self.jobs, memory)
        self.limits[FRONT].resize(types.machines)
        self.limits[BACK].resize(types.machines)
        self.scales.resize(types.machines)

    def advance(self, int64_t bound, int64_t work):
        """Searches on for about this much ``work``. On meeting a sequence, returns at once.

        The result is then its makespan and its types. Until the next ``resume``, ``bound`` must
        never rise, nor exceed a makespan that was returned.
        """
        self.bound = min(bound, self.types.ceiling + 1)
        sequence = self.next_sequence(work)
        return sequence and (self.makespan(&self.path[self.types.jobs]), sequence)

    cdef int expand(self, Frame* node) except -1 nogil:
        """Branches at the end whose children have the smaller estimates in all.

        Either end's children cover the node, so the floats here steer the search and prove nothing.
        """
        cdef const int64_t* front = node.free[FRONT]
        cdef const int64_t* back = node.free[BACK]
        self.work += 8 + self.jobs.lanes // 8
        prefetch(self.nogoods.bucket())
        if not self.survives(front, back) or self.nogoods.covers(front, back, self.bound):
            return False
        self.work += 2 * (self.count[FRONT] + self.count[BACK])
        return self.branch(BACK if self.weigh(BACK, back) < self.weigh(FRONT, front) else FRONT)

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

    cdef bint survives(self, const int64_t* front, const int64_t* back) noexcept nogil:
        """Lists the children at each end, and tells whether both have some."""
        cdef int end, machine, last = self.types.machines - 1
        cdef int64_t spare
        for machine in range(last + 1):
            spare = self.bound - self.jobs.loads[machine]
            if front[machine] + back[last - machine] >= spare:
                return False
            self.limits[FRONT][machine] = spare - back[last - machine]
            self.limits[BACK][last - machine] = spare - front[machine]
        for end in range(2):
            if self.types.bits == 16:
                self.count[end] = list_survivors(self, <int16_t*>self.jobs.columns.data(), end)
            elif self.types.bits == 32:
                self.count[end] = list_survivors(self, <int32_t*>self.jobs.columns.data(), end)
            else:
                self.count[end] = list_survivors(self, <int64_t*>self.jobs.columns.data(), end)
            if self.count[end] == 0:
                return False
        return True

    cdef double weigh(self, int end, const int64_t* free) noexcept nogil:
        """Estimates the size of each child's tree, and returns their sum.

        That is the root of the product, over machines, of the share of slack that the child keeps.
        """
        cdef int index, stage, machines = self.types.machines
        cdef int64_t clock
        cdef double estimate, total = 0
        cdef const int64_t* times
        cdef const int64_t* limit = self.limits[end].data()
        cdef double* scales = self.scales.data()
        for stage in range(machines):
            scales[stage] = 1.0 / (limit[stage] - free[stage])
        for index in range(self.count[end]):
            times = self.types.row(end, self.children[end][index].second)
            clock, estimate = 0, 1
            for stage in range(machines):
                clock = max(clock, free[stage])
                estimate *= (limit[stage] - clock) * scales[stage]
                clock += times[stage]
            self.children[end][index].first = sqrt(estimate)
            total += self.children[end][index].first
        return total


cdef inline int list_survivors(MakespanExplorer node, lane_t* columns, int end) noexcept nogil:
    """Lists the types that, placed next at ``end``, start every stage before its limit."""
    cdef int stage, lane, block = 0, count = 0, machines = node.types.machines
    cdef int step = node.jobs.stride if end == FRONT else -node.jobs.stride
    cdef const int64_t* free = node.path[node.depth + 1].free[end]
    cdef const int64_t* limit = node.limits[end].data()
    cdef uint32_t in_time
    cdef Vector[lane_t] clock, lateness
    if end == BACK:
        columns += (machines - 1) * node.jobs.stride
    while block < node.jobs.lanes:
        clock = Vector[lane_t].all(0)
        lateness = Vector[lane_t].all(-1)
        for stage in range(machines):
            clock = larger(clock, Vector[lane_t].all(free[stage]))
            lateness = larger(lateness, clock - Vector[lane_t].all(limit[stage]))
            clock = clock + Vector[lane_t].load(columns + stage * step + block)
        in_time = lateness.top_bits()
        while in_time:
            lane = block + lowest_bit(in_time)
            if lane >= node.jobs.lanes:
                break
            node.children[end][count].second = node.jobs.type_in[lane]
            count += 1
            in_time &= in_time - 1
        block += VECTOR_BYTES // sizeof(lane_t)
    return count
