# Finds the dominated labels among the children of one set. Of equal labels, one stays.
#
# With many machines, nine in ten dominated labels have a dominator that ends with the same job.
# So labels are compared in batches of a parent's worth or more, which misses little at a seventh of
# the work. With few machines it would miss more, and batches are larger.

from libc.string cimport memset

cdef enum:
    BUCKET_BITS = 5
    BUCKETS = 32
    MOST_WITHOUT_INDEX = 32
    BLOCKS_PER_TILE = 16
    AT_ONCE = 8  # labels that are looked up together, each in a register

cdef struct Comparison:  # that is still to be made
    uint32_t label
    uint32_t blocks  # those of the indexed tile that may hold a dominator, a bit each

cdef struct Origin:
    const uint8_t* prefix
    int job


@cython.final
cdef class Candidates:
    """The labels that one set is offered. A block is sixteen in a row, and a batch starts one."""
    cdef Model* model
    cdef bint dominance
    cdef size_t rows
    cdef size_t count  # with the gaps between batches
    cdef size_t batch  # where the open batch starts
    cdef size_t least_batch
    cdef size_t kept  # in the closed batches
    cdef size_t width  # of a row
    cdef Blocks values  # [row][label]: the stored rows, then each objective's bound for the filters
    cdef vector[Origin] origins
    cdef vector[uint16_t] alive  # a bit per label
    # In a large batch each row's range is cut into buckets, and for a tile of 256 labels `index`
    # tells which lie in a bucket or below. Only those that do so in every row can dominate.
    cdef vector[uint8_t] buckets  # laid out like the values, each in the top bits of its byte
    cdef vector[Tile] index  # [row][bucket]
    cdef vector[Tile] own_bits  # each label of a tile alone, and last none
    cdef vector[Comparison] pending

    def __init__(self, Labelling labelling):
        cdef int rows = labelling.rows, label
        self.model, self.dominance, self.rows = &labelling.model, labelling.dominance, rows
        self.least_batch = 1024 if rows <= 6 else 128 if rows <= 11 else 16
        if labelling.shop.family_count > labelling.shop.jobs:  # each last job is a family
            self.least_batch = 1
        self.index.resize(rows * BUCKETS)
        self.own_bits.resize(TILE + AT_ONCE)
        for label in range(TILE):
            (<uint8_t*>(self.own_bits.data() + label))[label // 8] = 1 << label % 8

    cdef int reserve(self, size_t more) except -1 nogil:
        cdef size_t width = self.count + more + 2 * LANES, row
        cdef size_t rows = self.rows + self.model.objectives.size()
        cdef Blocks values
        if width > self.width:
            width = ((width + width // 4) // 32 + 1 | 1) * 32  # odd, to spread rows over the cache
            values.resize(rows * width)
            for row in range(rows if self.count else 0):
                memcpy(&values[row * width], self.row(row), self.count * sizeof(value_t))
            self.values.swap(values)
            self.width = width
            self.buckets.resize(self.rows * width)
            self.alive.resize(width // LANES + BLOCKS_PER_TILE)
            self.origins.resize(width)
            self.pending.resize(width)
        return 0

    cdef inline value_t* row(self, size_t row) noexcept nogil:
        return self.values.data() + row * self.width

    cdef inline void drop(self, size_t label) noexcept nogil:
        """One that is alive in a closed batch."""
        self.alive[label // LANES] &= ~(1u << label % LANES)
        self.kept -= 1

    cdef void close_batch(self, const int* halt) noexcept nogil:
        """Drops the batch's dominated labels, or only some of them if halted."""
        cdef size_t start = self.batch // LANES, stop = blocks_for(self.count), block, label
        cdef size_t compared = self.count - self.batch if self.dominance else 0
        for block in range(start, stop):
            self.alive[block] = first_lanes(self.count - block * LANES)
        if compared > MOST_WITHOUT_INDEX and self.rows:
            memset(&self.alive[stop], 0, BLOCKS_PER_TILE * sizeof(uint16_t))
            self.assign_buckets()
            block = start
            while block < stop and not is_raised(halt):
                self.index_tile(block)
                self.drop_by_index(block)
                block += BLOCKS_PER_TILE
        elif compared > 1:
            for block in range(start, stop):
                for label in range(self.batch, self.count):
                    self.drop_if_dominated(label, block)
        for block in range(start, stop):
            self.kept += count_bits(self.alive[block])
        self.count = self.batch = stop * LANES

    cdef inline bint drop_if_dominated(self, size_t label, size_t block) noexcept nogil:
        cdef unsigned own_bit = 1u << label % LANES, better
        cdef const value_t* values = self.values.data()
        better = dominating(self.model[0], values + block * LANES, values + label, self.width)
        better &= self.alive[block] & ~(own_bit * (block == label // LANES))
        self.alive[label // LANES] &= ~(own_bit * (better != 0))
        return better != 0

    cdef void assign_buckets(self) noexcept nogil:
        """Any rule will do that never gives a larger value a lower bucket."""
        cdef size_t count = self.count - self.batch, padded = (count + 31) // 32 * 32, row, at
        cdef value_t* values
        cdef uint8_t* buckets
        cdef value_t low, high
        cdef uint16_t scale
        cdef int shift
        for row in range(self.rows):
            values = self.row(row) + self.batch
            buckets = &self.buckets[row * self.width + self.batch]
            low = high = values[0]
            store(values + count, splat(low))
            store(values + count + LANES, splat(low))
            for at in range(padded):
                low, high = min(low, values[at]), max(high, values[at])
            shift = bit_length((high - low) >> 8)
            scale = 0xFFFFu // <unsigned>(((high - low) >> shift) + 1)
            for at in range(padded):
                buckets[at] = (
                    <uint16_t>(<uint16_t>(<value_t>(values[at] - low) >> shift) * scale) >> 8
                ) & (256 - 256 // BUCKETS)

    cdef void index_tile(self, size_t tile) noexcept nogil:
        """Slices the buckets into bits, and compares all labels at once from the lowest bit."""
        cdef size_t first = tile * LANES, words = min((self.count - first + 31) // 32, TILE // 32)
        cdef size_t row, word, bit, bucket
        cdef uint16_t planes[BUCKET_BITS][BLOCKS_PER_TILE]
        cdef uint32_t tops
        cdef Tile alive = load_tile(&self.alive[tile]), clear
        cdef Tile* index
        cdef Bytes bits
        memset(planes, 0, sizeof(planes))
        for row in range(self.rows):
            for word in range(words):
                bits = load_bytes(&self.buckets[row * self.width + first + 32 * word])
                for bit in range(<size_t>BUCKET_BITS):
                    tops, bits = bits.top_bits(), bits + bits
                    memcpy(&planes[BUCKET_BITS - 1 - bit][2 * word], &tops, sizeof(tops))
            index = self.index.data() + row * BUCKETS
            index[0] = alive
            for bit in range(<size_t>BUCKET_BITS):
                clear = without(alive, load_tile(planes[bit]))
                for bucket in range(<size_t>1 << bit):
                    index[bucket + (1 << bit)] = index[bucket] | clear
                    index[bucket] = index[bucket] & clear

    cdef void drop_by_index(self, size_t tile) noexcept nogil:
        """Drops from the batch whatever the indexed labels, from the block `tile` on, dominate.

        Comparisons are listed first and then made in rounds, so that no branch hangs on a result.
        """
        cdef Comparison* pending = self.pending.data()
        cdef size_t count = self.list_pending(tile), left, index, block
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

    cdef inline size_t list_pending(self, size_t tile) noexcept nogil:
        cdef Comparison* pending = self.pending.data()
        cdef const uint8_t* buckets
        cdef const char* index
        cdef const Tile* own
        cdef size_t label = self.batch, lane, _, count = 0, step = sizeof(Tile) * BUCKETS // 256
        cdef unsigned lanes, blocks
        cdef Tile below[AT_ONCE]
        while label < self.count:
            lanes = self.alive[label // LANES] >> label % LANES
            own = self.own_bits.data() + min(label - tile * LANES, <size_t>TILE)
            buckets, index = &self.buckets[label], <char*>self.index.data()
            for lane in range(<size_t>AT_ONCE):
                below[lane] = without(self.index[BUCKETS - 1], own[lane])
            for _ in range(self.rows):
                for lane in range(<size_t>AT_ONCE):
                    below[lane] = below[lane] & (<const Tile*>(index + step * buckets[lane]))[0]
                buckets, index = buckets + self.width, index + BUCKETS * sizeof(Tile)
            for lane in range(<size_t>AT_ONCE):
                blocks = zeros(below[lane]) ^ 0xFFFF
                pending[count] = Comparison(label + lane, blocks)
                count += (blocks != 0) & lanes >> lane
            label += AT_ONCE
        return count

    cdef void copy_kept(self, value_t* stored) noexcept nogil:
        """Writes the rows of the labels that are alive, as a layer stores them, and spoils them."""
        cdef size_t block, row, width, count = 0
        cdef value_t* values = self.values.data()
        for block in range(blocks_for(self.count)):
            compress(
                self.alive[block], self.rows, values + block * LANES, self.width, values + count,
                self.width,
            )
            count += count_bits(self.alive[block])
        for block in range(blocks_for(count)):
            width = min(count - block * LANES, <size_t>LANES)
            for row in range(self.rows):
                store(stored, load(self.row(row) + block * LANES))
                stored += width
