// Lower bounds on every schedule that completes a partial one. Each stage in turn is taken as a shop
// of its own, with a head and a tail for each job. Stops only delay, so a bound may leave them out.
#pragma once

#include "capacity.h"

struct Partial {
    Values costs;           // of the jobs that are complete
    std::vector<int> next;  // [job]: its next stage, or the number of stages
    Times ready;            // [job]: when it may start there
    Times free;             // [machine], stage after stage; NEVER if it takes no more jobs
    std::vector<int> last;  // [machine]: its last job, or negative
    Times entered;          // [stage], or empty: when its last ranked job started
};

class StageBounds {
  public:
    // By stage, for the last partial schedule. An operation's time includes its least setup.
    struct Load {
        int first_machine;
        Times setups, times, tails;  // [job]
        std::vector<int> by_time;
        std::vector<std::vector<int>> by_urgency;  // [objective]: by falling tail less due date
        Times heads;                               // [job]: no setup begins sooner; -1 if not left
        // The k-th machine to take one of the jobs that are left does so no sooner than the k-th
        // of these, which is the later of the k-th free time and the k-th head.
        Times starts;
        int first_free;  // of its machines
        bool are_alike;  // whether they have the same stops ahead
        Capacity capacity;
    };
    std::vector<Load> loads;

    explicit StageBounds(const Stages& shop) : loads(shop.stages.size()), shop(shop) {
        Times tails(shop.jobs);
        for (int at = loads.size(); at--;) {
            const Stage& stage = shop.stages[at];
            Load& load = loads[at];
            load.setups = load.times = load.tails = load.heads = tails;
            for (int job = 0; job < shop.jobs; job++) {
                int64_t least = stage.setup(-1, job);
                for (int before = 0; before < shop.jobs && least; before++)
                    least = std::min(least, stage.setup(before, job));
                load.setups[job] = least, load.times[job] = least + stage.times[job];
                if (!stage.lags.empty() && shop.breaks.empty()) load.tails[job] += stage.lags[job];
                tails[job] = load.tails[job] + std::max<int64_t>(0, stage.times[job]);
            }
            load.by_time = jobs_by([&](int job) { return load.times[job]; });
            for (const Cost& cost : shop.costs)
                load.by_urgency.push_back(jobs_by([&](int job) { return cost.due[job] - load.tails[job]; }));
        }
        for (size_t at = 1; at < loads.size(); at++)
            loads[at].first_machine = loads[at - 1].first_machine + shop.stages[at - 1].machines;
        for (const Cost& cost : shop.costs) {
            Times all = cost.weights, &some = levels.emplace_back();
            std::sort(all.begin(), all.end());
            all.erase(std::unique(all.begin(), all.end()), all.end());
            for (size_t at = 0; at < all.size(); at += 1 + all.size() / MOST_LEVELS) some.push_back(all[at]);
        }
    }

    // The values if each job that is left were alone. False if one must miss its deadline.
    bool alone(const Partial& partial, Values& values) {
        ends = partial.ready;
        for (int at = 0; at < int(loads.size()); at++) {
            const Stage& stage = shop.stages[at];
            Load& load = loads[at];
            const int64_t* free = &partial.free[load.first_machine];
            load.starts.assign(free, free + stage.machines), scratch.clear();
            std::sort(load.starts.begin(), load.starts.end());
            load.first_free = std::find(free, free + stage.machines, load.starts[0]) - free;
            load.are_alike = stage.are_alike(free);
            int64_t work = 0;
            for (int job = 0; job < shop.jobs; job++) {
                load.heads[job] = -1;
                if (partial.next[job] > at || stage.times[job] < 0) continue;
                const int64_t start = std::max(ends[job], load.starts[0] + load.setups[job]);
                scratch.push_back(load.heads[job] = start - load.setups[job]), work += load.times[job];
                int64_t end = stage.finish(load.first_free, start, stage.times[job]);
                for (int machine = 0; !load.are_alike && machine < stage.machines; machine++) {
                    const int64_t from = std::max(start, free[machine] + load.setups[job]);
                    end = std::min(end, stage.finish(machine, from, stage.times[job]));
                }
                ends[job] = shop.after_lag(stage, job, end);
                if (ends[job] > shop.deadlines[job]) return false;
            }
            while (load.starts.size() > scratch.size() || (load.starts.size() && load.starts.back() == NEVER))
                load.starts.pop_back();
            std::sort(scratch.begin(), scratch.end());
            for (size_t k = 0; k < load.starts.size(); k++)
                load.starts[k] = std::max(load.starts[k], scratch[k]);
            // A setup may be done long before its head, if a stop lies in between.
            if (!stage.stops.empty() && !scratch.empty())
                load.capacity.reset(stage, free, stage.setups.empty() ? scratch[0] : 0, work);
        }
        values = partial.costs;
        for (size_t at = 0; at < shop.costs.size(); at++)
            for (int job = 0; job < shop.jobs; job++)
                if (partial.next[job] < int(loads.size()))
                    values[at] = shop.costs[at].with(values[at], job, ends[job]);
        return true;
    }

