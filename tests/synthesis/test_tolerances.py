"""Monte Carlo tolerances against the statistical theory of arrays."""

import tracemalloc

import numpy as np
import pytest

import arraywidgets as aw


def chebyshev(elements, sidelobe_db):
    weights = aw.taper("chebyshev", elements, sidelobe_db=sidelobe_db)
    return aw.LinearArray.uniform(elements).with_weights(weights)


ARRAY = chebyshev(16, -30)
MASK = aw.Mask([aw.Band(-2, 2, lower_db=-1.5), aw.Band(12, 90, upper_db=-26)])
ERRORS = {"amplitude_db": 0.3, "phase_deg": 2, "position": 0.003, "failure_rate": 0.01}
# Its own side lobes are so low that all that is seen away from the beam is the errors' floor.
QUIET = chebyshev(64, -100)
FAR_DEG = np.linspace(20, 80, 25)


def floor_db(amplitude_db=0, phase_deg=0, position=0, failure_rate=0):
    """The textbook mean side-lobe floor: the errors' relative variance over N·efficiency."""
    phase_variance = (
        np.radians(phase_deg) ** 2 + (2 * np.pi * position * np.sin(np.radians(FAR_DEG))) ** 2
    )
    amplitude_variance = (amplitude_db * np.log(10) / 20) ** 2
    variance = np.exp(amplitude_variance + phase_variance) / (1 - failure_rate) - 1
    amplitudes = abs(QUIET.weights)
    return 10 * np.log10(variance * np.sum(amplitudes**2) / np.sum(amplitudes) ** 2)


@pytest.mark.parametrize(
    "errors",
    [
        {"amplitude_db": 1},
        {"phase_deg": 10},
        {"position": 0.02},
        {"failure_rate": 0.1},
        {"amplitude_db": 1, "phase_deg": 6, "position": 0.02, "failure_rate": 0.02},
    ],
)
def test_the_mean_level_is_the_textbook_floor(errors):
    tolerances = aw.monte_carlo(QUIET, builds=1000, theta_deg=FAR_DEG, **errors)
    miss_db = tolerances.mean_db - floor_db(**errors)
    # One angle's mean has a standard error of 0.14 dB.
    assert abs(miss_db).max() < 1
    assert abs(miss_db.mean()) < 0.25


def test_on_the_floor_the_field_has_a_rayleigh_distribution():
    tolerances = aw.monte_carlo(QUIET, amplitude_db=0.5, phase_deg=3.3, theta_deg=FAR_DEG)
    percents = np.array([10, 50, 95])
    above_mean_db = (tolerances.percentile_db(percents) - floor_db(0.5, 3.3)).mean(axis=1)
    np.testing.assert_allclose(above_mean_db, 10 * np.log10(-np.log(1 - percents / 100)), atol=0.4)


def test_the_share_that_keeps_a_null_follows_from_the_rayleigh_distribution():
    mask = aw.Mask([aw.Band(40, 40, upper_db=floor_db(0.5, 3.3)[0])])
    tolerances = aw.monte_carlo(QUIET, mask, amplitude_db=0.5, phase_deg=3.3, theta_deg=0)
    assert tolerances.share_met == pytest.approx(1 - 1 / np.e, abs=4 * 0.0153)


def test_without_errors_every_build_is_the_design():
    array = ARRAY.with_element(aw.Cosine()).steered(1).with_impedance(np.eye(16))
    tolerances = aw.monte_carlo(array, MASK, builds=3)
    design_db = array.pattern(tolerances.theta_deg).db
    for level_db in [tolerances.mean_db, *tolerances.percentile_db([0, 100])]:
        np.testing.assert_allclose(
            np.maximum(level_db, -100), np.maximum(design_db, -100), atol=1e-5
        )
    assert tolerances.build(2) == array
    assert tolerances.violation_db == pytest.approx([MASK.violation_db(array)] * 3)


def test_each_build_is_judged_on_its_continuous_pattern_whatever_angles_are_kept():
    tolerances = aw.monte_carlo(ARRAY, MASK, builds=70, theta_deg=[0, 33], **ERRORS)
    builds = [tolerances.build(index) for index in range(70)]
    np.testing.assert_allclose(
        tolerances.violation_db, [MASK.violation_db(build) for build in builds], atol=1e-6
    )
    assert 0 < tolerances.share_met == np.mean([MASK.is_met(build) for build in builds]) < 1
    highest_db = np.max([build.pattern([0, 33]).db for build in builds], axis=0)
    np.testing.assert_allclose(tolerances.percentile_db(100), highest_db, atol=1e-6)


def test_a_build_depends_on_the_seed_and_its_number_alone():
    few, many, other = (
        aw.monte_carlo(ARRAY, builds=builds, seed=seed, theta_deg=0, **ERRORS)
        for builds, seed in [(3, 7), (9, 7), (3, 8)]
    )
    assert few.build(2) == many.build(2) != other.build(2)
    assert few.build(1) != few.build(2) != other.build(1)
    assert few.share_met is None and few.violation_db is None


def test_builds_in_which_everything_fails_miss_the_mask():
    anything = aw.Mask([aw.Band(0, 0, lower_db=-100)])
    pair = aw.LinearArray.uniform(2, element=aw.Cosine())
    tolerances = aw.monte_carlo(pair, anything, failure_rate=0.5, builds=400, theta_deg=0)
    assert tolerances.share_met == pytest.approx(0.75, abs=4 * 0.022)
    with pytest.raises(ValueError, match="every element"):
        tolerances.build(tolerances.violation_db.argmax())
    dead = aw.monte_carlo(pair, anything, failure_rate=1, builds=5)
    assert dead.share_met == 0
    np.testing.assert_allclose(dead.percentile_db(50), -300)


def test_a_large_array_is_built_in_bounded_memory():
    tracemalloc.start()
    tolerances = aw.monte_carlo(aw.LinearArray.uniform(1024), builds=12, theta_deg=0, **ERRORS)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert tolerances.mean_db == pytest.approx([0], abs=0.01)
    assert peak < 100e6


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"array": [1, 1]}, "array"),
        ({"array": aw.LinearArray([0, 0], [1, -1])}, "cancel"),
        ({"mask": -20}, "mask"),
        ({"amplitude_db": -1}, "amplitude_db"),
        ({"phase_deg": np.nan}, "phase_deg"),
        ({"position": np.inf}, "position"),
        ({"failure_rate": 5}, "failure_rate.*at most 1"),
        ({"builds": 0}, "builds"),
        ({"builds": 10**9}, "20,000"),
        ({"array": aw.LinearArray.uniform(4096), "builds": 20_000}, "builds"),
        ({"seed": -1}, "seed"),
        ({"seed": None}, "seed"),
        ({"theta_deg": []}, "theta_deg"),
        ({"theta_deg": [91]}, "theta_deg"),
        ({"theta_deg": np.zeros(20_000)}, "at most 16,777"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        aw.monte_carlo(**{"array": ARRAY, **arguments})


def test_bad_questions_to_the_result_are_refused():
    tolerances = aw.monte_carlo(ARRAY, builds=2)
    for percent in [-1, 101, np.nan, [], "median", np.zeros(1000)]:
        with pytest.raises(ValueError, match="percent"):
            tolerances.percentile_db(percent)
    with pytest.raises(ValueError, match="index"):
        tolerances.build(2)
