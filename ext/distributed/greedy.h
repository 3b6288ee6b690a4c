// Iterated greedy over factories, positions and speeds, with a front of all the plans that it
// meets. Values are exact; floats only steer.
#pragma once

#include <cmath>
#include <random>

#include "problem.h"

namespace distributed {

class Greedy {
  public:
    struct Entry {
        Point values;
        Plan plan;
        bool is_explored, is_new;
    };
    Front<Entry> front;
    int64_t evaluations = 0;
    int halted = 0;

    // The front is thinned whenever it has over `capacity` points.
    Greedy(const Problem& problem, bool is_pair, size_t capacity, uint64_t seed)
        : problem(problem),
          is_pair(is_pair),
          capacity(capacity),
          random(seed),
          states(problem.factories),
          trial(problem.width) {}

    void offer(Plan given) {
        given.resize(problem.factories);
        load(given);
        meet(total(-1), [&] { return plan; });
    }

    // Until `evaluations` reaches `until`. It needs a first plan. `aim` is a fixed weighted sum, or
    // zero.
    void run(int64_t until, Point aim) {
        for (limit = until; !must_stop();) {
            if (front.entries.size() > capacity) thin();
            size_t at = below(front.entries.size());
            if (aim == Point{} && !front.entries[at].is_explored && problem.jobs <= EXPLORED_JOBS) {
                explore(at);
                continue;
            }
            choose_weights(aim, at);
            load(front.entries[at].plan);
            iterate();
        }
    }

  private:
    static constexpr int EXPLORED_JOBS = 30, MOST_REMOVED = 5, ROUNDS_PER_JOB = 6;
    static constexpr double TEMPERATURE =
        0.02;  // of the mean score of one job, divided by the jobs

    const Problem& problem;
    const bool is_pair;
    const size_t capacity;
    std::mt19937_64 random;
    int64_t limit = 0;
    Plan plan;
    std::vector<std::vector<value_t>> states;  // [factory][position][row]
    std::vector<value_t> trial;
    double weights[AXES] = {}, balance = 0;

    bool must_stop() const { return evaluations >= limit || is_raised(&halted); }
    size_t below(size_t count) { return random() % count; }
    double uniform() { return ((random() >> 11) + 1) * 0x1p-53; }
    const value_t* state(int factory, size_t position) const {
        return &states[factory][position * problem.width];
    }

    void retime(int factory, size_t from) {
        states[factory].resize((plan[factory].size() + 1) * problem.width);
        for (size_t at = from; at < plan[factory].size(); at++)
            problem.append(state(factory, at), plan[factory][at],
                           &states[factory][(at + 1) * problem.width]);
    }

    void load(const Plan& given) {
        plan = given;
        for (int factory = 0; factory < problem.factories; factory++) retime(factory, 0);
    }

    // The values of all factories but one. `spans` is the sum of their makespans.
    Point total(int left_out) {
        Point sum{};
        spans = 0;
        for (int factory = 0; factory < problem.factories; factory++) {
            if (factory == left_out) continue;
            const value_t* last = state(factory, plan[factory].size());
            sum = problem.join(sum, problem.values(last)), spans += last[problem.span_row];
        }
        return sum;
    }
    int64_t spans = 0;

    // A maximum hides all factories but one, so the sum of their makespans counts a little too.
    double score(const Point& values, int64_t all_spans) const {
        return weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2] +
               balance * all_spans;
    }

    template <class MakePlan>
    void meet(const Point& values, MakePlan make) {
        evaluations++;
        if (!front.covers(values, is_pair)) front.add({values, make(), false, true});
    }

    int remove(size_t index) {
        int factory = 0;
        while (index >= plan[factory].size()) index -= plan[factory++].size();
        const int mode = plan[factory][index];
        plan[factory].erase(plan[factory].begin() + index);
        retime(factory, index);
        return mode;
    }

