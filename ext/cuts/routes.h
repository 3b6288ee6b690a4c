// The time-indexed Lagrangian relaxation: machines charge a price for each unit of time, and each
// job takes its cheapest route through them as if it were alone. See docs/explanation/bounds.md.
//
// This file has what the search for prices (price_search.h) and the exact bound (price_cut.h)
// share.
#pragma once

#include "floats.h"
#include "network.h"
#include "pauses.h"

// A weighted sum of the objectives that are sums, among the schedules that keep to a cap on each
// objective that is a maximum.
struct Scalarization {
    static constexpr int64_t NO_CAP = int64_t(1) << 60;

    int64_t weights[MOST_OBJECTIVES] = {};
    int64_t caps[MOST_OBJECTIVES] = {NO_CAP, NO_CAP, NO_CAP};
};

// A job on one machine, in time from the job's start if it never waits. The machine is taken for
// the least setup too, which may come before the job arrives.
struct Visit {
    int machine;
    int64_t from, to;
};

struct Routes {
    const model::Shop* shop = nullptr;
    std::vector<model::Objective> objectives;
    std::vector<std::vector<Visit>> visits;  // [job]
    int64_t longest_setup = 0, longest_visit = 0;
    double mean_time = 1;  // of an operation

    Routes() = default;
    Routes(const model::Shop* shop, const std::vector<model::Objective>& objectives)
        : shop(shop), objectives(objectives), visits(shop->jobs) {
        double work = 0, count = 0;
        for (int job = 0; job < shop->jobs; job++) {
            int64_t end = 0;
            for (int machine = 0; machine < shop->machines; machine++) {
                if (shop->skips(job, machine)) continue;
                const int64_t time = shop->time(job, machine);
                end += shop->duration(job, machine);
                visits[job].push_back({machine, end - time, end});
                end += shop->gap(job, machine);
                longest_visit = std::max(longest_visit, time);
                longest_setup = std::max(longest_setup, time - shop->duration(job, machine));
                work += time, count++;
            }
        }
        mean_time = std::max(1.0, work / count);
    }

    int64_t length(int job) const { return shop->earliest[job] - shop->release[job]; }

    // For how much of this time the machine is down.
    double downtime(int machine, double from, double to) const {
        const model::Pauses& stops = shop->stops[machine];
        double sum = 0;
        for (auto stop = first_ahead(stops, model::Scalar{int64_t(from)}, 1);
             stop != stops.end() && stop->from < to; stop++)
            sum += std::clamp<double>(stop->to, from, to) - std::max<double>(from, stop->from);
        return sum;
    }

    bool is_makespan(int objective) const {
        const model::Values& due = objectives[objective].due;
        return objectives[objective].is_max && *std::max_element(due.begin(), due.end()) == 0;
    }

    // When a visit ends, of a job that would have had to begin at `start` never to wait before it.
    int64_t paused_end(int job, const Visit& visit, int64_t start, const int64_t* ends) const {
        using model::Scalar;
        const model::Pauses& stops = shop->stops[visit.machine];
        const Scalar work{shop->duration(job, visit.machine)};
        const Scalar setup = Scalar{visit.to - visit.from} - work;
        const Scalar ready = finish(stops, Scalar{ends[visit.machine]}, setup);
        return finish(stops, larger(ready, Scalar{start + visit.to} - work), work).value;
    }

    // Moves each machine's `ends` past the job's earliest route, and returns when the job ends.
    ALWAYS_INLINE int64_t append(int job, int64_t* ends) const {
        int64_t start = shop->release[job];
        if (!shop->frozen.empty() && shop->frozen[job]) return start;
        for (const Visit& visit : visits[job]) {
            if (shop->has_delays) start = paused_end(job, visit, start, ends) - visit.to;
            else start = std::max(start, ends[visit.machine] - visit.from);
            ends[visit.machine] = start + visit.to;
        }
        return start + length(job);
    }

    int64_t deadline(const Scalarization& aim, int job) const {
        int64_t latest = shop->deadlines.empty() ? Scalarization::NO_CAP : shop->deadlines[job];
        for (size_t at = 0; at < objectives.size(); at++)
            if (objectives[at].is_max && objectives[at].weights[job])
                latest = std::min(latest, objectives[at].due[job] + aim.caps[at]);
        return latest;
    }

    int64_t cost(const Scalarization& aim, int job, int64_t end) const {
        int64_t sum = 0;
        for (size_t at = 0; at < objectives.size(); at++)
            if (aim.weights[at]) sum += aim.weights[at] * objectives[at].with(0, job, end);
        return sum;
    }
};

// Each machine's price is linear between knots, which begin at the machine's origin. It is constant
// before the first, and zero from one spacing after the last.
struct Prices {
    std::vector<int64_t> origins;
    double spacing = 1;
    double unit = 1;  // of the heights, in the weighted sum for each unit of time
    int knots = 0;
    Row heights;  // [machine][knot]

    double height(int machine, double time) const {
        if (!knots) return 0;
        const double place = std::max(0.0, (time - origins[machine]) / spacing);
        if (place >= knots) return 0;
        const int knot = int(place);
        const float* at = &heights[machine * knots + knot];
        return at[0] + (place - knot) * ((knot + 1 < knots ? at[1] : 0) - at[0]);
    }

    double end(int machine) const { return origins[machine] + knots * spacing; }
};
