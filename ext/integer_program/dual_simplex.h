// The linear relaxation of a `Program`, in floats. Nothing here is trusted: it only suggests
// multipliers for the rows, and values to branch on.
//
// It is the dual simplex method with steepest-edge pricing and bound flipping, on a dense inverse.
// All variables have two bounds, so any basis is dual feasible once each is at the right one.
#pragma once

#include "program.h"

struct Basis {
    std::vector<int> variables;  // one for each row
    Reals inverse, norms;        // row after row, and each row's squared length
    int age = 0;                 // pivots since it was computed afresh
};

class DualSimplex {
public:
    enum class Ending { OPTIMAL, ABOVE_CUTOFF, INFEASIBLE, UNFINISHED };

    int64_t work = 0;  // about the number of multiplications so far
    double objective = 0;

    explicit DualSimplex(const Program& program)
        : p(program), m(program.rows), positions(p.terms.size(), NONBASIC),
          at_upper(p.terms.size()), reduced(p.terms.size()), alphas(p.terms.size()),
          lengths(p.terms.size()), values(m), side(m), column(m), duals(m) {
        for (size_t index = 0; index < lengths.size(); index++)
            for (const Term& term : p.terms[index])
                lengths[index] = std::max(lengths[index], std::abs(term.scaled));
        reset();
    }

    const Basis& basis() const { return b; }

    void restore(Basis& saved) {
        for (int index : b.variables) positions[index] = NONBASIC;
        std::swap(b, saved);
        for (int row = 0; row < m; row++) positions[b.variables[row]] = row;
    }

    // How far a variable is above its lower bound.
    double offset(int index) const {
        if (positions[index] != NONBASIC) return values[positions[index]];
        return at_upper[index] ? double(p.range(index)) : 0;
    }

    // Of the unscaled rows: the duals or, after `INFEASIBLE`, a ray of them.
    const Reals& multipliers() const { return duals; }

    // Goes on from the present basis, and gives up after `pivots`.
    Ending solve(double cutoff, int pivots) {
        if (b.age > 200 + 4 * m) invert();
        start();
        if (is_degenerate()) reset(), start();
        Ending ending = Ending::UNFINISHED;
        for (int row = 0; ending == Ending::UNFINISHED; pivots--) {
            objective = 0;
            for (int index = p.columns; index < p.columns + m; index++)
                if (p.costs[index])
                    objective += double(p.costs[index]) * (double(p.lower[index]) + offset(index));
            if (objective > cutoff) ending = Ending::ABOVE_CUTOFF;
            else if ((row = leaving()) < 0) ending = Ending::OPTIMAL;
            else if (pivots == 0) break;
            else if (!pivot(row)) ending = Ending::INFEASIBLE;
        }
        if (ending != Ending::INFEASIBLE) price();
        for (int row = 0; row < m; row++) duals[row] *= p.scales[row];
        return ending;
    }

private:
    static constexpr int NONBASIC = -1;
    static constexpr double PRIMAL_TOLERANCE = 1e-7, PIVOT_TOLERANCE = 1e-8, DUAL_TOLERANCE = 1e-12;

    struct Candidate {
        double ratio;
        int index;
    };

    const Program& p;
    const int m;
    Basis b;
    std::vector<int> positions, nonbasic;  // the latter holds only the free ones
    std::vector<char> at_upper;
    Reals reduced, alphas, lengths, values, side, column, duals;
    std::vector<Candidate> candidates;
    double negligible = 0;  // a reduced cost, for a column of length 1

    double* inverse(int row) { return &b.inverse[size_t(row) * m]; }

    double times(const double* factors, int index) const {
        double total = 0;
        for (const Term& term : p.terms[index]) total += factors[term.row] * term.scaled;
        return total;
    }

    // In four parts, which a compiler may add side by side.
    double dot(const double* one, const double* other) const {
        double parts[4] = {};
        int k = 0;
        for (; k + 4 <= m; k += 4)
            for (int lane = 0; lane < 4; lane++) parts[lane] += one[k + lane] * other[k + lane];
        for (; k < m; k++) parts[0] += one[k] * other[k];
        return parts[0] + parts[1] + parts[2] + parts[3];
    }

    // The basis of the sums.
    void reset() {
        Basis plain{std::vector<int>(m), Reals(size_t(m) * m), Reals(m)};
        for (int row = 0; row < m; row++) {
            plain.variables[row] = p.columns + row;
            plain.inverse[size_t(row) * m + row] = -1 / p.scales[row];
            plain.norms[row] = 1 / (p.scales[row] * p.scales[row]);
        }
        restore(plain);
    }

    // Sheds the rounding errors, and any variable that has made the basis singular.
    void invert() {
        std::vector<int> wanted = b.variables, was = positions;
        reset();
        for (int index : wanted) {
            if (index >= p.columns) continue;
            express(index);
            int best = -1;
            double largest = PIVOT_TOLERANCE * lengths[index];
            for (int row = 0; row < m; row++) {
                double size = std::abs(column[row]) * p.scales[row];
                if (was[b.variables[row]] == NONBASIC && size > largest) best = row, largest = size;
            }
            if (best >= 0) exchange(best, index);
        }
        b.age = 0;
    }

    void price() {
        std::fill(duals.begin(), duals.end(), 0);
        for (int row = 0; row < m; row++)
            if (double cost = double(p.costs[b.variables[row]]))
                for (int k = 0; k < m; k++) duals[k] += cost * inverse(row)[k];
    }

