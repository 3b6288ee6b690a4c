# Up to sixteen lines per set and machine, for total tardiness.
#
# Tardiness is at least the summed lateness of any s of the jobs, which grows with slope s in the
# time at which a machine is free. Lane s holds that line's intercept. It comes from the same paths
# as in the path table, with one more choice that can only raise it: whether the first job is one
# of the s. Lanes past the size of the set hold zero, which is below every biased value.


@cython.final
cdef class SlopeTable(Table):
    cdef vector[int] column  # where each machine stands in a set's entry, or -1
    cdef value_t slopes[17]  # 0, 0, 1, 2, ...: read from [1] for s, and from [0] for s - 1
    cdef value_t masks[32]  # sixteen times all ones, then zeros

    def __init__(self, Shop shop, Criterion criterion, machines):
        Bound.__init__(self, shop, criterion)
        self.allocate(machines, <size_t>LANES << shop.jobs)
        self.column = [machines.index(k) if k in machines else -1 for k in range(shop.machines)]
        for lane in range(LANES):
            self.slopes[lane + 1] = lane
            self.masks[lane] = TOP

    cdef inline value_t* entry(self, uint64_t jobs) noexcept nogil:
        return self.values + jobs * LANES * self.machines.size()

    cdef inline Lanes up_to(self, int lane) noexcept nogil:
        return load(self.masks + LANES - 1 - min(lane, LANES - 1))

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        """The best slope for the typical label, and its two neighbours."""
        cdef const value_t* values = self.entry(rest.index)
        cdef int steepest = min(rest.count, LANES - 1), count = min(steepest, LINES_PER_MACHINE)
        cdef int machine, slope, line, drawn = 0
        cdef unsigned rising
        for machine in self.machines:
            rising = ~zeros(excess(load(values) + splat(rest.typical[machine]), load(values - 1)))
            slope = count_bits(rising & first_lanes(steepest + 1) & ~1u)
            slope = max(1, min(slope - 1, steepest - count + 1))
            for line in range(count):
                lines[drawn + line] = Line(machine, slope + line, values[slope + line])
            drawn += count
            values += LANES
        return drawn

    cdef void fill_sets(self, uint64_t start, uint64_t stop, value_t* best) noexcept nogil:
        cdef uint64_t jobs, bits
        cdef size_t column
        cdef Lanes none_counted = splat(self.criterion.bias) & self.up_to(0), used
        for jobs in range(start, stop):
            for column in range(self.machines.size()):
                store(best + column * LANES, splat(TOP))
            bits = jobs
            while bits:
                self.start_with(jobs, lowest_bit(bits), best)
                bits &= bits - 1
            used = self.up_to(count_bits(jobs)) - self.up_to(0)
            for column in range(self.machines.size()):
                store(
                    self.entry(jobs) + column * LANES,
                    load(best + column * LANES) & used | none_counted,
                )

    cdef inline void start_with(self, uint64_t jobs, int first, value_t* best) noexcept nogil:
        cdef const value_t* others = self.entry(jobs - (<uint64_t>1 << first))
        cdef const value_t* times = &self.shop.times[first * self.shop.stride]
        cdef const int* columns = self.column.data()
        cdef Lanes all_later = load(self.slopes + 1) & self.up_to(count_bits(jobs) - 1)
        cdef Lanes one_less = load(self.slopes)
        cdef Lanes skipped = splat(0), counted = splat(0), time
        cdef Lanes lateness = splat(-self.criterion.due[first])
        cdef int machine, at
        for machine in reversed(range(self.shop.machines)):
            at = columns[machine] * LANES
            if at >= 0:
                skipped = larger(skipped, load(others + at))
                counted = larger(counted, load(others + at - 1))
            time = splat(times[machine])
            skipped = skipped + all_later * time
            counted = counted + one_less * time
            lateness = lateness + time
            if at >= 0:
                store(best + at, smaller(load(best + at), larger(skipped, counted + lateness)))
