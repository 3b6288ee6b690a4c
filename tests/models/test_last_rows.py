"""The last rows of an LP file with no objective: constraints, unless they are chosen."""

import pytest

import exactmo
from tests.doubles import values

NO_OBJECTIVE = """Minimize
Subject To
 a: gain - 4 x - 3 y - 2 z = 0
 b: harm - 3 x - 2 y - z = 0
 apart: x + y <= 1
 few: x + y + z <= 2
Binaries
 x y z
End
"""
MOIP_AIRA = """maximize 0
subject to
 2 x + 2 y + z <= 3
 5 x + y + z > 1
 x + 4 y + z > 2
 z > 3
integers
 x y z
end
"""


def test_rows_stay_when_variables_are_the_objectives(saved):
    front = exactmo.solve(saved(NO_OBJECTIVE), "max:gain,min:harm", workers=1, strict=True)
    assert values(front) == [(0, 0), (2, 1), (3, 2), (5, 3), (6, 4)]


def test_a_variable_comes_before_a_row_of_its_name(saved):
    path = saved(NO_OBJECTIVE.replace("apart", "gain").replace("few", "harm"))
    assert values(exactmo.solve(path, "max:gain,min:harm", workers=1))[-1] == (6, 4)


def test_a_named_row_goes_only_if_it_is_chosen(saved):
    with pytest.warns(UserWarning, match=r"last rows \(few\)"):
        front = exactmo.solve(saved(NO_OBJECTIVE), "max:gain,min:few", workers=1)
    assert values(front) == [(0, 0), (4, 1), (6, 2)]


def test_moip_airas_rows_go_together_and_its_integers_are_binary(saved):
    with pytest.warns(UserWarning, match="as moip_aira does") as caught:
        front = exactmo.solve(path := saved(MOIP_AIRA), "1,2", workers=1)
    assert values(front) == [(2, 5), (6, 2)] and len(caught) == 2
    assert sum(entry.is_caveat for entry in front.instance.account) == 2
    with pytest.raises(exactmo.InputError, match="--strict refuses"):
        exactmo.solve(path, strict=True)


def test_other_files_integers_are_unbounded(saved):
    with pytest.warns(UserWarning, match="CPLEX takes them for 0 or 1"):
        front = exactmo.optimize(saved("max x\nst\n x <= 5.5\nintegers\n x\nend"), workers=1)
    assert values(front) == [(5,)]