    // Puts a job in its best place, at one of these modes. False if the search must stop.
    bool insert(int first_mode, int modes, bool completes) {
        double best = INFINITY;
        int best_factory = 0, best_position = 0, best_mode = first_mode, empty = 0;
        for (int factory = 0; factory < problem.factories; factory++) {
            const std::vector<int>& own = plan[factory];
            if (own.empty() && empty++) continue;
            const Point others = total(factory);
            for (size_t position = 0; position <= own.size(); position++)
                for (int mode = first_mode; mode < first_mode + modes; mode++) {
                    if (must_stop()) return false;
                    problem.append(state(factory, position), mode, trial.data());
                    for (size_t at = position; at < own.size(); at++)
                        problem.append(trial.data(), own[at], trial.data());
                    const Point values = problem.join(others, problem.values(trial.data()));
                    const double value = score(values, spans + trial[problem.span_row]);
                    if (value < best)
                        best = value, best_factory = factory, best_position = position,
                        best_mode = mode;
                    if (!completes)
                        evaluations++;
                    else
                        meet(values, [&] {
                            Plan made = plan;
                            made[factory].insert(made[factory].begin() + position, mode);
                            return made;
                        });
                }
        }
        plan[best_factory].insert(plan[best_factory].begin() + best_position, best_mode);
        retime(best_factory, best_position);
        return true;
    }

    // Moves each job of a plan to every place and speed.
    void explore(size_t at) {
        front.entries[at].is_explored = true;
        const Plan start = front.entries[at].plan;
        for (int index = 0; index < problem.jobs; index++) {
            load(start);
            if (!insert(remove(index) / problem.speeds * problem.speeds, problem.speeds, true))
                return;
        }
    }

    // Random weights over the front's extent, often of one objective nearly alone; and their best
    // plan.
    void choose_weights(const Point& aim, size_t& at) {
        const size_t alone = below(3) ? AXES : below(is_pair ? 2 : AXES);
        for (size_t axis = 0; axis < AXES; axis++) {
            const auto [low, high] = std::minmax_element(
                front.entries.begin(), front.entries.end(),
                [&](const Entry& a, const Entry& b) { return a.values[axis] < b.values[axis]; });
            const double extent =
                high->values[axis] - low->values[axis] + 0.02 * high->values[axis] + 1;
            const double share = alone == AXES ? uniform() : axis == alone ? 1 : 0.02;
            weights[axis] = aim == Point{} ? share / extent : aim[axis];
        }
        const bool is_shared = problem.makespan_axis >= 0 && problem.factories > 1;
        balance = is_shared ? uniform() * weights[problem.makespan_axis] / problem.factories : 0;
        if (aim == Point{} && alone == AXES && below(2)) return;
        for (size_t other = 0; other < front.entries.size(); other++)
            if (score(front.entries[other].values, 0) < score(front.entries[at].values, 0))
                at = other;
    }

    // Takes a few jobs out and puts them back, again and again; a worse plan is kept by chance.
    void iterate() {
        const auto current = [&] {
            const Point values = total(-1);
            return score(values, spans);
        };
        double kept_score = current();
        const double temperature = TEMPERATURE * uniform() * kept_score / problem.jobs;
        Plan kept = plan;
        for (int round = 0; round < ROUNDS_PER_JOB * problem.jobs; round++) {
            int removed[MOST_REMOVED];
            const int count = 1 + below(std::min(problem.jobs, MOST_REMOVED));
            for (int at = 0; at < count; at++) removed[at] = remove(below(problem.jobs - at));
            for (int at = 0; at < count; at++) {
                const int first = removed[at] / problem.speeds * problem.speeds;
                const bool is_drawn = at + 1 < count && !below(3);
                const int mode = first + (is_drawn ? below(problem.speeds) : 0);
                if (!insert(mode, is_drawn ? 1 : problem.speeds, at + 1 == count)) return;
            }
            const double value = current();
            if (value <= kept_score - temperature * std::log(uniform()))
                kept = plan, kept_score = value;
            else
                load(kept);
        }
    }

    // Keeps every second point, and the best of each objective.
    void thin() {
        Point best = front.entries[0].values;
        for (const Entry& entry : front.entries)
            for (int axis = 0; axis < AXES; axis++)
                best[axis] = std::min(best[axis], entry.values[axis]);
        std::vector<Entry> kept;
        size_t at = 0;
        for (Entry& entry : front.entries) {
            bool is_kept = at++ % 2;
            for (int axis = 0; axis < AXES; axis++)
                if (entry.values[axis] == best[axis]) is_kept = true, best[axis] = -1;
            if (is_kept) kept.push_back(std::move(entry));
        }
        front.entries = std::move(kept);
    }
};

}  // namespace distributed
