"""The merged cuts, held against a plain list of cuts on every cell of a small grid."""

from itertools import product

from hypothesis import given
from hypothesis import strategies as st

from exactmo import Cut
from exactmo.core.cuts import Cuts

LOWER = (-3, -2)
GRID = list(product(range(-5, 9), repeat=2))
pairs = st.tuples(st.integers(-4, 8), st.integers(-4, 8))
weights = st.tuples(st.integers(0, 3), st.integers(0, 3))
cut_lists = st.lists(st.builds(Cut, pairs, weights, st.integers(-6, 20)), max_size=8)


def merged(cuts):
    union = Cuts(LOWER)
    for cut in cuts:
        union.add(cut)
    return union


def allowed(cuts):
    inside = (cell for cell in GRID if cell[0] >= LOWER[0] and cell[1] >= LOWER[1])
    return {cell for cell in inside if not any(cut.excludes(cell) for cut in cuts)}


@given(cut_lists)
def test_merging_excludes_exactly_what_the_cuts_do(cuts):
    union = merged(cuts)
    assert {cell for cell in GRID if not union.excludes(cell)} == allowed(cuts)
    assert allowed(list(union)) == allowed(cuts)


@given(cut_lists, st.lists(pairs, min_size=10, max_size=10), weights)
def test_the_box_under_a_corner_is_the_smallest_and_its_bound_is_valid(cuts, uppers, weights):
    union, free = merged(cuts), allowed(cuts)
    for upper in uppers:
        cells = [cell for cell in free if cell[0] < upper[0] and cell[1] < upper[1]]
        box = union.box_under(upper)
        assert box.empty == (not cells)
        if cells:
            assert box.lower == tuple(map(min, zip(*cells, strict=True)))
            for w in (weights, *(cut.weights for cut in cuts)):
                assert union.bound(w, box) <= min(w[0] * x + w[1] * y for x, y in cells)
