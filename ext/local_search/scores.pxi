# The values of a sequence, and weighted sums of them.

cdef struct Score:
    int64_t of[MAX_OBJECTIVES]  # zero for objectives that are not in use


cdef struct Weights:
    double of[MAX_OBJECTIVES]


cdef inline bint covers(const Score& a, const Score& b) noexcept nogil:
    """Whether ``a`` is at least as good as ``b`` in every objective."""
    return (a.of[0] <= b.of[0]) & (a.of[1] <= b.of[1]) & (a.of[2] <= b.of[2])


cdef Score to_score(values) except *:
    cdef Score score
    score.of = [*values, 0, 0, 0][:MAX_OBJECTIVES]
    return score


cdef tuple to_values(const Score& score, int objectives):
    return tuple([score.of[index] for index in range(objectives)])


cdef Weights to_weights(weights) except *:
    cdef Weights result
    result.of = [*weights, 0, 0, 0][:MAX_OBJECTIVES]
    return result


cdef inline double weigh(const Weights& weights, const Score& score) noexcept nogil:
    return weights.of[0] * score.of[0] + weights.of[1] * score.of[1] + weights.of[2] * score.of[2]
