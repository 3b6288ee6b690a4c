// The cheapest walks for given multipliers, in integers: what proves the bound.
//
// A context's cost to go is bounded at all times by the broken line through its values at the
// *nodes*, which divide each cell evenly. An arc shifts its head's line by part of a node's step.
// A chord lies above the shifted line only where that bends upwards, and is lowered by as much.
// The least of several lines is concave, so its chord is under it. Costs are weights times ticks.
#pragma once

#include "walk_graph.h"

namespace walks {

class CostToGo {
  public:
    // If `halt` is raised or a value would overflow, the table stays empty and bounds only one job.
    CostToGo(const Graph& graph, const Values& suggested, const int* halt)
        : graph(graph),
          jobs(graph.jobs),
          nodes(graph.cells << FINENESS),
          multipliers(suggested) {
        // A node may depend only on those from two steps on, so shorter arcs are lengthened. A
        // sequence enters each job once, so its time is then ahead by `lead` at most.
        std::vector<int32_t> shortest(jobs, 2 * STEP), earliest(jobs, INT32_MAX);
        for (size_t at = jobs; at < graph.arcs.size(); at++) {
            if (graph.arcs[at].head < 0) continue;
            shortest[at % jobs] = std::min(shortest[at % jobs], graph.arcs[at].gap);
            earliest[at % jobs] = std::min(earliest[at % jobs], graph.arcs[at].late);
        }
        for (int job = 0; job < jobs; job++) lead += 2 * STEP - shortest[job];
        // Past the grid no job may earn more than it costs, so the cheapest walk there is empty.
        for (int job = 0; job < jobs; job++) {
            floors.push_back(graph.least_lateness(job));
            const int64_t late = earliest[job] + (int64_t(nodes) << STEP_BITS) - lead;
            multipliers[job] = std::min(multipliers[job], cost(job, late));
        }
        recur(halt);
        ring = std::vector<Piece>();
    }

    // What the jobs that are not `placed` cost at least, behind a prefix with this state.
    int64_t bound(const uint64_t* placed, const int64_t* state, int64_t* child) const {
        int64_t earned = 0, least = INT64_MAX, count = 0;
        for (int job = 0; job < jobs; job++)
            if (!has_job(placed, job)) earned += multipliers[job], count++;
        for (int job = 0; job < jobs; job++) {
            if (has_job(placed, job)) continue;
            const int64_t end = graph.model.append(state, job, child).end.value;
            int64_t rest = 0;
            if (!table.empty()) {
                const int64_t time =
                    std::max(0, graph.ticks(graph.mixed(child) - graph.offsets[job]));
                const int64_t* line = &table[size_t(job) * (nodes + 2)];
                line += std::min<int64_t>(time >> STEP_BITS, nodes);
                rest = earned - multipliers[job] + line[0] +
                       ((line[1] - line[0]) * (time % STEP) >> STEP_BITS);
            }
            least = std::min(least, graph.objective.with(0, job, end) + in_shop_units(rest));
        }
        if (!count || !least) return 0;
        // Some job is late even for the postponed due dates, and by no less than the mean.
        return graph.objective.is_max ? graph.delay + (least + count - 1) / count : least;
    }

    bool is_max() const { return graph.objective.is_max; }

    // For each context, while the table is made.
    static size_t working_bytes(const Graph& graph) {
        return 2 * sizeof(Piece) * ((graph.reach(1) << FINENESS) + BLOCK);
    }

  private:
    struct Piece {  // of a line, from one node to the next
        int64_t value, rise;
        int64_t bend;  // by how much the slope grows at either end, at most
    };
    static constexpr int FINENESS = 2, STEP_BITS = CELL_BITS - FINENESS, STEP = 1 << STEP_BITS,
                         BLOCK = 8;
    static constexpr int64_t LOWEST = -(int64_t(1) << 48);  // so no product passes 2^62

    const Graph& graph;
    const int jobs, nodes;
    int64_t lead = 0;
    Values multipliers, floors;
    int rows = BLOCK;
    std::vector<Piece> ring;  // [context][node % rows]
    Values table;  // [job][node], for the contexts of one job

    // Rounds up, as the true cost is whole. That is under 2^53, and this no higher.
    int64_t in_shop_units(int64_t cost) const {
        const bool counts = graph.objective.is_count;
        const int64_t over = counts ? CELL : int64_t(graph.cells) * CELL,
                      by = counts ? 1 : graph.span;
        return cost <= 0 ? 0 : cost / over * by + (cost % over * by + over - 1) / over;
    }

