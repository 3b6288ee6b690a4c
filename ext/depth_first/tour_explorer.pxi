# The search for a makespan that is the length of a tour. It decides arcs instead of placing jobs.
#
# A node's bound is its assignment. One arc of a short cycle is then fixed or else barred, which
# covers every tour. Fixing an arc also bars the one that would close its chain too soon.

cdef enum:
    ARCS_PER_EVALUATION = 16  # so many arcs looked at make one unit of work

cdef struct Choice:
    int arc  # tail * stops + head
    bint fixed  # false if the arc is barred
    bint untried  # whether this explorer has yet to try it barred
    bint solved  # whether the matching from before it is in `TourExplorer.saved`
    int barred  # the arc that it bars,
    int64_t cost  # and what that cost before
    double share  # of the whole tree, for each branch


@cython.final
cdef class TourExplorer:
    """Looks for tours under a bound, from the last stop of ``costs[tail][head]`` and back.

    No tour, nor any other choice of one arc into each stop, may cost 2^53.
    """

    cdef readonly int64_t nodes
    cdef readonly bint idle  # if not, the choices lead to the next node to expand
    cdef Assignment assignment
    cdef int stops, fixed
    cdef vector[Choice] choices
    cdef vector[Matching] saved  # by the number of arcs that were fixed
    cdef vector[int] cycles, avoidable  # each stop's cycle, named by a stop; by cycle, see `choose`
    # The least reduced cost of an arc outside the assignment: by stop, and between cycles.
    cdef vector[int64_t] other_out, other_in, leaving, entering

    def __init__(self, costs):
        self.assignment, self.stops, self.idle = Assignment(costs), len(costs), True
        self.saved.resize(self.stops)
        self.cycles = self.avoidable = [0] * self.stops
        self.other_out = self.other_in = self.leaving = self.entering = [0] * self.stops

    @property
    def work(self):
        return self.assignment.work // ARCS_PER_EVALUATION

    @property
    def stack(self):
        """For each choice its arc, its share, 1 if the arc is fixed, and [0] if it is untried."""
        return [(it.arc, it.share, int(it.fixed), [0] * it.untried) for it in self.choices]

    def lower_bound(self):
        """No tour is shorter. It drops the work in hand."""
        self.clear()
        self.assignment.forget()
        return self.assignment.solve()

    def clear(self):
        while not self.choices.empty():
            self.undo()
        self.idle = True

    def resume(self, stack):
        self.clear()
        for arc, share, fixed, untried in stack:
            if not self.is_open(arc) or (untried and not fixed):
                raise ValueError("the stack is not of this shop")
            self.make(Choice(arc, fixed, bool(untried), False, 0, 0, share))
        self.assignment.forget()
        self.idle = False

    def split_off(self):
        """Gives up the shallowest untried branch, as a stack; None if there is none."""
        taken = []
        for depth, (arc, share, fixed, untried) in enumerate(self.stack):
            taken.append((arc, share, fixed and not untried, []))
            if untried:
                self.choices[depth].untried = False
                return taken

    def advance(self, int64_t bound, int64_t work):
        """As in MakespanExplorer. The sequence has all the stops but the last."""
        cdef int64_t pause_at = self.assignment.work + work * ARCS_PER_EVALUATION, cost = BARRED
        cdef bint met = False
        with nogil:
            while not (met or self.idle) and self.assignment.work < pause_at:
                self.nodes += 1
                cost = self.assignment.solve()
                met = cost < bound and self.name_cycles() == 1
                if not met and not (cost < bound and self.choose(bound - cost)):
                    self.backtrack()
        if not met:
            return None
        sequence = [self.stops - 1]
        while len(sequence) < self.stops:
            sequence.append(self.assignment.matching.next[sequence[len(sequence) - 1]])
        self.backtrack()
        return cost, sequence[1:]

    cdef bint is_open(self, int arc) noexcept:
        return (
            0 <= arc < self.stops * self.stops
            and self.assignment.costs[arc] != BARRED
            and self.assignment.fixed_next[arc // self.stops] < 0
            and self.assignment.fixed_previous[arc % self.stops] < 0
            and self.fixed < self.stops - 2
        )

    cdef int name_cycles(self) noexcept nogil:
        """Returns how many there are."""
        cdef int first, stop, count = 0
        for stop in range(self.stops):
            self.cycles[stop] = -1
        for first in range(self.stops):
            stop = first
            count += self.cycles[first] < 0
            while self.cycles[stop] < 0:
                self.cycles[stop] = first
                stop = self.assignment.matching.next[stop]
        return count

    cdef void find_other_arcs(self) noexcept nogil:
        cdef int count = self.assignment.list_free_heads(), tail, head, at
        cdef const int64_t* values = self.assignment.matching.values.data()
        cdef int64_t reduced, value
        for tail in range(self.stops):
            self.other_out[tail] = self.other_in[tail] = BARRED
            self.leaving[tail] = self.entering[tail] = BARRED
        for tail in range(self.stops):
            value = self.assignment.tail_value(tail)
            for at in range(count if self.assignment.fixed_next[tail] < 0 else 0):
                head = self.assignment.heads[at]
                reduced = self.assignment.costs[tail * self.stops + head] - value - values[head]
                if head != self.assignment.matching.next[tail]:
                    lower(&self.other_out[tail], reduced)
                    lower(&self.other_in[head], reduced)
                if self.cycles[head] != self.cycles[tail]:
                    lower(&self.leaving[self.cycles[tail]], reduced)
                    lower(&self.entering[self.cycles[head]], reduced)
        self.assignment.work += count * count + 8 * self.stops

    cdef inline int64_t penalty(self, int tail) noexcept nogil:
        """A tour without the assignment's arc from `tail` has another at each of its ends."""
        return self.other_out[tail] + self.other_in[self.assignment.matching.next[tail]]

    cdef int choose(self, int64_t gap) except -1 nogil:
        """Makes a choice, unless leaving each cycle adds `gap` or more to every tour's cost.

        The cycle is the one with the fewest avoidable arcs: those that a tour might do without.
        """
        cdef int64_t leaving = 0, entering = 0
        cdef int stop, cycle = 0, tail = -1
        self.find_other_arcs()
        for stop in range(self.stops):  # a cycle is named by its lowest stop
            if self.cycles[stop] == stop:
                self.avoidable[stop] = 0
                leaving += self.leaving[stop]
                entering += self.entering[stop]
                if max(leaving, entering) >= gap:
                    return False
            self.avoidable[self.cycles[stop]] += self.penalty(stop) < gap
        for stop in range(self.stops):
            if self.cycles[stop] == stop and self.avoidable[stop] < self.avoidable[cycle]:
                cycle = stop
        for stop in range(self.stops):
            if self.cycles[stop] == cycle and self.assignment.fixed_next[stop] < 0:
                if tail < 0 or self.penalty(stop) > self.penalty(tail):
                    tail = stop
        if self.avoidable[cycle]:
            self.fix(tail, self.penalty(tail) < gap)
        return self.avoidable[cycle] > 0

    cdef int fix(self, int tail, bint is_avoidable) except -1 nogil:
        cdef int arc = tail * self.stops + self.assignment.matching.next[tail]
        cdef double share = 1 if self.choices.empty() else self.choices.back().share
        if is_avoidable:
            self.saved[self.fixed] = self.assignment.matching
        return self.make(Choice(arc, True, is_avoidable, True, 0, 0, share / (1 + is_avoidable)))

    cdef int make(self, Choice choice) except -1 nogil:
        cdef int first = choice.arc // self.stops, last = choice.arc % self.stops
        choice.barred = choice.arc
        if choice.fixed:
            self.assignment.fixed_next[first], self.assignment.fixed_previous[last] = last, first
            self.fixed += 1
            while self.assignment.fixed_previous[first] >= 0:
                first = self.assignment.fixed_previous[first]
            while self.assignment.fixed_next[last] >= 0:
                last = self.assignment.fixed_next[last]
            choice.barred = last * self.stops + first
        choice.cost = self.assignment.costs[choice.barred]
        self.assignment.costs[choice.barred] = BARRED
        self.choices.push_back(choice)
        return 0

    cdef Choice undo(self) noexcept nogil:
        cdef Choice choice = self.choices.back()
        self.choices.pop_back()
        self.assignment.costs[choice.barred] = choice.cost
        if choice.fixed:
            self.assignment.fixed_next[choice.arc // self.stops] = -1
            self.assignment.fixed_previous[choice.arc % self.stops] = -1
            self.fixed -= 1
        return choice

    cdef int backtrack(self) except -1 nogil:
        """Goes to the deepest untried branch."""
        cdef Choice choice
        while not self.choices.empty():
            choice = self.undo()
            if choice.untried:
                choice.fixed = choice.untried = False
                if choice.solved:
                    self.assignment.matching = self.saved[self.fixed]
                else:
                    self.assignment.forget()
                return self.make(choice)
        self.idle = True
        return 0


cdef inline void lower(int64_t* least, int64_t value) noexcept nogil:
    least[0] = min(least[0], value)
