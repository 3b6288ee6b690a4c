# The values that are still of interest: whatever is at or under one of the region's corners.
# A label lives while its lower bounds lie in it.
#
# A grid over all objectives but the last holds, for each cell, the highest last value of a corner
# at or beyond it. Before that is looked up, sixteen labels at once meet a coarse outline.

from libcpp.algorithm cimport lower_bound

cdef enum:
    OUTLINE_CORNERS = 8
    MOST_LEVELS = 1024  # on each side of a grid over two objectives
    RANKS_LISTED = 32768


@cython.final
cdef class Levels:
    """The corners' values in one objective. Where they are too many, some are rounded up."""
    cdef vector[value_t] levels
    cdef vector[uint16_t] ranks  # by value - levels[0], as far as RANKS_LISTED reaches

    def __init__(self, values, size_t most):
        cdef size_t rank = 0
        distinct = sorted(set(values), reverse=True)
        self.levels = distinct[:: 1 + (len(distinct) - 1) // most][::-1]
        while rank < self.levels.size() and self.ranks.size() < RANKS_LISTED:
            self.ranks.push_back(rank)
            rank += self.ranks.size() > <size_t>(self.levels[rank] - self.levels[0])

    cdef inline size_t rank(self, value_t value) noexcept nogil:
        """How many levels are under this value."""
        cdef size_t offset = max(value, self.levels[0]) - self.levels[0]
        if offset < self.ranks.size():
            return self.ranks[offset]
        return lower_bound(self.levels.begin(), self.levels.end(), value) - self.levels.begin()


@cython.final
cdef class Region:
    """Of two or three objectives. Corners in rising order give the closest outline."""
    cdef vector[value_t] outline_firsts, outline_seconds  # a few corners that cover them all
    cdef Levels first, second  # with two objectives, the second is None
    cdef size_t stride
    cdef vector[value_t] heights  # [first rank][second rank]: the least last value that is outside

    def __init__(self, corners):
        cdef size_t count = len(corners), parts = min(count, OUTLINE_CORNERS), part, row, at
        cdef value_t height
        firsts, seconds, *thirds = zip(*corners)
        for part in range(parts):
            run = slice(part * count // parts, (part + 1) * count // parts)
            self.outline_firsts.push_back(max(firsts[run]))
            self.outline_seconds.push_back(max(seconds[run]))
        self.first = Levels(firsts, MOST_LEVELS if thirds else count)
        self.second = Levels(seconds, MOST_LEVELS) if thirds else None
        self.stride = self.second.levels.size() + 1 if thirds else 1
        self.heights.resize((self.first.levels.size() + 1) * self.stride)
        for first, second, last in zip(firsts, seconds, thirds[0] if thirds else seconds):
            at = self.cell(first, second)
            self.heights[at] = max(self.heights[at], <value_t>(last + 1))
        for row in reversed(range(self.first.levels.size())):
            height = 0
            for at in reversed(range(row * self.stride, (row + 1) * self.stride)):
                height = max(height, self.heights[at], self.heights[at + self.stride])
                self.heights[at] = height

    cdef inline size_t cell(self, value_t first, value_t second) noexcept nogil:
        if self.second is None:
            return self.first.rank(first)
        return self.first.rank(first) * self.stride + self.second.rank(second)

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

    cdef inline bint holds(self, value_t first, value_t second, value_t last) noexcept nogil:
        return last < self.heights[self.cell(first, second)]
