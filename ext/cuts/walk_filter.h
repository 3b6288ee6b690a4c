// One thread's test of a layer's labels against the costs to go of time-indexed walks.
#pragma once

#include <memory>

#include "cut_filter.h"
#include "walk_costs.h"

class WalkFilter final : public CutFilter {
  public:
    std::shared_ptr<walks::CostToGo> tables[MOST_OBJECTIVES];  // or null

    explicit WalkFilter(const model::Model& model)
        : CutFilter(model.shop->jobs, model.shop->machines, model.objectives.size()),
          memories(model.shop->memories),
          state(model.rows),
          child(model.rows) {}

  private:
    const int memories;
    model::Values state, child;
    int64_t levels[MOST_OBJECTIVES] = {};
    uint32_t gone = 0;

    void clear() override {}
    void generate(int, const int*) override {}
    uint32_t excluded() override { return gone; }

    bool is_cut_off(uint32_t gone_already) override {
        std::copy_n(label, machines, state.data());
        std::copy_n(label + machines + 2 * objectives, memories, state.data() + machines);
        gone = gone_already;
        for (int at = 0; at < objectives; at++) {
            if (!tables[at]) continue;
            levels[at] = tables[at]->bound(placed.data(), state.data(), child.data());
            if (!tables[at]->is_max()) levels[at] += cost(at);
            gone |= axes[at].under(levels[at]);
        }
        return !~gone;
    }

    Shares shares() const override {
        Shares nearest = Shares::all(0);
        for (int at = 0; at < objectives; at++)
            if (tables[at]) nearest = larger(nearest, axes[at].shares(levels[at]));
        return nearest;
    }
};
