// Finds prices for the jobs that a label has left. It works in floats and proves nothing.
//
// A route is how long its job has waited before each operation, in whole steps of time. The
// cheapest one is a running minimum for each machine. Softening the minima makes the bound smooth,
// so that L-BFGS can climb it; its gradient is how far each machine is overbooked at each time.
#pragma once

#include <future>
#include <numeric>
#include <utility>

#include "lbfgs.h"
#include "routes.h"

class PriceSearch {
  public:
    Prices prices;
    double effort = 0;  // roughly the nanoseconds of all searches
    std::vector<int> capacities;  // [machine]: how many jobs it takes at once; empty for one
    double given_span = 0;        // how far prices reach, if the caller knows

    explicit PriceSearch(const Routes& routes, int threads = 1)
        : routes(routes), workers(threads) {}

    // Goes on from `prices`, with so many knots. Without any it begins with a few, which is
    // quicker.
    void solve(const Scalarization& aim, const std::vector<int>& rest, const int64_t* free,
               int knots, int steps, const int* halt) {
        if (!prices.knots && knots > FEWEST_KNOTS)
            solve(aim, rest, free, knots * 2 / 5, std::max(30, steps / 2), halt);
        lay_out(aim, rest, free, knots);
        const float top = *std::max_element(prices.heights.begin(), prices.heights.end());
        const auto evaluate = [&](const Row& heights, Row& slopes) {
            return bound(heights, slopes);
        };
        lbfgs::maximise(prices.heights, evaluate, steps, top > 0 ? top / 200 : 1, halt);
        effort += (steps + 4) * step_effort(routes, rest.size(), knots);
    }

    // [machine][place in `rest`]: the mean start of each operation at the prices last tried.
    std::vector<Row> mean_starts() const {
        std::vector<Row> starts(machines);
        for (const Batch& batch : batches)
            for (int machine = 0; machine < machines; machine++)
                for (int lane = 0; lane < batch.count; lane++) {
                    const int at = machine * batch.lanes + lane;
                    starts[machine].push_back(batch.starts[at] + batch.waits[at] * step);
                }
        return starts;
    }

    static double step_effort(const Routes& routes, int rest, int knots) {
        return routes.shop->machines * knots * (1.3 * padded(rest) + 30);
    }

  private:
    static constexpr int STEPS_PER_KNOT = 2, FEWEST_KNOTS = 12, BATCH = 64, L = Floats::LANES;
    static constexpr float SOFTNESS = 0.07f;  // in what a step of delay costs a typical job

    // Where an operation takes and leaves its machine if its job never waits: a step, as an index
    // of the table of prices, and the share of that step.
    struct Operation {
        int from, to;
        float from_share, to_share;
    };
    // Jobs whose routes are found side by side, one in each lane.
    struct Batch {
        int count, lanes;
        std::vector<Operation> operations;  // [machine][lane]
        Row starts, waits;                  // [machine][lane]
        Row end_costs;                      // [wait][lane]
    };
    // Steps in which a machine is mostly down. As in the cut, they take the price of the cheapest
    // step from which an operation could reach them: at the prices last tried, `source`.
    struct Stop {
        int first, end, source;
    };
    struct Worker {
        Row costs, shares, running, sum_slopes, price_slopes;
        double value;
    };

    const Routes& routes;
    const int machines = routes.shop->machines;
    std::vector<Worker> workers;
    std::vector<Batch> batches;
    double step = 1;
    int waits = 0, lead = 0, priced = 0, width = 0;  // steps: of a route, and of a machine's row
    Row step_prices, sums;  // [machine][step]; a sum is minus the prices from that step on
    Row downtimes;          // [machine][step]: the capacity that it loses to stops
    Row overbookings;       // [step], of one machine
    std::vector<std::vector<Stop>> stops;  // [machine]

