// Depth-first branch and bound over all schedules, one operation at a time.
// docs/explanation/parallel-machines.md shows why its branching and its dominance lose no point.
#pragma once

#include <stdexcept>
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
        Partial root{{}, std::vector<int>(shop.jobs), shop.release, {}, {}, Times(shop.pairs < 0 ? 0 : stages)};
        if (shop.pairs >= 0) root.costs[shop.pairs] = shop.reordered;
        for (const Stage& stage : shop.stages) {
            root.free.insert(root.free.end(), stage.free.begin(), stage.free.end());
            root.last.insert(root.last.end(), stage.last.begin(), stage.last.end());
            const bool all_take_time = !std::count(stage.times.begin(), stage.times.end(), 0);
            waits_out_stops.push_back(all_take_time && !stage.own_until.empty());
        }
        for (int stage = 0; stage < stages; stage++) wait_out_stops(stage, root);
        for (int job = 0; job < shop.jobs; job++) advance(job, 0, root);
        path.push_back({root, {}});
        uint64_t keys = UINT64_MAX;
        for (int job = 0; job < shop.jobs; job++) keys /= stages + 1;
        remembers = keys && !has_setups;
    }

    // No schedule is better in any objective. False if none meets the deadlines.
    bool root_bound(Values& values) {
        for (int job = 0; job < shop.jobs; job++)
            if (shop.release[job] > shop.deadlines[job]) return false;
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
            make(child.move, parent.branching, child.partial), nodes++;
            depth += open(child);
        }
        return nodes && !depth;
    }

    // Where an unfinished search stands: for each node on its path, how many moves are untried.
    std::vector<size_t> place() const {
        std::vector<size_t> counts;
        for (size_t at = 0; at < depth; at++) counts.push_back(path[at].moves.size());
        return counts;
    }

    // Before the first run: goes on from the `place` of an equal search. The caller brings that
    // one's archive. A node's moves depend on nothing but the node, so they are listed again.
    void resume(const std::vector<size_t>& counts) {
        path.resize(counts.size() + 1);
        for (; depth < counts.size(); depth++, nodes++) {
            Node& node = path[depth];
            Values values;
            const bool goes_on = depth + 1 < counts.size();
            if (bounds.alone(node.partial, values) && first_stage(node.partial) < stages) list_moves(node);
            if (node.moves.size() < counts[depth] + goes_on) throw std::invalid_argument("no such path");
            if (goes_on) {
                Node& child = path[depth + 1];
                child.partial = node.partial, child.move = node.moves[counts[depth]];
                make(child.move, node.branching, child.partial);
            }
            node.moves.resize(counts[depth]);
        }
    }

  private:
    using Load = StageBounds::Load;
    static constexpr int CLOSE = -1;  // in place of a job: the machine takes no more

    // What a node's moves stand for: the next operation on one machine; the next to start at a
    // stage; or that, in a search which also chooses the order of the ranked jobs there.
    enum Branching { ON_MACHINE, AT_STAGE, IN_ORDER };

    struct Node {
        Partial partial;
        std::vector<Operation> moves;  // those not yet tried
        Operation move{};              // that led here
        Branching branching{};
    };

    const Stages& shop;
    const int stages = shop.stages.size();
    const bool has_setups = !shop.stages[0].setups.empty();
    std::vector<bool> waits_out_stops;  // [stage]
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

    // Sends a job on to its first operation from that stage on, or charges its end.
    void advance(int job, int stage, Partial& partial) const {
        while (stage < stages && shop.stages[stage].times[job] < 0) stage++;
        partial.next[job] = stage;
        for (size_t at = 0; stage == stages && at < shop.costs.size(); at++)
            partial.costs[at] = shop.costs[at].with(partial.costs[at], job, partial.ready[job]);
    }

    // Where all operations take time, a machine that is down is as good as busy. The bounds then
    // see its stop, and it is like the other machines sooner.
    void wait_out_stops(int stage, Partial& partial) const {
        int64_t* free = &partial.free[bounds.loads[stage].first_machine];
        for (int machine = 0; waits_out_stops[stage] && machine < shop.stages[stage].machines; machine++)
            free[machine] = shop.stages[stage].begin(machine, free[machine], 1);
    }

    // How many ranked jobs of a rank under `limit` have yet to enter at this stage.
    int ranked_left(const Partial& partial, int stage, int limit = INT32_MAX) const {
        const std::vector<int>& ranks = shop.stages[stage].ranks;
        int count = 0;
        for (size_t job = 0; job < ranks.size(); job++)
            count += partial.next[job] == stage && ranks[job] >= 0 && ranks[job] < limit;
        return count;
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

    void make(const Operation& move, Branching branching, Partial& partial) const {
        const Stage& stage = shop.stages[move.stage];
        const int first = bounds.loads[move.stage].first_machine, machine = first + move.machine;
        if (move.job == CLOSE) return void(partial.free[machine] = NEVER);
        const int job = move.job;
        const int64_t time = stage.times[job];
        int64_t start = stage.ready(move.machine, job, partial.ready[job], partial.free[machine], partial.last[machine]);
        if (branching == IN_ORDER) start = stage.begin(move.machine, start, time);
        if (stage.is_ranked(job)) {
            int64_t& entered = partial.entered[move.stage];
            start = entered = stage.begin(move.machine, std::max(start, entered), time);
            partial.costs[shop.pairs] += ranked_left(partial, move.stage, stage.ranks[job]);
        }
        for (int at = first; at < first + stage.machines && branching != ON_MACHINE && !has_setups; at++)
            partial.free[at] = std::max(partial.free[at], start);  // a stage's starts never fall
        partial.free[machine] = stage.finish(move.machine, start, time), partial.last[machine] = job;
        partial.ready[job] = shop.after_lag(stage, job, partial.free[machine]);
        wait_out_stops(move.stage, partial), advance(job, move.stage + 1, partial);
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
        if (first_stage(partial) == stages) return keep(partial.costs), false;
        if (remembers && is_dominated(partial, values)) return false;
        return list_moves(node), true;
    }

    static int first_stage(const Partial& partial) {
        return *std::min_element(partial.next.begin(), partial.next.end());
    }

    // The bounds must have seen the node last. Snapshots rely on the order of its moves, so a
    // change to that needs a new version of them.
    void list_moves(Node& node) const {
        const int stage = first_stage(node.partial);
        if (!(has_setups ? list_next_jobs(node, stage) : list_conflicts(node))) list_orders(node, stage);
    }

    void keep(const Values& values) {
        std::vector<Operation> operations;
        for (size_t at = 1; at <= depth; at++)
            if (path[at].move.job != CLOSE) operations.push_back(path[at].move);
        archive.add(values, operations), tighten(values);
    }

    // After Giffler and Thompson: the operation that could end first, and those of its stage that
    // could start on its machine before then. The one that starts first is tried first. False if
    // ranked jobs are left there, since moving an operation forward may then reorder a pair.
    bool list_conflicts(Node& node) const {
        const Partial& partial = node.partial;
        const auto start_on = [&](int job, int machine) {
            return std::max(partial.ready[job], partial.free[bounds.loads[partial.next[job]].first_machine + machine]);
        };
        int64_t soonest = NEVER;
        int first = 0, machine = 0;
        for (int job = 0; job < shop.jobs; job++) {
            if (partial.next[job] == stages) continue;
            const Stage& stage = shop.stages[partial.next[job]];
            const Load& load = bounds.loads[partial.next[job]];
            const auto offer = [&](int on) {
                const int64_t end = stage.finish(on, start_on(job, on), stage.times[job]);
                if (end < soonest) soonest = end, first = job, machine = on;
            };
            offer(load.first_free);
            for (int on = 0; !load.are_alike && on < stage.machines; on++) offer(on);
        }
        const int stage = partial.next[first];
        if (ranked_left(partial, stage)) return false;
        const Load& load = bounds.loads[stage];
        const auto start = [&](int job) { return start_on(job, machine); };
        for (auto job = load.by_time.rbegin(); job != load.by_time.rend(); job++)
            if (partial.next[*job] == stage && (*job == first || start(*job) < soonest)) {
                auto at = node.moves.end();
                while (at != node.moves.begin() && start(at[-1].job) < start(*job)) at--;
                node.moves.insert(at, {*job, stage, machine});
            }
        node.branching = load.are_alike ? AT_STAGE : ON_MACHINE;
        return true;
    }

    // With setups, stage by stage: the machine that is free first takes any job, or no more. False
    // if ranked jobs are left there.
    bool list_next_jobs(Node& node, int stage) const {
        const Partial& partial = node.partial;
        if (ranked_left(partial, stage)) return false;
        const int machine = bounds.loads[stage].first_free, count = shop.stages[stage].machines;
        const auto free = partial.free.begin() + bounds.loads[stage].first_machine;
        if (std::count(free, free + count, NEVER) < count - 1) node.moves.push_back({CLOSE, stage, machine});
        for (int job = shop.jobs; job--;)
            if (partial.next[job] == stage) node.moves.push_back({job, stage, machine});
        node.branching = ON_MACHINE;
        return true;
    }

    // At the first stage with operations left, any job starts next: on the machine that is free
    // first if the machines can trade their queues, and else on any. Low ranks are tried first.
    void list_orders(Node& node, int stage) const {
        const Load& load = bounds.loads[stage];
        for (int job = 0; job < shop.jobs; job++)
            for (int machine = 0; node.partial.next[job] == stage && machine < shop.stages[stage].machines; machine++)
                if (machine == load.first_free || has_setups || !load.are_alike)
                    node.moves.push_back({job, stage, machine});
        const std::vector<int>& ranks = shop.stages[stage].ranks;
        std::stable_sort(node.moves.begin(), node.moves.end(),
                         [&](const Operation& a, const Operation& b) { return ranks[a.job] > ranks[b.job]; });
        node.branching = IN_ORDER;
    }

    // Machines that are alike are compared in the order of their times, and others one by one. The
    // flag keeps a stage with stops of single machines ahead from dominating one without.
    void append_machines(const Partial& partial, int stage) {
        const Load& load = bounds.loads[stage];
        if (shop.stages[stage].own_until.empty() || load.starts.empty())
            return void(row.insert(row.end(), load.starts.begin(), load.starts.end()));
        row.push_back(!load.are_alike);
        for (size_t at = 0; at < size_t(shop.stages[stage].machines); at++)
            row.push_back(!load.are_alike           ? std::max(partial.free[load.first_machine + at], load.starts[0])
                          : at < load.starts.size() ? load.starts[at]
                                                    : NEVER);
    }

    // Whether a searched node had the same operations left, no later times and no higher costs.
    // If none had, this one is remembered. A maximum counts as its bound.
    bool is_dominated(const Partial& partial, const Values& bound) {
        uint64_t key = 0;
        row.clear();
        for (size_t at = 0; at < shop.costs.size(); at++)
            row.push_back((shop.costs[at].is_max ? bound : partial.costs)[at]);
        for (int stage = 0; stage < stages; stage++) append_machines(partial, stage);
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
