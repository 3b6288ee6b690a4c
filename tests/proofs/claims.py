"""What a proof's claim means, by exhaustive search; and the checker's verdict on one."""

import json
import pickle
from fractions import Fraction

from exactmo import Instance
from exactmo._native.proofs import check
from tests.simulator import OBJECTIVES, exhaustive, values_of
from tests.support import pareto

PROVEN, NOT_PROVEN, UNREADABLE = range(3)
EXTREMES = [0, -1, 2**31, 2**53, 2**61, 2**62 - 1, -(2**62) + 1, 2**63, 2**64 + 1, 0.5, None, []]
COVERED = [name for name in OBJECTIVES if name != "total-setup"]
MIXES = [(), ("release",), ("skips",), ("release", "skips")]


def checked(instance, proof):
    shop = {field: getattr(instance, field) for field in ("times", "due", "weights", "release")}
    return check(json.dumps(shop).encode(), json.dumps(proof).encode(), lambda *_: None)


def copied(proof):
    return pickle.loads(pickle.dumps(proof))  # several times as fast as a deep copy


def written(call, instance, *arguments, folder, **options):
    call(instance, *arguments, proof=folder / "proof.json", workers=1, **options)
    return json.loads((folder / "proof.json").read_text())


def is_true(instance, proof):
    """The claim as docs/explanation/proofs.md defines it."""
    names, keep = proof["objectives"], 1 - Fraction(str(proof["gap"]))
    points = [tuple(point["values"]) for point in proof["points"]]
    reached = exhaustive(instance, names)
    for point in proof["points"]:
        if not all(tuple(s) in reached.get(tuple(point["values"]), ()) for s in point["sequences"]):
            return False

    def covers(better, worse, share=1):
        return all(share * a <= b for a, b in zip(better, worse, strict=True))

    if proof["claim"] == "front":
        covered = all(any(covers(point, v, keep) for point in points) for v in pareto(reached))
        return covered and pareto(points) == points
    caps = [float("inf") if cap is None else cap for cap in proof["at_most"]]
    allowed = [values for values in reached if covers(values, caps)]
    if len(points) != 1 or points[0] not in allowed:
        return not points and not allowed and any(proof["weights"])

    def total(values):
        return sum(Fraction(w) * v for w, v in zip(proof["weights"], values, strict=True))

    if not any(proof["weights"]):
        return False
    beaten = keep == 1 and any(v != points[0] and covers(v, points[0]) for v in allowed)
    return not beaten and keep * total(points[0]) <= min(map(total, allowed))


def point_of(instance, names, sequence):
    return {"values": list(values_of(instance, sequence, names)), "sequences": [list(sequence)]}


def falsify(rng, instance, proof):
    """Drops a point, worsens one or changes the instance. The sequences keep matching."""
    names, points, kind = proof["objectives"], proof["points"], rng.randrange(3)
    if kind == 0 and points:
        del points[rng.randrange(len(points))]
    elif kind == 1 and points:
        point = rng.choice(points)
        sequence, at = point["sequences"][0], rng.randrange(instance.jobs)
        sequence[at - 1], sequence[at] = sequence[at], sequence[at - 1]
    else:
        times, due = list(map(list, instance.times)), list(instance.due)
        row, machine = rng.choice(times), rng.randrange(instance.machines)
        row[machine] = row[machine] and row[machine] // 2
        due[rng.randrange(instance.jobs)] += rng.randint(0, 50)
        release = instance.release and [date // rng.choice([1, 2]) for date in instance.release]
        instance = Instance(times, due, instance.weights, release=release)
    points[:] = [point_of(instance, names, point["sequences"][0]) for point in points]
    return instance


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def refusals(rng, instance, false, mutate):
    """Forges a false claim's hints ten times, and gives why the checker refuses each forgery."""
    for changes in range(10):
        forgery = copied(false)
        for _ in range(changes % 4):
            mutate(rng, forgery["hints"])
        if changes > 7:
            holder, key = rng.choice(list(places(forgery["hints"])))
            holder[key] = rng.choice(EXTREMES)
        verdict, why, _ = checked(instance, forgery)
        assert verdict in (NOT_PROVEN, UNREADABLE), forgery
        yield why.partition(":")[0]
