// Flow along the longest paths of a schedule of mixed jobs, and a little along the nearly longest.
#pragma once

#include "floats.h"
#include "network.h"

// A row is a position, counted from the end, so that a flow also suits labels with fewer jobs left.
struct Flow {
    Row through;  // [row][attribute]: through each machine; for a due date, minus what leaves there
    Row carried;  // [row][machine]: the part of that which comes from the position before
};

class Paths {
  public:
    Flow flow;

    explicit Paths(const Network& net) : net(net) {}

    // `mixed` has the attributes of each row's job. Where two paths are within `softness` of each
    // other the flow is split, leaning towards how `usual` splits it, if that is given.
    void follow(const Row& mixed, const Direction& direction, const float* free, float softness,
                const Flow* usual) {
        rows = mixed.size() / net.attributes;
        this->softness = softness, steepness = 0.5f / softness;
        flow.through.resize(mixed.size()), flow.carried.assign(rows * net.machines, 0.5f);
        if (usual) lean_towards(*usual);
        schedule(mixed, free);
        exits.assign(rows, 0);
        for (int objective = 0; objective < net.objectives; objective++)
            take_out(mixed, objective, direction.flow[objective]);
        for (int row = 0; row < rows; row++) {
            float down = exits[row];
            for (int machine = net.machines; machine--;) {
                const int at = row * net.machines + machine;
                const float through = down + (row ? flow.carried[at - net.machines] : 0) + 1e-6f;
                flow.through[row * net.attributes + machine] = through;
                down = through - (flow.carried[at] *= through);
            }
        }
    }

  private:
    const Network& net;
    int rows = 0;
    float softness = 1, steepness = 1;
    Row ends, lasts, exits;

    void lean_towards(const Flow& usual) {
        for (int row = 0; row < rows; row++) {
            const float* through = &usual.through[row * net.attributes];
            for (int machine = 0, at = row * net.machines; machine < net.machines;
                 machine++, at++)
                flow.carried[at] =
                    0.39f + 0.22f * (usual.carried[at] + 16) / (through[machine] + 32);
        }
    }

    // A rounded maximum. `share` comes in as the first's share at a tie, and goes out as its share.
    ALWAYS_INLINE float longer(float first, float second, float& share) const {
        const float tied = share, lead = first - second;
        share = std::min(std::max(tied + lead * steepness, 0.f), 1.f);
        return second + share * lead + softness * (0.1f - (share - tied) * (share - tied));
    }

    // Leaves in `flow.carried` the share of each cell's flow that comes from the position before.
    void schedule(const Row& mixed, const float* free) {
        const int machines = net.machines, attributes = net.attributes;
        ends.assign(free, free + machines), lasts.resize(rows);
        // Along diagonals, whose cells do not wait for each other.
        for (int first = rows - 1; first > -machines; first--) {
            for (int machine = std::min(machines, rows - first); machine-- > std::max(1, -first);) {
                const int row = first + machine;
                float& share = flow.carried[row * machines + machine];
                ends[machine] = longer(ends[machine], ends[machine - 1], share) +
                                mixed[row * attributes + machine];
            }
            if (first >= 0)
                ends[0] += mixed[first * attributes], flow.carried[first * machines] = 1;
            if (first + machines <= rows) lasts[first + machines - 1] = ends[machines - 1];
        }
    }

    void take_out(const Row& mixed, int objective, float most) {
        const int due = net.due_attribute[objective];
        const bool is_sum = net.is_sum[objective];
        if (due < 0) {
            for (int row = 0; row < (is_sum ? rows : 1); row++) exits[row] += most;
            return;
        }
        float worst = 0;  // of the positions before, in a maximum
        for (int row = rows; row--;) {
            float& share = flow.through[row * net.attributes + due] = 0.5f;
            const float late = longer(lasts[row] - mixed[row * net.attributes + due], worst, share);
            if (!is_sum) worst = late;
        }
        for (int row = 0; row < rows; row++) {
            const float exit = -(flow.through[row * net.attributes + due] *= -most);
            exits[row] += exit;
            if (!is_sum) most -= exit;
        }
    }
};
