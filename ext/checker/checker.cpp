// Checks a proof about the schedules of a permutation flow shop. The format and the argument are
// in docs/explanation/proofs.md. This file stands alone:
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
#include <numeric>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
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
// bounded the result beforehand: see `Objective::reach`, `Claim::read_aim` and the end of `Cut`.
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
    vector<vector<Int>> p, tail;  // [job][machine]: its time there; its times on later machines
    vector<Int> due, weight;
    vector<int> twin;  // the last job before this one that has the same numbers, or -1
    Int horizon = 0;   // no job ends later: each step of a path enters a new job or machine

    explicit Shop(const Json& file) {
        const std::set<string> known = {"times", "due", "weights", "name", "job_names", "notes",
                                        "machine_names", "format", "version", "exactmo_version"};
        for (const string& key : file.keys)
            require(known.count(key), "the checker does not cover \"" + key + '"');
        const vector<Json>& rows = file["times"].list();
        n = min<size_t>(rows.size(), 1001);
        m = n ? min<size_t>(rows[0].list().size(), 1001) : 0;
        require(m > 0 && max(n, m) <= 1000, "the checker covers 1 to 1,000 jobs and machines");
        const Json dues = file.has("due") ? file["due"] : Json();
        const Json weights = file.has("weights") ? file["weights"] : Json();
        time_places = max(file["times"].places(), dues.places());
        weight_places = weights.places();

        p = tail = vector(n, vector<Int>(m));
        vector<Int> longest(m);
        for (int j = 0; j < n; j++) {
            for (int k = m - 1; k >= 0; k--) {
                require(rows[j].list(m)[k].text != "null", "the checker does not cover skips");
                p[j][k] = rows[j].items[k].number(time_places, 0);
                longest[k] = max(longest[k], p[j][k]);
                if (k + 1 < m) tail[j][k] = add(tail[j][k + 1], p[j][k + 1]);
            }
            horizon = add(horizon, *std::max_element(p[j].begin(), p[j].end()));
        }
        horizon = std::accumulate(longest.begin(), longest.end(), horizon, add);
        twin.assign(n, -1);
        weight.assign(n, 1);
        for (int j = 0; j < n; j++) {
            if (dues.text != "null") {  // a job without a due date is never late
                const Json& date = dues.list(n)[j];
                due.push_back(min(horizon, date.text == "null" ? LIMIT : date.number(time_places)));
            }
            if (weights.text != "null") weight[j] = weights.list(n)[j].number(weight_places, 0);
            for (int i = 0; i < j; i++)
                if (p[i] == p[j] && weight[i] == weight[j] && (due.empty() || due[i] == due[j]))
                    twin[j] = i;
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
    vector<Int> due, weight;
    int places = 0;   // the decimals of its values
    Int ceiling = 0;  // no value is larger
    Int reach = 0;    // no time, cost, lateness or term of a line is further from zero

    Objective(const Shop& shop, const string& name) : name(name), due(shop.n), weight(shop.n) {
        const bool weighted = name == "weighted-tardiness";
        if (weighted || name == "total-tardiness" || name == "max-tardiness") due = shop.due;
        else require(is_max || name == "total-flowtime" || name.empty(), "an objective is unknown");
        require(!due.empty(), "the instance has no due dates");
        weight = weighted ? shop.weight : vector<Int>(shop.n, !name.empty());
        places = shop.time_places + weighted * shop.weight_places;
        for (int j = 0; j < shop.n; j++) {
            const Int span = times(2, add(shop.horizon, std::abs(due[j])));
            reach = add(reach, times(max<Int>(1, weight[j]), span));
            ceiling = join(ceiling, cost(j, shop.horizon));
        }
    }

    Int cost(int job, Int end) const { return weight[job] * max<Int>(0, end - due[job]); }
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
        expect(proof["format"].word() == "exactmo-proof" && proof["version"].text == "1",
               "this is not version 1 of exactmo-proof");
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
            if (at_most[o].text == "null") continue;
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
            Int end = 0;
            for (int k = 0; k < shop.m; k++) end = free[k] = max(end, free[k]) + shop.p[j][k];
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

// A job ends no sooner than any path to its last operation, and a flow is a mixture of paths. So
// for a prefix that frees machine k at C[k], with the jobs R left, and for each way to go on:
//
//     weights . values  >=  weights . (the prefix's costs, in a sum)  +  entering[|R|] . C
//                           +  job_value summed over R  +  constant[|R|]
struct Cut {
    Pair weights;
    vector<vector<int32_t>> entering;
    vector<Int> job_value, constant = {0};

    Cut(const Shop& shop, const vector<Objective>& f, const Json& cut, Pulse& pulse)
        : entering(1, vector<int32_t>(shop.m)), job_value(shop.n, LIMIT) {
        const int m = shop.m;
        for (int o : {0, 1}) weights[o] = cut["weights"].list(2)[o].number(0, 0);
        const vector<Json>& positions = cut["positions"].list();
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
                for (int o : {0, 1}) {  // the least of a function that bends only at the due date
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

// Lower bounds on what the jobs that are left cost in one objective: a line in each machine's C[k].
// That machine is alone, and each job's tail follows at once. Jackson's order is then best for a
// maximum. A sum is at least the lateness of any of its jobs, for which Smith's order is best.
template <class Value>
struct Lines {
    const Shop& shop;
    const Objective& f;
    vector<vector<int>> orders;  // by machine
    vector<Value> slope, intercept;

    Lines(const Shop& shop, const Objective& f)
        : shop(shop), f(f), orders(shop.m, vector<int>(shop.n)), slope(shop.m), intercept(shop.m) {
        for (int k = 0; k < shop.m; k++) {
            std::iota(orders[k].begin(), orders[k].end(), 0);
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
    for (int j = 0; j < shop.n; j++)
        for (int k = 0; left[j] && k < shop.m; k++) load[k] += shop.p[j][k];
    // With job j next at one end, each machine must still do its load between the two ends.
    const auto room_after = [&](int side, int j) -> Int {
        if (!shop.may_take(left, j)) return 0;
        Int time = 0, room = floor;
        for (int step = 0; step < shop.m && room > 0; step++) {
            const int k = side ? shop.m - 1 - step : step;
            const Int start = max(time, ends[side][k]);
            time = moved[k] = start + shop.p[j][k];
            room = min(room, floor - start - load[k] - ends[1 - side][k]);
        }
        return max<Int>(0, room);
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
    const vector<Pair> corners = claim.corners();
    std::array<Lines<Value>, 2> lines = {{{shop, claim.f[0]}, {shop, claim.f[1]}}};
    vector<const Cut*> cuts = {};         // those of the layer that is being built
    vector<int> rest = {};                // the jobs of the current set
    vector<Int> shortest = {};            // of their times, by machine
    vector<Int> bases = {}, levels = {};  // of each cut: for the current set, and label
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
        for (int j : rest)
            for (int k = 0; k < m; k++) shortest[k] = min(shortest[k], shop.p[j][k]);
        for (auto& each : lines) each.draw(left, typical);
        bases.assign(cuts.size(), UNKNOWN);
        pulse.beat(5 * shop.n * m);
    }

    // No job reaches a machine before the one before it is free and has done its shortest time.
    void append(const Value* parent, int j, Value* child) const {
        Int end = 0, free = 0;
        for (int k = 0; k < m; k++) {
            end = max<Int>(end, parent[k]) + shop.p[j][k];
            child[k] = max(free, end);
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
    Int level(size_t c, const Value* label) {
        const Cut& cut = *cuts[c];
        if (bases[c] == UNKNOWN) {
            bases[c] = cut.constant[rest.size()];
            for (int j : rest) bases[c] += cut.job_value[j];
        }
        const Pair spent = {claim.f[0].is_max ? 0 : label[m], claim.f[1].is_max ? 0 : label[m + 1]};
        Int sum = bases[c] + dot(cut.weights, spent);
        for (int k = 0; k < m; k++) sum += Int(cut.entering[rest.size()][k]) * label[k];
        return sum;
    }

    // Whether the label's lines and all the cuts leave room for some corner.
    bool passes_cuts(const Value* label) {
        const Pair low = bounds(label);
        levels.assign(cuts.size(), UNKNOWN);
        for (auto at = first_corner(low); at != corners.end() && (*at)[1] >= low[1]; at++)
            for (size_t passed = 0;; passed++, latest++, pulse.beat(m)) {
                if (passed == cuts.size()) return true;
                if (latest >= cuts.size()) latest = 0;
                if (levels[latest] == UNKNOWN) levels[latest] = level(latest, label);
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
            shortest.assign(m, 0);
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
    vector<Cut> cuts;
    for (const Json& cut : hints["cuts"].list()) {
        pulse.place = "cut " + to_string(cuts.size());
        cuts.emplace_back(shop, claim.f, cut, pulse);
    }
    pulse.place = "the makespan floor";
    const Int floor = hints["makespan_floor"].number(0, 0, shop.horizon);
    const Ends idle = {vector<Int>(shop.m), vector<Int>(shop.m)};
    require(!undercut(shop, floor, idle, Set(shop.n, 1), pulse), "a schedule is under it");
    auto layer = sweep.root(floor);
    for (int depth = 1; depth <= shop.n; depth++) {
        pulse.place = "layer " + to_string(depth) + " of " + to_string(shop.n);
        sweep.cuts.clear();
        for (const Json& index : hints["layers"].list(shop.n)[depth - 1].list()) {
            sweep.cuts.push_back(&cuts[index.number(0, 0, Int(cuts.size()) - 1)]);
            require(Int(sweep.cuts.back()->constant.size()) > shop.n - depth, "a cut is too short");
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
