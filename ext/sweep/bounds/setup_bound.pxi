# Bounds on total setup, computed on demand.
#
# Each remaining job has at least its least setup. Each family that remains is also entered from
# another one, which may cost more. One need not be: the machine's last family, or else its first.


@cython.final
cdef class SetupBound(Bound):
    cdef vector[value_t] least  # per job, over all memories
    cdef vector[vector[int]] members  # per memory, the jobs by family and then by `entry`
    cdef vector[value_t] entry  # [memory][job]: what it adds to its least, as its family's first

    def __init__(self, Shop shop, Criterion criterion, least, members, entry):
        Bound.__init__(self, shop, criterion)
        self.least, self.members = least, members
        append_rows(self.entry, entry, self.shop.jobs)

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef value_t total = 0, dearest, family
        cdef int memory, position, at
        cdef const int* jobs
        for position in range(rest.count):
            total += self.least[rest.jobs[position]]
        for memory in range(self.shop.memories):
            jobs = rest.in_order(self.members[memory].data())
            dearest = family = 0
            for position in range(rest.count):
                at = memory * self.shop.jobs + jobs[position]
                if self.shop.families[at] != family and not self.shop.skips(jobs[position], memory):
                    family = self.shop.families[at]
                    total += min(dearest, self.entry[at])
                    dearest = max(dearest, self.entry[at])
        lines[0] = Line(0, 0, total)
        return 1


@cython.final
cdef class FamilyBound(Bound):
    """For few families: the cheapest way through those that remain, from the machine's last one.

    `changes[memory][a][b]` is what a change from family `a + 1` to `b + 1` adds to the jobs' least
    setups, by way of any others. Where the last family is not known, it may be any.
    """
    cdef int count
    cdef vector[value_t] least
    cdef vector[value_t] ways  # [memory][set of families][the last family, or 0 for any]

    def __init__(self, Shop shop, Criterion criterion, least, changes):
        cdef vector[value_t] change
        cdef value_t* ways
        cdef value_t* others
        cdef int memory, families, last, first
        Bound.__init__(self, shop, criterion)
        self.least, self.count, self.needs_last = least, self.shop.family_count - 1, True
        self.ways.resize(self.shop.memories * self.shop.family_count << self.count)
        for memory in range(self.shop.memories):
            change.clear()
            append_rows(change, [(), *changes[memory]], self.count, self.count + 1)
            for families in range(1, 1 << self.count):
                ways = self.entry(memory, families)
                for last in range(self.count + 1):
                    ways[last] = TOP
                    for first in range(self.count):
                        if families >> first & 1:
                            others = self.entry(memory, families - (1 << first))
                            ways[last] = min(<uint64_t>ways[last], (
                                <uint64_t>change[last * self.count + first] + others[first + 1]
                            ))

    cdef inline value_t* entry(self, int memory, int families) noexcept nogil:
        return &self.ways[((<size_t>memory << self.count) + families) * (self.count + 1)]

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef value_t total = 0
        cdef const value_t* family
        cdef int memory, position, families
        cdef bint is_known
        for position in range(rest.count):
            total += self.least[rest.jobs[position]]
        for memory in range(self.shop.memories):
            family, families = &self.shop.families[memory * self.shop.jobs], 0
            for position in range(rest.count):
                if not self.shop.skips(rest.jobs[position], memory):
                    families |= 1 << family[rest.jobs[position]] - 1
            is_known = rest.count < self.shop.jobs and not self.shop.skips(rest.last, memory)
            total += self.entry(memory, families)[family[rest.last] * is_known]
        lines[0] = Line(0, 0, total)
        return 1
