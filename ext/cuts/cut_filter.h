// One thread's test of a layer's labels against flow cuts. It generates cuts from labels that pass.
#pragma once

#include <new>

#include "filter.h"
#include "corner_maxima.h"
#include "cut_pool.h"

// How much a filter may spend on generating cuts. Efforts are roughly nanoseconds.
struct CutBudget {
    int steps;         // of the relaxation, for one cut
    double initial;    // the effort that it may spend from the start
    double per_label;  // and for each label that it keeps,
    double most;       // up to this in all
};

class CutFilter : public Filter {
  public:
    // Since `aim`. A label's slack is the share by which the region must shrink to lose it.
    std::vector<CutPool> pools;
    int64_t tested = 0, kept = 0;
    double effort = 0;  // spent on generating cuts
    Row slacks;           // of every so many labels kept

    CutFilter(const Network& net, const std::vector<Direction>& directions)
        : Filter{ask},
          net(net),
          directions(directions),
          relaxation(net),
          placed(net.jobs / 64 + 1),
          free(net.machines),
          rough_free(net.machines),
          levels(directions.size()) {}

    // For labels with `rest` jobs left, at least one. Nothing in the region is under `lower`.
    // Values are divided as the net's are: corners rounded up, and `lower` down.
    void aim(int rest, const Runs& runs, const Corner& lower, CutBudget budget) {
        this->lower = lower, this->budget = budget;
        list.resize(rest), pools.clear(), maxima.clear(), axes.clear(), slacks.clear();
        for (int objective = 0; objective < net.objectives; objective++) {
            int32_t alone[MOST_OBJECTIVES] = {};
            alone[objective] = 1;
            axes.emplace_back(runs, alone);
        }
        for (const Direction& direction : directions) {
            maxima.emplace_back(runs, direction.weights);
            pools.emplace_back(net, rest);
        }
        std::fill(placed.begin(), placed.end(), ~uint64_t(0));
        effort = tested = kept = 0, spacing = 1;
    }

  private:
    static constexpr size_t MOST_SLACKS = 2048;

    const Network& net;
    const std::vector<Direction>& directions;
    Relaxation relaxation;
    CutBudget budget = {};
    std::vector<CornerMaxima> maxima, axes;
    Corner lower;
    int64_t spacing = 1;
    uint64_t random = 1;

    // The current label:
    uint64_t set = 0, listed = 0;
    std::vector<uint64_t> placed;
    std::vector<int> list;  // of the jobs left by the set numbered `listed`
    std::vector<int64_t> free;
    Row rough_free, levels;
    int64_t costs[MOST_OBJECTIVES] = {}, bounds[MOST_OBJECTIVES] = {};

    static int ask(Filter* self, const uint64_t* placed, const int64_t* label, const int* halt) {
        try {
            return static_cast<CutFilter*>(self)->keeps_label(placed, label, halt);
        } catch (const std::bad_alloc&) {
            return -1;
        }
    }

    bool keeps_label(const uint64_t* jobs, const int64_t* label, const int* halt) {
        take(jobs, label), tested++;
        if (is_cut_off()) return false;
        if (effort < std::min(budget.initial + kept * budget.per_label, budget.most)) {
            generate(halt);
            if (is_cut_off()) return false;
        }
        if (kept++ % spacing == 0) note(1 - hardest_run().second);
        return true;
    }

    ALWAYS_INLINE void take(const uint64_t* jobs, const int64_t* label) {
        bool same = true;
        for (size_t word = 0; word < placed.size(); word++)
            same &= placed[word] == jobs[word], placed[word] = jobs[word];
        set += !same;
        const int machines = net.machines, shift = net.shift;
        for (int machine = 0; machine < machines; machine++)
            rough_free[machine] = int32_t(free[machine] = label[machine] >> shift);
        const int64_t* middle = label + machines + net.objectives;
        for (int objective = 0; objective < net.objectives; objective++) {
            costs[objective] = net.is_sum[objective] ? middle[-1 - objective] >> shift : 0;
            bounds[objective] = std::max(middle[objective] >> shift, lower[objective]);
        }
    }

