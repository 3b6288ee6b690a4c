"""``certify`` against exhaustive search, and on other people's real output."""

import os
import signal
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactmo
from exactmo import InputError, Instance, Interrupted
from exactmo.api import certify as module
from tests.support import ORDERED_PAIRS, exhaustive_front, instances, random_instance, values_of

PAIR = ("makespan", "total-tardiness")
SHOP = random_instance(3, 6, 4)
TRUTH = exhaustive_front(SHOP, PAIR)
FRONT, SEQUENCES = list(TRUTH), [found[0] for found in TRUTH.values()]


def certify(instance, claims, **options):
    return exactmo.certify(instance, claims, workers=1, **options)


def verdicts(certificate):
    return [claim.verdict for claim in certificate.claims]


def missing(certificate):
    return [witness.values for witness in certificate.missing]


@settings(max_examples=25)
@given(instances(max_jobs=5), st.sampled_from(ORDERED_PAIRS), st.data())
def test_the_front_is_certified_and_any_change_by_one_is_refuted(shop, pair, data):
    front = list(exhaustive_front(shop, pair))
    certificate = certify(shop, front[::-1], objectives=pair)
    assert (certificate.verdict, certificate.hints) == ("certified", ())
    assert [values_of(shop, c.witness.sequence, pair) for c in certificate.claims] == front[::-1]

    point = front.pop(data.draw(st.integers(0, len(front) - 1)))
    step = np.array(data.draw(st.sampled_from([(0, 1), (1, 0)])))
    changes = {"dominated": [point + step], "impossible": [point - step], "optimal": []}
    for verdict, changed in changes.items():
        if claims := front + changed:
            certificate = certify(shop, claims, objectives=pair)
            assert certificate.verdict == "refuted"
            assert verdicts(certificate) == ["optimal"] * len(front) + [verdict] * len(changed)
            assert missing(certificate) == [point]
            assert values_of(shop, certificate.missing[0].sequence, pair) == point


def test_rows_may_be_iterators():
    assert certify(SHOP, (map(float, point) for point in FRONT)).verdict == "certified"


def test_repeats_get_their_own_verdict_and_do_not_refute():
    certificate = certify(SHOP, FRONT + FRONT[:1])
    assert (certificate.verdict, len(certificate.claims)) == ("certified", len(FRONT) + 1)


@pytest.mark.parametrize("spell", [int, lambda job: job + 1, lambda job: f"J{job + 1}"])
def test_sequences_count_from_0_or_from_1_or_by_name(spell):
    certificate = certify(SHOP, FRONT, sequences=[list(map(spell, s)) for s in SEQUENCES])
    assert certificate.verdict == "certified"
    assert [claim.witness.sequence for claim in certificate.claims] == SEQUENCES


def test_a_wrong_sequence_is_a_mismatch_even_for_a_pareto_point():
    certificate = certify(SHOP, FRONT, sequences=[SEQUENCES[1], [0] * 6, *SEQUENCES[2:]])
    assert (certificate.verdict, certificate.missing) == ("refuted", ())
    assert verdicts(certificate)[:3] == ["mismatch", "mismatch", "optimal"]
    assert certificate.claims[0].witness.values == FRONT[1]
    assert "repeated" in certificate.claims[1].reason


def test_only_evaluated_values_reach_the_search(monkeypatch):
    """A claim of (0, 0) would prune the whole front, and so certify itself."""
    handed, prove = [], module.prove

    def spy(problem, settings, known):
        handed.extend(known)
        return prove(problem, settings, known)

    monkeypatch.setattr(module, "prove", spy)
    certificate = certify(SHOP, [(0, 0), (0, 0)], sequences=[None, SEQUENCES[0]])
    assert [solution.values for solution in handed] == FRONT[:1]
    assert (verdicts(certificate), missing(certificate)) == (["impossible", "mismatch"], FRONT)


def test_with_no_time_the_given_sequences_still_refute_each_other():
    worse = (FRONT[0][0] + 1, FRONT[0][1])
    certificate = certify(SHOP, [FRONT[0], worse], sequences=[SEQUENCES[0], None], time_limit=0)
    assert verdicts(certificate) == ["undecided", "dominated"]
    assert (certificate.verdict, certificate.complete, missing(certificate)) == (
        "refuted",
        False,
        [],
    )


def test_decimal_units_are_exact_and_binary_noise_is_no_error():
    tenths = Instance(
        [[Decimal(t) / 10 for t in row] for row in SHOP.times], [d / 10 for d in SHOP.due]
    )
    noisy = [(first * 0.1, second * 0.1) for first, second in FRONT]
    assert any(len(repr(value)) > 12 for point in noisy for value in point)
    assert certify(tenths, noisy).verdict == "certified"
    first, second = (Decimal(value) / 10 for value in FRONT[0])
    between = [(first + Decimal("0.01"), second), (first, second - Decimal("0.01"))]
    assert verdicts(certify(tenths, between)) == ["dominated", "impossible"]


@pytest.mark.parametrize("options", [{"method": "ppm"}, {"method": "epsilon", "backend": "cpsat"}])
def test_our_own_front_is_rechecked_by_another_method_or_backend(options):
    front = exactmo.solve(SHOP, "max-tardiness,total-flowtime", workers=1)
    certificate = certify(SHOP, front, **options)
    assert (certificate.verdict, certificate.objectives) == ("certified", front.objectives)
    assert options.items() <= certificate.stats.items()


