// The positional linear programme of one label, solved roughly. It chooses the flow of a cut.
//
// It is a game. One side mixes the jobs over the positions to make the paths short; the other mixes
// paths to make them long. Each gives a soft answer to the other's running mean, and the softness
// fades. With flowtime the value is 0.1 % short after 100 steps, and 0.01 % after 300. The
// constants here, in paths.h and in assignment.h were fitted to that on shops from 30x5 to 100x5
// and 50x20.
#pragma once

#include "assignment.h"
#include "paths.h"

class Relaxation {
  public:
    Flow mean;              // the running mean is a far better dual solution than the latest flow
    SoftAssignment assignment;  // at the costs of `mean`, once solved

    explicit Relaxation(const Network& net) : net(net), paths(net) {}

    // For a label with the jobs `rest` left, and its machines free at `free`. With an `age` it goes
    // on from its last label, which must have had at least as many jobs left, as if from that step.
    void solve(const Direction& direction, const std::vector<int>& rest, const float* free,
               int steps, const int* halt, int age = 0) {
        take(rest, age > 0);
        const float length = rows / 50.f, breadth = net.machines / 10.f;
        float flow = 0;
        for (int objective = 0; objective < net.objectives; objective++)
            flow += direction.flow[objective] / (net.is_sum[objective] ? 1.f : rows);
        const float heat = 3.3f * net.unit * std::max(flow, 1.f) * std::pow(length, 0.62f);
        const float softness = 0.23f * net.unit * std::min(length, 1.2f * std::sqrt(length)) /
                               std::pow(breadth, 0.26f);

        paths.follow(mixed, direction, free, softness * std::sqrt(20 / (age + 1.4f)),
                     age ? &mean : nullptr);
        if (!age) mean = paths.flow;
        for (int step = 0; step < steps && !is_raised(halt); step++) {
            const float fade = 1 / (age + step + 1.4f);
            const float rate = std::min(1.f, 1.66f * fade), job_rate = std::min(1.f, 5.2f * fade);
            ahead = mean.through;
            blend(ahead, paths.flow.through, 0.42f * rate);
            set_costs(ahead);
            mix(assignment.soften(heat * std::pow(20 * fade, 1.4f), step ? 2 : 4, job_rate),
                job_rate);
            paths.follow(mixed, direction, free, softness * std::sqrt(20 * fade), &mean);
            blend(mean.through, paths.flow.through, rate),
                blend(mean.carried, paths.flow.carried, rate);
        }
        set_costs(mean.through);
        assignment.solve(halt);
    }

    // The highest value that each job of the shop can have beside the positions' values.
    Row values_of_all_jobs() const {
        Row values(net.jobs, FAR), costs(net.jobs);
        for (int row = 0; row < rows; row++) {
            const float* through = &mean.through[row * net.attributes];
            std::fill(costs.begin(), costs.end(), -assignment.least_reduced(row));
            for (int attribute = 0; attribute < net.attributes; attribute++)
                for (int job = 0; job < net.jobs; job++)
                    costs[job] += through[attribute] * net.attribute(attribute, job);
            for (int job = 0; job < net.jobs; job++)
                values[job] = std::min(values[job], costs[job]);
        }
        return values;
    }

    // Roughly the nanoseconds of one step.
    static double step_effort(const Network& net, int rest) {
        return rest * (padded(rest) * (net.attributes + 16) / 6.0 + 30 * net.attributes + 60);
    }

  private:
    const Network& net;
    Paths paths;
    int rows = 0, stride = 0;
    Row attributes, totals;  // of the jobs that are left: [attribute][job], and the sum of each
    float padding[Floats::LANES] = {};  // FAR in the last lanes that hold no job
    Row mixed;  // [row][attribute]: the running mean of each position's mixed job
    Row ahead, missing, job_values;

    void take(const std::vector<int>& rest, bool going_on) {
        job_values.assign(net.jobs, 0);
        if (going_on) job_values = values_of_all_jobs();
        else mixed.clear();
        rows = rest.size(), stride = padded(rows);
        assignment.restart(rows);
        attributes.assign(net.attributes * stride, 0), totals.assign(net.attributes, 0);
        for (int lane = 0; lane < Floats::LANES; lane++)
            padding[lane] = stride - Floats::LANES + lane < rows ? -FAR : FAR;
        for (int job = 0; job < rows; job++) {
            assignment.job_values[job] = job_values[rest[job]];
            for (int attribute = 0; attribute < net.attributes; attribute++)
                totals[attribute] += attributes[attribute * stride + job] =
                    net.attribute(attribute, rest[job]);
        }
        mixed.resize(rows * net.attributes), mean.through.resize(mixed.size());
        mean.carried.resize(rows * net.machines);
        balance();
    }

    // Makes the mixed jobs add up to the real ones. From nothing, each becomes the mean job.
    void balance() {
        missing = totals;
        for (int row = 0; row < rows; row++)
            for (int attribute = 0; attribute < net.attributes; attribute++)
                missing[attribute] -= mixed[row * net.attributes + attribute];
        for (float& each : missing) each /= rows;
        for (int row = 0; row < rows; row++)
            for (int attribute = 0; attribute < net.attributes; attribute++)
                mixed[row * net.attributes + attribute] += missing[attribute];
    }

    void set_costs(const Row& through) {
        for (int row = 0; row < rows; row++) {
            const float* flows = &through[row * net.attributes];
            float* costs = &assignment.costs[row * stride];
            int at = 0;
            for (; at + 32 <= stride; at += 32) cost_of<32>(flows, at).store(costs + at);
            for (; at < stride; at += 8) cost_of<8>(flows, at).store(costs + at);
            const int last = stride - Floats::LANES;
            larger(load(costs + last), load(padding)).store(costs + last);
        }
    }

    template <int JOBS>
    ALWAYS_INLINE Vector<float, JOBS> cost_of(const float* flows, int first) const {
        using Lanes = Vector<float, JOBS>;
        Lanes sum = Lanes::all(0);
        for (int attribute = 0; attribute < net.attributes; attribute++)
            sum = sum + Lanes::load(&attributes[attribute * stride + first]) *
                            Lanes::all(flows[attribute]);
        return sum;
    }

    void mix(const Row& shares, float rate) {
        for (int row = 0; row < rows; row++) {
            const float* share = &shares[row * stride];
            float* mean = &mixed[row * net.attributes];
            int attribute = 0;
            for (; attribute + 5 <= net.attributes; attribute += 5)
                mix_in<5>(share, attribute, mean, rate);
            for (; attribute < net.attributes; attribute++) mix_in<1>(share, attribute, mean, rate);
        }
        balance();
    }

    template <int COUNT>
    ALWAYS_INLINE void mix_in(const float* share, int first, float* mean, float rate) const {
        const float* values = &attributes[first * stride];
        Floats sums[COUNT] = {};
        for (int at = 0; at < stride; at += Floats::LANES)
            UNROLLED for (int i = 0; i < COUNT; i++) sums[i] =
                sums[i] + load(share + at) * load(values + i * stride + at);
        UNROLLED for (int i = 0; i < COUNT; i++) mean[first + i] +=
            rate * (sum_of(sums[i]) - mean[first + i]);
    }
};
