// How soon a stage's machines could do some amount of work between their stops, if they could
// share it out at will. No set of operations with that much work has ended sooner.
#pragma once

#include "stages.h"

class Capacity {
  public:
    // No machine works before `from` or its entry of `free`, and at most `total` is asked for.
    // Without a stop in that time nothing is kept, since the other bounds then tell more.
    void reset(const Stage& stage, const int64_t* free, int64_t from, int64_t total) {
        steps.clear(), changes.clear();
        bool has_stop = false;
        for (size_t machine = 0; machine < stage.stops.size(); machine++) {
            if (free[machine] == NEVER) continue;
            const int64_t start = std::max(from, free[machine]), end = stage.finish(machine, start, total);
            changes.push_back({start, 1});
            for (auto stop = stage.stop_after(machine, start); stop != stage.stops[machine].end() && stop->first < end; stop++)
                changes.push_back({std::max(start, stop->first), -1}), changes.push_back({stop->second, 1}), has_stop = true;
        }
        if (!has_stop) return;
        std::sort(changes.begin(), changes.end());
        Step step{changes[0].first, 0, 0};
        for (const auto& [time, change] : changes) {
            step.work += step.machines * std::min(time - step.time, total);
            if (step.work >= total) break;
            step.time = time, step.machines += change;
            steps.push_back(step);
        }
    }

    // Zero if nothing is kept.
    int64_t end_of(int64_t work) const {
        auto step = std::partition_point(steps.begin(), steps.end(), [&](const Step& each) { return each.work < work; });
        if (step == steps.begin()) return 0;
        step--;
        return step->time + (work - step->work + step->machines - 1) / step->machines;
    }

  private:
    struct Step {
        int64_t time, work, machines;  // the work done by then, and the machines that are up next
    };
    std::vector<Step> steps;
    Spans changes;  // a time, and how many more machines are up from then
};
