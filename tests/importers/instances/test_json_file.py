"""The exactmo-instance document: each released version stays readable."""

import json

import pytest

import exactmo
from exactmo import Instance
from tests.support import ROOT

SAMPLE = ROOT / "tests" / "samples" / "instance-v1.json"


def test_version_1_is_read_and_written():
    shop = exactmo.read(SAMPLE)
    assert shop == Instance([[5, 9.5], [7, 0]], [20, -1], [2, 1])
    stamp = {"exactmo_version": exactmo.__version__}
    assert exactmo.show(shop) == json.loads(SAMPLE.read_text()) | stamp


def test_version_2_is_read_and_written():
    sample = SAMPLE.with_name("instance-v2.json")
    shop, times = exactmo.read(sample), [[2, 6, 1], [1, None, 2.5]]
    features = {"release": [0, 3], "setups": [[1, 2], [9, 0]], "variant": "blocking"}
    assert shop == Instance(times, [9, 12], **features)
    stamp = {"exactmo_version": exactmo.__version__}
    assert exactmo.show(shop) == json.loads(sample.read_text()) | stamp
    assert shop.sha256.startswith("8e313f4a9eb972bd")


def test_version_3_is_read_and_written():
    sample = SAMPLE.with_name("instance-v3.json")
    shop = exactmo.read(sample)
    assert shop == Instance(
        [[2, 6], [1, 2.5], [3, 3]],
        deadlines=[None, 30, None],
        precedence=[(2, 1)],
        lags=[[1, 0], [0, 0.25], [None, None]],
        downtime=[[(9, 12), (4, 6), (5, 7)], []],
        breaks=[(16, 8)],
        now=1,
        frozen=[0],
        fixed=[(0, 0, 0, None)],
        previous=[0, 1],
    )
    stamp = {"exactmo_version": exactmo.__version__}
    assert exactmo.show(shop) == json.loads(sample.read_text()) | stamp
    assert shop.sha256.startswith("da5b020dc501f2de")


@pytest.mark.parametrize(
    ("changes", "version"),
    [
        ({"times": [[1, None]]}, 2),
        ({"release": [1]}, 2),
        ({"setups": [[0]]}, 2),
        ({"variant": "blocking"}, 2),
        ({"variant": "no-wait"}, 2),
        ({"release": [0], "variant": "buffered"}, 1),
    ],
)
def test_only_what_version_1_cannot_say_changes_the_version_and_the_digest(changes, version):
    shop = Instance(**{"times": [[1, 0]]} | changes)
    assert exactmo.show(shop)["version"] == version
    assert shop.sha256.startswith("f61adc341ef2da69") == (version == 1)


def test_only_the_times_are_required_and_unknown_fields_are_told(load):
    shop = load('{"times": [[0.30000000000000004, 2.0]], "author": "A"}')
    assert shop == Instance([[0.3, 2]])
    assert shop.notes[-1] == "left out field 'author': a remark"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": "exactmo-instance", "version": 99, "times": [[1]]}', "upgrade exactmo"),
        ('{"format": "exactmo-front", "version": 1}', "'exactmo-front'"),
        ('{"times": [[1, 2],\n [3]]}', "job 2 has 1 times"),
        ('{"times": [[1, -2]]}', "-2 is negative"),
        ('{"times": [[1e999999]]}', "too large"),
        ('{"times": [[1e-999999]]}', "decimal places"),
        ('{"times": [[1]], "job_names": [null]}', "a list of names"),
        ('{"times": [[1]],\n}', "line 2, column 1"),
        ('// mine\n{"times": [[1]]}', "line 1, column 1"),
        ('{"name": "x"}', "there is no field 'times'"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[:30],
)
def test_bad_documents_are_refused(refusal, text, message):
    assert message in refusal(text)
