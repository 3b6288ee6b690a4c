// The test of labels against price cuts. Each cut has its own weighted sum and caps, so it serves
// the runs of corners that keep to those caps.
#pragma once

#include <memory>

#include "cut_filter.h"
#include "price_cut.h"
#include "price_search.h"
#include "suffix_probe.h"

struct UsedPrices {
    std::shared_ptr<const PriceCut> cut;
    float use;  // how many labels it has helped to drop, the latest counting most
};

// How finely a filter makes its cuts, and how many it keeps.
struct Resolution {
    int knots, steps, capacity;
};

class PriceFilter final : public CutFilter {
  public:
    Resolution resolution = {};

    PriceFilter(const Routes& routes, const std::vector<Scalarization>& directions,
                int suffix_length, int suffixes)
        : CutFilter(routes.shop->jobs, routes.shop->machines, routes.objectives.size()),
          routes(routes),
          directions(directions),
          search(routes),
          probe(routes, axes, suffix_length, suffixes),
          left(routes.shop->jobs),
          masked(placed.size()) {
        for (int job = 0; job < routes.shop->jobs; job++) left.flip(job);
    }

    // Takes the place of the least used cut, if the pool is full.
    void add(const UsedPrices& added) {
        for (const Entry& entry : pool)
            if (entry.cut == added.cut) return;
        if (int(pool.size()) >= resolution.capacity) {
            const auto less_used = [](const Entry& a, const Entry& b) { return a.use < b.use; };
            pool.erase(std::min_element(pool.begin(), pool.end(), less_used));
            for (Entry& entry : pool) entry.use *= 0.9f;
        }
        Entry entry{added, std::make_unique<CornerMaxima>(region, added.cut->aim.weights)};
        for (int run = 0; run < CornerMaxima::RUNS; run++)
            for (int objective = 0; objective < objectives; objective++)
                if (axes[objective].highest[run] > added.cut->aim.caps[objective])
                    entry.maxima->leave_out(run), entry.serves &= ~(uint32_t(1) << run);
        if (entry.serves) pool.push_back(std::move(entry));
    }

    std::vector<UsedPrices> cuts() const { return {pool.begin(), pool.end()}; }

  private:
    static constexpr int64_t NO_LEVEL = -(int64_t(1) << 55);

    struct Entry : UsedPrices {
        std::unique_ptr<CornerMaxima> maxima;
        uint32_t serves = ~uint32_t(0);
        uint64_t set = 0;  // for which `routes` is
        int64_t routes = 0;
        int64_t level = NO_LEVEL;  // for the last label that passed
    };

    const Routes& routes;
    const std::vector<Scalarization> directions;
    PriceSearch search;
    SuffixProbe probe;
    std::vector<Entry> pool;  // those that have lately helped come first
    JobMasks left;
    std::vector<uint64_t> masked;  // the set whose jobs `left` lacks
    uint32_t gone = 0;

    void clear() override { pool.clear(); }

    bool is_cut_off(uint32_t gone_already) override {
        for (size_t word = 0; word < masked.size(); masked[word] = placed[word], word++)
            for (uint64_t bits = masked[word] ^ placed[word]; bits; bits &= bits - 1)
                left.flip(64 * word + lowest_bit(bits));
        gone = gone_already;
        const int64_t soonest = *std::min_element(label, label + machines);
        for (size_t at = 0; at < pool.size() && ~gone; at++) {
            Entry& entry = pool[at];
            const PriceCut& cut = *entry.cut;
            entry.level = NO_LEVEL;
            if (!(entry.serves & ~gone) || !cut.covers(soonest)) continue;
            if (entry.set != set) entry.set = set, entry.routes = cut.routes_of(left);
            int64_t level = entry.routes + cut.beyond_routes(left, label);
            for (int objective = 0; objective < objectives; objective++)
                level += cut.aim.weights[objective] * cost(objective);
            entry.level = level;
            if (!(entry.maxima->roughly_under(1.000001f * entry.level) & ~gone)) continue;
            gone |= entry.maxima->under(level), entry.use++;
            if (at) std::swap(entry, pool[at / 2]);
        }
        return !~gone || no_suffix_survives();
    }

    // By the cut that comes nearest, of those that serve all the runs that are left.
    bool no_suffix_survives() {
        const int run = lowest_bit(~gone);
        const Entry* best = nearest_to(run, ~gone);
        if (!best || best->level == NO_LEVEL) return false;
        return probe.excludes(jobs_left(), label, *best->cut, best->level, *best->maxima, gone);
    }

    const Entry* nearest_to(int run, uint32_t serving) const {
        const Entry* nearest = nullptr;
        float most = -FAR;
        for (const Entry& entry : pool) {
            const float nearness = entry.maxima->nearness_to(run, entry.level);
            if (!(serving & ~entry.serves) && (!nearest || nearness > most))
                nearest = &entry, most = nearness;
        }
        return nearest;
    }

    uint32_t excluded() override { return gone; }

    Shares shares() const override {
        Shares nearest = Shares::all(0);
        for (const Entry& entry : pool)
            nearest = larger(nearest, entry.maxima->shares(entry.level));
        return nearest;
    }

    // Goes on from the prices that come nearest at this run, under the run's cap on tardiness. A
    // cap on the makespan is left to the suffixes, so that all runs share the cuts.
    void generate(int run, const int* halt) override {
        const Entry* nearest = nearest_to(run, 0);
        size_t chosen = directions.size() / 2;
        for (size_t at = 0; nearest && at < directions.size(); at++)
            if (std::equal(directions[at].weights, directions[at].weights + objectives,
                           nearest->cut->aim.weights))
                chosen = at;
        Scalarization aim = directions[now_and_then_beside(chosen, directions.size())];
        for (int objective = 0; objective < objectives; objective++)
            if (routes.objectives[objective].is_max && !routes.is_makespan(objective))
                aim.caps[objective] = axes[objective].highest[run];

        search.prices = nearest ? nearest->cut->suggested : Prices(), search.effort = 0;
        search.solve(aim, jobs_left(), label, resolution.knots, budget.steps, halt);
        const int64_t range = CornerMaxima(region, aim.weights).highest[run];
        const float use = nearest ? nearest->use / 2 : 0;
        add({std::make_shared<const PriceCut>(routes, aim, search.prices, label, resolution.steps,
                                              range, halt), use});
        effort += search.effort + PriceCut::effort(routes, resolution.steps);
    }
};
