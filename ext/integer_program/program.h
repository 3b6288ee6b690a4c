// An integer program in equations: each row's terms add up to a variable of its own, its sum.
// The limits of the rows, the caps on the objectives and all branching are thus bounds of variables.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

using Integers = std::vector<int64_t>;
using Reals = std::vector<double>;

struct Term {
    int row;
    int64_t factor;
    double scaled;  // by the row's scale
};

// The variables are the model's `columns`, then the sums. No sum can reach 2^30.
class Program {
public:
    const int columns, rows;
    std::vector<std::vector<Term>> terms;  // of each variable
    Integers lower, upper, costs;
    Integers at_lower;  // each equation's left side, with all variables at their lower bounds
    Integers reach;     // of each equation: no sum of some of its terms is further from zero
    Reals scales;       // of each row, so that its largest factor is 1

    // The variables whose bounds differ come first, and are the only ones that a node looks at.
    std::vector<int> order;
    int free = 0;

    Program(const std::vector<std::vector<std::pair<int, int64_t>>>& sums, Integers least,
            Integers most)
        : columns(int(least.size() - sums.size())), rows(int(sums.size())), terms(least.size()),
          lower(std::move(least)), upper(std::move(most)), costs(lower.size()), at_lower(rows),
          reach(rows), scales(rows), order(lower.size()), places(lower.size()) {
        for (int row = 0; row < rows; row++) {
            auto equation = sums[row];
            equation.emplace_back(columns + row, -1);
            int64_t largest = 1;
            for (auto [index, factor] : equation) largest = std::max(largest, std::abs(factor));
            scales[row] = 1.0 / double(largest);
            for (auto [index, factor] : equation) {
                terms[index].push_back({row, factor, double(factor) * scales[row]});
                at_lower[row] += factor * lower[index];
                reach[row] += std::abs(factor) * size(index);
            }
        }
        std::iota(order.begin(), order.end(), 0);
        auto is_free = [&](int index) { return range(index) > 0; };
        free = int(std::stable_partition(order.begin(), order.end(), is_free) - order.begin());
        for (size_t place = 0; place < order.size(); place++) places[order[place]] = int(place);
    }

    int64_t range(int index) const { return upper[index] - lower[index]; }
    int64_t size(int index) const { return std::max({-lower[index], upper[index], int64_t{1}}); }
    size_t changes() const { return trail.size(); }

    // The new bounds lie within the old ones, and hold a value.
    void narrow(int index, int64_t least, int64_t most) {
        if (least == lower[index] && most == upper[index]) return;
        trail.push_back({index, lower[index], upper[index]});
        set(index, least, most);
        if (least < most) return;
        int last = order[--free];
        std::swap(order[places[index]], order[free]);
        std::swap(places[index], places[last]);
    }

    // Goes back to when there had been so many changes.
    void undo(size_t count) {
        for (; trail.size() > count; trail.pop_back()) {
            free += range(trail.back().index) == 0;
            set(trail.back().index, trail.back().lower, trail.back().upper);
        }
    }

private:
    struct Change {
        int index;
        int64_t lower, upper;
    };
    std::vector<Change> trail;
    std::vector<int> places;  // in `order`

    void set(int index, int64_t least, int64_t most) {
        if (int64_t step = least - lower[index])
            for (const Term& term : terms[index]) at_lower[term.row] += term.factor * step;
        lower[index] = least;
        upper[index] = most;
    }
};
