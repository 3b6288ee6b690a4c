# A label is a prefix with its state, and a block holds sixteen labels; see ext/model/model.h.
# A layer stores only the rows that tell the labels of one set apart.

from libc.string cimport memcpy

cdef extern from "lanes.h" nogil:
    unsigned append_block(
        Model, const value_t* rows, size_t width, value_t first_free, const uint64_t* placed,
        int job, const value_t* least, value_t* block,
    )
    unsigned dominating(Model, const value_t* block, const value_t* label, size_t width)


@cython.final
cdef class Shop:
    cdef NativeShop native

    def __init__(self, reduced):
        read_shop(&self.native, reduced)


@cython.final
cdef class Criterion:
    """An objective with no negative due date. Lateness can still be negative and values cannot, so
    its bounds are kept with `bias` added.
    """
    cdef Objective objective
    cdef value_t bias

    def __init__(self, cost, int charge, value_t bias):
        self.objective, self.bias = read_objective(cost, charge), bias


@cython.final
cdef class Labelling:
    """The model for two or three criteria, of which the last `costs` need a stored row.

    Without `dominance`, labels are neither compared nor tightened.
    """
    cdef Shop owner
    cdef NativeShop* shop
    cdef Model model
    cdef bint dominance
    cdef int objectives
    cdef int rows  # that are stored
    cdef int job_bytes  # for one job in a stored prefix

    def __init__(self, Shop shop not None, criteria, int costs, bint dominance=True):
        cdef vector[Objective] objectives
        for criterion in criteria:
            objectives.push_back((<Criterion?>criterion).objective)
        self.owner, self.shop, self.objectives = shop, &shop.native, objectives.size()
        self.model, self.dominance = Model(self.shop, objectives, costs), dominance
        self.rows = self.model.end_row - self.model.first_row
        self.job_bytes = 1 if self.shop.jobs <= 256 else 2

    cdef value_t* empty_block(self, Blocks& room) except NULL:
        """A block of empty prefixes."""
        room.resize(self.model.rows * LANES)
        self.model.start(room.data(), LANES)
        return room.data()

    cdef unsigned append(self, value_t* block, uint64_t* placed, int job) noexcept nogil:
        """Appends `job` in place, without tightening. Returns the lanes where that is feasible."""
        cdef const value_t* stored = block + self.model.first_row * LANES
        flip_job(placed, job)
        return append_block(self.model, stored, LANES, block[0], placed, job, NULL, block)


cdef inline int job_at(const uint8_t* prefix, int position, int job_bytes) noexcept nogil:
    if job_bytes == 1:
        return prefix[position]
    return prefix[2 * position] | prefix[2 * position + 1] << 8


cdef enum:
    PREFIX_SLACK = 16


cdef inline void copy_prefix(uint8_t* target, const uint8_t* source, size_t size) noexcept nogil:
    """Copies in whole steps, so both buffers must have PREFIX_SLACK bytes to spare."""
    cdef size_t byte = 0
    while byte < size:
        memcpy(target + byte, source + byte, PREFIX_SLACK)
        byte += PREFIX_SLACK


cdef inline size_t stored_at(size_t label, size_t count, int rows, size_t* width) noexcept nogil:
    """Where a label starts among the `count` of its set, and how far apart its rows are.

    Labels are stored in blocks too, but the last block of a set is only as wide as it must be.
    """
    cdef size_t block_start = label // LANES * LANES
    width[0] = min(count - block_start, <size_t>LANES)
    return block_start * rows + label - block_start
