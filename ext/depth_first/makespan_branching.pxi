# For makespan: which children survive the one-machine bound, at which end to branch, in what order.

from libc.math cimport sqrt


@cython.final
cdef class MakespanBranching:
    """Scratch space for expanding one node at a time.

    The bound: once the next job starts on a machine, that machine still has all the unplaced work
    to do, and then the other end needs its own free time. So under a makespan bound the start must
    come before ``limit = bound - load - the other end's free time``.
    """

    cdef JobTypes types
    cdef Unplaced jobs
    cdef const int64_t* free[2]
    cdef vector[int64_t] limits[2]
    cdef vector[type_t] passed[2]
    cdef int count[2]
    cdef vector[Child] children[2]
    cdef vector[double] scales

    def __init__(self, Unplaced jobs):
        cdef int end
        self.jobs, self.types = jobs, jobs.types
        self.scales.resize(self.types.machines)
        for end in range(2):
            self.limits[end].resize(self.types.machines)
            self.passed[end].resize(self.types.count)
            self.children[end].resize(self.types.count)

    cdef bint survives(
        self, const int64_t* front, const int64_t* back, int64_t bound
    ) noexcept nogil:
        """Whether some job can come next at each end. Call it before ``choose``."""
        cdef int end, machine, last = self.types.machines - 1
        cdef int64_t spare
        self.free[FRONT], self.free[BACK] = front, back
        for machine in range(last + 1):
            spare = bound - self.jobs.loads[machine]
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

    cdef int choose(self) noexcept nogil:
        """The end whose children have the smaller estimates in all.

        Either end's children cover the node, so the floats here steer the search and prove nothing.
        """
        return BACK if self.weigh(BACK) < self.weigh(FRONT) else FRONT

    cdef double weigh(self, int end) noexcept nogil:
        """Estimates the size of each child's tree, and returns their sum.

        That is the root of the product, over machines, of the share of slack that the child keeps.
        """
        cdef int index, stage, machines = self.types.machines
        cdef int64_t clock
        cdef double estimate, total = 0
        cdef const int64_t* times
        cdef const int64_t* free = self.free[end]
        cdef const int64_t* limit = self.limits[end].data()
        cdef double* scales = self.scales.data()
        for stage in range(machines):
            scales[stage] = 1.0 / (limit[stage] - free[stage])
        for index in range(self.count[end]):
            times = self.types.row(end, self.passed[end][index])
            clock, estimate = 0, 1
            for stage in range(machines):
                clock = max(clock, free[stage])
                estimate *= (limit[stage] - clock) * scales[stage]
                clock += times[stage]
            estimate = sqrt(estimate)
            self.children[end][index] = Child(estimate, self.passed[end][index])
            total += estimate
        return total


cdef inline int list_survivors(MakespanBranching node, lane_t* columns, int end) noexcept nogil:
    """Lists the types that, placed next at ``end``, start every stage before its limit."""
    cdef int stage, lane, block = 0, count = 0, machines = node.types.machines
    cdef int step = node.jobs.stride if end == FRONT else -node.jobs.stride
    cdef const int64_t* free = node.free[end]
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
            node.passed[end][count] = node.jobs.type_in[lane]
            count += 1
            in_time &= in_time - 1
        block += VECTOR_BYTES // sizeof(lane_t)
    return count
