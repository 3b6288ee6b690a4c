// Checks a proof about the schedules of a permutation flow shop. docs/explanation/proofs.md has the
// format and the argument. This file stands alone:
//
//     c++ -std=c++17 -O3 -march=native checker.cpp -o checker && ./checker INSTANCE.json PROOF.json
//
// It evaluates the proof's schedules, and then searches all the others for one that refutes the
// claim. The proof's hints only shorten that search, and each is checked before it is used.
#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>
#include <functional>
#include <iostream>
#include <limits>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

namespace checker {

using std::max, std::min, std::string, std::string_view, std::to_string, std::vector;
using Int = int64_t;
using Pair = std::array<Int, 2>;  // a number for each objective
using Set = string;               // of the jobs that are left: a byte for each job, 0 or 1

enum Verdict { PROVEN, NOT_PROVEN, UNREADABLE, OUT_OF_MEMORY };  // the exit codes

struct Failure : std::runtime_error {
    Verdict verdict;
    Failure(Verdict verdict, string_view why) : runtime_error(string(why)), verdict(verdict) {}
};

inline void require(bool holds, string_view why, Verdict verdict = NOT_PROVEN) {
    if (!holds) throw Failure(verdict, why);
}

inline void expect(bool holds, string_view why) { require(holds, why, UNREADABLE); }

// Where the check stands. `poll` is called often, and may end the check by throwing.
struct Pulse {
    std::function<void(const string& place)> poll;
    string place;
    Int work = 0, labels = 0;

    void beat(Int steps) {
        if ((work += steps) < 1'000'000 || !poll) return;
        work = 0;
        poll(place);
    }
};

// Every number is within LIMIT of zero. Plain + and * are used only where these two functions have
// bounded the result beforehand: see `Objective::reach`, `Claim::read_aim` and both kinds of cut.
constexpr Int LIMIT = (Int(1) << 62) - 1;

inline Int add(Int a, Int b) {
    require(std::abs(a + b) <= LIMIT, "a number could pass 62 bits");
    return a + b;
}

inline Int times(Int a, Int b) {
    require(!a || std::abs(b) <= LIMIT / std::abs(a), "a number could pass 62 bits");
    return a * b;
}

inline Int dot(Pair a, Pair b) { return a[0] * b[0] + a[1] * b[1]; }

// The value over 10^places, in full.
inline string decimal(Int value, int places) {
    for (; places && value % 10 == 0; places--) value /= 10;
    string digits = to_string(std::abs(value));
    digits.insert(0, max(0, places + 1 - int(digits.size())), '0');
    return (value < 0 ? "-" : "") + digits.insert(digits.size() - places, places ? "." : "");
}

// ---- Reading ------------------------------------------------------------------------------------

struct Json {
    string_view text = "null";  // a string with its quotes, a number or a word; else [ or {
    vector<Json> items = {};    // of a list, or the values of an object
    vector<string> keys = {};

    static Json parse(string_view rest, Pulse& pulse) {
        Json document = value(rest, 0, pulse);
        expect(token(rest).empty(), "text follows the JSON");
        return document;
    }

    static string_view token(string_view& rest) {
        rest.remove_prefix(min(rest.find_first_not_of(" \t\r\n"), rest.size()));
        size_t size = max<size_t>(1, rest.find_first_not_of("0123456789-.+Eaeflnrstu"));
        if (rest.substr(0, 1) == "\"") {
            while (size < rest.size() && rest[size] != '"') size += rest[size] == '\\' ? 2 : 1;
            expect(size++ < rest.size(), "a string does not end");
        }
        const string_view token = rest.substr(0, size);
        rest.remove_prefix(token.size());
        return token;
    }

    static Json value(string_view& rest, int depth, Pulse& pulse) {
        Json json{token(rest)};
        expect(json.text.find_first_of("[{\"-0123456789tfn") == 0, "a JSON value is expected");
        expect(depth < 32, "the JSON is nested too deeply");
        pulse.beat(100);
        if (json.text != "[" && json.text != "{") return json;
        const string_view close = json.text == "[" ? "]" : "}";
        for (string_view ahead = rest; token(ahead) != close; ahead = rest) {
            expect(json.items.empty() || token(rest) == ",", "a comma is expected");
            if (close == "}") {  // every other reader must see the same fields
                const string key = value(rest, depth + 1, pulse).word();
                expect(!json.has(key) && key.find('\\') == key.npos, "a key is ambiguous");
                expect(json.keys.size() < 100, "an object has too many fields");
                expect(token(rest) == ":", "a colon is expected");
                json.keys.push_back(key);
            }
            json.items.push_back(value(rest, depth + 1, pulse));
        }
        token(rest);
        return json;
    }

    bool has(const string& key) const { return std::count(keys.begin(), keys.end(), key); }

    const Json& operator[](const string& key) const {
        expect(has(key), '"' + key + "\" is missing");
        return items[std::find(keys.begin(), keys.end(), key) - keys.begin()];
    }

    Json optional(const string& key) const { return has(key) ? (*this)[key] : Json(); }
    bool is_null() const { return text == "null"; }

    const vector<Json>& list(Int size = -1) const {
        expect(text == "[", "a list is expected");
        require(size < 0 || Int(items.size()) == size, "a list has the wrong length");
        return items;
    }

    string word() const {
        expect(text[0] == '"', "a string is expected");
        return string(text.substr(1, text.size() - 2));
    }

    int places() const {  // the most decimal places of any number in here
        const size_t point = text.find('.');
        int most = point == text.npos ? 0 : min<size_t>(text.find_last_not_of('0') - point, 99);
        for (const Json& item : items) most = max(most, item.places());
        return most;
    }

