# Price cuts for Python.

from libcpp.algorithm cimport stable_sort
from libcpp.memory cimport shared_ptr

cdef extern from "price_filter.h" nogil:
    cppclass Scalarization:
        int64_t weights[MOST_OBJECTIVES]
        int64_t caps[MOST_OBJECTIVES]

    cppclass NativeRoutes "Routes":
        NativeRoutes()
        NativeRoutes(NativeShop*, vector[Objective]) except +
        int64_t length(int job)

    cppclass Prices:
        double unit
        double height(int machine, double time)
        double end(int machine)

    cppclass PriceSearch:
        Prices prices
        vector[int] capacities
        double given_span
        PriceSearch(NativeRoutes, int threads) except +
        void solve(Scalarization, vector[int], int64_t* free, int knots, int steps, int*) except +
        vector[vector[float]] mean_starts() except +

    cppclass JobMasks:
        JobMasks(int jobs) except +
        void flip(int job)

    cppclass PriceCut:
        PriceCut(NativeRoutes, Scalarization, Prices, int64_t* free, int, int64_t, int*) except +
        int64_t routes_of(JobMasks)
        int64_t beyond_routes(JobMasks, const int64_t* free)
        int64_t route_of(int job, const int64_t* free)
        int64_t price_sum(int machine, int64_t time)
        size_t bytes()

    cppclass UsedPrices:
        shared_ptr[PriceCut] cut
        float use

    struct Resolution:
        int knots, steps, capacity

    cppclass NativePriceFilter "PriceFilter"(NativeFilter):
        Resolution resolution
        NativePriceFilter(NativeRoutes, vector[Scalarization], int, int) except +
        void add(UsedPrices) except +
        vector[UsedPrices] cuts() except +

    double search_step_effort "PriceSearch::step_effort"(NativeRoutes, int rest, int knots)
    double rounding_effort "PriceCut::effort"(NativeRoutes, int steps)


cdef Scalarization scalarization_of(weights) except *:
    cdef Scalarization aim
    aim.weights = [*weights, 0][:MOST_OBJECTIVES]
    return aim


cdef bint is_more_used(const UsedPrices& one, const UsedPrices& other) noexcept nogil:
    return one.use > other.use


@cython.final
cdef class Routes(Problem):
    """The caller keeps to the limits in price_cut.h."""
    cdef NativeRoutes routes

    def __init__(self, reduced, costs):
        super().__init__(reduced, costs)
        self.routes = NativeRoutes(&self.shop, self.model.objectives)

    def cut_effort(self, int rest, int knots, int iterations, int steps):
        searching = iterations * search_step_effort(self.routes, rest, knots)
        return searching + rounding_effort(self.routes, steps)


@cython.final
cdef class SavedPrices:
    """The cuts that some filters hold, the most used first."""
    cdef vector[UsedPrices] cuts

    def __init__(self, filters, size_t most):
        cdef PriceFilter each
        cdef UsedPrices used
        cdef size_t at
        for each in filters:
            for used in (<NativePriceFilter*>each.filter).cuts():
                at = 0
                while at < self.cuts.size() and self.cuts[at].cut != used.cut:
                    at += 1
                if at == self.cuts.size():
                    self.cuts.push_back(used)
                else:
                    self.cuts[at].use += used.use
        stable_sort(self.cuts.begin(), self.cuts.end(), &is_more_used)
        self.cuts.resize(min(most, self.cuts.size()))

    @property
    def size(self):
        """In bytes."""
        return sum([self.cuts[at].cut.get().bytes() for at in range(self.cuts.size())])

    def export(self):
        return [written(self.cuts[at], <NativeRoutes*>NULL) for at in range(self.cuts.size())]

    @staticmethod
    def restore(Routes routes not None, vector[string] exported):
        cdef SavedPrices prices = SavedPrices((), 0)
        prices.cuts.resize(exported.size())
        for at in range(exported.size()):
            read(exported[at], prices.cuts[at], &routes.routes)
        return prices


