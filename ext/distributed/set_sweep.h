// The front of every job set in one factory, and then the best partitions of all jobs into sets.
// docs/explanation/factories.md has the arguments.
#pragma once

#include <atomic>
#include <memory>

#include "energy_table.h"
#include "labels.h"
#include "rest_bound.h"

namespace distributed {

class SetSweep {
  public:
    int halted = 0;
    std::atomic<int64_t> labels{0};  // in the last layer

    // `table` may be null. It stops once it holds more than `memory` bytes.
    SetSweep(const Problem& problem, Region region, EnergyTable* table, int64_t memory)
        : problem(problem),
          region(region),
          table(table),
          memory(memory),
          all((Set(1) << problem.jobs) - 1),
          sets(size_t(all) + 1),
          fronts(problem.factories + 1) {
        if (table) table->aim(region);
        for (int factories = 1; factories <= problem.factories; factories++)
            fronts[factories].resize((all >> unused(factories)) + size_t(1));
        sets[0].reset(new Labels{std::vector<uint8_t>(problem.width + 1)});
    }

    bool is_full() const { return used > memory; }

    // Frees the layer before the last, and makes `work` build the next.
    void next_layer() {
        for (Set set = 0; depth && set <= all; set++)
            if (sets[set] && count_bits(set) < depth)
                used -= sets[set]->bytes.size() + OVERHEAD, sets[set].reset();
        depth++, labels = 0, next = 0;
    }

    // For any number of threads at once.
    void work() {
        Scratch scratch(problem);
        for (Set first; (first = next.fetch_add(CHUNK)) <= all;)
            for (Set set = first; set < first + CHUNK && set <= all; set++) {
                if (is_raised(&halted)) return;
                if (count_bits(set) == depth) expand(set, scratch);
            }
    }

    // After the last layer: a plan for each nondominated point in the region.
    void partition() {
        sets.clear();
        RestBound bound(problem);
        const SetFront* best = front_of(all, problem.factories, bound);
        for (uint32_t index = 0; best && !is_raised(&halted) && index < best->entries.size();
             index++) {
            Plan& plan = plans.emplace_back();
            Set rest = all;
            for (uint32_t factories = problem.factories, at = index; rest; factories--) {
                const Entry& entry = front_of(rest, factories, bound)->entries[at];
                const int size = count_bits(entry.set) * mode_bytes;
                const uint8_t* modes = &fronts[1][entry.set]->modes[entry.own * size];
                plan.emplace_back();
                for (const uint8_t* mode = modes; mode < modes + size; mode += mode_bytes)
                    plan.back().push_back(mode_bytes > 1 ? mode[0] | mode[1] << 8 : mode[0]);
                rest ^= entry.set, at = entry.others;
            }
        }
    }
    std::vector<Plan> plans;

  private:
    static constexpr Set CHUNK = 32;
    static constexpr int64_t OVERHEAD = 96;  // bytes, of a set's allocations

    // One factory makes `set` in its sequence number `own`. The other jobs are made as in the entry
    // `others` of their front with one factory fewer.
    struct Entry {
        Point values;
        Set set;
        uint32_t own, others;
    };
    struct SetFront : Front<Entry> {
        Point ideal;
        std::vector<uint8_t> modes;  // the sequences, if it is of one factory
    };
    struct Origin {
        const uint8_t* prefix;
        int mode;
    };
    struct Scratch {
        RestBound bound;
        Dominance dominance;
        std::vector<value_t> parent, states;  // each state is followed by a bound on its makespan
        std::vector<Origin> origins, ends;
        std::vector<uint8_t> bytes;
        explicit Scratch(const Problem& problem) : bound(problem) {}
    };

    const Problem& problem;
    const Region region;
    const EnergyTable* table;
    const int64_t memory;
    const Set all;
    const int mode_bytes = problem.shop.jobs > 256 ? 2 : 1;
    int depth = 0;
    std::atomic<Set> next{0};
    std::atomic<int64_t> used{0};
    std::vector<std::unique_ptr<Labels>> sets;
    std::vector<std::vector<std::unique_ptr<SetFront>>> fronts;  // [factories][set >> unused]

    // Factories are alike, so each takes the lowest job that is left. These lowest jobs are
    // therefore gone by the time that only so many factories are left.
    int unused(int factories) const { return factories == 1 ? 0 : problem.factories - factories; }

    void charge(int64_t bytes) {
        if ((used += bytes) > memory) raise_flag(&halted);
    }

    uint8_t* write_modes(uint8_t* to, Origin origin) const {
        to = std::copy_n(origin.prefix, (depth - 1) * mode_bytes, to);
        for (int at = 0; at < mode_bytes; at++) *to++ = uint8_t(origin.mode >> 8 * at);
        return to;
    }

