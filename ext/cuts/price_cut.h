// A price cut. With the test in price_filter.h, it is all that a proof rests on where prices bound
// a label. Floats suggest the prices, and whatever they suggest, the bound made of them in integers
// holds: the jobs that are left cost at least their cheapest routes, less the price of all the time
// that the machines still have.
//
// Prices are constant within steps of time, and routes are tried only for waits of whole steps.
// That loses no route, since each cost is first lowered to a function that is linear between those
// waits. A sum of such functions, over waits that never fall along a route, is least at whole
// steps.
//
// A machine has no time to sell in a step that lies within a stop. A route takes it without a
// pause, up to when the real operation ends. So the route may use such steps where the operation
// used the last ones before the stop, and they cost it no more than the cheapest of those.
//
// Nothing overflows. The caller keeps to at most 2^10 jobs, and to weights with which all jobs
// together cost under 2^50 at eight times the horizon. All prices together are at most 2^50, so a
// route is within 2^53 of zero, and a label's bound within 2^63.
#pragma once

#include "routes.h"

// The jobs that a label has left, in the forms that a cut sums over.
struct JobMasks {
    static constexpr int LANES = 16;
    std::vector<uint16_t> narrow;  // all ones for a job that is left
    std::vector<int64_t> wide;

    explicit JobMasks(int jobs) : narrow(padded(jobs, LANES)), wide(narrow.size()) {}
    void flip(int job) { narrow[job] = ~narrow[job], wide[job] = ~wide[job]; }
};

class PriceCut {
  public:
    static constexpr int ROWS = 96, ROWS_BEFORE = 36;

    const Scalarization aim;
    const Prices suggested;
    const struct Grid {  // the constructor's other arguments
        std::vector<int64_t> free;
        int steps;
        int64_t range;
    } grid;

    // For labels whose machines are free at about `free`. The horizon is cut into at most `steps`.
    // Two bounds that differ by more than `range` need not be told apart.
    PriceCut(const Routes& routes, const Scalarization& aim, const Prices& prices,
             const int64_t* free, int steps, int64_t range, const int* halt)
        : aim(aim),
          suggested(prices),
          grid{{free, free + routes.shop->machines}, steps, range},
          machines(routes.shop->machines),
          stride(padded(routes.shop->jobs, JobMasks::LANES)),
          cheapest(stride),
          surcharges(size_t(machines) * ROWS * stride) {
        while ((int64_t(12) << row_shift) < routes.mean_time) row_shift++;
        while (range >> surcharge_shift > UINT16_MAX) surcharge_shift++;
        for (int machine = 0; machine < machines; machine++)
            first_rows.push_back(
                std::max<int64_t>(0, free[machine] - (int64_t(ROWS_BEFORE) << row_shift)));
        soonest = *std::min_element(first_rows.begin(), first_rows.end());
        Scratch scratch = round_prices(routes, steps);
        for (int job = 0; job < routes.shop->jobs; job++) {
            if (is_raised(halt)) cheapest[job] = 0;  // no route costs less
            else route(routes, job, scratch);
        }
    }

    static double effort(const Routes& routes, int steps) {
        return 3.0 * routes.shop->jobs * routes.shop->machines * (steps + ROWS);
    }

    // Whether the cut holds for a label, given when the first of its machines is free.
    bool covers(int64_t first_free) const { return first_free >= soonest; }

    // A bound is this, which is the same for all labels of a set, plus `beyond_routes`.
    ALWAYS_INLINE int64_t routes_of(const JobMasks& left) const {
        int64_t sum = 0;
        for (int job = 0; job < stride; job++) sum += cheapest[job] & left.wide[job];
        return sum;
    }

    // What the routes cost more for having to wait until each machine is free, less the price of
    // the machines' time from then on.
    ALWAYS_INLINE int64_t beyond_routes(const JobMasks& left, const int64_t* free) const {
        using Narrow = Vector<uint16_t, JobMasks::LANES>;
        using Wide = Vector<uint32_t, JobMasks::LANES / 2>;
        int64_t sum = 0;
        const uint16_t* rows[MOST_MACHINES];
        for (int machine = 0; machine < machines; machine++) {
            sum += price_sum(machine, free[machine]);
            rows[machine] = surcharges_at(machine, free[machine]);
        }
        Wide total = Wide::all(0);
        for (int job = 0; job < stride; job += JobMasks::LANES) {
            Narrow most = Narrow::all(0);
            for (int machine = 0; machine < machines; machine++)
                most = larger(most, Narrow::load(rows[machine] + job));
            const Wide pairs = (most & Narrow::load(&left.narrow[job])).as<uint32_t>();
            total = total + (pairs & Wide::all(UINT16_MAX)) + (pairs >> 16);
        }
        uint32_t surcharge = 0;
        UNROLLED for (int lane = 0; lane < Wide::LANES; lane++) surcharge += total[lane];
        return sum + (int64_t(surcharge) << surcharge_shift);
    }

