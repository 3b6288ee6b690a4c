// The dynamic programme over job sets: the state of a prefix, which jobs may come next, the
// transition and dominance. Every search takes them from here.
//
// A state is a column of values. Its rows are, in this order:
//   - for each machine, when it is free;
//   - with setups, the family that each memory holds, and one row that falls as those rise;
//   - each objective's cost so far, from the last objective back to the first.
// A block holds the states of several prefixes of one job set, row by row, a prefix in each lane.
#pragma once

#include <limits>

#include "pauses.h"

namespace model {

// The recurrence of a flow shop: an operation starts once both its job and its machine are ready.
template <class V>
ALWAYS_INLINE V operation_end(V job_ready, V machine_ready, V duration) {
    return larger(job_ready, machine_ready) + duration;
}

// `column[index * stride]`, for the indices in the first `count` lanes.
template <class V>
ALWAYS_INLINE V gather(const value_t* column, size_t stride, V indices, size_t count) {
    value_t values[V::LANES];
    indices.store(values);
    if (count == 1) return V::all(column[values[0] * stride]);
    for (value_t& value : values) value = column[value * stride];
    return V::load(values);
}

// What the transition reads: the states of `width` prefixes, from row `Model::first_row` on.
struct Parents {
    const value_t* rows;
    size_t width;
    value_t first_free;  // row 0, if that is left out
    value_t overtaken;   // by the job that is appended; see `Model::overtaken`
};

template <class V>
struct Child {
    V end;        // of the job that was appended
    V violation;  // by how much it misses its deadline
};

// Features that a caller knows to be absent, so that the compiler can leave their code out.
enum Absent {
    NO_SETUPS = 1, NO_SKIPS = 2, NO_BLOCKING = 4, MAY_WAIT = 8, NO_DELAYS = 16, NO_TIMING = 63
};

struct Model {
    const Shop* shop = nullptr;
    std::vector<Objective> objectives;
    int rows = 0;  // of a state
    // Only these rows tell the prefixes of one set apart. With plain times the first machine is
    // never idle, so the set decides row 0. Nor need a cost be kept that the last job's end tells.
    int first_row = 0, end_row = 0;
    bool counts_setups = false, counts_pairs = false;

    Model() = default;
    // The last `kept_costs` objectives carry their cost from parent to child.
    Model(const Shop* shop, const std::vector<Objective>& objectives, int kept_costs)
        : shop(shop),
          objectives(objectives),
          rows(shop->machines + shop->memories + (shop->memories > 0) + objectives.size()),
          first_row(shop->has_plain_times),
          end_row(rows - objectives.size() + kept_costs) {
        for (const Objective& objective : objectives) {
            counts_setups |= objective.is_setup;
            counts_pairs |= objective.is_pairs && !shop->earlier.empty();
        }
    }

    int cost_row(int objective) const { return rows - 1 - objective; }

    // The state of the empty prefix, in each lane.
    void start(value_t* state, int lanes = 1) const { std::fill_n(state, rows * lanes, 0); }

    // Whether a prefix of the jobs `placed` may go on with `job`. It depends on the set alone, so
    // prefixes of one set have the same continuations.
    ALWAYS_INLINE bool may_come_next(const uint64_t* placed, int job) const {
        if (!shop->predecessors.empty())
            for (int word = 0; word < shop->words; word++)
                if (shop->predecessors[job * shop->words + word] & ~placed[word]) return false;
        return !has_job(placed, job);
    }

    // How many jobs that were before `job` in the previous order are not among those `placed`.
    ALWAYS_INLINE value_t overtaken(const uint64_t* placed, int job) const {
        value_t count = 0;
        for (int word = 0; counts_pairs && word < shop->words; word++)
            count += count_bits(shop->earlier[job * shop->words + word] & ~placed[word]);
        return count;
    }

    // Writes by when a machine must be free after the jobs `placed`, for the others to keep their
    // limits on it; false if it cannot be. They do best to take it in the order of those limits.
    bool latest_free(const uint64_t* placed, int machine, value_t* free) const {
        int64_t latest = INT64_MAX;
        for (const auto [job, time] : shop->limits[machine]) {
            if (has_job(placed, job)) continue;
            const int64_t end = std::min(latest, time), work = shop->time(job, machine);
            latest = shop->has_delays ? latest_start(shop->stops[machine], end, work) : end - work;
        }
        *free = value_t(std::min<uint64_t>(latest, std::numeric_limits<value_t>::max()));
        return latest >= 0;
    }