    void expand(Set set, Scratch& scratch) {
        Set lasts = 0;
        for (Set jobs = set; jobs; jobs &= jobs - 1)
            if (sets[set ^ (jobs & -jobs)]) lasts |= jobs & -jobs;
        if (!lasts) return;

        const int width = problem.width + 1, span = problem.span_row, energy = problem.energy_axis;
        const Set rest = all ^ set;
        const bool may_end = !rest || problem.factories > 1;
        RestBound& bound = scratch.bound;
        bound.aim(rest);
        const Point elsewhere = rest && may_end ? bound.values(problem.factories - 1) : Point{};
        const Point anywhere = bound.costs(problem.factories);
        const value_t* least = rest ? bound.least.data() : nullptr;
        SetFront front;
        scratch.origins.clear(), scratch.ends.clear();

        for (; lasts; lasts &= lasts - 1) {
            const int job = lowest_bit(lasts);
            const std::vector<uint8_t>& bytes = sets[set ^ Set(1) << job]->bytes;
            scratch.parent.assign(width, 0);
            value_t* parent = scratch.parent.data();
            for (const uint8_t* at = bytes.data(); at < bytes.data() + bytes.size();
                 at += (depth - 1) * mode_bytes) {
                at = Labels::read(at, parent, width);
                const size_t room = (scratch.origins.size() + problem.speeds) * width;
                if (const size_t had = scratch.states.size(); had < room) {
                    if (int64_t(32 * room) + used > memory) return charge(memory + 1);
                    scratch.states.resize(2 * room);
                }
                for (int mode = job * problem.speeds; mode < (job + 1) * problem.speeds; mode++) {
                    value_t* child = &scratch.states[scratch.origins.size() * width];
                    problem.append(parent, mode, child, least);
                    if (may_end) {
                        const Point values = problem.values(child);
                        if (!front.covers(values, region.is_pair) &&
                            region.holds(problem.join(values, elsewhere))) {
                            front.add({values, set, uint32_t(scratch.ends.size()), 0});
                            scratch.ends.push_back({at, mode});
                        }
                    }
                    if (!rest) continue;
                    // From here on, the label stands only for the sequences that go on.
                    for (int machine = 0; machine < problem.shop.machines; machine++)
                        child[span] = std::max(child[span], child[machine] + bound.ahead[machine]);
                    value_t& makespan = child[width - 1] = std::max(parent[width - 1], child[span]);
                    if (table) {
                        const int64_t charge = child[problem.charge_row] + anywhere[energy];
                        if (!table->raise(makespan, rest, child, charge)) continue;
                    } else {
                        makespan = 0;
                        if (!region.holds(problem.join(problem.values(child), anywhere))) continue;
                    }
                    scratch.origins.push_back({at, mode});
                }
            }
        }
        keep_labels(set, scratch);
        if (front.entries.empty()) return;
        front.modes.resize(front.entries.size() * depth * mode_bytes);
        uint32_t own = 0;
        for (Entry& entry : front.entries) {
            write_modes(&front.modes[own * depth * mode_bytes], scratch.ends[entry.own]);
            entry.own = own++;
        }
        keep_front(std::move(front), fronts[1][set]);
    }

    void keep_labels(Set set, Scratch& scratch) {
        const int width = problem.width + 1;
        const auto& kept = scratch.dominance.survivors(
            scratch.states.data(), scratch.origins.size(), width, problem.width, &halted);
        // With one factory the other jobs wait for this label's machines, which a bound can use.
        const bool waits = problem.factories == 1 && problem.model.objectives.size() > 1;
        scratch.bytes.resize(
            std::max(scratch.bytes.size(), kept.size() * (10 * width + depth * mode_bytes)));
        scratch.parent.assign(width, 0);
        uint8_t* to = scratch.bytes.data();
        int64_t count = 0;
        for (uint32_t index : kept) {
            const value_t* state = &scratch.states[size_t(index) * width];
            if (waits &&
                !region.holds(problem.join(problem.values(state), scratch.bound.costs(1, state))))
                continue;
            to = write_modes(Labels::write(to, state, scratch.parent.data(), width),
                             scratch.origins[index]);
            count++;
        }
        if (!count) return;
        sets[set].reset(new Labels{{scratch.bytes.data(), to}});
        labels += count, charge(sets[set]->bytes.size() + OVERHEAD);
    }

    void keep_front(SetFront front, std::unique_ptr<SetFront>& place) {
        front.entries.shrink_to_fit();
        front.ideal.fill(INT64_MAX);
        for (const Entry& entry : front.entries)
            for (int axis = 0; axis < AXES; axis++)
                front.ideal[axis] = std::min(front.ideal[axis], entry.values[axis]);
        charge(front.entries.size() * sizeof(Entry) + front.modes.size() + 2 * OVERHEAD);
        place.reset(new SetFront(std::move(front)));
    }

    // Of the ways to make `set` in at most so many factories; null if none can lead into the
    // region.
    const SetFront* front_of(Set set, int factories, RestBound& bound) {
        std::unique_ptr<SetFront>& known = fronts[factories][set >> unused(factories)];
        if (!known && factories > 1) {
            bound.aim(all ^ set);
            const Point outside =
                set == all ? Point{} : bound.values(problem.factories - factories);
            const Set lowest = set & -set, choices = set ^ lowest;
            SetFront front;
            const auto is_useful = [&](const Point& values) {
                return !front.covers(values, region.is_pair) &&
                       region.holds(problem.join(values, outside));
            };
            for (Set others = choices; !is_raised(&halted); others = (others - 1) & choices) {
                const SetFront* own = fronts[1][set ^ others].get();
                if (own && !others) {
                    for (const Entry& entry : own->entries)
                        if (is_useful(entry.values)) front.add(entry);
                } else if (const SetFront* rest =
                               own ? front_of(others, factories - 1, bound) : nullptr) {
                    if (is_useful(problem.join(own->ideal, rest->ideal)))
                        for (const Entry& entry : own->entries) {
                            if (is_raised(&halted) ||
                                !is_useful(problem.join(entry.values, rest->ideal)))
                                continue;
                            for (uint32_t at = 0; at < rest->entries.size(); at++) {
                                const Point values =
                                    problem.join(entry.values, rest->entries[at].values);
                                if (is_useful(values))
                                    front.add({values, entry.set, entry.own, at});
                            }
                        }
                }
                if (!others) break;
            }
            keep_front(std::move(front), known);
        }
        return known && !known->entries.empty() ? known.get() : nullptr;
    }
};

}  // namespace distributed
