def weighted_slack_order(Evaluator evaluator not None, due, weights):
    """The rule WSLACK: next comes the job whose ``weight * (due - completion)`` would be least.

    It evaluates no sequence, and uses no quota. A stop leaves the rest in their own order.
    """
    cdef vector[double] dates = due, factors = weights
    if not <int>dates.size() == <int>factors.size() == evaluator.jobs:
        raise ValueError("each job needs a due date and a weight")
    cdef Sequence order, rest = range(evaluator.jobs)
    cdef Model* model = &evaluator.model
    cdef vector[int64_t] state = vector[int64_t](model.rows), child = state
    cdef double slack, least
    cdef int index, job, chosen
    with nogil:
        model.start(state.data(), 1)
        while not rest.empty() and not evaluator.quota.stopped:
            least, chosen = INFINITY, 0
            for index in range(<int>rest.size()):
                job = rest[index]
                slack = dates[job] - model.append(state.data(), job, child.data()).end.value
                slack *= factors[job]
                if slack < least:
                    least, chosen = slack, index
            order.push_back(take_out(rest, chosen))
            model.append(state.data(), order.back(), state.data())
            evaluator.quota.charge(0, rest.size() * evaluator.machines)
    return tuple(order) + tuple(rest)
