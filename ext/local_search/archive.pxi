# The nondominated sequences that a search has met.

cdef struct Entry:
    Score score
    int slot  # where its sequence is kept
    bint explored


@cython.final
cdef class Archive:
    """Mutually nondominated values, each with the first sequence that reached it.

    Entries rise in the first objective. A new one is unexplored until it is marked.
    """

    cdef int objectives
    cdef vector[Entry] entries
    cdef vector[Sequence] sequences
    cdef vector[int] vacant  # slots of `sequences` that no entry uses
    cdef Score guard  # the last value to cover a candidate; it tends to cover the next one too
    cdef readonly int64_t additions

    def __init__(self, int objectives):
        self.objectives = objectives
        self.guard = to_score([INT64_MAX] * MAX_OBJECTIVES)

    cdef inline int count_up_to(self, int64_t first) noexcept nogil:
        """How many entries have at most this value in the first objective."""
        cdef int low = 0, size = self.entries.size(), half
        if size == 0:
            return 0
        while size > 1:
            half = size >> 1
            low += half if self.entries[low + half].score.of[0] <= first else 0
            size -= half
        return low + (self.entries[low].score.of[0] <= first)

    cdef inline bint admits(self, const Score& score) noexcept nogil:
        if covers(self.guard, score) or score.of[0] == INFEASIBLE:
            return False
        cdef int index
        for index in range(self.count_up_to(score.of[0]) - 1, -1, -1):
            if covers(self.entries[index].score, score):
                self.guard = self.entries[index].score
                return False
            if self.objectives < 3:  # the earlier entries are worse still in the second objective
                break
        return True

    cdef Sequence* enter(self, const Score& score) except NULL nogil:
        """Adds a value that ``admits`` has passed. The caller fills in the returned sequence."""
        cdef int start = self.count_up_to(score.of[0] - 1), kept = start, index
        for index in range(start, <int>self.entries.size()):
            if covers(score, self.entries[index].score):
                self.vacant.push_back(self.entries[index].slot)
            else:
                self.entries[kept] = self.entries[index]
                kept += 1
        self.entries.resize(kept)
        if self.vacant.empty():
            self.vacant.push_back(self.sequences.size())
            self.sequences.resize(self.sequences.size() + 1)
        cdef Entry entry
        entry.score, entry.slot, entry.explored = score, self.vacant.back(), False
        self.vacant.pop_back()
        self.entries.insert(self.entries.begin() + start, entry)
        self.additions += 1
        return &self.sequences[entry.slot]

    cdef inline int offer(self, const Score& score, const Sequence& sequence) except -1 nogil:
        if self.admits(score):
            self.enter(score)[0] = sequence
        return 0

    cdef inline Sequence* sequence(self, int index) noexcept nogil:
        return &self.sequences[self.entries[index].slot]

    cdef int pick_unexplored(self, Random random) noexcept nogil:
        """The index of a random unexplored entry, or -1."""
        cdef int index, count = 0
        for index in range(<int>self.entries.size()):
            count += not self.entries[index].explored
        count = random.below(count)
        for index in range(<int>self.entries.size()):
            count -= not self.entries[index].explored
            if count < 0:
                return index
        return -1

    def __len__(self):
        return self.entries.size()

    def __getitem__(self, int index):
        """The values and the sequence of an entry."""
        if not 0 <= index < <int>self.entries.size():
            raise IndexError(index)
        return to_values(self.entries[index].score, self.objectives), tuple(self.sequence(index)[0])

    def __iter__(self):
        return iter([self[index] for index in range(len(self))])

    def merge(self, Archive other not None):
        """Keeps what is good in another archive."""
        cdef int index
        for index in range(<int>other.entries.size()):
            self.offer(other.entries[index].score, other.sequence(index)[0])

    def values(self):
        return [to_values(entry.score, self.objectives) for entry in self.entries]

    def add(self, values, sequence):
        """Keeps an evaluated sequence, unless some entry is at least as good."""
        self.offer(to_score(values), sequence)

    def unexplored(self, Random random not None):
        """A random unexplored entry, or None."""
        cdef int index = self.pick_unexplored(random)
        return None if index < 0 else self[index]

    def mark_explored(self, values, sequence):
        """Marks the entry with this sequence, if it is still there."""
        cdef Score score = to_score(values)
        cdef Sequence jobs = sequence
        cdef int index
        for index in range(self.count_up_to(score.of[0] - 1), self.count_up_to(score.of[0])):
            if self.sequence(index)[0] == jobs:
                self.entries[index].explored = True

    def extremes(self):
        """The least and the largest value of each objective."""
        columns = list(zip(*self.values()))
        return tuple(map(min, columns)), tuple(map(max, columns))

    def best(self, weights):
        """The entry with the least weighted sum."""
        cdef Weights factors = to_weights(weights)
        cdef int index, best = 0
        for index in range(<int>self.entries.size()):
            if weigh(factors, self.entries[index].score) < weigh(factors, self.entries[best].score):
                best = index
        return self[best]
