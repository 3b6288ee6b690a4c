# A beam search: of each layer, only the labels with the least scores go on. A score is a guess at
# the weighted sum that a label will reach, from the flow of the best label's relaxation. The beam
# proves nothing; the caller evaluates its sequences.

from libcpp.algorithm cimport nth_element, sort
from libcpp.utility cimport pair

cdef extern from "floats.h" nogil:
    const float FAR

    cppclass Scores "Vector<float, 32>":  # a job in each lane
        Scores operator+(Scores)
        Scores operator-(Scores)
        Scores operator*(Scores)
        float operator[](int)
        unsigned top_bits()

    Scores splat "Vector<float, 32>::all"(float)
    Scores load_scores "Vector<float, 32>::load"(const float*)
    Scores larger(Scores, Scores)
    Scores excess(Scores, Scores)
    Scores where_less(Scores, Scores)

cdef enum:
    SCORE_LANES = 32
    RELAXATIONS = 40  # in one run, each of which goes on from the last
    FIRST_STEPS = 100
    LATER_STEPS = 12
    LATER_AGE = 40

ctypedef pair[float, pair[int, int]] Child  # its score; its parent and its job


@cython.final
cdef class Beam:
    """`idle_weight` is the cost of idle time on every machine, beside what the flow gives it."""
    cdef Network network
    cdef NativeNetwork* net
    cdef Model* model
    cdef Direction direction
    cdef unique_ptr[Relaxation] relaxation
    cdef size_t width, count, stride
    cdef int halted
    cdef float idle_weight
    cdef vector[int64_t] states, next_states  # of the labels, the best first
    cdef vector[uint64_t] sets, next_sets
    cdef vector[vector[pair[int, int]]] history  # [depth][label]: its parent and its job
    cdef vector[Child] children
    cdef float worst  # a child must score less
    cdef vector[float] duals, job_values  # by job: the relaxation's, and the score's
    cdef vector[float] slopes  # by machine
    cdef vector[float] best, own  # two states, divided as the network's times are
    cdef vector[int] open  # the jobs that some label lacks
    cdef vector[float] attributes  # [attribute][open job], and last its value

    def __init__(self, Network network not None, direction, size_t width, float idle_weight):
        self.network, self.net, self.model = network, &network.net, &network.model
        self.direction, self.width, self.idle_weight = direction_of(direction), width, idle_weight
        self.relaxation.reset(new Relaxation(network.net))
        self.count = 1
        self.states.resize(self.model.rows)
        self.model.start(self.states.data(), 1)
        self.sets.resize(self.model.shop.words)

    def halt(self):
        raise_flag(&self.halted)

    def run(self):
        """The best few sequences of the last layer; none if halted."""
        cdef int depth, jobs = self.net.jobs
        cdef size_t label
        with nogil:
            for depth in range(jobs):
                self.rough(0, self.best)
                if depth % max(1, jobs // RELAXATIONS) == 0:
                    self.relax(depth)
                self.guide(jobs - depth - 1)
                self.children.clear()
                self.worst = FAR
                for label in range(self.count):
                    if not is_raised(&self.halted):
                        self.offer_children(label, depth == jobs - 1)
                self.grow()
                if self.count == 0:
                    break
        sequences = [[] for _ in range(min(self.count, 4))]
        for label, sequence in enumerate(sequences):
            for depth in reversed(range(jobs)):
                sequence.insert(0, self.history[depth][label].second)
                label = self.history[depth][label].first
        return sequences

    cdef inline int rough(self, size_t label, vector[float]& state) except -1 nogil:
        cdef int row
        state.resize(self.model.rows)
        for row in range(self.model.rows):
            state[row] = self.states[label * self.model.rows + row] >> self.net.shift
        return 0

    cdef int relax(self, int depth) except -1 nogil:
        cdef vector[int] rest
        cdef int job, steps = LATER_STEPS if depth else FIRST_STEPS
        for job in range(self.net.jobs):
            if not has_job(self.sets.data(), job):
                rest.push_back(job)
        self.relaxation.get().solve(
            self.direction, rest, self.best.data(), steps, &self.halted, LATER_AGE if depth else 0
        )
        self.duals = self.relaxation.get().values_of_all_jobs()
        return 0

    cdef int guide(self, int rest) except -1 nogil:
        """Sets the score for labels with `rest` jobs left.

        The relaxation averages idle time away, so half of its flow is spread over all machines,
        and `idle_weight` adds more, most on the first.
        """
        cdef int machines = self.net.machines, words = self.model.shop.words, at, job
        cdef size_t label, index
        cdef float mean = 0, added
        cdef vector[uint64_t] everywhere
        self.slopes.assign(machines, 0)
        for at in range(machines if rest else 0):
            self.slopes[at] = self.relaxation.get().carried[(rest - 1) * machines + at]
            mean += self.slopes[at] / machines
        self.job_values = self.duals
        for at in range(machines):
            added = (mean - self.slopes[at]) / 2
            added += self.idle_weight * mean * (1.5 - <float>at / machines)
            self.slopes[at] += added
            for job in range(self.net.jobs):
                self.job_values[job] += added * self.net.attribute(at, job)
        everywhere.assign(words, ~<uint64_t>0)
        for label in range(self.count):
            for at in range(words):
                everywhere[at] &= self.sets[label * words + at]
        self.open.clear()
        for job in range(self.net.jobs):
            if not has_job(everywhere.data(), job):
                self.open.push_back(job)
        self.stride = (self.open.size() + SCORE_LANES - 1) // SCORE_LANES * SCORE_LANES
        self.attributes.assign((self.net.attributes + 1) * self.stride, 0)
        for index in range(self.open.size()):
            job = self.open[index]
            for at in range(self.net.attributes):
                self.attributes[at * self.stride + index] = self.net.attribute(at, job)
            self.attributes[self.net.attributes * self.stride + index] = self.job_values[job]
        return 0

    cdef int offer_children(self, size_t label, bint is_last) except -1 nogil:
        """Scores count from the best label's numbers, which keeps them small enough for floats."""
        cdef const uint64_t* placed = &self.sets[label * self.model.shop.words]
        cdef size_t first = 0, index
        cdef uint64_t bits
        cdef double base = 0
        cdef int word, job
        cdef Scores scores
        self.rough(label, self.own)
        for word in range(self.model.shop.words):
            bits = placed[word] ^ self.sets[word]
            while bits:
                job = 64 * word + lowest_bit(bits)
                base += -self.job_values[job] if has_job(placed, job) else self.job_values[job]
                bits &= bits - 1
        while first < self.stride:
            scores = self.score(&self.attributes[first], base, is_last)
            bits = where_less(scores, splat(self.worst)).top_bits()
            while bits:
                index = first + lowest_bit(bits)
                if index < self.open.size() and self.model.may_come_next(placed, self.open[index]):
                    self.children.push_back(
                        Child(scores[index - first], pair[int, int](label, self.open[index]))
                    )
                bits &= bits - 1
            first += SCORE_LANES
        if self.children.size() >= 3 * self.width:
            self.keep_best()
        return 0

    cdef inline Scores score(self, const float* jobs, float base, bint is_last) noexcept nogil:
        """The children of `own` by some open jobs, timed as in the plain shop."""
        cdef Scores end = splat(0), cost
        cdef Scores total = splat(base) - load_scores(jobs + self.net.attributes * self.stride)
        cdef int at, row, due
        for at in range(self.net.machines):
            end = operation_end(end, splat(self.own[at]), load_scores(jobs + at * self.stride))
            total = total + (end - splat(self.best[at])) * splat(self.slopes[at])
        for at in range(self.net.objectives):
            row, due = self.model.cost_row(at), self.net.due_attribute[at]
            if due < 0 and not (self.net.is_sum[at] or is_last):
                continue  # the slopes stand for the makespan
            cost = end if due < 0 else excess(end, load_scores(jobs + due * self.stride))
            if self.net.is_sum[at]:
                cost = cost + splat(self.own[row])
            else:
                cost = larger(cost, splat(self.own[row]))
            total = total + (cost - splat(self.best[row])) * splat(self.direction.flow[at])
        return total

    cdef int keep_best(self) except -1 nogil:
        cdef Child* children = self.children.data()
        if self.children.size() > self.width:
            nth_element(children, children + self.width, children + self.children.size())
            self.worst = children[self.width].first
            self.children.resize(self.width)
        return 0

    cdef int grow(self) except -1 nogil:
        """Makes the best children the labels; none if halted."""
        cdef size_t rows = self.model.rows, words = self.model.shop.words, index, word
        cdef int parent, job
        cdef int64_t* state
        self.keep_best()
        sort(self.children.begin(), self.children.end())
        self.next_states.resize(self.children.size() * rows)
        self.next_sets.resize(self.children.size() * words)
        self.history.resize(self.history.size() + 1)
        self.history.back().reserve(self.children.size())
        self.count = 0
        for index in range(0 if is_raised(&self.halted) else self.children.size()):
            parent, job = self.children[index].second.first, self.children[index].second.second
            state = &self.next_states[self.count * rows]
            if not self.model.append(&self.states[parent * rows], job, state).violation.value:
                for word in range(words):
                    self.next_sets[self.count * words + word] = self.sets[parent * words + word]
                flip_job(&self.next_sets[self.count * words], job)
                self.history.back().push_back(self.children[index].second)
                self.count += 1
        self.states.swap(self.next_states)
        self.sets.swap(self.next_sets)
        return 0
