// The sweep's vectors: sixteen unsigned integers of VALUE_BITS bits, a set of 256 bits, 32 bytes.
#pragma once

#include <new>

#include "model.h"

enum { LANES = 16, TILE = 256 };

using Lanes = Vector<value_t, LANES>;
using Tile = Vector<uint16_t, TILE / 16>;
using Bytes = Vector<uint8_t, 32>;

ALWAYS_INLINE void store(value_t* to, const Lanes& lanes) { lanes.store(to); }

ALWAYS_INLINE value_t least_lane(const Lanes& lanes) {
    value_t values[LANES], least = value_t(-1);
    lanes.store(values);
    for (value_t value : values) least = value < least ? value : least;
    return least;
}

// The model's transition for a block of labels. Bit i is set if the child in lane i is feasible.
ALWAYS_INLINE unsigned append_block(const model::Model& model, const value_t* rows, size_t width,
                                    value_t first_free, const uint64_t* placed, int job,
                                    const value_t* least, value_t* to) {
    const model::Parents from{rows, width, first_free, model.overtaken(placed, job)};
    return zeros(model.append_all<Lanes>(from, job, to, least).violation);
}

// Bit i is set if the label in lane i of the block dominates this one.
ALWAYS_INLINE unsigned dominating(const model::Model& model, const value_t* block,
                                  const value_t* label, size_t width) {
    return zeros(model.worse_than<Lanes>(block, label, width));
}

ALWAYS_INLINE Lanes ramp() {
    static const value_t numbers[LANES] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return Lanes::load(numbers);
}

ALWAYS_INLINE Lanes all_ones_below(size_t lane) {
    return where_less(ramp(), Lanes::all(value_t(lane < LANES ? lane : LANES)));
}

// Blocks that start on a cache line, so that no load or store of theirs straddles two.
template <class T>
struct OnCacheLines {
    using value_type = T;
    static constexpr std::align_val_t LINE{64};

    OnCacheLines() = default;
    template <class U> OnCacheLines(const OnCacheLines<U>&) {}
    T* allocate(size_t count) { return static_cast<T*>(::operator new(count * sizeof(T), LINE)); }
    void deallocate(T* data, size_t) { ::operator delete(data, LINE); }
    bool operator==(const OnCacheLines&) const { return true; }
    bool operator!=(const OnCacheLines&) const { return false; }
};
using Blocks = std::vector<value_t, OnCacheLines<value_t>>;
