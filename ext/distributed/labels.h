// The labels of one job set: how the dominated ones are dropped, and how the others are stored.
#pragma once

#include <numeric>

#include "problem.h"

namespace distributed {

// Labels are only ever read in turn, so each value is kept as its difference from the label before,
// in as few bytes as that takes. The label's modes follow.
struct Labels {
    std::vector<uint8_t> bytes;

    static ALWAYS_INLINE uint8_t* write(uint8_t* to, const value_t* row, value_t* last, int width) {
        for (int at = 0; at < width; last[at] = row[at], at++) {
            const int64_t step = row[at] - last[at];
            uint64_t code = step < 0 ? ~(uint64_t(step) << 1) : uint64_t(step) << 1;
            for (; code > 127; code >>= 7) *to++ = uint8_t(code | 128);
            *to++ = uint8_t(code);
        }
        return to;
    }

    // `row` holds the label before, or zeros.
    static ALWAYS_INLINE const uint8_t* read(const uint8_t* from, value_t* row, int width) {
        for (int at = 0; at < width; at++) {
            uint64_t code = *from & 127;
            for (int shift = 7; *from++ > 127; shift += 7) code |= uint64_t(*from & 127) << shift;
            row[at] += int64_t(code >> 1) ^ -int64_t(code & 1);
        }
        return from;
    }
};

// Finds the states that no other is as good as in each of its first `compared` rows.
class Dominance {
  public:
    // Their indices. Of equal states, one is kept. It may end early, once `halt` is raised.
    const std::vector<uint32_t>& survivors(const value_t* states, size_t count, int width,
                                           int compared, const int* halt) {
        kept.clear(), rows.clear(), order.resize(count), keys.clear();
        for (int row = compared; count && row--;) {
            Row each{row, states[row], 0};
            value_t high = each.low;
            for (const value_t* at = states + row; at < states + count * width; at += width)
                each.low = std::min(each.low, *at), high = std::max(high, *at);
            while ((high - each.low) >> each.shift > UINT16_MAX) each.shift++;
            if (high > each.low) rows.push_back(each);
        }
        // A state comes after all that dominate it: by its last row, and then by its sum.
        for (uint32_t index = 0; index < count; index++) {
            uint64_t sum = 0;
            for (const Row& row : rows) sum += row.key(states + size_t(index) * width);
            const uint64_t first = rows.empty() ? 0 : rows[0].key(states + size_t(index) * width);
            order[index] = first << 48 | std::min<uint64_t>(sum / 4, UINT16_MAX) << 32 | index;
        }
        std::sort(order.begin(), order.end());
        own.resize(rows.size());
        for (size_t at = 0; at < count && !is_raised(halt); at++) {
            const uint32_t index = uint32_t(order[at]);
            const value_t* state = states + size_t(index) * width;
            for (size_t row = 0; row < rows.size(); row++) own[row] = rows[row].key(state);
            if (is_dominated(states, state, width)) continue;
            const size_t block = kept.size() / LANES * LANES * rows.size();
            keys.resize(block + LANES * rows.size(), UINT16_MAX);
            for (size_t row = 0; row < rows.size(); row++)
                keys[block + row * LANES + kept.size() % LANES] = own[row];
            kept.push_back(index);
        }
        return kept;
    }

  private:
    static constexpr int LANES = 32;
    using Keys = Vector<uint16_t, LANES>;

    // Keys are values cut to 16 bits. They rule out most pairs, and the values decide the rest.
    struct Row {
        int index;
        value_t low;
        int shift;
        uint16_t key(const value_t* state) const { return uint16_t((state[index] - low) >> shift); }
    };
    std::vector<Row> rows;  // those in which the states differ
    std::vector<uint64_t> order;
    std::vector<uint32_t> kept;
    std::vector<uint16_t> own, keys;  // [block][row][lane] of the kept states

    bool is_dominated(const value_t* states, const value_t* state, int width) const {
        const size_t height = rows.size();
        for (size_t block = (kept.size() + LANES - 1) / LANES; block--;) {
            Keys worse = Keys::all(0);
            for (size_t row = 1; row < height; row++)
                worse = worse | excess(Keys::load(&keys[(block * height + row) * LANES]),
                                       Keys::all(own[row]));
            for (uint32_t lanes = zeros(worse); lanes; lanes &= lanes - 1) {
                const size_t at = block * LANES + lowest_bit(lanes);
                if (at >= kept.size()) break;
                const value_t* other = states + size_t(kept[at]) * width;
                const auto as_good = [&](const Row& row) {
                    return other[row.index] <= state[row.index];
                };
                if (std::all_of(rows.begin(), rows.end(), as_good)) return true;
            }
        }
        return false;
    }
};

}  // namespace distributed
