// Simulated annealing on an order of the jobs for each stage. A stage gives each job in turn to the
// machine that ends it soonest. Floats only steer; the archive's values are exact.
#pragma once

#include <cmath>
#include <random>

#include "stages.h"

struct Cooling {
    std::vector<double> weights, penalties;  // [objective]; the second for each unit over the cap
    Times caps;
    double lateness_penalty;  // for each unit of time past a deadline
    int64_t evaluations;
    double first_heat, last_heat;  // as shares of what the median move loses
    // The share of the run that moves only the first order, from which the later ones then follow:
    // first in, first out, or else unchanged.
    double sequence_share;
    bool is_fifo;
};

class Annealing {
  public:
    Archive archive;
    int64_t evaluations = 0;

    Annealing(const Stages& shop, uint64_t seed) : shop(shop), random(seed) {}

    // `orders` has all the jobs for each stage. They are evaluated even if `halt` is raised.
    void run(const std::vector<std::vector<int>>& orders, const Cooling& given, const int* halt) {
        cooling = given;
        const int64_t first = evaluations, total = cooling.evaluations;
        const int64_t sequenced = int64_t(cooling.sequence_share * total);
        trial.assign(stages + 1, {orders[0], orders[0], shop.release, shop.reordered});
        for (int stage = 0; stage < stages; stage++) trial[stage].order = orders[stage];
        score = evaluate(0, sequenced ? follow_rule() : KEEP), current = trial;
        std::vector<double> losses;
        double heat = 0;
        const double decay = std::pow(cooling.last_heat / cooling.first_heat, 1.0 / total);
        while (shop.jobs > 1 && evaluations - first < total && !is_raised(halt)) {
            const auto [stage, tried] = neighbour(evaluations - first < sequenced);
            if (!heat && tried > score) losses.push_back(tried - score);
            if (!heat && losses.size() == SAMPLES) {
                std::sort(losses.begin(), losses.end());
                heat = cooling.first_heat * losses[SAMPLES / 2];
            }
            heat *= decay;
            if (tried > score && tried - score >= -heat * std::log(fraction())) {
                for (int at = stage; at < stages; at++) trial[at].order = current[at].order;
                continue;
            }
            score = tried;
            std::copy(trial.begin() + stage, trial.end(), current.begin() + stage);
        }
    }

  private:
    static constexpr size_t SAMPLES = 41;
    static constexpr int NEAR = 6;  // positions
    enum Later { KEEP, FIFO, SAME };  // what becomes of the orders of later stages

    // A stage's order, the machine of each job there, and when each job has left the stage before.
    // `reordered` counts the pairs of the stages before.
    struct Layer {
        std::vector<int> order, machines;
        Times arrivals;
        int64_t reordered;
    };

    const Stages& shop;
    const int stages = shop.stages.size();
    std::mt19937_64 random;
    Cooling cooling;
    std::vector<Layer> current, trial;  // the last layer holds the jobs' ends
    double score = 0;
    Times free;
    std::vector<int> last, ranks;

    int pick(int count) { return int((random() >> 32) * count >> 32); }
    double fraction() { return ((random() >> 11) + 1) * 0x1p-53; }
    Later follow_rule() const { return cooling.is_fifo ? FIFO : SAME; }

    // Tries a move, and returns the first stage that it changes with its score.
    std::pair<int, double> neighbour(bool first_only) {
        const int stage = first_only || pick(4) == 0 ? 0 : pick(stages), jobs = shop.jobs;
        const int from = pick(jobs), reach = pick(first_only ? 2 : 8) ? std::min(NEAR, jobs) : jobs;
        int to = from;
        while (to == from || to < 0 || to >= jobs) to = from + pick(2 * reach + 1) - reach;
        const int one = trial[stage].order[from], other = trial[stage].order[to];
        const bool swaps = pick(2);
        const int kind = first_only ? 0 : pick(4);
        for (int at = stage; at < (kind < 2 ? stage + 1 : stages); at++) {
            std::vector<int>& order = trial[at].order;
            const auto a = std::find(order.begin(), order.end(), one);
            const auto b = std::find(order.begin(), order.end(), other);
            if (swaps) std::iter_swap(a, b);
            else if (a < b) std::rotate(a, a + 1, b + 1);
            else std::rotate(b, a, a + 1);
        }
        trial[stage].arrivals = current[stage].arrivals, trial[stage].reordered = current[stage].reordered;
        return {stage, evaluate(stage, kind ? KEEP : follow_rule())};
    }

