# The search for makespan and total tardiness together. Tardiness gathers at the end of a schedule,
# so it mostly grows the suffix; the prefix grows where the makespan leaves few jobs to choose from.

from libc.math cimport INFINITY

cdef enum:
    NODE_BUDGET = 500_000  # for each machine at each node: a few milliseconds at worst
    FRONT_HANDICAP = 2


@cython.final
cdef class TardinessExplorer(Explorer):
    """Looks for sequences whose values lie in a staircase.

    ``due`` is by type, and none may exceed the ceiling of ``types``. ``memory`` is the bytes to
    spend on one-machine optima.
    """

    cdef SuffixBounds placed
    cdef MiddleBounds middle
    cdef Staircase staircase
    cdef int64_t reach  # how much makespan counts in a child's estimate: two operations
    cdef int64_t prefix_tardiness

    def __init__(self, JobTypes types, due, size_t memory):
        super().__init__(types)
        self.placed = SuffixBounds(self.jobs, due)
        self.middle = MiddleBounds(self.jobs, due, memory)
        self.middle.refill(NODE_BUDGET)
        self.reach = 2 * sum(self.jobs.loads) // (types.jobs * types.machines)

    def advance(self, Staircase staircase not None, int64_t work):
        """Searches for about this much ``work``, or until it can return a sequence's types.

        Until the next ``resume``, the staircase must never grow.
        """
        self.staircase = staircase
        return self.next_sequence(work)

    cdef int expand(self, Frame* node) except -1 nogil:
        self.read_path()
        self.placed.prepare(node.free[FRONT])
        self.middle.prepare(self.placed.heads.data())
        cdef int end = self.choose()
        self.work += self.middle.refill(NODE_BUDGET) // self.types.machines
        return self.branch(end)

    cdef int read_path(self) except -1 nogil:
        cdef int depth, last = self.types.machines - 1
        cdef Frame* frame
        self.prefix_tardiness = 0
        self.placed.suffix.clear()
        for depth in range(self.depth + 1):
            frame = &self.path[depth]
            if frame.end == BACK:
                self.placed.suffix.push_back(frame.tried)
            else:
                self.prefix_tardiness += max(
                    0, frame[1].free[FRONT][last] - self.placed.due[frame.tried]
                )
        return 0

    cdef int choose(self) noexcept nogil:
        """The end to branch at. Either end's children cover the node, so any choice is valid.

        A job placed at the back makes its tardiness real, so the front must have a much smaller
        estimate to be chosen, until there seems to be no tardiness left among the unplaced jobs.
        """
        cdef double estimate = self.gather(BACK, INFINITY)
        if self.count[BACK] <= 1:
            return BACK
        if self.middle.machines[self.middle.bottleneck].optimum or (
            3 * self.count[BACK] <= self.jobs.lanes
        ):
            estimate /= FRONT_HANDICAP
        return FRONT if self.gather(FRONT, estimate) < estimate else BACK

    cdef double gather(self, int end, double enough) noexcept nogil:
        """Lists the surviving children and adds up their estimates, until that is ``enough``."""
        cdef int lane, type_
        cdef int64_t makespan, tardiness, spare, middle
        cdef double estimate, total = 0
        self.placed.run(end)
        self.work += 10 + self.jobs.lanes * (8 + self.placed.suffix.size()) // 16
        self.count[end] = 0
        for lane in range(self.jobs.lanes):
            type_, makespan = self.jobs.type_in[lane], self.placed.makespans[lane]
            tardiness = self.prefix_tardiness + self.placed.tardinesses[lane]
            spare = self.staircase.most_tardiness(makespan) - tardiness
            if spare < 0:
                continue
            if end == FRONT:
                middle = self.middle_of_front(type_)
            else:
                middle = self.middle_of_back(type_, spare)
            if middle <= spare:
                estimate = self.staircase.area(makespan, tardiness + middle, self.reach)
                self.children[end][self.count[end]] = Child(estimate, type_)
                self.count[end] += 1
                total += estimate
                if total >= enough:
                    break
        return total

    cdef inline int64_t middle_of_front(self, int type_) noexcept nogil:
        cdef int machine = self.middle.bottleneck
        return self.middle.without(type_, machine, self.placed.head_after(type_, machine))

    cdef inline int64_t middle_of_back(self, int type_, int64_t spare) noexcept nogil:
        """The bottleneck's bound, and the other machines' where they could exceed ``spare``."""
        cdef int machine, bottleneck = self.middle.bottleneck
        cdef const int64_t* heads = self.placed.heads.data()
        if self.middle.machines[bottleneck].optimum == 0:
            return 0
        cdef int64_t bound = self.middle.without(type_, bottleneck, heads[bottleneck])
        for machine in range(self.types.machines):
            if machine != bottleneck and bound <= spare < self.middle.machines[machine].optimum:
                bound = max(bound, self.middle.without(type_, machine, heads[machine]))
        return bound
