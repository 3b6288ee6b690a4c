# The machine-based bound on makespan, which is the quickest. No job may skip a machine.
#
# Once a machine is free, it must still process all the remaining jobs. Whichever of them is last
# then needs at least the least time that any of them takes on the later machines.


@cython.final
cdef class LoadBound(Bound):
    cdef int draw(self, Rest rest, Line* lines) noexcept nogil:
        cdef int block, position, at, machine
        cdef value_t after[16]
        cdef Lanes least
        for block in range(self.shop.stride // LANES):
            least = splat(TOP)
            for position in range(rest.count):
                at = rest.jobs[position] * self.shop.stride + block * LANES
                least = smaller(least, load(&self.shop.tails[at]) - load(&self.shop.times[at]))
            at = block * LANES
            store(after, least + load(&self.shop.loads[at]) - load(&rest.done[at]))
            for machine in range(at, min(at + LANES, self.shop.machines)):
                lines[machine] = Line(machine, 1, after[machine - at])
        return self.shop.machines