    // The number times 10^decimals, which must be whole.
    Int number(int decimals = 0, Int least = -LIMIT, Int most = LIMIT) const {
        string digits(text.substr(text[0] == '-'));
        const size_t point = min(digits.find('.'), digits.size());
        digits.erase(point, 1);
        expect(point && digits.find_first_not_of("0123456789") == digits.npos,
               "a number without exponent is expected");
        require(places() <= decimals && decimals < 99, "a number has too many decimal places");
        digits.resize(point + decimals, '0');
        Int value = 0;
        for (char digit : digits) value = add(times(value, 10), digit - '0');
        if (text[0] == '-') value = -value;
        require(least <= value && value <= most, "a number is out of its range");
        return value;
    }
};

// ---- The shop and the claim ---------------------------------------------------------------------

struct Shop {
    int n, m, time_places, weight_places;
    // By [job][machine]: its time there, or 0 if it skips it; its earliest start; its later times.
    vector<vector<Int>> p, head, tail;
    vector<vector<char>> visits;
    vector<vector<int>> visitors;  // [machine]: its jobs, the latest head first
    vector<Int> due, weight, release;
    vector<int> twin;  // the last job before this one that has the same numbers, or -1
    Int horizon = 0;   // no job ends later: from a release, a path's steps enter a new job or machine

    explicit Shop(const Json& file) {
        require_covered(file);
        const vector<Json>& rows = file["times"].list();
        n = min<size_t>(rows.size(), 1001);
        m = n ? min<size_t>(rows[0].list().size(), 1001) : 0;
        require(m > 0 && max(n, m) <= 1000, "the checker covers 1 to 1,000 jobs and machines");
        const Json dues = file.optional("due"), weights = file.optional("weights");
        const Json releases = file.optional("release");
        time_places = max({file["times"].places(), dues.places(), releases.places()});
        weight_places = weights.places();

        p = head = tail = vector(n, vector<Int>(m));
        visits.assign(n, vector<char>(m)), visitors.resize(m);
        release.assign(n, 0), weight.assign(n, 1), twin.assign(n, -1);
        vector<Int> longest(m);
        for (int j = 0; j < n; j++) {
            if (!releases.is_null()) release[j] = releases.list(n)[j].number(time_places, 0);
            Int end = release[j];
            for (int k = 0; k < m; k++) {
                visits[j][k] = !rows[j].list(m)[k].is_null();
                if (visits[j][k]) p[j][k] = rows[j].items[k].number(time_places, 0);
                if (visits[j][k]) visitors[k].push_back(j);
                longest[k] = max(longest[k], p[j][k]);
                end = add(head[j][k] = end, p[j][k]);
            }
            for (int k = 0; k < m; k++) tail[j][k] = end - head[j][k] - p[j][k];
            require(std::count(visits[j].begin(), visits[j].end(), 1), "a job skips every machine");
            horizon = add(horizon, *std::max_element(p[j].begin(), p[j].end()));
        }
        horizon = add(horizon, *std::max_element(release.begin(), release.end()));
        horizon = std::accumulate(longest.begin(), longest.end(), horizon, add);
        for (int k = 0; k < m; k++)
            std::sort(visitors[k].begin(), visitors[k].end(),
                      [&](int a, int b) { return head[a][k] > head[b][k]; });
        for (int j = 0; j < n; j++) {
            if (!dues.is_null()) {  // a job without a due date is never late
                const Json& date = dues.list(n)[j];
                due.push_back(min(horizon, date.is_null() ? LIMIT : date.number(time_places)));
            }
            if (!weights.is_null()) weight[j] = weights.list(n)[j].number(weight_places, 0);
            for (int i = 0; i < j; i++)
                if (p[i] == p[j] && visits[i] == visits[j] && release[i] == release[j] &&
                    weight[i] == weight[j] && (due.empty() || due[i] == due[j]))
                    twin[j] = i;
        }
    }

    // Any other field, or any other value of these, may state a rule that this file does not model.
    static void require_covered(const Json& file) {
        const std::set<string> known = {"times", "due", "weights", "release", "name", "job_names",
                                        "machine_names", "notes", "account", "exactmo_version"};
        const std::map<string, std::set<string_view>> only = {
            {"format", {"\"exactmo-instance\""}}, {"version", {"1", "2"}},
            {"setups", {"null"}}, {"variant", {"null", "\"buffered\""}}};
        for (const string& key : file.keys) {
            const bool has_values = only.count(key);
            require(has_values ? only.at(key).count(file[key].text) : known.count(key),
                    "the checker does not cover " + string(has_values ? "its \"" : "\"") + key + '"');
        }
    }

    // Twins are interchangeable, so one order of them is enough.
    bool may_take(const Set& set, int j) const { return set[j] && (twin[j] < 0 || !set[twin[j]]); }
};

inline Set without(Set left, int job) { return left.replace(job, 1, 1, 0); }

// The sum or the largest of the jobs' costs. One without a name is always zero.
struct Objective {
    string name;
    bool is_max = name == "makespan" || name == "max-tardiness";
    bool is_count = name == "tardy-jobs";
    vector<Int> due, weight;
    int places = 0;   // the decimals of its values
    Int ceiling = 0;  // no value is larger
    Int reach = 0;    // no time, cost, lateness or term of a line is further from zero

