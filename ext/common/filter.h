// How the sweep asks another module about its labels, without being compiled with it.
#pragma once

#include <cstdint>

// `label` holds when each machine is free; then the costs so far, from the last objective back, or
// zero for one that labels do not store; then a lower bound on each objective, from the first on;
// then the family in each memory of the setups. `placed` is the label's set of jobs. `keeps`
// answers 1 or 0, or -1 if it ran out of memory, and hurries once `halt` is raised.
struct Filter {
    int (*keeps)(Filter* self, const uint64_t* placed, const int64_t* label, const int* halt);
};
