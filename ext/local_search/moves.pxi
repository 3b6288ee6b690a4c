# Sequences, and the means to list and apply moves.

ctypedef vector[int] Sequence  # distinct jobs, in order; a partial sequence lacks some

cdef extern from "moves.h" namespace "local_search" nogil:
    enum: MAX_OBJECTIVES
    enum: BATCH
    const int64_t INFEASIBLE

    cpdef enum MoveType:
        EXCHANGE
        FORWARD
        BACKWARD
        INSERT

    struct Move:
        MoveType type
        int distance
        int job

    cppclass MoveEvaluator:
        void load(const int* jobs, int count)
        int64_t value(int objective)
        void evaluate(Move move, int first, int count, int64_t* values)
        void makespans(int job, int first, int count, int64_t* values)

    bint is_makespan(Model model, int objective)


cdef vector[Move] neighbourhood(int jobs, int exchange_reach, int shift_reach) except *:
    """The exchanges and shifts over at most these distances, the shortest first."""
    cdef vector[Move] moves
    cdef int distance
    for distance in range(1, min(jobs - 1, max(exchange_reach, shift_reach)) + 1):
        if distance <= exchange_reach or distance == 1:  # a shift by one is an exchange
            moves.push_back(Move(EXCHANGE, distance, -1))
        if 1 < distance <= shift_reach:
            moves.push_back(Move(FORWARD, distance, -1))
            moves.push_back(Move(BACKWARD, distance, -1))
    return moves


cdef inline int places(const Sequence& sequence, Move move) noexcept nogil:
    """At how many positions the move can be made."""
    return <int>sequence.size() + (1 if move.type == INSERT else -move.distance)


cdef int apply(Sequence& sequence, Move move, int position) except -1 nogil:
    if move.type == INSERT:
        sequence.insert(sequence.begin() + position, move.job)
        return 0
    cdef int* near = &sequence[position]
    cdef int* far = near + move.distance
    if move.type == EXCHANGE:
        near[0], far[0] = far[0], near[0]
    else:
        rotate(near, near + 1 if move.type == FORWARD else far, far + 1)
    return 0


cdef inline int take_out(Sequence& sequence, int position) noexcept nogil:
    cdef int job = sequence[position]
    sequence.erase(sequence.begin() + position)
    return job
