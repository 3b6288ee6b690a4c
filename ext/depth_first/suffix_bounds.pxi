# Lower bounds on the makespan of a node's children, and on the tardiness of their placed jobs.
#
# The jobs that stay unplaced cannot clear a machine before its head plus their load, nor before
# they have cleared the machine before it and the shortest of them has run. No job ends sooner if
# it starts later, so the suffix, run from those times, bounds the makespan and its own tardiness.


@cython.final
cdef class SuffixBounds:
    """Scratch space for one node at a time: set ``suffix``, ``prepare``, then ``run`` an end."""

    cdef JobTypes types
    cdef Unplaced jobs
    cdef vector[int64_t] due  # by type
    cdef const int64_t* free  # when the prefix clears each machine
    cdef vector[type_t] suffix  # the last job first
    cdef vector[int64_t] heads, shortest  # on each machine, the least start and the least time
    cdef vector[char] clocks  # [machine][lane], for one vector of children
    cdef vector[int64_t] makespans, tardinesses  # by lane; the latter of the suffix and the child

    def __init__(self, Unplaced jobs, due):
        self.jobs, self.types, self.due = jobs, jobs.types, due
        self.suffix.reserve(self.types.jobs)
        self.heads.resize(self.types.machines)
        self.shortest.resize(self.types.machines)
        self.clocks.resize(self.types.machines * VECTOR_BYTES)
        self.makespans.resize(self.types.count)
        self.tardinesses.resize(self.types.count)

    cdef void prepare(self, const int64_t* free) noexcept nogil:
        cdef int lane, machine, machines = self.types.machines
        cdef int64_t clock
        cdef const int64_t* times
        cdef int64_t* heads = self.heads.data()
        cdef int64_t* shortest = self.shortest.data()
        cdef bint alone = self.jobs.lanes == 1 and self.jobs.copies[self.jobs.type_in[0]] == 1
        self.free = free
        for machine in range(machines):
            heads[machine] = free[machine] if alone else INT64_MAX
            shortest[machine] = 0 if alone else INT64_MAX
        if alone:  # no job will stay unplaced, and the bounds are exact
            return
        for lane in range(self.jobs.lanes):
            times, clock = self.types.row(FRONT, self.jobs.type_in[lane]), 0
            for machine in range(machines):
                clock = max(clock, free[machine])
                heads[machine] = min(heads[machine], clock)
                shortest[machine] = min(shortest[machine], times[machine])
                clock += times[machine]

    cdef int64_t head_after(self, int type_, int last) noexcept nogil:
        """The least start on machine ``last`` once a job of this type has joined the prefix."""
        cdef int machine
        cdef int64_t clock = 0, head = 0
        for machine in range(last + 1):
            clock = max(clock, self.free[machine]) + self.types.row(FRONT, type_)[machine]
            head = max(head, clock) + self.shortest[machine]
        return head - self.shortest[last]

    cdef void run(self, int end) noexcept nogil:
        cdef int block = 0
        while block < self.jobs.lanes:
            if self.types.bits == 16:
                run_block(self, <int16_t*>self.jobs.columns.data(), block, end)
            elif self.types.bits == 32:
                run_block(self, <int32_t*>self.jobs.columns.data(), block, end)
            else:
                run_block(self, <int64_t*>self.jobs.columns.data(), block, end)
            block += 8 * VECTOR_BYTES // self.types.bits


cdef inline void run_block(SuffixBounds node, lane_t* columns, int block, int end) noexcept nogil:
    """Bounds one vector of children."""
    cdef int machine, place, lane, type_, machines = node.types.machines
    cdef int lanes = VECTOR_BYTES // sizeof(lane_t)
    cdef lane_t* clocks = <lane_t*>node.clocks.data()
    cdef lane_t[16] own_ends, makespans, tardinesses
    cdef const int64_t* times
    cdef int64_t late
    cdef Vector[lane_t] zero = Vector[lane_t].all(0), tardiness = zero, clock, ready
    place_children(node, columns + block, clocks, end).store(own_ends)
    clock = Vector[lane_t].load(clocks + (machines - 1) * lanes)
    for place in reversed(range(<int>node.suffix.size())):
        type_ = node.suffix[place]
        times, clock = node.types.row(FRONT, type_), zero
        for machine in range(machines):
            ready = Vector[lane_t].load(clocks + machine * lanes)
            clock = operation_end(clock, ready, Vector[lane_t].all(times[machine]))
            clock.store(clocks + machine * lanes)
        tardiness = tardiness + larger(clock - Vector[lane_t].all(node.due[type_]), zero)
    clock.store(makespans)
    tardiness.store(tardinesses)
    for lane in range(min(lanes, node.jobs.lanes - block)):
        type_ = node.jobs.type_in[block + lane]
        node.makespans[block + lane] = makespans[lane]
        late = max(0, own_ends[lane] - node.due[type_])
        node.tardinesses[block + lane] = tardinesses[lane] + late


cdef inline Vector[lane_t] place_children(
    SuffixBounds node, lane_t* columns, lane_t* clocks, int end
) noexcept nogil:
    """Sets ``clocks`` to the earliest that the old suffix can have each machine.

    Returns the earliest that each child's own job can end.
    """
    cdef int machine, lanes = VECTOR_BYTES // sizeof(lane_t)
    cdef Vector[lane_t] time, shortest, own = Vector[lane_t].all(0), head = own, cleared = own
    for machine in range(node.types.machines):
        time = Vector[lane_t].load(columns + machine * node.jobs.stride)
        shortest = Vector[lane_t].all(node.shortest[machine])
        if end == FRONT:
            own = operation_end(own, Vector[lane_t].all(node.free[machine]), time)
            head = larger(head, own)
        else:
            head = Vector[lane_t].all(node.heads[machine])
        cleared = larger(
            cleared + shortest, head + (Vector[lane_t].all(node.jobs.loads[machine]) - time)
        )
        if end == FRONT:
            head = head + shortest
            cleared.store(clocks + machine * lanes)
        else:
            own = operation_end(own, cleared, time)
            own.store(clocks + machine * lanes)
    return own
