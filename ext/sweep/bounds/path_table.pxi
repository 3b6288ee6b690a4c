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


@cython.final
cdef class PathTable(Table):
    cdef value_t weights[16]  # of the set that each lane adds
    cdef vector[value_t] own  # per job and machine: what it adds as the first, besides the path
    cdef vector[value_t] gaps  # likewise: what a path gains on its way down from that machine
    # [size - 1][job]: all ones in the lanes that add so many jobs, with this one among them.
    cdef value_t masks[LANE_JOBS][LANE_JOBS][16]

    def __init__(self, Shop shop, Criterion criterion):
        cdef int lane, job, machine
        Bound.__init__(self, shop, criterion)
        self.allocate(range(self.shop.machines), <size_t>1 << max(self.shop.jobs, LANE_JOBS))
        for lane in range(1 << min(self.shop.jobs, LANE_JOBS)):
            self.weights[lane] = self.weight_of(lane)
            for job in range(<int>LANE_JOBS):
                if lane >> job & 1:
                    self.masks[count_bits(lane) - 1][job][lane] = TOP
        for job in range(self.shop.jobs):
            for machine in range(self.shop.machines):
                goes_on = self.objective.is_max or machine + 1 < self.shop.machines
                self.gaps.push_back(self.shop.gap(job, machine) if goes_on else 0)
                self.own.push_back(
                    self.shop.time(job, machine) - self.shop.duration(job, machine)
                    if self.objective.is_max
                    else self.objective.weights[job] * self.shop.tail(job, machine)
                )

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
        cdef int machine, size, job
        cdef value_t weight
        while jobs < stop:
            weight = self.weight_of(jobs)
            for machine in range(self.shop.machines):
                store(self.block(jobs) + machine * LANES, splat(TOP))
                if jobs == 0:
                    self.values[machine * LANES] = 0
            bits = jobs
            while bits:
                self.start_with(jobs, weight, lowest_bit(bits), splat(TOP))
                bits &= bits - 1
            for size in range(<int>LANE_JOBS):  # a lane needs those with one job less
                for job in range(min(self.shop.jobs, <int>LANE_JOBS)):
                    self.start_with(jobs, weight, job, load(self.masks[size][job]))
            jobs += LANES

    cdef inline void start_with(
        self, uint64_t jobs, value_t weight, int first, Lanes mask
    ) noexcept nogil:
        """Lowers the entries of a block's sets in `mask` to what they are with this job first.

        In a sum, the path delays each of the other jobs, and the first job's own end is added.
        In a maximum, the path either goes on or ends with the first job.
        """
        cdef value_t* best = self.block(jobs)
        cdef const value_t* others = best - (<uint64_t>1 << first) * (
            1 if first < LANE_JOBS else self.shop.machines
        )
        cdef const value_t* times = &self.shop.durations[first * self.shop.stride]
        cdef const value_t* own = &self.own[first * self.shop.machines]
        cdef const value_t* gaps = &self.gaps[first * self.shop.machines]
        cdef Lanes delayed = load(self.weights) + splat(weight - self.objective.weights[first])
        cdef Lanes path = splat(self.bias - self.objective.due[first]), bound
        cdef int machine
        if self.objective.is_max:
            delayed = splat(1)
        for machine in reversed(range(self.shop.machines)):
            bound = load(others + machine * LANES)
            if not self.shop.skips(first, machine):
                if gaps[machine]:
                    path = path + delayed * splat(gaps[machine])
                path = larger(path, bound) + delayed * splat(times[machine])
                bound = path + splat(own[machine])
            bound = bound | (splat(TOP) - mask)
            store(best + machine * LANES, smaller(load(best + machine * LANES), bound))
