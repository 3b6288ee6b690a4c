// What any multipliers of the rows prove, in integers (after Neumaier and Shcherbina, 2004).
//
// Every solution meets every equation. So subtracting multiples of them from a multiple of the cost
// leaves that unchanged, and the least that the difference can be within the bounds is a bound on it.
// Poor multipliers give a poor bound, and never a false one.
#pragma once

#include "program.h"

class SafeBound {
public:
    explicit SafeBound(Program& program) : p(program), multiples(p.rows), factors(p.terms.size()) {}

    // `cost_reach` is at least 1, and no cost or target is further from zero. A ray leaves the cost
    // out. The multiples are scaled so that all terms together stay below 2^60, and no sum overflows.
    void compute(const Reals& multipliers, bool is_ray, int64_t cost_reach) {
        double total = is_ray ? 1e-9 : double(cost_reach);
        for (int row = 0; row < p.rows; row++)
            total += std::abs(multipliers[row]) * double(p.reach[row]);
        const double scale = std::isfinite(total) ? std::floor(0x1p60 / total) : 0;
        weight = is_ray ? 0 : int64_t(scale);
        least = 0;
        for (int row = 0; row < p.rows; row++) {
            const int sum = p.columns + row;
            multiples[row] = scale > 0 ? int64_t(multipliers[row] * scale) : 0;
            least += weight * p.costs[sum] * p.lower[sum] - multiples[row] * p.at_lower[row];
        }
        for (int place = 0; place < p.free; place++) {
            const int index = p.order[place];
            int64_t factor = weight * p.costs[index];
            for (const Term& term : p.terms[index]) factor -= multiples[term.row] * term.factor;
            factors[index] = factor;
            least += std::min(factor, int64_t{0}) * p.range(index);
        }
    }

    // Whether no solution within the bounds costs less than `target`.
    bool excludes(int64_t target) const { return room(target) < 0; }

    // No solution within the bounds costs less than the result, if none costs less than `known`.
    int64_t floor(int64_t known) const {
        return weight ? std::max(known, least / weight + (least % weight > 0)) : known;
    }

    // Reduced-cost fixing: no column can move further from its best bound than the room allows.
    void narrow(int64_t target) {
        const int64_t left = room(target);
        for (int place = p.free - 1; place >= 0; place--) {
            const int index = p.order[place];
            const int64_t factor = factors[index], size = std::abs(factor);
            if (index >= p.columns || size * p.range(index) <= left) continue;
            const int64_t steps = size > left ? 0 : left / size;
            if (factor > 0) p.narrow(index, p.lower[index], p.lower[index] + steps);
            else p.narrow(index, p.upper[index] - steps, p.upper[index]);
        }
    }

private:
    Program& p;
    Integers multiples, factors;
    int64_t weight = 0, least = 0;  // the cost's multiple, and the least of that multiple

    int64_t room(int64_t target) const { return weight * (target - 1) - least; }
};
