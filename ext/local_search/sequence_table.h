// One sequence, laid out so that consecutive positions lie side by side in memory.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace local_search {

constexpr int MAX_OBJECTIVES = 3;
constexpr int PADDING = 24;  // columns: the lanes of the widest vector, and one unrolled pass

// The sum of weight * max(0, completion - due) over the jobs, or the largest such tardiness.
struct Objective {
    std::vector<int64_t> due, weights;
    bool is_max, is_makespan, is_weighted;
};

// The clock starts at `origin` and the due dates are shifted alike, so that none is negative.
struct Shop {
    int jobs, machines;
    int64_t origin;
    std::vector<int64_t> times;  // times[job * machines + machine]
    std::vector<Objective> objectives;
};

// Each table has a row per machine or objective, and a column per position.
//
// The columns past the end of the sequence hold a job that takes no time and is never late, so
// lanes may run over the end. The last PADDING columns are spare, for a job to be inserted.
template <class Time>
struct SequenceTable {
    static constexpr Time NEVER = std::numeric_limits<Time>::max();

    const Shop shop;
    const int machines, objectives, spare, stride;
    const std::vector<Time> job_times;

    int length = 0;
    std::vector<int> sequence;
    std::vector<Time> times, due, weights;
    std::vector<Time> heads;    // when each machine is free for the job at a position
    std::vector<int64_t> paid;  // each objective's value for the jobs before a position

    explicit SequenceTable(const Shop &shop)
        : shop(shop), machines(shop.machines), objectives(shop.objectives.size()),
          spare(shop.jobs + PADDING), stride(spare + PADDING),
          job_times(shop.times.begin(), shop.times.end()), sequence(shop.jobs),
          times(machines * stride), due(objectives * stride, NEVER), weights(objectives * stride),
          heads(machines * stride, shop.origin), paid(objectives * stride) {}

    // Takes on a sequence, whole or partial. The prefix it shares with the last one is kept.
    void load(const int *jobs, int count) {
        const int shared = std::min(count, length);
        const int first = std::mismatch(jobs, jobs + shared, sequence.data()).first - jobs;
        for (int position = first; position < count; position++) place(jobs[position], position);
        for (int position = count; position < length; position++) vacate(position);
        length = count;
    }

  private:
    void place(int job, int position) {
        const Time *source = &job_times[job * machines];
        Time *time = &times[position], *head = &heads[position];
        int64_t end = 0;
        for (int machine = 0; machine < machines; machine++, time += stride, head += stride) {
            *time = source[machine];
            end = std::max<int64_t>(end, head[0]) + source[machine];
            head[1] = end;
        }
        sequence[position] = job;
        for (int index = 0, cell = position; index < objectives; index++, cell += stride) {
            const Objective &objective = shop.objectives[index];
            due[cell] = objective.due[job];
            weights[cell] = objective.weights[job];
            const int64_t cost = weights[cell] * std::max<int64_t>(0, end - due[cell]);
            paid[cell + 1] = objective.is_max ? std::max(paid[cell], cost) : paid[cell] + cost;
        }
    }

    void vacate(int position) {
        for (int machine = 0; machine < machines; machine++) times[machine * stride + position] = 0;
        for (int index = 0; index < objectives; index++) due[index * stride + position] = NEVER;
    }
};

}  // namespace local_search
