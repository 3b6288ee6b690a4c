"""Has HiGHS, SCIP and PuLP write seeded random models, and the first two read typed ones.

    python solvers.py FOLDER COUNT

This runs in a process of its own, because OR-Tools holds other builds of both. It leaves the files
in the folder, and ``points.json``, which has for each a list of feasible sets: that of the model
that was written, or else those that HiGHS and SCIP read, with null for a refusal.
"""

import json
import random
import sys
from itertools import product
from math import inf
from pathlib import Path

import highspy
import pulp
import pyscipopt

GRID = range(-2, 4)
BOUND_TYPES = ["UP", "LO", "FX", "LI", "UI", "SC", "FR", "MI", "PL", "BV"]
NAMES = ["x", "y1", "q(1,2)", "gen", "bin", "st", "end", "a.b", "z_2", "bounds", "semi", "Max"]


def random_model(rng):
    """Variables as (name, lower, upper, semi), rows as (factors, lower, upper), and a goal.

    Numbers are in hundredths, and the limits of rows are sums that some point reaches.
    """
    variables = []
    for name in rng.sample(NAMES[: rng.choice([3, 12])], 3):
        lower, upper = sorted(rng.choices(GRID, k=2))
        kinds = [(0, 1), (lower, upper), (0, inf), (-inf, inf), (-inf, upper), (lower, inf)]
        semi = rng.random() < 0.15
        variables.append((name, *((2, 3) if semi else rng.choice(kinds)), semi))
    rows, inside = [], [rng.choice(values(*each[1:])) for each in variables]
    for _ in range(rng.randint(1, 3)):
        scale = rng.choice([100, 1, 1, 1237])
        factors = [rng.choice([-1, 1]) * rng.randint(1, 99) * scale for _ in variables]
        low, high = sorted(dot(factors, point) for point in (inside, rng.choices(GRID, k=3)))
        exact = dot(factors, inside)
        sides = [(low, high), (low, high), (low, inf), (-inf, high), (exact, exact)]
        rows.append((factors, *rng.choice(sides)))
    goal = [rng.randint(1, 999) for _ in variables], rng.randint(-999, 999), rng.random() < 0.5
    return variables, rows, goal


def values(lower, upper, semi):
    return [value for value in GRID if lower <= value <= upper or (semi and value == 0)]


def dot(factors, point):
    return sum(a * b for a, b in zip(factors, point, strict=True))


def feasible(variables, rows, goal):
    """Each point as its values by name, and then what is minimised there, in hundredths."""
    order = sorted(range(len(variables)), key=lambda index: variables[index][0])
    return sorted(
        [*(point[i] for i in order), round((dot(goal[0], point) + goal[1]) * (-1) ** goal[2])]
        for point in product(*(values(*each[1:]) for each in variables))
        if all(low - 1e-4 <= dot(factors, point) <= high + 1e-4 for factors, low, high in rows)
    )


def quiet_highs():
    highs = highspy.Highs()
    highs.silent()
    return highs


def by_highs(path, variables, rows, goal):
    highs, kinds = quiet_highs(), highspy.HighsVarType
    for index, (name, lower, upper, semi) in enumerate(variables):
        highs.addCol(goal[0][index] / 100, lower, upper, 0, [], [])
        highs.changeColIntegrality(index, kinds.kSemiInteger if semi else kinds.kInteger)
        highs.passColName(index, name)
    for factors, lower, upper in rows:
        highs.addRow(lower / 100, upper / 100, 3, [0, 1, 2], [each / 100 for each in factors])
    highs.changeObjectiveOffset(goal[1] / 100)
    highs.changeObjectiveSense(getattr(highspy.ObjSense, "kMaximize" if goal[2] else "kMinimize"))
    highs.writeModel(str(path))


def by_scip(path, variables, rows, goal):
    scip = pyscipopt.Model()
    scip.hideOutput()
    columns = [
        scip.addVar(name, "B" if (lower, upper) == (0, 1) else "I", *finite(lower, upper))
        for name, lower, upper, _ in variables
    ]
    for number, (factors, lower, upper) in enumerate(rows):
        terms = dot([each / 100 for each in factors], columns)
        scip.addCons(pyscipopt.ExprCons(terms, *finite(lower / 100, upper / 100)), f"c{number}")
    aim = dot([each / 100 for each in goal[0]], columns) + goal[1] / 100
    scip.setObjective(aim, "maximize" if goal[2] else "minimize")
    scip.writeProblem(str(path), verbose=False)


def by_pulp(path, variables, rows, goal):
    model = pulp.LpProblem("model", pulp.LpMaximize if goal[2] else pulp.LpMinimize)
    columns = [model.add_variable(v[0], *finite(*v[1:3]), cat="Integer") for v in variables]
    model += dot([each / 100 for each in goal[0]], columns)
    for factors, lower, upper in rows:
        terms = dot([each / 100 for each in factors], columns)
        if lower > -inf:
            model += terms >= lower / 100
        if upper < inf:
            model += terms <= upper / 100
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path))


def finite(*limits):
    return [None if abs(limit) == inf else limit for limit in limits]


