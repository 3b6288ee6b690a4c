# The region of interest in three objectives: whatever is at or under one of its corners.
#
# A grid over the first two objectives holds, for each cell, the highest third value of a corner at
# or beyond it. A label lives while its third bound is at most that of the cell of its other two.

cdef enum:
    MOST_LEVELS = 1024  # of the grid, on each side
    MOST_HEIGHTS = 65000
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
cdef class Region3D:
    cdef Levels first, second, third
    cdef size_t stride
    cdef vector[uint16_t] heights  # [first rank][second rank]: how many third levels are inside

    def __init__(self, corners):
        cdef size_t row, at
        cdef uint16_t* heights
        firsts, seconds, thirds = zip(*corners)
        self.first, self.second = Levels(firsts, MOST_LEVELS), Levels(seconds, MOST_LEVELS)
        self.third = Levels(thirds, MOST_HEIGHTS)
        self.stride = self.second.levels.size() + 1
        self.heights.resize((self.first.levels.size() + 1) * self.stride)
        heights = self.heights.data()
        for first, second, third in corners:
            at = self.first.rank(first) * self.stride + self.second.rank(second)
            heights[at] = max(heights[at], <uint16_t>(self.third.rank(third) + 1))
        for row in reversed(range(self.first.levels.size())):
            for at in reversed(range(row * self.stride, (row + 1) * self.stride - 1)):
                heights[at] = max(heights[at], heights[at + 1], heights[at + self.stride])

    cdef inline unsigned holding(
        self, const value_t* first, const value_t* second, const value_t* third, size_t width
    ) noexcept nogil:
        """Those of the first `width` lanes that are inside."""
        cdef unsigned lanes = 0
        cdef size_t lane, at
        for lane in range(width):
            at = self.first.rank(first[lane]) * self.stride + self.second.rank(second[lane])
            lanes |= <unsigned>(self.third.rank(third[lane]) < self.heights[at]) << lane
        return lanes
