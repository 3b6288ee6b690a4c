# One thread's work on a layer: each set pulls labels from its parents, bounds them, drops the
# dominated ones, asks the filters if there are any, and stores the rest.

from cpython.pycapsule cimport PyCapsule_GetPointer

cdef extern from "filter.h" nogil:
    cppclass Filter:
        int keeps(Filter*, const uint64_t* placed, const int64_t* label, const int* halt)


@cython.final
cdef class Estimate:
    """One objective's lower bound for the labels of the current set."""
    cdef Bound bound
    cdef bint is_max, is_count
    cdef value_t bias, floor
    cdef int row
    cdef vector[Line] lines
    cdef int count
    cdef value_t values[16]  # for the block last seen
    cdef value_t least[16]  # over the blocks that had a label to offer, lane by lane

    def __init__(self, Bound bound, int row):
        self.bound, self.row = bound, row
        self.is_max, self.is_count = bound.objective.is_max, bound.objective.is_count
        self.bias = bound.bias
        store(self.least, splat(TOP))
        self.lines.resize(bound.shop.machines * (MOST_LATE if self.is_count else LINES_PER_MACHINE))

    cdef inline void prepare(self, Rest rest) noexcept nogil:
        self.count = self.bound.draw(rest, self.lines.data()) if rest.count else 0
        self.floor = self.bias + (0 if self.bound.latest_first.empty() else self.bound.floor(rest))

    cdef inline void follow(self, Rest rest) noexcept nogil:
        """For the same set with another last job."""
        if self.bound.needs_last and rest.count:
            self.bound.draw(rest, self.lines.data())

    cdef inline Lanes of(self, value_t* block) noexcept nogil:
        cdef Lanes cost = load(block + self.row * LANES)
        cdef const Line* lines = self.lines.data()
        if self.is_max:
            # The maximum will reach its bound anyway, so the label may carry that now.
            cost = larger(cost, highest(lines, self.count, block, self.floor) - splat(self.bias))
            store(block + self.row * LANES, cost)
        elif self.is_count:
            cost = cost + highest_step(lines, self.count, block)
        else:
            cost = cost + highest(lines, self.count, block, self.floor) - splat(self.bias)
        store(self.values, cost)
        return cost

    cdef inline void note(self, size_t width) noexcept nogil:
        cdef Lanes unused = splat(TOP) - all_ones_below(width)
        store(self.least, smaller(load(self.least), load(self.values) | unused))


