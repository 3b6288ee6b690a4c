// The test of labels against flow cuts, a pool of them for each direction.
#pragma once

#include "cut_filter.h"
#include "cut_pool.h"

class FlowFilter final : public CutFilter {
  public:
    std::vector<CutPool> pools;

    FlowFilter(const Network& net, const std::vector<Direction>& directions)
        : CutFilter(net.jobs, net.machines, net.objectives),
          net(net),
          directions(directions),
          relaxation(net),
          free(net.machines),
          rough_free(net.machines),
          levels(directions.size()) {}

  private:
    const Network& net;
    const std::vector<Direction> directions;
    Relaxation relaxation;
    std::vector<CornerMaxima> maxima;
    // Of the current label. Values are divided as the network's are: corners up, and labels down.
    std::vector<int64_t> free;
    Row rough_free, levels;
    uint32_t helping = 0;  // the directions whose best cut seems to exclude some run

    void clear() override {
        pools.clear(), maxima.clear();
        for (const Direction& direction : directions) {
            maxima.emplace_back(region, direction.weights, net.shift);
            pools.emplace_back(net, rest());
        }
    }

    int64_t spent(int direction) const {
        int64_t sum = 0;
        for (int objective = 0; objective < objectives; objective++)
            if (net.is_sum[objective])
                sum += directions[direction].weights[objective] * (cost(objective) >> net.shift);
        return sum;
    }

    // Floats find the cuts that seem to show it, and integers decide.
    bool is_cut_off(uint32_t gone) override {
        for (int machine = 0; machine < machines; machine++)
            rough_free[machine] = int32_t(free[machine] = label[machine] >> net.shift);
        uint32_t seem_gone = gone;
        helping = 0;
        for (size_t direction = 0; direction < pools.size() && ~seem_gone; direction++) {
            levels[direction] = 0;
            if (pools[direction].cuts.empty()) continue;
            levels[direction] = pools[direction].highest(set, placed.data(), rough_free.data()) +
                                spent(direction);
            const uint32_t more = maxima[direction].roughly_under(levels[direction]) & ~seem_gone;
            seem_gone |= more, helping |= uint32_t(more != 0) << direction;
        }
        return !~seem_gone && !~(gone | excluded());
    }

    uint32_t excluded() override {
        uint32_t gone = 0;
        for (uint32_t left = helping; left; left &= left - 1) {
            const int direction = lowest_bit(left);
            const int64_t rest = pools[direction].exact_value(jobs_left(), free.data());
            gone |= maxima[direction].under(rest + spent(direction));
        }
        return gone;
    }

    Shares shares() const override {
        Shares nearest = Shares::all(0);
        for (size_t direction = 0; direction < pools.size(); direction++)
            nearest = larger(nearest, maxima[direction].shares(levels[direction]));
        return nearest;
    }

    // In the direction that comes nearest at this run, or in a neighbouring one.
    void generate(int run, const int* halt) override {
        const int last = pools.size() - 1;
        const auto share = [&](int direction) {
            return maxima[direction].nearness_to(run, levels[direction]);
        };
        int chosen = 0;
        for (int direction = 1; direction <= last; direction++)
            if (share(direction) > share(chosen)) chosen = direction;
        const bool untried = chosen < last && pools[chosen + 1].cuts.empty();
        if (untried && !pools[chosen].cuts.empty()) chosen++;
        else chosen = now_and_then_beside(chosen, pools.size());
        relaxation.solve(directions[chosen], jobs_left(), rough_free.data(), budget.steps, halt);
        pools[chosen].add(std::make_shared<const Cut>(net, directions[chosen], relaxation));
        effort += (budget.steps + 8) * Relaxation::step_effort(net, rest());
    }
};
