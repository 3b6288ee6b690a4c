// Depth-first branch and bound over all schedules, one operation at a time.
// docs/explanation/parallel-machines.md shows why its branching and its dominance lose no point.
#pragma once

#include <unordered_map>

#include "stage_bounds.h"

class Tree {
  public:
    Archive archive;
    int64_t nodes = 0;

    // It seeks the nondominated values with `lower <= values < upper`; with `weights`, only the
    // least weighted sum among them, which must fit 63 bits. `memory` is in bytes.
    Tree(const Stages& shop, Values lower, Values upper, Values weights, size_t memory)
        : shop(shop), bounds(shop), lower(lower), upper(upper), weights(weights), memory(memory) {
        const int machines = bounds.loads.back().first_machine + shop.stages.back().machines;
        Partial root{{}, {}, shop.release, Times(machines, shop.now), std::vector<int>(machines, -1)};
        for (int job = 0; job < shop.jobs; job++) root.next.push_back(stage_from(0, job));
        path.push_back({root, {}});
        uint64_t keys = UINT64_MAX;
        for (int job = 0; job < shop.jobs; job++) keys /= stages + 1;
        remembers = keys && !has_setups;
    }

    // No schedule is better in any objective. False if none meets the deadlines.
    bool root_bound(Values& values) {
        if (!bounds.alone(path[0].partial, values)) return false;
        return bounds.together(values), true;
    }

    // Goes on for so many nodes, and tells whether the search is complete.
    bool run(int64_t count, const int* halt) {
        for (const Archive::Entry& entry : archive.entries) tighten(entry.values);
        Values values;
        if (!root_bound(values) || !is_wanted(values)) return true;
        if (!nodes && count) nodes++, depth = open(path[0]);
        for (const int64_t end = nodes + count; depth && nodes < end && !is_raised(halt);) {
            if (path.size() == depth) path.emplace_back();
            Node &parent = path[depth - 1], &child = path[depth];
            if (parent.moves.empty()) {
                depth--;
                continue;
            }
            child.partial = parent.partial, child.move = parent.moves.back(), parent.moves.pop_back();
            make(child.move, child.partial), nodes++;
            depth += open(child);
        }
        return nodes && !depth;
    }

  private:
    using Load = StageBounds::Load;
    static constexpr int CLOSE = -1;  // in place of a job: the machine takes no more

    struct Node {
        Partial partial;
        std::vector<Operation> moves;  // those not yet tried
        Operation move{};              // that led here
    };

    const Stages& shop;
    const int stages = shop.stages.size();
    const bool has_setups = !shop.stages[0].setups.empty();
    StageBounds bounds;
    const Values lower, upper, weights;
    int64_t level = INT64_MAX;  // the least weighted sum so far
    std::vector<Node> path;
    size_t depth = 0;
    // By the jobs' next stages, the rows of the partial schedules that have been searched.
    std::unordered_map<uint64_t, Times> searched;
    Times row;
    bool remembers;
    size_t memory, used = 0;

    int stage_from(int stage, int job) const {
        while (stage < stages && shop.stages[stage].times[job] < 0) stage++;
        return stage;
    }

    int64_t weighted(const Values& values) const {
        return std::inner_product(values.begin(), values.end(), weights.begin(), int64_t(0));
    }

    bool is_under(const Values& values) const {
        return values[0] < upper[0] && values[1] < upper[1] && values[2] < upper[2];
    }

    void tighten(const Values& values) {
        if (weights != Values{} && is_under(values)) level = std::min(level, weighted(values));
    }

    // Of a bound, which it raises to `lower`.
    bool is_wanted(Values& values) const {
        for (int at = 0; at < 3; at++) values[at] = std::max(values[at], lower[at]);
        return is_under(values) && weighted(values) < level && !archive.covers(values);
    }

    void make(const Operation& move, Partial& partial) const {
        const Stage& stage = shop.stages[move.stage];
        const int first = bounds.loads[move.stage].first_machine, machine = first + move.machine;
        if (move.job == CLOSE) return void(partial.free[machine] = NEVER);
        const int job = move.job;
        const int64_t start = std::max(partial.ready[job], partial.free[machine]);
        const int64_t end = stage.end_of(job, partial.ready[job], partial.free[machine], partial.last[machine]);
        for (int at = first; at < first + stage.machines && !has_setups; at++)
            partial.free[at] = std::max(partial.free[at], start);  // a stage's starts never fall
        partial.free[machine] = end, partial.last[machine] = job;
        partial.ready[job] = shop.after_lag(stage, job, end);
        partial.next[job] = stage_from(move.stage + 1, job);
        for (size_t at = 0; at < shop.costs.size() && partial.next[job] == stages; at++)
            partial.costs[at] = shop.costs[at].with(partial.costs[at], job, partial.ready[job]);
    }