    Objective(const Shop& shop, const string& name) : name(name), due(shop.n), weight(shop.n) {
        const bool weighted = name == "weighted-tardiness" || name == "weighted-flowtime";
        if (name == "total-flowtime" || name == "weighted-flowtime") due = shop.release;
        else if (weighted || is_count || name == "total-tardiness" || name == "max-tardiness")
            due = shop.due;
        else require(name == "makespan" || name.empty(), "an objective is unknown");
        require(!due.empty(), "the instance has no due dates");
        weight = weighted ? shop.weight : vector<Int>(shop.n, !name.empty());
        places = is_count ? 0 : shop.time_places + weighted * shop.weight_places;
        for (int j = 0; j < shop.n; j++) {
            const Int span = times(2, add(shop.horizon, std::abs(due[j])));
            reach = add(reach, times(max<Int>(1, weight[j]), span));
            ceiling = join(ceiling, cost(j, shop.horizon));
        }
    }

    Int cost(int job, Int end) const {
        return is_count ? end > due[job] : weight[job] * max<Int>(0, end - due[job]);
    }

    Int join(Int a, Int b) const { return is_max ? max(a, b) : a + b; }
    string describe(Int value) const { return name + " " + decimal(value, places); }
};

struct Claim {
    static constexpr Int WHOLE = 1'000'000'000;  // a gap of 100 %

    vector<Objective> f;  // always two
    bool is_front;
    Int gap;
    Pair weights = {0, 0}, caps;
    vector<Pair> points;
    string aim, limits;  // the weighted sum and the caps, in words

    Claim(const Shop& shop, const Json& proof, Pulse& pulse) {
        const string_view version = proof["version"].text;
        expect(proof["format"].word() == "exactmo-proof" && (version == "1" || version == "2"),
               "this is not version 1 or 2 of exactmo-proof");
        is_front = proof["claim"].word() == "front";
        expect(is_front || proof["claim"].word() == "optimum", "the claim is of an unknown kind");
        const int count = min<size_t>(proof["objectives"].list().size(), 3);
        require(count == 1 || count == 2, "the checker covers one or two objectives");
        for (const Json& name : proof["objectives"].items) {
            require(!name.word().empty(), "an objective is unknown");
            require(f.empty() || f[0].name != name.word(), "an objective is named twice");
            f.emplace_back(shop, name.word());
        }
        f.resize(2, Objective(shop, ""));
        caps = {f[0].ceiling, f[1].ceiling};
        gap = proof["gap"].number(9, 0, WHOLE - 1);
        if (!is_front) read_aim(proof["weights"].list(count), proof["at_most"].list(count));

        for (const Json& point : proof["points"].list()) {
            pulse.place = "point " + to_string(points.size() + 1);
            Pair v = {0, 0};
            const vector<Json>& values = point["values"].list(count);
            for (int o = 0; o < count; o++) v[o] = values[o].number(f[o].places);
            require(!point["sequences"].list().empty(), "it has no sequence");
            for (const Json& sequence : point["sequences"].items) {
                const Pair reached = evaluate(shop, sequence);
                require(reached == v, "its sequence has " + describe(reached));
                pulse.beat(shop.n * shop.m);
            }
            require(v[0] <= caps[0] && v[1] <= caps[1], "it breaks a cap");
            require(points.empty() || is_front, "an optimum is one point");
            require(points.empty() || (v[0] > points.back()[0] && v[1] < points.back()[1]),
                    "from the point before, its first value must rise and its second fall");
            points.push_back(v);
        }
    }

    void read_aim(const vector<Json>& given, const vector<Json>& at_most) {
        int places = 0;  // of the weighted sum
        for (size_t o = 0; o < given.size(); o++)
            places = max(places, given[o].places() + f[o].places);
        for (size_t o = 0; o < given.size(); o++) {
            weights[o] = given[o].number(places - f[o].places, 0);
            aim += (o ? " + " : "") + decimal(weights[o], places - f[o].places) + " * " + f[o].name;
            if (at_most[o].is_null()) continue;
            const Int cap = at_most[o].number(f[o].places);
            caps[o] = min(caps[o], cap);
            limits += (limits.empty() ? " with " : " and ") + f[o].describe(cap) + " or less";
        }
        require(weights[0] || weights[1], "all weights are zero");
        add(times(weights[0], f[0].ceiling), times(weights[1], f[1].ceiling));
    }

    Pair evaluate(const Shop& shop, const Json& sequence) const {
        vector<Int> free(shop.m), seen(shop.n);
        Pair values = {0, 0};
        for (const Json& item : sequence.list(shop.n)) {
            const int j = item.number(0, 0, shop.n - 1);
            require(!seen[j]++, "a job comes twice in its sequence");
            Int end = shop.release[j];
            for (int k = 0; k < shop.m; k++)
                if (shop.visits[j][k]) end = free[k] = max(end, free[k]) + shop.p[j][k];
            for (int o : {0, 1}) values[o] = f[o].join(values[o], f[o].cost(j, end));
        }
        return values;
    }

    string describe(Pair v) const {
        return f[0].describe(v[0]) + (f[1].name.empty() ? "" : " and " + f[1].describe(v[1]));
    }

    string in_words() const {
        const string within = "within a gap of " + decimal(gap, 7) + "% ";
        string words;
        if (is_front && gap) words = "each Pareto point has one of these " + within + "of it";
        else if (is_front) words = "the complete Pareto front is";
        else if (points.empty()) words = "there is no schedule" + limits;
        else words = "of all schedules" + limits + ", this one is " +
                     (gap ? within + "of the least " : "Pareto optimal and has the least ") + aim;
        for (Pair point : points) words += "\n  " + describe(point);
        return words;
    }

    // The value times (1 - gap), rounded up.
    Int less_gap(Int v) const { return v - v / WHOLE * gap - v % WHOLE * gap / WHOLE; }

