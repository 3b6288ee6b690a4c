// Depth-first branch-and-bound for the least weighted sum of a program's last rows, its objectives.
// Only `SafeBound` prunes, and only `take` accepts a solution; both count in integers.
//
// One object serves all searches of a front. Each starts from the last one's root basis, and
// branches by the pseudocosts of all before it.
#pragma once

#include <array>

#include "dual_simplex.h"
#include "safe_bound.h"

class BranchAndBound {
public:
    std::vector<Integers> solutions;  // ever better ones; the caller empties it
    int64_t root_floor = 0;           // the relaxation's bound
    int64_t floor = 0;                // no solution under the caps costs less
    int64_t nodes = 0;

    BranchAndBound(const std::vector<std::vector<std::pair<int, int64_t>>>& sums,
                   const Integers& lower, const Integers& upper)
        : p(sums, lower, upper), relaxation(p), bound(p), pseudocosts(p.columns), point(p.columns),
          most_saved(SAVED_BYTES / (sizeof(double) * p.rows * p.rows)) {}

    // Seeks solutions that cost less than `below`, with no objective above its cap. It looks first
    // among those within `window` of the relaxation's bound, where more variables can be fixed.
    void begin(const Integers& weights, const Integers& caps, int64_t below, int64_t window) {
        return_to_root();
        p.undo(0);
        closed = false;
        cost_reach = heaviest = 1;
        floor = 0;
        int64_t ceiling = 0;  // of the cost under the caps: it fixes variables as an incumbent would
        for (size_t k = 0; k < weights.size(); k++) {
            const int sum = int(p.terms.size() - weights.size() + k);
            p.costs[sum] = weights[k];
            heaviest = std::max(heaviest, weights[k]);
            cost_reach += weights[k] * p.size(sum);
            floor += weights[k] * p.lower[sum];
            if (caps[k] < p.lower[sum]) closed = true;
            else p.narrow(sum, p.lower[sum], std::min(p.upper[sum], caps[k]));
            ceiling += weights[k] * p.upper[sum];
        }
        best = target = std::clamp(below, -cost_reach, ceiling + 1);
        width = window;
        root_floor = floor;
        root_changes = p.changes();
        rooted = false;
        attempts = 0;
    }

    // Searches on for about so many multiplications. True once the search is closed.
    bool advance(int64_t work) {
        for (work += relaxation.work; !closed && relaxation.work < work;)
            if (visit() == Node::PRUNED && !backtrack()) widen();
        return closed;
    }

private:
    using Ending = DualSimplex::Ending;
    enum class Node { OPEN, PRUNED };

    static constexpr size_t SAVED_BYTES = 32 << 20;
    static constexpr int PIVOTS = 50;  // between two looks at the work done
    static constexpr double WHOLE = 1e-6;

    // One child has the variable at most `split`, and the other above it.
    struct Branch {
        int index;
        int64_t split;
        double fraction, objective;
        bool up, is_second;
        size_t changes;
    };

    // The mean rise of the objective for each unit that a variable is moved.
    struct Mean {
        double total = 0, count = 0;
        void add(double rise) { total += rise, count++; }
        double value(double otherwise) const { return count ? total / count : otherwise; }
    };

    Program p;
    DualSimplex relaxation;
    SafeBound bound;
    std::vector<std::array<Mean, 2>> pseudocosts;
    std::array<Mean, 2> of_all;
    Integers point, sums;
    std::vector<Branch> path;
    std::vector<Basis> saved;  // for each branch of the path, as far as `most_saved`
    Basis root_basis;
    const size_t most_saved;
    size_t root_changes = 0;
    // This pass seeks costs below `target`, and the search below `best`.
    int64_t target = 0, best = 0, width = 0, cost_reach = 1, heaviest = 1;
    int attempts = 0;
    bool closed = true, rooted = false, left_root = false;

    Node visit() {
        const Ending ending = relaxation.solve(double(target) - 0.99, PIVOTS);
        // A relaxation that stalls is left as it is, since its multipliers still give a bound.
        if (ending == Ending::UNFINISHED && ++attempts < 4 + p.rows) return Node::OPEN;
        attempts = 0;
        nodes++;
        bound.compute(relaxation.multipliers(), ending == Ending::INFEASIBLE, cost_reach);
        if (!rooted) {
            rooted = true;
            floor = root_floor = std::min(bound.floor(floor), best);
            aim();
        }
        if (!path.empty()) learn(path.back());
        if (bound.excludes(target)) return Node::PRUNED;
        int index = most_promising();
        if (index < 0) {
            take();
            if (bound.excludes(target)) return Node::PRUNED;
        }
        bound.narrow(target);
        if (index < 0 || !p.range(index)) index = any_free();
        if (index < 0) {
            take();
            return Node::PRUNED;
        }
        branch(index);
        return Node::OPEN;
    }

