// A shop with parallel machines, and the schedules found for it. exactmo/flowshop/parallel.py states
// the same timing in Python.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <vector>

#include "portability.h"

using Times = std::vector<int64_t>;
using Spans = std::vector<std::pair<int64_t, int64_t>>;
using Values = std::array<int64_t, 3>;  // zero for an objective that is absent

constexpr int64_t NEVER = int64_t(1) << 60;

// The sum, or the largest, of weight * max(0, end - due) over the jobs. A count takes 1 for any
// lateness.
struct Cost {
    Times due, weights;
    bool is_max, is_count;

    int64_t of(int job, int64_t end) const {
        return weights[job] * (is_count ? end > due[job] : std::max<int64_t>(0, end - due[job]));
    }
    int64_t with(int64_t cost, int job, int64_t end) const {
        return is_max ? std::max(cost, of(job, end)) : cost + of(job, end);
    }
};

struct Stage {
    int machines;
    Times times;               // [job]; negative for a job that skips the stage, or has begun it
    Times lags, overruns;      // [job], or empty. A lag that ends in a break ends `overrun` after it.
    Times setups;              // [before][after], or empty. The diagonal is for a machine's first job.
    Times free;                // [machine], at the outset
    std::vector<int> last;     // [machine]: its last job at the outset, or negative
    std::vector<Spans> stops;  // [machine], or empty: from and to
    // [machine]: the end of its last stop that some other machine lacks. Empty if none has one.
    Times own_until;
    // [job]: its place in the previous order, if it enters the shop here; else negative. Empty
    // unless reordered pairs are counted.
    std::vector<int> ranks;

    bool is_ranked(int job) const { return !ranks.empty() && ranks[job] >= 0; }

    // Whether machines that are free at these times have the same stops ahead of them.
    bool are_alike(const int64_t* from) const {
        return std::equal(own_until.begin(), own_until.end(), from, std::less_equal<>());
    }

    // `before` is the machine's last job, or negative.
    int64_t setup(int before, int job) const {
        return setups.empty() ? 0 : setups[(before < 0 ? job : before) * times.size() + job];
    }

    // The machine's first stop that is not over by then.
    Spans::const_iterator stop_after(int machine, int64_t time) const {
        return std::partition_point(stops[machine].begin(), stops[machine].end(),
                                    [&](const auto& each) { return each.second <= time; });
    }

    // When work is done that may begin at `start`. It pauses over the machine's stops.
    int64_t finish(int machine, int64_t start, int64_t work) const {
        int64_t end = start + work;
        if (stops.empty() || !work) return end;
        for (auto stop = stop_after(machine, start); stop != stops[machine].end() && stop->first < end; stop++)
            end += stop->second - std::max(start, stop->first);
        return end;
    }

    // When that work really begins. Work of no length does not wait.
    int64_t begin(int machine, int64_t start, int64_t work) const {
        return stops.empty() || !work ? start : finish(machine, start, 1) - 1;
    }

    // When the job is there and the machine is set up for it.
    int64_t ready(int machine, int job, int64_t arrival, int64_t from, int before) const {
        return std::max(arrival, finish(machine, from, setup(before, job)));
    }
};

struct Stages {
    int jobs;
    Times release;    // [job]: when it may go on, or was complete if it has no operation left
    Times deadlines;  // [job]
    Spans breaks;     // time and length
    std::vector<Stage> stages;
    std::vector<Cost> costs;
    // Which objective counts the reordered pairs, or negative. Its `Cost` is zero, and the jobs
    // that have begun add `reordered` to it.
    int pairs;
    int64_t reordered;

    // When a job may go on, or is complete, after its operation ends.
    int64_t after_lag(const Stage& stage, int job, int64_t end) const {
        if (stage.lags.empty() || !stage.lags[job]) return end;
        int64_t ready = end + stage.lags[job];
        auto at = std::partition_point(breaks.begin(), breaks.end(),
                                       [&](const auto& each) { return each.first < end; });
        for (; at != breaks.end() && at->first < ready; at++)
            ready = std::max(ready - at->second, at->first + stage.overruns[job]);
        return ready;
    }
};

struct Operation {
    int job, stage, machine;
};

// The nondominated values met so far. An entry's operations, in the order of each machine's queue,
// give those values or better ones. It is not new if it came from elsewhere or has been handed over.
struct Archive {
    struct Entry {
        Values values;
        std::vector<Operation> operations;
        bool is_new;
    };
    std::vector<Entry> entries;

    static bool is_within(const Values& one, const Values& other) {
        return (one[0] <= other[0]) & (one[1] <= other[1]) & (one[2] <= other[2]);
    }

    bool covers(const Values& values) const {
        for (const Entry& entry : entries)
            if (is_within(entry.values, values)) return true;
        return false;
    }

    void add(const Values& values, std::vector<Operation> operations, bool is_new = true) {
        if (covers(values)) return;
        const auto is_beaten = [&](const Entry& entry) { return is_within(values, entry.values); };
        entries.erase(std::remove_if(entries.begin(), entries.end(), is_beaten), entries.end());
        entries.push_back({values, std::move(operations), is_new});
    }
};
