# One line per set and machine, for makespan, maximum tardiness and flowtime, weighted or not.
#
# Any path through the operations, along a machine or down a job, bounds the end of the job where
# it leaves the last machine. For each first job the path may move to whichever later machine gives
# the highest bound for the others; the first job is the one that makes this least. A real sequence
# starts with some job and contains all those paths, so it costs at least as much.
#
# A job that skips a machine leaves a path there as it is. That holds for a maximum only.
#
# The sixteen sets that differ only in the first four jobs share a block.

cdef enum:
    LANE_JOBS = 4
    TURNS = 12

# Each order of the four jobs is a subsequence of this. So trying them first in this order, in all
# lanes at once, reaches each set of a block after its subsets.
cdef int[TURNS] EVERY_ORDER = [0, 1, 2, 3, 0, 1, 2, 0, 3, 1, 0, 2]


cdef inline Lanes lacking(int job) noexcept nogil:
    """All ones in the lanes whose sets lack one of the four jobs."""
    return where_equal(ramp() & splat(1 << job), splat(0))


@cython.final
cdef class PathTable(Table):
    cdef value_t weights[16]  # of the set that each lane adds
    cdef vector[value_t] own  # per job and machine: what it adds as the first, besides the path
    cdef vector[value_t] gaps  # likewise: what a path gains on its way down from that machine
    cdef bint is_plain  # it has no gaps and no skips

    def __init__(self, Shop shop, Criterion criterion):
        cdef int lane, job, machine
        Bound.__init__(self, shop, criterion)
        self.allocate(range(self.shop.machines), <size_t>1 << max(self.shop.jobs, LANE_JOBS))
        for lane in range(1 << min(self.shop.jobs, LANE_JOBS)):
            self.weights[lane] = self.weight_of(lane)
        for job in range(self.shop.jobs):
            for machine in range(self.shop.machines):
                goes_on = self.objective.is_max or machine + 1 < self.shop.machines
                self.gaps.push_back(self.shop.gap(job, machine) if goes_on else 0)
                self.own.push_back(
                    self.shop.time(job, machine) - self.shop.duration(job, machine)
                    if self.objective.is_max
                    else self.objective.weights[job] * self.shop.tail(job, machine)
                )
        self.is_plain = not (self.shop.has_skips or any(self.gaps))

    cdef inline value_t* block(self, uint64_t jobs) noexcept nogil:
        return self.values + jobs // LANES * LANES * self.shop.machines

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef const value_t* values = self.block(rest.index) + rest.index % LANES
        cdef value_t slope = 1 if self.objective.is_max else self.weight_of(rest.index)
        cdef int machine
        for machine in range(self.shop.machines):
            lines[machine] = Line(machine, slope, values[machine * LANES])
        return self.shop.machines

    cdef void fill_sets(self, uint64_t start, uint64_t stop, value_t* scratch) noexcept nogil:
        cdef uint64_t jobs = start, bits
        cdef int machine, turn
        cdef Lanes weights
        while jobs < stop:
            weights = load(self.weights) + splat(self.weight_of(jobs))
            for machine in range(self.shop.machines):
                store(self.block(jobs) + machine * LANES, splat(TOP))
            bits = jobs
            while bits:
                self.start_with(jobs, weights, lowest_bit(bits), splat(0))
                bits &= bits - 1
            if jobs == 0:
                self.fill_first_block()
            for turn in range(TURNS if jobs else 0):
                self.start_with(jobs, weights, EVERY_ORDER[turn], lacking(EVERY_ORDER[turn]))
            jobs += LANES

    cdef void fill_first_block(self) noexcept nogil:
        """Set by set, since no other block gives its entries a value to begin with."""
        cdef int machine, lane, job
        cdef Lanes others
        for machine in range(self.shop.machines):
            self.values[machine * LANES] = 0
        for lane in range(1, 1 << min(self.shop.jobs, LANE_JOBS)):
            others = splat(TOP) - all_ones_below(lane + 1) + all_ones_below(lane)
            for job in range(LANE_JOBS):
                if lane >> job & 1:
                    self.start_with(0, load(self.weights), job, others)

    cdef inline void start_with(
        self, uint64_t jobs, Lanes weights, int first, Lanes left_alone
    ) noexcept nogil:
        """Lowers a block's entries to what they are with this job first, but for some lanes.

        In a sum, the path delays each of the other jobs, and the first job's own end is added.
        In a maximum, the path either goes on or ends with the first job.
        """
        cdef value_t* best = self.block(jobs)
        cdef const value_t* others = self.block(jobs & ~(<uint64_t>1 << first))
        cdef const value_t* times = &self.shop.durations[first * self.shop.stride]
        cdef const value_t* own = &self.own[first * self.shop.machines]
        cdef const value_t* gaps = &self.gaps[first * self.shop.machines]
        cdef Lanes delayed = weights - splat(self.objective.weights[first])
        cdef Lanes path = splat(self.bias - self.objective.due[first]), bound
        cdef bint is_plain = self.is_plain
        cdef int machine
        if self.objective.is_max:
            delayed = splat(1)
        for machine in reversed(range(self.shop.machines)):
            bound = without_job(load(others + machine * LANES), first)
            if is_plain or not self.shop.skips(first, machine):
                if not is_plain:
                    path = path + delayed * splat(gaps[machine])
                path = larger(path, bound) + delayed * splat(times[machine])
                bound = path + splat(own[machine])
            store(best + machine * LANES, smaller(load(best + machine * LANES), bound | left_alone))
