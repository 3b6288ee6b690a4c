# A bounded memory of nodes that were searched in vain. Forgetting one only costs time.

from libc.stdint cimport INT64_MIN
from libc.stdlib cimport calloc, free as release
from libc.string cimport memcmp, memcpy

cdef enum:
    WAYS = 4

cdef struct Link:
    uint32_t tag  # the high half of the hash of the unplaced jobs
    uint32_t record


@cython.final
cdef class Nogoods:
    """Each record says: these jobs do not fit between these free times and these deadlines.

    That is a fact about the shop, whatever the bound was, so it holds for all later searches.
    Records are written round a ring; a bucket links to the newest ``WAYS`` with its hash. A link
    may be stale, so a record's own job set is always compared.
    """

    cdef Unplaced jobs
    cdef int machines, set_words, record_words
    cdef size_t capacity, written, buckets
    cdef Link* links  # [bucket][way]
    cdef int64_t* records  # the job set, the front's free times, the back's less the bound

    def __init__(self, Unplaced jobs, size_t memory):
        self.jobs = jobs
        self.machines = jobs.types.machines
        self.set_words = jobs.members.size()
        self.record_words = self.set_words + 2 * self.machines
        self.capacity = 1 + memory // (8 * self.record_words + 2 * sizeof(Link))
        self.buckets = 1
        while self.buckets * WAYS < self.capacity:
            self.buckets *= 2
        # Zeroed pages cost nothing until they are used, so an easy instance pays for few.
        self.links = <Link*>calloc(self.buckets * WAYS, sizeof(Link))
        self.records = <int64_t*>calloc(self.capacity * self.record_words, 8)
        if self.links == NULL or self.records == NULL:
            raise MemoryError

    def __dealloc__(self):
        release(self.links)
        release(self.records)

    cdef inline Link* bucket(self) noexcept nogil:
        return self.links + (self.jobs.hash & (self.buckets - 1)) * WAYS

    cdef void add(self, const int64_t* front, const int64_t* back, int64_t bound) noexcept nogil:
        """Notes that no order of the unplaced jobs gives this node a makespan under ``bound``."""
        cdef int way, stage
        cdef Link* bucket = self.bucket()
        cdef size_t slot = self.written % self.capacity
        cdef int64_t* record = self.records + slot * self.record_words
        self.written += 1
        for way in range(WAYS - 1, 0, -1):
            bucket[way] = bucket[way - 1]
        bucket[0] = Link(self.jobs.hash >> 32, slot)
        memcpy(record, self.jobs.members.data(), 8 * self.set_words)
        record += self.set_words
        for stage in range(self.machines):
            record[stage] = front[stage]
            record[self.machines + stage] = back[stage] - bound

    cdef bint covers(self, const int64_t* front, const int64_t* back, int64_t bound) noexcept nogil:
        """Whether a record shows that this node has no makespan under ``bound``.

        A makespan is the longest of paths that each take one free time from either end. If this
        node's are at most ``a`` less than the record's at the front and ``b`` less at the back,
        it gains at most ``a + b`` with any order of the same jobs.
        """
        cdef int way, stage
        cdef int64_t front_gain, back_gain
        cdef const int64_t* record
        cdef const Link* bucket = self.bucket()
        for way in range(WAYS):
            if bucket[way].tag != self.jobs.hash >> 32:
                continue
            record = self.records + <size_t>bucket[way].record * self.record_words
            if memcmp(record, self.jobs.members.data(), 8 * self.set_words):
                continue
            record += self.set_words
            front_gain = back_gain = INT64_MIN
            for stage in range(self.machines):
                front_gain = max(front_gain, record[stage] - front[stage])
                back_gain = max(back_gain, record[self.machines + stage] - (back[stage] - bound))
            if front_gain + back_gain <= 0:
                return True
        return False