    // Whether a schedule with these values would make the claim false. Lower ones then would too.
    bool refuted_by(Pair v) const {
        if (v[0] > caps[0] || v[1] > caps[1]) return false;
        if (is_front) {
            const auto reaches = [&](Pair point) { return less_gap(point[0]) <= v[0]; };
            const auto after = std::partition_point(points.begin(), points.end(), reaches);
            return after == points.begin() || less_gap(after[-1][1]) > v[1];
        }
        if (points.empty() || dot(weights, v) < less_gap(dot(weights, points[0]))) return true;
        return !gap && v != points[0] && v[0] <= points[0][0] && v[1] <= points[0][1];
    }

    // All values that refute the claim are at or under one of these, which rise in the first
    // objective and fall in the second. A long slope gets coarser steps, which lie outside it.
    vector<Pair> corners() const {
        const auto furthest = [&](Pair v, int o) {
            for (Int step = Int(1) << 61; step; step /= 2) {
                v[o] += step;
                if (!refuted_by(v)) v[o] -= step;
            }
            return v;
        };
        const Int last = furthest({0, 0}, 0)[0], stride = weights[0] && weights[1] ? last >> 14 : 0;
        vector<Pair> found;
        for (Int x = 0; refuted_by({x, 0}); x = found.back()[0] + 1) {
            const Pair corner = furthest(furthest({x, 0}, 1), 0);
            found.push_back({max(corner[0], min(x + stride, last)), corner[1]});
        }
        return found;
    }
};

// ---- Bounds -------------------------------------------------------------------------------------

// For a prefix that frees machine k at C[k], with the jobs R left, and for each way to go on whose
// values keep to the caps:
//
//     weights . values  >=  weights . (the prefix's costs, in a sum)  +  of_set(R)  +  of_times(R, C)
struct Cut {
    Pair weights, caps = {LIMIT, LIMIT};
    size_t most_jobs = SIZE_MAX;  // in R

    explicit Cut(const Json& cut) {
        for (int o : {0, 1}) weights[o] = cut["weights"].list(2)[o].number(0, 0);
    }
    virtual ~Cut() = default;
    virtual Int of_set(const vector<int>& rest) const = 0;
    virtual Int of_times(const vector<int>& rest, const Int* free) const = 0;

    bool holds_at(Pair corner) const { return corner[0] <= caps[0] && corner[1] <= caps[1]; }
};

// A job ends no sooner than any path to its last operation, and a flow is a mixture of paths.
// Release dates only delay jobs further, but one that skips a machine may overtake others.
struct FlowCut : Cut {
    vector<vector<int32_t>> entering;
    vector<Int> job_value, constant = {0};

    Int of_set(const vector<int>& rest) const override {
        Int sum = constant[rest.size()];
        for (int j : rest) sum += job_value[j];
        return sum;
    }

    Int of_times(const vector<int>& rest, const Int* free) const override {
        Int sum = 0;
        for (Int flow : entering[rest.size()]) sum += flow * *free++;
        return sum;
    }

    FlowCut(const Shop& shop, const vector<Objective>& f, const Json& cut, Pulse& pulse)
        : Cut(cut), entering(1, vector<int32_t>(shop.m)), job_value(shop.n, LIMIT) {
        const int m = shop.m;
        for (const vector<int>& jobs : shop.visitors)
            require(Int(jobs.size()) == shop.n, "flows do not hold where jobs skip machines");
        const vector<Json>& positions = cut["positions"].list();
        most_jobs = positions.size();
        Pair unspent = weights;  // a maximum has its weight to give out in all, a sum each time
        Int most = 0;
        for (auto position = positions.rbegin(); position != positions.rend(); position++) {
            const vector<Json>& row = position->list(m + 3);
            const Pair exit = {row[m].number(0, 0, f[0].is_max ? unspent[0] : LIMIT),
                               row[m + 1].number(0, 0, f[1].is_max ? unspent[1] : LIMIT)};
            const Int value = row[m + 2].number();
            vector<Int> through(m);
            vector<int32_t> along(m);
            Int down = add(exit[0], exit[1]), flow = 0;
            for (int k = m - 1; k >= 0; k--) {
                through[k] = add(down, entering.back()[k]);
                along[k] = row[k].number(0, 0, INT32_MAX);
                down = through[k] - along[k];
                require(down >= 0 && (k || !down), "its flow is not conserved");
                flow = add(flow, along[k]);
            }
            for (int j = 0; j < shop.n; j++) {
                Int price = -value;
                for (int k = 0; k < m; k++) price = add(price, times(through[k], shop.p[j][k]));
                for (int o : {0, 1}) {  // the function bends, or jumps up, only at the due date
                    const Int share = f[o].is_max ? exit[o] : weights[o], due = f[o].due[j];
                    const auto at = [&](Int end) {
                        return add(times(share, f[o].cost(j, end)), -times(exit[o], end));
                    };
                    price = add(price, min({at(0), at(max<Int>(0, due)), at(shop.horizon)}));
                }
                job_value[j] = min(job_value[j], price);
            }
            for (int o : {0, 1}) unspent[o] -= f[o].is_max ? exit[o] : 0;
            entering.push_back(along);
            constant.push_back(add(constant.back(), value));
            most = max(most, add(std::abs(constant.back()), times(flow, shop.horizon)));
            pulse.beat(10 * shop.n * m);
        }
        for (Int each : job_value) most = add(most, std::abs(each));  // so no side overflows
        for (int o : {0, 1}) most = add(most, times(weights[o], f[o].ceiling));
    }
};

// Each unit of a machine's time has a price. A route is a start for each operation of one job, as
// if it were alone, and costs the prices of its time plus the job's weighted costs. The jobs that
// are left use machine k one at a time and from C[k] on, so they pay at most for all that time.
// Their weighted costs are thus at least their cheapest routes, less that payment.
struct PriceCut : Cut {
    const Shop& shop;
    // Prices change only at the boundaries start + i * step, for i from 1 to `steps`. The first
    // price also holds before `start`, and the price after the last boundary is zero.
    Int start, step, steps;
    vector<vector<Int>> price, later;  // [machine][i]: after boundary i; for all the time after it
    // [machine][i][job]: the cheapest route that starts on this machine at boundary i or later, or
    // at any time for i = 0. It is 0 for a machine that the job skips.
    vector<Int> cheapest;
    Int no_route = 1;  // over all prices and weighted values together, so it excludes any corner

