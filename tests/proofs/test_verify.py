"""``--proof`` and ``verify``, as a user meets them."""

import json
import shutil
import signal
import subprocess
from dataclasses import replace
from decimal import Decimal

import pytest

import exactmo
from exactmo import ExactmoWarning, InputError, Instance, Interrupted, SolverError
from exactmo.backends.native import NativeBackend, scaled
from exactmo.cli import main
from exactmo.flowshop.instance import changed
from exactmo.proofs import hints, watch
from exactmo.run import memory
from tests import simulator
from tests.backends.native.tuning import (
    ON_DEMAND,
    tuned,
    use,
)
from tests.proofs.claims import COVERED
from tests.support import ROOT, TableBackend, exhaustive_front, random_instance

SHOP = random_instance(5, 7, 4)
PAIR = ("makespan", "total-tardiness")
RELEASE_AND_SKIPS = {
    "release": [0, 90, 300, 0, 12, 200, 5],
    "times": [[None, 1, 1, 1], [40, 0, 70, None], *SHOP.times[2:]],
}
UNCOVERED = {
    "setups": {"setups": [[0] * 7] * 7},
    "precedence": {"precedence": [(0, 1)]},
    "deadlines": {"deadlines": [700] * 7},
    "lags between machines": {"lags": [[1, 1, 1, 0]] * 7},
    "downtime": {"downtime": [[(5, 9)], None, None, None]},
    "a present time": {"now": 3},
    "frozen jobs": {"frozen": [2]},
    "blocking": {"variant": "blocking"},
    "no-wait": {"variant": "no-wait"},
}


@pytest.fixture
def proof(tmp_path):
    return tmp_path / "proof.json"


