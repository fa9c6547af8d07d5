"""Beam squint against sin θ = sin θ₀ · f₀ / f."""

import numpy as np
import pytest

import arraywidgets as aw

ARRAY = aw.LinearArray.uniform(32)
BAND = np.array([0.9, 0.97, 1, 1.1])


@pytest.mark.parametrize("theta_deg", [-60, 0, 30])
def test_phase_shifters_squint_by_the_closed_form(theta_deg):
    squint = aw.beam_squint(ARRAY, theta_deg, BAND)
    expected = np.degrees(np.arcsin(np.sin(np.radians(theta_deg)) / BAND))
    np.testing.assert_allclose(squint.peak_deg, expected, atol=0.001)
    np.testing.assert_allclose(squint.squint_deg, expected - theta_deg, atol=0.001)


def test_the_level_on_target_is_the_uniform_array_factor_off_its_peak():
    half_step = 0.5 * (BAND - 1) * np.sin(np.radians(30))
    expected = 20 * np.log10(np.sinc(32 * half_step) / np.sinc(half_step))
    np.testing.assert_allclose(aw.beam_squint(ARRAY, 30, BAND).level_db, expected, atol=1e-6)


def test_delay_lines_hold_the_beam_while_it_narrows():
    squint = aw.beam_squint(ARRAY, 50, BAND, steering="delay")
    np.testing.assert_allclose(squint.peak_deg, 50, atol=0.001)
    np.testing.assert_allclose(squint.level_db, 0, atol=1e-6)
    assert (np.diff([array.metrics(50).hpbw_deg for array in squint.arrays]) < 0).all()


@pytest.mark.parametrize(("steering", "sine"), [("phase", 0.75 / 1.5), ("delay", 0.75)])
def test_the_beam_is_not_mistaken_for_a_grating_lobe_nearer_broadside(steering, sine):
    array = aw.LinearArray.uniform(8, spacing=0.8)
    squint = aw.beam_squint(array, np.degrees(np.arcsin(0.75)), 1.5, steering=steering)
    assert squint.peak_deg == pytest.approx([np.degrees(np.arcsin(sine))], abs=0.001)


def test_a_beam_that_leaves_visible_space_peaks_at_endfire():
    squint = aw.beam_squint(aw.LinearArray.uniform(8, spacing=0.4), 80, [0.95])
    assert squint.peak_deg == pytest.approx([90])


def test_the_pull_of_the_element_pattern_is_not_counted_as_squint():
    squint = aw.beam_squint(aw.LinearArray.uniform(6, element=aw.Cosine()), 45, [1])
    assert squint.peak_deg[0] < 44
    assert squint.squint_deg == pytest.approx([0], abs=1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"array": None}, "array"),
        ({"theta_deg": 100}, "theta_deg"),
        ({"frequency_ratio": []}, "frequency_ratio"),
        ({"frequency_ratio": [np.nan]}, "finite"),
        ({"frequency_ratio": [0]}, "over design frequency"),
        ({"frequency_ratio": [9.5e9, 10.5e9]}, "over design frequency"),
        ({"frequency_ratio": np.ones(2000)}, "at most 1,001"),
        ({"array": aw.LinearArray([0, 8000]), "frequency_ratio": [2]}, "at most 1.25"),
        ({"steering": "delays"}, "Did you mean 'delay'"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        aw.beam_squint(**{"array": ARRAY, "theta_deg": 30, "frequency_ratio": BAND, **arguments})
