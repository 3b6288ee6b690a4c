// A region's corners are grouped in up to 32 runs of neighbours. For one weighted sum, this has the
// highest value in each run: a label whose bound is higher can reach none of that run's corners.
#pragma once

#include <stdexcept>

#include "floats.h"
#include "network.h"

using Corner = std::vector<int64_t>;

// Nothing in the region is under `lower`. A margin shrinks a corner towards `zero`, except in a
// coordinate that reaches `upper`, which comes from no incumbent.
struct Region {
    std::vector<std::vector<Corner>> runs;
    Corner lower, upper, zero;
};

struct CornerMaxima {
    static constexpr int RUNS = 32;
    using Rough = Vector<float, RUNS>;

    int64_t highest[RUNS];  // the highest weighted sum in each run, or -1 if it has no corner

    // Corners are first divided by 2^shift, and rounded up.
    template <class Weight>
    CornerMaxima(const Region& region, const Weight* weights, int shift = 0) {
        if (region.runs.size() > RUNS) throw std::length_error("too many runs of corners");
        std::fill_n(highest, RUNS, -1), std::fill_n(rough, RUNS, -1);
        for (size_t run = 0; run < region.runs.size(); run++)
            for (const Corner& corner : region.runs[run]) {
                int64_t sum = 0;
                double unshrinking = 0;
                for (size_t at = 0; at < corner.size(); at++) {
                    const int64_t value = (corner[at] + (int64_t(1) << shift) - 1) >> shift;
                    const bool shrinks = corner[at] < region.upper[at];
                    sum += weights[at] * value;
                    unshrinking +=
                        double(weights[at]) * (shrinks ? region.zero[at] >> shift : value);
                }
                if (sum <= highest[run]) continue;
                rough[run] = highest[run] = sum, fixed[run] = unshrinking;
                inverse[run] = sum > unshrinking ? 1.f / (sum - unshrinking + 1) : 0;
                nearness[run] = 1.f / (sum + 1);
            }
    }

    // No level will count as being over this run, or as near it.
    void leave_out(int run) {
        highest[run] = INT64_MAX - (INT64_MAX >> 8), rough[run] = FAR;
        inverse[run] = nearness[run] = 0;
    }

    // The runs that lie wholly under a level.
    ALWAYS_INLINE uint32_t under(int64_t level) const {
        using Exact = Vector<int64_t, RUNS>;
        return (Exact::load(highest) - Exact::all(level)).top_bits();
    }

    ALWAYS_INLINE uint32_t roughly_under(float level) const {
        return where_less(Rough::load(rough), Rough::all(level)).top_bits();
    }

    // For each run, the share of its size to which it would have to shrink to lie under the level.
    ALWAYS_INLINE Rough shares(float level) const {
        return Rough::load(inverse) * (Rough::all(level) - Rough::load(fixed));
    }

    // The level as a share of a run's highest sum.
    float nearness_to(int run, float level) const {
        return nearness[run] ? std::max(level * nearness[run], -FAR / 2) : -FAR;
    }

  private:
    float rough[RUNS], fixed[RUNS] = {}, inverse[RUNS] = {}, nearness[RUNS] = {};
};
