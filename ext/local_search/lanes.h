// Evaluates many neighbours of one sequence at once, one in each lane of a vector.
//
// The lanes make the same move at consecutive positions. Each starts from the tabled state of its
// own prefix, so at every step the lanes' jobs lie in consecutive columns: one load fetches them.
#pragma once

#include "sequence_table.h"

#pragma GCC diagnostic ignored "-Wpsabi"  // no vector crosses a call: all of this is inlined
#define LANES_INLINE inline __attribute__((always_inline))

namespace local_search {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "sums split lanes into even and odd");

constexpr int BATCH = 64;  // the most neighbours in one call; a multiple of every lane count

// What happens at a position i. All but INSERT involve position i + distance as well.
enum Kind {
    EXCHANGE,  // the two jobs trade places
    FORWARD,   // the job at i moves to i + distance
    BACKWARD,  // the job at i + distance moves to i
    INSERT,    // a job from outside the sequence goes in at i
};

struct Move {
    Kind kind;
    int distance, job;
};

template <class Time, class Sum, int BYTES>
struct Lanes : SequenceTable<Time> {
    typedef Time Times __attribute__((vector_size(BYTES)));
    typedef Time Unaligned __attribute__((vector_size(BYTES), aligned(sizeof(Time))));
    typedef Sum Sums __attribute__((vector_size(BYTES)));
    static constexpr int LANES = BYTES / sizeof(Time);
    static constexpr int UNROLL = 4;  // steps per pass over the machines

    std::vector<int> columns;  // for each step, the column of the first lane's job
    std::vector<Time> free;    // for each machine, when it is free in each lane
    std::vector<Time> ends;    // for each step, when each lane's job is complete

    explicit Lanes(const Shop &shop)
        : SequenceTable<Time>(shop), columns(shop.jobs + UNROLL), free(shop.machines * LANES),
          ends((shop.jobs + UNROLL) * LANES) {}

    // values[objective * BATCH + i] is the result of the move at position first + i.
    LANES_INLINE void evaluate(Move move, int first, int count, int64_t *values) {
        this->update_costs();
        if (move.kind == INSERT) fill_spare(move.job);
        for (int done = 0; done < count; done += LANES) {
            const int start = first + done, steps = plan(move, start);
            schedule(start, steps);
            for (int index = 0; index < this->objectives; index++)
                price(index, start, steps, values + index * BATCH + done);
        }
    }

    static LANES_INLINE Times fetch(const Time *source) { return *(const Unaligned *)source; }
    static LANES_INLINE void store(Time *target, const Times &all) { *(Unaligned *)target = all; }
    static LANES_INLINE Times repeat(Time value) { return value - Times{}; }
    static LANES_INLINE Times later(const Times &a, const Times &b) { return a > b ? a : b; }

  private:
    LANES_INLINE void fill_spare(int job) {
        const int spare = this->spare, stride = this->stride, machines = this->machines;
        Time *times = &this->times[spare];
        const Time *source = &this->job_times[job * machines];
        for (int machine = 0; machine < machines; machine++)
            store(times + machine * stride, repeat(source[machine]));
        for (int index = 0; index < this->objectives; index++) {
            const Objective &objective = this->shop.objectives[index];
            store(&this->due[index * stride + spare], repeat(objective.due[job]));
            store(&this->weights[index * stride + spare], repeat(objective.weights[job]));
        }
    }

    // Lists the columns in the order that the move gives them; returns the number of steps.
    LANES_INLINE int plan(Move move, int start) {
        const int steps = this->length - start + (move.kind == INSERT);
        const int unmoved = start - (move.kind == INSERT), far = move.distance;
        int *column = columns.data();
        for (int step = 0; step < steps + UNROLL - 1; step++) column[step] = unmoved + step;
        if (move.kind == FORWARD)
            for (int step = 0; step < far; step++) column[step] = start + step + 1;
        if (move.kind == BACKWARD)
            for (int step = 1; step <= far; step++) column[step] = start + step - 1;
        if (move.kind == EXCHANGE || move.kind == FORWARD) column[far] = start;
        if (move.kind == EXCHANGE || move.kind == BACKWARD) column[0] = start + far;
        if (move.kind == INSERT) column[0] = this->spare;
        return steps;
    }

    // Four steps at a time, so that a machine's state stays in a register between them.
    LANES_INLINE void schedule(int start, int steps) {
        const std::ptrdiff_t stride = this->stride;
        const int *const column = columns.data();
        Time *const state = free.data(), *const state_end = state + this->machines * LANES;
        for (int step = 0; step < steps; step += UNROLL) {
            const Time *source = step ? state : &this->heads[start], *row = this->times.data();
            const std::ptrdiff_t gap = step ? LANES : stride;
            Times a = {}, b = {}, c = {}, d = {};
            for (Time *target = state; target != state_end; target += LANES) {
                a = later(a, fetch(source)) + fetch(row + column[step]);
                b = later(b, a) + fetch(row + column[step + 1]);
                c = later(c, b) + fetch(row + column[step + 2]);
                d = later(d, c) + fetch(row + column[step + 3]);
                store(target, d);
                source += gap, row += stride;
            }
            Time *const end = &ends[step * LANES];
            store(end, a), store(end + LANES, b);
            store(end + 2 * LANES, c), store(end + 3 * LANES, d);
        }
    }

    LANES_INLINE Times tardiness(const Time *due, int step) const {
        const Times date = fetch(due + columns[step]);
        return later(fetch(&ends[step * LANES]), date) - date;
    }

    LANES_INLINE void price(int index, int start, int steps, int64_t *__restrict values) const {
        const Objective &objective = this->shop.objectives[index];
        const Time *due = &this->due[index * this->stride];
        const Time *weights = &this->weights[index * this->stride];
        const int64_t *paid = &this->paid[index * this->stride + start];
        if (objective.is_makespan) {
            const Time *last = &ends[(steps - 1) * LANES];
            for (int lane = 0; lane < LANES; lane++) values[lane] = last[lane] - this->shop.origin;
        } else if (objective.is_max) {
            Times worst = {};
            for (int step = 0; step < steps; step++) worst = later(worst, tardiness(due, step));
            for (int lane = 0; lane < LANES; lane++)
                values[lane] = std::max<int64_t>(paid[lane], worst[lane]);
        } else {
            // A sum may be twice as wide as a time: then even and odd lanes are summed apart.
            constexpr bool SPLIT = sizeof(Sum) > sizeof(Time);
            constexpr int HALF = 4 * sizeof(Sum);
            constexpr Sum EVEN = SPLIT ? ~Sum(0) >> HALF : ~Sum(0);
            Sums even = {}, odd = {};
            for (int step = 0; step < steps; step++) {
                const Sums late = (Sums)tardiness(due, step);
                if (objective.is_weighted) {
                    const Sums weight = (Sums)fetch(weights + columns[step]);
                    even += (late & EVEN) * (weight & EVEN);
                    odd += (late >> HALF) * (weight >> HALF);
                } else {
                    even += late & EVEN;
                    odd += late >> HALF;
                }
            }
            for (int lane = 0; lane < LANES; lane++)
                values[lane] =
                    paid[lane] + (!SPLIT ? even[lane] : lane % 2 ? odd[lane / 2] : even[lane / 2]);
        }
    }
};

}  // namespace local_search
