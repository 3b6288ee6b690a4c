// Maximises a smooth concave function over x >= 0, by projected L-BFGS in floats. It chooses the
// multipliers of Lagrangian bounds, which are valid whatever it returns.
#pragma once

#include <algorithm>
#include <deque>
#include <vector>

#include "vector.h"

namespace lbfgs {

using Point = std::vector<float>;  // its size is a multiple of 8
using Lanes = Vector<float, 8>;
constexpr size_t MEMORY = 12;

inline float dot(const Point& a, const Point& b) {
    Lanes sum = Lanes::all(0);
    for (size_t at = 0; at < a.size(); at += 8)
        sum = sum + Lanes::load(&a[at]) * Lanes::load(&b[at]);
    return ((sum[0] + sum[4]) + (sum[2] + sum[6])) + ((sum[1] + sum[5]) + (sum[3] + sum[7]));
}

inline void add(Point& to, float factor, const Point& other) {
    for (size_t at = 0; at < to.size(); at++) to[at] += factor * other[at];
}

// Calls `evaluate(x, gradient)`, which returns the value, about `steps` times. The first step moves
// no coordinate by more than `first_move`.
template <class Function>
double maximise(Point& x, Function evaluate, int steps, float first_move, const int* halt) {
    struct Pair {
        Point move, fall;  // of x, and of the gradient
        float inverse, weight;
    };
    std::deque<Pair> history;
    const size_t size = x.size();
    Point gradient(size), direction(size), next(size), next_gradient(size);
    const auto hold_at_zero = [&] {
        for (size_t at = 0; at < size; at++)
            direction[at] = x[at] <= 0 && gradient[at] <= 0 ? 0 : direction[at];
    };
    double value = evaluate(x, gradient);
    float steepest = 1e-20f;
    direction = gradient, hold_at_zero();
    for (float each : direction) steepest = std::max({steepest, each, -each});
    float scale = first_move / steepest;

    while (steps > 0 && !is_raised(halt)) {
        direction = gradient, hold_at_zero();
        for (auto pair = history.rbegin(); pair != history.rend(); ++pair) {
            pair->weight = pair->inverse * dot(pair->move, direction);
            add(direction, -pair->weight, pair->fall);
        }
        hold_at_zero();
        for (float& each : direction) each *= scale;
        for (const Pair& pair : history)
            add(direction, pair.weight - pair.inverse * dot(pair.fall, direction), pair.move);
        hold_at_zero();

        double reached = value;
        for (float length = 1; !(reached > value) && length > 0.002f && steps-- > 0;
             length *= 0.3f) {
            for (size_t at = 0; at < size; at++)
                next[at] = std::max(0.f, x[at] + length * direction[at]);
            reached = evaluate(next, next_gradient);
        }
        if (!(reached > value)) {
            if (history.empty() && (scale *= 1e-3f) * steepest < first_move * 1e-7f) break;
            history.clear();
            continue;
        }
        Pair pair{next, gradient, 0, 0};
        add(pair.move, -1, x), add(pair.fall, -1, next_gradient);
        for (size_t at = 0; at < size; at++)
            pair.fall[at] = x[at] <= 0 && next[at] <= 0 ? 0 : pair.fall[at];
        if (const float curvature = dot(pair.move, pair.fall); curvature > 1e-20f) {
            scale = curvature / dot(pair.fall, pair.fall), pair.inverse = 1 / curvature;
            if (history.size() == MEMORY) history.pop_front();
            history.push_back(std::move(pair));
        } else {
            scale *= 4;
        }
        x.swap(next), gradient.swap(next_gradient), value = reached;
    }
    return value;
}

}  // namespace lbfgs
