# Lower bounds on the tardiness of the unplaced jobs: their optimum on any one machine, where each
# is due earlier by its times on the later machines. That relaxes all the other machines' capacity.

from cpython.ref cimport PyObject

cdef struct Relaxation:
    PyObject* solver  # a Lawler
    JobSet unplaced  # in that solver's numbering
    int64_t optimum


@cython.final
cdef class MiddleBounds:
    """Scratch space for one node at a time. The machines share ``memory`` bytes of cache."""

    cdef Unplaced jobs
    cdef list solvers  # keeps them alive
    cdef vector[Relaxation] machines
    cdef int bottleneck  # the machine with the largest optimum

    def __init__(self, Unplaced jobs, due, size_t memory):
        cdef JobTypes types = jobs.types
        cdef int machine
        self.jobs, self.solvers = jobs, []
        self.machines.resize(types.machines)
        each = [type_ for type_ in range(types.count) for _ in range(types.copies[type_])]
        dates = [due[type_] for type_ in each]
        for machine in reversed(range(types.machines)):
            times = [types.row(FRONT, type_)[machine] for type_ in each]
            solver = Lawler(times, dates, memory // types.machines)
            self.solvers.append(solver)
            self.machines[machine].solver = <PyObject*>solver
            dates = [date - time for date, time in zip(dates, times)]

    cdef int64_t refill(self, int64_t budget) noexcept nogil:
        """Fills each solver's budget up to this much, and returns how much that took."""
        cdef int64_t taken = 0
        cdef size_t machine
        for machine in range(self.machines.size()):
            taken += budget - (<Lawler>self.machines[machine].solver).budget
            (<Lawler>self.machines[machine].solver).budget = budget
        return taken

    cdef void prepare(self, const int64_t* heads) noexcept nogil:
        """Solves every machine from its head on, for all the unplaced jobs."""
        cdef int machine
        cdef size_t word
        cdef uint64_t members
        cdef JobSet unplaced
        cdef const JobSet* bits
        cdef Relaxation* relaxed
        self.bottleneck = 0
        for machine in range(self.jobs.types.machines):
            relaxed, unplaced = &self.machines[machine], 0
            for word in range(self.jobs.members.size()):
                members, bits = self.jobs.members[word], (<Lawler>relaxed.solver).bits + 64 * word
                while members:
                    unplaced |= bits[lowest_bit(members)]
                    members &= members - 1
            relaxed.unplaced = unplaced
            relaxed.optimum = (<Lawler>relaxed.solver).least(unplaced, heads[machine])
            if relaxed.optimum > self.machines[self.bottleneck].optimum:
                self.bottleneck = machine

    cdef inline int64_t without(self, int type_, int machine, int64_t head) noexcept nogil:
        """The optimum on a machine once a job of this type has been placed."""
        cdef Relaxation* relaxed = &self.machines[machine]
        cdef int job = self.jobs.types.first_job[type_] + self.jobs.copies[type_] - 1
        cdef JobSet rest = relaxed.unplaced ^ (<Lawler>relaxed.solver).bits[job]
        return (<Lawler>relaxed.solver).least(rest, head)
