// Chooses the narrowest lanes that hold a shop's values, and the widest vectors of the processor.
#pragma once

#include "taillard.h"

namespace local_search {

struct Kernel {
    virtual ~Kernel() = default;
    virtual void load(const int *jobs, int count) = 0;
    virtual int64_t value(int objective) = 0;  // of the loaded sequence
    virtual void evaluate(Move move, int first, int count, int64_t *values) = 0;
    virtual void makespans(int job, int first, int count, int64_t *values) = 0;
};

template <class Time, class Sum, int BYTES>
struct Loader : Kernel {
    Taillard<Time, Sum, BYTES> table;

    explicit Loader(const Shop &shop) : table(shop) {}
    void load(const int *jobs, int count) override { table.load(jobs, count); }
    int64_t value(int objective) override { return table.value(objective); }
};

#define DEFINE_KERNEL(Name, BYTES, TARGET)                                               \
    template <class Time, class Sum>                                                     \
    struct Name final : Loader<Time, Sum, BYTES> {                                       \
        using Loader<Time, Sum, BYTES>::Loader;                                          \
        TARGET void evaluate(Move move, int first, int count, int64_t *values) override { \
            this->table.evaluate(move, first, count, values);                            \
        }                                                                                \
        TARGET void makespans(int job, int first, int count, int64_t *values) override { \
            this->table.makespans(job, first, count, values);                            \
        }                                                                                \
    }

DEFINE_KERNEL(PortableKernel, 16, );
#if defined(__x86_64__)
DEFINE_KERNEL(Avx2Kernel, 32, __attribute__((target("avx2"))));
#else
DEFINE_KERNEL(Avx2Kernel, 16, );
#endif

template <class Time, class Sum>
Kernel *new_kernel(const Shop &shop, bool avx2) {
    if (avx2) return new Avx2Kernel<Time, Sum>(shop);
    return new PortableKernel<Time, Sum>(shop);
}

// `largest` bounds every time, due date and weight; `ceiling` bounds every objective value.
// Lanes past the last neighbour start from stale columns and may reach twice `largest`: unsigned
// lanes then wrap harmlessly, and signed ones are given the room.
inline Kernel *make_kernel(const Shop &shop, int64_t largest, int64_t ceiling, bool avx2) {
    if (largest <= UINT16_MAX && ceiling <= UINT32_MAX)
        return new_kernel<uint16_t, uint32_t>(shop, avx2);
    if (largest <= INT32_MAX / 4) return new_kernel<int32_t, uint64_t>(shop, avx2);
    return new_kernel<int64_t, uint64_t>(shop, avx2);
}

}  // namespace local_search