    // The fractional column whose two children promise the largest product of rises, or -1.
    int most_promising() const {
        int chosen = -1;
        double largest = -1;
        for (int index : relaxation.basis().variables) {
            const double offset = relaxation.offset(index), fraction = offset - std::floor(offset);
            if (index >= p.columns || !(offset > 0 && offset < double(p.range(index)))) continue;
            if (fraction < WHOLE || fraction > 1 - WHOLE) continue;
            const double score = rise(index, false) * fraction * rise(index, true) * (1 - fraction);
            if (score > largest) chosen = index, largest = score;
        }
        return chosen;
    }

    double rise(int index, bool up) const {
        return pseudocosts[index][up].value(of_all[up].value(1)) + WHOLE;
    }

    void learn(const Branch& last) {
        const double moved = last.up ? 1 - last.fraction : last.fraction;
        const double gain = std::min(relaxation.objective, double(target)) - last.objective;
        if (!(moved > WHOLE && gain > -1)) return;
        const double each = std::max(gain, 0.0) / moved / double(heaviest);
        pseudocosts[last.index][last.up].add(each);
        of_all[last.up].add(each);
    }

    int any_free() const {
        for (int place = 0; place < p.free; place++)
            if (p.order[place] < p.columns) return p.order[place];
        return -1;
    }

    // The relaxation's value of a variable above its lower bound, moved into the bounds.
    double offset_within(int index) const {
        const double offset = relaxation.offset(index);
        return offset > 0 ? std::min(offset, double(p.range(index))) : 0;
    }

    // Keeps the relaxation's solution, rounded, if it is a solution and the best so far.
    void take() {
        sums.assign(p.rows, 0);
        for (int index = 0; index < p.columns; index++)
            if ((point[index] = p.lower[index] + std::llround(offset_within(index))))
                for (const Term& term : p.terms[index]) sums[term.row] += term.factor * point[index];
        int64_t cost = 0;
        for (int row = 0; row < p.rows; row++) {
            const int sum = p.columns + row;
            if (sums[row] < p.lower[sum] || sums[row] > p.upper[sum]) return;
            cost += p.costs[sum] * sums[row];
        }
        if (cost >= best) return;
        solutions.push_back(point);
        best = cost;
        target = std::min(target, best);
    }

    void branch(int index) {
        const double offset = offset_within(index);
        const int64_t steps = std::min(int64_t(offset), p.range(index) - 1);
        const double fraction = offset - double(steps);
        const bool up = rise(index, true) * (1 - fraction) < rise(index, false) * fraction;
        if (path.empty()) root_basis = relaxation.basis(), left_root = true;
        if (path.size() < most_saved) {
            saved.resize(std::max(saved.size(), path.size() + 1));
            saved[path.size()] = relaxation.basis();
        }
        const int64_t split = p.lower[index] + steps;
        path.push_back({index, split, fraction, relaxation.objective, up, false, p.changes()});
        enter(path.back());
    }

    void enter(const Branch& last) {
        if (last.up) p.narrow(last.index, last.split + 1, p.upper[last.index]);
        else p.narrow(last.index, p.lower[last.index], last.split);
    }

    // Goes to the next child that has not been visited. False if there is none.
    bool backtrack() {
        while (!path.empty() && path.back().is_second) path.pop_back();
        if (path.empty()) return false;
        Branch& last = path.back();
        p.undo(last.changes);
        if (path.size() <= most_saved) relaxation.restore(saved[path.size() - 1]);
        last.up = !last.up;
        last.is_second = true;
        enter(last);
        return true;
    }

    // After a whole pass, nothing costs less than its target.
    void widen() {
        floor = target;
        closed = target == best;
        return_to_root();
        p.undo(root_changes);
        width += (width + 1) / 2;
        aim();
    }

    // A window that takes in most of what is left would save too little.
    void aim() {
        const bool pays = width > 0 && width + width / 4 < best - root_floor;
        target = pays ? root_floor + width : best;
        if (!pays) width = 0;
    }

    void return_to_root() {
        path.clear();
        if (std::exchange(left_root, false)) relaxation.restore(root_basis);
    }
};