    // Lists the node's moves, unless it is complete or can give nothing that is wanted.
    bool open(Node& node) {
        const Partial& partial = node.partial;
        Values values;
        if (const int job = node.move.job; depth && job != CLOSE && partial.ready[job] > shop.deadlines[job])
            return false;
        if (!bounds.alone(partial, values)) return false;
        bounds.together(values);
        if (!is_wanted(values)) return false;
        const int stage = *std::min_element(partial.next.begin(), partial.next.end());
        if (stage == stages) return keep(partial.costs), false;
        if (remembers && is_dominated(partial, values)) return false;
        has_setups ? list_next_jobs(node, stage) : list_conflicts(node);
        return true;
    }

    void keep(const Values& values) {
        std::vector<Operation> operations;
        for (size_t at = 1; at <= depth; at++)
            if (path[at].move.job != CLOSE) operations.push_back(path[at].move);
        archive.add(values, operations), tighten(values);
    }

    int first_free(const Partial& partial, int stage) const {
        const auto first = partial.free.begin() + bounds.loads[stage].first_machine;
        return std::min_element(first, first + shop.stages[stage].machines) - first;
    }

    // After Giffler and Thompson: the operation that could end first, and those of its stage that
    // could start before then. The one that starts first is tried first.
    void list_conflicts(Node& node) const {
        const Partial& partial = node.partial;
        const auto start = [&](int job) { return bounds.loads[partial.next[job]].heads[job]; };
        int64_t soonest = NEVER;
        int first = 0;
        for (int job = 0; job < shop.jobs; job++) {
            if (partial.next[job] == stages) continue;
            const Stage& stage = shop.stages[partial.next[job]];
            const int64_t end = stage.finish(start(job), stage.times[job]);
            if (end < soonest) soonest = end, first = job;
        }
        const int stage = partial.next[first], machine = first_free(partial, stage);
        const Load& load = bounds.loads[stage];
        for (auto job = load.by_time.rbegin(); job != load.by_time.rend(); job++)
            if (partial.next[*job] == stage && (*job == first || start(*job) < soonest)) {
                auto at = node.moves.end();
                while (at != node.moves.begin() && start(at[-1].job) < start(*job)) at--;
                node.moves.insert(at, {*job, stage, machine});
            }
    }

    // With setups, stage by stage: the machine that is free first takes any job, or no more.
    void list_next_jobs(Node& node, int stage) const {
        const Partial& partial = node.partial;
        const int machine = first_free(partial, stage), count = shop.stages[stage].machines;
        const auto free = partial.free.begin() + bounds.loads[stage].first_machine;
        if (std::count(free, free + count, NEVER) < count - 1) node.moves.push_back({CLOSE, stage, machine});
        for (int job = shop.jobs; job--;)
            if (partial.next[job] == stage) node.moves.push_back({job, stage, machine});
    }

    // Whether a searched node had the same operations left, no later times and no higher costs.
    // If none had, this one is remembered. A maximum counts as its bound.
    bool is_dominated(const Partial& partial, const Values& bound) {
        uint64_t key = 0;
        row.clear();
        for (size_t at = 0; at < shop.costs.size(); at++)
            row.push_back((shop.costs[at].is_max ? bound : partial.costs)[at]);
        for (const Load& load : bounds.loads) row.insert(row.end(), load.starts.begin(), load.starts.end());
        for (int job = 0; job < shop.jobs; job++) {
            key = key * (stages + 1) + partial.next[job];
            if (partial.next[job] < stages) row.push_back(bounds.loads[partial.next[job]].heads[job]);
        }
        if (used > memory) searched.clear(), used = 0;
        Times& rows = searched[key];
        const size_t width = row.size(), room = rows.capacity();
        for (size_t at = rows.size(); at;) {
            at -= width;
            int64_t better = 0, worse = 0;  // each is negative if the new row is so anywhere
            for (size_t k = 0; k < width; k++) better |= row[k] - rows[at + k], worse |= rows[at + k] - row[k];
            if (better >= 0) return true;
            if (worse < 0) continue;
            std::copy(rows.end() - width, rows.end(), rows.begin() + at);
            rows.resize(rows.size() - width);
        }
        rows.insert(rows.end(), row.begin(), row.end());
        used += 8 * (rows.capacity() - room) + (room ? 0 : 80);
        return false;
    }
};