@pytest.mark.parametrize("name", ["front.json", "front.csv", "front.xlsx", "front.txt"])
def test_each_form_of_our_own_output_is_certified(name, tmp_path):
    exactmo.write(exactmo.solve(SHOP, workers=1, all_schedules=True), tmp_path / name)
    assert certify(SHOP, tmp_path / name).verdict == "certified"


def test_a_front_follows_its_titles_and_is_refused_for_other_objectives_or_instances():
    front = exactmo.solve(SHOP, workers=1)
    assert certify(SHOP, front, objectives=PAIR[::-1]).verdict == "certified"
    with pytest.raises(InputError, match="holds makespan,total-tardiness, but the objectives"):
        certify(SHOP, front, objectives="makespan,total-flowtime")
    with pytest.raises(InputError, match="made for 'random-3', whose numbers differ"):
        certify(random_instance(4, 6, 4), front)
    unweighted = certify(Instance(SHOP.times, SHOP.due), front)
    assert unweighted.verdict == "certified"
    assert "the same values on both" in unweighted.notes[0]


@pytest.mark.parametrize("with_sequences", [False, True])
@pytest.mark.parametrize("meant", [PAIR[::-1], ("makespan", "total-flowtime")])
def test_claims_for_other_objectives_get_a_hint(meant, with_sequences):
    front = exhaustive_front(SHOP, meant)
    sequences = [found[0] for found in front.values()] if with_sequences else None
    (hint,) = certify(SHOP, list(front), sequences=sequences).hints
    assert hint.endswith(f"--objectives {','.join(meant)}")
    assert ("swapped" in hint) == (meant == PAIR[::-1])


@pytest.mark.parametrize("shift", [-1, 30])
def test_claims_that_are_merely_off_get_no_hint(shift):
    assert certify(SHOP, np.array(FRONT) + shift).hints == ()


@pytest.mark.filterwarnings("ignore:a proof for ta051 looks out of reach")
def test_ctrl_c_hands_over_the_verdicts_so_far():
    def interrupt(_):
        os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(Interrupted) as caught:
        certify("ta051", [(-1, -1), (3700, 120000)], progress=interrupt)
    assert verdicts(caught.value.certificate) == ["impossible", "undecided"]


@pytest.mark.parametrize(
    ("claims", "options", "message"),
    [
        ([], {}, "claims: there are no points"),
        (7, {}, "must be a list"),
        ([(1, 2), (3,)], {}, "point 2: it has 1 value"),
        ([(1, float("nan"))], {}, "point 1, column 2: 'nan' is not a number"),
        ([(1, 2)], {"sequences": []}, "0 sequences, but claims has 1 point"),
        ([(1, 2)], {"columns": 5}, "--columns: they must be a list"),
        ([(1, 2)], {"numbering": "2"}, "numbering must be"),
    ],
)
def test_bad_claims_are_refused(claims, options, message):
    with pytest.raises(InputError, match=message):
        certify(SHOP, claims, **options)


def test_jmetal_reference_set_is_dominated_and_misses_the_whole_front(shared_data):
    instance = shared_data / "instances/minella/DD_Ta010.txt"
    claims = shared_data / "heuristic-outputs/jmetal_DD_Ta010/reference.rf"
    certificate = certify(instance, claims, objectives="makespan,total-flowtime")
    assert len({claim.values for claim in certificate.claims}) == 15
    assert (set(verdicts(certificate)), len(certificate.missing)) == ({"dominated"}, 16)


def test_jmetal_three_columns_need_choosing_and_match_their_sequences(shared_data):
    instance = shared_data / "instances/minella/DD_Ta010.txt"
    claims = shared_data / "heuristic-outputs/jmetal_3obj_DD_Ta010/FUN.0"
    with pytest.raises(InputError, match=r"3 columns.*--columns"):
        certify(instance, claims)
    assert "mismatch" not in verdicts(certify(instance, claims, columns="1,3", time_limit=0))
    wrong = certify(instance, claims, columns="1,2", time_limit=0)
    assert set(verdicts(wrong)) == {"mismatch"}
    assert "makespan,total-flowtime" in wrong.hints[0]


def test_gnuplot_points_are_all_dominated(shared_data):
    instance = shared_data / "instances/liefooghe/020_10_01.txt"
    claims = shared_data / "heuristic-outputs/gnuplot_20_10_01/pareto.gnuplot"
    # The first incumbents are enough for this, so the proof is not waited for.
    certificate = certify(instance, claims, progress=lambda progress: progress.points > 8)
    assert verdicts(certificate) == ["dominated"] * 13
    assert "column 3: it is always 0" in certificate.notes[0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("labels", ["316254", "123456", "012345"])
def test_the_stated_values_tell_how_a_sequence_names_jobs_whose_names_are_numbers(labels):
    shop = Instance(SHOP.times, SHOP.due, job_names=list("316254"))
    sequences = [" ".join(labels[job] for job in sequence) for sequence in SEQUENCES]
    assert certify(shop, FRONT, sequences=sequences).verdict == "certified"
    forced = certify(shop, FRONT, sequences=sequences, numbering="names")
    assert (forced.verdict == "certified") == (labels == "316254")