    // False only if no sequence that begins with this prefix, not empty, keeps the deadlines.
    bool may_keep_deadlines(const uint64_t* placed, const value_t* state) const {
        value_t free;
        for (size_t machine = 0; machine < shop->limits.size(); machine++)
            if (!latest_free(placed, machine, &free) || state[machine] > free) return false;
        return true;
    }

    // Appends `job` to one prefix. `to` may be `from`. ABSENT is only for times that are not plain.
    template <int ABSENT = 0>
    ALWAYS_INLINE Child<Scalar> append(const value_t* from, int job, value_t* to,
                                       value_t overtaken = 0) const {
        if (ABSENT) return transition<Scalar, ABSENT>({from, 1, 0, overtaken}, job, to, nullptr);
        return append_all<Scalar>({from + first_row, 1, from[0], overtaken}, job, to, nullptr);
    }

    // Appends `job` to each of some prefixes, and writes the block `to`, which may hold them.
    //
    // `least`, unless it is null, has each machine's shortest time and gap among the jobs to come.
    // None of them reaches a machine sooner than that after the one before is free. Tightening the
    // free times so far changes no continuation, and makes more states comparable.
    template <class V>
    ALWAYS_INLINE Child<V> append_all(Parents from, int job, value_t* to,
                                      const value_t* least) const {
        if (shop->has_plain_times) return transition<V, NO_TIMING>(from, job, to, least);
        if (!shop->allows_tightening) least = nullptr;
        if (!shop->has_delays) return transition<V, NO_DELAYS>(from, job, to, least);
        return transition<V, 0>(from, job, to, least);
    }

    // Of two prefixes of one set, one that is no larger in any row dominates the other: it has the
    // same memories, so whatever follows, no job ends later and no cost is higher.
    //
    // This is zero in the lanes of `block` that dominate `state`. Both point at `first_row`, and
    // their rows are `width` apart.
    template <class V>
    ALWAYS_INLINE V worse_than(const value_t* block, const value_t* state, size_t width) const {
        V worse = V::all(0);
        for (size_t at = 0; at != (end_row - first_row) * width; at += width)
            worse = worse | excess(V::load(block + at), V::all(state[at]));
        return worse;
    }
    bool dominates(const value_t* state, const value_t* other) const {
        return !worse_than<Scalar>(state + first_row, other + first_row, 1).value;
    }