    // Prices reach as far as the jobs do in the order of their release.
    double span_of(std::vector<int> rest, const int64_t* free) const {
        const model::Values& release = routes.shop->release;
        std::stable_sort(rest.begin(), rest.end(),
                         [&](int a, int b) { return release[a] < release[b]; });
        std::vector<int64_t> ends(free, free + machines);
        for (int job : rest) routes.append(job, ends.data());
        const int64_t soonest = *std::min_element(free, free + machines);
        return std::max<int64_t>(1, *std::max_element(ends.begin(), ends.end()) - soonest);
    }

    void lay_out(const Scalarization& aim, const std::vector<int>& rest, const int64_t* free,
                 int knots) {
        const double span = given_span ? given_span : span_of(rest, free);
        const auto [soonest, latest] = std::minmax_element(free, free + machines);
        Prices laid{{free, free + machines}, span / knots, 0, knots, Row(padded(machines * knots))};
        for (int job = 0; job < routes.shop->jobs; job++)
            for (size_t at = 0; at < routes.objectives.size(); at++)
                laid.unit += double(aim.weights[at]) * routes.objectives[at].weights[job] /
                             (routes.objectives[at].is_count ? 8 * routes.mean_time : 1);
        laid.unit = std::max(laid.unit / routes.shop->jobs, 1e-6);
        for (int at = 0; at < machines * knots; at++)
            laid.heights[at] =
                prices.height(at / knots, free[at / knots] + at % knots * laid.spacing);
        prices = std::move(laid);

        step = prices.spacing / STEPS_PER_KNOT, waits = padded(knots * STEPS_PER_KNOT);
        lead = int(std::min<double>((*latest - *soonest) / step + 2, waits));
        priced = lead + knots * STEPS_PER_KNOT, width = priced + waits + 1;
        step_prices.assign(machines * width, 0), downtimes = sums = step_prices;
        stops.assign(machines, {}), overbookings.resize(priced);
        for (int machine = 0; routes.shop->has_delays && machine < machines; machine++)
            for (int at = lead; at < priced; at++) {
                const double from = free[machine] + (at - lead) * step, to = from + step;
                const double down = routes.downtime(machine, from, to) / step;
                downtimes[machine * width + at] = capacity(machine) * down;
                if (down < 0.5) continue;
                std::vector<Stop>& own = stops[machine];
                if (own.empty() || own.back().end < at) own.push_back({at, at, 0});
                own.back().end++;
            }
        const size_t count = (rest.size() + BATCH - 1) / BATCH;
        batches.resize(count);
        for (size_t at = 0; at < count; at++)
            fill(batches[at], aim, rest.data() + at * rest.size() / count,
                 (at + 1) * rest.size() / count - at * rest.size() / count, rest.size());
    }

    // A skipped machine, like a spare lane, is an operation where nothing has a price.
    void fill(Batch& batch, const Scalarization& aim, const int* jobs, int count, int all) const {
        const int lanes = padded(count);
        batch.count = count, batch.lanes = lanes;
        batch.operations.assign(machines * lanes, {priced, priced, 0, 0});
        batch.starts.assign(machines * lanes, 0), batch.waits = batch.starts;
        batch.end_costs.assign(waits * lanes, 0);
        for (int lane = 0; lane < count; lane++) {
            const int job = jobs[lane];
            const Visit& first = routes.visits[job].front();
            const int64_t start =
                std::max(routes.shop->release[job], prices.origins[first.machine] - first.from);
            for (const Visit& visit : routes.visits[job]) {
                const auto place = [&](int64_t time) {
                    const double steps = (start + time - prices.origins[visit.machine]) / step;
                    return std::clamp<double>(steps + lead, 0, priced);
                };
                const double from = place(visit.from), to = place(visit.to);
                const int row = visit.machine * width;
                batch.operations[visit.machine * lanes + lane] = {
                    row + int(from), row + int(to), float(from - int(from)), float(to - int(to))};
                for (int machine = visit.machine; machine < machines; machine++)
                    batch.starts[machine * lanes + lane] = start + visit.from;
            }
            // A missed deadline costs more than delaying all the jobs would.
            const int64_t deadline = routes.deadline(aim, job);
            for (int wait = 0; wait < waits; wait++) {
                const int64_t end = start + routes.length(job) + int64_t(wait * step);
                const double missed = 8.0 * all * std::max<int64_t>(0, end - deadline);
                batch.end_costs[wait * lanes + lane] =
                    (routes.cost(aim, job, end) / prices.unit + missed) / step;
            }
        }
    }

