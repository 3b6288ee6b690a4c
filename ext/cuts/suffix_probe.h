// Tries the last few jobs of a label's sequence. A tight cap on the makespan leaves few that can
// come last, and those may be costly ones; routes do not see that, since they let jobs overtake.
//
// Before a suffix, each machine has done all the other jobs that are left, so it is free no sooner
// than their times allow. That gives each job of the suffix an earliest end. What the job costs
// there may stand in for its cheapest route in a price cut, since the prices it pays are not
// negative.
#pragma once

#include "corner_maxima.h"
#include "price_cut.h"

class SuffixProbe {
  public:
    // A suffix has up to `length` jobs, and one label tries at most `budget` suffixes.
    SuffixProbe(const Routes& routes, const std::vector<CornerMaxima>& axes, int length, int budget)
        : routes(routes),
          axes(axes),
          length(length),
          budget(budget),
          terms(routes.shop->jobs),
          in_suffix(terms.size()) {}

    // Whether every suffix excludes the runs of corners that are not `gone`. The label's bound by
    // `cut` is `level`, and `maxima` are for that cut's weighted sum.
    bool excludes(const std::vector<int>& jobs, const int64_t* free, const PriceCut& cut,
                  int64_t level, const CornerMaxima& maxima, uint32_t gone) {
        label = {&jobs, free, &cut, &maxima, level, gone}, left = budget;
        loaded.assign(free, free + routes.shop->machines);
        for (int job : jobs) terms[job] = UNKNOWN, shift(job, 1);
        suffix.resize(std::min<size_t>(length, jobs.size()), jobs[0]);
        return !suffix.empty() && !survives(0);
    }

  private:
    static constexpr int64_t UNKNOWN = INT64_MIN;

    const Routes& routes;
    const std::vector<CornerMaxima>& axes;
    const int length, budget;
    struct {
        const std::vector<int>* jobs;
        const int64_t* free;
        const PriceCut* cut;
        const CornerMaxima* maxima;
        int64_t level;
        uint32_t gone;
    } label = {};
    int left = 0;
    std::vector<int64_t> terms;  // [job]: its part of the label's bound
    std::vector<char> in_suffix;
    std::vector<int64_t> loaded, ends;  // [machine]: after the other jobs; after some of the suffix
    std::vector<int> suffix;  // from the last job back. What survived before is tried first.

    void shift(int job, int sign) {
        for (const Visit& visit : routes.visits[job])
            loaded[visit.machine] += sign * (visit.to - visit.from);
    }

    // Whether the last `count` jobs lead to a whole suffix that keeps some run, or may do.
    bool survives(size_t count) {
        if (count == suffix.size()) return true;
        const std::vector<int>& jobs = *label.jobs;
        const size_t first =
            std::lower_bound(jobs.begin(), jobs.end(), suffix[count]) - jobs.begin();
        for (size_t turn = 0, at = first; turn < jobs.size(); turn++, at++) {
            const int job = jobs[at < jobs.size() ? at : at - jobs.size()];
            if (in_suffix[job]) continue;
            if (left-- <= 0) return true;
            suffix[count] = job, in_suffix[job] = true, shift(job, -1);
            const bool found = ~excluded_by(count + 1) && survives(count + 1);
            in_suffix[job] = false, shift(job, 1);
            if (found) return true;
        }
        return false;
    }

    uint32_t excluded_by(size_t count) {
        const size_t objectives = routes.objectives.size();
        int64_t level = label.level, maxima[MOST_OBJECTIVES] = {};
        ends = loaded;
        while (count--) {
            const int job = suffix[count];
            const int64_t end = routes.append(job, ends.data());
            if (terms[job] == UNKNOWN) terms[job] = label.cut->route_of(job, label.free);
            level += std::max<int64_t>(0, routes.cost(label.cut->aim, job, end) - terms[job]);
            for (size_t at = 0; at < objectives; at++)
                if (routes.objectives[at].is_max)
                    maxima[at] = routes.objectives[at].with(maxima[at], job, end);
        }
        uint32_t gone = label.gone | label.maxima->under(level);
        for (size_t at = 0; at < objectives; at++)
            if (maxima[at]) gone |= axes[at].under(maxima[at]);
        return gone;
    }
};
