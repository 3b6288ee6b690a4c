# Finds the dominated labels among the children of one set. Of equal labels, one stays.
#
# With many machines, nine in ten dominated labels have a dominator that ends with the same job.
# So labels are compared in batches of a parent's worth or more, which misses little at a seventh of
# the work. With few machines it would miss more, and batches are larger.

from libc.stdint cimport uint16_t
from libc.string cimport memset

cdef enum:
    BUCKETS = 32
    MOST_WITHOUT_INDEX = 64
    BLOCKS_PER_TILE = 16

cdef struct Comparison:  # that is still to be made
    uint32_t label
    uint32_t blocks  # those of the indexed tile that may hold a dominator, a bit each


@cython.final
cdef class Candidates:
    """The labels that one set is offered, in blocks of stored rows. Batches start a new block."""
    cdef Model* model
    cdef bint dominance
    cdef int rows
    cdef size_t count  # with the gaps between batches
    cdef size_t batch  # where the open batch starts
    cdef size_t least_batch
    cdef size_t kept  # in the closed batches
    cdef Blocks values
    cdef vector[uint16_t] alive  # a bit per label
    # In a large batch each row's range is cut into buckets, and for 256 labels at a time `index`
    # tells which lie in a bucket or below. Only those that do so in every row can dominate.
    cdef Blocks buckets  # of the open batch, laid out like its values
    cdef vector[Tile] index
    cdef vector[Comparison] pending

    def __init__(self, Labelling labelling):
        cdef int rows = labelling.rows
        self.model, self.dominance, self.rows = &labelling.model, labelling.dominance, rows
        self.least_batch = 1024 if rows <= 6 else 128 if rows <= 11 else 16
        if labelling.shop.family_count > labelling.shop.jobs:  # each last job is a family
            self.least_batch = 1
        self.index.resize(rows * BUCKETS)

    cdef int reserve(self, size_t more) except -1 nogil:
        cdef size_t blocks = blocks_for(self.count + more)
        if self.alive.size() < blocks:
            self.values.resize(blocks * LANES * self.rows + LANES)
            self.alive.resize(blocks)
            self.pending.resize(blocks * LANES)
        return 0

    cdef inline value_t* label(self, size_t label) noexcept nogil:
        return self.values.data() + label // LANES * LANES * self.rows + label % LANES

    cdef inline void drop(self, size_t label) noexcept nogil:
        """One that is alive in a closed batch."""
        self.alive[label // LANES] &= ~(1u << label % LANES)
        self.kept -= 1

    cdef int close_batch(self, const int* halt) except -1 nogil:
        """Drops the batch's dominated labels, or only some of them if halted."""
        cdef size_t start = self.batch // LANES, stop = blocks_for(self.count), block, label
        for block in range(start, stop):
            self.alive[block] = first_lanes(self.count - block * LANES)
        cdef size_t compared = self.count - self.batch if self.dominance else 0
        if compared > MOST_WITHOUT_INDEX and self.rows:
            self.assign_buckets(start, stop)
            block = start
            while block < stop and not is_raised(halt):
                self.index_tile(block, min(block + BLOCKS_PER_TILE, stop))
                self.drop_by_index(block, start, stop)
                block += BLOCKS_PER_TILE
        elif compared > 1:
            for block in range(start, stop):
                for label in range(self.batch, self.count):
                    self.drop_if_dominated(label, block)
        for block in range(start, stop):
            self.kept += count_bits(self.alive[block])
        self.count = self.batch = stop * LANES
        return 0

    cdef inline bint drop_if_dominated(self, size_t label, size_t block) noexcept nogil:
        cdef unsigned own_bit = 1u << label % LANES, better
        better = dominating(self.model[0], self.label(block * LANES), self.label(label))
        better &= self.alive[block] & ~(own_bit * (block == label // LANES))
        self.alive[label // LANES] &= ~(own_bit * (better != 0))
        return better != 0

    cdef int assign_buckets(self, size_t start, size_t stop) except -1 nogil:
        cdef size_t step = self.rows * LANES, block, lane
        cdef value_t* values = self.label(start * LANES)
        cdef value_t* last = self.label((stop - 1) * LANES)
        cdef value_t low, spread
        cdef Lanes least, most
        cdef int row, shift
        if self.buckets.size() < (stop - start) * step:
            self.buckets.resize((stop - start) * step)
        cdef value_t* buckets = self.buckets.data()
        cdef Lanes used = all_ones_below(self.count - (stop - 1) * LANES)
        for row in range(self.rows):
            least = most = load(values)
            for block in range(1, stop - start - 1):
                least = smaller(least, load(values + block * step))
                most = larger(most, load(values + block * step))
            low = least_lane(smaller(least, load(last) | (splat(TOP) - used)))
            spread = TOP - least_lane(splat(TOP) - larger(most, load(last) & used)) - low
            shift = bit_length(spread // BUCKETS)
            for block in range(stop - start):
                store(buckets + block * step, (load(values + block * step) - splat(low)) >> shift)
            values, last, buckets = values + LANES, last + LANES, buckets + LANES
        return 0

    cdef inline const value_t* buckets_of(self, size_t block) noexcept nogil:
        return self.buckets.data() + (block * LANES - self.batch) * self.rows

    cdef void index_tile(self, size_t start, size_t stop) noexcept nogil:
        cdef Tile* index = self.index.data()
        cdef const value_t* buckets
        cdef size_t block, row, bucket, rows = self.rows
        cdef unsigned lanes, bit
        cdef Tile below
        memset(index, 0, rows * BUCKETS * sizeof(Tile))
        for block in range(start, stop):
            lanes = self.alive[block]
            while lanes:
                buckets = self.buckets_of(block) + lowest_bit(lanes)
                bit = (block - start) * LANES + lowest_bit(lanes)
                lanes &= lanes - 1
                for row in range(rows):
                    set_bit(index[row * BUCKETS + buckets[row * LANES]], bit)
        for row in range(rows):
            below = index[row * BUCKETS]
            for bucket in range(1, BUCKETS):
                below = below | index[row * BUCKETS + bucket]
                index[row * BUCKETS + bucket] = below

    cdef void drop_by_index(self, size_t tile, size_t start, size_t stop) noexcept nogil:
        """Drops from these blocks whatever the indexed ones, from `tile` on, dominate.

        Comparisons are listed first and then made in rounds, so that no branch hangs on a result.
        """
        cdef Comparison* pending = self.pending.data()
        cdef size_t count = self.list_pending(tile, start, stop), left, index, block
        cdef Comparison comparison
        cdef bint dropped
        while count:
            left = 0
            for index in range(count):
                comparison = pending[index]
                block = tile + lowest_bit(comparison.blocks)
                dropped = self.drop_if_dominated(comparison.label, block)
                comparison.blocks &= comparison.blocks - 1
                pending[left] = comparison
                left += (not dropped) & (comparison.blocks != 0)
            count = left

    cdef inline size_t list_pending(self, size_t tile, size_t start, size_t stop) noexcept nogil:
        cdef const Tile* index = self.index.data()
        cdef Comparison* pending = self.pending.data()
        cdef const value_t* buckets
        cdef size_t block, label, row, rows = self.rows, count = 0
        cdef unsigned lanes
        cdef Tile below
        for block in range(start, stop):
            lanes = self.alive[block]
            while lanes:
                label = block * LANES + lowest_bit(lanes)
                buckets = self.buckets_of(block) + lowest_bit(lanes)
                lanes &= lanes - 1
                below = index[buckets[0]]
                for row in range(1, rows):
                    below = below & index[row * BUCKETS + buckets[row * LANES]]
                pending[count] = Comparison(label, blocks_with_bits(below, label - tile * LANES))
                count += pending[count].blocks != 0
        return count
