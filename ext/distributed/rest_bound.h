// What the jobs that are not yet placed cost at least, with all of them at their best speed.
//
// It needs only that a machine does one job at a time, and that a job takes its machines in turn.
// The i-th of these jobs to end then waits for some job to reach a stage, for i jobs on that
// stage's machines, and for the way out. Those ends cost least at the smallest weight, with the due
// dates in rising order. Nor does any job end before its own work is done.
#pragma once

#include "problem.h"

namespace distributed {

class RestBound {
  public:
    std::vector<value_t> least;  // [machine]: the shortest time there
    std::vector<value_t> ahead;  // [machine]: from when it is free to its factory's end

    explicit RestBound(const Problem& problem)
        : least(problem.shop.machines),
          ahead(least),
          problem(problem),
          heads(least),
          tails(least) {}

    // The speeds are in falling order, so a job's first mode is its shortest.
    void aim(const std::vector<int>& jobs) {
        const model::Shop& shop = problem.shop;
        const int machines = shop.machines;
        count = jobs.size(), charge = 0, alone = {}, longest = 0;
        loads.resize(machines * count), ends.resize(count);
        for (auto* row : {&least, &ahead, &heads, &tails}) row->assign(machines, INT64_MAX);
        for (int at = 0; at < count; at++) {
            const int mode = jobs[at] * problem.speeds;
            value_t clock = shop.release[mode];
            for (int machine = 0; machine < machines; machine++) {
                const value_t time = loads[machine * count + at] = shop.duration(mode, machine);
                const value_t tail = shop.after(mode, machine);
                lower(heads[machine], clock), lower(tails[machine], tail);
                lower(least[machine], time), lower(ahead[machine], time + tail);
                clock += time;
            }
            charge += problem.least_charges[jobs[at]], longest = std::max(longest, clock);
            for (int axis = 0; axis < AXES; axis++)
                if (const auto* cost = job_cost(axis))
                    alone[axis] = cost->with(alone[axis], mode, clock);
        }
        for (int machine = 0; count && machine < machines; machine++) {
            value_t* load = &loads[machine * count];
            std::sort(load, load + count);
            for (int at = 1; at < count; at++) load[at] += load[at - 1];
            if (problem.factories == 1) ahead[machine] = load[count - 1] + tails[machine];
            if (shop.has_skips) ahead[machine] = problem.factories == 1 ? load[count - 1] : 0;
        }
        for (int axis = 0; axis < AXES; axis++) {
            const auto* cost = job_cost(axis);
            due[axis].clear(), weights[axis] = INT64_MAX;
            if (!cost || cost->is_count) continue;
            for (int job : jobs) {
                due[axis].push_back(cost->due[job * problem.speeds]);
                lower(weights[axis], cost->weights[job * problem.speeds]);
            }
            std::sort(due[axis].begin(), due[axis].end());
        }
    }

    // In so many factories. If they are one, `free` may say when its machines are free.
    // The energy is the charge alone, to which `span` adds idle energy.
    Point costs(int factories, const value_t* free = nullptr) {
        std::fill(ends.begin(), ends.end(), 0);
        for (int machine = 0; count && machine < problem.shop.machines; machine++) {
            const value_t* load = &loads[machine * count];
            // A job that skips the machine does not wait for it.
            const bool waits = free && !problem.shop.has_skips;
            const value_t ways =
                std::max(heads[machine], waits ? free[machine] : 0) + tails[machine];
            for (int at = 0; at < count; at++) {
                const value_t share =
                    factories == 1 ? load[at] : (load[at] + factories - 1) / factories;
                ends[at] = std::max(ends[at], ways + share);
            }
        }
        span = count ? std::max(longest, ends.back()) : 0;
        Point point = alone;
        for (int axis = 0; axis < AXES; axis++) {
            int64_t total = 0;
            for (size_t at = 0; at < due[axis].size(); at++) {
                const int64_t cost = weights[axis] * std::max<int64_t>(0, ends[at] - due[axis][at]);
                total = job_cost(axis)->is_max ? std::max(total, cost) : total + cost;
            }
            point[axis] = std::max(point[axis], total);
        }
        if (problem.energy_axis >= 0) point[problem.energy_axis] = charge;
        return point;
    }
    value_t span = 0;  // the least makespan, by the last call of `costs`

    // In so many factories that make nothing else.
    Point values(int factories) {
        Point point = costs(factories);
        if (problem.energy_axis >= 0) point[problem.energy_axis] += problem.idle * span;
        return point;
    }

    void aim(Set jobs) {
        listed.clear();
        for (; jobs; jobs &= jobs - 1) listed.push_back(lowest_bit(jobs));
        aim(listed);
    }

  private:
    const Problem& problem;
    int count = 0;
    std::vector<int> listed;
    std::vector<value_t> heads, tails, ends, due[AXES];
    std::vector<value_t> loads;  // [machine][i]: the sum of the i + 1 shortest times
    Point alone, weights;
    int64_t charge, longest;

    static void lower(value_t& value, value_t to) { value = std::min(value, to); }

    const model::Objective* job_cost(int axis) const {
        if (problem.kinds[axis] < 0) return nullptr;
        const model::Objective& objective = problem.model.objectives[problem.kinds[axis]];
        return objective.is_setup ? nullptr : &objective;
    }
};

}  // namespace distributed
