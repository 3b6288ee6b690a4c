// Suggests the jobs' multipliers, the machines' shares and new contexts, in floats. Nothing here
// can make a bound false.
//
// The cheapest walk is found with a softened minimum, so its cost is smooth, and its gradient is
// that of a unit *flow* over the cheap walks. Times count cells, and the mean weight is 1.
#pragma once

#include <cmath>
#include <utility>

#include "walk_graph.h"
#include "lbfgs.h"

namespace walks {

class Dual {
  public:
    explicit Dual(Graph& graph)
        : graph(graph),
          jobs(graph.jobs),
          gap(float(graph.cells) / jobs),
          share_scale(gap * jobs),
          point((jobs + graph.machines + 7) / 8 * 8) {
        const Values& exact = graph.objective.weights;
        unit = std::max(1.0, std::accumulate(exact.begin(), exact.end(), 0.0)) / jobs;
        for (int64_t weight : exact) weights.push_back(weight / unit);
        std::fill_n(&point[0], jobs, gap);
        std::fill_n(&point[jobs], graph.machines, share_scale / graph.machines);
        mix(point);
    }

    // In weights times ticks.
    Values multipliers() const {
        Values exact;
        for (int job = 0; job < jobs; job++)
            exact.push_back(std::clamp((point[job] - gap) * unit * CELL, -0x1p46, 0x1p46));
        return exact;
    }

    // `softness` is a share of what a job costs if it is delayed by another.
    // With `mixes` the shares move too, which they may only until the first `refine`.
    void ascend(float softness, int steps, bool mixes, const int* halt) {
        const auto evaluate = [&](const lbfgs::Point& at, lbfgs::Point& gradient) {
            // If no walk with all jobs fits the grid, multipliers would grow to outweigh NEVER.
            if (!std::all_of(at.begin(), at.end(), [](float each) { return each < 1e9f; }))
                return -double(NEVER);
            if (mixes) mix(at);
            double value = recur(at, softness * gap, halt);
            std::fill(gradient.begin(), gradient.end(), 0);
            for (int job = 0; job < jobs; job++) value += at[job] - gap, gradient[job] = 1;
            std::vector<double> slopes(graph.machines);  // of the value, by each share
            follow(at, softness * gap, halt, [&](int context, int job, int time, float flow) {
                gradient[job] -= flow;
                if (mixes) add_slopes(slopes, context, job, time, flow);
            });
            const double total = std::accumulate(&at[jobs], &at[jobs] + graph.machines, 1e-9);
            const double mean = std::inner_product(slopes.begin(), slopes.end(), &at[jobs], 0.0);
            for (int machine = 0; machine < graph.machines; machine++)
                gradient[jobs + machine] = (slopes[machine] - mean / total) / total;
            return value;
        };
        lbfgs::maximise(point, evaluate, steps, softness * gap / 2, halt);
        if (mixes) mix(point);
    }

    // Adds contexts, or widens their windows, for the `count` arcs that most flow forgets.
    void refine(float softness, size_t count, size_t most_contexts, const int* halt) {
        struct Use {
            float flow, time, square;  // sums, over the flow
        };
        std::vector<Use> uses(graph.arcs.size());
        // With buffers, a context knows only how long jobs wait, which costs early ones nothing.
        const bool only_waits = graph.machines > 1 && !graph.shop.is_blocking;
        recur(point, softness * gap, halt);
        follow(point, softness * gap, halt, [&](int context, int job, int time, float flow) {
            const size_t at = size_t(context) * jobs + job;
            const Arc& arc = graph.arcs[at];
            const Context& head = graph.contexts[arc.head];
            const float end = time + float(arc.gap) / CELL;
            if (head.prefix == context && head.from <= end && end <= head.to) return;
            if (only_waits) flow *= arc.late + (time + 4 * gap) * CELL > 0 ? weights[job] : 0.01f;
            uses[at].flow += flow, uses[at].time += flow * end, uses[at].square += flow * end * end;
        });
        std::vector<size_t> order;
        for (size_t at = jobs; at < uses.size(); at++)
            if (uses[at].flow > 0) order.push_back(at);
        std::stable_sort(order.begin(), order.end(),
                         [&](size_t a, size_t b) { return uses[a].flow > uses[b].flow; });
        order.resize(std::min(count, order.size()));
        for (size_t at : order) {
            if (graph.contexts.size() >= most_contexts || is_raised(halt)) break;
            const float mean = uses[at].time / uses[at].flow;
            const float variance = std::max(0.f, uses[at].square / uses[at].flow - mean * mean);
            const float radius = 2 * std::sqrt(variance) + 1.5f * gap;
            graph.extend(at / jobs, at % jobs, mean - radius, mean + radius + 1);
        }
        graph.link(), lay_out();
    }

