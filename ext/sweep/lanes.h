// Sixteen unsigned integers of VALUE_BITS bits, worked on at once, and a set of 256 bits.
// Arithmetic wraps. The compiler's vector extension maps both to the widest registers it may use.
#pragma once
#include <cstdint>
#include <cstring>
#if defined(__SSE2__)
#include <immintrin.h>
#endif

#if VALUE_BITS == 16
typedef uint16_t value_t;
#elif VALUE_BITS == 32
typedef uint32_t value_t;
#else
typedef uint64_t value_t;
#endif

#if defined(__AVX2__)
#define REGISTER_BYTES 32
#define INTRINSIC(name) _mm256_##name
typedef __m256i raw_t;
typedef __m256 raw32_t;
typedef __m256d raw64_t;
#else
#define REGISTER_BYTES 16
#if defined(__SSE2__)
#define INTRINSIC(name) _mm_##name
typedef __m128i raw_t;
typedef __m128 raw32_t;
typedef __m128d raw64_t;
#endif
#endif

#define INLINE static inline __attribute__((always_inline))
#define EACH(count) _Pragma("GCC unroll 16") for (int i = 0; i < (count); i++)

enum {
    LANES = 16,
    PER_REGISTER = REGISTER_BYTES / sizeof(value_t),
    PARTS = LANES / PER_REGISTER,
    TILE = 256,
    TILE_PARTS = TILE / 8 / REGISTER_BYTES,
};

typedef value_t part_t __attribute__((vector_size(REGISTER_BYTES)));
typedef value_t unaligned_t
    __attribute__((vector_size(REGISTER_BYTES), aligned(sizeof(value_t))));
struct Lanes { part_t part[PARTS]; };

#define LANEWISE(name, expression) \
    INLINE Lanes name(const Lanes& left, const Lanes& right) { \
        Lanes out; \
        EACH(PARTS) { part_t a = left.part[i], b = right.part[i]; out.part[i] = (expression); } \
        return out; \
    }
LANEWISE(operator+, a + b)
LANEWISE(operator-, a - b)
LANEWISE(operator*, a * b)
LANEWISE(operator&, a & b)
LANEWISE(operator|, a | b)
LANEWISE(larger, a > b ? a : b)
LANEWISE(smaller, a < b ? a : b)
#if VALUE_BITS == 16 && defined(INTRINSIC)
LANEWISE(excess, (part_t)INTRINSIC(subs_epu16)((raw_t)a, (raw_t)b))
#else
LANEWISE(excess, (a > b ? a : b) - b)
#endif

INLINE Lanes splat(value_t value) {
    Lanes out;
    EACH(PARTS) out.part[i] = part_t{} + value;
    return out;
}

INLINE Lanes load(const value_t* from) {
    Lanes out;
    EACH(PARTS) out.part[i] = ((const unaligned_t*)from)[i];
    return out;
}

INLINE void store(value_t* to, const Lanes& lanes) {
    EACH(PARTS) ((unaligned_t*)to)[i] = lanes.part[i];
}

// One bit for each element of a comparison's result.
template <typename Truths>
INLINE unsigned true_bits(Truths truths) {
#if !defined(INTRINSIC)
    unsigned bits = 0;
    EACH(int(REGISTER_BYTES / sizeof truths[0])) bits |= unsigned(truths[i] & 1) << i;
    return bits;
#else
    if (sizeof truths[0] == 8) return INTRINSIC(movemask_pd)((raw64_t)truths);
    if (sizeof truths[0] == 4) return INTRINSIC(movemask_ps)((raw32_t)truths);
#if defined(__AVX2__)
    return _mm_movemask_epi8(_mm_packs_epi16(
        _mm256_castsi256_si128((raw_t)truths), _mm256_extracti128_si256((raw_t)truths, 1)));
#else
    return _mm_movemask_epi8(_mm_packs_epi16((raw_t)truths, _mm_setzero_si128()));
#endif
#endif
}

INLINE unsigned zeros(const Lanes& lanes) {
    unsigned bits = 0;
    EACH(PARTS) bits |= true_bits(lanes.part[i] == 0) << (i * PER_REGISTER);
    return bits;
}

INLINE value_t least_lane(const Lanes& lanes) {
    value_t values[LANES], least = -1;
    store(values, lanes);
    for (value_t value : values) least = value < least ? value : least;
    return least;
}

INLINE Lanes ramp() {
    static const value_t numbers[LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load(numbers);
}

INLINE Lanes all_ones_below(size_t lane) {
    Lanes out = ramp();
    EACH(PARTS) out.part[i] = (part_t)(out.part[i] < value_t(lane < LANES ? lane : LANES));
    return out;
}

INLINE Lanes operator>>(Lanes lanes, int shift) {
    EACH(PARTS) lanes.part[i] >>= shift;
    return lanes;
}

typedef uint64_t tile_part_t __attribute__((vector_size(REGISTER_BYTES)));
struct Tile { tile_part_t part[TILE_PARTS]; };

INLINE Tile operator&(Tile left, const Tile& right) {
    EACH(TILE_PARTS) left.part[i] &= right.part[i];
    return left;
}

INLINE Tile operator|(Tile left, const Tile& right) {
    EACH(TILE_PARTS) left.part[i] |= right.part[i];
    return left;
}

typedef uint16_t tile_blocks_t __attribute__((vector_size(REGISTER_BYTES)));
static const uint16_t BLOCK_NUMBERS[LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

// Which of the tile's sixteen blocks of 16 bits have a bit set, other than bit `except`.
INLINE unsigned blocks_with_bits(const Tile& tile, size_t except) {
    uint16_t block = except < TILE ? except / LANES : LANES, bit = 1 << except % LANES;
    unsigned empty = 0;
    EACH(TILE_PARTS) {
        tile_blocks_t numbers;
        std::memcpy(&numbers, BLOCK_NUMBERS + i * REGISTER_BYTES / 2, REGISTER_BYTES);
        tile_blocks_t own = (tile_blocks_t)(numbers == block) & bit;
        empty |= true_bits(((tile_blocks_t)tile.part[i] & ~own) == 0) << (i * REGISTER_BYTES / 2);
    }
    return empty ^ 0xFFFF;
}

INLINE void set_bit(Tile& tile, unsigned bit) { ((uint8_t*)&tile)[bit / 8] |= 1 << bit % 8; }

// Whether another thread has asked the search to stop.
INLINE bool is_raised(const int* flag) { return __atomic_load_n(flag, __ATOMIC_RELAXED); }
INLINE void raise_flag(int* flag) { __atomic_store_n(flag, 1, __ATOMIC_RELAXED); }
