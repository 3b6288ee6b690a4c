// Cuts and walks as bytes, for a cluster's worker that has the same shop. They are never stored.
#pragma once

#include <cstring>
#include <string>
#include <type_traits>

#include "cut_pool.h"
#include "price_filter.h"
#include "walk_graph.h"

namespace transfer {

// Appends values to `bytes`, or with `READS` takes them from there. So one list of an object's
// fields serves both ways.
template <bool READS>
struct Archive {
    std::string bytes;
    size_t position = 0;

    template <class... Values>
    void operator()(Values&... values) {
        (copy(values), ...);
    }

  private:
    template <class Value>
    void copy(Value& value, size_t count = 1) {
        static_assert(std::is_trivially_copyable_v<Value>);
        const size_t size = count * sizeof(Value);
        if constexpr (READS) position += bytes.copy((char*)&value, size, position);
        else bytes.append((const char*)&value, size);
    }

    template <class Value, class Allocator>
    void copy(std::vector<Value, Allocator>& values) {
        size_t count = values.size();
        copy(count), values.resize(count);
        if (count) copy(values[0], count);
    }
};

template <bool READS>
void copy(Archive<READS>& archive, SavedCuts& saved) {
    size_t count = saved.cuts.size();
    archive(count), saved.cuts.resize(count);
    for (std::vector<UsedCut>& pool : saved.cuts) {
        archive(count = pool.size()), pool.resize(count);
        for (UsedCut& each : pool) {
            Cut cut = READS ? Cut() : *each.cut;
            archive(each.use, cut.rows, cut.machines, cut.carried, cut.job_values, cut.constants);
            if (READS) each.cut = std::make_shared<const Cut>(std::move(cut));
        }
    }
}

// A price cut is twenty times as large as the prices that it is made from, so it is made again.
template <bool READS>
void copy(Archive<READS>& archive, UsedPrices& used, const Routes* routes) {
    Scalarization aim;
    Prices prices;
    PriceCut::Grid grid;
    if (!READS) aim = used.cut->aim, prices = used.cut->suggested, grid = used.cut->grid;
    archive(used.use, aim, grid.free, grid.steps, grid.range);
    archive(prices.origins, prices.spacing, prices.unit, prices.knots, prices.heights);
    const int never = 0;
    if (READS)
        used.cut = std::make_shared<const PriceCut>(*routes, aim, prices, grid.free.data(),
                                                    grid.steps, grid.range, &never);
}

template <bool READS>
void copy(Archive<READS>& archive, walks::Graph& graph) {
    archive(graph.delay, graph.objective.due, graph.shares, graph.offsets);
    archive(graph.contexts, graph.arcs);
}

template <class... Arguments>
std::string written(Arguments&&... arguments) {
    Archive<false> archive;
    copy(archive, arguments...);
    return archive.bytes;
}

template <class... Arguments>
void read(const std::string& bytes, Arguments&&... arguments) {
    Archive<true> archive{bytes};
    copy(archive, arguments...);
}

}  // namespace transfer
