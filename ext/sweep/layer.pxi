# The labels of one depth, grouped by their set of jobs. Sets rise, read as numbers.

from libc.stdint cimport uint32_t


cdef struct Group:  # the labels of one set
    size_t count
    const value_t* stored
    const uint8_t* prefixes


cdef inline int compare_sets(const uint64_t* a, const uint64_t* b, int words) noexcept nogil:
    while words > 1 and a[words - 1] == b[words - 1]:
        words -= 1
    return (a[words - 1] > b[words - 1]) - (a[words - 1] < b[words - 1])


cdef vector[uint64_t] words_of(object jobs, int words) except *:
    return [jobs >> (64 * word) & 0xFFFF_FFFF_FFFF_FFFF for word in range(words)]


cdef object number_of(const uint64_t* jobs, int words):
    cdef object number = 0
    for word in reversed(range(words)):
        number = number << 64 | jobs[word]
    return number


@cython.final
cdef class Shard:
    """The labels of a run of sets, in one allocation. As a buffer it is their prefixes."""
    cdef Buffer buffer
    cdef const uint64_t* sets
    cdef const uint32_t* counts
    cdef const value_t* stored
    cdef const uint8_t* prefixes
    cdef size_t prefix_bytes
    cdef readonly size_t groups, labels
    cdef readonly size_t size  # in bytes, with its share of a layer's index
    cdef readonly object lowest, highest  # its first set and its last

    def __getbuffer__(self, Py_buffer* view, int flags):
        PyBuffer_FillInfo(view, self, <void*>self.prefixes, self.prefix_bytes, 1, flags)

    def __reduce__(self):
        cdef const char* data = self.buffer.data
        starts = <char*>self.stored - data, <char*>self.counts - data, <char*>self.prefixes - data
        sizes = self.prefix_bytes, self.groups, self.labels, self.size
        return Shard, (), (self.buffer, starts, sizes, self.lowest, self.highest)

    def __setstate__(self, state):
        cdef size_t stored, counts, prefixes
        self.buffer, (stored, counts, prefixes), sizes, self.lowest, self.highest = state
        self.prefix_bytes, self.groups, self.labels, self.size = sizes
        cdef const char* data = self.buffer.data
        self.sets, self.stored = <uint64_t*>data, <value_t*>(data + stored)
        self.counts, self.prefixes = <uint32_t*>(data + counts), <uint8_t*>(data + prefixes)


