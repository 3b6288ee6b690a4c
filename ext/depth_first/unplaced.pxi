# The jobs between a node's prefix and its suffix, laid out to be bounded in vector lanes.

from libc.stdint cimport int16_t, int32_t, uint32_t, uint64_t

from portability cimport lowest_bit
from vector cimport VECTOR_BYTES, Vector, lane_t, larger


cdef inline uint64_t scrambled(uint64_t number) noexcept nogil:
    number = (number + 1) * 0x9E3779B97F4A7C15ULL
    number = (number ^ number >> 32) * 0xD6E8FEB86659FD93ULL
    return number ^ number >> 32


@cython.final
cdef class Unplaced:
    """A multiset of types. Each type with a copy left has one of the first ``lanes`` lanes.

    The other lanes hold zero times, so that what is computed in them cannot overflow.
    """

    cdef JobTypes types
    cdef int lanes, stride
    cdef vector[int] copies, lane_of
    cdef vector[type_t] type_in
    cdef vector[char] columns  # [machine][lane], in integers of `types.bits` bits
    cdef vector[int64_t] zeros
    cdef vector[int64_t] loads  # the work left on each machine
    cdef vector[uint64_t] members  # a bit for each job; a type keeps its lowest-numbered copies
    cdef uint64_t hash  # of `members`

    def __init__(self, JobTypes types):
        cdef int type_, _
        self.types = types
        self.stride = types.count + 8 * VECTOR_BYTES // types.bits
        self.copies.resize(types.count)
        self.lane_of.resize(types.count)
        self.type_in.resize(types.count)
        self.columns.resize(types.machines * self.stride * (types.bits // 8))
        self.zeros.resize(types.machines)
        self.loads.resize(types.machines)
        self.members.resize((types.jobs + 63) // 64)
        for type_ in range(types.count):
            for _ in range(types.copies[type_]):
                self.put_back(type_)

    cdef inline void take(self, int type_) noexcept nogil:
        self.copies[type_] -= 1
        self.account(type_, -1)
        if self.copies[type_] == 0:
            self.lanes -= 1
            self.assign_lane(self.type_in[self.lanes], self.lane_of[type_])
            self.fill(self.lanes, self.zeros.data())

    cdef inline void put_back(self, int type_) noexcept nogil:
        if self.copies[type_] == 0:
            self.assign_lane(type_, self.lanes)
            self.lanes += 1
        self.account(type_, 1)
        self.copies[type_] += 1

    cdef inline void account(self, int type_, int sign) noexcept nogil:
        cdef int machine, job = self.types.first_job[type_] + self.copies[type_]
        cdef const int64_t* times = self.types.row(FRONT, type_)
        for machine in range(self.types.machines):
            self.loads[machine] += sign * times[machine]
        self.members[job >> 6] ^= 1ULL << (job & 63)
        self.hash ^= scrambled(job)

    cdef inline void assign_lane(self, int type_, int lane) noexcept nogil:
        self.lane_of[type_] = lane
        self.type_in[lane] = type_
        self.fill(lane, self.types.row(FRONT, type_))

    cdef inline void fill(self, int lane, const int64_t* times) noexcept nogil:
        if self.types.bits == 16:
            fill_lane(self, <int16_t*>self.columns.data() + lane, times)
        elif self.types.bits == 32:
            fill_lane(self, <int32_t*>self.columns.data() + lane, times)
        else:
            fill_lane(self, <int64_t*>self.columns.data() + lane, times)


cdef inline void fill_lane(Unplaced jobs, lane_t* lane, const int64_t* times) noexcept nogil:
    cdef int machine
    for machine in range(jobs.types.machines):
        lane[machine * jobs.stride] = <lane_t>times[machine]
