@cython.final
cdef class Random:
    """SplitMix64 (Steele, Lea and Flood): the same numbers for a seed on every platform."""

    cdef uint64_t state

    def __init__(self, uint64_t seed):
        self.state = seed
        self.state = self.draw()

    cdef inline uint64_t draw(self) noexcept nogil:
        self.state += 0x9E3779B97F4A7C15ULL
        cdef uint64_t bits = self.state
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
        return bits ^ (bits >> 31)

    cpdef inline int below(self, int count) noexcept nogil:
        """An integer from 0 to ``count - 1``."""
        return ((self.draw() >> 32) * <uint64_t>count) >> 32

    cpdef inline double uniform(self) noexcept nogil:
        """A number from 0 up to, but not including, 1."""
        return (self.draw() >> 11) / <double>(1ULL << 53)

    cdef void shuffle(self, vector[int]& items) noexcept nogil:
        cdef int index, other
        for index in range(<int>items.size() - 1, 0, -1):
            other = self.below(index + 1)
            items[index], items[other] = items[other], items[index]

    def permutation(self, int count):
        cdef vector[int] items = range(count)
        self.shuffle(items)
        return tuple(items)
