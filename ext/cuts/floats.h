// Eight floats at once. They only ever suggest; cut.h and price_cut.h say what a proof rests on.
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

// Eight rows become the eight columns.
ALWAYS_INLINE void transpose(Floats* rows) {
#if defined(VECTOR_TYPES) && defined(__AVX2__)
    __m256 pairs[8], fours[8];
    UNROLLED for (int at = 0; at < 8; at += 2) {
        pairs[at] = _mm256_unpacklo_ps(rows[at].part[0], rows[at + 1].part[0]);
        pairs[at + 1] = _mm256_unpackhi_ps(rows[at].part[0], rows[at + 1].part[0]);
    }
    UNROLLED for (int at = 0; at < 8; at += 2) {
        const int from = at / 4 * 4 + at / 2 % 2;
        fours[at] = _mm256_shuffle_ps(pairs[from], pairs[from + 2], 0x44);
        fours[at + 1] = _mm256_shuffle_ps(pairs[from], pairs[from + 2], 0xEE);
    }
    UNROLLED for (int at = 0; at < 4; at++) {
        rows[at].part[0] = _mm256_permute2f128_ps(fours[at], fours[at + 4], 0x20);
        rows[at + 4].part[0] = _mm256_permute2f128_ps(fours[at], fours[at + 4], 0x31);
    }
#else
    float columns[8][8];
    for (int at = 0; at < 64; at++) columns[at % 8][at / 8] = rows[at / 8][at % 8];
    for (int at = 0; at < 8; at++) rows[at] = load(columns[at]);
#endif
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
