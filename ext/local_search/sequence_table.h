// One sequence with plain times, laid out so that consecutive positions lie side by side in memory.
#pragma once

#include <limits>

#include "moves.h"

namespace local_search {

constexpr int PADDING = 24;  // columns: the lanes of the widest vector, and one unrolled pass

// Each table has a row per machine or objective, and a column per position.
//
// The columns past the end of the sequence hold a job that takes no time and is never late, so
// lanes may run over the end. The last PADDING columns are spare, for a job to be inserted.
// The clock starts at `origin` and the due dates are shifted alike, so that none is negative.
template <class Time>
struct SequenceTable : MoveEvaluator {
    static constexpr Time NEVER = std::numeric_limits<Time>::max();

    const Model model;
    const int jobs, machines, objectives, spare, stride;
    int64_t origin = 0;
    bool is_last_end[MAX_OBJECTIVES], is_weighted[MAX_OBJECTIVES];
    std::vector<Time> job_times;  // [job][machine]

    int length = 0;
    int costed = 0;  // `due`, `weights` and `paid` are up to date before this position
    std::vector<int> sequence;
    std::vector<Time> times, due, weights;
    std::vector<Time> heads;    // when each machine is free for the job at a position
    std::vector<int64_t> paid;  // each objective's value for the jobs before a position

    explicit SequenceTable(const Model &model)
        : model(model), jobs(model.shop->jobs), machines(model.shop->machines),
          objectives(model.objectives.size()), spare(jobs + PADDING), stride(spare + PADDING),
          sequence(jobs), times(machines * stride), due(objectives * stride, NEVER),
          weights(objectives * stride), paid(objectives * stride) {
        for (int at = 0; at < jobs * machines; at++)
            job_times.push_back(model.shop->duration(at / machines, at % machines));
        for (int index = 0; index < objectives; index++) {
            const Objective &objective = model.objectives[index];
            for (int64_t date : objective.due) origin = std::max(origin, -date);
            is_last_end[index] = is_makespan(model, index);
            is_weighted[index] = objective.weights != model::Values(jobs, 1);
        }
        heads.assign(machines * stride, origin);
    }

    void load(const int *jobs, int count) override {
        const int shared = std::min(count, length);
        const int first = std::mismatch(jobs, jobs + shared, sequence.data()).first - jobs;
        std::copy(jobs + first, jobs + count, sequence.data() + first);
        int position = first;
        for (; position + 2 <= count; position += 2) place<2>(position);
        if (position < count) place<1>(position);
        for (position = count; position < length; position++) vacate(position);
        length = count;
        costed = std::min(costed, first);
    }

    // Kept apart from load(), since a search on the makespan alone has no use for it.
    void update_costs() {
        if (costed == length) return;
        const Time *ends = &heads[(machines - 1) * stride + 1];
        for (int index = 0; index < objectives; index++) {
            const Objective &objective = model.objectives[index];
            if (is_last_end[index]) continue;
            const int row = index * stride;
            int64_t total = paid[row + costed];
            for (int position = costed; position < length; position++) {
                const int job = sequence[position], cell = row + position;
                due[cell] = origin + objective.due[job], weights[cell] = objective.weights[job];
                total = paid[cell + 1] = objective.with(total, job, ends[position] - origin);
            }
        }
        costed = length;
    }

    int64_t value(int index) override {
        update_costs();
        if (!is_last_end[index]) return paid[index * stride + length];
        return heads[(machines - 1) * stride + length] - origin;
    }

  private:
    // Two jobs in one pass over the machines keep more of the processor busy than one.
    template <int COUNT>
    void place(int position) {
        const Time *source[COUNT];
        int64_t end[COUNT] = {};
        for (int next = 0; next < COUNT; next++)
            source[next] = &job_times[sequence[position + next] * machines];
        Time *time = &times[position], *head = &heads[position];
        for (int machine = 0; machine < machines; machine++, time += stride, head += stride) {
            int64_t ready = head[0];
            for (int next = 0; next < COUNT; next++) {
                const int64_t duration = time[next] = source[next][machine];
                head[next + 1] = ready = end[next] = std::max(ready, end[next]) + duration;
            }
        }
    }

    void vacate(int position) {
        for (int machine = 0; machine < machines; machine++) times[machine * stride + position] = 0;
        for (int index = 0; index < objectives; index++) due[index * stride + position] = NEVER;
    }
};

}  // namespace local_search
