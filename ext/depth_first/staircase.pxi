# The pairs of makespan and total tardiness that are still of interest.


@cython.final
cdef class Staircase:
    """Whatever is at or under one of the ``corners``, in which makespan rises and tardiness falls.

    Read-only once built, and shared by all threads.
    """

    cdef vector[int64_t] makespans, tardinesses

    def __init__(self, corners):
        for makespan, tardiness in [*corners, (INT64_MAX, -1)]:
            self.makespans.push_back(makespan)
            self.tardinesses.push_back(tardiness)

    cdef inline size_t step_at(self, int64_t makespan) noexcept nogil:
        cdef int64_t* steps = self.makespans.data()
        return lower_bound(steps, steps + self.makespans.size(), makespan) - steps

    cdef inline int64_t most_tardiness(self, int64_t makespan) noexcept nogil:
        return self.tardinesses[self.step_at(makespan)]

    cdef double area(self, int64_t makespan, int64_t tardiness, int64_t reach) noexcept nogil:
        """How many values of interest lie at or above a pair, within ``reach`` of its makespan."""
        cdef size_t step = self.step_at(makespan)
        cdef int64_t right, left = makespan - 1, last = makespan + reach
        cdef double area = 0
        while left < last and self.tardinesses[step] >= tardiness:
            right = min(last, self.makespans[step])
            area += <double>(right - left) * (self.tardinesses[step] - tardiness + 1)
            left = right
            step += 1
        return area