def edit(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def proven_values(instance, proof):
    return [point.values for point in exactmo.verify(instance, proof).statement.points]


def test_the_exit_codes_and_what_is_said(proof, capsys):
    def verify(instance="ta001"):
        code = main(["verify", instance, str(proof)])
        return code, "".join(capsys.readouterr())

    assert main(["solve", "ta001", "--proof", str(proof)]) == 0
    code, said = verify()
    assert code == 0 and "verified: the complete front has 5 points" in said
    code, said = verify("ta002")
    assert code == 1 and "it is about ta001, an instance with other numbers" in said
    points = json.loads(proof.read_text())["points"]
    edit(proof, points=points[:2] + points[3:])
    code, said = verify()
    assert code == 1 and "a schedule has makespan 1315 and total-flowtime 14048" in said
    edit(proof, points=[points[0] | {"values": [1277, 14064]}])
    code, said = verify()
    assert code == 1 and "point 1: its sequence has makespan 1278 and total-flowtime 14064" in said
    for text in ("", "[1]", '{"format": "exactmo-front", "version": 1}'):
        proof.write_text(text)
        code, said = verify()
        assert code == 2 and said.startswith(f"error: {proof}: ")


@pytest.mark.parametrize(
    "options",
    [{"method": "ppm", "workers": 2}, {"method": "epsilon"}, {"all_schedules": True}],
    ids=str,
)
def test_any_search_can_have_a_proof(options, proof):
    exactmo.solve(SHOP, proof=proof, **options)
    assert proven_values(SHOP, proof) == list(exhaustive_front(SHOP, PAIR))


def test_a_finished_checkpoint_gives_the_proof_later(proof, tmp_path):
    exactmo.solve(SHOP, checkpoint=tmp_path / "run")
    assert exactmo.solve(SHOP, checkpoint=tmp_path / "run", proof=proof).stats["resumed"]
    assert proven_values(SHOP, proof) == list(exhaustive_front(SHOP, PAIR))


def test_the_proof_of_a_refuted_set_is_that_of_the_true_front(proof):
    assert exactmo.certify(SHOP, [(1, 1)], proof=proof).verdict == "refuted"
    assert proven_values(SHOP, proof) == list(exhaustive_front(SHOP, PAIR))


@pytest.mark.parametrize(
    ("aim", "said"),
    [
        *(({"minimize": name}, f"minimize {name}: this point is optimal") for name in COVERED),
        ({"minimize": PAIR, "weights": "0,1"}, "total-tardiness, then makespan: this point is"),
        ({"minimize": PAIR, "weights": "0.25,3"}, "0.25 * makespan + 3 * total-tardiness: this"),
        ({"minimize": "weighted-tardiness", "at_most": "makespan=99.999"}, "at most 99.99: this"),
        ({"minimize": "makespan", "at_most": "makespan=1"}, "no schedule meets the caps"),
        ({"minimize": "max-tardiness", "at_most": "makespan=-1"}, "no schedule meets the caps"),
    ],
    ids=str,
)
def test_optima_in_decimal_units(aim, said, proof):
    shop = Instance(
        [[Decimal(time) / 10 for time in row] for row in SHOP.times],
        [Decimal(date) / 20 for date in SHOP.due],
        [Decimal(weight) / 4 for weight in SHOP.weights],
        release=[Decimal(job) / 50 for job in range(SHOP.jobs)],
    )
    front = exactmo.optimize(shop, **aim, proof=proof)
    assert proven_values(shop, proof) == [point.values for point in front]
    assert said in repr(exactmo.verify(shop, proof))


def test_a_gap_on_fifty_jobs_and_no_smaller_one_than_is_true(proof):
    front = exactmo.solve("ta031", gap="10%", proof=proof, workers=1)
    result = exactmo.verify("ta031", proof)
    assert result.statement.gap == Decimal("0.1") and "within 10% of it" in repr(result)
    assert proven_values("ta031", proof) == [point.values for point in front]
    exactmo.solve(SHOP, proof=proof)
    edit(proof, points=json.loads(proof.read_text())["points"][:1], gap=0.001)
    assert exactmo.verify(SHOP, proof).verdict == "rejected"


def test_a_stopped_search_gives_the_proof_of_the_gap_that_it_reached(proof):
    def stop(progress):
        return progress.gap is not None and progress.gap < 0.3

    front = exactmo.solve("ta041", proof=proof, progress=stop, time_limit=600, workers=1)
    assert 0 < float(exactmo.verify("ta041", proof).statement.gap) - front.stats["gap"] < 0.00011


@pytest.mark.parametrize("complete", [True, False])
def test_where_the_checker_cannot_follow_a_wider_gap_is_stated(complete, proof, monkeypatch):
    """It is given no cuts, as if the search had used a bound that it lacks."""

    def stop(progress):
        return progress.stage != "writing the proof" and (progress.gap or 1) < 0.1

    monkeypatch.setattr(hints, "generators_for", lambda *_: [])
    monkeypatch.setattr(hints, "CHECK_WORK", 100_000)
    monkeypatch.setattr(hints, "HOPELESS", 200)
    shop = random_instance(1, 13, 5) if complete else "ta041"
    limits = {} if complete else {"progress": stop, "time_limit": 600}
    with pytest.warns(ExactmoWarning, match="the proof states a gap of") as told:
        front = exactmo.solve(shop, COVERED[:2], proof=proof, workers=1, **limits)
    stated = exactmo.verify(shop, proof).statement.gap
    assert front.complete == complete and stated > front.stats.get("gap", 0) + 0.0002
    assert any(f"gap of {stated:.2%}, although" in str(each.message) for each in told)


def test_cuts_shorten_the_check(proof):
    shop = random_instance(1, 13, 5)
    exactmo.solve(shop, "makespan,total-flowtime", proof=proof)
    with_cuts = exactmo.verify(shop, proof).stats["labels"]
    edit(proof, hints={"makespan_floor": 0, "cuts": [], "layers": [[]] * 13})
    assert exactmo.verify(shop, proof).stats["labels"] > 3 * with_cuts


def test_a_bound_of_the_solver_that_is_too_strong_is_caught(proof, monkeypatch):
    """Its flow cuts get times that are half as long again, and no heuristic makes up for that."""
    sound, pair, wrong = scaled.cuts.Network, ("total-flowtime", "total-tardiness"), []

    def too_strong(model, *rest):
        times = tuple(tuple(time + time // 2 for time in row) for row in model.shop.times)
        return sound(replace(model, shop=replace(model.shop, times=times)), *rest)

    def given_order(backend, control):
        order = tuple(range(9))
        control.found(exactmo.Solution(backend.shop.values(order, backend.objectives), order))

    shops = [random_instance(seed, 9, 5) for seed in range(4)]
    fronts = [exactmo.solve(shop, pair, workers=1).values.tolist() for shop in shops]
    monkeypatch.setattr(scaled.cuts, "Network", too_strong)
    use(monkeypatch, tuned(ON_DEMAND, cuts={"budget": 1000, "fewest_jobs": 1}))
    monkeypatch.setattr(NativeBackend, "start", given_order)
    with monkeypatch.context() as patch:
        # As if its sample missed the fault.
        patch.setattr(hints._Chooser, "run", lambda *_, **__: True)
        for shop, true in zip(shops, fronts, strict=True):
            front = exactmo.solve(shop, pair, proof=proof, workers=1)
            result = exactmo.verify(shop, proof)
            assert front.complete and bool(result) == (front.values.tolist() == true)
            wrong += [] if result else [shop]
    assert wrong
    with pytest.raises(SolverError, match="the checker refutes the result: a schedule has"):
        exactmo.solve(wrong[0], pair, proof=proof, workers=1)


@pytest.mark.parametrize("feature", UNCOVERED)
def test_any_other_feature_has_no_proof(feature, proof):
    real = changed(SHOP, **UNCOVERED[feature])
    with pytest.raises(InputError, match=f"--proof does not cover {feature}"):
        exactmo.solve(real, proof=proof, progress=pytest.fail)
    exactmo.solve(SHOP, proof=proof)
    edit(proof, instance={"name": "real", "sha256": real.sha256})
    result = exactmo.verify(real, proof)
    assert not result and result.reason == f"proofs do not cover {feature}"


def test_what_else_has_no_proof_is_refused_at_once(proof):
    with pytest.raises(InputError, match="--proof does not cover setups or total-setup"):
        exactmo.optimize(changed(SHOP, **UNCOVERED["setups"]), "total-setup", proof=proof)
    with pytest.raises(InputError, match="--proof does not cover more than two objectives"):
        exactmo.solve(SHOP, COVERED[:3], proof=proof)
    for source, cause in [
        (TableBackend({(1, 2): [(0,)]}), "not a model or a Backend"),
        ([SHOP, "ta001"], "is for one instance"),
        (Instance([[1]] * 1001), "1 to 1,000 jobs"),
    ]:
        with pytest.raises(InputError, match=cause):
            exactmo.solve(source, proof=proof, progress=pytest.fail)
    with pytest.raises(InputError, match="62 bits"):
        exactmo.optimize(SHOP, PAIR, weights=(2**52, "0.001"), proof=proof)
    with pytest.raises(InputError, match="name the same file"):
        exactmo.solve(SHOP, proof=proof, output=proof)
    with pytest.raises(InputError, match="does not exist"):
        exactmo.solve(SHOP, proof=proof / "below", progress=pytest.fail)
    assert not proof.exists()
    exactmo.write(SHOP, proof)
    with pytest.raises(InputError, match="is an input"):
        exactmo.solve(proof, proof=proof)


def test_a_limit_or_ctrl_c_is_no_verdict(proof, monkeypatch):
    front = json.loads((ROOT / "instances/fronts/ta021.json").read_text())
    no_hints = {"makespan_floor": 0, "cuts": [], "layers": [[]] * 20}
    claim = {"format": "exactmo-proof", "claim": "front", "gap": 0, "hints": no_hints}
    proof.write_text(json.dumps(front | claim))
    assert main(["verify", "ta021", str(proof), "--time-limit", "0"]) == 3
    seen = []
    stopped = exactmo.verify("ta021", proof, progress=lambda now: seen.append(now) or True)
    assert (stopped.verdict, stopped.statement, seen[0].stage) == ("undecided", None, "checking")
    with pytest.raises(KeyboardInterrupt):
        exactmo.verify("ta021", proof, progress=lambda _: signal.raise_signal(signal.SIGINT))
    sizes = iter(range(0, 2**40, 20 * memory.MB))
    monkeypatch.setattr(memory, "resident", lambda: next(sizes))
    cramped = exactmo.verify("ta021", proof, memory_limit="200M")
    assert (cramped.verdict, cramped.reason) == ("undecided", "memory limit")


def test_stopping_while_the_proof_is_written_loses_no_result(proof, tmp_path, monkeypatch):
    def interrupt(progress):
        if progress.stage == "writing the proof":
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(watch, "LOOK_INTERVAL", 0)
    shop, output = random_instance(1, 13, 5), tmp_path / "front.json"
    with pytest.warns(ExactmoWarning, match="no proof was written"), pytest.raises(Interrupted):
        exactmo.solve(shop, proof=proof, output=output, progress=interrupt)
    assert exactmo.read_front(output).complete and not proof.exists()
    with pytest.warns(ExactmoWarning, match="cut the proof's hints short"):
        exactmo.solve(shop, proof=proof, progress=lambda now: now.stage == "writing the proof")
    assert exactmo.verify(shop, proof)


@pytest.mark.parametrize(("version", "kind"), [("v1", "positions"), ("v2", "prices")])
def test_a_stored_proof_keeps_verifying(version, kind):
    shop, sample = (ROOT / f"tests/samples/proof-{version}{end}.json" for end in ("-shop", ""))
    shop = exactmo.read(shop)
    result = exactmo.verify(shop, sample)
    true = simulator.exhaustive_front(shop, result.statement.objectives)
    assert proven_values(shop, sample) == list(true)
    assert kind in json.loads(sample.read_text())["hints"]["cuts"][0]


def test_only_a_proof_with_something_new_is_of_version_2(proof, monkeypatch):
    def version(shop, pair):
        exactmo.solve(shop, pair, proof=proof)
        return json.loads(proof.read_text())["version"]

    assert version(SHOP, PAIR) == version(random_instance(1, 13, 5), COVERED[:2]) == 1
    assert version(SHOP, "makespan,tardy-jobs") == 2
    assert version(changed(SHOP, **RELEASE_AND_SKIPS), PAIR) == 2
    use(monkeypatch, tuned(prices={"always": True}))
    assert version(SHOP, "total-flowtime,weighted-tardiness") == 2


@pytest.mark.skipif(not shutil.which("c++"), reason="there is no compiler")
def test_the_checker_compiles_alone_and_reads_what_show_writes(tmp_path, proof):
    def alone(instance):
        exactmo.show(instance, output=tmp_path / "shop.json")
        done = subprocess.run([program, tmp_path / "shop.json", proof], capture_output=True)
        return done.returncode, done.stdout.decode()

    source, program = shutil.copy(ROOT / "ext/checker/checker.cpp", tmp_path), tmp_path / "checker"
    subprocess.run(["c++", "-std=c++17", source, "-o", program], check=True)
    exactmo.solve(SHOP, proof=proof)
    code, said = alone(SHOP)
    assert code == 0 and "labels: the complete Pareto front is\n  makespan " in said
    assert alone(random_instance(6, 7, 4))[0] == 1
    exactmo.solve(real := changed(SHOP, **RELEASE_AND_SKIPS), proof=proof)
    assert alone(real)[0] == 0
    for changes in UNCOVERED.values():
        code, said = alone(changed(SHOP, **changes))
        assert code == 1 and "the checker does not cover" in said