    // The softened bound at these heights, and its gradient.
    double bound(const Row& heights, Row& slopes) {
        const int knots = prices.knots;
        double value = 0;
        for (int machine = 0; machine < machines; machine++) {
            const float* knot = &heights[machine * knots];
            float *price = &step_prices[machine * width], *sum = &sums[machine * width], rest = 0;
            std::fill_n(price, lead, knot[0]);
            for (int at = 0; at < knots; at++) {
                const float left = knot[at], rise = (at + 1 < knots ? knot[at + 1] : 0) - left;
                for (int part = 0; part < STEPS_PER_KNOT; part++)
                    price[lead + at * STEPS_PER_KNOT + part] = left + rise * middle_of(part);
            }
            for (Stop& stop : stops[machine]) {
                const int from = int(std::max(0.0, stop.first - 1 - routes.longest_visit / step));
                stop.source = std::min_element(price + from, price + stop.first) - price;
                std::fill(price + stop.first, price + stop.end, price[stop.source]);
            }
            for (int at = priced; at--;) sum[at] = rest -= price[at];
            value += sum[lead];
            const float* down = &downtimes[machine * width];
            if (routes.shop->has_delays)
                value += std::inner_product(down, down + priced, price, 0.f);
        }

        const size_t busy = std::min(workers.size(), batches.size());
        std::vector<std::future<void>> others;
        for (size_t at = 1; at < busy; at++)
            others.push_back(std::async([this, at, busy] { route_share(at, busy); }));
        route_share(0, busy);
        Worker& total = workers[0];
        for (size_t at = 1; at < busy; at++) {
            others[at - 1].get(), total.value += workers[at].value;
            lbfgs::add(total.sum_slopes, 1, workers[at].sum_slopes);
            lbfgs::add(total.price_slopes, 1, workers[at].price_slopes);
        }

        std::fill(slopes.begin(), slopes.end(), 0);
        for (int machine = 0; machine < machines; machine++) {
            float *slope = &slopes[machine * knots], booked = 0;
            for (int at = 0, cell = machine * width; at < priced; at++, cell++) {
                booked -= total.sum_slopes[cell];
                overbookings[at] = booked + total.price_slopes[cell] + downtimes[cell] -
                                   (at < lead ? 0 : capacity(machine));
            }
            for (auto stop = stops[machine].rbegin(); stop != stops[machine].rend(); ++stop)
                for (int at = stop->first; at < stop->end; at++)
                    overbookings[stop->source] += std::exchange(overbookings[at], 0);
            for (int at = 0; at < lead; at++) slope[0] += overbookings[at];
            for (int at = 0; at < knots; at++)
                for (int part = 0; part < STEPS_PER_KNOT; part++) {
                    const float over = overbookings[lead + at * STEPS_PER_KNOT + part];
                    slope[at] += over * (1 - middle_of(part));
                    if (at + 1 < knots) slope[at + 1] += over * middle_of(part);
                }
            value += (capacity(machine) - 1) * sums[machine * width + lead];
        }
        return value + total.value;
    }

    int capacity(int machine) const { return capacities.empty() ? 1 : capacities[machine]; }

    static constexpr float middle_of(int part) { return (part + 0.5f) / STEPS_PER_KNOT; }

    void route_share(size_t first, size_t stride) {
        Worker& worker = workers[first];
        worker.sum_slopes.assign(sums.size(), 0), worker.price_slopes.assign(sums.size(), 0);
        worker.value = 0;
        for (size_t at = first; at < batches.size(); at += stride)
            route(batches[at], worker), book(batches[at], worker);
    }

