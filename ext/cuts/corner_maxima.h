// A region's corners are grouped in up to 32 runs of neighbours. For one weighted sum, this has the
// highest value in each run: a label whose bound is higher can reach none of that run's corners.
#pragma once

#include <stdexcept>

#include "floats.h"
#include "network.h"

using Corner = std::vector<int64_t>;
using Runs = std::vector<std::vector<Corner>>;

struct CornerMaxima {
    static constexpr int RUNS = 32;
    using Rough = Vector<float, RUNS>;

    int64_t highest[RUNS];  // the highest weighted sum in each run, or -1 if it has no corner
    float rough[RUNS], inverse[RUNS];

    // Corners are first divided by 2^shift, and rounded up.
    template <class Weight>
    CornerMaxima(const Runs& runs, const Weight* weights, int shift = 0) {
        if (runs.size() > RUNS) throw std::length_error("too many runs of corners");
        std::fill_n(highest, RUNS, -1);
        for (size_t run = 0; run < runs.size(); run++)
            for (const Corner& corner : runs[run]) {
                int64_t sum = 0;
                for (size_t at = 0; at < corner.size(); at++)
                    sum += weights[at] * ((corner[at] + (int64_t(1) << shift) - 1) >> shift);
                highest[run] = std::max(highest[run], sum);
            }
        for (int run = 0; run < RUNS; run++)
            rough[run] = highest[run], inverse[run] = 1 / (std::max(rough[run], 0.f) + 1);
    }

    // No level will count as being over this run, or as near it.
    void leave_out(int run) { highest[run] = INT64_MAX - (INT64_MAX >> 8), rough[run] = FAR, inverse[run] = 0; }

    // The runs that lie wholly under a level.
    ALWAYS_INLINE uint32_t under(int64_t level) const {
        using Exact = Vector<int64_t, RUNS>;
        return (Exact::load(highest) - Exact::all(level)).top_bits();
    }

    ALWAYS_INLINE uint32_t roughly_under(float level) const {
        return where_less(Rough::load(rough), Rough::all(level)).top_bits();
    }

    // The level as a share of each run's highest.
    ALWAYS_INLINE Rough shares(float level) const {
        return Rough::load(inverse) * Rough::all(level);
    }
};
