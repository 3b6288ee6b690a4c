// Taillard's acceleration: the makespans of all insertions of a job, for the cost of about three.
#pragma once

#include "neighbours.h"

namespace local_search {

// With a job inserted at i, the makespan is the largest, over the machines, of the job's end
// there plus the tail of position i: the time from that machine's next start to the very end.
template <class Time, class Sum>
struct Taillard final : Neighbours<Time, Sum> {
    using Base = Neighbours<Time, Sum>;
    using Times = Vector<Time>;

    // Both are aligned at the right, so that a shared suffix is kept when the length changes.
    std::vector<Time> tails;
    std::vector<int> tailed;

    explicit Taillard(const Model &model)
        : Base(model), tails(this->machines * this->stride), tailed(this->jobs, -1) {}

    void makespans(int job, int first, int count, int64_t *values) override {
        const int machines = this->machines, stride = this->stride;
        const int shift = this->jobs - this->length;
        const Time *time = &this->job_times[job * machines];
        update_tails(shift);
        for (int done = 0; done < count; done += Base::LANES) {
            const Time *head = &this->heads[first + done], *tail = &tails[shift + first + done];
            Times end = {}, makespan = {};
            for (int machine = 0; machine < machines; machine++, head += stride, tail += stride) {
                end = model::operation_end(end, Times::load(head), Times::all(time[machine]));
                makespan = larger(makespan, end + Times::load(tail));
            }
            for (int lane = 0; lane < Base::LANES; lane++)
                values[done + lane] = makespan[lane] - this->origin;
        }
    }

  private:
    ALWAYS_INLINE void update_tails(int shift) {
        const int machines = this->machines, stride = this->stride;
        int column = this->jobs - 1;
        while (column >= shift && tailed[column] == this->sequence[column - shift]) column--;
        for (; column >= shift; column--) {
            const int job = tailed[column] = this->sequence[column - shift];
            const Time *time = &this->job_times[job * machines];
            int64_t rest = 0;
            for (int machine = machines - 1; machine >= 0; machine--) {
                Time *tail = &tails[machine * stride + column];
                rest = std::max<int64_t>(rest, tail[1]) + time[machine];
                tail[0] = rest;
            }
        }
        if (shift > 0) tailed[shift - 1] = -1;  // what lies further left may now be stale
    }
};

inline MoveEvaluator *lane_evaluator(const Model &model, int bits) {
    if (bits == 16) return new Taillard<uint16_t, uint32_t>(model);
    if (bits == 32) return new Taillard<int32_t, uint64_t>(model);
    return new Taillard<int64_t, uint64_t>(model);
}

}  // namespace local_search
