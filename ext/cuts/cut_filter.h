// One thread's test of a layer's labels against cuts, which it generates from labels that pass.
// This is what flow cuts and price cuts share.
//
// A label is dropped once each run of the region's corners is under its bound in some weighted sum.
#pragma once

#include <new>

#include "corner_maxima.h"
#include "filter.h"

// How much a filter may spend on generating cuts. Efforts are roughly nanoseconds.
struct CutBudget {
    int steps;         // of the relaxation, for one cut
    double initial;    // the effort that it may spend from the start
    double per_label;  // and for each label that it keeps,
    double most;       // up to this in all
};

class CutFilter : public Filter {
  public:
    using Shares = CornerMaxima::Rough;

    // Since `aim`. A label's slack is the share by which the region must shrink to lose it.
    int64_t tested = 0, kept = 0;
    double effort = 0;  // spent on generating cuts
    Row slacks;         // of every so many labels kept

    CutFilter(int jobs, int machines, int objectives)
        : Filter{ask}, machines(machines), objectives(objectives), placed(jobs / 64 + 1) {}
    virtual ~CutFilter() = default;

    // For labels with `rest` jobs left, at least one.
    // `before` is null, or a filter with the same runs that sees each label just before this one.
    void aim(int rest, const Region& region, CutBudget budget, CutFilter* before) {
        this->region = region, this->budget = budget, this->before = before;
        list.resize(rest), axes.clear(), slacks.clear();
        for (int objective = 0; objective < objectives; objective++) {
            int64_t alone[MOST_OBJECTIVES] = {};
            alone[objective] = 1;
            axes.emplace_back(region, alone);
        }
        set++, effort = tested = kept = 0, spacing = 1;
        clear();
    }

  protected:
    const int machines, objectives;
    Region region;
    std::vector<CornerMaxima> axes;
    CutBudget budget = {};
    CutFilter* before = nullptr;

    // The current label. `set` is a number that changes whenever `placed` does.
    const int64_t* label = nullptr;
    std::vector<uint64_t> placed;
    uint64_t set = 0;

    virtual void clear() = 0;  // of all cuts
    // Whether its cuts exclude the runs that are not `gone` already.
    virtual bool is_cut_off(uint32_t gone) = 0;
    // For a label that has passed: the runs that its cuts do exclude, and how near they come to
    // excluding each, as the bound's share of what would.
    virtual uint32_t excluded() = 0;
    virtual Shares shares() const = 0;
    virtual void generate(int run, const int* halt) = 0;

    int rest() const { return list.size(); }
    int64_t cost(int objective) const { return label[machines + objectives - 1 - objective]; }
    uint32_t excluded_before() {
        return before ? before->excluded() | before->excluded_before() : 0;
    }
    Shares shares_before() const {
        return before ? larger(before->shares(), before->shares_before()) : Shares::all(0);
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

    // Three times in eight, a neighbour of this one of so many directions instead.
    int now_and_then_beside(int direction, int count) {
        random = random * 6364136223846793005 + 1442695040888963407;
        if (random >> 61 >= 3) return direction;
        return std::clamp(direction + (random >> 60 & 1 ? 1 : -1), 0, count - 1);
    }

  private:
    static constexpr size_t MOST_SLACKS = 2048;

    std::vector<int> list;  // of the jobs left by the set numbered `listed`
    uint64_t listed = 0, random = 1;
    int64_t spacing = 1;

    static int ask(Filter* self, const uint64_t* placed, const int64_t* label, const int* halt) {
        try {
            return static_cast<CutFilter*>(self)->keeps_label(placed, label, halt);
        } catch (const std::bad_alloc&) {
            return -1;
        }
    }

    int64_t bound(int objective) const {
        return std::max(label[machines + objectives + objective], region.lower[objective]);
    }

    bool keeps_label(const uint64_t* jobs, const int64_t* label, const int* halt) {
        bool same = true;
        for (size_t word = 0; word < placed.size(); word++)
            same &= placed[word] == jobs[word], placed[word] = jobs[word];
        this->label = label, set += !same, tested++;
        uint32_t gone = excluded_before();
        for (int objective = 0; objective < objectives; objective++)
            gone |= axes[objective].under(bound(objective));
        if (!~gone || is_cut_off(gone)) return false;
        if (effort < std::min(budget.initial + kept * budget.per_label, budget.most)) {
            generate(hardest_run().first, halt);
            if (is_cut_off(gone)) return false;
        }
        if (kept++ % spacing == 0) note(1 - hardest_run().second);
        return true;
    }

    // The run that a label which passed is furthest from losing, and how near it comes.
    std::pair<int, float> hardest_run() const {
        Shares nearest = larger(shares(), shares_before());
        for (int objective = 0; objective < objectives; objective++)
            nearest = larger(nearest, axes[objective].shares(bound(objective)));
        int hardest = 0;
        for (int run = 1; run < CornerMaxima::RUNS; run++)
            if (axes[0].highest[run] >= 0 && nearest[run] < nearest[hardest]) hardest = run;
        return {hardest, nearest[hardest]};
    }

    void note(float slack) {
        slacks.push_back(slack);
        if (slacks.size() < MOST_SLACKS) return;
        for (size_t at = 0; at < MOST_SLACKS / 2; at++) slacks[at] = slacks[2 * at];
        slacks.resize(MOST_SLACKS / 2), spacing *= 2;
    }
};
