"""A listing of all schedules that a limit cuts short keeps what it has found."""

import pytest

import exactmo
from exactmo.core.answers import stopped_listing
from exactmo.solving import listing

ALIKE = exactmo.Instance([[1, 1]] * 12)  # every one of its 12! sequences is optimal
ONE_MACHINE = exactmo.Instance([[1]] * 12, due=[12] * 12)


@pytest.mark.filterwarnings("ignore:.*no time was left")
@pytest.mark.parametrize(
    ("shop", "options"),
    [
        (ALIKE, {}),
        (ONE_MACHINE, {"objectives": "total-flowtime,max-tardiness"}),
        (exactmo.Instance([[1, 1]] * 9), {"backend": "cpsat"}),
    ],
)
def test_a_stopped_listing_keeps_its_schedules(shop, options):
    calls = []

    def stop_soon(progress):
        calls.extend([progress] * (progress.stage == "all schedules"))
        return len(calls) > (10 if "backend" in options else 1)

    front = exactmo.solve(shop, max_schedules=10**9, progress=stop_soon, workers=1, **options)
    (point,) = front
    assert (front.status, point.proven, point.truncated) == ("partial", True, True)
    assert len(set(point.sequences)) == len(point.sequences) > 1


class Cut(exactmo.Backend):
    """One point, whose listing stops after three decisions."""

    def space(self):
        return exactmo.Box((0, 0), (2, 2))

    def minimize(self, weights, box, control):
        inside = min(box.upper) > 1
        return exactmo.Optimal(exactmo.Solution((1, 1), (0,))) if inside else exactmo.Infeasible()

    def ties(self, points, limit, control):
        return stopped_listing([((1, 1), [(0,), (1,), (2,)]), ((5, 5), [(3,)])])


def test_schedules_that_there_is_no_time_to_check_are_mentioned(monkeypatch):
    assert exactmo.solve(Cut(), max_schedules=9)[0].sequences == ((0,), (1,), (2,))
    monkeypatch.setattr(listing, "OVERTIME", -1)
    monkeypatch.setattr(listing, "_must_end", lambda _: True)
    with pytest.warns(exactmo.ExactmoWarning, match="3 more schedules were found"):
        assert exactmo.solve(Cut(), max_schedules=9)[0].sequences == ((0,),)
