# One-machine relaxations, computed on demand, for any number of jobs.
#
# Each keeps one machine and lets the later ones work on any number of jobs at once, so that a job
# ends its tail after it starts on the kept machine. No job ends later that way than it really does.
#
# Jobs that skip the kept machine come last in its orders, and are not delayed by it.


cdef class OneMachineBound(Bound):
    cdef vector[vector[int]] by_due  # per machine, the jobs by due date less the time after it
    cdef vector[vector[int]] by_ratio  # per machine, the jobs by time over weight

    def __init__(self, Shop shop, Criterion criterion, by_due, by_ratio):
        Bound.__init__(self, shop, criterion)
        self.by_due, self.by_ratio = by_due, by_ratio
        self.add_floor()

    cdef inline int64_t due_on(self, int job, int machine) noexcept nogil:
        """When the job must leave this machine to be on time."""
        return <int64_t>self.objective.due[job] - <int64_t>self.shop.after(job, machine)


@cython.final
cdef class JacksonBound(OneMachineBound):
    """For a maximum: earliest due date first minimises the largest lateness (Jackson's rule)."""

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef int machine, position
        cdef int64_t end, worst
        cdef const int* jobs
        for machine in range(self.shop.machines):
            jobs = rest.in_order(self.by_due[machine].data())
            end, worst = 0, -<int64_t>self.bias
            for position in range(rest.count):
                if self.shop.skips(jobs[position], machine):
                    break
                end += self.shop.time(jobs[position], machine)
                worst = max(worst, end - self.due_on(jobs[position], machine))
            lines[machine] = Line(machine, 1, worst + self.bias)
        return self.shop.machines


@cython.final
cdef class MooreBound(OneMachineBound):
    """For a count: late jobs can go last, and the others by due date (as in Moore's rule).

    From the last due date back, `latest[u]` is the latest start that leaves at most `u` jobs late.
    Jobs that are late anyway are counted apart.
    """

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef int64_t latest[MOST_LATE]
        cdef int64_t due, time
        cdef int machine, position, job, late, known, anyway, count = 0
        cdef const int* jobs
        for machine in range(self.shop.machines):
            jobs = rest.in_order(self.by_due[machine].data())
            known = anyway = 0
            for position in reversed(range(rest.count)):
                job = jobs[position]
                if self.objective.cost_with(0, job, rest.earliest[job]):
                    anyway += 1
                elif self.objective.weights[job] and not self.shop.skips(job, machine):
                    due, time = self.due_on(job, machine), self.shop.time(job, machine)
                    if known < MOST_LATE - 1:
                        latest[known] = due
                        known += 1
                    for late in reversed(range(1, known)):
                        latest[late] = max(latest[late - 1], min(latest[late], due) - time)
                    latest[0] = min(latest[0], due) - time
            late = 0
            while late < known and latest[late] < 0:
                late += 1
            lines[count] = Line(machine, anyway + late, 0)
            count += 1
            for late in range(late, known):
                lines[count] = Line(machine, anyway + late + 1, latest[late] + 1)
                count += 1
        return count


cdef class SmithBound(OneMachineBound):
    """For a sum: tardiness is at least the lateness of any chosen jobs, run without the others.

    Least time over weight first minimises their weighted lateness (Smith's rule). A job is chosen
    if it would be later for the typical label than it must be anyway.
    """

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef int machine
        for machine in range(self.shop.machines):
            lines[machine] = self.smith(rest, rest.in_order(self.by_ratio[machine].data()), machine)
        return self.shop.machines

    cdef inline Line smith(self, Rest rest, const int* jobs, int machine) noexcept nogil:
        cdef int64_t end = 0, slope = 0, total = self.bias, time, lateness, late
        cdef int64_t anyway
        cdef int position, job
        cdef bint is_plain = self.shop.has_plain_times
        for position in range(rest.count):
            job = jobs[position]
            time = self.shop.time(job, machine)
            lateness = end + time - self.due_on(job, machine)
            if is_plain:
                late = lateness + <int64_t>rest.typical[machine] > 0
            else:
                anyway = max(rest.earliest[job], self.objective.due[job]) - self.objective.due[job]
                late = lateness + <int64_t>rest.typical[machine] >= anyway
                late &= not self.shop.skips(job, machine)
                total += (1 - late) * <int64_t>self.objective.weights[job] * anyway
            end += late * time
            slope += late * <int64_t>self.objective.weights[job]
            total += late * <int64_t>self.objective.weights[job] * lateness
        return Line(machine, slope, total)


@cython.final
cdef class PositionalBound(SmithBound):
    """For total tardiness, also: the i-th job ends no earlier than the i shortest ones take.

    Pairing those ends with the due dates in rising order costs least, as tardiness is convex.
    Any of the pairs may be counted; those are that would be late for the typical label.
    """

    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef int machine, position, cursor
        cdef int64_t end, slope, total, lateness, late
        cdef const int* jobs
        cdef const int* by_due
        for machine in range(self.shop.machines):
            jobs = rest.in_order(self.by_ratio[machine].data())
            lines[2 * machine] = self.smith(rest, jobs, machine)
            by_due = self.by_due[machine].data()
            end, slope, total, position = 0, 0, self.bias, 0
            for cursor in range(self.shop.jobs):
                if has_job(rest.placed, by_due[cursor]):
                    continue
                if self.shop.skips(by_due[cursor], machine):
                    break
                end += self.shop.time(jobs[position], machine)
                position += 1
                lateness = end - self.due_on(by_due[cursor], machine)
                late = lateness + <int64_t>rest.typical[machine] > 0
                slope += late
                total += late * lateness
            lines[2 * machine + 1] = Line(machine, slope, total)
        return 2 * self.shop.machines
