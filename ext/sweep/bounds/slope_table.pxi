# Up to sixteen lines per set and machine, for total tardiness.
#
# Tardiness is at least the summed lateness of any s of the jobs, which grows with slope s in the
# time at which a machine is free. Lane s holds that line's intercept. It comes from the same paths
# as in the path table, with one more choice that can only raise it: whether the first job is one
# of the s. Lanes past the size of the set hold zero, which is below every biased value.
#
# Paths run along the covered machines only, and straight down through the others. No job may
# skip a machine.

from libc.string cimport memset

cdef enum:
    STREAK = 16  # sets that take each first job together, so that memory is read in runs


@cython.final
cdef class SlopeTable(Table):
    # Per job and covered machine, from the last: what a path gains on its way down to the next
    # covered machine and on this one, at slope s; the same at s - 1; and the job's own lateness.
    cdef vector[value_t] steps

    def __init__(self, Shop shop, Criterion criterion, machines):
        cdef int job, machine
        cdef value_t below
        cdef value_t* step
        cdef Lanes along, down
        Bound.__init__(self, shop, criterion)
        self.allocate(machines[::-1], <size_t>LANES << self.shop.jobs)
        self.steps.resize(self.shop.jobs * len(machines) * 5 * LANES)
        step = self.steps.data()
        for job in range(self.shop.jobs):
            below = self.shop.after(job, self.shop.machines - 1)  # a last lag delays no other job
            for machine in reversed(machines):
                along = splat(self.shop.time(job, machine))
                # It takes back the setup on the covered machine below, which was done in advance.
                down = splat(self.shop.after(job, machine) - below)
                store(step, ramp() * down)
                store(step + LANES, ramp() * along)
                store(step + 2 * LANES, ramp() * down - down)
                store(step + 3 * LANES, ramp() * along - along)
                below = self.shop.tail(job, machine)
                store(step + 4 * LANES, splat(below - self.objective.due[job]))
                step += 5 * LANES

    cdef inline value_t* entry(self, uint64_t jobs) noexcept nogil:
        return self.values + jobs * LANES * self.machines.size()

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        """The two best slopes for the typical label."""
        cdef const value_t* values = self.entry(rest.index)
        cdef int steepest = min(rest.count, LANES - 1), machine, slope, other
        cdef unsigned rising
        cdef int64_t free
        for machine in self.machines:
            free = rest.typical[machine]
            rising = ~zeros(excess(load(values) + splat(free), load(values - 1)))
            slope = max(1, count_bits(rising & first_lanes(steepest + 1) & ~1u))
            other = min(slope + 1, steepest)
            other -= (other - slope + 1) * (
                (other == slope) | (<int64_t>values[other] + 2 * free < <int64_t>values[slope - 1])
            )
            lines[0] = Line(machine, slope, values[slope])
            lines[1] = Line(machine, other, values[other])
            lines, values = lines + 2, values + LANES
        return 2 * self.machines.size()

    cdef void fill_sets(self, uint64_t start, uint64_t stop, value_t* scratch) noexcept nogil:
        cdef size_t width = LANES * self.machines.size(), block
        cdef uint64_t streak = min(stop - start, <uint64_t>STREAK), bits, offset
        cdef Lanes none_counted = splat(self.bias) & all_ones_below(1), used
        cdef value_t* best
        while start < stop:
            best = self.entry(start)
            memset(best, 0xFF, streak * width * sizeof(value_t))
            bits = start
            while bits:
                for offset in range(streak):
                    self.start_with(best + offset * width, lowest_bit(bits))
                bits &= bits - 1
            for offset in range(streak):
                bits = offset
                while bits:
                    self.start_with(best, lowest_bit(bits))
                    bits &= bits - 1
                used = all_ones_below(count_bits(start + offset) + 1) - all_ones_below(1)
                for block in range(self.machines.size()):
                    store(best, load(best) & used | none_counted)
                    best += LANES
            start += streak

    cdef inline void start_with(self, value_t* best, int first) noexcept nogil:
        """Lowers a set's entry to what it is with this job first.

        `skipped` is the bound if the job is not among the s; `counted` covers the other s - 1.
        In the lane that counts every job, `skipped` holds mere path lengths, which are no larger.
        """
        cdef size_t columns = self.machines.size(), column
        cdef const value_t* step = &self.steps[first * columns * 5 * LANES]
        cdef const value_t* others = best - (columns * LANES << first)
        cdef Lanes skipped = splat(0), counted = splat(0)
        for column in range(columns):
            prefetch(others + STREAK * columns * LANES)
            skipped = larger(skipped + load(step), load(others)) + load(step + LANES)
            counted = larger(counted + load(step + 2 * LANES), load(others - 1))
            counted = counted + load(step + 3 * LANES)
            store(best, smaller(load(best), larger(skipped, counted + load(step + 4 * LANES))))
            best, others, step = best + LANES, others + LANES, step + 5 * LANES
