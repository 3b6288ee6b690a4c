def anneal(WeightedSum weighted not None, start, double hot, double cold, int reach):
    """Simulated annealing, which cools geometrically until the quota is spent.

    Three in four of its random exchanges and shifts span at most ``reach`` positions. The results
    are in the evaluator's archive.
    """
    cdef Evaluator evaluator = weighted.evaluator
    cdef Random random = weighted.random
    cdef Sequence jobs = evaluator.checked(start)
    cdef double cost = weighted.score_of(jobs), heat = hot, tried
    cdef double cooling = exp(log(cold / hot) / max(1, weighted.quota.left()))
    cdef int span, position, longest = jobs.size() - 1
    cdef Move move
    with nogil:
        while longest and weighted.quota.left():
            span = 1 + random.below(min(reach, longest) if random.below(4) else longest)
            move = Move(<MoveType>random.below(INSERT), span, -1)
            position = random.below(places(jobs, move))
            evaluator.score_moves(jobs, move, position, False, 1)
            tried, heat = weighted.cost(evaluator.result(0)), heat * cooling
            if tried > cost and random.uniform() >= exp((cost - tried) / heat):
                continue
            if evaluator.allows_move(jobs, move, position):
                apply(jobs, move, position)
                evaluator.load(jobs)
                cost = tried
