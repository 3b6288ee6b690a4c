# Lower bounds on what the remaining jobs cost.
#
# A bound is computed once per set of remaining jobs. It yields lines, each a valid bound as a
# function of the time at which one machine is free, and sixteen labels meet each line at once.
# A new bound is a subclass in a file of bounds/, which the build finds by itself.

from libc.stdint cimport INT64_MAX


cdef struct Line:
    int machine
    value_t slope
    value_t intercept  # with the criterion's bias added

cdef enum:
    LINES_PER_MACHINE = 2
    MOST_LATE = 256  # in a count, the lines of each machine


cdef class Bound:
    """By itself it is no bound at all: the remaining jobs cost nothing, which holds in any shop."""
    cdef tuple owners
    cdef NativeShop* shop
    cdef Objective* objective
    cdef value_t bias
    cdef bint needs_last  # whether its lines depend on the prefix's last job
    cdef vector[int] latest_first  # the jobs by falling release date, if it has a floor

    def __init__(self, Shop shop not None, Criterion criterion not None):
        self.owners, self.shop = (shop, criterion), &shop.native
        self.objective, self.bias = &criterion.objective, criterion.bias

    cdef add_floor(self):
        """Lets `floor` raise the lines, if there are release dates."""
        if self.shop.has_release:
            release: list = self.shop.release
            self.latest_first = sorted(range(self.shop.jobs), key=release.__getitem__, reverse=True)

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        """Writes up to LINES_PER_MACHINE lines for each machine, and returns how many in all.

        They bound the cost of the remaining jobs alone. For a count, see `highest_step`.
        """
        return 0

    @cython.final
    cdef value_t floor(self, Rest rest) noexcept nogil:
        """What release dates make the remaining jobs cost, however early the machines are free.

        Any jobs keep a machine busy from their first arrival on, and one of them is then the last.
        """
        cdef int64_t bound = 0, arrival, work, lateness, after, duration
        cdef int machine, position, job
        if not self.objective.is_max:
            for position in range(0 if self.objective.is_setup else rest.count):
                job = rest.jobs[position]
                bound = self.objective.cost_with(bound, job, rest.earliest[job])
            return bound
        cdef const int* jobs = rest.in_order(self.latest_first.data())
        for machine in range(self.shop.machines):
            arrival, work, lateness = INT64_MAX, 0, INT64_MAX
            for position in range(rest.count):
                job = jobs[position]
                if not self.shop.skips(job, machine):
                    after = self.shop.after(job, machine)
                    duration = self.shop.duration(job, machine)
                    arrival = min(arrival, <int64_t>self.shop.earliest[job] - after - duration)
                    lateness = min(lateness, after - <int64_t>self.objective.due[job])
                    work += duration
                    bound = max(bound, arrival + work + lateness)
        return bound


cdef inline Lanes highest(
    const Line* lines, int count, const value_t* block, value_t floor
) noexcept nogil:
    """For each label of a block, the highest of the lines and `floor`."""
    cdef Lanes best = splat(floor)
    cdef Lanes free
    cdef int line
    for line in range(count):
        free = load(block + lines[line].machine * LANES)
        best = larger(best, free * splat(lines[line].slope) + splat(lines[line].intercept))
    return best


cdef inline Lanes highest_step(const Line* lines, int count, const value_t* block) noexcept nogil:
    """The same for a count, whose lines are steps from zero to `slope` at the time `intercept`."""
    cdef Lanes best = splat(0), early
    cdef int line
    for line in range(count):
        early = excess(splat(lines[line].intercept), load(block + lines[line].machine * LANES))
        best = larger(best, excess(splat(1), early) * splat(lines[line].slope))
    return best


cdef class Table(Bound):
    """A bound looked up among all 2^n sets of remaining jobs, which are numbered by their bits.

    `fill(start, stop)` takes an aligned run of sets whose other subsets are already filled.
    """
    cdef readonly Buffer buffer
    cdef value_t* values
    cdef vector[int] machines  # those it covers
    cdef bint is_weighted

    cdef allocate(self, machines, size_t values_per_machine):
        self.add_floor()
        self.machines, self.is_weighted = machines, set(self.objective.weights) != {1}
        # A margin of one cache line lets a block be read from just before the first.
        self.use(Buffer(64 + values_per_machine * self.machines.size() * sizeof(value_t)))

    def use(self, Buffer buffer not None):
        """The `buffer` of an equal table that is filled already will do in place of `fill`."""
        self.buffer, self.values = buffer, <value_t*>(buffer.data + 64)

    @cython.final
    cdef inline value_t weight_of(self, uint64_t jobs) noexcept nogil:
        cdef value_t weight = 0
        if not self.is_weighted:
            return count_bits(jobs)
        while jobs:
            weight += self.objective.weights[lowest_bit(jobs)]
            jobs &= jobs - 1
        return weight

    def fill(self, uint64_t start, uint64_t stop):
        cdef vector[value_t] scratch
        scratch.resize(self.shop.machines * LANES)
        with nogil:
            self.fill_sets(start, stop, scratch.data())

    cdef void fill_sets(self, uint64_t start, uint64_t stop, value_t* scratch) noexcept nogil:
        pass