    // At a node. Chords between such values never pass the true cost, despite its kink.
    // A tardy job's cost rises over one cell.
    ALWAYS_INLINE int64_t cost(int job, int64_t late) const {
        const int64_t weight = graph.objective.weights[job], floor = floors[job];
        const int64_t off = std::abs(late - floor);
        late = std::max(late, floor);
        if (off < STEP) late -= (off * (STEP - off) >> STEP_BITS) + 1;
        return weight * (graph.objective.is_count ? std::min<int64_t>(late, CELL) : late);
    }

    Piece& piece(size_t context, int node) { return ring[context * rows + (node & (rows - 1))]; }

    // Lowers `least[0..COUNT)` to the cost of going on by this arc, from the nodes at `first` on.
    template <int COUNT>
    ALWAYS_INLINE void relax(const Arc arc, int job, int first, int64_t* __restrict least) {
        const int gap = std::max(arc.gap, 2 * STEP), part = gap & (STEP - 1);
        const int64_t late = arc.late + (int64_t(first) << STEP_BITS) - lead;
        UNROLLED for (int at = 0; at < COUNT; at++) {
            const Piece& next = piece(arc.head, first + at + (gap >> STEP_BITS));
            const int64_t rise = next.rise + (next.bend * (part - STEP) >> STEP_BITS);
            const int64_t rest = next.value + (rise * part >> STEP_BITS) - multipliers[job];
            least[at] = std::min(least[at], rest + cost(job, late + at * STEP));
        }
    }

    // Goes back in time by blocks of nodes. Most arcs lead out of the block, and serve all at once.
    void recur(const int* halt) {
        const size_t count = graph.contexts.size();
        while (rows <= (graph.reach(1) << FINENESS) + BLOCK) rows *= 2;
        ring.resize(count * rows);
        Values lines(size_t(jobs) * (nodes + 2)), least(count * BLOCK);
        // A jump at a window's end would bend all lines that lead there, so a context fades out.
        const int fade = 1 + nodes / jobs;
        const auto depth = [&](size_t at, int node) {
            const Context& context = graph.contexts[at];
            const int inside = node - (context.from << FINENESS);
            if (at <= size_t(jobs)) return inside < 0 ? -1 : fade;
            return fade + std::min({0, inside, (context.to << FINENESS) - node});
        };
        for (int first = (nodes - 1) / BLOCK * BLOCK; first >= 0; first -= BLOCK) {
            std::vector<size_t> short_arcs;
            for (size_t at = 1; at < count; at++) {
                if (is_raised(halt)) return;
                std::fill_n(&least[at * BLOCK], BLOCK, 0);
                int deepest = -1;
                for (int node = first; node < first + BLOCK; node++)
                    deepest = std::max(deepest, depth(at, node));
                for (int job = 0; deepest >= 0 && job < jobs; job++) {
                    const Arc& arc = graph.arcs[at * jobs + job];
                    if (arc.head < 0) continue;
                    if (arc.gap < (BLOCK + 1) * STEP) short_arcs.push_back(at * jobs + job);
                    else relax<BLOCK>(arc, job, first, &least[at * BLOCK]);
                }
            }
            for (int node = std::min(nodes, first + BLOCK) - 1; node >= first; node--) {
                for (uint32_t at : short_arcs)
                    relax<1>(graph.arcs[at], at % jobs, node,
                             &least[at / jobs * BLOCK + node - first]);
                for (size_t at = 1; at < count; at++) {
                    Piece& next = piece(at, node + 1);
                    const int inside = depth(at, node);
                    int64_t value = least[at * BLOCK + node - first];
                    if (at <= size_t(jobs)) {  // before its window, it is as at the window's start
                        lines[(at - 1) * (nodes + 2) + node] = value =
                            inside < 0 ? next.value : value;
                    } else if (inside < fade) {
                        const int64_t other = piece(graph.contexts[at].suffix, node).value;
                        value = inside < 0
                                    ? other
                                    : std::min(value, other + (value - other) / fade * inside);
                    }
                    if (value < LOWEST) return;
                    const int64_t rise = next.value - value, later = piece(at, node + 2).rise;
                    next.bend = std::max({int64_t(0), next.rise - rise, later - next.rise});
                    piece(at, node) = {value, rise, 0};
                }
            }
        }
        table.swap(lines);
    }
};

}  // namespace walks
