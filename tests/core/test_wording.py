from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactmo.core.wording import percent_text


@pytest.mark.parametrize(
    ("share", "text"),
    [
        (0.10049, "10.1%"),
        (0.07, "7%"),
        (0.1, "10%"),
        (0, "0%"),
        (1.234e-9, "0.000000124%"),
        (0.9991, "100%"),
        (12.341, "1235%"),
    ],
)
def test_a_gap_is_rounded_up(share, text):
    assert percent_text(share) == text


@given(st.fractions(0, 20, max_denominator=10**6))
def test_a_printed_gap_is_no_smaller_and_little_larger(gap):
    assert gap <= Fraction(percent_text(float(gap))[:-1]) / 100 <= gap * Fraction(101, 100)
