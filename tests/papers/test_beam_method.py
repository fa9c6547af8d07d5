"""The beamwidth paper's method returns a real beam of the wanted width, or says that it failed."""

import numpy as np
import pytest

import arraywidgets as aw
from arraywidgets.papers.beam_method import WantedBeam


def assert_real_beam(array, fnbw_deg, sidelobe_db=-18, toward_deg=0):
    found = array.metrics(toward_deg)
    assert found.peak_deg == pytest.approx(toward_deg, abs=0.01)
    assert found.fnbw_deg == pytest.approx(fnbw_deg, rel=0.02)
    assert found.sidelobe_db <= sidelobe_db
    assert found.hpbw_deg > 0.25 * fnbw_deg
    assert np.abs(array.weights).max() <= 5 + 1e-12


@pytest.mark.parametrize(
    ("fnbw_deg", "fewest"), [(5, 48), (9, 27), (17, 15), (47, 6), (75, 4), (125, 3)]
)
def test_the_whole_range_with_few_elements(fnbw_deg, fewest):
    array = aw.papers.search_beam(fnbw_deg=fnbw_deg)
    assert_real_beam(array, fnbw_deg)
    assert fewest <= len(array) <= 1.1 * fewest + 1


@pytest.mark.parametrize("algorithm", ["de", "bbo"])
@pytest.mark.parametrize(
    "wish",
    [
        {"fnbw_deg": 99},
        {"fnbw_deg": 40, "toward_deg": -30},
        {"fnbw_deg": 90, "toward_deg": 20},
        {"fnbw_deg": 30, "sidelobe_db": -30},
    ],
)
def test_both_algorithms_steering_and_other_levels(algorithm, wish):
    assert_real_beam(aw.papers.search_beam(**wish, algorithm=algorithm), **wish)


@pytest.mark.parametrize("spacing", [0.3, 0.7])
def test_other_spacings(spacing):
    array = aw.papers.search_beam(fnbw_deg=30, spacing=spacing)
    assert_real_beam(array, 30)
    np.testing.assert_allclose(np.diff(array.positions), spacing)


def test_the_seed_decides_the_result():
    first, again, other = (aw.papers.search_beam(fnbw_deg=30, seed=seed) for seed in (1, 1, 2))
    assert first == again != other


def test_too_small_a_budget_is_a_failure_that_says_how_near_it_came():
    with pytest.raises(ValueError, match=r"found no 9° beam.*nearest, with \d+ elements, had"):
        aw.papers.search_beam(fnbw_deg=9, sidelobe_db=-30, evaluations=250)


def test_a_grating_lobe_is_a_failure():
    with pytest.raises(ValueError, match=r"side lobes at -?0\.00 dB"):
        aw.papers.search_beam(fnbw_deg=30, toward_deg=40, spacing=0.9, evaluations=2500)


def test_a_narrow_beam_on_wide_shoulders_does_not_pass():
    array = aw.papers.printed_designs("beamwidth")["62"]
    wanted = WantedBeam(fnbw_deg=61, sidelobe_db=-18, toward_deg=0, aperture=10)
    assert wanted.faults(array) == ["a half-power width of only 8.6°"]
    problem = aw.Problem(array, aw.Amplitudes(maximum=5), cost=wanted)
    assert problem.evaluate([array.weights.real]) > 1


@pytest.mark.parametrize(
    ("wish", "message"),
    [
        ({"fnbw_deg": 4.9}, "fnbw_deg"),
        ({"fnbw_deg": 126}, "fnbw_deg"),
        ({"fnbw_deg": np.nan}, "fnbw_deg"),
        ({"fnbw_deg": [20, 30]}, "fnbw_deg"),
        ({"sidelobe_db": 18}, "Did you mean -18"),
        ({"sidelobe_db": -np.inf}, "sidelobe_db"),
        ({"toward_deg": 80}, "within ±75.9°"),
        ({"toward_deg": "30"}, "toward_deg"),
        ({"spacing": 0}, "spacing"),
        ({"algorithm": "bb0"}, "Did you mean 'bbo'"),
        ({"evaluations": 0}, "evaluations"),
        ({"seed": -1}, "seed"),
        ({"fnbw_deg": 5, "sidelobe_db": -100}, "more than 128 elements"),
    ],
)
def test_bad_wishes_are_refused(wish, message):
    with pytest.raises(ValueError, match=message):
        aw.papers.search_beam(**{"fnbw_deg": 20} | wish)