    Int of_set(const vector<int>&) const override { return 0; }

    // A job's route is no cheaper than what any one machine leaves it. Time is rounded here alone:
    // C[k] down to a boundary, which admits more routes.
    Int of_times(const vector<int>& rest, const Int* free) const override {
        const int n = shop.n;
        Int sum = 0, routes[1000];
        std::fill_n(routes, n, 0);
        for (int k = 0; k < shop.m; k++) {
            const Int* row = &cheapest[(k * (steps + 1) + boundary_before(free[k])) * n];
            for (int j = 0; j < n; j++) routes[j] = max(routes[j], row[j]);
            sum -= price_from(k, free[k]);
        }
        for (int j : rest) sum += routes[j];
        return sum;
    }

    Int boundary_before(Int time) const { return std::clamp<Int>((time - start) / step, 0, steps); }

    // Of all the machine's time from `time` on, which is from 0 to the horizon.
    Int price_from(int k, Int time) const {
        const Int i = boundary_before(time);
        return later[k][i] - (time - start - i * step) * price[k][i];
    }

    PriceCut(const Shop& shop, const vector<Objective>& f, const Json& cut, Pulse& pulse)
        : Cut(cut), shop(shop), start(cut["start"].number(0, 0, shop.horizon)),
          step(cut["step"].number(0, 1)), steps(cut["prices"].list(shop.m)[0].list().size()) {
        require(times(steps + 1, shop.m * (shop.n + shop.m)) <= 1 << 24, "it has too many prices");
        add(times(steps, step), shop.horizon);  // so no boundary overflows
        price = later = vector(shop.m, vector<Int>(steps + 1));
        for (int k = 0; k < shop.m; k++) {
            for (Int i = steps - 1; i >= 0; i--) {
                price[k][i] = cut["prices"].items[k].list(steps)[i].number(0, 0);
                later[k][i] = add(later[k][i + 1], times(price[k][i], step));
            }
            no_route = add(no_route, add(later[k][0], times(price[k][0], start)));
        }
        for (int o : {0, 1}) {
            require(!f[o].is_max || !weights[o], "prices give no weight to a maximum");
            const Json& cap = cut["caps"].list(2)[o];
            if (!cap.is_null()) caps[o] = cap.number(0, 0, f[o].ceiling);
            no_route = add(no_route, times(weights[o], f[o].ceiling));
        }
        times(no_route, shop.n + 2);  // no route costs more than `no_route`, so no side overflows
        cheapest.resize(shop.m * (steps + 1) * shop.n);
        for (int j = 0; j < shop.n; j++) route(j, f, pulse);
    }

    // A route is how long the job has waited in all before each operation, which never falls. It
    // ends by the horizon, as every schedule does, and within the cap on each maximum.
    //
    // These are the least and the longest wait, and all at which a start or an end meets a boundary
    // or the cost of the end bends or jumps. Between two of them all costs are linear. So the
    // operations that share any other wait can move together, in one direction at no cost, until
    // they meet one of these or other operations. No other wait is needed for a cheapest route.
    vector<Int> waits_of(int j, const vector<Objective>& f) const {
        const Int end = shop.head[j][0] + shop.p[j][0] + shop.tail[j][0];
        Int longest = shop.horizon - end;
        for (int o : {0, 1})
            if (f[o].is_max && caps[o] < LIMIT) longest = min(longest, f[o].due[j] + caps[o] - end);
        vector<Int> waits = {0, longest};
        for (int o : {0, 1}) waits.insert(waits.end(), {f[o].due[j] - end, f[o].due[j] + 1 - end});
        std::sort(waits.begin(), waits.end());
        for (int k = 0; k <= shop.m; k++) {
            const Int time = k < shop.m ? shop.head[j][k] : end;
            for (Int i = 1; i <= steps; i++) waits.push_back(start + i * step - time);
            std::inplace_merge(waits.begin(), waits.end() - steps, waits.end());
            waits.erase(std::unique(waits.begin(), waits.end()), waits.end());
        }
        const auto is_impossible = [&](Int wait) { return wait < 0 || wait > longest; };
        waits.erase(std::remove_if(waits.begin(), waits.end(), is_impossible), waits.end());
        return waits;
    }

