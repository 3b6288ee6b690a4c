# Gives each stop of a tour a next one, at the least total cost, with some arcs barred or fixed.
# Every tour is such an assignment, so none costs less. But it may fall into several cycles.
#
# An arc's reduced cost is its cost less a dual value for each of its ends. None is negative and the
# assignment's own are zero, so a tour costs what the assignment does plus its arcs' reduced costs.

cdef int64_t BARRED = <int64_t>1 << 60  # real costs, and the values, stay within 2^55 of zero


cdef struct Matching:
    vector[int] next, previous  # -1 where there is none
    vector[int64_t] values  # of each stop as an arc's head; its value as a tail follows from `next`


@cython.final
cdef class Assignment:
    cdef int stops
    cdef vector[int64_t] costs  # [tail][head]
    cdef vector[int] fixed_next, fixed_previous  # -1 where it is free
    cdef Matching matching
    cdef int64_t work  # arcs looked at
    cdef vector[int] heads, via
    cdef vector[int64_t] distances

    def __init__(self, costs):
        self.stops = len(costs)
        for tail, row in enumerate(costs):
            for head, cost in enumerate(row):
                self.costs.push_back(BARRED if tail == head else cost)
        self.fixed_next = self.fixed_previous = self.heads = self.via = [-1] * self.stops
        self.distances = [0] * self.stops
        self.matching = Matching(self.via, self.via, self.distances)

    cdef void forget(self) noexcept nogil:
        """Keeps only the fixed arcs."""
        cdef int stop
        for stop in range(self.stops):
            self.matching.next[stop] = self.fixed_next[stop]
            self.matching.previous[stop] = self.fixed_previous[stop]
            self.matching.values[stop] = 0

    cdef inline int64_t own_cost(self, int tail) noexcept nogil:
        return self.costs[tail * self.stops + self.matching.next[tail]]

    cdef inline int64_t tail_value(self, int tail) noexcept nogil:
        return self.own_cost(tail) - self.matching.values[self.matching.next[tail]]

    cdef int list_free_heads(self) noexcept nogil:
        cdef int head, count = 0
        for head in range(self.stops):
            self.heads[count] = head
            count += self.fixed_previous[head] < 0
        return count

    cdef int64_t solve(self) noexcept nogil:
        """Replaces the arcs that are missing or newly barred. Returns the total cost, or BARRED."""
        cdef int64_t total = 0
        cdef int tail
        for tail in range(self.stops):
            if self.matching.next[tail] >= 0 and self.own_cost(tail) == BARRED:
                self.matching.previous[self.matching.next[tail]] = -1
                self.matching.next[tail] = -1
        for tail in range(self.stops):
            if self.matching.next[tail] < 0 and not self.augment(tail):
                return BARRED
        for tail in range(self.stops):
            total += self.own_cost(tail)
        return total

    cdef bint augment(self, int tail) noexcept nogil:
        """Dijkstra's search by reduced cost, to a head with no arc; the arcs on the way shift."""
        cdef int count = self.list_free_heads(), left = count, at, nearest, head = -1
        cdef int* heads = self.heads.data()
        cdef int64_t* distances = self.distances.data()
        cdef int64_t* values = self.matching.values.data()
        cdef const int64_t* costs
        cdef int64_t offset = 0, distance, least
        for at in range(count):
            distances[heads[at]] = BARRED
        while tail >= 0:
            costs, least, nearest = &self.costs[tail * self.stops], BARRED // 2, -1
            for at in range(left):
                head = heads[at]
                distance = offset + costs[head] - values[head]
                if distance < distances[head]:
                    distances[head], self.via[head] = distance, tail
                if distances[head] < least:
                    least, nearest = distances[head], at
            self.work += left
            if nearest < 0:
                return False
            left -= 1
            head = heads[nearest]
            heads[nearest], heads[left] = heads[left], head
            tail = self.matching.previous[head]
            if tail >= 0:
                offset = least - self.tail_value(tail)
        for at in range(left, count):
            values[heads[at]] -= least - distances[heads[at]]
        while head >= 0:
            tail = self.matching.previous[head] = self.via[head]
            head, self.matching.next[tail] = self.matching.next[tail], head
        return True
