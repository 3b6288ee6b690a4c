// One vector register of times, a job in each lane. The compiler lowers these operations to
// whatever the module is built for: AVX2, SSE2 or NEON.
#pragma once

#include <cstdint>
#include <cstring>

#ifdef __AVX2__
constexpr int VECTOR_BYTES = 32;
#else
constexpr int VECTOR_BYTES = 16;
#endif

template <typename Time>
struct JobLanes {
    typedef Time Vector __attribute__((vector_size(VECTOR_BYTES)));
    Vector times;

    static JobLanes all(int64_t time) { return {Vector{} + static_cast<Time>(time)}; }

    static JobLanes load(const Time* source) {
        JobLanes loaded;
        std::memcpy(&loaded.times, source, VECTOR_BYTES);
        return loaded;
    }

    void store(Time* target) const { std::memcpy(target, &times, VECTOR_BYTES); }

    JobLanes plus(JobLanes other) const { return {times + other.times}; }
    JobLanes minus(JobLanes other) const { return {times - other.times}; }
    JobLanes larger(JobLanes other) const { return {times > other.times ? times : other.times}; }

    // Bit i is set if lane i is negative.
    uint32_t negative() const;
};

#ifdef __AVX2__
#include <immintrin.h>

template <typename Time>
uint32_t JobLanes<Time>::negative() const {
    constexpr uint32_t signs = sizeof(Time) == 2 ? 0xAAAAAAAA
                             : sizeof(Time) == 4 ? 0x88888888
                                                 : 0x80808080;
    uint32_t bytes = _mm256_movemask_epi8(reinterpret_cast<__m256i>(times));
    return _pext_u32(bytes, signs);
}
#else
template <typename Time>
uint32_t JobLanes<Time>::negative() const {
    uint32_t bits = 0;
    for (unsigned lane = 0; lane < VECTOR_BYTES / sizeof(Time); ++lane) {
        bits |= uint32_t{times[lane] < 0} << lane;
    }
    return bits;
}
#endif
