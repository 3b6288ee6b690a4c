# The jobs between a node's prefix and its suffix, and the bound that screens them all at once.

from libc.stdint cimport int16_t, int32_t, uint32_t, uint64_t

cdef extern from "job_lanes.h" nogil:
    const int VECTOR_BYTES

    cdef cppclass JobLanes[Time]:
        @staticmethod
        JobLanes[Time] all(int64_t time)

        @staticmethod
        JobLanes[Time] load(const Time* source)
        JobLanes[Time] plus(JobLanes[Time] other)
        JobLanes[Time] minus(JobLanes[Time] other)
        JobLanes[Time] larger(JobLanes[Time] other)
        uint32_t negative()

cdef extern from * nogil:
    int lowest_bit "__builtin_ctz"(uint32_t bits)

ctypedef fused lane_t:
    int16_t
    int32_t
    int64_t


cdef inline uint64_t scrambled(uint64_t number) noexcept nogil:
    number = (number + 1) * 0x9E3779B97F4A7C15ULL
    number = (number ^ number >> 32) * 0xD6E8FEB86659FD93ULL
    return number ^ number >> 32


@cython.final
cdef class Unplaced:
    """A multiset of kinds. Each kind with a copy left has one of the first ``lanes`` lanes."""

    cdef Kinds kinds
    cdef int lanes, stride
    cdef vector[int] copies, lane_of
    cdef vector[kind_t] kind_in
    cdef vector[char] columns  # [machine][lane], in integers of `kinds.width` bytes
    cdef vector[int64_t] loads  # the work left on each machine
    cdef vector[uint64_t] members  # a bit for each job; a kind keeps its lowest-numbered copies
    cdef uint64_t hash  # of `members`

    def __init__(self, Kinds kinds):
        cdef int kind, _
        self.kinds = kinds
        self.stride = kinds.count + VECTOR_BYTES // kinds.width
        self.copies.resize(kinds.count)
        self.lane_of.resize(kinds.count)
        self.kind_in.resize(kinds.count)
        self.columns.resize(kinds.machines * self.stride * kinds.width)
        self.loads.resize(kinds.machines)
        self.members.resize((kinds.jobs + 63) // 64)
        for kind in range(kinds.count):
            for _ in range(kinds.copies[kind]):
                self.put_back(kind)

    cdef inline void take(self, int kind) noexcept nogil:
        self.copies[kind] -= 1
        self.account(kind, -1)
        if self.copies[kind] == 0:
            self.lanes -= 1
            self.seat(self.kind_in[self.lanes], self.lane_of[kind])

    cdef inline void put_back(self, int kind) noexcept nogil:
        if self.copies[kind] == 0:
            self.seat(kind, self.lanes)
            self.lanes += 1
        self.account(kind, 1)
        self.copies[kind] += 1

    cdef inline void account(self, int kind, int sign) noexcept nogil:
        cdef int machine, job = self.kinds.first_job[kind] + self.copies[kind]
        cdef const int64_t* times = self.kinds.row(FRONT, kind)
        for machine in range(self.kinds.machines):
            self.loads[machine] += sign * times[machine]
        self.members[job >> 6] ^= 1ULL << (job & 63)
        self.hash ^= scrambled(job)

    cdef inline void seat(self, int kind, int lane) noexcept nogil:
        self.lane_of[kind] = lane
        self.kind_in[lane] = kind
        if self.kinds.width == 2:
            fill_lane(self, <int16_t*>self.columns.data() + lane, kind)
        elif self.kinds.width == 4:
            fill_lane(self, <int32_t*>self.columns.data() + lane, kind)
        else:
            fill_lane(self, <int64_t*>self.columns.data() + lane, kind)

    cdef inline int screen(
        self, int end, const int64_t* free, const int64_t* limit, kind_t* passed
    ) noexcept nogil:
        """Lists the kinds that, placed next at ``end``, start every stage before its ``limit``."""
        if self.kinds.width == 2:
            return screen_lanes(self, <int16_t*>self.columns.data(), end, free, limit, passed)
        if self.kinds.width == 4:
            return screen_lanes(self, <int32_t*>self.columns.data(), end, free, limit, passed)
        return screen_lanes(self, <int64_t*>self.columns.data(), end, free, limit, passed)


cdef inline void fill_lane(Unplaced jobs, lane_t* lane, int kind) noexcept nogil:
    cdef int machine
    cdef const int64_t* times = jobs.kinds.row(FRONT, kind)
    for machine in range(jobs.kinds.machines):
        lane[machine * jobs.stride] = <lane_t>times[machine]


cdef inline int screen_lanes(
    Unplaced jobs, lane_t* columns, int end, const int64_t* free, const int64_t* limit,
    kind_t* passed,
) noexcept nogil:
    cdef int stage, lane, block = 0, count = 0, machines = jobs.kinds.machines
    cdef int step = jobs.stride if end == FRONT else -jobs.stride
    cdef uint32_t in_time
    cdef JobLanes[lane_t] clock, lateness
    if end == BACK:
        columns += (machines - 1) * jobs.stride
    while block < jobs.lanes:
        clock = JobLanes[lane_t].all(0)
        lateness = JobLanes[lane_t].all(-1)
        for stage in range(machines):
            clock = clock.larger(JobLanes[lane_t].all(free[stage]))
            lateness = lateness.larger(clock.minus(JobLanes[lane_t].all(limit[stage])))
            clock = clock.plus(JobLanes[lane_t].load(columns + stage * step + block))
        in_time = lateness.negative()
        while in_time:
            lane = block + lowest_bit(in_time)
            if lane >= jobs.lanes:
                break
            passed[count] = jobs.kind_in[lane]
            count += 1
            in_time &= in_time - 1
        block += VECTOR_BYTES // sizeof(lane_t)
    return count