    // From the last machine back: what the rest of a route costs after each wait, and the share of
    // the routes that go on at that wait instead of waiting longer.
    void route(const Batch& batch, Worker& worker) const {
        const int lanes = batch.lanes;
        worker.costs = batch.end_costs, worker.shares.resize(size_t(machines) * waits * lanes);
        float* const costs = worker.costs.data();
        for (int machine = machines; machine--;) {
            for (int lane = 0; lane < lanes; lane += L)
                for (int wait = 0; wait < waits; wait += L) {
                    Floats tile[L];
                    UNROLLED for (int at = 0; at < L; at++) {
                        const Operation& op = batch.operations[machine * lanes + lane + at];
                        const float *sum = &sums[wait], *price = &step_prices[wait];
                        tile[at] = load(sum + op.to) - load(sum + op.from) +
                                   load(price + op.to) * all(op.to_share) -
                                   load(price + op.from) * all(op.from_share);
                    }
                    transpose(tile);
                    UNROLLED for (int at = 0; at < L; at++)
                        increase(costs + (wait + at) * lanes + lane, tile[at]);
                }
            float* const shares = &worker.shares[size_t(machine) * waits * lanes];
            std::fill_n(shares + (waits - 1) * lanes, lanes, 1);
            for (int at = (waits - 1) * lanes - L; at >= 0; at -= L) {
                const Floats now = load(costs + at), later = load(costs + at + lanes);
                const Floats lead = all(0.5f) + (later - now) * all(0.5f / SOFTNESS);
                const Floats share = smaller(larger(lead, all(0)), all(1));
                const Floats doubt = smaller(share, all(1) - share);
                (smaller(now, later) - doubt * doubt * all(SOFTNESS)).store(costs + at);
                share.store(shares + at);
            }
        }
        worker.value += std::accumulate(costs, costs + batch.count, 0.0);
    }

    // From the first machine on: sends each job along its routes, and books the time they take.
    void book(Batch& batch, Worker& worker) const {
        const int lanes = batch.lanes;
        float* const masses = worker.costs.data();
        std::fill(worker.costs.begin(), worker.costs.end(), 0), std::fill_n(masses, batch.count, 1);
        for (int machine = 0; machine < machines; machine++) {
            const float* shares = &worker.shares[size_t(machine) * waits * lanes];
            worker.running.assign(lanes, 0);
            for (int at = 0, lane = 0; at < waits * lanes; at += L) {
                Floats ready = load(&worker.running[lane]) + load(masses + at);
                ready = ready - smaller(ready, all(1e-12f));  // denormal numbers are slow
                const Floats going = ready * load(shares + at);
                going.store(masses + at), (ready - going).store(&worker.running[lane]);
                lane = lane + L < lanes ? lane + L : 0;
            }
            for (int lane = 0; lane < lanes; lane += L) {
                Floats waited = all(0);
                for (int wait = 0; wait < waits; wait += L) {
                    Floats tile[L], mass = all(0);
                    UNROLLED for (int at = 0; at < L; at++)
                        mass = mass + (tile[at] = load(masses + (wait + at) * lanes + lane));
                    if (!where_less(all(1e-5f), mass).top_bits()) continue;
                    UNROLLED for (int at = 0; at < L; at++) waited =
                        waited + tile[at] * all(wait + at);
                    transpose(tile);
                    UNROLLED for (int at = 0; at < L; at++) {
                        const Operation& op = batch.operations[machine * lanes + lane + at];
                        float *sum = &worker.sum_slopes[wait], *price = &worker.price_slopes[wait];
                        increase(sum + op.to, tile[at]), increase(sum + op.from, all(0) - tile[at]);
                        increase(price + op.to, tile[at] * all(op.to_share));
                        increase(price + op.from, tile[at] * all(-op.from_share));
                    }
                }
                waited.store(&batch.waits[machine * lanes + lane]);
            }
        }
    }

    static ALWAYS_INLINE void increase(float* at, const Floats& by) { (load(at) + by).store(at); }
};
