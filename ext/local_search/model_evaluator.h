// Evaluates neighbours in any shop by the model's transition, each from the state of its prefix.
//
// Once past the move, all machines are often free later than in the loaded sequence by the same
// time. In a shift-invariant shop so are all the remaining jobs, and no more need be scheduled.
//
// A sequence that misses deadlines has, in each objective, `penalty` plus the time it misses by.
#pragma once

#include "moves.h"

namespace local_search {

class ModelEvaluator final : public MoveEvaluator {
  public:
    ModelEvaluator(const Model &model, int64_t penalty)
        : model(model), shop(*model.shop), objectives(model.objectives.size()),
          words(model.counts_pairs ? shop.words : 0), size(model.rows + 1 + words),
          states((shop.jobs + 1) * size), state(size), ends(shop.jobs),
          weights_before((shop.jobs + 1) * objectives), penalty(penalty) {
        model.start(before(0));
        for (int index = 0; index < objectives; index++) {
            const Objective &objective = model.objectives[index];
            is_last_end[index] = is_makespan(model, index);
            is_linear[index] = !objective.is_max && !objective.is_count &&
                               std::equal(objective.due.begin(), objective.due.end(),
                                          shop.earliest.begin(), std::less_equal<>());
        }
    }

    void load(const int *jobs, int count) override {
        const int *const shared = jobs + std::min<int>(count, sequence.size());
        const int first = std::mismatch(jobs, shared, sequence.data()).first - jobs;
        sequence.assign(jobs, jobs + count);
        for (int position = first; position < count; position++) {
            std::copy_n(before(position), size, before(position + 1));
            ends[position] = place(jobs[position], before(position + 1));
            for (int index = 0, at = position * objectives; index < objectives; index++, at++)
                weights_before[at + objectives] =
                    weights_before[at] + model.objectives[index].weights[jobs[position]];
        }
    }

    int64_t value(int objective) override { return value_of(before(sequence.size()), objective); }

    void evaluate(Move move, int first, int count, int64_t *values) override {
        using namespace model;
        auto neighbour = &ModelEvaluator::schedule<0>;
        if (!(shop.has_plain_times || shop.has_skips || shop.is_no_wait || shop.has_delays)) {
            constexpr int SIMPLE = NO_SKIPS | MAY_WAIT | NO_DELAYS;  // the common cases
            if (!shop.is_blocking) neighbour = &ModelEvaluator::schedule<SIMPLE | NO_BLOCKING>;
            if (!shop.is_blocking && shop.machines == 1)  // as a no-wait shop is reduced to
                neighbour = &ModelEvaluator::schedule<SIMPLE | NO_BLOCKING, true>;
            if (!shop.memories) neighbour = &ModelEvaluator::schedule<SIMPLE | NO_SETUPS>;
        }
        for (int done = 0; done < count; done++) {
            (this->*neighbour)(move, first + done);
            for (int index = 0; index < objectives; index++)
                values[index * BATCH + done] = value_of(state.data(), index);
        }
    }

  private:
    const Model model;
    const model::Shop &shop;
    // A state here goes on with the time by which deadlines are missed, and the `words` of its set.
    const int objectives, words, size;
    std::vector<int> sequence;
    std::vector<int64_t> states, state, ends, weights_before;
    const int64_t penalty;
    bool is_last_end[MAX_OBJECTIVES], is_linear[MAX_OBJECTIVES];  // the latter: no job is early

    int64_t *before(int position) { return &states[position * size]; }

    int64_t value_of(const int64_t *state, int objective) const {
        return state[model.rows] ? penalty + state[model.rows] : state[model.cost_row(objective)];
    }

    // Returns when the job ends.
    template <int ABSENT = 0>
    ALWAYS_INLINE int64_t place(int job, int64_t *state) const {
        uint64_t *const placed = reinterpret_cast<uint64_t *>(state + model.rows + 1);
        const auto child = model.append<ABSENT>(state, job, state, model.overtaken(placed, job));
        if (words) flip_job(placed, job);
        state[model.rows] += child.violation.value;
        return child.end.value;
    }

    // Sets `state` to that of the whole neighbour. An inserted job stands just before `near`.
    template <int ABSENT, bool ONE_MACHINE = false>
    void schedule(Move move, int near) {
        const int *const jobs = sequence.data(), length = sequence.size();
        const bool inserts = move.type == INSERT;
        const int far = near + move.distance - inserts;
        const int between = (move.type == FORWARD) - (move.type == BACKWARD);
        const int first = inserts ? -1 : jobs[move.type == FORWARD ? near + 1 : far];
        const int last = inserts ? move.job : jobs[move.type == BACKWARD ? far - 1 : near];
        // In the loaded sequence, later jobs count as having overtaken the one that is inserted.
        const bool may_shift = shop.is_shift_invariant && !(inserts && model.counts_pairs);
        std::copy_n(before(near), size, state.data());
        if (ONE_MACHINE && model.shop->machines != 1) return;  // lets the compiler drop the loops
        for (int at = near - inserts; at < length; at++) {
            const int moved = at > far ? 0 : between;
            const int job = at == far ? last : at == near && !inserts ? first : jobs[at + moved];
            place<ABSENT>(job, state.data());
            if (at > far && may_shift && is_shifted(before(at + 1)))
                return shift(at + 1);
        }
    }

    ALWAYS_INLINE bool is_shifted(const int64_t *tabled) const {
        const int64_t delay = state[0] - tabled[0];
        for (int machine = model.shop->machines; --machine;)
            if (state[machine] - tabled[machine] != delay) return false;
        return !delay || std::min(state[0], tabled[0]) >= shop.steady_from;
    }

    // Adds the costs of the jobs from `start` on, which all end later by the same time.
    void shift(int start) {
        const int length = sequence.size();
        const int64_t delay = state[0] - before(start)[0];
        for (int at = start; !shop.deadlines.empty() && at < length; at++) {
            const int64_t late = ends[at] + delay - shop.deadlines[sequence[at]];
            state[model.rows] += std::max<int64_t>(0, late);
        }
        for (int index = 0; index < objectives; index++) {
            const Objective &objective = model.objectives[index];
            const int row = model.cost_row(index);
            const bool is_timed = !objective.is_setup && !objective.is_pairs;
            int64_t cost = state[row];
            if (is_last_end[index]) {
                cost = ends[length - 1] + delay;
            } else if (!is_timed || is_linear[index]) {
                const int64_t weight = weights_before[length * objectives + index] -
                                       weights_before[start * objectives + index];
                cost += before(length)[row] - before(start)[row];
                cost += is_timed * weight * delay;
            } else {
                for (int position = start; position < length; position++)
                    cost = objective.with(cost, sequence[position], ends[position] + delay);
            }
            state[row] = cost;
        }
    }
};

}  // namespace local_search
