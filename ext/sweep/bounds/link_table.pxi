# One line per set, last job and machine: the path table for shops in which neighbours matter.
#
# A path stands where the prefix's last job leaves a machine. It goes down that job, and then
# through a setup into the next one, which is chosen first. So a path can seek out the machine on
# which the two fit worst. With blocking it may also step back: the next job leaves the machine
# before no sooner than this one is ready for it. On one machine the entries are exact.
#
# No job may skip a machine, and no label's free times may have been raised. For total setup, the
# shop is one whose makespan is that.

cdef enum:
    LINKED_JOBS = 32  # at most; the last jobs lie side by side in lanes


@cython.final
cdef class LinkTable(Table):
    cdef vector[value_t] downs  # [machine][last]: the last job's duration on the next machine
    cdef vector[value_t] links  # [first][machine][last]: the setup between the two
    cdef vector[value_t] own  # likewise: what the first job itself costs at least

    def __init__(self, Shop shop, Criterion criterion):
        cdef int first, last, machine, family, at
        cdef value_t link, end, lateness
        Bound.__init__(self, shop, criterion)
        self.needs_last = True
        self.allocate(range(self.shop.machines), <size_t>self.shop.jobs << (self.shop.jobs - 1))
        self.downs.resize(self.shop.machines * LINKED_JOBS)
        self.links.resize(self.shop.jobs * self.shop.machines * LINKED_JOBS)
        self.own = self.links
        for last in range(self.shop.jobs):
            for machine in range(1, self.shop.machines):
                self.downs[(machine - 1) * LINKED_JOBS + last] = self.shop.duration(last, machine)
            family = self.shop.families[last] if self.shop.memories else 0
            for first in range(self.shop.jobs):
                end, lateness = 0, self.bias - self.objective.due[first]
                for machine in reversed(range(self.shop.machines)):
                    at = (first * self.shop.machines + machine) * LINKED_JOBS + last
                    link = self.links[at] = self.shop.delay(machine, family, first)
                    end += self.downs[machine * LINKED_JOBS + last]
                    link += self.shop.duration(first, machine) + self.shop.after(first, machine)
                    end = max(end, link)
                    self.own[at] = self.objective.weights[first] * end + lateness

    cdef inline value_t* entry(self, uint64_t jobs, int last) noexcept nogil:
        """Whether the set has the last job's bit does not matter."""
        cdef uint64_t low = (<uint64_t>1 << last) - 1
        jobs = <uint64_t>last << (self.shop.jobs - 1) | jobs >> 1 & ~low | jobs & low
        return self.values + jobs * self.shop.machines

    cdef inline value_t slope(self, uint64_t jobs) noexcept nogil:
        return 1 if self.objective.is_max or self.objective.is_setup else self.weight_of(jobs)

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef const value_t* values = self.entry(rest.index, rest.last)
        cdef value_t slope = 0 if self.objective.is_setup else self.slope(rest.index)
        cdef int machine
        prefetch(values + 64)
        for machine in range(self.shop.machines):
            lines[machine] = Line(machine, slope, values[machine])
        return self.shop.machines

    cdef void fill_sets(self, uint64_t start, uint64_t stop, value_t* best) noexcept nogil:
        cdef uint64_t jobs, bits, every = (<uint64_t>1 << self.shop.jobs) - 1
        cdef int machine, lane, last, machines = self.shop.machines
        cdef value_t* entry
        for jobs in range(max(start, 1), stop):
            for lane in range(0, self.shop.jobs, 16):
                for machine in range(machines):
                    store(best + machine * LANES, splat(TOP))
                bits = jobs if (every - jobs) >> lane & 0xFFFF else 0
                while bits:
                    self.start_with(jobs, lowest_bit(bits), lane, best)
                    bits &= bits - 1
                bits = (every - jobs) >> lane & 0xFFFF
                while bits:
                    last = lowest_bit(bits)
                    entry = self.entry(jobs, lane + last)
                    for machine in range(machines):
                        entry[machine] = best[machine * LANES + last]
                    bits &= bits - 1

    cdef inline void start_with(
        self, uint64_t jobs, int first, int lane, value_t* best
    ) noexcept nogil:
        """Lowers the entries of sixteen last jobs to what they are with this job first."""
        cdef const value_t* others = self.entry(jobs, first)
        cdef value_t delayed = self.slope(jobs - (<uint64_t>1 << first)), onwards
        cdef bint is_max = self.objective.is_max or self.objective.is_setup
        cdef int machine, at, row = first * self.shop.machines * LINKED_JOBS
        cdef Lanes path = splat(0), own
        for machine in reversed(range(self.shop.machines)):
            onwards = delayed * self.shop.duration(first, machine) + others[machine]
            if machine and self.shop.is_blocking:
                onwards = max(onwards, others[machine - 1])
            at = machine * LINKED_JOBS + lane
            path = larger(
                path + splat(delayed) * load(&self.downs[at]),
                splat(delayed) * load(&self.links[row + at]) + splat(onwards),
            )
            own = load(&self.own[row + at])
            own = larger(path, own) if is_max else path + own
            store(best + machine * LANES, smaller(load(best + machine * LANES), own))