    // Makes all due dates later, by this share of a step of Newton's method towards a cost of zero.
    void postpone(float softness, float share, const int* halt) {
        double value = recur(point, 1e-3f, halt), late_jobs = 1;
        for (int job = 0; job < jobs; job++) value += point[job] - gap;
        recur(point, softness * gap, halt);
        follow(point, softness * gap, halt, [&](int context, int job, int time, float flow) {
            const int32_t late = graph.arcs[size_t(context) * jobs + job].late + time * CELL;
            late_jobs += flow * (late > 0 || floors[job] > 0);
        });
        const double cells = is_raised(halt) || !(value > 0) ? 0 : share * value / late_jobs;
        graph.postpone(std::min(1.0, cells / graph.cells) * graph.span), lay_out();
    }

  private:
    using Lanes = lbfgs::Lanes;
    static constexpr int LANES = Lanes::LANES;
    static constexpr float NEVER = 1e15f;

    // Contexts with similar windows share the lanes of a group. Spare lanes repeat a context.
    struct Group {
        int contexts[LANES], from, to;
    };
    struct Arcs {  // of one group and job
        int32_t nodes[LANES];  // where each leads in `values`, from the row of the present time
        float parts[LANES];    // and how much further, as a share of a cell
        float lates[LANES];
    };

    Graph& graph;
    const int jobs;
    const float gap, share_scale;
    double unit;
    lbfgs::Point point;  // each multiplier plus `gap`, and then the shares, to any scale
    std::vector<float> weights, floors;
    size_t width = 0;
    std::vector<Group> groups;
    std::vector<Arcs> arcs;            // [group][job]
    std::vector<float> values, flows;  // [time][context]; the last column is NEVER

    void mix(const lbfgs::Point& at) {
        const double total = std::accumulate(&at[jobs], &at[jobs] + graph.machines, 0.0);
        Values shares(graph.machines);
        for (int machine = 0; total > 0 && machine < graph.machines; machine++)
            shares[machine] = int(at[jobs + machine] / total * CELL);
        *std::max_element(shares.begin(), shares.end()) +=
            CELL - std::accumulate(shares.begin(), shares.end(), int64_t(0));
        graph.mix(shares), lay_out();
    }

