# Every search evaluates its sequences through an Evaluator.

cdef extern from "model_evaluator.h" namespace "local_search" nogil:
    cppclass ModelEvaluator(MoveEvaluator):
        ModelEvaluator(Model model, int64_t penalty) except +

cdef extern from "taillard.h" namespace "local_search" nogil:
    MoveEvaluator* lane_evaluator(Model model, int bits) except +


@cython.final
cdef class Evaluator:
    """Evaluates sequences exactly, charges ``quota`` and offers the whole ones to ``archive``.

    ``costs`` has each objective's ``Cost`` and ``Charge``. A shop with plain times may be evaluated
    in lanes of so many ``bits``; with none, the model's transition does it. The values of a
    sequence that misses a deadline are past ``penalty``, and the further the more it does.
    """

    cdef NativeShop shop
    cdef Model model
    cdef MoveEvaluator* kernel
    cdef Sequence neighbour  # scratch, as is the next
    cdef vector[uint64_t] placed
    cdef readonly int jobs, machines, objectives
    cdef int makespan  # the index of that objective where Taillard's acceleration holds, or -1
    cdef int64_t batch[MAX_OBJECTIVES * BATCH]  # the last results, objective by objective
    cdef readonly Quota quota
    cdef readonly Random random
    cdef public Archive archive

    def __init__(
        self, reduced, costs, int bits, Quota quota not None, Random random not None,
        int64_t penalty=0,
    ):
        cdef vector[Objective] objectives
        if not 1 <= len(costs) <= MAX_OBJECTIVES:
            raise ValueError(f"cannot search with {len(costs)} objectives")
        read_shop(&self.shop, reduced)
        for cost, charge in costs:
            objectives.push_back(read_objective(cost, charge))
        self.model = Model(&self.shop, objectives, objectives.size())
        self.jobs, self.machines, self.objectives = self.shop.jobs, self.shop.machines, len(costs)
        self.quota, self.random, self.archive = quota, random, Archive(self.objectives)
        self.makespan = -1
        if not (bits and self.shop.has_plain_times):
            self.kernel = new ModelEvaluator(self.model, penalty)
            return
        self.kernel = lane_evaluator(self.model, bits)
        for index in range(self.objectives):
            if is_makespan(self.model, index):
                self.makespan = index

    def __dealloc__(self):
        del self.kernel

    cdef Sequence checked(self, sequence) except *:
        """A whole sequence from Python, refused unless it holds each job once.

        A job that may not come next waits, and goes in at the first place where it may.
        """
        cdef Sequence jobs = sequence
        cdef int position, first
        if sorted(sequence) != list(range(self.jobs)):
            raise ValueError("the sequence is not a permutation of the jobs")
        self.placed.assign(self.shop.words, 0)
        for position in range(0 if self.shop.allows_any_order else self.jobs):
            for first in range(position, self.jobs):
                if self.model.may_come_next(self.placed.data(), jobs[first]):
                    rotate(jobs.data() + position, jobs.data() + first, jobs.data() + first + 1)
                    break
            flip_job(self.placed.data(), jobs[position])
        return jobs

    cdef int allows(self, const Sequence& sequence) except -1 nogil:
        """Whether each job may come where it does. Any that it lacks count as placed."""
        cdef size_t at
        self.placed.assign(self.shop.words, ~<uint64_t>0)
        for at in range(sequence.size()):
            flip_job(self.placed.data(), sequence[at])
        for at in range(sequence.size()):
            if not self.model.may_come_next(self.placed.data(), sequence[at]):
                return False
            flip_job(self.placed.data(), sequence[at])
        return True

    cdef inline int allows_move(
        self, const Sequence& sequence, Move move, int position
    ) except -1 nogil:
        """Results say nothing of the order, so a search asks this before it takes a neighbour."""
        if self.shop.allows_any_order:
            return True
        self.neighbour = sequence
        apply(self.neighbour, move, position)
        return self.allows(self.neighbour)

    cdef inline void load(self, const Sequence& sequence) noexcept nogil:
        self.kernel.load(sequence.const_data(), sequence.size())

    cdef int score_of(self, const Sequence& sequence, Score& score, int count=1) except -1 nogil:
        """Evaluates a whole sequence, even if the quota is spent, as ``count`` evaluations."""
        cdef int index
        cdef bint allowed = self.shop.allows_any_order or self.allows(sequence)
        self.load(sequence)
        for index in range(<int>MAX_OBJECTIVES):
            score.of[index] = 0
            if index < self.objectives:
                score.of[index] = self.kernel.value(index) if allowed else INFEASIBLE
        self.archive.offer(score, sequence)
        return self.quota.charge(count, sequence.size() * self.machines)

    cdef int score_moves(
        self, const Sequence& sequence, Move move, int first, bint makespan_only=False,
        int most=BATCH,
    ) except -1 nogil:
        """Evaluates a move of the loaded sequence, from position ``first`` on, for ``result``.

        Returns how many positions it did: none past the last, or if the quota is spent. Insertions
        for the makespan only are quicker, and are not archived.
        """
        cdef int count = max(0, min(places(sequence, move) - first, most, self.quota.left()))
        cdef int64_t steps = sequence.size() + 1 - first
        if count == 0:
            return 0
        if makespan_only and move.type == INSERT:
            self.kernel.makespans(move.job, first, count, &self.batch[self.makespan * BATCH])
            steps = 3
        else:
            self.kernel.evaluate(move, first, count, self.batch)
            if <int>sequence.size() + (move.type == INSERT) == self.jobs:
                self.offer_batch(sequence, move, first, count)
        self.quota.charge(count, sequence.size() + count * steps * self.machines)
        return count

    cdef inline Score result(self, int index) noexcept nogil:
        cdef Score score
        score.of[0] = self.batch[index]
        score.of[1] = self.batch[BATCH + index]
        score.of[2] = self.batch[2 * BATCH + index]
        return score

    cdef inline int offer_batch(
        self, const Sequence& sequence, Move move, int first, int count
    ) except -1 nogil:
        cdef Sequence* neighbour
        cdef int index
        for index in range(count):
            if self.archive.admits(self.result(index)) and self.allows_move(
                sequence, move, first + index
            ):
                neighbour = self.archive.enter(self.result(index))
                neighbour[0] = sequence
                apply(neighbour[0], move, first + index)
        return 0

    def evaluate(self, sequence):
        """The values and the sequence, as ``checked`` leaves it. It counts, quota or not."""
        cdef Sequence jobs = self.checked(sequence)
        cdef Score score
        self.score_of(jobs, score)
        return to_values(score, self.objectives), tuple(jobs)
