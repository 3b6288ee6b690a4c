# The jobs that a prefix leaves, and what bounds need to know about them.


cdef inline value_t earliest_end(NativeShop* shop, int job, const value_t* done) noexcept nogil:
    """Where jobs skip, one still waits for the work `done` on each machine that it visits."""
    cdef value_t end = shop.earliest[job]
    cdef int machine
    for machine in range(shop.machines if shop.has_skips else 0):
        if not shop.skips(job, machine):
            end = max(end, <value_t>(done[machine] + shop.tail(job, machine)))
    return end


@cython.final
cdef class Rest:
    cdef NativeShop* shop
    cdef int count
    cdef int last  # the prefix's last job
    cdef uint64_t index  # the set as a number, for tables; meaningful up to 63 jobs
    cdef const uint64_t* placed
    cdef vector[value_t] least  # each machine's shortest remaining time, with the gap after it
    cdef vector[value_t] done  # each machine's time in the prefix
    cdef vector[value_t] typical  # the free times of some label; it only steers which bound is used
    cdef vector[value_t] earliest  # by job: it ends no sooner
    cdef vector[int] jobs, picked

    def __init__(self, Labelling labelling):
        cdef NativeShop* shop = labelling.shop
        self.shop = shop
        self.least.resize(shop.stride)
        self.done.resize(shop.stride)
        self.typical.resize(shop.stride)
        self.earliest = shop.earliest
        self.jobs.resize(shop.jobs)
        self.picked.resize(shop.jobs + 1)

    cdef void reset(self, const uint64_t* placed) noexcept nogil:
        cdef int word, block, position, job, count = 0
        cdef uint64_t bits
        cdef Lanes least, done, times
        for word in reversed(range(self.shop.words)):
            bits = ~placed[word]
            if word == self.shop.words - 1:
                bits &= (<uint64_t>1 << self.shop.jobs % 64) - 1
            self.index = bits
            while bits:
                self.jobs[count] = 64 * word + lowest_bit(bits)
                count += 1
                bits &= bits - 1
        self.placed, self.count = placed, count
        for block in range(self.shop.stride // LANES):
            least = splat(TOP if count else 0)
            done = load(&self.shop.loads[block * LANES])
            for position in range(count):
                job = self.jobs[position]
                times = load(&self.shop.times[job * self.shop.stride + block * LANES])
                least = smaller(least, times)
                done = done - times
            if count and not self.shop.lags.empty():
                least = self.least_with_gaps(block * LANES)
            store(&self.least[block * LANES], least)
            store(&self.done[block * LANES], done)
        for position in range(count if self.shop.has_skips else 0):
            job = self.jobs[position]
            self.earliest[job] = earliest_end(self.shop, job, self.done.data())

    cdef Lanes least_with_gaps(self, int machine) noexcept nogil:
        cdef Lanes least = splat(TOP)
        cdef int position, at
        for position in range(self.count):
            at = self.jobs[position] * self.shop.stride + machine
            least = smaller(least, load(&self.shop.times[at]) + load(&self.shop.gaps[at]))
        return least

    cdef inline const int* in_order(self, const int* order) noexcept nogil:
        """The remaining ones among all the jobs in `order`; valid until the next call."""
        cdef int position, count = 0
        cdef int* picked = self.picked.data()
        for position in range(self.shop.jobs):
            picked[count] = order[position]
            count += not has_job(self.placed, order[position])
        return picked
