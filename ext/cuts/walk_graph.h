// The graph of the time-indexed walks. docs/explanation/walks.md shows why its arcs are valid.
//
// A *surrogate time* stands for all machines: a weighted mean of the times when they are free. A
// *context* is the last few jobs of a prefix. An arc appends a job to a context.
//
// Surrogate times count *ticks*, CELL to a cell of the grid. The caller keeps the shop's horizon
// under 2^36, the weights under 2^20 and the cells under 2^12.
#pragma once

#include <numeric>

#include "model.h"

namespace walks {

using model::Values;

constexpr int CELL_BITS = 12, CELL = 1 << CELL_BITS;  // also the sum of the machines' shares

struct Context {
    int job;             // the last one
    int prefix, suffix;  // the contexts without the last job, and without the first
    int from, to;        // its window, in cells; at other times the suffix stands in for it
};

struct Arc {
    int32_t head;  // the longest context that the jobs now end with, or -1 if the job would repeat
    int32_t gap;   // by which the surrogate time rises, at least
    int32_t late;  // the job's lateness is at least this plus the surrogate time before it
};

// Context 0 is the empty prefix, and context `job + 1` is that job alone.
class Graph {
  public:
    const model::Shop& shop;
    model::Objective objective;  // walks add up the jobs' costs, even those of a maximum
    const model::Model model;
    const int jobs, machines, cells;
    int64_t span = 1;  // of the grid, in the shop's unit of time
    int64_t delay = 0;  // of all due dates
    Values shares;     // [machine]
    // [job] Its contexts' times are earlier by half its least gap, so that few arcs are short.
    Values offsets;
    std::vector<Context> contexts;
    std::vector<Arc> arcs;  // [context][job]
    Values pairs;           // [context up to `jobs`][job], as `paths` gives them

    Graph(const model::Shop& shop, const model::Objective& objective, int cells)
        : shop(shop),
          objective(objective),
          model(&shop, {}, 0),
          jobs(shop.jobs),
          machines(shop.machines),
          cells(cells) {
        for (int job = -1; job < jobs; job++) {
            contexts.push_back({job, 0, 0, 0, job < 0 ? 1 : cells});
            const Values more = paths(job + 1);
            pairs.insert(pairs.end(), more.begin(), more.end());
        }
        std::vector<int> order(jobs);
        std::iota(order.begin(), order.end(), 0);
        std::stable_sort(order.begin(), order.end(),
                         [&](int a, int b) { return shop.release[a] < shop.release[b]; });
        for (int machine = 0; machine < machines; machine++) {  // a little over a casual sequence
            int64_t end = 0;
            for (int at = 0; at < jobs; at++) {
                const int job = order[at], last = at ? order[at - 1] : -1;
                end = std::max(end + pair(last + 1, job)[machine], pair(0, job)[machine]);
            }
            span = std::max(span, end + end / 16);
        }
    }

    const int64_t* pair(int context, int job) const {
        return &pairs[(size_t(context) * jobs + job) * 2 * machines];
    }

    // Of a time for each machine.
    int64_t mixed(const int64_t* times) const {
        return std::inner_product(shares.begin(), shares.end(), times, int64_t(0));
    }

    // From CELL times a time. It rounds down, but for what is far too early to be late on the grid.
    int32_t ticks(int64_t time) const {
        const int64_t scaled = time * cells;
        return std::clamp<int64_t>((scaled - (scaled < 0) * (span - 1)) / span, -MOST, MOST);
    }

    // No job ends before its release date plus its times.
    int32_t least_lateness(int job) const {
        const int64_t late = std::max<int64_t>(0, shop.earliest[job] - objective.due[job]);
        return objective.is_count ? (late > 0) * CELL : ticks(late * CELL);
    }

    // Makes all due dates later, by `span` at most.
    void postpone(int64_t time) {
        const int32_t change = ticks(-time * CELL);
        delay += time;
        for (int64_t& due : objective.due) due += time;
        for (Arc& arc : arcs) arc.late = std::max(-MOST, arc.late + change);
    }

    // Sets the shares, which add up to CELL, while no context has several jobs.
    void mix(const Values& new_shares) {
        shares = new_shares, offsets.assign(jobs, 0), arcs.clear();
        for (int job = 0; job < jobs; job++) {
            int64_t least = mixed(pair(0, job)), earliest = 0, end = shop.release[job];
            for (int last = 0; last < jobs; last++)
                if (last != job) least = std::min(least, mixed(pair(last + 1, job)));
            for (int machine = 0; machine < machines; machine++)
                earliest += shares[machine] * (end += shop.duration(job, machine));
            offsets[job] = least / 2;
            const int first = ticks(earliest - offsets[job]) / CELL;
            contexts[job + 1].from = std::clamp(first, 0, cells);
        }
        for (int context = 0; context <= jobs; context++) add_arcs(context, pair(context, 0));
    }

