// Numbers that are worked on at once, one in each lane. Unsigned arithmetic wraps.
//
// A Vector is made of parts. A part is a register of whatever the module is compiled for (AVX2,
// SSE2 or NEON), or a single integer if the compiler has no vector types.
#pragma once

#include <cstring>
#include <type_traits>

#include "portability.h"

#if defined(VECTOR_TYPES) && defined(__AVX2__)
#include <immintrin.h>
#define INTRINSIC(name) _mm256_##name
#define REGISTER(suffix) __m256##suffix
#elif defined(VECTOR_TYPES) && defined(__SSE2__)
#include <emmintrin.h>
#define INTRINSIC(name) _mm_##name
#define REGISTER(suffix) __m128##suffix
#endif

#ifdef __AVX2__
constexpr int VECTOR_BYTES = 32;
#else
constexpr int VECTOR_BYTES = 16;
#endif

template <class T>
struct PartOf {
#ifdef VECTOR_TYPES
    typedef T Stored VECTOR_OF(VECTOR_BYTES);
    typedef T Unaligned VECTOR_OF(VECTOR_BYTES) ALIGNED_AS(T);
    typedef Stored Operand;
    static constexpr int LANES = VECTOR_BYTES / sizeof(T);
#define ALL_ONES_IF(comparison) (Part)(comparison)
#else
    typedef T Stored, Unaligned;
    // Left alone, 16 unsigned bits would become a signed int, whose product may overflow.
    typedef std::conditional_t<std::is_unsigned_v<T>, decltype(T() + 0u), T> Operand;
    static constexpr int LANES = 1;
#define ALL_ONES_IF(comparison) -int(comparison)
#endif
};

#define EACH_PART UNROLLED for (int i = 0; i < PARTS; i++)
#define LANEWISE(name, expression)                                                 \
    friend ALWAYS_INLINE Vector name(const Vector& left, const Vector& right) {    \
        Vector out;                                                                \
        EACH_PART {                                                                \
            const typename PartOf<T>::Operand a = left.part[i], b = right.part[i]; \
            out.part[i] = (Part)(expression);                                      \
        }                                                                          \
        return out;                                                                \
    }

// By default, one register's worth of lanes.
template <class T, int COUNT = VECTOR_BYTES / sizeof(T)>
struct Vector {
    using Part = typename PartOf<T>::Stored;
    static constexpr int LANES = COUNT, PARTS = COUNT / PartOf<T>::LANES;

    Part part[PARTS];

    static ALWAYS_INLINE Vector all(T value) {
        Vector out;
        EACH_PART out.part[i] = Part{} + value;
        return out;
    }

    static ALWAYS_INLINE Vector load(const T* from) {
        Vector out;
        EACH_PART out.part[i] = ((const typename PartOf<T>::Unaligned*)from)[i];
        return out;
    }

    ALWAYS_INLINE void store(T* to) const {
        EACH_PART ((typename PartOf<T>::Unaligned*)to)[i] = part[i];
    }

    ALWAYS_INLINE T operator[](int lane) const {
#ifdef VECTOR_TYPES
        return part[PARTS > 1 ? lane / PartOf<T>::LANES : 0][lane % PartOf<T>::LANES];
#else
        return part[lane];
#endif
    }

    // The same bits, in lanes of another width.
    template <class U>
    ALWAYS_INLINE auto as() const {
        Vector<U, COUNT * sizeof(T) / sizeof(U)> out;
#ifdef VECTOR_TYPES
        EACH_PART out.part[i] = (typename PartOf<U>::Stored)part[i];
#else
        std::memcpy(&out, this, sizeof out);
#endif
        return out;
    }

    LANEWISE(operator+, a + b)
    LANEWISE(operator-, a - b)
    LANEWISE(operator*, a * b)
    LANEWISE(operator&, a & b)
    LANEWISE(operator|, a | b)
    LANEWISE(without, a & ~b)
    LANEWISE(larger, a > b ? a : b)
    LANEWISE(smaller, a < b ? a : b)
    LANEWISE(where_equal, ALL_ONES_IF(a == b))
    LANEWISE(where_less, ALL_ONES_IF(a < b))

