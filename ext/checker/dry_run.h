// Runs the checker's search on a sample of each layer, to find out which cuts a proof should carry.
// No verdict rests on this file: the checker does not include it.
#pragma once

#include <random>

#define CHECKER_WITHOUT_MAIN
#include "checker.cpp"

namespace checker {

// For each layer in turn: `draw`; `find_survivor` and `learn` as often as is wanted; `advance`.
class DryRun {
    const Shop shop;
    Claim claim;
    Pulse& pulse;
    Sweep<Int> sweep;

  public:
    double labels = 1;  // how many the checker will have in the last layer, judging by the sample

    // A sampled label that the cuts leave alive, the corner that they are furthest from excluding,
    // and the names of the cuts, the nearest to excluding it first.
    vector<int> rest;
    vector<Int> free, corner;
    vector<int> nearest;

    DryRun(const string& instance, const string& proof, Pulse& pulse)
        : shop(Json::parse(instance, pulse)),
          claim(shop, Json::parse(proof, pulse), pulse),
          pulse(pulse),
          sweep{shop, claim, pulse},
          layer(sweep.root(makespan_floor())) {}

    // A schedule with a lower makespan would refute the claim, whatever else it costs.
    Int makespan_floor() const {
        for (int o : {0, 1})
            for (Pair corner : sweep.corners)
                if (claim.f[o].name == "makespan" && corner[1 - o] == claim.f[1 - o].ceiling)
                    return min(corner[o] + 1, shop.horizon);
        return 0;
    }

    // Samples about so many of the next layer's labels, before any cut.
    void draw(size_t size) {
        sweep.cuts.clear();
        drawn = sweep.children(thinned(layer, 1 + 2.0 * size / (shop.n - depth)));
        for (const auto& [set, group] : drawn)
            for (size_t at = 0; at < group.size(); at += sweep.width) {
                sample.push_back({&set, &group[at]});
                std::swap(sample.back(), sample[random() % sample.size()]);
            }
        sample.resize(min(sample.size(), size));
        tried = 0;
        for (auto& each : pool) each.merit = 0;
        use_pool();
    }

    bool find_survivor() {
        while (tried < 2 * sample.size()) {
            const Label label = sample[tried++ % sample.size()];
            if (!passes(label)) continue;
            const vector<Ranking> found = rankings(label);
            const auto is_harder = [](auto& a, auto& b) { return a.best() < b.best(); };
            Ranking hardest = *std::min_element(found.begin(), found.end(), is_harder);
            rest = sweep.rest;
            free.assign(label.numbers, label.numbers + shop.m);
            corner.assign(hardest.corner.begin(), hardest.corner.end());
            std::sort(hardest.cuts.rbegin(), hardest.cuts.rend());
            nearest.clear();
            for (const Nearness& each : hardest.cuts) nearest.push_back(pool[each.second].name);
            return true;
        }
        return false;
    }

    // False if the checker would refuse the cut, whose numbers are then too large.
    bool learn(int name, const string& text) {
        try {
            pool.push_back({read_cut(shop, claim, Json::parse(text, pulse), pulse), name, 1});
        } catch (const Failure&) {
            return false;
        }
        use_pool();
        return true;
    }

    // Keeps the cuts that do most to drop the sample, and returns their names. Then builds the
    // layer with them, and thins it to `width` labels.
    vector<int> advance(size_t most_cuts, double width) {
        if (!sample.empty() || scale == 1) rank_cuts(most_cuts);  // else only a sample died out
        sample.clear();
        layer = sweep.children(std::move(layer));
        const double count = size_of(layer);
        labels = scale * count;
        depth++;
        if (count > width) {
            layer = thinned(layer, width);
            scale *= count / width;
        }
        vector<int> names;
        for (const auto& each : pool) names.push_back(each.name);
        return names;
    }

