# The plain shop, seen from both ends. Read-only once built, and shared by all threads.

ctypedef uint16_t type_t

# A sequence grows inwards from both ends. Read backwards, with the machines reversed, it has the
# same makespan, so one piece of code serves both ends: each numbers the machines by *stage*, from
# its own side. Stage s of one end is stage `machines - 1 - s` of the other.
cdef enum:
    FRONT = 0
    BACK = 1


@cython.final
cdef class JobTypes:
    """Identical jobs form one type. The search places types, so it never swaps two such jobs.

    ``forward`` is a plain shop with one job of each type, and ``backward`` the same with the
    machines reversed. No objective may exceed ``ceiling``, which signed lanes of ``bits`` hold.
    """

    cdef readonly int bits
    cdef int64_t ceiling
    cdef int count, jobs, machines
    cdef vector[int] copies
    cdef vector[int] first_job  # the copies of a type are numbered from here
    cdef NativeShop shops[2]  # by end
    cdef Model models[2]

    def __init__(self, forward, backward, copies, int64_t ceiling, int bits):
        cdef int end
        for end, reduced in enumerate((forward, backward)):
            read_shop(&self.shops[end], reduced)
            self.models[end] = Model(&self.shops[end], vector[Objective](), 0)
            if not (self.shops[end].has_plain_times and self.shops[end].allows_any_order):
                raise ValueError("only a plain shop can be searched from both ends")
        self.count, self.machines = self.shops[FRONT].jobs, self.shops[FRONT].machines
        self.copies, self.ceiling, self.bits = copies, ceiling, bits
        for count in copies:
            self.first_job.push_back(self.jobs)
            self.jobs += count

    cdef inline int64_t* row(self, int end, int type_) noexcept nogil:
        return &self.shops[end].durations[type_ * self.shops[end].stride]

    def lower_bound(self):
        """No makespan is less: some job must reach each machine first, and some leave it last."""
        cdef NativeShop* shop = &self.shops[FRONT]
        cdef int type_, machine
        cdef int64_t head, load, after, longest = 0
        for machine in range(self.machines):
            head, load, after = INT64_MAX, 0, INT64_MAX
            for type_ in range(self.count):
                longest = max(longest, shop.earliest[type_])
                head = min(head, shop.earliest[type_] - shop.tail(type_, machine))
                load += shop.duration(type_, machine) * self.copies[type_]
                after = min(after, shop.after(type_, machine))
            longest = max(longest, head + load + after)
        return longest
