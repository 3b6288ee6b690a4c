"""An instance keeps the user's numbers exactly, and refuses what it could misread."""

from decimal import Decimal

import numpy as np
import pytest

from exactmo import InputError, Instance


def test_decimals_are_scaled_exactly_and_binary_noise_is_dropped():
    instance = Instance(np.array([[3, 12], [7, 0]]) * 0.1, due=[-1, Decimal("2.25")])
    assert instance.times == ((Decimal("0.3"), Decimal("1.2")), (Decimal("0.7"), 0))
    assert instance.shop.times == ((30, 120), (70, 0))
    assert instance.shop.due == (-100, 225)


def test_a_data_frame_gives_its_rows():
    class Frame:
        def __iter__(self):
            return iter(["Saw", "Mill"])

        def to_numpy(self):
            return np.array([[1, 2], [3, 4]])

    assert Instance(Frame()).times == ((1, 2), (3, 4))


def test_the_digest_depends_on_the_numbers_alone():
    digest = Instance([[1, 2.5]], name="a").sha256
    assert Instance([[1.0, Decimal("2.50")]], job_names=["x"]).sha256 == digest
    assert Instance([[1, 2.5]], due=[0]).sha256 != digest


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([[]], "at least one job"),
        ([[[1, 2], [3]]], "job 2 has 1 times, but job 1 has 2"),
        ([[[1, -2]]], "job 1 on machine 2: -2 is negative"),
        ([[[1]], [1], [None]], "weight of job 1: the value is missing"),
        ([[[float("nan")]]], "not a finite number"),
        ([[[1 / 3]]], "more than 9 decimal places"),
        ([[[1], [2]], {5, 6}], "must be a list, not set"),
        ([[[1], [2]], [5]], "1 due dates for 2 jobs"),
        ([[[2**52], [2**52]]], "overflows"),
        ([[[2**30]], [0], [2**30]], "overflows"),
    ],
)
def test_bad_numbers_are_refused_with_their_place(arguments, message):
    with pytest.raises(InputError, match=message):
        Instance(*arguments)
