// Jobs to positions at the least total cost, softly or exactly.
#pragma once

#include "floats.h"

class SoftAssignment {
  public:
    int size = 0, stride = 0;
    Row costs;      // [position][job]; the padding is FAR
    Row job_values;  // with each position's `least_reduced` cost, a dual solution

    void restart(int count) {
        size = count, stride = padded(count);
        costs.resize(size * stride), shares.resize(size * stride);
        usual.assign(size * stride, 1.f / size);
        for (Row* row : {&job_values, &totals, &scales, &distances, &barred})
            row->assign(stride, 0);
    }

    float least_reduced(int position) const {
        Floats least = all(FAR);
        for (int at = 0; at < stride; at += Floats::LANES)
            least = smaller(least, reduced(position, at));
        return least_of(least);
    }

    // Shares each position among the jobs whose reduced cost is within a few `temperature` of the
    // least, leaning towards the usual shares, which then move by `rate`. Sinkhorn's scaling makes
    // each job's shares add up to about one, and corrects the job values for the next call.
    const Row& soften(float temperature, int rounds, float rate) {
        std::fill(totals.begin(), totals.end(), 0.f);
        for (int position = 0; position < size; position++)
            count_in(position, weigh(position, temperature));
        std::fill(scales.begin(), scales.end(), 1.f);
        while (rounds--) {
            for (int job = 0; job < size; job++)
                scales[job] = std::clamp(1 / totals[job], scales[job] / 8, scales[job] * 8);
            std::fill(totals.begin(), totals.end(), 0.f);
            for (int position = 0; position < size; position++) {
                float* share = &shares[position * stride];
                Floats sum = all(0);
                for (int at = 0; at < stride; at += Floats::LANES)
                    sum = sum + load(share + at) * load(&scales[at]);
                if (rounds) count_in(position, sum_of(sum));
                else settle(position, sum_of(sum), rate);
            }
        }
        for (int job = 0; job < size; job++) {
            const float root = std::sqrt(std::sqrt(scales[job]));
            job_values[job] += temperature * 8 * (root - 1) / (root + 1);  // nearly the logarithm
        }
        return shares;
    }

    // Makes the job values optimal, by shortest augmenting paths. They move no further than they
    // must, so they stay near the soft ones, which carry better to other sets than extreme ones.
    void solve(const int* halt) {
        holder.assign(size, -1), job_at.assign(size, -1), previous.assign(stride, 0);
        for (int position = 0; position < size && !is_raised(halt); position++)
            if (!augment(position)) return;
    }

  private:
    Row shares, usual, totals, scales, distances, barred;
    std::vector<int32_t> holder, job_at, previous;
    std::vector<std::pair<int, float>> reached;

    ALWAYS_INLINE Floats reduced(int position, int at) const {
        return load(&costs[position * stride + at]) - load(&job_values[at]);
    }

    // Writes a position's shares, unscaled, and returns their sum.
    float weigh(int position, float temperature) {
        const Floats least = all(least_reduced(position)), slope = all(0.125f / temperature);
        Floats sum = all(0);
        for (int at = 0; at < stride; at += Floats::LANES) {
            Floats x = larger(all(1) - (reduced(position, at) - least) * slope, all(0.03f));
            x = x * x, x = x * x, x = x * x;  // nearly the exponential
            x = x * (load(&usual[position * stride + at]) + all(0.55f / size));
            x.store(&shares[position * stride + at]), sum = sum + x;
        }
        return sum_of(sum);
    }

    void count_in(int position, float sum) {
        const float* share = &shares[position * stride];
        float* total = totals.data();
        for (int at = 0; at < stride; at += Floats::LANES)
            (load(total + at) + load(share + at) * all(1 / sum)).store(total + at);
    }

    void settle(int position, float sum, float rate) {
        for (int job = 0, at = position * stride; job < stride;
             job += Floats::LANES, at += Floats::LANES) {
            const Floats share = load(&shares[at]) * load(&scales[job]) * all(1 / sum);
            share.store(&shares[at]);
            (load(&usual[at]) * all(1 - rate) + share * all(rate)).store(&usual[at]);
        }
    }

    // Dijkstra's search from a position to a free job. False if the floats have gone astray.
    bool augment(int position) {
        using Ints = Vector<int32_t, Floats::LANES>;
        std::fill(distances.begin(), distances.end(), FAR);
        std::fill(barred.begin(), barred.end(), 0.f);
        reached.clear();
        int job;
        float offset = 0, nearest;
        for (;;) {
            Floats least = all(FAR);
            for (int at = 0; at < stride; at += Floats::LANES) {
                const Floats old = load(&distances[at]);
                const Floats way = reduced(position, at) + all(offset) + load(&barred[at]);
                const Ints nearer = where_less(way, old).as<int32_t>() >> 31;
                (without(Ints::load(&previous[at]), nearer) | (Ints::all(position) & nearer))
                    .store(&previous[at]);
                smaller(way, old).store(&distances[at]);
                least = smaller(least, smaller(way, old));
            }
            nearest = least_of(least);
            if (!(std::abs(nearest) < FAR / 2)) return false;
            job = place_of(nearest, distances.data(), size);
            if (holder[job] < 0) break;
            reached.emplace_back(job, nearest);
            distances[job] = FAR, barred[job] = 4 * FAR;
            position = holder[job];
            offset = nearest - (costs[position * stride + job] - job_values[job]);
        }
        for (const auto& [other, distance] : reached) job_values[other] -= nearest - distance;
        while (job >= 0) {
            holder[job] = position = previous[job];
            std::swap(job, job_at[position]);
        }
        return true;
    }
};
