"""Schedules of shops with parallel machines: their times, and their queues in every file."""

import json

import pytest

import exactmo
from exactmo import Front, InputError, Instance, Point
from exactmo.core.details import detailed, restored, stored
from tests.support import ROOT

SHOP = Instance([[5, 2], [1, 4], [2, 1]], [7, 5, 9], parallel=[2, 1])
QUEUES = (((0,), (1, 2)), ((2, 1, 0),))
SEQUENCE = detailed((0, 1, 2), {"queues": QUEUES})


def test_a_bare_sequence_is_decoded_first_in_first_out():
    schedule = exactmo.evaluate(SHOP, "J1 J2 J3")
    assert schedule.completions == (8, 5, 6)
    assert [each.parallel_index for each in schedule.operations] == [0, 0, 1, 0, 1, 0]


def test_queues_are_followed():
    assert exactmo.evaluate(SHOP, SEQUENCE).completions == (10, 8, 4)


@pytest.mark.parametrize("name", ["front.json", "schedule.json"])
def test_queues_survive_a_file(tmp_path, name):
    front = Front(
        SHOP.source, ("makespan", "total-flowtime"), "approximate", (Point((10, 22), (SEQUENCE,)),)
    )
    exactmo.write(front if name == "front.json" else exactmo.evaluate(SHOP, front), tmp_path / name)
    assert exactmo.evaluate(SHOP, tmp_path / name).sequence.details == {"queues": QUEUES}
    assert restored(json.loads(json.dumps(stored(SEQUENCE)))).details == {"queues": QUEUES}


@pytest.mark.parametrize(
    "queues",
    [
        "[[[0],[1,2]]]",
        "[[[0,1,2]],[[0,1,2]]]",
        "[[[0],[1,1]],[[0,1,2]]]",
        "[1,2]",
        "[[1,2],[3]]",
        '"x"',
    ],
)
def test_faulty_queues_are_refused(queues):
    with pytest.raises(InputError, match="queue"):
        exactmo.evaluate(SHOP, f'J1 J2 J3 {{"queues": {queues}}}')


def test_an_older_release_refuses_the_instance(tmp_path):
    exactmo.write(SHOP, tmp_path / "shop.json")
    assert json.loads((tmp_path / "shop.json").read_text())["version"] == 4
    assert exactmo.read(tmp_path / "shop.json") == SHOP
    assert Instance(SHOP.times, parallel=[1, 1]).sha256 == Instance(SHOP.times).sha256


@pytest.mark.parametrize("more", [{"variant": "no-wait"}, {"precedence": [(0, 1)]}])
def test_other_mixes_are_refused_by_name(more):
    with pytest.raises(InputError, match=r"parallel machines cannot .* (no-wait|precedence)"):
        Instance(SHOP.times, parallel=[2, 1], **more)


def test_stored_samples_keep_opening():
    samples = ROOT / "tests" / "samples"
    assert exactmo.read(samples / "instance-v4-parallel.json") == SHOP
    front = exactmo.read_front(samples / "front-v3-parallel.json")
    assert front.instance.sha256 == SHOP.sha256
    assert [point.values for point in front] == [(8, 0)]
    assert exactmo.evaluate(SHOP, front).completions == (7, 5, 8)