    void route(int j, const vector<Objective>& f, Pulse& pulse) {
        const vector<Int> waits = waits_of(j, f);
        const int m = shop.m, count = waits.size();
        // By wait: the price of operation k; the least price of the operations before it, with no
        // longer wait; and the least cost of those after it and of the end, with no shorter one.
        vector<vector<Int>> paid(m, vector<Int>(count)), before(m + 1, vector<Int>(count));
        vector<Int> after(count);
        for (int k = 0; k < m; k++, pulse.beat(10 * count))
            for (int w = 0; w < count; w++) {
                const Int time = shop.head[j][k] + waits[w];
                paid[k][w] = price_from(k, time) - price_from(k, time + shop.p[j][k]);
                before[k + 1][w] = min(w ? before[k + 1][w - 1] : LIMIT, before[k][w] + paid[k][w]);
            }
        for (int w = 0; w < count; w++) {
            const Int end = shop.head[j][m - 1] + shop.p[j][m - 1] + waits[w];
            after[w] = dot(weights, {f[0].cost(j, end), f[1].cost(j, end)});
        }
        for (int k = m - 1; k >= 0; k--) {
            Int onward = no_route, whole = no_route;  // the least of each, from wait `w` up
            for (Int i = steps, w = count - 1; i >= 0; i--) {
                for (; w >= 0 && (!i || shop.head[j][k] + waits[w] >= start + i * step); w--) {
                    whole = min(whole, before[k][w] + paid[k][w] + after[w]);
                    after[w] = onward = min(onward, paid[k][w] + after[w]);
                }
                if (shop.visits[j][k]) cheapest[(k * (steps + 1) + i) * shop.n + j] = whole;
            }
        }
    }
};

inline std::shared_ptr<const Cut> read_cut(const Shop& shop, const Claim& claim, const Json& cut,
                                           Pulse& pulse) {
    if (cut.has("prices")) return std::make_shared<PriceCut>(shop, claim.f, cut, pulse);
    return std::make_shared<FlowCut>(shop, claim.f, cut, pulse);
}

// Lower bounds on what the jobs that are left cost in one objective: a line in each machine's C[k].
// That machine is alone, and each job's tail follows at once. Jackson's order is then best for a
// maximum. A sum is at least the lateness of any of its jobs, for which Smith's order is best.
// A count has no lines.
template <class Value>
struct Lines {
    const Shop& shop;
    const Objective& f;
    vector<vector<int>> orders;  // by machine
    vector<Value> slope, intercept;

    Lines(const Shop& shop, const Objective& f)
        : shop(shop), f(f), orders(shop.visitors), slope(shop.m), intercept(shop.m) {
        for (int k = 0; k < shop.m; k++) {
            if (f.is_count) orders[k].clear();
            std::sort(orders[k].begin(), orders[k].end());
            std::stable_sort(orders[k].begin(), orders[k].end(), [&](int a, int b) {
                if (f.is_max) return f.due[a] - shop.tail[a][k] < f.due[b] - shop.tail[b][k];
                if (!f.weight[a] || !f.weight[b]) return f.weight[a] > f.weight[b];
                return shop.p[a][k] * f.weight[b] < shop.p[b][k] * f.weight[a];
            });
        }
    }

    // A sum takes the jobs that would be late after a typical prefix.
    void draw(const Set& left, const Value* typical) {
        for (int k = 0; k < shop.m; k++) {
            Int end = 0, weight = 0, total = f.is_max ? -shop.horizon : 0;
            for (int j : orders[k]) {
                const Int late = end + shop.p[j][k] + shop.tail[j][k] - f.due[j];
                if (!left[j] || (!f.is_max && late + typical[k] <= 0)) continue;
                end += shop.p[j][k];
                weight += f.weight[j];
                total = f.join(total, f.weight[j] * late);
            }
            slope[k] = f.is_max ? 1 : weight;
            intercept[k] = total;
        }
    }

    Int bound(const Value* free, Int so_far) const {
        Value best = 0;
        for (int k = 0; k < shop.m; k++) best = max(best, slope[k] * free[k] + intercept[k]);
        return f.join(so_far, best);
    }
};

// Whether some schedule has a makespan under `floor`, by a search from both ends. `ends[0]` is when
// the prefix frees each machine; `ends[1]` how long the suffix takes from its start on each.
using Ends = std::array<vector<Int>, 2>;

inline bool undercut(const Shop& shop, Int floor, const Ends& ends, const Set& left, Pulse& pulse) {
    if (left.find(1) == left.npos) return true;
    pulse.beat(4 * shop.n * shop.m);
    vector<Int> load(shop.m), moved(shop.m);
    for (int k = 0; k < shop.m; k++) {  // the jobs that reach a machine last must fit after that
        Int tail = LIMIT;
        for (int j : shop.visitors[k]) {
            if (!left[j]) continue;
            load[k] += shop.p[j][k], tail = min(tail, shop.tail[j][k]);
            if (shop.head[j][k] + load[k] + max(tail, ends[1][k]) >= floor) return false;
        }
    }
    // With job j next at one end, each machine must still do its load between the two ends.
    const auto room_after = [&](int side, int j) -> Int {
        if (!shop.may_take(left, j)) return 0;
        Int time = side ? 0 : shop.release[j], room = floor;
        for (int step = 0; step < shop.m && room > 0; step++) {
            const int k = side ? shop.m - 1 - step : step;
            const Int start = shop.visits[j][k] ? max(time, ends[side][k]) : ends[side][k];
            moved[k] = start + shop.p[j][k];
            if (shop.visits[j][k]) time = moved[k];
            room = min(room, floor - start - load[k] - ends[1 - side][k]);
        }
        return max<Int>(0, side ? min(room, floor - shop.release[j] - time) : room);
    };
    Pair room = {0, 0};
    for (int side : {0, 1})
        for (int j = 0; j < shop.n; j++) room[side] += room_after(side, j);
    const int side = room[1] < room[0];  // either would do
    for (int j = 0; j < shop.n && room[side]; j++) {
        if (!room_after(side, j)) continue;
        const Ends next = {side ? ends[0] : moved, side ? moved : ends[1]};
        if (undercut(shop, floor, next, without(left, j), pulse)) return true;
    }
    return false;
}

// ---- The search ---------------------------------------------------------------------------------

// A label stands for a prefix: when it frees each of the m machines, and then its two costs so far.
// If some schedule refutes the claim, then in each layer some label leads to one that does.
template <class Value>  // it holds the reach of both objectives
struct Sweep {
    using Layer = std::map<Set, vector<Value>>;
    static constexpr Int UNKNOWN = INT64_MIN;

