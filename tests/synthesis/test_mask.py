import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import arraywidgets as aw
from arraywidgets import Band, Mask
from tests.antenna.strategies import arrays, plain_power

uniform = aw.LinearArray.uniform


def test_the_strictest_limit_wins_and_edges_belong_to_their_band():
    mask = Mask([Band(-10, 10, lower_db=-5), Band(20, 90, upper_db=-20)]).with_null(40)
    lower, upper = mask.limits([-10, 15, 20, 40, 40.01])
    assert list(lower) == [-5, *[-np.inf] * 4]
    assert list(upper) == [np.inf, np.inf, -20, -60, -20]


@settings(max_examples=50)
@given(arrays(), st.floats(-90, 90), st.floats(-90, 90))
def test_violation_agrees_with_brute_force(array, first, second):
    start, stop = sorted([first, second])
    peak = plain_power(array, np.linspace(-90, 90, 18_001)).max()
    db = 10 * np.log10(plain_power(array, np.linspace(start, stop, 18_001)) / peak)
    over = Mask([Band(start, stop, upper_db=-30)]).violation_db(array)
    under = Mask([Band(start, stop, lower_db=-1)]).violation_db(array)
    assert over == pytest.approx(max(0, db.max() + 30), abs=0.001)
    assert under >= -1 - db.min() - 0.001
    if db.min() > -30:  # brute force does not reach the bottom of a deeper null
        assert under == pytest.approx(max(0, -1 - db.min()), abs=0.01)


def test_a_null_between_samples_breaks_a_lower_limit():
    assert Mask([Band(5, 15, lower_db=-60)]).violation_db(uniform(11)) == 60


def test_a_design_exactly_on_its_limit_meets_it():
    array = uniform(16).with_weights(aw.taper("chebyshev", 16, sidelobe_db=-25))
    assert Mask.pencil().violation_db(array) == 0
    assert Mask.pencil(sidelobe_db=-25.009).is_met(array)
    assert not Mask.pencil(sidelobe_db=-25.011).is_met(array)


def test_a_mask_with_no_band_is_always_met():
    assert Mask([]).violation_db(uniform(3)) == 0


@pytest.mark.parametrize("preset", [Mask.pencil, Mask.sector, Mask.flat_top, Mask.cosecant_squared])
def test_a_mask_prints_as_the_code_that_makes_it(preset):
    mask = preset().with_null(-61.123456789)
    assert eval(repr(mask)) == mask


def test_the_cosecant_preset_holds_the_curve():
    theta = np.linspace(10, 45, 500)
    curve = 20 * np.log10(np.sin(np.radians(10)) / np.sin(np.radians(theta)))
    lower, upper = Mask.cosecant_squared().limits(theta)
    assert (lower < curve).all()
    assert (curve <= upper).all()
    assert (upper - lower).max() < 4.1


def test_a_preset_near_endfire_has_side_lobes_on_one_side():
    assert Mask.pencil(toward_deg=85).bands == (
        Band(-90, 73, upper_db=-25),
        Band(85, 85, lower_db=0),
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Band(0, 100, upper_db=-3), "stop_deg .* at most 90; got 100"),
        (lambda: Band(np.nan, 1, upper_db=-3), "start_deg"),
        (lambda: Band(30, 20, upper_db=-3), "Swap them"),
        (lambda: Band(0, 10), "needs lower_db, upper_db or both"),
        (lambda: Band(20, 90, upper_db=20), "Did you mean -20"),
        (lambda: Band(0, 9, lower_db=-3, upper_db=-6), "contradict each other from 0° to 9°"),
        (lambda: Mask.flat_top().with_null(5), "contradict each other at 5°.*-1 dB.*-60 dB"),
        (lambda: Mask([(0, 10, -3)]), "of type Band"),
        (lambda: Mask(Band(0, 1, upper_db=-3)), "list of Band"),
        (lambda: Mask(Band(0, 1, upper_db=-3) for _ in range(10**12)), "1,000 bands"),
        (lambda: Mask.pencil().violation_db([1, 1]), "LinearArray"),
        (lambda: Mask.pencil(width_deg=-4), "width_deg"),
        (lambda: Mask.cosecant_squared(0, 40), "start_deg"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
