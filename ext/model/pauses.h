// Work pauses while its machine is down, and a lag runs on while the whole shop is closed.
// exactmo/flowshop/pauses.py states the same in Python. Only the first `width` lanes count.
#pragma once

#include "shop.h"

namespace model {

template <class V>
ALWAYS_INLINE value_t least_of(V lanes, size_t width) {
    value_t values[V::LANES];
    lanes.store(values);
    return *std::min_element(values, values + width);
}

template <class V>
ALWAYS_INLINE bool is_zero(V lanes, size_t width) { return !(~zeros(lanes) << (32 - width)); }

// Passes over the stops or breaks that lie behind every lane, if they are too many to try in turn.
template <class V>
ALWAYS_INLINE Pauses::const_iterator first_ahead(const Pauses& pauses, V start, size_t width) {
    if (pauses.size() <= 4) return pauses.begin();
    const value_t soonest = least_of(start, width);
    const auto is_behind = [soonest](const Pause& pause) { return pause.to < soonest; };
    return std::partition_point(pauses.begin(), pauses.end(), is_behind);
}

// When work is done that may begin at `start`. Work of no length does not wait.
template <class V>
ALWAYS_INLINE V finish(const Pauses& stops, V start, V work, size_t width = 1) {
    const V one = smaller(work, V::all(1));
    V end = start + work;
    for (auto stop = first_ahead(stops, start, width); stop != stops.end(); stop++) {
        const V reaches = smaller(excess(end, V::all(stop->from)), one);
        if (is_zero(reaches, width)) break;
        end = end + reaches * excess(V::all(stop->to), larger(start, V::all(stop->from)));
    }
    return end;
}

// The latest time at which work may begin and still be done by `end`. It may be negative.
inline int64_t latest_start(const Pauses& stops, int64_t end, int64_t work) {
    const auto is_before = [end](const Pause& stop) { return int64_t(stop.from) < end; };
    auto stop = std::partition_point(stops.begin(), stops.end(), is_before);
    int64_t start = end - work;
    while (work && stop != stops.begin() && start < int64_t((--stop)->to))
        start -= std::min<int64_t>(end, stop->to) - stop->from;
    return start;
}

// One that ends within a break ends `overrun` after it.
template <class V>
ALWAYS_INLINE V lag_end(const Pauses& breaks, V start, value_t lag, value_t overrun, size_t width) {
    V end = start + V::all(lag);
    for (auto at = first_ahead(breaks, start, width); at != breaks.end(); at++) {
        if (is_zero(excess(end, V::all(at->from)), width)) break;
        const V is_ahead = excess(V::all(1), excess(start, V::all(at->from)));
        end = end - is_ahead * smaller(excess(end, V::all(at->from + overrun)), V::all(at->length));
    }
    return end;
}

}  // namespace model
