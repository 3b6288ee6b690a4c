// The flow network of a shop: a node for each position and machine. Flow runs along machines and
// down jobs, as the paths of a schedule do.
#pragma once

#include "shop.h"

enum { MOST_OBJECTIVES = 3 };

// Each objective takes flow out of the last machine, at the positions whose end it counts.
//
//                 without due dates             with due dates
//     a sum       `flow` at each position       up to `flow` at each position
//     a maximum   `flow` at the last position   `flow` in all, spread in any way
struct Direction {
    int32_t weights[MOST_OBJECTIVES];  // in a weighted sum; zero for an objective that is absent
    int32_t flow[MOST_OBJECTIVES];     // each weight, times the least weight of a job
};

// A job's attributes are its durations, then its due date in each objective that has them. All are
// divided by 2^shift: times rounded down and due dates up, so that no cost rises. The shop's
// features and the jobs' weights are left out.
struct Network {
    int jobs, machines, objectives, attributes, shift;
    bool is_sum[MOST_OBJECTIVES];
    int due_attribute[MOST_OBJECTIVES];  // or -1
    std::vector<int32_t> values;         // [attribute][job]
    float unit;                          // the mean time of an operation

    Network() = default;
    Network(const model::Shop& shop, const std::vector<model::Objective>& costs, int shift)
        : jobs(shop.jobs), machines(shop.machines), objectives(costs.size()), attributes(machines),
          shift(shift), is_sum(), due_attribute() {
        double work = 0;
        for (int at = 0; at < machines * jobs; at++)
            work += values.emplace_back(shop.duration(at % jobs, at / jobs) >> shift);
        unit = std::max(1.0, work / (jobs * machines));
        for (int objective = 0; objective < objectives; objective++) {
            const model::Values& due = costs[objective].due;
            is_sum[objective] = !costs[objective].is_max;
            due_attribute[objective] = due == model::Values(jobs) ? -1 : attributes++;
            for (int job = 0; job < jobs && due_attribute[objective] >= 0; job++)
                values.push_back((due[job] + (int64_t(1) << shift) - 1) >> shift);
        }
    }

    int32_t attribute(int attribute, int job) const { return values[attribute * jobs + job]; }
};
