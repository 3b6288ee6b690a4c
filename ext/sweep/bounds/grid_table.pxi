# Sixteen values per set and machine, for weighted tardiness, whose slopes are too many to list.
#
# Lane i is the exact optimum of the one-machine relaxation (see one_machine.pxi) when the machine
# has stood idle for `origin + i * step`. The optimum never falls as the idle time grows, and rises
# by at most the remaining weight per unit of time, so both neighbouring lanes give a bound.
# A job that skips the machine costs what the machines that it visits make it cost.


@cython.final
cdef class GridTable(Table):
    cdef vector[value_t] origins, steps  # per covered machine

    def __init__(self, Shop shop, Criterion criterion, machines, origins, steps):
        Bound.__init__(self, shop, criterion)
        self.allocate(machines, <size_t>LANES << self.shop.jobs)
        self.origins, self.steps = origins, steps

    cdef inline value_t* entry(self, uint64_t jobs) noexcept nogil:
        return self.values + jobs * LANES * self.machines.size()

    cdef Lanes without_lines(self, Rest rest, const value_t* block) noexcept nogil:
        cdef Lanes bound = splat(0), free, origin, early
        cdef const value_t* values = self.entry(rest.index)
        cdef value_t weight = self.weight_of(rest.index), step, level
        cdef value_t idle[16]
        cdef value_t below[16]
        cdef value_t above[16]
        cdef value_t distance[16]
        cdef int machine, lane
        cdef size_t column
        for column in range(self.machines.size()):
            machine, step = self.machines[column], self.steps[column]
            free = load(block + machine * LANES)
            origin = splat(rest.done[machine] + self.origins[column])
            store(idle, smaller(excess(free, origin), splat((LANES - 1) * step)))
            for lane in range(LANES):
                level = min(idle[lane] // step, LANES - 2)
                below[lane], above[lane] = values[level], values[level + 1]
                distance[lane] = (level + 1) * step - idle[lane]
            early = excess(origin, free) * splat(weight)  # never in the plain shop
            bound = larger(bound, excess(
                larger(load(below), excess(load(above), load(distance) * splat(weight))), early
            ))
            values += LANES
        return bound

    cdef void fill_sets(self, uint64_t start, uint64_t stop, value_t* done) noexcept nogil:
        cdef uint64_t jobs, bits
        cdef size_t column
        cdef int machine, first
        cdef Lanes free, best, others, end
        cdef value_t earliest[64]
        for jobs in range(max(start, 1), stop):
            self.bound_ends(jobs, done, earliest)
            for column in range(self.machines.size()):
                machine = self.machines[column]
                free = ramp() * splat(self.steps[column])
                free = free + splat(self.origins[column] + done[machine])
                best, bits = splat(TOP), jobs
                while bits:
                    first = lowest_bit(bits)
                    others = load(self.entry(jobs - (<uint64_t>1 << first)) + column * LANES)
                    end = splat(earliest[first])
                    if not self.shop.skips(first, machine):
                        end = larger(end, free + splat(self.shop.tail(first, machine)))
                    best = smaller(best, self.objective.after(others, first, end))
                    bits &= bits - 1
                store(self.entry(jobs) + column * LANES, best)

    cdef inline void bound_ends(
        self, uint64_t jobs, value_t* done, value_t* earliest
    ) noexcept nogil:
        """Each machine's time for the other jobs, and the earliest end of each of these."""
        cdef uint64_t bits
        cdef int block, stride = self.shop.stride
        cdef Lanes left
        for block in range(stride // LANES):
            left, bits = load(&self.shop.loads[block * LANES]), jobs
            while bits:
                left = left - load(&self.shop.times[lowest_bit(bits) * stride + block * LANES])
                bits &= bits - 1
            store(done + block * LANES, left)
        while jobs:
            earliest[lowest_bit(jobs)] = earliest_end(self.shop, lowest_bit(jobs), done)
            jobs &= jobs - 1
