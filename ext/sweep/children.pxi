# The sets of the next layer, in rising order, each with the parents it pulls its labels from.
#
# Adding one job to the sets that lack it keeps their order. So there is a cursor per job, and
# merging the cursors needs neither a hash table nor an array over all sets.

cdef struct Cursor:
    int job
    int twin  # an identical job that goes first, or -1: swapping the two would change no value
    size_t parent, stop

cdef struct Edge:
    int job
    const Group* parent


@cython.final
cdef class Children:
    cdef Layer layer
    cdef Model* model
    cdef int words
    cdef vector[Cursor] cursors
    cdef vector[uint64_t] heads  # the set that each cursor leads to; all ones once it is spent
    cdef vector[uint64_t] current
    cdef vector[Edge] edges  # those of `current`
    cdef size_t edge_count

    def __init__(self, Layer layer, moves, low, high):
        """The sets in [low, high) that `moves`, pairs of a job and its twin, lead to."""
        cdef size_t index
        self.layer, self.words, self.model = layer, layer.words, &layer.labelling.model
        for job, twin in moves:
            bit = <object>1 << job
            self.cursors.push_back(Cursor(job, twin, layer.rank(low - bit), layer.rank(high - bit)))
        self.heads.resize(self.cursors.size() * self.words)
        self.current.resize(self.words)
        self.edges.resize(self.cursors.size())
        for index in range(self.cursors.size()):
            self.settle(index)

    cdef inline void settle(self, size_t index) noexcept nogil:
        """Moves a cursor on to the first set that its job may follow."""
        cdef Cursor* cursor = &self.cursors[index]
        cdef uint64_t* head = &self.heads[index * self.words]
        cdef const uint64_t* jobs
        cdef int word
        while cursor.parent < cursor.stop:
            jobs = &self.layer.sets[cursor.parent * self.words]
            if self.model.may_come_next(jobs, cursor.job) and (
                cursor.twin < 0 or has_job(jobs, cursor.twin)
            ):
                for word in range(self.words):
                    head[word] = jobs[word]
                flip_job(head, cursor.job)
                return
            cursor.parent += 1
        for word in range(self.words):
            head[word] = ~<uint64_t>0

    cdef bint advance(self) noexcept nogil:
        """Makes the next set `current`; false if there is none."""
        cdef size_t index, lowest = 0, count = self.cursors.size()
        cdef const uint64_t* heads = self.heads.data()
        cdef uint64_t* current = self.current.data()
        cdef int words = self.words
        cdef const Group* parent
        if words == 1:
            current[0] = heads[0]
            for index in range(1, count):
                current[0] = min(current[0], heads[index])
        else:
            for index in range(1, count):
                if compare_sets(heads + index * words, heads + lowest * words, words) < 0:
                    lowest = index
            memcpy(current, heads + lowest * words, words * sizeof(uint64_t))
        if current[words - 1] == ~<uint64_t>0:
            return False
        self.edge_count = 0
        for index in range(count):
            if compare_sets(heads + index * words, current, words) == 0:
                parent = &self.layer.groups[self.cursors[index].parent]
                prefetch(parent.stored)
                self.edges[self.edge_count] = Edge(self.cursors[index].job, parent)
                self.edge_count += 1
                self.cursors[index].parent += 1
                self.settle(index)
        return True
