// All that depends on the compiler or the system. The rest of ext/ is standard C++17.
//
// GCC and clang get vector types and builtins. Any other compiler, such as Microsoft's, gets plain
// C++ with the same results; defining PLAIN_CPP gives that to all, so that it can be tested.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>

#if defined(__GNUC__) && !defined(PLAIN_CPP)

#define VECTOR_TYPES
#define VECTOR_OF(bytes) __attribute__((vector_size(bytes)))
#define ALIGNED_AS(type) __attribute__((aligned(sizeof(type))))
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 16")

// The first two are undefined for zero.
ALWAYS_INLINE int lowest_bit(uint64_t bits) { return __builtin_ctzll(bits); }
ALWAYS_INLINE int leading_zeros(uint64_t bits) { return __builtin_clzll(bits); }
ALWAYS_INLINE int count_bits(uint64_t bits) { return __builtin_popcountll(bits); }
ALWAYS_INLINE void prefetch(const void* address) { __builtin_prefetch(address); }

// A flag by which one thread asks another to stop. It orders no other access to memory.
ALWAYS_INLINE bool is_raised(const int* flag) { return __atomic_load_n(flag, __ATOMIC_RELAXED); }
ALWAYS_INLINE void raise_flag(int* flag) { __atomic_store_n(flag, 1, __ATOMIC_RELAXED); }

#else

#define UNROLLED
#ifdef _MSC_VER
#define ALWAYS_INLINE __forceinline
#else
#define ALWAYS_INLINE inline
#endif

inline int count_bits(uint64_t bits) {
    bits -= bits >> 1 & 0x5555555555555555;
    bits = (bits & 0x3333333333333333) + (bits >> 2 & 0x3333333333333333);
    return int(((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F) * 0x0101010101010101 >> 56);
}
inline int lowest_bit(uint64_t bits) { return count_bits(~bits & (bits - 1)); }
inline int leading_zeros(uint64_t bits) {
    for (int shift = 1; shift < 64; shift *= 2) bits |= bits >> shift;
    return count_bits(~bits);
}
inline void prefetch(const void*) {}

inline bool is_raised(const volatile int* flag) { return *flag; }
inline void raise_flag(volatile int* flag) { *flag = 1; }

#endif

#ifdef __BYTE_ORDER__
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "lanes are read at more than one width");
#endif

// Zeroed memory, or null. A large block comes straight from the system, so that releasing it lowers
// the resident memory. Windows' calloc does that itself, and the sanitizer guards only calloc's.
#if __has_include(<sys/mman.h>) && !defined(PLAIN_CPP) && !defined(__SANITIZE_ADDRESS__)
#include <sys/mman.h>

#ifdef MREMAP_MAYMOVE
#define REUSES_BLOCKS
#endif

constexpr size_t LEAST_MAPPED = 1 << 16, LEAST_IN_HUGE_PAGES = 4 << 20;

inline void* allocate_zeroed(size_t size) {
    if (size < LEAST_MAPPED) return std::calloc(size + 1, 1);
    int flags = MAP_PRIVATE | MAP_ANONYMOUS;
#ifdef MAP_POPULATE
    if (size < LEAST_IN_HUGE_PAGES) flags |= MAP_POPULATE;
#endif
    void* data = mmap(nullptr, size, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (data == MAP_FAILED) return nullptr;
#ifdef MADV_HUGEPAGE
    if (size >= LEAST_IN_HUGE_PAGES) madvise(data, size, MADV_HUGEPAGE);
#endif
    return data;
}

inline void release_zeroed(void* data, size_t size) {
    if (size < LEAST_MAPPED) std::free(data);
    else if (data) munmap(data, size);
}
#else
inline void* allocate_zeroed(size_t size) { return std::calloc(size + 1, 1); }
inline void release_zeroed(void* data, size_t) { std::free(data); }
#endif

// A block from above at another size, with its old contents; or null, and the block is released.
inline void* reuse_block(void* data, size_t old_size, size_t size) {
#ifdef REUSES_BLOCKS
    if (old_size >= LEAST_MAPPED && size >= LEAST_MAPPED)
        if (void* moved = mremap(data, old_size, size, MREMAP_MAYMOVE); moved != MAP_FAILED)
            return moved;
#endif
    return release_zeroed(data, old_size), nullptr;
}

// Whether this is an x86-64 processor that cannot run what setup.py compiles for AVX2.
#if defined(_MSC_VER) && defined(_M_X64)
#include <intrin.h>

inline bool lacks_avx2() {
    const auto has = [](int leaf, int word, int bit) {
        int words[4];
        __cpuidex(words, leaf, 0);
        return words[word] >> bit & 1;
    };
    const bool system_saves_registers = has(1, 2, 27) && (_xgetbv(0) & 6) == 6;
    const bool avx = has(1, 2, 28), popcnt = has(1, 2, 23);
    const bool avx2 = has(7, 1, 5), bmi = has(7, 1, 3), bmi2 = has(7, 1, 8);
    return !(system_saves_registers && avx && avx2 && bmi && bmi2 && popcnt);
}
#elif defined(__x86_64__)
inline bool lacks_avx2() {
    return !(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi")
             && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt"));
}
#else
inline bool lacks_avx2() { return false; }
#endif
