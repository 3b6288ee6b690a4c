# The part of the plane that is still of interest: whatever is at or under one of its corners.
# A label lives while its pair of lower bounds lies in it.

from libcpp.algorithm cimport lower_bound

cdef enum:
    OUTLINE_CORNERS = 8
    LOOKUP_SIZE = 4096


@cython.final
cdef class Region:
    cdef vector[value_t] firsts, seconds  # the corners: firsts rise and seconds fall
    cdef vector[value_t] outline_firsts, outline_seconds  # a few corners that cover them all
    cdef vector[value_t] ceilings  # by first - firsts[0], as far as LOOKUP_SIZE reaches

    def __init__(self, corners):
        cdef size_t count = len(corners), part, parts = min(count, OUTLINE_CORNERS), corner = 0
        cdef uint64_t first
        self.firsts, self.seconds = zip(*corners)
        for part in range(parts):
            self.outline_firsts.push_back(self.firsts[(part + 1) * count // parts - 1])
            self.outline_seconds.push_back(self.seconds[part * count // parts])
        first = self.firsts[0]
        while corner < count and self.ceilings.size() < LOOKUP_SIZE:
            self.ceilings.push_back(self.seconds[corner])
            corner += first == self.firsts[corner]
            first += 1

    cdef inline unsigned may_hold(self, Lanes first, Lanes second) noexcept nogil:
        """The lanes inside the outline."""
        cdef Lanes outside = splat(TOP)
        cdef size_t corner
        for corner in range(self.outline_firsts.size()):
            outside = smaller(
                outside,
                excess(first, splat(self.outline_firsts[corner]))
                | excess(second, splat(self.outline_seconds[corner])),
            )
        return zeros(outside)

    cdef inline bint holds(self, value_t first, value_t second) noexcept nogil:
        """The exact test, for a pair inside the outline."""
        cdef size_t offset = max(first, self.firsts[0]) - self.firsts[0]
        if offset < self.ceilings.size():
            return second <= self.ceilings[offset]
        offset = lower_bound(self.firsts.begin(), self.firsts.end(), first) - self.firsts.begin()
        return second <= self.seconds[offset]