    const std::vector<int>& jobs_left() {
        if (listed != set) {
            int *next = list.data(), *const end = next + list.size();
            for (int word = 0; next != end; word++)
                for (uint64_t bits = ~placed[word]; bits && next != end; bits &= bits - 1)
                    *next++ = 64 * word + lowest_bit(bits);
            listed = set;
        }
        return list;
    }

    int64_t spent(int direction) const {
        return std::inner_product(costs, costs + MOST_OBJECTIVES, directions[direction].weights,
                                  int64_t(0));
    }

    // Whether each corner is under the label's bound in some direction. Floats find the cuts that
    // seem to show it, and integers decide.
    ALWAYS_INLINE bool is_cut_off() {
        uint32_t seem_gone = 0, gone = 0, helping = 0;
        for (int objective = 0; objective < net.objectives; objective++)
            seem_gone |= axes[objective].roughly_under(bounds[objective]);
        for (size_t direction = 0; direction < pools.size() && ~seem_gone; direction++) {
            levels[direction] = 0;
            if (pools[direction].cuts.empty()) continue;
            levels[direction] = pools[direction].highest(set, placed.data(), rough_free.data()) +
                                spent(direction);
            const uint32_t more = maxima[direction].roughly_under(levels[direction]) & ~seem_gone;
            seem_gone |= more, helping |= uint32_t(more != 0) << direction;
        }
        if (~seem_gone) return false;
        for (int objective = 0; objective < net.objectives; objective++)
            gone |= axes[objective].under(bounds[objective]);
        for (; helping; helping &= helping - 1) {
            const int direction = lowest_bit(helping);
            const int64_t rest = pools[direction].exact_value(jobs_left(), free.data());
            gone |= maxima[direction].under(rest + spent(direction));
        }
        return !~gone;
    }

    // The run that a label which passed is furthest from losing, and how near it comes.
    std::pair<int, float> hardest_run() const {
        CornerMaxima::Rough nearest = axes[0].shares(bounds[0]);
        for (int objective = 1; objective < net.objectives; objective++)
            nearest = larger(nearest, axes[objective].shares(bounds[objective]));
        for (size_t direction = 0; direction < pools.size(); direction++)
            nearest = larger(nearest, maxima[direction].shares(levels[direction]));
        int hardest = 0;
        for (int run = 1; run < CornerMaxima::RUNS; run++)
            if (axes[0].highest[run] >= 0 && nearest[run] < nearest[hardest]) hardest = run;
        return {hardest, nearest[hardest]};
    }

    // In the direction that comes nearest at the hardest run, or now and then in a neighbouring
    // one.
    void generate(const int* halt) {
        const int run = hardest_run().first, last = pools.size() - 1;
        const auto share = [&](int direction) {
            return levels[direction] * maxima[direction].inverse[run];
        };
        int chosen = 0;
        for (int direction = 1; direction <= last; direction++)
            if (share(direction) > share(chosen)) chosen = direction;
        random = random * 6364136223846793005 + 1442695040888963407;
        if (chosen < last && pools[chosen + 1].cuts.empty() && !pools[chosen].cuts.empty())
            chosen++;
        else if (random >> 61 < 3)
            chosen = std::clamp(chosen + (random >> 60 & 1 ? 1 : -1), 0, last);
        relaxation.solve(directions[chosen], jobs_left(), rough_free.data(), budget.steps, halt);
        pools[chosen].add(std::make_shared<const Cut>(net, directions[chosen], relaxation));
        effort += (budget.steps + 8) * Relaxation::step_effort(net, list.size());
    }

    void note(float slack) {
        slacks.push_back(slack);
        if (slacks.size() < MOST_SLACKS) return;
        for (size_t at = 0; at < MOST_SLACKS / 2; at++) slacks[at] = slacks[2 * at];
        slacks.resize(MOST_SLACKS / 2), spacing *= 2;
    }
};