    // Makes `context` and then `job` a context, whose window has these cells. `link` must follow.
    int extend(int context, int job, int from, int to) {
        if (!context) return job + 1;
        from = std::max(from, contexts[job + 1].from), to = std::min(to, cells);
        const int suffix = extend(contexts[context].suffix, job, from, to);
        int head = arcs[size_t(context) * jobs + job].head;
        if (contexts[head].prefix != context) {
            arcs[size_t(context) * jobs + job].head = head = contexts.size();
            contexts.push_back({job, context, suffix, from, to});
            add_arcs(head, paths(head).data());
        }
        contexts[head].from = std::min(contexts[head].from, from);
        contexts[head].to = std::max(contexts[head].to, to);
        return head;
    }

    // Leads each arc to the longest context that there is for it. A suffix comes before its
    // context.
    void link() {
        for (size_t context = jobs + 1; context < contexts.size(); context++)
            for (int job = 0; job < jobs; job++)
                if (int32_t& head = arcs[context * jobs + job].head;
                    head >= 0 && contexts[head].prefix != int(context))
                    head = arcs[size_t(contexts[context].suffix) * jobs + job].head;
    }

    // The cells that the longest arc spans, from the context `first` on.
    int reach(int first) const {
        int32_t longest = 0;
        for (size_t at = size_t(first) * jobs; at < arcs.size(); at++)
            longest = std::max(longest, arcs[at].gap);
        return longest / CELL + 1;
    }

  private:
    static constexpr int32_t MOST = 1 << 28;
    static constexpr int64_t FAR = int64_t(1) << 50;  // times 0 and release dates are long before

    void add_arcs(int context, const int64_t* paths) {
        const int64_t offset = context ? offsets[contexts[context].job] : 0;
        for (int job = 0; job < jobs; job++, paths += 2 * machines) {
            const int32_t gap = ticks(mixed(paths) + offset - offsets[job]);
            const int32_t late =
                ticks(mixed(paths + machines) + offset - objective.due[job] * CELL);
            arcs.push_back({job + 1, std::min(gap, cells * CELL), late});
        }
        for (int at = context; at; at = contexts[at].prefix)
            arcs[size_t(context) * jobs + contexts[at].job].head = -1;
    }

    // For each job that may follow, and each machine: by how much later the machine is free, at
    // least; and then, for each machine again, by how much later than that old time the job ends.
    Values paths(int context) const {
        std::vector<int> list;
        for (int at = context; at; at = contexts[at].prefix) list.push_back(contexts[at].job);
        std::reverse(list.begin(), list.end());
        Values lengths(size_t(jobs) * 2 * machines, FAR), state(model.rows), child(model.rows);
        // The paths that enter the context where one of its jobs leaves a machine.
        const auto enter = [&](size_t position, int source) {
            model.start(state.data());
            if (shop.memories) state[machines] = shop.families[list[position]];
            int64_t straight = state[source] = FAR;  // of the path that keeps to the machine
            for (int machine = source + 1; machine < machines; machine++)
                state[machine] = state[machine - 1] + shop.duration(list[position], machine);
            const auto step = [&](int job) {
                const int family = shop.memories ? state[machines] : 0;
                return shop.delay(source, family, job) + shop.duration(job, source);
            };
            while (++position < list.size()) {
                straight += step(list[position]);
                model.append(state.data(), list[position], state.data());
            }
            for (int job = 0; job < jobs; job++) {
                int64_t *const gaps = &lengths[size_t(job) * 2 * machines], *ends = gaps + machines;
                const int64_t end = model.append(state.data(), job, child.data()).end.value;
                if (!shop.is_blocking) gaps[source] = step(job), ends[source] = end - straight;
                for (int machine = 0; shop.is_blocking && machine < machines; machine++) {
                    if (state[machine] < FAR) continue;
                    gaps[machine] = std::min(gaps[machine], child[machine] - state[machine]);
                    ends[machine] = std::min(ends[machine], end - state[machine]);
                }
            }
        };
        for (int source = 0; context && source < machines; source++) enter(0, source);
        for (size_t at = 1; shop.is_blocking && shop.has_release && at < list.size(); at++)
            enter(at, 0);
        for (int job = 0; !context && job < jobs; job++) {
            const int64_t end = model.append(state.data(), job, child.data()).end.value;
            const auto row = lengths.begin() + size_t(job) * 2 * machines;
            std::fill_n(std::copy_n(child.begin(), machines, row), machines, end);
        }
        return lengths;
    }
};

}  // namespace walks
