# Among the labels of one set, one that is no larger in any stored row dominates the other:
# whatever follows, no job ends later and no cost is higher. Of equal labels, one stays.

from libc.stdint cimport uint16_t
from libc.string cimport memset

cdef enum:
    BUCKETS = 32
    MOST_WITHOUT_INDEX = 96
    BLOCKS_PER_TILE = 16


@cython.final
cdef class Candidates:
    """The labels that one set is offered, in blocks of stored rows."""
    cdef int rows
    cdef size_t count
    cdef vector[value_t] values
    cdef vector[uint16_t] alive  # a bit per label
    # For many labels: each row's range is cut into buckets, and for 256 labels at a time `index`
    # tells which lie in a bucket or below. Only those that do so in every row can dominate.
    cdef vector[uint16_t] slots  # per label and row: its place in the index
    cdef vector[Tile] index
    cdef vector[value_t] tile_least

    def __init__(self, int rows):
        self.rows = rows
        self.index.resize(rows * BUCKETS)
        self.tile_least.resize(rows)

    cdef int reserve(self, size_t count) except -1 nogil:
        cdef size_t blocks = (count + TILE) // TILE * BLOCKS_PER_TILE
        if self.alive.size() < blocks:
            self.values.resize(blocks * LANES * self.rows + 1)
            self.alive.resize(blocks)
        return 0

    cdef inline value_t* label(self, size_t label) noexcept nogil:
        return self.values.data() + label // LANES * LANES * self.rows + label % LANES

    cdef inline bint is_alive(self, size_t label) noexcept nogil:
        return self.alive[label // LANES] >> label % LANES & 1

    cdef inline bint drop_if_dominated(self, size_t label, size_t block) noexcept nogil:
        cdef const value_t* own = self.label(label)
        cdef const value_t* others = self.label(block * LANES)
        cdef Lanes worse = splat(0)
        cdef unsigned own_bit = 1u << label % LANES, better
        cdef int row
        for row in range(self.rows):
            worse = worse | excess(load(others + row * LANES), splat(own[row * LANES]))
        better = zeros(worse) & self.alive[block] & ~(own_bit if block == label // LANES else 0)
        self.alive[label // LANES] &= ~(own_bit if better else 0)
        return better

    cdef Py_ssize_t sift(self, const int* halt) except -1 nogil:
        """Drops the dominated labels, or some of them if halted, and counts the rest."""
        cdef size_t blocks = blocks_for(self.count), block, label, kept = 0
        for block in range(blocks):
            self.alive[block] = first_lanes(self.count - block * LANES)
        if self.count > MOST_WITHOUT_INDEX and self.rows:
            self.assign_slots()
            block = 0
            while block < blocks and not is_raised(halt):
                self.sift_by_tile(block, min(block + BLOCKS_PER_TILE, blocks))
                block += BLOCKS_PER_TILE
        elif self.count > 1:
            for label in range(self.count):
                for block in range(blocks):
                    self.drop_if_dominated(label, block)
        for block in range(blocks):
            kept += count_bits(self.alive[block])
        return kept

    cdef int assign_slots(self) except -1 nogil:
        cdef value_t low, high
        cdef value_t lows[16]
        cdef value_t highs[16]
        cdef Lanes least, most
        cdef size_t block, label, blocks = blocks_for(self.count)
        cdef int row, lane, shift, rows = self.rows
        if self.slots.size() < self.count * rows:
            self.slots.resize(self.count * rows)
        cdef uint16_t* slots = self.slots.data()
        for row in range(rows):
            for label in range(self.count, blocks * LANES):
                self.label(label)[row * LANES] = self.values[row * LANES]
            least, most = splat(TOP), splat(0)
            for block in range(blocks):
                least = smaller(least, load(self.label(block * LANES) + row * LANES))
                most = larger(most, load(self.label(block * LANES) + row * LANES))
            store(lows, least)
            store(highs, most)
            low, high, shift = TOP, 0, 0
            for lane in range(LANES):
                low, high = min(low, lows[lane]), max(high, highs[lane])
            while (high - low) >> shift >= BUCKETS:
                shift += 1
            for label in range(self.count):
                slots[label * rows + row] = (
                    row * BUCKETS + ((self.label(label)[row * LANES] - low) >> shift)
                )
        return 0

    cdef void sift_by_tile(self, size_t start, size_t stop) noexcept nogil:
        """Drops whatever the labels of these blocks dominate."""
        cdef Tile* index = self.index.data()
        cdef const uint16_t* slots
        cdef size_t block, label
        cdef int row, bucket, word, rows = self.rows
        cdef uint64_t bits, suspects
        cdef Tile below
        memset(index, 0, rows * BUCKETS * sizeof(Tile))
        for block in range(start, stop):
            bits = self.alive[block]
            while bits:
                label = block * LANES + lowest_bit(bits)
                bits &= bits - 1
                slots = &self.slots[label * rows]
                for row in range(rows):
                    set_bit(index[slots[row]], label % TILE)
        for row in range(rows):
            below = index[row * BUCKETS]
            for bucket in range(1, BUCKETS):
                below = below | index[row * BUCKETS + bucket]
                index[row * BUCKETS + bucket] = below
        for block in range(blocks_for(self.count)):
            bits = self.alive[block]
            while bits:
                label = block * LANES + lowest_bit(bits)
                bits &= bits - 1
                slots = &self.slots[label * rows]
                below = index[slots[0]]
                for row in range(1, rows):
                    below = below & index[slots[row]]
                if not any_bit(below):
                    continue
                for word in range(TILE // 64):
                    suspects = word_of(below, word)
                    if label // 64 == start // 4 + word:
                        suspects &= ~(<uint64_t>1 << label % 64)
                    while suspects:
                        row = lowest_bit(suspects) // LANES
                        if self.drop_if_dominated(label, start + 4 * word + row):
                            break
                        suspects &= ~(<uint64_t>0xFFFF << (LANES * row))
                    if suspects:
                        break
