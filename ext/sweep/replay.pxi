# Labels carried along given jobs, without any search: to restore a layer from its prefixes, and to
# ask whether a kept label and a suffix reach a point.


def restore(Labelling labelling, int depth, bytes data, size_t count):
    """The shard of `count` prefixes, which come grouped by set and in rising order."""
    cdef int words = labelling.shop.words, job_bytes = labelling.job_bytes
    cdef size_t prefix_bytes = depth * job_bytes, start = 0, label
    cdef const uint8_t* prefixes = data
    cdef ShardBuilder builder = ShardBuilder(labelling)
    cdef vector[uint64_t] jobs, following
    cdef value_t* stored
    cdef uint8_t* copy
    if len(data) != count * prefix_bytes or count == 0:
        raise ValueError("the prefixes are cut short")
    read_set(labelling, prefixes, depth, jobs)
    for label in range(1, count + 1):
        if label < count:
            read_set(labelling, prefixes + label * prefix_bytes, depth, following)
            if compare_sets(following.data(), jobs.data(), words) == 0:
                continue
            if compare_sets(following.data(), jobs.data(), words) < 0:
                raise ValueError("the prefixes are out of order")
        builder.add(jobs.data(), label - start, depth, &stored, &copy)
        memcpy(copy, prefixes + start * prefix_bytes, (label - start) * prefix_bytes)
        evaluate_group(labelling, depth, copy, label - start, stored)
        start, jobs = label, following
    return builder.finish()


cdef int read_set(
    Labelling labelling, const uint8_t* prefix, int depth, vector[uint64_t]& jobs
) except -1:
    cdef int position, job
    jobs.assign(labelling.shop.words, 0)
    for position in range(depth):
        job = job_at(prefix, position, labelling.job_bytes)
        if job >= labelling.shop.jobs or not labelling.model.may_come_next(jobs.data(), job):
            raise ValueError("a prefix is no sequence of jobs")
        flip_job(jobs.data(), job)
    return 0


cdef int evaluate_group(
    Labelling labelling, int depth, const uint8_t* prefixes, size_t count, value_t* stored
) except -1:
    cdef Blocks room
    cdef value_t* block
    cdef size_t label, width, start
    cdef vector[uint64_t] placed
    cdef int position, row, job_bytes = labelling.job_bytes
    for label in range(count):
        block = labelling.empty_block(room)
        placed.assign(labelling.shop.words, 0)
        for position in range(depth):
            if not labelling.append(block, placed.data(), job_at(prefixes, position, job_bytes)):
                raise ValueError("a prefix misses a deadline")
        start = stored_at(label, count, labelling.rows, &width)
        for row in range(labelling.rows):
            stored[start + row * width] = block[(labelling.model.first_row + row) * LANES]
        prefixes += depth * job_bytes
    return 0


def completes(Layer layer, jobs, vector[int] suffix, vector[value_t] target):
    """Whether a label of this set, followed by `suffix`, is at least as good as `target`."""
    cdef Labelling labelling = layer.labelling
    cdef size_t index = layer.rank(jobs), part, width, start
    if index == layer.rank(jobs + 1):
        return False
    cdef Group group = layer.groups[index]
    cdef Blocks room
    cdef value_t* block = labelling.empty_block(room)
    cdef value_t* stored = block + labelling.model.first_row * LANES
    cdef vector[uint64_t] prefix = words_of(jobs, layer.words), placed = prefix
    cdef unsigned feasible
    cdef value_t done = labelling.shop.loads[0]
    cdef int job, row, objective
    cdef Lanes over
    for job in suffix:
        if not labelling.model.may_come_next(placed.data(), job):
            return False
        flip_job(placed.data(), job)
        done -= labelling.shop.time(job, 0)
    for part in range(blocks_for(group.count)):
        start = stored_at(part * LANES, group.count, labelling.rows, &width)
        block[0] = done
        for row in range(labelling.rows):
            store(stored + row * LANES, load(group.stored + start + row * width))
        feasible, placed = first_lanes(width), prefix
        for job in suffix:
            feasible &= labelling.append(block, placed.data(), job)
        over = splat(0)
        for objective in range(labelling.objectives):
            row = labelling.model.cost_row(objective)
            over = over | excess(load(block + row * LANES), splat(target.at(objective)))
        if feasible & zeros(over):
            return True
    return False