@cython.final
cdef class Expander:
    cdef Labelling labelling
    cdef list estimates
    cdef Estimate first, second, third  # the third may be None
    cdef Region region
    cdef Rest rest
    cdef Candidates candidates
    cdef ShardBuilder builder
    cdef Blocks room
    cdef value_t* block
    cdef vector[Filter*] filters
    cdef vector[int64_t] asked  # one label, as filters take it
    cdef vector[value_t] latest  # by machine: a label that frees it later will miss a deadline
    cdef int halted

    def __init__(self, Labelling labelling):
        self.labelling = labelling
        self.rest = Rest(labelling)
        self.candidates = Candidates(labelling)
        self.builder = ShardBuilder(labelling)
        self.block = labelling.empty_block(self.room)
        self.asked.resize(labelling.model.rows + labelling.objectives)
        self.latest.resize(labelling.shop.limits.size())

    def aim(self, bounds, region, *filters):
        """For the calls that follow. The caller keeps alive what owns each filter's capsule."""
        self.filters.clear()
        for capsule in filters:
            if capsule is not None:
                self.filters.push_back(<Filter*>PyCapsule_GetPointer(capsule, "Filter"))
        self.estimates = [
            Estimate(bounds[objective], self.labelling.model.cost_row(objective))
            for objective in range(self.labelling.objectives)
        ]
        self.first, self.second, self.third = [*self.estimates, None][:3]
        self.region, self.halted = region, 0

    def halt(self):
        """From any thread: makes `expand` return soon."""
        raise_flag(&self.halted)

    @property
    def ideal(self):
        """No label kept since `aim` has a lower bound than this, in any objective."""
        return [least_lane(load((<Estimate>each).least)) for each in self.estimates]

    def root_bounds(self):
        """The bounds of the empty prefix, as if its first job had the least setups."""
        cdef vector[uint64_t] nothing = words_of(0, self.labelling.shop.words)
        cdef int machine
        cdef value_t reached = 0  # no job reaches the machine sooner
        self.rest.reset(nothing.data())
        self.block = self.labelling.empty_block(self.room)
        for machine in range(self.labelling.shop.machines):
            reached = max(reached, self.block[machine * LANES])
            store(&self.block[machine * LANES], splat(reached))
            reached += self.rest.least[machine]
            if self.rest.shop.memories or self.rest.shop.has_skips:
                reached = 0
        self.prepare()
        return [least_lane((<Estimate>each).of(self.block)) for each in self.estimates]

    def expand(self, Layer parents, moves, low, high, size_t shard_size):
        """Builds the child sets from `low` on, until `high`, a full shard or a halt.

        Returns the shard, or None if no label lives, and the set to go on from.
        """
        cdef Children children = Children(parents, moves, low, high)
        cdef bint more
        with nogil:
            more = children.advance()
            while more and self.builder.size() < shard_size and not is_raised(&self.halted):
                self.collect(children, parents.depth)
                if not self.filters.empty():
                    self.apply_filters(children.current.data())
                if self.candidates.kept:
                    self.keep(children.current.data(), parents.depth)
                more = children.advance()
        shard = self.builder.finish()
        return shard, number_of(children.current.data(), children.words) if more else high

    cdef inline void prepare(self) noexcept nogil:
        """Draws the lines of the current set, with the block's first label as the typical one."""
        cdef int machine
        for machine in range(self.labelling.shop.machines):
            self.rest.typical[machine] = self.block[machine * LANES]
        self.first.prepare(self.rest)
        self.second.prepare(self.rest)
        if self.third is not None:
            self.third.prepare(self.rest)

    cdef int collect(self, Children children, int depth) except -1 nogil:
        """Offers the current set each label of each parent that its bounds leave alive."""
        cdef size_t index, part, label, width, start
        cdef size_t prefix_bytes = depth * self.labelling.job_bytes
        cdef value_t* block = self.block
        cdef const uint8_t* prefixes
        cdef const value_t* least = NULL
        cdef Edge edge
        cdef Lanes first, second
        cdef unsigned lanes
        if self.labelling.dominance:
            least = self.rest.least.data()
        self.rest.reset(children.current.data())
        self.candidates.count = self.candidates.batch = self.candidates.kept = 0
        for index in range(self.latest.size()):
            if not self.labelling.model.latest_free(self.rest.placed, index, &self.latest[index]):
                return 0
        for index in range(children.edge_count):
            edge = children.edges[index]
            self.candidates.reserve(edge.parent.count)
            if index + 1 < children.edge_count:
                self.fetch(children.edges[index + 1].parent)
            for part in range(blocks_for(edge.parent.count)):
                label = part * LANES
                start = stored_at(label, edge.parent.count, self.labelling.rows, &width)
                lanes = first_lanes(width) & append_block(
                    self.labelling.model, edge.parent.stored + start, width,
                    self.rest.done[0] - self.rest.shop.time(edge.job, 0), self.rest.placed,
                    edge.job, least, block,
                )
                if label == 0:
                    self.rest.last = edge.job
                    if index == 0:
                        self.prepare()
                    else:
                        self.first.follow(self.rest)
                        self.second.follow(self.rest)
                        if self.third is not None:
                            self.third.follow(self.rest)
                first, second = self.first.of(block), self.second.of(block)
                lanes &= self.region.may_hold(first, second)
                if lanes and not self.latest.empty():
                    lanes &= self.in_time()
                if lanes:
                    self.first.note(width)
                    self.second.note(width)
                    if self.third is not None:
                        self.third.of(block)
                        self.third.note(width)
                    prefixes = edge.parent.prefixes + label * prefix_bytes
                    self.offer(lanes, prefixes, prefix_bytes, edge.job)
            if self.candidates.count - self.candidates.batch >= self.candidates.least_batch:
                self.candidates.close_batch(&self.halted)
        self.candidates.close_batch(&self.halted)
        return 0

    cdef unsigned in_time(self) noexcept nogil:
        cdef Lanes over = splat(0)
        cdef size_t machine
        for machine in range(self.latest.size()):
            over = over | excess(load(self.block + machine * LANES), splat(self.latest[machine]))
        return zeros(over)

    cdef inline void fetch(self, const Group* parent) noexcept nogil:
        """Asks the cache for a parent's first labels, while those of the one before are at work."""
        cdef size_t line, size = min(parent.count, <size_t>2 * LANES) * self.labelling.rows
        for line in range(1, (size * sizeof(value_t) + 127) // 64):
            prefetch(<const char*>parent.stored + 64 * line)
        prefetch(parent.prefixes)

    cdef inline void offer(
        self, unsigned lanes, const uint8_t* prefixes, size_t prefix_bytes, int job
    ) noexcept nogil:
        cdef const value_t* stored = self.block + self.labelling.model.first_row * LANES
        cdef size_t lane, count = self.candidates.count, width = self.candidates.width
        cdef size_t rows = self.candidates.rows
        cdef value_t* target = self.candidates.row(0) + count
        cdef Origin* origins = self.candidates.origins.data()
        cdef const value_t* last = &self.second.values[0]
        cdef unsigned taken = 0, inside
        if self.third is not None:
            last = self.third.values
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - 1
            origins[count] = Origin(prefixes + lane * prefix_bytes, job)
            prefetch(origins[count].prefix)
            inside = self.region.holds(
                self.first.values[lane], self.second.values[lane], last[lane]
            )
            taken |= inside << lane
            count += inside
        compress(taken, rows, stored, LANES, target, width)
        if not self.filters.empty():
            compress(taken, 1, self.first.values, 0, target + rows * width, 0)
            compress(taken, 1, self.second.values, 0, target + (rows + 1) * width, 0)
            if self.third is not None:
                compress(taken, 1, self.third.values, 0, target + (rows + 2) * width, 0)
        self.candidates.count = count

    cdef int apply_filters(self, const uint64_t* jobs) except -1 nogil:
        """Drops the candidates that some filter does not keep, or only some of them if halted."""
        cdef size_t block, label, index
        cdef unsigned lanes
        cdef int keeps
        for block in range(blocks_for(self.candidates.count)):
            lanes = 0 if is_raised(&self.halted) else self.candidates.alive[block]
            while lanes:
                label = block * LANES + lowest_bit(lanes)
                lanes &= lanes - 1
                self.describe(label)
                index, keeps = 0, 1
                while keeps > 0 and index < self.filters.size():
                    keeps = self.filters[index].keeps(
                        self.filters[index], jobs, self.asked.data(), &self.halted
                    )
                    index += 1
                if keeps < 0:
                    with gil:
                        raise MemoryError
                if not keeps:
                    self.candidates.drop(label)
        return 0

    cdef inline void describe(self, size_t label) noexcept nogil:
        """Lays a candidate out as filter.h says."""
        cdef Model* model = &self.labelling.model
        cdef int machines = model.shop.machines, objectives = self.labelling.objectives, row
        cdef int costs = model.rows - objectives, stored = self.labelling.rows
        cdef int64_t* asked = self.asked.data()
        asked[0] = self.rest.done[0]
        for row in range(model.first_row, machines):
            asked[row] = self.candidates.row(row - model.first_row)[label]
        for row in range(machines, costs):
            asked[row + 2 * objectives] = self.candidates.row(row - model.first_row)[label]
        for row in range(costs, model.end_row):
            asked[machines + row - costs] = self.candidates.row(row - model.first_row)[label]
        for row in range(objectives):
            asked[machines + objectives + row] = self.candidates.row(stored + row)[label]

    cdef int keep(self, const uint64_t* jobs, int depth) except -1 nogil:
        """Stores the candidates that no other dominates."""
        cdef size_t block, job_bytes = self.labelling.job_bytes, prefix_bytes = depth * job_bytes
        cdef const Origin* origins = self.candidates.origins.data()
        cdef value_t* stored
        cdef uint8_t* prefix
        cdef unsigned lanes
        cdef Origin origin
        self.builder.add(jobs, self.candidates.kept, depth + 1, &stored, &prefix)
        self.candidates.copy_kept(stored)
        for block in range(blocks_for(self.candidates.count)):
            lanes = self.candidates.alive[block]
            while lanes:
                origin = origins[block * LANES + lowest_bit(lanes)]
                lanes &= lanes - 1
                copy_prefix(prefix, origin.prefix, prefix_bytes)
                prefix[prefix_bytes] = origin.job & 0xFF
                prefix[prefix_bytes + 1] = origin.job >> 8
                prefix += prefix_bytes + job_bytes
        return 0
