// The cuts of one direction that a thread has at hand, and the best of them for a label.
#pragma once

#include <memory>

#include "cut.h"

struct UsedCut {
    std::shared_ptr<const Cut> cut;
    float use;  // how many labels it has helped to drop, the latest counting most

    // Also of copies from two workers. Taking two cuts for one would only lose a cut.
    bool operator==(const UsedCut& other) const { return cut->job_values == other.cut->job_values; }
};

// Copies in floats stand side by side, a cut in each lane. They choose the cut to evaluate exactly.
class CutPool {
  public:
    static constexpr int CAPACITY = 32;
    using Lanes = Vector<float, CAPACITY>;

    std::vector<UsedCut> cuts;

    CutPool(const Network& net, int rest)
        : net(&net),
          rest(rest),
          entering(net.machines * CAPACITY),
          job_values(net.jobs * CAPACITY),
          placed(net.jobs / 64 + 1) {
        std::fill_n(constants, CAPACITY, -FAR);
    }

    // Takes the place of the least used cut, if the pool is full.
    void add(std::shared_ptr<const Cut> cut) {
        size_t at = cuts.size();
        if (at < CAPACITY) {
            cuts.emplace_back();
        } else {
            const auto less_used = [](const UsedCut& a, const UsedCut& b) { return a.use < b.use; };
            at = std::min_element(cuts.begin(), cuts.end(), less_used) - cuts.begin();
            for (UsedCut& each : cuts) each.use *= 0.9f;
        }
        constants[at] = cut->constants[rest];
        for (int machine = 0; machine < net->machines; machine++)
            entering[machine * CAPACITY + at] = cut->entering(rest)[machine];
        for (int job = 0; job < net->jobs; job++)
            job_values[job * CAPACITY + at] = cut->job_values[job];
        cuts[at] = {std::move(cut), 2 * cuts[at].use};
        exact_sets[at] = current = moves = 0;
    }

    // Roughly the highest value of any cut. `set` is a number from 1 on that stands for `jobs`.
    ALWAYS_INLINE float highest(uint64_t set, const uint64_t* jobs, const float* free) {
        if (set != current) move_to(set, jobs);
        Lanes value = Lanes::load(bases);
        for (int machine = 0; machine < net->machines; machine++)
            value = value + Lanes::load(&entering[machine * CAPACITY]) * Lanes::all(free[machine]);
        value.store(values);
        Floats best = load(values);
        for (int at = Floats::LANES; at < CAPACITY; at += Floats::LANES)
            best = larger(best, load(values + at));
        return top = -least_of(all(0) - best);
    }

    // The exact value of the cut that gave the last `highest`, which counts as a use.
    ALWAYS_INLINE int64_t exact_value(const std::vector<int>& jobs_left, const int64_t* free) {
        const int at = place_of(top, values, cuts.size());
        const Cut& cut = *cuts[at].cut;
        cuts[at].use++;
        if (exact_sets[at] != current) {
            int64_t base = cut.constants[rest];
            for (int job : jobs_left) base += cut.job_values[job];
            exact_bases[at] = base, exact_sets[at] = current;
        }
        const int32_t* flow = cut.entering(rest);
        int64_t value = exact_bases[at];
        for (int machine = 0; machine < cut.machines; machine++)
            value += flow[machine] * free[machine];
        return value;
    }

  private:
    const Network* net;
    int rest;
    Row entering, job_values;  // [machine][cut], [job][cut]
    float constants[CAPACITY], values[CAPACITY] = {}, top = 0;
    // A base is a cut's value for a set, without the free times.
    float bases[CAPACITY] = {};
    std::vector<uint64_t> placed;  // the set that `bases` are for, whose number is `current`
    uint64_t current = 0, moves = 0;
    int64_t exact_bases[CAPACITY] = {};
    uint64_t exact_sets[CAPACITY] = {};

    // Neighbouring sets differ in few jobs. Now and then the sums start afresh, to shed rounding.
    ALWAYS_INLINE void move_to(uint64_t set, const uint64_t* jobs) {
        const bool afresh = moves++ % 256 == 0;
        if (afresh)
            for (int job = 0; job < net->jobs; job++) placed[job / 64] |= uint64_t(1) << job % 64;
        Lanes sum = Lanes::load(afresh ? constants : bases);
        for (size_t word = 0; word < placed.size(); word++) {
            const float* rows = &job_values[0] + 64 * word * CAPACITY;
            for (uint64_t freed = placed[word] & ~jobs[word]; freed; freed &= freed - 1)
                sum = sum + Lanes::load(rows + lowest_bit(freed) * CAPACITY);
            for (uint64_t taken = jobs[word] & ~placed[word]; taken; taken &= taken - 1)
                sum = sum - Lanes::load(rows + lowest_bit(taken) * CAPACITY);
            placed[word] = jobs[word];
        }
        sum.store(bases), current = set;
    }
};

inline const auto& cuts_of(const CutPool& pool) { return pool.cuts; }
inline const auto& cuts_of(const std::vector<UsedCut>& cuts) { return cuts; }

// What the threads' pools held at the end of a layer, by direction and the most used first.
struct SavedCuts {
    std::vector<std::vector<UsedCut>> cuts;

    // From a filter's pools, or from another's `cuts`. The uses of equal cuts add up.
    template <class Pool>
    void take_in(const std::vector<Pool>& pools) {
        cuts.resize(pools.size());
        for (size_t direction = 0; direction < pools.size(); direction++) {
            std::vector<UsedCut>& kept = cuts[direction];
            for (const UsedCut& each : cuts_of(pools[direction])) {
                const auto same = std::find(kept.begin(), kept.end(), each);
                if (same == kept.end()) kept.push_back(each);
                else same->use += each.use;
            }
            std::stable_sort(kept.begin(), kept.end(),
                             [](auto& a, auto& b) { return a.use > b.use; });
        }
    }

    // Puts its best cuts on each pool, until that holds `most`.
    void fill(std::vector<CutPool>& pools, size_t most) const {
        for (size_t direction = 0; direction < cuts.size(); direction++) {
            const std::vector<UsedCut>& held = pools[direction].cuts;
            for (const UsedCut& each : cuts[direction])
                if (held.size() < most && std::find(held.begin(), held.end(), each) == held.end())
                    pools[direction].add(each.cut);
        }
    }
};
