# The jobs that a prefix leaves, and what bounds need to know about them.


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
        cdef int word, block, position, job, machine, count = 0
        cdef uint64_t bits
        cdef value_t end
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
        # Where jobs skip, one still waits for the work done on each machine that it visits.
        for position in range(count if self.shop.has_skips else 0):
            job = self.jobs[position]
            end = self.shop.earliest[job]
            for machine in range(self.shop.machines):
                if not self.shop.skips(job, machine):
                    end = max(end, <value_t>(self.done[machine] + self.shop.tail(job, machine)))
            self.earliest[job] = end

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
