# model.h for Cython, and the one place where a Python shop becomes a native one.
#
# The file that includes this one first declares `value_t`: int64_t, unless it sets VALUE_BITS.

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

cdef extern from "model.h" nogil:
    const value_t NO_DEADLINE "model::NO_DEADLINE"
    bint has_job(const uint64_t* jobs, unsigned job)
    void flip_job(uint64_t* jobs, unsigned job)

    struct Pause "model::Pause":
        value_t begin "from"
        value_t to, length

    struct Limit "model::Limit":
        int job
        int64_t time

    cppclass NativeShop "model::Shop":
        int jobs, machines, stride, words, memories, family_count
        bint has_plain_times, allows_any_order, allows_tightening, is_shift_invariant
        bint has_release, has_skips, is_blocking, is_no_wait, has_delays
        value_t steady_from
        vector[value_t] durations, skipped, release, families, delays, charges
        vector[uint64_t] predecessors, earlier
        vector[value_t] deadlines, lags, overruns, frozen, frozen_setups, frozen_leaves
        vector[vector[Pause]] stops
        vector[Pause] breaks
        vector[value_t] times, gaps, tails, loads, earliest
        vector[vector[Limit]] limits
        value_t duration(int job, int machine)
        value_t time(int job, int machine)
        value_t gap(int job, int machine)
        value_t tail(int job, int machine)
        value_t after(int job, int machine)
        value_t delay(int machine, int family, int job)
        bint skips(int job, int machine)

    cppclass Objective "model::Objective":
        vector[value_t] due, weights
        bint is_max, is_count, is_setup, is_pairs
        V after[V](V cost, int job, V end)
        value_t cost_with "with"(value_t cost, int job, value_t end)

    struct Scalar "model::Scalar":
        value_t value

    struct Appended "model::Child<model::Scalar>":
        Scalar end, violation

    cppclass Model "model::Model":
        NativeShop* shop
        vector[Objective] objectives
        int rows, first_row, end_row
        Model()
        Model(NativeShop* shop, vector[Objective] objectives, int kept_costs) except +
        int cost_row(int objective)
        void start(value_t* state, int lanes)
        bint may_come_next(const uint64_t* placed, int job)
        value_t overtaken(const uint64_t* placed, int job)
        bint latest_free(const uint64_t* placed, int machine, value_t* free)
        bint may_keep_deadlines(const uint64_t* placed, const value_t* state)
        Appended append(const value_t* parent, int job, value_t* child)
        bint dominates(const value_t* state, const value_t* other)

    V operation_end "model::operation_end"[V](V job_ready, V machine_ready, V duration)


cdef int read_shop(NativeShop* native, reduced) except -1:
    """Fills in a new shop from a `Reduced` of exactmo/flowshop/reduced.py."""
    cdef int job, machine, at
    shop = reduced.shop
    native.jobs, native.machines = shop.jobs, shop.machines
    native.stride, native.words = (native.machines + 15) // 16 * 16, native.jobs // 64 + 1
    native.has_plain_times, native.allows_any_order = shop.has_plain_times, shop.allows_any_order
    native.allows_tightening = reduced.allows_tightening
    native.is_shift_invariant = reduced.is_shift_invariant
    native.has_release, native.has_skips = any(shop.release), shop.skips is not None
    native.is_blocking, native.is_no_wait = shop.variant == "blocking", shop.variant == "no-wait"
    native.memories = len(reduced.families)
    native.family_count = max(map(len, reduced.delays), default=0)
    append_rows(native.durations, shop.times, native.stride)
    append_rows(native.skipped, shop.skips or (), native.stride)
    append_rows(native.release, (shop.release,), native.jobs)
    append_rows(native.families, reduced.families, native.jobs)
    for table in reduced.delays:
        append_rows(native.delays, table, native.jobs, native.family_count)
    for table in reduced.charges:
        append_rows(native.charges, table, native.jobs, native.family_count)
    append_sets(native.predecessors, () if shop.allows_any_order else shop.predecessors)
    append_sets(native.earlier, reduced.earlier)
    read_rules(native, reduced)

    append_rows(native.times, reduced.least_delays, native.stride)
    append_rows(native.gaps, reduced.gaps, native.stride, native.jobs)
    native.tails, native.earliest = native.times, native.release
    native.loads.resize(native.stride)
    for job in range(native.jobs):
        for machine in reversed(range(native.machines)):
            at = job * native.stride + machine
            native.times[at] += native.durations[at]
            native.earliest[job] += native.gaps[at]
            native.tails[at] = native.times[at] + native.earliest[job] - native.release[job]
            native.loads[machine] += native.times[at]
            native.earliest[job] += native.durations[at]
    return 0


cdef int read_rules(NativeShop* native, reduced) except -1:
    shop = reduced.shop
    native.has_delays = bool(shop.lags or shop.downtime or shop.frozen)
    native.steady_from = reduced.steady_from
    for date in shop.deadlines or ():
        native.deadlines.push_back(NO_DEADLINE if date is None else date)
    append_rows(native.lags, shop.lags or (), native.stride)
    append_rows(native.overruns, reduced.overruns, native.stride)
    native.stops.resize(native.machines)
    for machine, stops in enumerate(shop.downtime or ()):
        for begin, end in stops:
            native.stops[machine].push_back(Pause(begin, end, end - begin))
    for at, length in shop.breaks:
        native.breaks.push_back(Pause(at, at, length))
    native.frozen.resize(native.jobs if shop.frozen else 0)
    native.frozen_setups = native.frozen
    native.frozen_leaves.resize(native.frozen.size() * native.stride)
    for timed in shop.frozen:
        native.frozen[timed.job], native.frozen_setups[timed.job] = True, timed.setup
        for stay in timed.stays:
            native.frozen_leaves[timed.job * native.stride + stay.machine] = stay.left
    native.limits.resize(len(reduced.limits))
    for machine, limits in enumerate(reduced.limits):
        for time, job in limits:
            native.limits[machine].push_back(Limit(job, time))
    return 0


cdef inline Objective read_objective(cost, int charge) except *:
    """From a `Cost`, whose numbers must fit `value_t`, and a `Charge` of reduced.py."""
    cdef Objective objective
    objective.due, objective.weights = cost.due, cost.weights
    objective.is_max, objective.is_count = cost.is_max, cost.is_count
    objective.is_setup, objective.is_pairs = charge == 1, charge == 2
    return objective


cdef int append_sets(vector[uint64_t]& words, sets) except -1:
    """A set for each job, or none at all."""
    for jobs in sets:
        for at in range(len(sets) // 64 + 1):
            words.push_back(jobs >> (64 * at) & 0xFFFF_FFFF_FFFF_FFFF)
    return 0


cdef int append_rows(vector[value_t]& values, rows, size_t width, size_t height=0) except -1:
    """Pads each row with zeros to `width`, and adds rows of zeros until there are `height`."""
    cdef size_t at, start = values.size()
    values.resize(start + max(height, <size_t>len(rows)) * width)
    for row in rows:
        for at, value in enumerate(row):
            values[start + at] = value
        start += width
    return 0
