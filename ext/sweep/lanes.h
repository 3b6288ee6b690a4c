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

INLINE unsigned zero_bits(part_t part) {
    auto zero = part == 0;
#if !defined(INTRINSIC)
    unsigned bits = 0;
    EACH(PER_REGISTER) bits |= unsigned(zero[i] & 1) << i;
    return bits;
#elif VALUE_BITS == 64
    return INTRINSIC(movemask_pd)((raw64_t)zero);
#elif VALUE_BITS == 32
    return INTRINSIC(movemask_ps)((raw32_t)zero);
#elif defined(__AVX2__)
    return _mm_movemask_epi8(_mm_packs_epi16(
        _mm256_castsi256_si128((raw_t)zero), _mm256_extracti128_si256((raw_t)zero, 1)));
#else
    return _mm_movemask_epi8(_mm_packs_epi16((raw_t)zero, _mm_setzero_si128()));
#endif
}

INLINE unsigned zeros(const Lanes& lanes) {
    unsigned bits = 0;
    EACH(PARTS) bits |= zero_bits(lanes.part[i]) << (i * PER_REGISTER);
    return bits;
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

INLINE bool any_bit(const Tile& tile) {
#if defined(__AVX2__)
    return !_mm256_testz_si256((raw_t)tile.part[0], (raw_t)tile.part[0]);
#else
    tile_part_t both = tile.part[0] | tile.part[1];
    return both[0] | both[1];
#endif
}

INLINE uint64_t word_of(const Tile& tile, int word) {
    uint64_t out;
    std::memcpy(&out, (const char*)&tile + 8 * word, 8);
    return out;
}

INLINE void set_bit(Tile& tile, unsigned bit) {
    uint64_t word = word_of(tile, bit / 64) | uint64_t(1) << bit % 64;
    std::memcpy((char*)&tile + bit / 64 * 8, &word, 8);
}

// Whether another thread has asked the search to stop.
INLINE bool is_raised(const int* flag) { return __atomic_load_n(flag, __ATOMIC_RELAXED); }
INLINE void raise_flag(int* flag) { __atomic_store_n(flag, 1, __ATOMIC_RELAXED); }
