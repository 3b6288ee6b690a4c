@cython.final
cdef class IteratedGreedy:
    """Iterated greedy (Ruiz and Stützle) on a weighted sum; ``run`` may be called again and again.

    An iteration removes random jobs, puts each back at its best position and applies a local
    search. A result that is worse by ``d`` is accepted with probability ``exp(-d / T)``, where
    ``T`` is ``temperature`` plus ``relative_temperature`` times the current cost.

    The results are in the evaluator's archive. The local search is made of, in this order:
        insertion: descent by insertion;
        exchange_reach, shift_reach: descent by exchanges and shifts of at most that span;
        one_insertion: the best insertion of one random job.
    """

    cdef WeightedSum weighted
    cdef int removed
    cdef vector[Move] moves
    cdef double temperature, relative_temperature
    cdef bint insertion, one_insertion
    cdef Sequence current, trial, loose
    cdef double current_cost, best_cost

    def __init__(
        self,
        WeightedSum weighted not None,
        start,
        *,
        int removed,
        double temperature=0,
        double relative_temperature=0,
        bint insertion=False,
        int exchange_reach=0,
        int shift_reach=0,
        bint one_insertion=False,
    ):
        self.weighted = weighted
        self.removed = max(1, min(removed, weighted.evaluator.jobs))
        self.temperature, self.relative_temperature = temperature, relative_temperature
        self.moves = neighbourhood(weighted.evaluator.jobs, exchange_reach, shift_reach)
        self.insertion, self.one_insertion = insertion, one_insertion
        self.current = weighted.evaluator.checked(start)
        self.best_cost = self.current_cost = weighted.score_of(self.current)

    cdef inline int random_position(self) noexcept nogil:
        return self.weighted.random.below(self.trial.size())

    cdef double rebuild(self) except -1 nogil:
        cdef double cost = INFINITY
        cdef int job
        self.trial = self.current
        self.loose.clear()
        while <int>self.loose.size() < self.removed:
            self.loose.push_back(take_out(self.trial, self.random_position()))
        for job in self.loose:
            cost = self.weighted.insert(self.trial, job, 0)
        return cost

    cdef double improve(self, double cost) except -1 nogil:
        if self.insertion:
            cost = self.weighted.descend_by_job(self.trial, cost)
        cost = self.weighted.descend_by_move(self.trial, cost, self.moves)
        if self.one_insertion:
            cost = self.weighted.reinsert(self.trial, cost, self.random_position())
        return cost

    cdef bint accepts(self, double cost) noexcept nogil:
        if cost <= self.current_cost:
            return True
        cdef double heat = self.temperature + self.relative_temperature * self.current_cost
        return heat > 0 and self.weighted.random.uniform() < exp((self.current_cost - cost) / heat)

    def run(self, int64_t evaluations):
        """Iterates until ``evaluations`` more are made, and finishes the iteration in progress."""
        cdef Quota quota = self.weighted.quota
        cdef int64_t start = quota.used
        cdef double cost
        with nogil:
            while quota.left() and quota.used - start < evaluations:
                cost = self.improve(self.rebuild())
                if cost <= self.best_cost:
                    self.weighted.record(self.trial, cost)
                    self.best_cost = cost
                if self.accepts(cost):
                    self.current.swap(self.trial)
                    self.current_cost = cost
