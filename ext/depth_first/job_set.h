// A set of up to 128 jobs, a bit for each.
#pragma once

#include <cstdint>

using JobSet = unsigned __int128;

inline int first_of(JobSet jobs) {
    uint64_t low = static_cast<uint64_t>(jobs);
    return low ? __builtin_ctzll(low) : 64 + __builtin_ctzll(static_cast<uint64_t>(jobs >> 64));
}
