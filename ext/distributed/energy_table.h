// The makespan of one factory, bounded by the energy that is left.
//
// For each job set, machine and amount of energy over the least, the table has a time that must
// pass from when that machine is free until those jobs are done. Whichever job comes first, and at
// whatever speed, it runs from that machine to some later one, where the others then start. Times
// and energies are rounded down. It needs what rest_bound.h needs.
#pragma once

#include "problem.h"

namespace distributed {

class EnergyTable {
  public:
    // For `bytes` at most, and no makespan over `horizon`.
    EnergyTable(const Problem& problem, int64_t horizon, size_t bytes, const int* halt)
        : problem(problem),
          machines(problem.shop.machines),
          starts((size_t(1) << problem.jobs) + 1) {
        while (horizon >> time_shift >= UINT16_MAX) time_shift++;
        const size_t room = std::min<size_t>(MOST_STEPS, bytes / machines / starts.size());
        while (energy_shift < 62 && steps_of(starts.size() - 2) > room) energy_shift++;
        for (Set set = 0; set + 1 < starts.size(); set++)
            starts[set + 1] = starts[set] + machines * steps_of(set);
        times.assign(starts.back(), UINT16_MAX);
        std::fill_n(times.begin(), machines, 0);
        for (Set set = 1; set + 1 < starts.size() && !is_raised(halt); set++) fill(set);
    }

    size_t bytes() const { return 2 * times.size() + 8 * starts.size(); }

    // For each makespan, the highest charge with which a schedule can lie in the region.
    void aim(const Region& region) {
        const int m = problem.makespan_axis, e = problem.energy_axis;
        highest.assign(UINT16_MAX + 1, -1);
        for (const Point& corner : region.corners) {
            if (corner[m] < 1) continue;
            int64_t& most = highest[std::min<int64_t>((corner[m] - 1) >> time_shift, UINT16_MAX)];
            most = std::max(most, corner[e] - 1);
        }
        for (int at = UINT16_MAX; at--;) highest[at] = std::max(highest[at], highest[at + 1]);
        for (int64_t at = 0; at <= UINT16_MAX; at++) {
            const int64_t makespan = at << time_shift;
            int64_t& most = highest[at];
            if (most >= 0 && region.weights[e])
                most = std::min(
                    most, (region.level - 1 - region.weights[m] * makespan) / region.weights[e]);
            most = most < 0 ? INT64_MIN / 2 : most - problem.idle * makespan;
        }
    }

    // Raises `makespan` to a bound for every way to end in the region; false if there is none.
    // A longer makespan leaves less energy, and less energy makes it longer, until both agree.
    // `charge` includes the least for the jobs of `rest`.
    ALWAYS_INLINE bool raise(value_t& makespan, Set rest, const value_t* free,
                             int64_t charge) const {
        const int64_t steps = (starts[rest + 1] - starts[rest]) / machines;
        for (;;) {
            const int64_t spare =
                highest[std::min<int64_t>(makespan >> time_shift, UINT16_MAX)] - charge;
            if (spare < 0) return false;
            const uint16_t* time =
                &times[starts[rest] + std::min(spare >> energy_shift, steps - 1)];
            value_t end = 0;
            for (int machine = 0; machine < machines; machine++)
                end = std::max(end, free[machine] + (value_t(time[machine * steps]) << time_shift));
            if (end <= makespan) return true;
            makespan = end;
        }
    }

  private:
    static constexpr size_t MOST_STEPS = 2048;
    const Problem& problem;
    const int machines;
    int time_shift = 0, energy_shift = 0;
    std::vector<size_t> starts;   // [set]
    std::vector<uint16_t> times;  // [set][machine][steps of energy]
    std::vector<uint16_t> path;
    std::vector<int64_t> highest;

    size_t extra(int mode) const {
        return (problem.charges[mode] - problem.least_charges[mode / problem.speeds]) >>
               energy_shift;
    }

    size_t steps_of(Set set) const {
        size_t steps = 1;
        for (; set; set &= set - 1) {
            size_t most = 0;
            for (int speed = 0; speed < problem.speeds; speed++)
                most = std::max(most, extra(lowest_bit(set) * problem.speeds + speed));
            steps += most;
        }
        return steps;
    }

    void fill(Set set) {
        const size_t steps = (starts[set + 1] - starts[set]) / machines;
        for (int mode = 0; mode < problem.shop.jobs; mode++) {
            const Set others = set & ~(Set(1) << mode / problem.speeds);
            if (others == set) continue;
            const size_t known = (starts[others + 1] - starts[others]) / machines;
            const size_t used = extra(mode), count = steps - used;
            path.assign(2 * count, 0);
            uint16_t *own = path.data(), *later = own + count;
            for (int machine = machines; machine--;) {
                const uint16_t* from = &times[starts[others] + machine * known];
                std::fill(std::copy_n(from, known, later), later + count, from[known - 1]);
                const uint16_t* through = later;
                if (!problem.shop.skips(mode, machine)) {
                    const uint16_t time = problem.shop.duration(mode, machine) >> time_shift;
                    for (size_t at = 0; at < count; at++)
                        own[at] = time + std::max(own[at], later[at]);
                    through = own;
                }
                uint16_t* to = &times[starts[set] + machine * steps + used];
                for (size_t at = 0; at < count; at++) to[at] = std::min(to[at], through[at]);
            }
        }
    }
};

}  // namespace distributed
