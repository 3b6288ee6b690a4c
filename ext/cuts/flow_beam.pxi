# The beam search, guided by the flow of the positional relaxation. Scores time the plain shop.

cdef extern from "floats.h" nogil:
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
    FIRST_STEPS = 100
    LATER_STEPS = 12
    LATER_AGE = 40


@cython.final
cdef class FlowBeam(Beam):
    cdef NativeNetwork* net
    cdef Direction direction
    cdef unique_ptr[Relaxation] relaxation
    cdef size_t stride
    cdef vector[float] duals, job_values  # by job: the relaxation's, and the score's
    cdef vector[float] slopes  # by machine
    cdef vector[float] best, own  # two states, divided as the network's times are
    cdef vector[float] attributes  # [attribute][open job], and last its value

    def __init__(self, Network network not None, direction, size_t width, float idle_weight):
        super().__init__(network, width, idle_weight)
        self.net, self.direction = &network.net, direction_of(direction)
        self.relaxation.reset(new Relaxation(network.net))

    cdef inline int rough(self, size_t label, vector[float]& state) except -1 nogil:
        cdef int row
        state.resize(self.model.rows)
        for row in range(self.model.rows):
            state[row] = self.states[label * self.model.rows + row] >> self.net.shift
        return 0

    cdef int relax(self, const vector[int]& rest) except -1 nogil:
        cdef bint later = not self.history.empty()
        self.rough(0, self.best)
        self.relaxation.get().solve(
            self.direction, rest, self.best.data(), LATER_STEPS if later else FIRST_STEPS,
            &self.halted, LATER_AGE if later else 0,
        )
        self.duals = self.relaxation.get().values_of_all_jobs()
        return 0

    cdef int guide(self, int rest) except -1 nogil:
        """The relaxation averages idle time away, so half of its flow is spread over all
        machines, and `idle_weight` adds more, most on the first.
        """
        cdef int machines = self.net.machines, at, job
        cdef size_t index
        cdef float mean = 0, added
        self.rough(0, self.best)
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