    // Weakens the claim to this gap, in billionths, and drops the labels that it no longer needs.
    void widen(Int gap) {
        claim.gap = gap;
        sweep.corners = claim.corners();
        Layer kept;
        for (const auto& [set, group] : layer) {
            sweep.turn_to(set, group.data());
            for (auto at = group.begin(); at != group.end(); at += sweep.width)
                if (sweep.passes_cuts(&*at)) kept[set].insert(kept[set].end(), at, at + sweep.width);
        }
        layer = std::move(kept);
        labels = scale * size_of(layer);
    }

    // After the last layer: throws if the sample holds a schedule that refutes the claim.
    void conclude() const { sweep.conclude(layer); }

  private:
    using Layer = Sweep<Int>::Layer;
    using Nearness = std::pair<double, int>;  // a cut's level as a share of a corner's, and the cut

    struct Label {
        const Set* left;
        const Int* numbers;
    };

    // How near each cut comes to excluding a label from one corner.
    struct Ranking {
        Pair corner;
        vector<Nearness> cuts;

        Nearness best() const {
            return cuts.empty() ? Nearness(FAR, -1) : *std::max_element(cuts.begin(), cuts.end());
        }
    };

    static constexpr double FAR = -1e300;

    struct Learnt {
        std::shared_ptr<const Cut> cut;
        int name, merit;
    };

    Layer layer, drawn;
    double scale = 1;  // how many labels each one of `layer` stands for
    int depth = 0;
    vector<Label> sample;
    size_t tried = 0;
    vector<Learnt> pool;
    std::mt19937_64 random;

    double size_of(const Layer& all) const {
        double count = 0;
        for (const auto& [set, group] : all) count += group.size() / sweep.width;
        return count;
    }

    Layer thinned(const Layer& all, double size) const {
        const double share = min(1.0, size / max(1.0, size_of(all)));
        Layer kept;
        double owed = 0.5;
        for (const auto& [set, group] : all)
            for (auto at = group.begin(); at != group.end(); at += sweep.width) {
                if ((owed += share) < 1) continue;
                owed -= 1;
                kept[set].insert(kept[set].end(), at, at + sweep.width);
            }
        return kept;
    }

    void use_pool() {
        sweep.cuts.clear();
        for (const auto& each : pool) sweep.cuts.push_back(each.cut.get());
    }

    void rank_cuts(size_t most) {
        for (Label label : sample) {
            if (passes(label)) continue;
            std::set<int> best;
            for (const Ranking& each : rankings(label)) best.insert(each.best().second);
            best.erase(-1);
            for (int cut : best) pool[cut].merit += 2;
        }
        const auto is_better = [](const auto& a, const auto& b) { return a.merit > b.merit; };
        std::stable_sort(pool.begin(), pool.end(), is_better);
        while (!pool.empty() && (pool.size() > most || !pool.back().merit)) pool.pop_back();
        use_pool();
    }

    bool passes(Label label) {
        sweep.turn_to(*label.left, label.numbers);
        return sweep.passes_cuts(label.numbers);
    }

    // After `passes`: for a few of the corners that the label's lines leave.
    vector<Ranking> rankings(Label label) {
        const Pair low = sweep.bounds(label.numbers);
        const auto first = sweep.first_corner(low);
        const auto in_reach = [&](Pair corner) { return corner[1] >= low[1]; };
        const Int count = std::partition_point(first, sweep.corners.cend(), in_reach) - first;
        vector<Ranking> found(min<Int>(count, 12));
        for (size_t at = 0; at < found.size(); at++)
            found[at].corner = first[at * (count - 1) / max<size_t>(1, found.size() - 1)];
        for (size_t c = 0; c < pool.size(); c++) {
            const Cut& cut = *pool[c].cut;
            const double level = sweep.level(c, label.numbers);
            for (auto& [corner, cuts] : found) {
                const double share = level / (dot(cut.weights, corner) + 1.0);
                cuts.push_back({cut.holds_at(corner) ? share : FAR, c});
            }
        }
        return found;
    }
};

}  // namespace checker