@cython.final
cdef class ShardBuilder:
    """Collects groups in rising order. Its vectors only grow, so they are paid for once."""
    cdef Labelling labelling
    cdef vector[uint64_t] sets
    cdef vector[uint32_t] counts
    cdef vector[value_t] stored
    cdef vector[uint8_t] prefixes
    cdef size_t stored_used, prefixes_used, labels

    def __init__(self, Labelling labelling):
        self.labelling = labelling

    cdef int add(
        self, const uint64_t* jobs, size_t count, int depth, value_t** stored, uint8_t** prefixes
    ) except -1 nogil:
        """Makes room for a group, and points at where its labels and prefixes go."""
        cdef size_t values = count * self.labelling.rows
        cdef size_t prefix_bytes = count * depth * self.labelling.job_bytes
        self.sets.insert(self.sets.end(), jobs, jobs + self.labelling.shop.words)
        self.counts.push_back(count)
        if self.stored.size() < self.stored_used + values + LANES:
            self.stored.resize(self.stored_used + values + LANES)
        if self.prefixes.size() < self.prefixes_used + prefix_bytes + PREFIX_SLACK:
            self.prefixes.resize(self.prefixes_used + prefix_bytes + PREFIX_SLACK)
        stored[0], prefixes[0] = &self.stored[self.stored_used], &self.prefixes[self.prefixes_used]
        self.stored_used += values
        self.prefixes_used += prefix_bytes
        self.labels += count
        return 0

    cdef inline size_t size(self) noexcept nogil:
        return (
            2 * self.sets.size() * sizeof(uint64_t)
            + self.counts.size() * (sizeof(uint32_t) + sizeof(Group))
            + self.stored_used * sizeof(value_t)
            + self.prefixes_used
        )

    cdef Shard finish(self):
        """The shard of all that was added, or None; the builder starts afresh."""
        if self.counts.empty():
            return None
        cdef Shard shard = Shard.__new__(Shard)
        cdef size_t set_bytes = self.sets.size() * sizeof(uint64_t)
        cdef size_t count_bytes = self.counts.size() * sizeof(uint32_t)
        cdef size_t stored_bytes = self.stored_used * sizeof(value_t)
        # Whole blocks are read from the last, narrow one, and prefixes are copied in whole words.
        cdef size_t stored_room = (stored_bytes + 7) // 8 * 8 + LANES * sizeof(value_t)
        cdef size_t prefix_room = self.prefixes_used + PREFIX_SLACK
        cdef char* data
        shard.buffer = Buffer(set_bytes + stored_room + count_bytes + prefix_room, True)
        with nogil:
            data = shard.buffer.data
            shard.sets = <uint64_t*>memcpy(data, self.sets.data(), set_bytes)
            data += set_bytes
            shard.stored = <value_t*>memcpy(data, self.stored.data(), stored_bytes)
            data += stored_room
            shard.counts = <uint32_t*>memcpy(data, self.counts.data(), count_bytes)
            data += count_bytes
            shard.prefixes = <uint8_t*>memcpy(data, self.prefixes.data(), self.prefixes_used)
        shard.groups, shard.labels, shard.size = self.counts.size(), self.labels, self.size()
        shard.prefix_bytes = self.prefixes_used
        cdef int words = self.labelling.shop.words
        shard.lowest = number_of(shard.sets, words)
        shard.highest = number_of(shard.sets + (shard.groups - 1) * words, words)
        self.sets.clear()
        self.counts.clear()
        self.stored_used = self.prefixes_used = self.labels = 0
        return shard


@cython.final
cdef class Layer:
    """An index over shards, given in rising order."""
    cdef Labelling labelling
    cdef int words
    cdef vector[uint64_t] sets
    cdef vector[Group] groups
    cdef readonly int depth
    cdef readonly list shards

    def __init__(self, Labelling labelling, int depth, shards):
        cdef Shard shard
        cdef Group group
        cdef size_t index, total = sum([shard.groups for shard in shards])
        self.labelling, self.words = labelling, labelling.shop.words
        self.depth, self.shards = depth, list(shards)
        self.sets.reserve(total * self.words)
        self.groups.reserve(total)
        for shard in shards:
            self.sets.insert(self.sets.end(), shard.sets, shard.sets + shard.groups * self.words)
            group = Group(0, shard.stored, shard.prefixes)
            for index in range(shard.groups):
                group.count = shard.counts[index]
                self.groups.push_back(group)
                group.stored += group.count * labelling.rows
                group.prefixes += group.count * depth * labelling.job_bytes

    cdef size_t rank(self, object jobs) except? 0:
        """How many sets are lower than this number."""
        cdef vector[uint64_t] bound = words_of(max(jobs, 0), self.words)
        cdef size_t low = 0, high = self.groups.size(), middle
        while low < high:
            middle = (low + high) // 2
            if compare_sets(&self.sets[middle * self.words], bound.data(), self.words) < 0:
                low = middle + 1
            else:
                high = middle
        return low

    def pivots(self, size_t labels):
        """Sets that cut the layer into runs of about this many labels."""
        cdef size_t index, run = 0
        found = []
        for index in range(self.groups.size()):
            if run >= labels:
                found.append(number_of(&self.sets[index * self.words], self.words))
                run = 0
            run += self.groups[index].count
        return found

    def release_from(self, jobs):
        """Frees the shards that lie wholly at or above this set, and returns their size.

        Their sets stay in the index, but their labels must not be read again.
        """
        freed = 0
        while self.shards and self.shards[len(self.shards) - 1].lowest >= jobs:
            freed += self.shards.pop().size
        return freed
