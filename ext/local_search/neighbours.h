// Evaluates many neighbours of one sequence at once, one in each lane of a vector. It knows only
// plain times, where it is several times as fast as model_evaluator.h; a test holds them equal.
//
// The lanes make the same move at consecutive positions. Each starts from the tabled state of its
// own prefix, so at every step the lanes' jobs lie in consecutive columns: one load fetches them.
#pragma once

#include "sequence_table.h"

namespace local_search {

template <class Time, class Sum>
struct Neighbours : SequenceTable<Time> {
    using Times = Vector<Time>;
    using Sums = Vector<Sum>;
    static constexpr int LANES = Times::LANES;
    static constexpr int UNROLL = 4;  // steps per pass over the machines

    std::vector<int> columns;  // for each step, the column of the first lane's job
    std::vector<Time> free;    // for each machine, when it is free in each lane
    std::vector<Time> ends;    // for each step, when each lane's job is complete

    explicit Neighbours(const Model &model)
        : SequenceTable<Time>(model), columns(this->jobs + UNROLL), free(this->machines * LANES),
          ends((this->jobs + UNROLL) * LANES) {}

    void evaluate(Move move, int first, int count, int64_t *values) override {
        this->update_costs();
        if (move.type == INSERT) fill_spare(move.job);
        for (int done = 0; done < count; done += LANES) {
            const int start = first + done, steps = plan(move, start);
            schedule(start, steps);
            for (int index = 0; index < this->objectives; index++)
                add_up(index, start, steps, values + index * BATCH + done);
        }
    }

  private:
    ALWAYS_INLINE void fill_spare(int job) {
        const int spare = this->spare, stride = this->stride, machines = this->machines;
        Time *times = &this->times[spare];
        const Time *source = &this->job_times[job * machines];
        for (int machine = 0; machine < machines; machine++)
            Times::all(source[machine]).store(times + machine * stride);
        for (int index = 0; index < this->objectives; index++) {
            const Objective &objective = this->model.objectives[index];
            Times::all(this->origin + objective.due[job]).store(&this->due[index * stride + spare]);
            Times::all(objective.weights[job]).store(&this->weights[index * stride + spare]);
        }
    }

    // Lists the columns in the order that the move gives them; returns the number of steps.
    ALWAYS_INLINE int plan(Move move, int start) {
        const int steps = this->length - start + (move.type == INSERT);
        const int unmoved = start - (move.type == INSERT), far = move.distance;
        int *column = columns.data();
        for (int step = 0; step < steps + UNROLL - 1; step++) column[step] = unmoved + step;
        if (move.type == FORWARD)
            for (int step = 0; step < far; step++) column[step] = start + step + 1;
        if (move.type == BACKWARD)
            for (int step = 1; step <= far; step++) column[step] = start + step - 1;
        if (move.type == EXCHANGE || move.type == FORWARD) column[far] = start;
        if (move.type == EXCHANGE || move.type == BACKWARD) column[0] = start + far;
        if (move.type == INSERT) column[0] = this->spare;
        return steps;
    }

    // Four steps at a time, so that a machine's state stays in a register between them.
    ALWAYS_INLINE void schedule(int start, int steps) {
        const std::ptrdiff_t stride = this->stride;
        const int *const column = columns.data();
        Time *const state = free.data(), *const state_end = state + this->machines * LANES;
        for (int step = 0; step < steps; step += UNROLL) {
            const Time *source = step ? state : &this->heads[start], *row = this->times.data();
            const std::ptrdiff_t gap = step ? LANES : stride;
            using model::operation_end;
            Times a = {}, b = {}, c = {}, d = {};
            for (Time *target = state; target != state_end; target += LANES) {
                a = operation_end(a, Times::load(source), Times::load(row + column[step]));
                b = operation_end(b, a, Times::load(row + column[step + 1]));
                c = operation_end(c, b, Times::load(row + column[step + 2]));
                d = operation_end(d, c, Times::load(row + column[step + 3]));
                d.store(target);
                source += gap, row += stride;
            }
            Time *const end = &ends[step * LANES];
            a.store(end), b.store(end + LANES);
            c.store(end + 2 * LANES), d.store(end + 3 * LANES);
        }
    }

    ALWAYS_INLINE Times tardiness(const Time *due, int step) const {
        return excess(Times::load(&ends[step * LANES]), Times::load(due + columns[step]));
    }

    ALWAYS_INLINE void add_up(int index, int start, int steps, int64_t *__restrict values) const {
        const Objective &objective = this->model.objectives[index];
        const Time *due = &this->due[index * this->stride];
        const Time *weights = &this->weights[index * this->stride];
        const int64_t *paid = &this->paid[index * this->stride + start];
        if (this->is_last_end[index]) {
            const Time *last = &ends[(steps - 1) * LANES];
            for (int lane = 0; lane < LANES; lane++) values[lane] = last[lane] - this->origin;
        } else if (objective.is_max) {
            Times worst = {};
            for (int step = 0; step < steps; step++) worst = larger(worst, tardiness(due, step));
            for (int lane = 0; lane < LANES; lane++)
                values[lane] = std::max<int64_t>(paid[lane], worst[lane]);
        } else if (objective.is_count) {
            Times count = {};
            for (int step = 0; step < steps; step++)
                count = count + smaller(tardiness(due, step), Times::all(1));
            for (int lane = 0; lane < LANES; lane++) values[lane] = paid[lane] + count[lane];
        } else {
            // A sum may be twice as wide as a time: then even and odd lanes are summed apart.
            constexpr bool SPLIT = sizeof(Sum) > sizeof(Time);
            constexpr int HALF = 4 * sizeof(Sum);
            const Sums EVEN = Sums::all(SPLIT ? ~Sum(0) >> HALF : ~Sum(0));
            Sums even = {}, odd = {};
            for (int step = 0; step < steps; step++) {
                const Sums late = tardiness(due, step).template as<Sum>();
                if (this->is_weighted[index]) {
                    const Sums weight = Times::load(weights + columns[step]).template as<Sum>();
                    even = even + (late & EVEN) * (weight & EVEN);
                    odd = odd + (late >> HALF) * (weight >> HALF);
                } else {
                    even = even + (late & EVEN);
                    odd = odd + (late >> HALF);
                }
            }
            for (int lane = 0; lane < LANES; lane++)
                values[lane] =
                    paid[lane] + (!SPLIT ? even[lane] : lane % 2 ? odd[lane / 2] : even[lane / 2]);
        }
    }
};

}  // namespace local_search