    // One job's part of a label's bound.
    int64_t route_of(int job, const int64_t* free) const {
        uint16_t most = 0;
        for (int machine = 0; machine < machines; machine++)
            most = std::max(most, surcharges_at(machine, free[machine])[job]);
        return cheapest[job] + (int64_t(most) << surcharge_shift);
    }

    // Minus the price of a machine's time from `time` on. An earlier time than the cut covers may
    // get too high a sum.
    ALWAYS_INLINE int64_t price_sum(int machine, int64_t time) const {
        const int64_t since = std::clamp(time - origin, int64_t(0), int64_t(priced) << shift);
        const int64_t* at = &sums[machine * (priced + 2) + (since >> shift)];
        return at[0] + ((at[1] - at[0]) >> shift) * (since & (step() - 1));
    }

    size_t bytes() const { return 2 * surcharges.size() + 8 * (sums.size() + cheapest.size()); }

    static constexpr int MOST_MACHINES = 128;

  private:
    static constexpr int64_t MOST_PRICES = int64_t(1) << 50, NO_ROUTE = int64_t(1) << 52;

    const int machines, stride;
    int shift = 0, row_shift = 0, surcharge_shift = 0;  // each is the logarithm of a unit
    int priced = 0;                                     // steps from `origin` on
    int64_t soonest = 0, origin = 0;
    std::vector<int64_t> sums;        // [machine][step]: minus the prices of the uptime left
    std::vector<int64_t> cheapest;    // [job], of the routes that begin at `soonest` or later
    std::vector<int64_t> first_rows;  // [machine]: a time. The first row holds for any earlier one.
    std::vector<uint16_t> surcharges;  // [machine][row][job]: if the machine is taken no sooner

    ALWAYS_INLINE const uint16_t* surcharges_at(int machine, int64_t free) const {
        const int64_t row = (free - first_rows[machine]) >> row_shift;
        return &surcharges[(machine * ROWS + std::clamp<int64_t>(row, 0, ROWS - 1)) * stride];
    }

    int64_t step() const { return int64_t(1) << shift; }

    // By [machine][step]. The price rises or falls by at most so much at either end of a step.
    struct Scratch {
        std::vector<int64_t> sums, prices, rises, falls, tolls, before, after;
    };

    Scratch round_prices(const Routes& routes, int steps) {
        double last = soonest;
        for (int machine = 0; machine < machines; machine++)
            last = std::max(last, suggested.end(machine));
        while (double(steps) * step() < last - soonest + routes.longest_setup) shift++;
        origin = soonest - routes.longest_setup - step();
        priced = int((last - origin) / step()) + 1;
        const int width = priced + 2;
        const int64_t most = MOST_PRICES / machines / priced >> shift;
        Scratch scratch;
        sums.resize(machines * width);
        scratch.sums = scratch.prices = scratch.rises = scratch.falls = sums;
        for (int row = 0, machine = 0; machine < machines; machine++, row += width) {
            int64_t* price = &scratch.prices[row];
            for (int at = priced; at--;) {
                const double wish =
                    suggested.unit * suggested.height(machine, origin + (at + 0.5) * step());
                price[at] = wish >= most ? most : wish > 0 ? int64_t(wish) : 0;
            }
            const std::vector<char> stopped = cap_stops(routes, machine, price);
            for (int at = priced; at--;) {
                scratch.sums[row + at] = scratch.sums[row + at + 1] - (price[at] << shift);
                sums[row + at] = sums[row + at + 1] - !stopped[at] * (price[at] << shift);
            }
            for (int at = 0; at <= priced; at++) {
                const int64_t early = at ? price[at] - price[at - 1] : 0;
                const int64_t late = price[at + 1] - price[at];
                scratch.rises[row + at] = std::max({early, late, int64_t(0)});
                scratch.falls[row + at] = std::max({-early, -late, int64_t(0)});
            }
        }
        return scratch;
    }

    // Gives the steps within stops the highest price that they may have, and tells which they are.
    std::vector<char> cap_stops(const Routes& routes, int machine, int64_t* price) const {
        std::vector<char> stopped(priced);
        for (const model::Pause& stop : routes.shop->stops[machine]) {
            const int64_t first = std::max<int64_t>(0, stop.from - origin + step() - 1) >> shift;
            const int64_t end = std::min<int64_t>(priced, (stop.to - origin) >> shift);
            int64_t least = INT64_MAX, needed = (routes.longest_visit >> shift) + 1;
            for (int64_t at = first; first < end && needed && at--;)
                if (!stopped[at]) least = std::min(least, price[at]), needed--;
            for (int64_t at = first; at < end; at++)
                stopped[at] = true, price[at] = least < INT64_MAX ? least : price[at];
        }
        return stopped;
    }