    const Shop& shop;
    const Claim& claim;
    Pulse& pulse;
    const int m = shop.m, width = m + 2;
    vector<Pair> corners = claim.corners();
    std::array<Lines<Value>, 2> lines = {{{shop, claim.f[0]}, {shop, claim.f[1]}}};
    vector<const Cut*> cuts = {};         // those of the layer that is being built
    vector<int> rest = {};                // the jobs of the current set
    vector<Int> shortest = {};            // of their times, by machine; -horizon if one skips it
    Int first_release = 0;                // of those jobs
    vector<Int> bases = {}, levels = {};  // of each cut: for the current set, and label
    vector<Int> widened = {};             // the current label
    size_t latest = 0;                    // the cut to try first

    // A maximum may start from any lower bound on it, as that changes no schedule's value.
    Layer root(Int floor) const {
        vector<Value> label(width);
        for (int o : {0, 1}) label[m + o] = claim.f[o].name == "makespan" ? floor : 0;
        return {{Set(shop.n, 1), label}};
    }

    void turn_to(const Set& left, const Value* typical) {
        rest.clear();
        for (int j = 0; j < shop.n; j++)
            if (left[j]) rest.push_back(j);
        shortest.assign(m, rest.empty() ? 0 : LIMIT);
        first_release = rest.empty() ? 0 : LIMIT;
        for (int j : rest) {
            first_release = min(first_release, shop.release[j]);
            for (int k = 0; k < m; k++) shortest[k] = min(shortest[k], shop.p[j][k]);
        }
        const auto skips = [&](int k) {
            if (Int(shop.visitors[k].size()) == shop.n) return false;
            return std::any_of(rest.begin(), rest.end(), [&](int j) { return !shop.visits[j][k]; });
        };
        for (int k = 0; k < m; k++)
            if (skips(k)) shortest[k] = -shop.horizon;
        for (auto& each : lines) each.draw(left, typical);
        bases.assign(cuts.size(), UNKNOWN);
        pulse.beat(5 * shop.n * m);
    }

    // No job reaches a machine before its release. Nor, if all visit the machine before it, before
    // that one is free and has done its shortest time.
    void append(const Value* parent, int j, Value* child) const {
        const char* visits = shop.visits[j].data();
        Int end = shop.release[j], free = 0;
        for (int k = 0; k < m; k++) {
            if (visits[k]) end = max<Int>(end, parent[k]) + shop.p[j][k];
            child[k] = max(free, max(first_release, visits[k] ? end : parent[k]));
            free = child[k] + shortest[k];
        }
        for (int o : {0, 1}) child[m + o] = claim.f[o].join(parent[m + o], claim.f[o].cost(j, end));
    }

    Pair bounds(const Value* label) const {
        return {lines[0].bound(label, label[m]), lines[1].bound(label, label[m + 1])};
    }

    // The corners that are no lower than `low` in the first objective start here.
    auto first_corner(Pair low) const {
        const auto is_left_of = [&](Pair corner) { return corner[0] < low[0]; };
        return std::partition_point(corners.begin(), corners.end(), is_left_of);
    }

    // The right side of a cut.
    Int level(size_t c, const Int* label) {
        const Cut& cut = *cuts[c];
        if (bases[c] == UNKNOWN) bases[c] = cut.of_set(rest);
        const Pair spent = {claim.f[0].is_max ? 0 : label[m], claim.f[1].is_max ? 0 : label[m + 1]};
        return dot(cut.weights, spent) + bases[c] + cut.of_times(rest, label);
    }

    // Whether the label's lines and all the cuts leave room for some corner.
    bool passes_cuts(const Value* label) {
        const Pair low = bounds(label);
        levels.assign(cuts.size(), UNKNOWN), widened.assign(label, label + width);
        for (auto at = first_corner(low); at != corners.end() && (*at)[1] >= low[1]; at++)
            for (size_t passed = 0;; passed++, latest++, pulse.beat(m)) {
                if (passed == cuts.size()) return true;
                if (latest >= cuts.size()) latest = 0;
                if (!cuts[latest]->holds_at(*at)) continue;
                if (levels[latest] == UNKNOWN) levels[latest] = level(latest, widened.data());
                if (levels[latest] > dot(cuts[latest]->weights, *at)) break;
            }
        return false;
    }

    // Adds to `found` the children that their lines leave in reach of some corner.
    void extend(const vector<Value>& parents, int job, vector<Value>& found) {
        vector<Value> child(width);
        for (size_t at = 0; at < parents.size(); at += width, pulse.beat(5 * m)) {
            append(&parents[at], job, child.data());
            const Pair low = bounds(child.data());
            const auto corner = first_corner(low);
            if (corner == corners.end() || (*corner)[1] < low[1]) continue;
            for (int o : {0, 1})
                if (claim.f[o].is_max) child[m + o] = low[o];
            found.insert(found.end(), child.begin(), child.end());
        }
    }

