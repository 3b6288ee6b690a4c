"""The published fronts under instances/fronts/ hold what they claim."""

import pytest

import exactmo
from tests.support import ROOT, pareto, values_of

FILES = sorted((ROOT / "instances" / "fronts").glob("*.json"))
# Optimal makespans of ta001 to ta030 and flowtimes of ta001 to ta020, as listed by the projects
# jangmys/pbb and fontanf/shopschedulingsolver.
MAKESPANS = (
    *(1278, 1359, 1081, 1293, 1235, 1195, 1234, 1206, 1230, 1108),
    *(1582, 1659, 1496, 1377, 1419, 1397, 1484, 1538, 1593, 1591),
    *(2297, 2099, 2326, 2223, 2291, 2226, 2273, 2200, 2237, 2178),
)
FLOWTIMES = (
    *(14033, 15151, 13301, 15447, 13529, 13123, 13548, 13948, 14295, 12943),
    *(20911, 22440, 19833, 18710, 18641, 19245, 18363, 20241, 20330, 21320),
)


def test_the_first_twenty_are_there():
    assert [path.stem for path in FILES[:20]] == [f"ta{number:03}" for number in range(1, 21)]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_schedules_have_their_values_and_the_ends_are_the_published_optima(path):
    front, instance = exactmo.read_front(path), exactmo.read(path.stem)
    index = int(path.stem[2:]) - 1
    assert front.complete
    assert front.instance.sha256 == instance.sha256
    for point in front:
        assert sorted(point.sequence) == list(range(20))
        assert values_of(instance, point.sequence, front.objectives) == point.values
    values = [point.values for point in front]
    assert values == pareto(values)
    assert values[0][0] == MAKESPANS[index]
    if index < len(FLOWTIMES):
        assert values[-1][1] == FLOWTIMES[index]


@pytest.mark.parametrize("path", FILES[:20], ids=lambda path: path.stem)
def test_another_solver_found_the_same_fronts(path, shared_data):
    lines = (shared_data / "fronts" / f"{path.stem}.txt").read_text().splitlines()
    expected = [tuple(map(int, line.split()[:2])) for line in lines]
    assert [point.values for point in exactmo.read_front(path)] == expected
