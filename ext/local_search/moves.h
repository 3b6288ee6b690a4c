// Moves, and the interface of the kernels that evaluate a move at many positions of one sequence.
#pragma once

#include "model.h"

namespace local_search {

using model::Model, model::Objective;

constexpr int MAX_OBJECTIVES = 3;
constexpr int BATCH = 64;  // the most neighbours in one call; a multiple of every lane count
constexpr int64_t INFEASIBLE = INT64_MAX;  // each value of an order that is not allowed

// What happens at a position i. All but INSERT involve position i + distance as well.
enum MoveType {
    EXCHANGE,  // the two jobs trade places
    FORWARD,   // the job at i moves to i + distance
    BACKWARD,  // the job at i + distance moves to i
    INSERT,    // a job from outside the sequence goes in at i
};

struct Move {
    MoveType type;
    int distance, job;
};

struct MoveEvaluator {
    virtual ~MoveEvaluator() = default;
    // Takes on a sequence, whole or partial. The prefix it shares with the last one is kept.
    virtual void load(const int *jobs, int count) = 0;
    virtual int64_t value(int objective) = 0;  // of the loaded sequence
    // values[objective * BATCH + i] is the result of the move at position first + i.
    virtual void evaluate(Move move, int first, int count, int64_t *values) = 0;
    // values[i] is the makespan with `job` inserted at position first + i. For plain times only.
    virtual void makespans(int job, int first, int count, int64_t *values) {}
};

// Whether the objective is the end of the last job.
inline bool is_makespan(const Model &model, int index) {
    const Objective &objective = model.objectives[index];
    const auto is_zero = [](int64_t date) { return date == 0; };
    return objective.is_max && !model.shop->has_skips && model.shop->lags.empty() &&
           std::all_of(objective.due.begin(), objective.due.end(), is_zero);
}

}  // namespace local_search