    // The labels that pass the cuts, and that no other matches or beats in every number. Only an
    // earlier one in `order` can do that, and they are compared a block at a time.
    vector<Value> sift(const vector<Value>& found) {
        constexpr size_t BLOCK = 32;
        vector<std::pair<uint64_t, const Value*>> order;
        for (auto label = found.data(); label != found.data() + found.size(); label += width)
            order.push_back({std::accumulate(label, label + width, uint64_t(0)), label});
        std::sort(order.begin(), order.end());
        vector<vector<Value>> blocks;  // each is [number][label]
        vector<Value> kept;
        size_t count = 0;
        for (const auto& entry : order) {
            const Value* label = entry.second;
            const auto dominates = [&](const vector<Value>& block) {
                Value signs[BLOCK] = {};  // negative for a label that is worse in some number
                for (int k = 0; k < width; k++)
                    for (size_t i = 0; i < BLOCK; i++) signs[i] |= label[k] - block[k * BLOCK + i];
                return std::accumulate(signs, signs + BLOCK, Value(-1), std::bit_and<>()) >= 0;
            };
            pulse.beat(count + BLOCK);
            if (std::any_of(blocks.rbegin(), blocks.rend(), dominates)) continue;
            if (count % BLOCK == 0)
                blocks.emplace_back(width * BLOCK, std::numeric_limits<Value>::max());
            for (int k = 0; k < width; k++) blocks.back()[k * BLOCK + count % BLOCK] = label[k];
            count++;
            if (passes_cuts(label)) kept.insert(kept.end(), label, label + width);
        }
        kept.shrink_to_fit();
        return kept;
    }

    // Each job walks through the parents in order, so the children's sets come in order too.
    Layer children(Layer parents) {
        std::multimap<Set, std::pair<int, typename Layer::iterator>> moves;  // each job's next one
        const auto walk = [&](int job, auto parent) {
            while (parent != parents.end() && !shop.may_take(parent->first, job)) parent++;
            if (parent != parents.end()) moves.insert({without(parent->first, job), {job, parent}});
        };
        for (int job = 0; job < shop.n; job++) walk(job, parents.begin());
        Layer layer;
        for (vector<Value> found, typical(width); !moves.empty(); found.clear()) {
            const auto [left, first] = *moves.begin();
            shortest.assign(m, -shop.horizon), first_release = 0;
            append(first.second->second.data(), first.first, typical.data());
            turn_to(left, typical.data());
            while (!moves.empty() && moves.begin()->first == left) {
                const auto [job, parent] = moves.extract(moves.begin()).mapped();
                extend(parent->second, job, found);
                walk(job, std::next(parent));
            }
            if (vector<Value> kept = sift(found); !kept.empty()) {
                pulse.labels += kept.size() / width;
                layer.emplace_hint(layer.end(), left, std::move(kept));
            }
            // A set comes after its children, so these have no more.
            while (parents.begin()->first < left) parents.erase(parents.begin());
        }
        return layer;
    }

    // With no job left, a label's costs are the values of a schedule.
    void conclude(const Layer& last) const {
        pulse.place = "the claim is false";
        for (const auto& [left, labels] : last)
            for (size_t at = m; at < labels.size(); at += width) {
                const Pair values = {labels[at], labels[at + 1]};
                require(!claim.refuted_by(values), "a schedule has " + claim.describe(values));
            }
    }
};

template <class Value>
void search(const Shop& shop, const Claim& claim, const Json& hints, Pulse& pulse) {
    Sweep<Value> sweep{shop, claim, pulse};
    const vector<Json>& cuts = hints["cuts"].list();
    pulse.place = "the makespan floor";
    const Int floor = hints["makespan_floor"].number(0, 0, shop.horizon);
    const Ends idle = {vector<Int>(shop.m), vector<Int>(shop.m)};
    require(!undercut(shop, floor, idle, Set(shop.n, 1), pulse), "a schedule is under it");
    auto layer = sweep.root(floor);
    std::map<Int, std::shared_ptr<const Cut>> held;  // one layer's, as prices take much memory
    for (int depth = 1; depth <= shop.n; depth++) {
        const string place = pulse.place = "layer " + to_string(depth) + " of " + to_string(shop.n);
        auto before = std::exchange(held, {});
        sweep.cuts.clear();
        for (const Json& item : hints["layers"].list(shop.n)[depth - 1].list()) {
            const Int index = item.number(0, 0, Int(cuts.size()) - 1);
            pulse.place = "cut " + to_string(index);
            if (!before[index]) before[index] = read_cut(shop, claim, cuts[index], pulse);
            sweep.cuts.push_back((held[index] = before[index]).get());
            pulse.place = place;
            require(held[index]->most_jobs >= size_t(shop.n - depth), "a cut is too short");
        }
        layer = sweep.children(std::move(layer));
    }
    sweep.conclude(layer);
}

// The verdict, with what is proven or else the first thing that fails.
inline std::pair<int, string> check(string_view instance, string_view proof, Pulse& pulse) {
    try {
        pulse.place = "the instance";
        const Shop shop(Json::parse(instance, pulse));
        pulse.place = "the proof";
        const Json file = Json::parse(proof, pulse);
        const Claim claim(shop, file, pulse);
        pulse.place = "the hints";
        const bool narrow = max(claim.f[0].reach, claim.f[1].reach) < INT32_MAX;
        (narrow ? search<int32_t> : search<Int>)(shop, claim, file["hints"], pulse);
        return {PROVEN, claim.in_words()};
    } catch (const Failure& failure) {
        return {failure.verdict, pulse.place + ": " + failure.what()};
    } catch (const std::bad_alloc&) {
        return {OUT_OF_MEMORY, "out of memory"};
    }
}

}  // namespace checker

#ifndef CHECKER_WITHOUT_MAIN
int main(int count, char** paths) {
    std::stringstream instance, proof;
    if (count != 3 || !(instance << std::ifstream(paths[1]).rdbuf()) ||
        !(proof << std::ifstream(paths[2]).rdbuf())) {
        std::cerr << "usage: checker INSTANCE.json PROOF.json, two files that can be read\n";
        return checker::UNREADABLE;
    }
    checker::Pulse pulse;
    const auto [verdict, why] = checker::check(instance.str(), proof.str(), pulse);
    if (verdict == checker::PROVEN) std::cout << "proven, after " << pulse.labels << " labels: ";
    std::cout << why << "\n";
    return verdict;
}
#endif
