// Eight floats at once. They only ever suggest; cut.h says what a proof rests on.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "vector.h"

using Floats = Vector<float, 8>;
using Row = std::vector<float>;
constexpr float FAR = 1e30f;

inline int padded(int count, int lanes = Floats::LANES) {
    return (count + lanes - 1) / lanes * lanes;
}

ALWAYS_INLINE Floats load(const float* from) { return Floats::load(from); }
ALWAYS_INLINE Floats all(float value) { return Floats::all(value); }

// The order of the additions is fixed, so that every processor gets the same bits.
ALWAYS_INLINE float sum_of(const Floats& x) {
    return ((x[0] + x[4]) + (x[2] + x[6])) + ((x[1] + x[5]) + (x[3] + x[7]));
}

ALWAYS_INLINE float least_of(const Floats& x) {
    using std::min;
    return min(min(min(x[0], x[4]), min(x[2], x[6])), min(min(x[1], x[5]), min(x[3], x[7])));
}

// The first place of `value` among `count` floats, which are padded; zero if it is not there.
inline int place_of(float value, const float* values, int count) {
    for (int at = 0; at < count; at += Floats::LANES)
        if (const uint32_t found = where_equal(load(values + at), all(value)).top_bits())
            return std::min(at + lowest_bit(found), count - 1);
    return 0;
}

inline void blend(Row& mean, const Row& latest, float rate) {
    for (size_t at = 0; at < mean.size(); at++) mean[at] += rate * (latest[at] - mean[at]);
}
