"""Positions as a file holds them: equally spaced but for the last digit."""

import numpy as np
import pytest

import arraywidgets as aw
from arraywidgets.synthesis.exact import rounded

SPACING = 0.512345678
FLAT_TOP = aw.Mask.flat_top(width_deg=34, ripple_db=1, sidelobe_db=-25, transition_deg=7)


def from_a_file(elements, digits):
    places = np.random.default_rng(elements).permutation(elements)
    return aw.LinearArray((3 + SPACING * places).round(digits))


@pytest.mark.parametrize("digits", [4, 6])
@pytest.mark.parametrize(("elements", "feasible"), [(12, False), (20, True)])
def test_rounding_changes_no_verdict(elements, feasible, digits):
    array = from_a_file(elements, digits)
    exact = aw.synthesize(array, FLAT_TOP)
    ideal = aw.synthesize(aw.LinearArray.uniform(elements, SPACING), FLAT_TOP)
    assert exact.feasible is feasible
    assert np.array_equal(exact.array.positions, array.positions)
    assert exact.headroom_db == pytest.approx(ideal.headroom_db, abs=0.1)
    assert "meant to be 0.5123" in exact.assumes

    sidelobes_db = exact.array.pattern(np.linspace(24, 90, 5000) * [[-1], [1]]).db
    assert exact.headroom_db == pytest.approx(-25 - sidelobes_db.max(), abs=1e-3)


def test_a_verdict_that_rounding_could_turn_is_refused():
    deep = aw.Mask.flat_top(sidelobe_db=-80, transition_deg=25)
    with pytest.raises(ValueError, match=r"rounded too coarsely.*can be met"):
        aw.synthesize(from_a_file(20, 3), deep)


def test_the_loosened_mask_holds_whatever_the_real_array_meets():
    array = from_a_file(16, 3).with_weights(np.exp(1j * np.arange(16) ** 2))
    lattice = rounded.lattice_of(array)
    angles = np.arange(-90, 91, 3)
    levels = zip(angles, array.pattern(angles).db, strict=True)
    tight = aw.Mask(aw.Band(at, at, lower_db=level, upper_db=level) for at, level in levels)
    assert tight.violation_db(lattice) > 0.01
    assert rounded.loosened(tight, array, lattice).violation_db(lattice) == 0


def test_a_rounded_array_has_zeros():
    zeros = aw.classical.zeros(from_a_file(5, 4))
    np.testing.assert_allclose(zeros, np.exp(2j * np.pi * np.array([-2, -1, 1, 2]) / 5))