    friend ALWAYS_INLINE Vector operator>>(Vector lanes, int shift) {
        EACH_PART lanes.part[i] >>= shift;
        return lanes;
    }

    // max(0, a - b)
    friend ALWAYS_INLINE Vector excess(Vector a, const Vector& b) {
#ifdef INTRINSIC
        if constexpr (std::is_same_v<T, uint16_t>) {
            EACH_PART a.part[i] =
                (Part)INTRINSIC(subs_epu16)((REGISTER(i))a.part[i], (REGISTER(i))b.part[i]);
            return a;
        }
#endif
        return larger(a, b) - b;
    }

    // Bit i is the highest bit of lane i: set if it is negative, or if a comparison holds there.
    ALWAYS_INLINE uint32_t top_bits() const {
        uint32_t bits = 0;
        EACH_PART bits |= top_bits_of(part[i]) << i * PartOf<T>::LANES;
        return bits;
    }

    // Bit i is set if lane i is zero.
    friend ALWAYS_INLINE uint32_t zeros(const Vector& lanes) {
        return where_equal(lanes, all(0)).top_bits();
    }

  private:
    static ALWAYS_INLINE uint32_t top_bits_of(Part lanes) {
#ifdef INTRINSIC
        if constexpr (sizeof(T) == 1) return INTRINSIC(movemask_epi8)((REGISTER(i))lanes);
        if constexpr (sizeof(T) == 8) return INTRINSIC(movemask_pd)((REGISTER(d))lanes);
        if constexpr (sizeof(T) == 4) return INTRINSIC(movemask_ps)((REGISTER())lanes);
#ifdef __AVX2__
        const __m128i low = _mm256_castsi256_si128((__m256i)lanes);
        const __m128i high = _mm256_extracti128_si256((__m256i)lanes, 1);
#else
        const __m128i low = (__m128i)lanes, high = _mm_setzero_si128();
#endif
        return _mm_movemask_epi8(_mm_packs_epi16(low, high));
#else
        using Whole = std::conditional_t<std::is_same_v<T, float>, int32_t, T>;
        std::make_signed_t<Whole> values[PartOf<T>::LANES];
        std::memcpy(values, &lanes, sizeof values);
        uint32_t bits = 0;
        UNROLLED for (int i = 0; i < PartOf<T>::LANES; i++) bits |= uint32_t(values[i] < 0) << i;
        return bits;
#endif
    }
};

// For each set of eight 16-bit lanes, the byte shuffle that moves them to the front.
struct Shuffles {
    uint16_t of[256][8] = {};
    constexpr Shuffles() {
        for (int lanes = 0; lanes < 256; lanes++)
            for (int lane = 0, to = 0; lane < 8; lane++)
                if (lanes >> lane & 1) of[lanes][to++] = 0x100 + 0x202 * lane;
    }
};

// Of each of `rows` rows of 16 values, copies the chosen lanes to the front of a row of `to`, and
// may spoil the rest of its first 16. `to` may overlap `from`, if it lies no further on.
template <class T>
ALWAYS_INLINE void compress(unsigned lanes, int rows, const T* from, size_t from_width, T* to,
                            size_t to_width) {
#if defined(INTRINSIC) && defined(__AVX2__)
    if constexpr (sizeof(T) == 2) {
        static constexpr Shuffles SHUFFLES;
        const auto half = [](const void* at) { return (__m128i*)at; };
        const __m256i shuffle =
            _mm256_loadu2_m128i(half(SHUFFLES.of[lanes >> 8]), half(SHUFFLES.of[lanes & 255]));
        for (const int low = count_bits(lanes & 255); rows--; from += from_width, to += to_width) {
            const __m256i row = _mm256_shuffle_epi8(_mm256_loadu_si256((__m256i*)from), shuffle);
            _mm_storeu_si128(half(to), _mm256_castsi256_si128(row));
            _mm_storeu_si128(half(to + low), _mm256_extracti128_si256(row, 1));
        }
        return;
    }
#endif
    for (; lanes; lanes &= lanes - 1, to++)
        for (int row = 0; row < rows; row++)
            to[row * to_width] = from[row * from_width + lowest_bit(lanes)];
}

#undef ALL_ONES_IF
#undef EACH_PART
#undef INTRINSIC
#undef LANEWISE
#undef REGISTER
