# Searches that compare sequences by dominance.

cdef int scan_moves(
    Evaluator evaluator, const Sequence& sequence, const vector[Move]& moves
) except -1 nogil:
    """Evaluates each move at every position."""
    cdef size_t turn
    cdef int first, count
    evaluator.load(sequence)
    for turn in range(moves.size()):
        first = 0
        while count := evaluator.score_moves(sequence, moves[turn], first):
            first += count
    return 0


def scan(Evaluator evaluator not None, values, sequence, MoveType move_type):
    """Evaluates all n(n-1)/2 neighbours of one type, given a sequence and its values.

    Returns the values and sequence of a random one of the neighbours that dominate it, or None.
    """
    if move_type == INSERT:
        raise ValueError("a whole sequence has no job left to insert")
    cdef Sequence jobs = evaluator.checked(sequence), winner
    cdef Score own = to_score(values), score, best
    cdef int distance, first, count, index, dominating = 0
    cdef Move move
    with nogil:
        evaluator.load(jobs)
        for distance in range(1, evaluator.jobs):
            move, first = Move(move_type, distance, -1), 0
            while count := evaluator.score_moves(jobs, move, first):
                for index in range(count):
                    score = evaluator.result(index)
                    if covers(own, score) or not covers(score, own):
                        continue
                    if not evaluator.allows_move(jobs, move, first + index):
                        continue
                    dominating += 1
                    if evaluator.random.below(dominating) == 0:
                        best, winner = score, jobs
                        apply(winner, move, first + index)
                first += count
    return None if winner.empty() else (to_values(best, evaluator.objectives), tuple(winner))


def visit(Evaluator evaluator not None, sequence):
    """Evaluates every exchange and insertion neighbour of a sequence, once each."""
    cdef Sequence jobs = evaluator.checked(sequence)
    cdef vector[Move] moves = neighbourhood(evaluator.jobs, evaluator.jobs, evaluator.jobs)
    with nogil:
        scan_moves(evaluator, jobs, moves)


def explore(Evaluator evaluator not None, int64_t evaluations=INT64_MAX, reach=None):
    """Visits the unexplored entries of the archive, in random order, until none is left.

    No visit starts after ``evaluations``. No move spans more than ``reach`` positions.
    """
    cdef Archive archive = evaluator.archive
    cdef int64_t start = evaluator.quota.used
    cdef int index, farthest = reach or evaluator.jobs
    cdef vector[Move] moves = neighbourhood(evaluator.jobs, farthest, farthest)
    cdef Sequence sequence
    with nogil:
        while evaluator.quota.left() and evaluator.quota.used - start < evaluations:
            index = archive.pick_unexplored(evaluator.random)
            if index < 0:
                break
            archive.entries[index].explored = True
            sequence = archive.sequence(index)[0]
            scan_moves(evaluator, sequence, moves)