def read_by_highs(path):
    highs = quiet_highs()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        return None
    lp = highs.getLp()
    semi = [kind.name.startswith("kSemi") for kind in lp.integrality_] or [False] * lp.num_col_
    variables = list(zip(lp.col_names_, lp.col_lower_, lp.col_upper_, semi, strict=True))
    sides = zip(lp.row_lower_, lp.row_upper_, strict=True)
    rows = [([0] * lp.num_col_, 100 * lower, 100 * upper) for lower, upper in sides]
    matrix = lp.a_matrix_
    for column in range(lp.num_col_):
        for at in range(matrix.start_[column], matrix.start_[column + 1]):
            rows[matrix.index_[at]][0][column] = 100 * matrix.value_[at]
    goal = [100 * c for c in lp.col_cost_], 100 * lp.offset_, lp.sense_.name == "kMaximize"
    return feasible(variables, rows, goal)


def read_by_scip(path):
    scip = pyscipopt.Model()
    scip.hideOutput()
    try:
        scip.readProblem(str(path))
    except OSError:
        return None
    columns, points = sorted(scip.getVars(), key=lambda each: each.name), []
    sign, solution = -1 if scip.getObjectiveSense() == "maximize" else 1, scip.createSol()
    for point in product(GRID, repeat=len(columns)):
        for column, value in zip(columns, point, strict=True):
            solution[column] = value
        if scip.checkSol(solution, printreason=False, original=True):
            aim = dot([column.getObj() for column in columns], point) + scip.getObjoffset()
            points.append([*point, round(100 * sign * aim)])
    return points


def typed_mps(rng):
    """With the types of range and bound that none of the writers uses."""

    def line(kind, name, other="", value=""):
        fields = (kind, name, other, value)
        return (
            " {:2} {:8}  {:8}  {:>12}".format(*fields)
            if fixed
            else " " + " ".join(map(str, fields))
        )

    fixed, rows = rng.random() < 0.5, ["r0", "r1"]
    names = ["x", "y", "z z" if fixed and rng.random() < 0.3 else "z"]
    lines = ["NAME", *rng.choice([[], ["OBJSENSE", "    MAX"]]), "ROWS", line("N", "obj")]
    lines += [*(line(rng.choice("LLGE"), row) for row in rows), "COLUMNS"]
    lines += ["    M         'MARKER'                 'INTORG'"]
    lines += [line("", n, row, rng.randint(-4, 4) / 2) for n in names for row in ("obj", *rows)]
    lines += ["    M         'MARKER'                 'INTEND'", "RHS"]
    lines += [*(line("", "B", row, rng.randint(-1, 2)) for row in ("obj", *rows)), "RANGES"]
    lines += [
        *(line("", "R", row, rng.randint(-6, 6)) for row in rows if rng.random() < 0.7),
        "BOUNDS",
    ]
    for name in names:
        for kind in rng.sample(BOUND_TYPES, rng.choice([0, 1, 1, 1, 2])):
            value = "" if kind in ("FR", "MI", "PL", "BV") else rng.choice(GRID)
            lines.append(line(kind, "D", name, value))
    return "\n".join([*lines, "ENDATA\n"])


def typed_lp(rng):
    """Likewise, with the spellings that people use."""

    def one(words):
        return rng.choice(words.split("|"))

    def total():
        return one(" |\n  ").join(
            f"{one('+|-')}{one(' |')}{one('|2|2 |.5 |1e0 ')}{n}" for n in "xyz"
        )

    lines = [one("min|Minimize|MAX|maximum"), f" obj: {total()}{one('| + 3')}"]
    lines.append(one("st|s.t.|Subject To|such that"))
    for number in range(2):
        lines.append(
            f" {one(f'|c{number}: ')}{total()} {one('<|<=|=<|>|>=|=>|=')} {one('-1|0|+2')}"
        )
    lines.append(one("Bounds|bound"))
    for name in "xyz":
        forms = "|N free|N <= 2|N <= -1|N >= -1|1 <= N|-inf <= N <= 1|N = 1|2 <= N <= 3|N >= -1e30"
        lines.append(" " + one(forms).replace("N", name))
    lines += [one("General|generals|GEN|integers"), " x y z", one("|bin\n x|Binaries\n x")]
    return "\n".join([*lines, one("||semi\n z|Semi-Continuous\n z"), "End\n"])


def files(folder, count):
    for seed, ending in product(range(count), ("lp", "mps")):
        for writer in (by_highs, by_scip, by_pulp):
            variables, rows, goal = random_model(random.Random(seed))
            if writer is not by_highs:  # the others write no semi-continuous variable
                variables = [(*each[:3], False) for each in variables]
            if writer is by_pulp:  # nor does it write a constant
                goal = goal[0], 0, goal[2]
            path = folder / f"{seed}-{writer.__name__}.{ending}"
            writer(path, variables, rows, goal)
            yield path.name, [feasible(variables, rows, goal)]
        path = folder / f"{seed}-typed.{ending}"
        text = (typed_lp if ending == "lp" else typed_mps)(random.Random(seed))
        path.write_text(text.replace("z z ", "z_z "))  # both can misread a name with a space
        yield path.name, [read_by_highs(path), read_by_scip(path)]
        path.write_text(text)


if __name__ == "__main__":
    folder, count = Path(sys.argv[1]), int(sys.argv[2])
    (folder / "points.json").write_text(json.dumps(dict(files(folder, count))))