@cython.final
cdef class RootPrices:
    """The prices of the whole shop for one weighted sum. Their cut holds for every label."""
    cdef Routes routes
    cdef Scalarization aim
    cdef unique_ptr[PriceSearch] search
    cdef UsedPrices used
    cdef int halted

    def __init__(self, Routes routes not None, weights, int threads):
        self.routes, self.aim = routes, scalarization_of(weights)
        self.search.reset(new PriceSearch(routes.routes, threads))

    def halt(self):
        raise_flag(&self.halted)

    def resume(self):
        self.halted = 0

    def refine(self, int knots, int iterations, int steps, int64_t highest):
        """Goes on from the last prices. No weighted sum that is sought is over `highest`."""
        cdef vector[int] jobs = range(self.routes.shop.jobs)
        cdef vector[int64_t] free = [0] * self.routes.shop.machines
        cdef PriceSearch* search = self.search.get()
        with nogil:
            search.solve(self.aim, jobs, free.data(), knots, iterations, &self.halted)
            self.used.cut.reset(new PriceCut(
                self.routes.routes, self.aim, search.prices, free.data(), steps, highest,
                &self.halted,
            ))

    def export(self):
        """Once it has been refined."""
        return written(self.used, <NativeRoutes*>NULL)

    def restore(self, string exported):
        read(exported, self.used, &self.routes.routes)

    def restate(self, capacities, double span, caps):
        """For stages of so many machines, and capped maxima. Then the cut serves only `bound`."""
        self.search.get().capacities, self.search.get().given_span = capacities, span
        for at, cap in enumerate(caps):
            self.aim.caps[at] = cap

    def bound(self):
        """Of the whole shop, once it has been restated and refined."""
        cdef const PriceCut* cut = self.used.cut.get()
        cdef vector[int64_t] free = [0] * self.routes.shop.machines
        routes = [cut.route_of(job, free.data()) for job in range(self.routes.shop.jobs)]
        capacities = enumerate(self.search.get().capacities)
        return sum(routes) + sum([count * cut.price_sum(at, 0) for at, count in capacities])


@cython.final
cdef class LabelPrices:
    """The prices for one label, found from `earlier` ones if any. Proof files hold such prices."""
    cdef Prices prices
    cdef int machines

    def __init__(
        self, Routes routes not None, weights, caps, vector[int] rest, vector[int64_t] free,
        int knots, int iterations, LabelPrices earlier,
    ):
        cdef Scalarization aim = scalarization_of(weights)
        cdef unique_ptr[PriceSearch] search
        cdef int halted = 0
        for at, cap in enumerate(caps):
            aim.caps[at] = cap
        search.reset(new PriceSearch(routes.routes, 1))
        if earlier is not None:
            search.get().prices = earlier.prices
        with nogil:
            search.get().solve(aim, rest, free.data(), knots, iterations, &halted)
        self.prices, self.machines = search.get().prices, free.size()

    @property
    def end(self):
        """No later time has a price."""
        return max([self.prices.end(machine) for machine in range(self.machines)])

    def at(self, int machine, vector[double] times):
        cdef double time
        return [self.prices.unit * self.prices.height(machine, time) for time in times]


@cython.final
cdef class PriceFilter(CutFilter):
    def __init__(self, Routes routes not None, directions, int suffix_length, int suffixes):
        cdef vector[Scalarization] native
        for weights in directions:
            native.push_back(scalarization_of(weights))
        self.problem = routes
        self.filter = new NativePriceFilter(routes.routes, native, suffix_length, suffixes)

    def take(self, roots, saved, int knots, int steps, size_t capacity):
        """Fills its pool. New cuts will have so many knots and steps of time."""
        cdef NativePriceFilter* native = <NativePriceFilter*>self.filter
        cdef RootPrices root
        cdef SavedPrices each
        cdef UsedPrices used
        cdef size_t at, room = capacity
        native.resolution = Resolution(knots, steps, capacity + len(roots))
        for index, each in enumerate(saved):
            for at in range(min(each.cuts.size(), room // (len(saved) - index))):
                used = each.cuts[at]
                used.use = min(used.use / 64, 64)
                native.add(used)
                room -= 1
        for root in roots:
            if root.used.cut.get() != NULL:
                root.used.use = 1
                native.add(root.used)
