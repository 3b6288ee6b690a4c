# The beam search, guided by prices. A child's score is its parent's bound plus the reduced cost of
# its job: what the job pays here, less its cheapest route. It takes any shop and any job cost.

cdef enum:
    BEAM_KNOTS = 48
    BEAM_STEPS = 256
    FIRST_ITERATIONS = 150
    LATER_ITERATIONS = 30
    CANDIDATES = 40  # a label tries only so many jobs: those whose routes come first


@cython.final
cdef class PriceBeam(Beam):
    cdef NativeRoutes* routes
    cdef Scalarization aim
    cdef int64_t highest
    cdef unique_ptr[PriceSearch] search
    cdef unique_ptr[PriceCut] cut
    cdef unique_ptr[JobMasks] left
    cdef vector[uint64_t] masked  # the set whose jobs `left` lacks
    cdef vector[float] starts  # by job: the mean start of its routes
    cdef vector[vector[float]] first_starts  # [machine][job], for the whole shop
    cdef vector[int64_t] child
    cdef double idle_price, least  # `least` is the best label's score

    def __init__(self, Routes routes not None, weights, highest, size_t width, float idle_weight):
        """No weighted sum that is sought is over `highest`."""
        super().__init__(routes, width, idle_weight)
        self.routes, self.aim, self.highest = &routes.routes, scalarization_of(weights), highest
        self.search.reset(new PriceSearch(routes.routes, 1))
        self.left.reset(new JobMasks(routes.shop.jobs))
        self.masked = self.sets
        self.starts.resize(routes.shop.jobs)
        self.child.resize(self.model.rows)
        for job in range(routes.shop.jobs):
            self.left.get().flip(job)

    @staticmethod
    def relaxing_effort(Routes routes not None):
        """Roughly the nanoseconds of one run's relaxations, the first of which takes longer."""
        jobs, iterations = routes.shop.jobs, 4 * LATER_ITERATIONS // 3
        each = routes.cut_effort(jobs // 2, BEAM_KNOTS, iterations, BEAM_STEPS)
        return min(jobs, RELAXATIONS) * each

    @property
    def orders(self):
        """Once it has run: for each machine, the jobs in the order in which their routes use it."""
        machines = <list>self.first_starts
        return [sorted(range(len(starts)), key=starts.__getitem__) for starts in machines]

    cdef int relax(self, const vector[int]& rest) except -1 nogil:
        cdef PriceSearch* search = self.search.get()
        cdef int64_t* free = self.states.data()
        cdef int iterations = FIRST_ITERATIONS if self.history.empty() else LATER_ITERATIONS
        cdef size_t at
        search.solve(self.aim, rest, free, BEAM_KNOTS, iterations, &self.halted)
        self.cut.reset(new PriceCut(
            self.routes[0], self.aim, search.prices, free, BEAM_STEPS, self.highest, &self.halted
        ))
        cdef vector[vector[float]] starts = search.mean_starts()
        for at in range(rest.size()):
            self.starts[rest[at]] = starts.back()[at] - self.routes.length(rest[at]) / 2
        if self.history.empty():
            self.first_starts = starts
        return 0

    cdef int guide(self, int rest) except -1 nogil:
        cdef Prices* prices = &self.search.get().prices
        cdef int machine, machines = self.model.shop.machines
        cdef vector[pair[float, int]] by_start
        cdef size_t at
        self.idle_price = 0
        for machine in range(machines):
            self.idle_price += prices.height(machine, self.states[machine]) / machines
        self.idle_price *= self.idle_weight * prices.unit
        for at in range(self.open.size()):
            by_start.push_back(pair[float, int](self.starts[self.open[at]], self.open[at]))
        sort(by_start.begin(), by_start.end())
        for at in range(self.open.size()):
            self.open[at] = by_start[at].second
        return 0

    cdef inline double own_score(self, const int64_t* state) noexcept nogil:
        """The part of a label's score that does not depend on the jobs left."""
        cdef int64_t bound = 0, ends = 0
        cdef int at
        for at in range(self.model.objectives.size()):
            bound += self.aim.weights[at] * state[self.model.cost_row(at)]
        for at in range(self.model.shop.machines):
            bound += self.cut.get().price_sum(at, state[at])
            ends += state[at]
        return bound + self.idle_price * ends

    cdef int offer_children(self, size_t label, bint is_last) except -1 nogil:
        cdef uint64_t* placed = &self.sets[label * self.model.shop.words]
        cdef const int64_t* state = &self.states[label * self.model.rows]
        cdef PriceCut* cut = self.cut.get()
        cdef int at, job, tried = 0
        cdef uint64_t bits
        cdef double rest = 0, score
        for at in range(self.model.shop.words):
            bits, self.masked[at] = placed[at] ^ self.masked[at], placed[at]
            while bits:
                self.left.get().flip(64 * at + lowest_bit(bits))
                bits &= bits - 1
        for job in self.open:
            rest += 0 if has_job(placed, job) else self.idle_price * self.routes.length(job)
        rest += cut.routes_of(self.left.get()[0]) + cut.beyond_routes(self.left.get()[0], state)
        for at in range(self.model.shop.machines):
            rest -= cut.price_sum(at, state[at])
        if label == 0:
            self.least = rest + self.own_score(state)
        for job in self.open:
            if tried < CANDIDATES and self.model.may_come_next(placed, job):
                if self.appends(state, placed, job, self.child.data()):
                    tried += 1
                    score = rest - cut.route_of(job, state) - self.least
                    score += self.own_score(self.child.data())
                    score -= self.idle_price * self.routes.length(job)
                    if score < self.worst:
                        self.children.push_back(Child(score, pair[int, int](label, job)))
        return 0
