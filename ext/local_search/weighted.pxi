cdef struct Choice:
    int position  # -1 if the quota allowed no evaluation, or the shop no position
    double cost


@cython.final
cdef class WeightedSum:
    """Construction and descent on one weighted sum of the objectives.

    Whatever a value exceeds its ``target`` by counts ``penalty`` times more, which steers a search
    into the hollows of a front. If only the makespan has weight, insertions use Taillard's
    acceleration.
    """

    cdef Evaluator evaluator
    cdef Quota quota
    cdef Random random
    cdef Weights weights
    cdef Score target
    cdef double penalty
    cdef bint makespan_only
    cdef Sequence turns  # scratch: the order in which jobs are reinserted

    def __init__(self, Evaluator evaluator not None, weights, target=(), double penalty=0):
        self.evaluator, self.quota, self.random = evaluator, evaluator.quota, evaluator.random
        self.weights, self.target, self.penalty = to_weights(weights), to_score(target), penalty
        weighed = [index for index, weight in enumerate(weights) if weight]
        self.makespan_only = weighed == [evaluator.makespan]

    cdef inline double cost(self, const Score& score) noexcept nogil:
        if not self.penalty:
            return weigh(self.weights, score)
        cdef Score excess
        cdef int index
        for index in range(<int>MAX_OBJECTIVES):
            excess.of[index] = max(0, score.of[index] - self.target.of[index])
        return weigh(self.weights, score) + self.penalty * weigh(self.weights, excess)

    cdef double score_of(self, const Sequence& sequence) except -1 nogil:
        if not self.quota.left():
            return INFINITY
        cdef Score score
        self.evaluator.score_of(sequence, score)
        return self.cost(score)

    cdef int choose(
        self, const Sequence& sequence, Move move, int first, Choice& best
    ) except -1 nogil:
        """The cheapest position for a move, from ``first`` on; a random one among equals."""
        cdef int count, index, position = -1, ties = 0
        cdef double cost, least = INFINITY
        self.evaluator.load(sequence)
        while count := self.evaluator.score_moves(sequence, move, first, self.makespan_only):
            for index in range(count):
                cost = self.cost(self.evaluator.result(index))
                if cost > least or not self.evaluator.allows_move(sequence, move, first + index):
                    continue
                if cost < least:
                    least, position, ties = cost, first + index, 1
                else:
                    ties += 1
                    position = first + index if self.random.below(ties) == 0 else position
            first += count
        best.position, best.cost = position, least
        return 0

    cdef double insert(self, Sequence& sequence, int job, int first) except -1 nogil:
        """Puts a job at its cheapest position. With no quota it goes last, at an infinite cost."""
        cdef Move move = Move(INSERT, 0, job)
        cdef Choice best
        self.choose(sequence, move, first, best)
        apply(sequence, move, best.position if best.position >= 0 else sequence.size())
        return best.cost

    cdef double reinsert(self, Sequence& sequence, double cost, int position) except -1 nogil:
        """Moves one job to its cheapest position; returns the new cost."""
        cdef Move move = Move(INSERT, 0, take_out(sequence, position))
        cdef Choice best
        self.choose(sequence, move, 0, best)
        if best.position >= 0 and best.cost <= cost:
            position = best.position
        apply(sequence, move, position)
        return min(best.cost, cost)

    cdef double descend_by_job(self, Sequence& sequence, double cost) except -1 nogil:
        """Reinserts the jobs in turn, in a random order, until a whole round gains nothing."""
        cdef size_t turn = 0, idle = 0, position
        cdef double before
        self.turns = sequence
        self.random.shuffle(self.turns)
        while idle < sequence.size() and self.quota.left():
            before = cost
            position = find(sequence.begin(), sequence.end(), self.turns[turn]) - sequence.begin()
            cost = self.reinsert(sequence, cost, position)
            idle = 1 if cost < before else idle + 1
            turn = (turn + 1) % sequence.size()
        return cost

    cdef double descend_by_move(
        self, Sequence& sequence, double cost, const vector[Move]& moves
    ) except -1 nogil:
        """Makes each move in turn at its best position, until a whole round gains nothing."""
        cdef size_t turn = 0, idle = 0
        cdef Choice best
        while idle < moves.size() and self.quota.left():
            self.choose(sequence, moves[turn], 0, best)
            if best.cost < cost:
                apply(sequence, moves[turn], best.position)
                cost, idle = best.cost, 0
            else:
                turn, idle = (turn + 1) % moves.size(), idle + 1
        return cost

    cdef int record(self, const Sequence& sequence, double cost) except -1 nogil:
        """Archives a result whose evaluation, counted already, gave only the makespan."""
        cdef Score score
        if self.makespan_only and cost < INFINITY:
            self.evaluator.score_of(sequence, score, 0)
        return 0

    def construct(self, order, reach=None):
        """NEH: inserts the jobs in this order, each at the best of the last ``reach`` positions.

        When the quota ends the rest are appended, with one evaluation kept back for the result.
        """
        cdef Sequence jobs = self.evaluator.checked(order), sequence
        cdef Score score
        cdef int job, tried, window = reach or self.evaluator.jobs
        with nogil:
            for job in jobs:
                tried = min(<int>sequence.size() + 1, window)
                if tried < self.quota.left():
                    self.insert(sequence, job, sequence.size() + 1 - tried)
                else:
                    sequence.push_back(job)
            if self.quota.used < self.quota.limit:
                self.evaluator.score_of(sequence, score)
        return tuple(sequence)

    def descend(self, sequence, int exchange_reach=0):
        """The cost and sequence of a local optimum, where no job has a better position.

        Given a reach, it is one where no exchange of jobs at most so far apart gains.
        """
        cdef Sequence jobs = self.evaluator.checked(sequence)
        cdef vector[Move] moves = neighbourhood(jobs.size(), exchange_reach, 0)
        cdef double cost = self.score_of(jobs)
        with nogil:
            if exchange_reach:
                cost = self.descend_by_move(jobs, cost, moves)
            else:
                cost = self.descend_by_job(jobs, cost)
                self.record(jobs, cost)
        return cost, tuple(jobs)

    def evaluate(self, sequence):
        """The cost of a sequence; infinite if the quota is spent."""
        return self.score_of(self.evaluator.checked(sequence))