    // Puts each nonbasic variable at the bound that its reduced cost asks for.
    void start() {
        price();
        negligible = 0;
        for (int row = 0; row < m; row++) {
            side[row] = double(p.at_lower[row]) * p.scales[row];
            negligible += DUAL_TOLERANCE * double(p.costs[p.columns + row]) / p.scales[row];
            values[row] = 0;
        }
        nonbasic.clear();
        for (int place = 0; place < p.free; place++) {
            int index = p.order[place];
            if (positions[index] != NONBASIC) continue;
            nonbasic.push_back(index);
            double cost = reduced[index] = double(p.costs[index]) - times(duals.data(), index);
            if (std::abs(cost) > 100 * negligible * lengths[index]) at_upper[index] = cost < 0;
            if (at_upper[index]) shift(index, double(p.range(index)));
            work += 8 + 2 * p.terms[index].size();
        }
        follow_shifts();
    }

    // An objective's sum at its lower bound takes all its cost on itself. The columns then have no
    // reduced costs, and pivots go round in circles. Their bounds imply that bound, so it is ignored.
    bool is_degenerate() const {
        for (int index = p.columns; index < p.columns + m; index++)
            if (p.costs[index] && p.range(index) && positions[index] == NONBASIC && !at_upper[index])
                return true;
        return false;
    }

    void shift(int index, double by) {
        for (const Term& term : p.terms[index]) side[term.row] += term.scaled * by;
    }

    void follow_shifts() {
        for (int row = 0; row < m; row++) values[row] -= dot(inverse(row), side.data());
        std::fill(side.begin(), side.end(), 0);
        work += 100 + m * m / 2;
    }

    // How far a basic variable is above its upper bound or, if negative, below its lower.
    double excess(int row) const {
        const int index = b.variables[row];
        if (values[row] < 0) return p.costs[index] ? 0 : values[row];
        return std::max(0.0, values[row] - double(p.range(index)));
    }

    int leaving() const {
        int best = -1;
        double steepest = 0;
        for (int row = 0; row < m; row++) {
            double gap = excess(row);
            if (std::abs(gap) * lengths[b.variables[row]] > PRIMAL_TOLERANCE &&
                gap * gap > steepest * b.norms[row])
                best = row, steepest = gap * gap / b.norms[row];
        }
        return best;
    }

    // False if no variable can bring the row's back within its bounds.
    bool pivot(int row) {
        const double sign = excess(row) > 0 ? 1 : -1;
        const double tiny = PIVOT_TOLERANCE * std::sqrt(b.norms[row]);
        candidates.clear();
        for (int index : nonbasic) {
            double alpha = alphas[index] = sign * times(inverse(row), index);
            double toward = at_upper[index] ? -alpha : alpha;
            // The addend lets the largest pivot win a tie.
            if (toward > tiny * lengths[index])
                candidates.push_back(
                    {(std::abs(reduced[index]) + negligible * lengths[index]) / toward, index});
            work += 8 + p.terms[index].size();
        }
        const int entering = flip_until_entering(row);
        if (entering < 0) {
            for (int k = 0; k < m; k++) duals[k] = sign * inverse(row)[k];
            return false;
        }
        const int left = b.variables[row];
        const double step = reduced[entering] / alphas[entering];
        for (int index : nonbasic) reduced[index] -= step * alphas[index];
        nonbasic.erase(std::find(nonbasic.begin(), nonbasic.end(), entering));
        if (p.range(left)) nonbasic.push_back(left);
        reduced[left] = -step * sign;
        at_upper[left] = sign > 0;

        express(entering);
        double move = (values[row] - (sign > 0 ? double(p.range(left)) : 0)) / column[row];
        for (int other = 0; other < m; other++) values[other] -= move * column[other];
        values[row] = offset(entering) + move;
        exchange(row, entering);
        return true;
    }

    // By rising ratio, candidates go to their other bound while that is not enough for the row.
    int flip_until_entering(int row) {
        double rest = std::abs(excess(row)) - PRIMAL_TOLERANCE / lengths[b.variables[row]];
        auto by_ratio = [](Candidate one, Candidate other) { return one.ratio < other.ratio; };
        for (bool flipped = false; !candidates.empty(); flipped = true) {
            auto next = std::min_element(candidates.begin(), candidates.end(), by_ratio);
            const int index = next->index;
            const double range = double(p.range(index));
            work += candidates.size();
            if ((rest -= std::abs(alphas[index]) * range) <= 0) {
                if (flipped) follow_shifts();
                return index;
            }
            shift(index, at_upper[index] ? -range : range);
            at_upper[index] = !at_upper[index];
            *next = candidates.back();
            candidates.pop_back();
        }
        return -1;
    }

    // Sets `column` to a variable's terms in the basis.
    void express(int index) {
        for (int row = 0; row < m; row++) column[row] = times(inverse(row), index);
    }

    // The variable whose terms are in `column` takes the row's place in the basis.
    void exchange(int row, int index) {
        double* const pivot_row = inverse(row);
        const double factor = 1 / column[row];
        for (int k = 0; k < m; k++) pivot_row[k] *= factor;
        b.norms[row] = dot(pivot_row, pivot_row);
        for (int other = 0; other < m; other++) {
            const double multiple = column[other];
            if (other == row || std::abs(multiple) < 1e-13) continue;
            double* const target = inverse(other);
            for (int k = 0; k < m; k++) target[k] -= multiple * pivot_row[k];
            b.norms[other] = dot(target, target);
            work += m;
        }
        positions[b.variables[row]] = NONBASIC;
        positions[b.variables[row] = index] = row;
        b.age++;
    }
};