    // Adds to `tolls`, for each wait, the price sum at `time` plus that wait, times `sign`. Between
    // two waits the sum bends once, and then lies under their chord by at most the bend times its
    // distance from the nearer wait. Both waits give up that much.
    void charge(const Scratch& scratch, int machine, int64_t time, int sign, int64_t* tolls,
                int waits) const {
        const int64_t first = (time - origin) >> shift, part = (time - origin) & (step() - 1);
        if (first > priced) return;
        const int64_t distance = std::min(part, step() - part),
                      row = machine * (priced + 2) + first;
        const int64_t *sum = &scratch.sums[row], *price = &scratch.prices[row];
        const int64_t* bend = &(sign > 0 ? scratch.rises : scratch.falls)[row];
        const int count = int(std::min<int64_t>(waits, priced + 1 - first));
        if (!part)
            for (int wait = 0; wait < count; wait++) tolls[wait] += sign * sum[wait];
        else
            for (int wait = 0; wait < count; wait++)
                tolls[wait] += sign * (sum[wait] + part * price[wait]) - distance * bend[wait];
    }

    void route(const Routes& routes, int job, Scratch& scratch) {
        const std::vector<Visit>& visits = routes.visits[job];
        int64_t start = std::max(soonest, routes.shop->release[job]);
        const int64_t length = routes.length(job), latest = routes.deadline(aim, job) - length;
        if (latest < start) return void(cheapest[job] = NO_ROUTE);

        // The cost of the end bends at a due date. Starting a little early puts one at a whole
        // step, and any other is moved to the next.
        int64_t first_end = start + length;
        for (size_t at = 0; at < routes.objectives.size(); at++)
            if (const int64_t due = routes.objectives[at].due[job];
                aim.weights[at] && due > start + length)
                first_end = start + length - ((start + length - due) & (step() - 1));
        start = first_end - length;
        // Past the last wait nothing has a price, or else the deadline is missed.
        const int64_t unpriced = origin + (int64_t(priced) << shift) + routes.longest_setup;
        const int waits =
            1 + ((std::max(std::min(unpriced, latest), start) - start + step() - 1) >> shift);
        scratch.after.assign(waits, 0);
        for (size_t at = 0; at < routes.objectives.size(); at++) {
            const model::Objective& objective = routes.objectives[at];
            const int64_t early = objective.due[job] - first_end;
            const int64_t end = first_end - (early > 0 ? -early & (step() - 1) : 0);
            for (int wait = 0; wait < waits && aim.weights[at]; wait++)
                scratch.after[wait] +=
                    aim.weights[at] * objective.with(0, job, end + (int64_t(wait) << shift));
        }

        // `before` is the cheapest way through the earlier machines, and `after` from this one on.
        scratch.tolls.assign(visits.size() * waits, 0), scratch.before.resize(scratch.tolls.size());
        std::fill_n(scratch.before.begin(), waits, 0);
        for (size_t at = 0; at < visits.size(); at++) {
            int64_t *tolls = &scratch.tolls[at * waits], *before = &scratch.before[at * waits];
            charge(scratch, visits[at].machine, start + visits[at].to, 1, tolls, waits);
            charge(scratch, visits[at].machine, start + visits[at].from, -1, tolls, waits);
            int64_t least = INT64_MAX;
            for (int wait = 0; wait < waits && at + 1 < visits.size(); wait++)
                before[waits + wait] = least = std::min(least, before[wait] + tolls[wait]);
        }
        for (size_t at = visits.size(); at--;) {
            const int64_t* tolls = &scratch.tolls[at * waits];
            int64_t *before = &scratch.before[at * waits], *after = scratch.after.data();
            int64_t least = INT64_MAX, whole = INT64_MAX;
            for (int wait = waits; wait--;) {
                const int64_t rest = after[wait] + tolls[wait];
                after[wait] = least = std::min(least, rest);
                before[wait] = whole = std::min(whole, before[wait] + rest);
            }
            cheapest[job] = whole;  // the same on every machine
            const auto [machine, from, to] = visits[at];
            for (int row = 1; row < ROWS; row++) {
                const int64_t begin = first_rows[machine] + (int64_t(row) << row_shift) - from;
                const int64_t wait = std::clamp<int64_t>((begin - start) >> shift, 0, waits - 1);
                const int64_t more = begin > latest ? NO_ROUTE : before[wait] - whole;
                surcharges[(machine * ROWS + row) * stride + job] =
                    uint16_t(std::min<int64_t>(more >> surcharge_shift, UINT16_MAX));
            }
        }
    }
};
