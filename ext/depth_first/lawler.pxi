# The least total tardiness of a set of jobs on one machine, by Lawler's decomposition.

cdef extern from "job_set.h" nogil:
    ctypedef unsigned long long JobSet
    int first_of(JobSet jobs)

cdef enum:
    SET_BITS = 128

cdef struct Solved:
    uint64_t low, high  # the set
    int64_t start, tardiness


@cython.final
cdef class Lawler:
    """One machine. In a set, jobs are numbered by due date and then by time: see ``bits``.

    Subproblems are cached in ``memory`` bytes. Each new one uses up ``budget``; once that is gone,
    answers are only lower bounds, so no call takes long.
    """

    cdef public int64_t budget
    cdef JobSet bits[SET_BITS]  # for each job as it was given
    cdef int64_t times[SET_BITS]
    cdef int64_t due[SET_BITS]
    cdef Solved* cache
    cdef size_t slots

    def __init__(self, times, due, size_t memory):
        cdef int rank
        if len(times) > SET_BITS:
            raise ValueError(f"a set holds at most {SET_BITS} jobs")
        for rank, job in enumerate(sorted(range(len(times)), key=lambda j: (due[j], times[j]))):
            self.bits[job] = <JobSet>1 << rank
            self.times[rank], self.due[rank] = times[job], due[job]
        self.slots = 1
        while 2 * self.slots * sizeof(Solved) <= memory:
            self.slots *= 2
        self.cache = <Solved*>calloc(self.slots, sizeof(Solved))
        if self.cache == NULL:
            raise MemoryError

    def __dealloc__(self):
        release(self.cache)

    def tardiness(self, jobs, int64_t start):
        """``least`` for a list of jobs, so that it can be tested alone."""
        cdef JobSet members = 0
        for job in jobs:
            members |= self.bits[job]
        return self.least(members, start)

    cdef int64_t least(self, JobSet jobs, int64_t start) noexcept nogil:
        if jobs == 0:
            return 0
        cdef uint64_t low = <uint64_t>jobs, high = <uint64_t>(jobs >> 64)
        cdef uint64_t hash = scrambled(low + scrambled(high + scrambled(start)))
        cdef Solved* slot = &self.cache[hash & (self.slots - 1)]
        if slot.low == low and slot.high == high and slot.start == start:
            return slot.tardiness
        if self.budget <= 0:
            return 0
        cdef int64_t tardiness = self.solve(jobs, start)
        if self.budget > 0:
            slot[0] = Solved(low, high, start, tardiness)
        return tardiness

    cdef int64_t solve(self, JobSet jobs, int64_t start) noexcept nogil:
        """Due-date order is optimal if in it every job starts before it is due."""
        cdef JobSet rest = jobs
        cdef int job, count = 0, longest = first_of(jobs)
        cdef int64_t clock = start, end_of_longest = 0, tardiness = 0
        cdef bint started_late = False
        while rest:
            job = first_of(rest)
            rest &= rest - 1
            count += 1
            started_late |= clock >= self.due[job]
            clock += self.times[job]
            tardiness += max(0, clock - self.due[job])
            if self.times[job] >= self.times[longest]:
                longest, end_of_longest = job, clock
        self.budget -= count
        if started_late:
            return self.split(jobs, start, longest, end_of_longest, tardiness)
        return tardiness

    cdef int64_t split(
        self, JobSet jobs, int64_t start, int longest, int64_t end, int64_t best
    ) noexcept nogil:
        """Tries each place for the longest job, from its place in due-date order onwards.

        In some optimal order it follows just the jobs due by its end or its own due date. So it
        ends before the next job is due. And it ends no sooner than ``due + time`` of any job that
        it has let pass, or moving that job behind it would gain.
        """
        cdef JobSet before = jobs & ((<JobSet>1 << longest) - 1)
        cdef JobSet after = jobs ^ before ^ (<JobSet>1 << longest)
        cdef int64_t tardiness, soonest = INT64_MIN
        cdef int job
        while True:
            if end >= soonest and (after == 0 or end < self.due[first_of(after)]):
                tardiness = max(0, end - self.due[longest])
                if tardiness < best:
                    tardiness += self.least(after, end)
                if tardiness < best:
                    best = min(best, tardiness + self.least(before, start))
            if after == 0:
                return best
            job = first_of(after)
            after &= after - 1
            before |= <JobSet>1 << job
            end += self.times[job]
            soonest = max(soonest, self.due[job] + self.times[job])
