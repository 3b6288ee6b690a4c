# A state-space relaxation of the link table (see link_table.pxi), for makespan, flowtime and total
# setup of any number of jobs.
#
# It knows only how many jobs remain, so it ranges over *walks*, which may repeat a job, though not
# after just one other. Each visit to a job takes the job's Lagrange multiplier off the walk's cost.
# A real sequence is a walk that visits each remaining job once, so adding their multipliers back
# gives a bound, whatever they are. Good multipliers leave nothing to gain by repeating.
#
# The caller keeps jobs^2 times the horizon, and jobs times any multiplier, under 2^59.

cdef struct Walks:
    # The least cost of those from one job and machine, and the least with another first job.
    int64_t cost[2]
    int first[2]


@cython.final
cdef class WalkBound(Bound):
    """The lines of `base`, which draws one for each machine at most, and its own.

    `value` bounds the whole shop, and `visits` counts each job on the walk that has it.
    """
    cdef readonly int64_t value
    cdef readonly vector[int] visits
    cdef Bound base
    cdef bint is_sum
    cdef int jobs, machines
    cdef vector[int64_t] multipliers
    # By last job, with one more that stands for the start:
    cdef vector[int64_t] downs  # [last][machine]: its duration on the next machine
    cdef vector[int64_t] links  # [last][first][machine]: the setup between the two
    cdef vector[Walks] walks  # [jobs that remain][last][machine]

    def __init__(self, Shop shop, Bound base, multipliers):
        cdef int last, first, machine, family
        Bound.__init__(self, shop, base.owners[1])
        self.add_floor()
        self.base, self.multipliers, self.needs_last = base, multipliers, True
        self.jobs, self.machines = self.shop.jobs, self.shop.machines
        self.is_sum = not (self.objective.is_max or self.objective.is_setup)
        self.walks.resize((self.shop.jobs + 1) * (self.shop.jobs + 1) * self.shop.machines)
        self.visits.resize(self.shop.jobs)
        for last in range(self.shop.jobs + 1):
            for machine in range(1, self.shop.machines + 1):
                self.downs.push_back(
                    self.shop.duration(last, machine)
                    if last < self.shop.jobs and machine < self.shop.machines else 0
                )
            family = self.shop.families[last] if self.shop.memories and last < self.shop.jobs else 0
            for first in range(self.shop.jobs):
                for machine in range(self.shop.machines):
                    self.links.push_back(self.shop.delay(machine, family, first))
        with nogil:
            self.fill()
            self.retrace()

    cdef inline Walks* entry(self, int count, int last) noexcept nogil:
        return &self.walks[(<size_t>count * (self.jobs + 1) + last) * self.machines]

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef const Walks* walks = self.entry(rest.count, rest.last)
        cdef int count = self.base.draw(rest, lines), at
        cdef int64_t total = 0
        cdef value_t bound, slope = rest.count if self.is_sum else self.objective.is_max
        for at in range(rest.count):
            total += self.multipliers[rest.jobs[at]]
        for at in range(self.machines):
            bound = max(0, total + walks[at].cost[has_job(rest.placed, walks[at].first[0])])
            lines[count + at] = Line(at, slope, bound)
        return count + self.machines

    cdef void fill(self) noexcept nogil:
        cdef int count, last, first, machine
        cdef Walks* walks
        for last in range(self.jobs):
            walks = self.entry(0, last)
            for machine in range(self.machines):
                walks[machine].cost[0] = 0 if self.is_sum else self.shop.after(last, machine)
                walks[machine].first[0] = -1
        for count in range(1, self.jobs + 1):
            for last in range(self.jobs + 1):
                walks = self.entry(count, last)
                for machine in range(self.machines):
                    walks[machine].cost[0] = walks[machine].cost[1] = INT64_MAX
                for first in range(self.jobs):
                    if first != last:
                        self.start_with(count, last, first, 0, walks)

    cdef inline int start_with(
        self, int count, int last, int first, int top, Walks* walks
    ) noexcept nogil:
        """Lowers `walks`, unless it is NULL. Returns where the path from machine `top` goes on."""
        cdef const Walks* others = self.entry(count - 1, first)
        cdef const int64_t* downs = &self.downs[last * self.machines]
        cdef const int64_t* links = &self.links[(last * self.jobs + first) * self.machines]
        cdef const value_t* durations = &self.shop.durations[first * self.shop.stride]
        cdef int64_t delayed = count - 1 if self.is_sum else 1
        cdef int64_t path = -INT64_MAX, end = 0, tail = 0, onwards, back, cost
        cdef int machine, following = 0
        cdef bint steps_back
        for machine in reversed(range(top, self.machines)):
            onwards = delayed * <int64_t>durations[machine] + not_to(others + machine, last)
            back = onwards
            if machine and self.shop.is_blocking:
                back = not_to(others + machine - 1, last)
            steps_back = back > onwards
            onwards = max(onwards, back) + delayed * links[machine]
            path += delayed * downs[machine]
            following = machine - steps_back if onwards > path else following
            path = max(path, onwards)
            tail += durations[machine]
            end = max(end + downs[machine], links[machine] + tail)
            cost = path + self.is_sum * end - self.multipliers[first]
            if walks != NULL and cost < walks[machine].cost[1]:
                take_in(walks + machine, cost, first)
        return following

    cdef void retrace(self) noexcept nogil:
        cdef int before = self.jobs, last = self.jobs, machine = 0, count, first
        cdef const Walks* walks
        self.value = self.entry(self.jobs, last).cost[0]
        for count in reversed(range(1, self.jobs + 1)):
            walks = self.entry(count, last) + machine
            first = walks.first[walks.first[0] == before]
            machine = self.start_with(count, last, first, machine, NULL)
            before, last = last, first
            self.visits[first] += 1
            self.value += self.multipliers[count - 1]


cdef inline int64_t not_to(const Walks* walks, int job) noexcept nogil:
    return walks.cost[walks.first[0] == job]


cdef inline void take_in(Walks* walks, int64_t cost, int first) noexcept nogil:
    cdef bint is_best = cost < walks.cost[0]
    if is_best:
        walks.cost[1], walks.first[1] = walks.cost[0], walks.first[0]
    walks.cost[not is_best], walks.first[not is_best] = cost, first