    // Raises the values that `alone` has just given, by what the jobs must wait for each other.
    void together(Values& values) {
        for (size_t at = 0; at < shop.costs.size(); at++) {
            const Cost& cost = shop.costs[at];
            const int64_t base = values[at];
            for (const Load& load : loads) {
                if (load.starts.empty() || cost.is_count) continue;
                const int64_t bound = cost.is_max ? latest(load, at)
                                                  : base + std::max(waiting(load, at), positional(load, at));
                values[at] = std::max(values[at], bound);
            }
        }
    }

  private:
    static constexpr size_t MOST_LEVELS = 16;

    const Stages& shop;
    std::vector<Times> levels;  // [objective]: some of its weights, rising
    Times ends, scratch;

    template <class Key>
    std::vector<int> jobs_by(Key key) const {
        std::vector<int> jobs(shop.jobs);
        std::iota(jobs.begin(), jobs.end(), 0);
        std::stable_sort(jobs.begin(), jobs.end(), [&](int a, int b) { return key(a) < key(b); });
        return jobs;
    }

    static int64_t ceiling(int64_t sum, int64_t count) { return sum / count + (sum % count > 0); }

    // A maximum, whose weights are 1. If a set of jobs uses k machines, their k last jobs are late
    // by the machines' starts, the set's work and k of its tails less due dates, at least, in all.
    // And one of them ends no sooner than the stops let that work be done.
    int64_t latest(const Load& load, int objective) {
        int64_t work = 0, most = 0;
        scratch.clear();
        for (const int job : load.by_urgency[objective]) {
            if (load.heads[job] < 0) continue;
            work += load.times[job], scratch.push_back(load.tails[job] - shop.costs[objective].due[job]);
            int64_t sum = work, least = NEVER;
            for (size_t k = 0; k < std::min(load.starts.size(), scratch.size()) && least > most; k++)
                least = std::min(least, ceiling(sum += load.starts[k] + scratch.rbegin()[k], k + 1));
            most = std::max(most, least);
            if (const int64_t end = load.capacity.end_of(work)) most = std::max(most, end + scratch.back());
        }
        return most;
    }

    // What a sum adds for the jobs that are late already. For each level of weight, those that
    // weigh as much have their least sum of ends if the shortest go first (Kaspi and Montreuil).
    int64_t waiting(const Load& load, int objective) {
        const Cost& cost = shop.costs[objective];
        int64_t added = 0, below = 0;
        for (const int64_t level : levels[objective]) {
            int64_t delay = 0;
            scratch = load.starts;
            for (const int job : load.by_time) {
                if (load.heads[job] < 0 || cost.weights[job] < level || ends[job] < cost.due[job]) continue;
                int64_t& free = *std::min_element(scratch.begin(), scratch.end());
                free += load.times[job], delay += free + load.tails[job] - ends[job];
            }
            added += (level - below) * std::max<int64_t>(0, delay), below = level;
        }
        return added;
    }

    // What a sum adds if the k-th job to leave the stage does so once the k shortest could, and has
    // the k-th due date. The jobs count with the least weight.
    int64_t positional(const Load& load, int objective) const {
        const Cost& cost = shop.costs[objective];
        auto shortest = load.by_time.begin();
        int64_t work = 0, added = 0;
        size_t count = 0;
        for (const int job : load.by_urgency[objective]) {
            if (load.heads[job] < 0) continue;
            while (load.heads[*shortest] < 0) shortest++;
            work += load.times[*shortest++], count++;
            int64_t sum = work, end = NEVER;
            for (size_t k = 0; k < std::min(load.starts.size(), count); k++)
                end = std::min(end, ceiling(sum += load.starts[k], k + 1));
            end = std::max(end, load.capacity.end_of(work));
            added += std::max<int64_t>(0, end + load.tails[job] - cost.due[job]) -
                     std::max<int64_t>(0, ends[job] - cost.due[job]);
        }
        return levels[objective][0] * std::max<int64_t>(0, added);
    }
};
