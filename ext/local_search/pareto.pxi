# Searches that compare sequences by dominance.

cdef int scan_neighbours(
    Evaluator evaluator, const Sequence& sequence, Kind kind, int nearest, int farthest,
    Score& best, Sequence* winner,
) except -1 nogil:
    """Evaluates the moves of one kind, over a range of distances.

    If ``winner`` is given, it and ``best`` follow each neighbour that dominates ``best``.
    """
    cdef int distance, first, count, index
    cdef Move move
    cdef Score score
    evaluator.load(sequence)
    for distance in range(nearest, min(farthest + 1, <int>sequence.size())):
        move = shift_or_exchange(kind, distance)
        first = 0
        while count := evaluator.price_moves(sequence, move, first):
            for index in range(count if winner else 0):
                score = evaluator.result(index)
                if covers(score, best) and not covers(best, score):
                    (&best)[0] = score
                    winner[0] = sequence
                    apply(winner[0], move, first + index)
            first += count
    return 0


cdef int scan_all(Evaluator evaluator, const Sequence& sequence, int reach) except -1 nogil:
    """Evaluates every exchange and insertion, once each: at distance 1 they are the same."""
    cdef Score unused
    scan_neighbours(evaluator, sequence, EXCHANGE, 1, reach, unused, NULL)
    scan_neighbours(evaluator, sequence, FORWARD, 2, reach, unused, NULL)
    return scan_neighbours(evaluator, sequence, BACKWARD, 2, reach, unused, NULL)


def scan(Evaluator evaluator not None, values, sequence, Kind kind):
    """Evaluates all n(n-1)/2 neighbours of one kind, given a sequence and its values.

    Returns the values and sequence of a neighbour that dominates it and that no other neighbour
    dominates, or None.
    """
    if kind == INSERT:
        raise ValueError("a whole sequence has no job left to insert")
    cdef Sequence jobs = evaluator.checked(sequence), winner
    cdef Score best = to_score(values)
    with nogil:
        scan_neighbours(evaluator, jobs, kind, 1, evaluator.jobs, best, &winner)
    return None if winner.empty() else (to_values(best, evaluator.objectives), tuple(winner))


def visit(Evaluator evaluator not None, sequence):
    """Evaluates every exchange and insertion neighbour of a sequence."""
    cdef Sequence jobs = evaluator.checked(sequence)
    with nogil:
        scan_all(evaluator, jobs, evaluator.jobs)


def explore(Evaluator evaluator not None, int64_t evaluations=INT64_MAX, reach=None):
    """Visits unexplored entries of the archive, in random order; returns whether none is left.

    No visit starts after ``evaluations``. No move spans more than ``reach`` positions.
    """
    cdef Archive archive = evaluator.archive
    cdef int64_t start = evaluator.budget.used
    cdef int farthest = reach or evaluator.jobs, index = 0
    cdef Sequence sequence
    with nogil:
        while evaluator.budget.left() and evaluator.budget.used - start < evaluations:
            index = archive.pick_unexplored(evaluator.random)
            if index < 0:
                break
            archive.entries[index].explored = True
            sequence = archive.sequence(index)[0]
            scan_all(evaluator, sequence, farthest)
    return index < 0


cdef int insert_into_all(
    Evaluator evaluator, Archive partial, int job, Archive extended
) except -1 nogil:
    """Makes ``extended`` the nondominated insertions of a job into the entries of ``partial``."""
    cdef int index, first, count
    cdef Sequence* sequence
    extended.clear()
    for index in range(<int>partial.entries.size()):
        if not evaluator.budget.left():
            break
        sequence = partial.sequence(index)
        evaluator.load(sequence[0])
        first = 0
        while count := evaluator.price_moves(sequence[0], insertion(job), first):
            if <int>sequence.size() + 1 < evaluator.jobs:
                evaluator.offer_batch(extended, sequence[0], insertion(job), first, count)
            first += count
    return 0


def rebuild(Evaluator evaluator not None, int removed, int64_t evaluations, bint block):
    """Takes jobs out of random entries of the archive, and puts them back in every good way.

    After each insertion all the nondominated partial sequences are kept, as in the iterated
    Pareto greedy of Minella, Ruiz and Ciavotta. No rebuild starts after ``evaluations``.
    """
    cdef Archive archive = evaluator.archive
    cdef Archive even = Archive(evaluator.objectives), odd = Archive(evaluator.objectives)
    cdef int64_t start = evaluator.budget.used
    cdef Score anything = to_score([0])
    cdef Sequence sequence, jobs
    cdef int index, at
    if not archive:
        raise ValueError("the archive is empty")
    removed = max(1, min(removed, evaluator.jobs))
    with nogil:
        while evaluator.budget.left() and evaluator.budget.used - start < evaluations:
            sequence = archive.sequence(evaluator.random.pick(archive.entries.size()))[0]
            jobs.clear()
            at = evaluator.random.pick(sequence.size() - removed + 1)
            for index in range(removed):
                jobs.push_back(take_out(sequence, at if block else evaluator.random.pick(sequence.size())))
            evaluator.random.shuffle(jobs)
            even.clear()
            even.offer(anything, sequence)
            for index in range(removed):
                if index % 2:
                    insert_into_all(evaluator, odd, jobs[index], even)
                else:
                    insert_into_all(evaluator, even, jobs[index], odd)
