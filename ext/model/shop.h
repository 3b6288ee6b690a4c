// The shop and its objectives, as every compiled search reads them. model.pxi fills them in from
// Python, and neither changes afterwards.
#pragma once

#include <algorithm>
#include <vector>

#include "vector.h"

// A time or a cost. The sweep is compiled for three unsigned widths; Python proves that all fits.
#ifdef VALUE_BITS
using value_t = std::conditional_t<
    VALUE_BITS == 16, uint16_t, std::conditional_t<VALUE_BITS == 32, uint32_t, uint64_t>>;
#else
using value_t = int64_t;
#endif

// A set of jobs is `Shop::words` words, with a bit for each job.
inline bool has_job(const uint64_t* jobs, unsigned job) { return jobs[job / 64] >> job % 64 & 1; }
inline void flip_job(uint64_t* jobs, unsigned job) { jobs[job / 64] ^= uint64_t(1) << job % 64; }

namespace model {

using Values = std::vector<value_t>;

constexpr value_t NO_DEADLINE = value_t((uint64_t(1) << 60) - 1);  // at least any time

// A stop lasts `from` one time `to` another. A break takes `length` on the wall, and no work time.
struct Pause {
    value_t from, to, length;
};
using Pauses = std::vector<Pause>;  // in order

// When a job must be done on some machine, or else a deadline is missed.
struct Limit {
    int job;
    int64_t time;
};

// `Reduced` in exactmo/flowshop/reduced.py explains the properties, the memories and the families.
struct Shop {
    int jobs, machines;
    int stride;  // values in a job's row: the machines, padded with zeros to a multiple of 16
    int words;   // in a set of jobs, with at least one bit to spare
    bool has_plain_times, allows_any_order, allows_tightening, is_shift_invariant;
    bool has_release, has_skips, is_blocking, is_no_wait;
    bool has_delays;  // lags, stops or frozen jobs
    value_t steady_from;  // no release date, stop or break comes later

    Values durations, skipped;   // [job][machine]
    Values release;              // [job]
    int memories, family_count;  // the family 0, which stands for no job yet, is counted
    Values families;             // [memory][job]
    Values delays, charges;      // [machine or memory][family][job]
    std::vector<uint64_t> predecessors;  // [job][word]: those that come before it; or empty
    // Each of these is empty in a shop without it.
    Values deadlines;               // [job]
    Values lags, overruns;          // [job][machine]; see `lag_end`
    std::vector<Pauses> stops;      // [machine]
    Pauses breaks;
    Values frozen, frozen_setups;   // [job]: whether it is, and its setups. It ends at its release.
    Values frozen_leaves;           // [job][machine]
    std::vector<uint64_t> earlier;  // [job][word]: those before it in the previous order

    // What bounds use. No sequence depends on them.
    Values times;     // [job][machine]: its duration, and the least setup before it
    Values gaps;      // [job][machine]: the least working time that its lag there takes
    Values tails;     // [job][machine]: its time there, and all its gaps and durations after that
    Values loads;     // [machine]: the sum of the times
    Values earliest;  // [job]: its release date plus its durations and gaps
    std::vector<std::vector<Limit>> limits;  // [machine], the latest first; or empty

    value_t duration(int job, int machine) const { return durations[job * stride + machine]; }
    value_t time(int job, int machine) const { return times[job * stride + machine]; }
    value_t gap(int job, int machine) const { return gaps[job * stride + machine]; }
    value_t tail(int job, int machine) const { return tails[job * stride + machine]; }
    value_t after(int job, int machine) const { return tail(job, machine) - time(job, machine); }
    bool skips(int job, int machine) const { return has_skips && skipped[job * stride + machine]; }
    value_t delay(int machine, int family, int job) const {
        return memories ? delays[(size_t(machine) * family_count + family) * jobs + job] : 0;
    }
};

// One value, with the operations of a Vector, so that one template serves both.
struct Scalar {
    static constexpr int LANES = 1;
    value_t value;

    static Scalar all(value_t value) { return {value}; }
    static Scalar load(const value_t* from) { return {*from}; }
    void store(value_t* to) const { *to = value; }
    Scalar operator+(Scalar other) const { return all(value + other.value); }
    Scalar operator-(Scalar other) const { return all(value - other.value); }
    Scalar operator*(Scalar other) const { return all(value * other.value); }
    Scalar operator|(Scalar other) const { return all(value | other.value); }
    friend Scalar larger(Scalar a, Scalar b) { return all(std::max(a.value, b.value)); }
    friend Scalar smaller(Scalar a, Scalar b) { return all(std::min(a.value, b.value)); }
    friend Scalar excess(Scalar a, Scalar b) { return larger(a, b) - b; }
    friend unsigned zeros(Scalar a) { return !a.value; }
};

// The sum, or the largest, of weight * max(0, end - due) over the jobs. A count takes 1 for any
// lateness. In place of a job's end, total setup takes its setups, and reordered pairs the number
// of jobs that it overtakes.
struct Objective {
    Values due, weights;
    bool is_max, is_count, is_setup, is_pairs;

    // The cost of a prefix, once `job` has been appended and ends at `end`.
    template <class V>
    ALWAYS_INLINE V after(V cost, int job, V end) const {
        V late = excess(end, V::all(due[job]));
        if (is_count) late = smaller(late, V::all(1));
        late = late * V::all(weights[job]);
        return is_max ? larger(cost, late) : cost + late;
    }
    value_t with(value_t cost, int job, value_t end) const {
        return after(Scalar{cost}, job, Scalar{end}).value;
    }
};

}  // namespace model
