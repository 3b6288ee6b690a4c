// A flow cut. With `CutPool::exact_value` and the end of `CutFilter::is_cut_off`, it is all of this
// folder that a proof rests on; see docs/explanation/bounds.md. Floats suggest a flow and the
// positions' dual values. Whatever they suggest, the inequality built from them in integers holds.
#pragma once

#include "relaxation.h"

// For any label with `rest` jobs left, at most `rows`, the direction's weighted sum of what those
// jobs cost is at least
//
//     entering(rest) . free times  +  the job values of the rest  +  constants[rest]
//
// Nothing overflows, as the caller keeps to three limits: a due date, a free time and the times of
// a job together are under 2^24; so is the whole flow; and there are at most 2^10 jobs. Then costs
// are within 2^48 of zero, positions' values within 2^50, jobs' values within 2^51, sums within
// 2^62.
struct Cut {
    static constexpr int64_t MOST_VALUE = int64_t(1) << 50;

    int rows = 0, machines = 0;
    std::vector<int32_t> carried;  // [row][machine]
    std::vector<int32_t> exits;    // [row][objective], for a proof file
    std::vector<int64_t> job_values, constants;

    const int32_t* entering(int rest) const { return &carried[(rest - 1) * machines]; }

    Cut() = default;
    Cut(const Network& net, const Direction& direction, const Relaxation& solved)
        : rows(solved.assignment.size),
          machines(net.machines),
          carried(rows * machines),
          job_values(net.jobs, INT64_MAX),
          constants(rows + 1) {
        std::vector<int32_t> through(net.attributes);
        std::vector<int64_t> costs(net.jobs);
        int32_t unspent[MOST_OBJECTIVES];
        std::copy_n(direction.flow, MOST_OBJECTIVES, unspent);
        for (int row = 0; row < rows; row++) {
            const float* wished = &solved.mean.through[row * net.attributes];
            int32_t down = 0;
            for (int objective = 0; objective < net.objectives; objective++) {
                const int due = net.due_attribute[objective];
                int32_t exit = unspent[objective];
                if (due >= 0) exit = within(-wished[due], 0, exit), through[due] = -exit;
                if (!net.is_sum[objective]) unspent[objective] -= exit;
                down += exit, exits.push_back(exit);
            }
            // What leaves a cell has come from the position before or from the machine before.
            for (int machine = machines; machine--;) {
                const int at = row * machines + machine;
                const int32_t all = through[machine] = down + (row ? carried[at - machines] : 0);
                const double share = solved.mean.carried[at] / (wished[machine] + 1e-9);
                carried[at] = machine ? within(all * share, 0, all) : all;
                down = all - carried[at];
            }
            const int64_t value =
                within(solved.assignment.least_reduced(row), -MOST_VALUE, MOST_VALUE);
            constants[row + 1] = constants[row] + value;
            std::fill(costs.begin(), costs.end(), -value);
            for (int attribute = 0; attribute < net.attributes; attribute++)
                for (int job = 0; job < net.jobs; job++)
                    costs[job] += int64_t(through[attribute]) * net.attribute(attribute, job);
            for (int job = 0; job < net.jobs; job++)
                job_values[job] = std::min(job_values[job], costs[job]);
        }
    }

    // About the nearest whole number in a range; its lower end for a float that is no number.
    static int64_t within(double wish, int64_t least, int64_t most) {
        return wish >= most ? most : wish > least ? int64_t(wish + 0.5) : least;
    }
};
