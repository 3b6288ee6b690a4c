// A shop of identical factories whose jobs each run at one of some speeds. Where each operation has
// its own, a "speed" is one for each machine.
//
// The model (model.h) times one factory. Its "jobs" are *modes*: `job * speeds + speed`. A state
// here is the model's, and then the *charge*: the energy of its operations, less the idle energy of
// as much time. A factory's energy is its charge plus `idle` times its makespan.
#pragma once

#include <array>

#include "model.h"

namespace distributed {

constexpr int AXES = 3;
using Point = std::array<int64_t, AXES>;  // an axis that is not used is zero
using Set = uint32_t;                     // a bit for each job

struct Problem {
    static constexpr int MAKESPAN = 0, ENERGY = -1, IGNORED = -2;

    model::Shop shop;
    model::Model model;  // its first objective is the makespan
    int jobs, speeds, factories, width;
    std::vector<int64_t> charges;        // [mode]
    std::vector<int64_t> least_charges;  // [job]
    int64_t idle;                        // of all machines of a factory, in a unit of time
    int kinds[AXES];  // ENERGY, IGNORED, or the index of one of the model's objectives
    int energy_axis = -1, makespan_axis = -1, span_row, charge_row;

    void prepare(const std::vector<model::Objective>& objectives) {
        model = model::Model(&shop, objectives, objectives.size());
        jobs = shop.jobs / speeds, width = model.rows + 1;
        span_row = model.cost_row(MAKESPAN), charge_row = model.rows;
        for (auto first = charges.begin(); first != charges.end(); first += speeds)
            least_charges.push_back(*std::min_element(first, first + speeds));
        for (int axis = 0; axis < AXES; axis++) {
            if (kinds[axis] == ENERGY) energy_axis = axis;
            if (kinds[axis] == MAKESPAN) makespan_axis = axis;
            rows[axis] = kinds[axis] == ENERGY ? charge_row : model.cost_row(kinds[axis]);
            is_max[axis] = kinds[axis] >= 0 && objectives[kinds[axis]].is_max;
        }
    }

    // `to` may be `from`. For `least`, see `Model::append_all`.
    ALWAYS_INLINE void append(const value_t* from, int mode, value_t* to,
                              const value_t* least = nullptr) const {
        model.append_all<model::Scalar>({from + model.first_row, 1, from[0]}, mode, to, least);
        to[charge_row] = from[charge_row] + charges[mode];
    }

    // The values of a factory that ends in this state.
    ALWAYS_INLINE Point values(const value_t* state) const {
        Point point{};
        for (int axis = 0; axis < AXES; axis++)
            if (kinds[axis] != IGNORED) point[axis] = state[rows[axis]];
        if (energy_axis >= 0) point[energy_axis] += idle * state[span_row];
        return point;
    }

    // The values of two groups of factories together.
    ALWAYS_INLINE Point join(Point one, const Point& other) const {
        for (int axis = 0; axis < AXES; axis++)
            one[axis] = is_max[axis] ? std::max(one[axis], other[axis]) : one[axis] + other[axis];
        return one;
    }

  private:
    int rows[AXES];
    bool is_max[AXES];
};

// The values that are sought: strictly under some corner, with a weighted sum under `level`.
struct Region {
    std::vector<Point> corners;  // sorted; for a pair of objectives, a staircase
    bool is_pair;
    Point weights{};
    int64_t level = 1;

    ALWAYS_INLINE bool holds(const Point& point) const {
        if (weights[0] * point[0] + weights[1] * point[1] + weights[2] * point[2] >= level)
            return false;
        auto corner = std::partition_point(corners.begin(), corners.end(),
                                           [&](const Point& each) { return each[0] <= point[0]; });
        for (; corner != corners.end(); ++corner) {
            if (point[1] < (*corner)[1] && point[2] < (*corner)[2]) return true;
            if (is_pair) break;
        }
        return false;
    }
};

// Nondominated entries, in lexicographic order of their `values`.
template <class Entry>
struct Front {
    std::vector<Entry> entries;

    // Whether some entry is at least as good.
    bool covers(const Point& point, bool is_pair) const {
        for (size_t at = after(point); at--;) {
            const Point& other = entries[at].values;
            if (other[1] <= point[1] && other[2] <= point[2]) return true;
            if (is_pair) break;
        }
        return false;
    }

    // For an entry that is not covered.
    void add(Entry entry) {
        const Point point = entry.values;
        const size_t at = after(point);
        const auto beaten = [&](const Entry& other) {
            return point[1] <= other.values[1] && point[2] <= other.values[2];
        };
        entries.erase(std::remove_if(entries.begin() + at, entries.end(), beaten), entries.end());
        entries.insert(entries.begin() + at, std::move(entry));
    }

  private:
    size_t after(const Point& point) const {
        const auto before = [&](const Entry& each) { return each.values <= point; };
        return std::partition_point(entries.begin(), entries.end(), before) - entries.begin();
    }
};

// The modes of each factory, in order.
using Plan = std::vector<std::vector<int>>;

}  // namespace distributed
