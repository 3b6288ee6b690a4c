cdef struct Choice:
    int position  # -1 if the budget allowed no evaluation
    double cost


@cython.final
cdef class WeightedSum:
    """Construction and descent on one weighted sum of the objectives.

    If only the makespan has weight, insertions use Taillard's acceleration.
    """

    cdef Evaluator evaluator
    cdef Budget budget
    cdef Random random
    cdef Weights weights
    cdef bint makespan_only
    cdef Sequence turns  # scratch: the order in which jobs are reinserted

    def __init__(self, Evaluator evaluator not None, weights):
        self.evaluator, self.budget, self.random = evaluator, evaluator.budget, evaluator.random
        self.weights = to_weights(weights)
        weighed = [index for index, weight in enumerate(weights) if weight]
        self.makespan_only = weighed == [evaluator.makespan]

    cdef double price(self, const Sequence& sequence) except -1 nogil:
        cdef Score score
        self.evaluator.price(sequence, score)
        return weigh(self.weights, score)

    cdef int choose(
        self, const Sequence& sequence, Move move, int first, Choice& best
    ) except -1 nogil:
        """The cheapest position for a move, from ``first`` on; a random one among equals."""
        cdef int count, index, position = -1, ties = 0
        cdef double cost, least = INFINITY
        self.evaluator.load(sequence)
        while True:
            if self.makespan_only and move.kind == INSERT:
                count = self.evaluator.price_makespans(sequence, move, first)
            else:
                count = self.evaluator.price_moves(sequence, move, first)
            if count == 0:
                break
            for index in range(count):
                cost = weigh(self.weights, self.evaluator.result(index))
                if cost < least:
                    least, position, ties = cost, first + index, 1
                elif cost == least:
                    ties += 1
                    position = first + index if self.random.pick(ties) == 0 else position
            first += count
        best.position, best.cost = position, least
        return 0

    cdef double insert(self, Sequence& sequence, int job, int first) except -1 nogil:
        """Puts a job at its cheapest position. With no budget it goes last, at an infinite cost."""
        cdef Choice best
        self.choose(sequence, insertion(job), first, best)
        apply(sequence, insertion(job), best.position if best.position >= 0 else sequence.size())
        return best.cost

    cdef double reinsert(self, Sequence& sequence, double cost, int position) except -1 nogil:
        """Moves one job to its cheapest position; returns the new cost."""
        cdef Move move = insertion(take_out(sequence, position))
        cdef Choice best
        self.choose(sequence, move, 0, best)
        if best.position >= 0 and best.cost <= cost:
            position = best.position
        apply(sequence, move, position)
        return min(best.cost, cost)

    cdef double descend_by_job(self, Sequence& sequence, double cost) except -1 nogil:
        """Reinserts the jobs in turn, in a random order, until a whole round gains nothing."""
        cdef size_t turn = 0, idle = 0
        cdef double before
        self.turns = sequence
        self.random.shuffle(self.turns)
        while idle < sequence.size() and self.budget.left():
            before = cost
            cost = self.reinsert(sequence, cost, position_of(sequence, self.turns[turn]))
            idle = 1 if cost < before else idle + 1
            turn = (turn + 1) % sequence.size()
        return cost

    cdef double descend_by_move(
        self, Sequence& sequence, double cost, Kind kind, int reach
    ) except -1 nogil:
        """Makes the best move at each distance in turn, until a whole round gains nothing."""
        cdef int distance = 1, idle = 0
        cdef Choice best
        reach = min(reach, <int>sequence.size() - 1)
        while idle < reach and self.budget.left():
            self.choose(sequence, shift_or_exchange(kind, distance), 0, best)
            if best.cost < cost:
                apply(sequence, shift_or_exchange(kind, distance), best.position)
                cost, idle = best.cost, 0
            else:
                distance, idle = distance % reach + 1, idle + 1
        return cost

    cdef int record(self, const Sequence& sequence) except -1 nogil:
        """Archives a result that only the makespan was computed for."""
        if self.makespan_only and self.budget.used < self.budget.limit:
            self.price(sequence)
        return 0

    def construct(self, order, reach=None):
        """NEH: inserts the jobs in this order, each at the best of the last ``reach`` positions.

        When the budget ends the rest are appended, with one evaluation kept back for the result.
        """
        cdef Sequence jobs = self.evaluator.checked(order), sequence
        cdef int job, tried, window = reach or self.evaluator.jobs
        with nogil:
            for job in jobs:
                tried = min(<int>sequence.size() + 1, window)
                if tried < self.budget.left():
                    self.insert(sequence, job, sequence.size() + 1 - tried)
                else:
                    sequence.push_back(job)
            if self.budget.used < self.budget.limit:
                self.price(sequence)
        return tuple(sequence)

    def descend(self, sequence, Kind kind):
        """The cost and sequence of a local optimum; INSERT stands for shifts either way."""
        cdef Sequence jobs = self.evaluator.checked(sequence)
        cdef double cost = INFINITY
        with nogil:
            if self.budget.left():
                cost = self.price(jobs)
            if kind == INSERT:
                cost = self.descend_by_job(jobs, cost)
                self.record(jobs)
            else:
                cost = self.descend_by_move(jobs, cost, kind, jobs.size())
        return cost, tuple(jobs)