    void lay_out() {
        const std::vector<Context>& contexts = graph.contexts;
        std::vector<int> order(contexts.size());
        std::iota(order.begin(), order.end(), 0);
        const auto key = [&](int at) {
            return std::make_pair(contexts[at].from / int(1 + gap), contexts[at].to);
        };
        std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return key(a) < key(b); });
        width = order.size() + 1;
        groups.assign((order.size() + LANES - 1) / LANES, {{}, graph.cells, 0});
        arcs.resize(groups.size() * jobs);
        for (size_t at = 0; at < groups.size() * LANES; at++) {
            const int context = order[std::min(at, order.size() - 1)], lane = at % LANES;
            Group& group = groups[at / LANES];
            group.contexts[lane] = context;
            group.from = std::min(group.from, contexts[context].from);
            group.to = std::max(group.to, contexts[context].to + 1);
            for (int job = 0; job < jobs; job++) {
                const Arc& arc = graph.arcs[size_t(context) * jobs + job];
                const int32_t length = std::max(arc.gap, CELL);
                Arcs& to = arcs[at / LANES * jobs + job];
                to.nodes[lane] = length / CELL * width + (arc.head < 0 ? width - 1 : arc.head);
                to.parts[lane] = float(length % CELL) / CELL,
                to.lates[lane] = float(arc.late) / CELL;
            }
        }
        values.assign((graph.cells + graph.reach(0) + 2) * width, 0), floors.clear();
        for (size_t at = width - 1; at < values.size(); at += width) values[at] = NEVER;
        for (int job = 0; job < jobs; job++)
            floors.push_back(float(graph.least_lateness(job)) / CELL);
    }

    ALWAYS_INLINE Lanes cost_by(const Arcs& arc, int job, int time, float multiplier) const {
        float before[LANES], after[LANES];
        const float *const row = &values[time * width], *const next = row + width;
        UNROLLED for (int lane = 0; lane < LANES; lane++)
            before[lane] = row[arc.nodes[lane]], after[lane] = next[arc.nodes[lane]];
        Lanes late = larger(Lanes::load(arc.lates) + Lanes::all(time), Lanes::all(floors[job]));
        if (graph.objective.is_count) late = smaller(late, Lanes::all(1));
        const Lanes rest = Lanes::load(before), rise = Lanes::load(after) - rest;
        return rest + rise * Lanes::load(arc.parts) +
               (late * Lanes::all(weights[job]) - Lanes::all(multiplier - gap));
    }

    static ALWAYS_INLINE Lanes soft_minimum(Lanes a, Lanes b, float softness) {
        const Lanes least = smaller(a, b);
        const Lanes near = larger(Lanes::all(0), Lanes::all(softness) - (larger(a, b) - least));
        return least - near * near * Lanes::all(0.25f / softness);
    }

    // The node that stands in for one outside its context's window, or else itself.
    size_t stand_in(size_t context, int time) const {
        const Context& own = graph.contexts[context];
        if (context <= size_t(jobs)) return std::max(time, own.from) * width + context;
        return time * width + (own.from <= time && time <= own.to ? context : own.suffix);
    }

    // Fills in the cost of the cheapest walk from each node, and returns that from the start.
    float recur(const lbfgs::Point& at, float softness, const int* halt) {
        std::vector<size_t> open;
        for (int time = graph.cells - 1; time >= 0 && !is_raised(halt); time--) {
            open.clear();
            for (size_t group = 0; group < groups.size(); group++)
                if (groups[group].from <= time && time < groups[group].to) open.push_back(group);
            for (size_t index = 0; index < open.size();
                 index += 2) {  // two hide each other's latency
                const size_t both[] = {open[index], open[std::min(index + 1, open.size() - 1)]};
                Lanes least[] = {Lanes::all(0), Lanes::all(0)};
                for (int job = 0; job < jobs; job++)
                    UNROLLED for (int which = 0; which < 2; which++) {
                        const Lanes cost =
                            cost_by(arcs[both[which] * jobs + job], job, time, at[job]);
                        least[which] = soft_minimum(least[which], cost, softness);
                    }
                for (int lane = 0; lane < 2 * LANES; lane++)
                    values[time * width + groups[both[lane / LANES]].contexts[lane % LANES]] =
                        least[lane / LANES][lane % LANES];
            }
            for (size_t context = 0; context < width - 1; context++)
                values[time * width + context] = values[stand_in(context, time)];
        }
        return values[0];
    }

    // After `recur`, calls `visit(context, job, time, flow)` for the arcs that carry some flow.
    template <class Visit>
    void follow(const lbfgs::Point& at, float softness, const int* halt, Visit visit) {
        flows.assign(values.size(), 0), flows[0] = 1;
        std::vector<Lanes> shares(jobs);  // of each job, in the flow that no later job takes
        for (int time = 0; time < graph.cells && !is_raised(halt); time++) {
            float* const row = &flows[time * width];
            for (size_t context = width - 1; context--;)
                if (row[context]) flows[stand_in(context, time)] += std::exchange(row[context], 0);
            for (size_t index = 0; index < groups.size(); index++) {
                const Group& group = groups[index];
                if (time < group.from || time >= group.to) continue;
                float taken[LANES];
                for (int lane = 0; lane < LANES; lane++)
                    taken[lane] = std::exchange(row[group.contexts[lane]], 0);
                Lanes left = Lanes::load(taken), least = Lanes::all(0);
                if (!where_less(Lanes::all(1e-6f), left).top_bits()) continue;
                for (int job = 0; job < jobs; job++) {
                    const Lanes cost = cost_by(arcs[index * jobs + job], job, time, at[job]);
                    const Lanes lead =
                        (least - cost) * Lanes::all(0.5f / softness) + Lanes::all(0.5f);
                    shares[job] = smaller(Lanes::all(1), larger(Lanes::all(0), lead));
                    least = soft_minimum(least, cost, softness);
                }
                for (int job = jobs; job--;) {
                    const Arcs& arc = arcs[index * jobs + job];
                    const Lanes flow = left * shares[job];
                    left = left - flow;
                    for (uint32_t bits = where_less(Lanes::all(1e-7f), flow).top_bits(); bits;
                         bits &= bits - 1) {
                        const int lane = lowest_bit(bits);
                        row[arc.nodes[lane]] += flow[lane] * (1 - arc.parts[lane]);
                        row[arc.nodes[lane] + width] += flow[lane] * arc.parts[lane];
                        visit(group.contexts[lane], job, time, flow[lane]);
                    }
                }
            }
        }
    }

    void add_slopes(std::vector<double>& slopes, int context, int job, int time, float flow) const {
        const Arc& arc = graph.arcs[size_t(context) * jobs + job];
        const size_t node = (time + std::max(1, arc.gap / CELL)) * width + arc.head;
        const float late = time + float(arc.late) / CELL, scaled = flow * graph.cells / graph.span;
        const bool rises = late > floors[job] && !(graph.objective.is_count && late > 1);
        const float by_gap = scaled * (values[node + width] - values[node]);
        const float by_end = scaled * rises * weights[job];
        const int64_t *const gaps = graph.pair(context, job), *const ends = gaps + graph.machines;
        for (int machine = 0; machine < graph.machines; machine++)
            slopes[machine] += by_gap * gaps[machine] + by_end * ends[machine];
    }
};

}  // namespace walks