    double evaluate(int first, Later later) {
        evaluations++;
        for (int stage = first; stage < stages; stage++) {
            Layer& layer = trial[stage];
            if (stage > first && later != KEEP) layer.order = trial[stage - 1].order;
            if (stage > first && later == FIFO) sort_by_arrival(layer);
            dispatch(shop.stages[stage], layer, trial[stage + 1].arrivals);
            trial[stage + 1].reordered = layer.reordered + reordered_pairs(shop.stages[stage], layer);
        }
        const Times& ends = trial[stages].arrivals;
        double lateness = 0, sum = 0;
        for (int job = 0; job < shop.jobs; job++)
            lateness += std::max<int64_t>(0, ends[job] - shop.deadlines[job]);
        Values values{};
        if (shop.pairs >= 0) values[shop.pairs] = trial[stages].reordered;
        for (size_t at = 0; at < shop.costs.size(); at++) {
            for (int job = 0; job < shop.jobs; job++)
                values[at] = shop.costs[at].with(values[at], job, ends[job]);
            sum += cooling.weights[at] * values[at] +
                   cooling.penalties[at] * std::max<int64_t>(0, values[at] - cooling.caps[at]);
        }
        if (!lateness && !archive.covers(values)) archive.add(values, operations(first));
        return sum + cooling.lateness_penalty * lateness;
    }

    // By insertion, since the order is nearly sorted.
    static void sort_by_arrival(Layer& layer) {
        std::vector<int>& order = layer.order;
        for (size_t at = 1; at < order.size(); at++) {
            const int job = order[at];
            size_t to = at;
            for (; to && layer.arrivals[order[to - 1]] > layer.arrivals[job]; to--)
                order[to] = order[to - 1];
            order[to] = job;
        }
    }

    // By insertion too.
    int64_t reordered_pairs(const Stage& stage, const Layer& layer) {
        int64_t count = 0;
        ranks.clear();
        for (size_t at = 0; at < stage.ranks.size(); at++) {
            const int rank = stage.ranks[layer.order[at]];
            if (rank < 0) continue;
            const auto place = std::upper_bound(ranks.begin(), ranks.end(), rank);
            count += ranks.end() - place, ranks.insert(place, rank);
        }
        return count;
    }

    void dispatch(const Stage& stage, Layer& layer, Times& next) {
        const bool are_alike = stage.setups.empty() && stage.own_until.empty();
        int64_t entered = 0;  // when the last ranked job started
        free = stage.free, last = stage.last;
        for (const int job : layer.order) {
            const int64_t time = stage.times[job];
            next[job] = layer.arrivals[job];
            if (time < 0) continue;
            const int64_t arrival = std::max(next[job], stage.is_ranked(job) ? entered : 0);
            const auto start_on = [&](int on) { return stage.ready(on, job, arrival, free[on], last[on]); };
            int best = 0;
            int64_t least = NEVER;
            for (int machine = 0; machine < stage.machines; machine++) {
                const int64_t key = are_alike ? free[machine] : stage.finish(machine, start_on(machine), time);
                best = key < least ? machine : best, least = std::min(key, least);
            }
            const int64_t start = start_on(best);
            if (stage.is_ranked(job)) entered = stage.begin(best, start, time);
            free[best] = stage.finish(best, start, time), last[best] = job, layer.machines[job] = best;
            next[job] = shop.after_lag(stage, job, free[best]);
        }
    }

    std::vector<Operation> operations(int first) const {
        std::vector<Operation> all;
        for (int stage = 0; stage < stages; stage++) {
            const Layer& layer = (stage < first ? current : trial)[stage];
            for (const int job : layer.order)
                if (shop.stages[stage].times[job] >= 0)
                    all.push_back({job, stage, layer.machines[job]});
        }
        return all;
    }
};