  private:
    template <class V, int ABSENT>
    ALWAYS_INLINE Child<V> transition(Parents from, int job, value_t* to,
                                      const value_t* least) const {
        constexpr bool PLAIN = ABSENT == NO_TIMING;
        const Shop& shop = *this->shop;
        const int machines = shop.machines;
        const value_t* durations = &shop.durations[job * shop.stride];
        const bool has_skips = !(ABSENT & NO_SKIPS) && shop.has_skips;
        const bool has_delays = !(ABSENT & NO_DELAYS) && shop.has_delays;
        const auto parent = [&](int row) { return from.rows + (row - PLAIN) * from.width; };
        const auto child = [&](int row) { return to + row * V::LANES; };
        V clock = V::all(PLAIN ? from.first_free + durations[0] : shop.release[job]);
        V tight = clock, setups = V::all(0);
        if (PLAIN) clock.store(to);
        for (int machine = 0; !PLAIN && from.rows != to && machine < machines; machine++)
            V::load(parent(machine)).store(child(machine));
        if (!(ABSENT & NO_SETUPS) && shop.memories)
            setups = set_up<V>(from, job, to, has_skips, has_delays);
        if (has_delays && !shop.frozen.empty() && shop.frozen[job]) {
            const value_t* leaves = &shop.frozen_leaves[job * shop.stride];
            for (int machine = 0; machine < machines; machine++)
                larger(V::load(child(machine)), V::all(leaves[machine])).store(child(machine));
            return charge<V, PLAIN>(from, job, to, clock, V::all(shop.frozen_setups[job]));
        }

        const bool is_no_wait = !(ABSENT & MAY_WAIT) && shop.is_no_wait;
        value_t ahead = 0;  // without waiting, the job starts late enough for every machine
        for (int machine = 0; is_no_wait && machine < machines; machine++) {
            if (has_skips && shop.skips(job, machine)) continue;
            clock = larger(clock, excess(V::load(child(machine)), V::all(ahead)));
            ahead += durations[machine];
        }
        value_t* blocked = nullptr;  // the machine that the job holds until it starts on the next
        for (int machine = PLAIN; machine < machines; machine++) {
            if (has_skips && shop.skips(job, machine)) continue;
            const V ready = V::load(PLAIN ? parent(machine) : child(machine));
            const V start = larger(clock, ready), work = V::all(durations[machine]);
            if (has_delays && durations[machine] && !shop.stops[machine].empty()) {
                const Pauses& stops = shop.stops[machine];
                const V one = V::all(1);
                if (blocked) (finish(stops, start, one, from.width) - one).store(blocked);
                clock = finish(stops, start, work, from.width);
            } else {
                if (blocked) start.store(blocked);
                clock = operation_end(clock, ready, work);
            }
            tight = least && machine ? larger(clock, tight + V::all(least[machine - 1])) : clock;
            tight.store(child(machine));
            if (!(ABSENT & NO_BLOCKING) && shop.is_blocking) blocked = child(machine);
            const int at = job * shop.stride + machine;
            if (has_delays && !shop.lags.empty() && shop.lags[at])
                clock = lag_end(shop.breaks, clock, shop.lags[at], shop.overruns[at], from.width);
        }
        return charge<V, PLAIN>(from, job, to, clock, setups);
    }

    // Writes the costs of the children in which `job` ends at `end`.
    template <class V, bool PLAIN>
    ALWAYS_INLINE Child<V> charge(Parents from, int job, value_t* to, V end, V setups) const {
        int row = rows;
        for (const Objective& objective : objectives) {
            const value_t* parent = from.rows + (--row - PLAIN) * from.width;
            const V cost = row < end_row ? V::load(parent) : V::all(0);
            V amount = !PLAIN && objective.is_setup ? setups : end;
            if (objective.is_pairs) amount = V::all(from.overtaken);
            objective.after(cost, job, amount).store(to + row * V::LANES);
        }
        if (shop->deadlines.empty()) return {end, V::all(0)};
        return {end, excess(end, V::all(shop->deadlines[job]))};
    }

    // Adds the setups for `job` to the free times, and writes the new memories. Returns their sum.
    template <class V>
    ALWAYS_INLINE V set_up(Parents from, int job, value_t* to, bool has_skips, bool pauses) const {
        const Shop& shop = *this->shop;
        const int machines = shop.machines, sharing = has_skips ? 1 : machines;
        const size_t jobs = shop.jobs, table = shop.family_count * jobs;
        V sum = V::all(0), falling = V::all(value_t(-1));
        for (int memory = 0; memory < (has_skips ? machines : 1); memory++) {
            V family = V::load(from.rows + (machines + memory) * from.width);
            if (V::LANES > 1)  // lanes past the last prefix hold anything
                family = smaller(family, V::all(shop.family_count - 1));
            if (!(has_skips && shop.skips(job, memory))) {
                for (int machine = memory; machine < memory + sharing; machine++) {
                    value_t* row = to + machine * V::LANES;
                    const value_t* delays = &shop.delays[machine * table + job];
                    const V free = V::load(row), delay = gather(delays, jobs, family, from.width);
                    if (pauses) finish(shop.stops[machine], free, delay, from.width).store(row);
                    else (free + delay).store(row);
                }
                const value_t* charges = &shop.charges[memory * table + job];
                if (counts_setups) sum = sum + gather(charges, jobs, family, from.width);
                family = V::all(shop.families[memory * jobs + job]);
            }
            family.store(to + (machines + memory) * V::LANES);
            falling = falling - family;
        }
        falling.store(to + (machines + shop.memories) * V::LANES);
        return sum;
    }
};

}  // namespace model
