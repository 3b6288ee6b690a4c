# A beam search: of each layer, only the labels with the least scores go on. A score is a guess at
# the weighted sum that a label will reach, which a subclass makes from a relaxation of the best
# label. The beam proves nothing; the caller evaluates its sequences.

from libcpp.algorithm cimport nth_element, sort
from libcpp.utility cimport pair

cdef extern from "floats.h" nogil:
    const float FAR

cdef enum:
    RELAXATIONS = 40  # in one run, each of which goes on from the last

ctypedef pair[float, pair[int, int]] Child  # its score; its parent and its job


cdef class Beam:
    """`idle_weight` is the cost of idle time on every machine, beside what the relaxation gives."""
    cdef Problem problem
    cdef Model* model
    cdef size_t width, count
    cdef int halted
    cdef float idle_weight
    cdef vector[int64_t] states, next_states  # of the labels, the best first
    cdef vector[uint64_t] sets, next_sets
    cdef vector[vector[pair[int, int]]] history  # [depth][label]: its parent and its job
    cdef vector[Child] children
    cdef float worst  # a child must score less
    cdef vector[int] open  # the jobs that some label lacks

    def __init__(self, Problem problem not None, size_t width, float idle_weight):
        self.problem, self.model = problem, &problem.model
        self.count, self.width, self.idle_weight = 1, width, idle_weight
        self.states.resize(self.model.rows)
        self.model.start(self.states.data(), 1)
        self.sets.resize(self.model.shop.words)

    def halt(self):
        raise_flag(&self.halted)

    def run(self):
        """The best few sequences of the last layer; none if halted."""
        cdef int depth, jobs = self.model.shop.jobs
        cdef size_t label
        with nogil:
            for depth in range(jobs):
                if depth % max(1, jobs // RELAXATIONS) == 0:
                    self.relax(self.lacking(1))
                self.open = self.lacking(self.count)
                self.guide(jobs - depth - 1)
                self.children.clear()
                self.worst = FAR
                for label in range(self.count):
                    if not is_raised(&self.halted):
                        self.offer_children(label, depth == jobs - 1)
                    if self.children.size() >= 3 * self.width:
                        self.keep_best()
                self.grow()
                if self.count == 0:
                    break
        sequences = [[] for _ in range(min(self.count, 4))]
        for label, sequence in enumerate(sequences):
            for depth in reversed(range(jobs)):
                sequence.insert(0, self.history[depth][label].second)
                label = self.history[depth][label].first
        return sequences

    cdef int relax(self, const vector[int]& rest) except -1 nogil:
        """Solves the relaxation of the best label, which has these jobs left."""
        return 0

    cdef int guide(self, int rest) except -1 nogil:
        """Prepares the scores of children with `rest` jobs left."""
        return 0

    cdef int offer_children(self, size_t label, bint is_last) except -1 nogil:
        """Adds to `children` those of this label that score under `worst`."""
        return 0

    cdef inline bint appends(
        self, const int64_t* state, uint64_t* placed, int job, int64_t* child
    ) noexcept nogil:
        """Writes a label's child, and tells whether that may still keep all deadlines."""
        cdef bint in_time = not self.model.append(state, job, child).violation.value
        flip_job(placed, job)
        in_time = in_time and self.model.may_keep_deadlines(placed, child)
        flip_job(placed, job)
        return in_time

    cdef vector[int] lacking(self, size_t labels) except * nogil:
        """The jobs that any of the best so many labels lacks."""
        cdef size_t at, words = self.model.shop.words
        cdef vector[uint64_t] everywhere
        cdef vector[int] jobs
        cdef int job
        everywhere.assign(words, ~<uint64_t>0)
        for at in range(labels * words):
            everywhere[at % words] &= self.sets[at]
        for job in range(self.model.shop.jobs):
            if not has_job(everywhere.data(), job):
                jobs.push_back(job)
        return jobs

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
        cdef uint64_t* placed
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
            placed = &self.next_sets[self.count * words]
            for word in range(words):
                placed[word] = self.sets[parent * words + word]
            if self.appends(&self.states[parent * rows], placed, job, state):
                flip_job(placed, job)
                self.history.back().push_back(self.children[index].second)
                self.count += 1
        self.states.swap(self.next_states)
        self.sets.swap(self.next_sets)
        return 0
