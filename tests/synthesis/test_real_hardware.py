"""Few-bit controls, thinning and failures, against closed forms and exhaustive search."""

from itertools import product

import numpy as np
import pytest

import arraywidgets as aw


def chebyshev(elements, sidelobe_db):
    weights = aw.taper("chebyshev", elements, sidelobe_db=sidelobe_db)
    return aw.LinearArray.uniform(elements).with_weights(weights / weights.max())


def beyond(edge_deg, level_db):
    sides = [aw.Band(-90, -edge_deg, upper_db=level_db), aw.Band(edge_deg, 90, upper_db=level_db)]
    return aw.Mask(sides)


@pytest.mark.parametrize("bits", [2, 3, 4])
def test_a_rounded_phase_ramp_has_the_quantisation_lobes_of_its_fourier_series(bits):
    """A staircase of M steps a turn has lobes at (1 + kM)·u₀, of height sinc(1/M) / |1 + kM|."""
    steps, u0 = 2**bits, 1 / 256
    array = aw.LinearArray.uniform(512)  # exactly one turn of phase from end to end
    ramp = (-2 * np.pi * array.positions * u0) % (2 * np.pi)
    rounded = aw.Problem(array, aw.Phases(bits=bits), beyond(10, -20)).design(ramp)

    orders = np.array([1, 1 - steps, 1 + steps])
    field = abs(rounded.pattern(np.degrees(np.arcsin(orders * u0))).field) / 512
    np.testing.assert_allclose(field, np.sinc(1 / steps) / abs(orders), rtol=0.003)


def test_attenuators_set_whole_steps():
    problem = aw.Problem(
        aw.LinearArray.uniform(4), aw.Attenuators(bits=3, step_db=1.5), beyond(40, -20)
    )
    level_db = 20 * np.log10(abs(problem.design([0, 1.9, 5.2, 8]).weights))
    np.testing.assert_allclose(level_db, [0, -1.5, -7.5, -10.5], atol=1e-12)


def test_random_thinning_leaves_the_textbook_mean_side_lobe_level():
    """K of N elements, at a null of the full array: (N − K) / (K (N − 1)) of the peak power."""
    problem = aw.Problem(aw.LinearArray.uniform(64), aw.Thinning(keep=40), beyond(10, -20))
    thinned = problem.design(np.random.default_rng(0).random(64))
    nulls_deg = np.degrees(np.arcsin(np.delete(np.arange(-32, 32), 32) / 32))
    assert np.mean(10 ** (thinned.pattern(nulls_deg).db / 10)) == pytest.approx(24 / (40 * 63))
    assert thinned.metrics().directivity_dbi == pytest.approx(10 * np.log10(40), abs=1e-6)


@pytest.mark.parametrize(
    ("elements", "control", "settings"),
    [
        (8, aw.Phases(symmetric=True, bits=2), np.arange(4) * np.pi / 2),
        (8, aw.Attenuators(symmetric=True, bits=2, step_db=3), np.arange(4) + 0.5),
        (16, aw.Thinning(symmetric=True), [0.0, 1.0]),
    ],
)
@pytest.mark.parametrize("algorithm", ["lshade", "ga"])
def test_a_search_finds_the_best_of_all_settings(elements, control, settings, algorithm):
    problem = aw.Problem(aw.LinearArray.uniform(elements), control, beyond(160 / elements, -30))
    every_cost = problem.evaluate(list(product(settings, repeat=elements // 2)))
    result = aw.optimize(problem, algorithm, evaluations=4000)
    assert result.cost == pytest.approx(every_cost.min())


def test_a_failed_element_fills_every_null_with_its_own_field():
    array = aw.LinearArray.uniform(20)
    nulls_deg = np.degrees(np.arcsin(np.arange(1, 10) / 10))
    level_db = array.with_failed([6]).pattern(nulls_deg).db
    np.testing.assert_allclose(level_db, 20 * np.log10(1 / 19), atol=1e-6)


def test_with_an_end_element_failed_the_search_finds_the_shorter_chebyshev_array():
    edge_deg = 20
    bound_db = -20 * np.log10(
        np.cosh(8 * np.arccosh(1 / np.cos(np.pi / 2 * np.sin(np.radians(20)))))
    )
    mask = beyond(edge_deg, bound_db + 0.05)
    array = chebyshev(10, -35)
    assert not mask.is_met(array.with_failed([9]))

    result = aw.optimize(aw.Problem(array, aw.Amplitudes(), mask, failed=[9]), evaluations=30_000)
    amplitudes = abs(result.array.weights)
    assert result.met and amplitudes[9] == 0
    np.testing.assert_allclose(
        amplitudes[:9] / amplitudes.max(), abs(chebyshev(9, bound_db).weights), atol=0.03
    )


def test_polish_ends_at_the_least_squares_solution():
    """Least side-lobe energy for a given peak is a linear system; polish should land on it."""
    array = aw.LinearArray.uniform(8)
    theta_deg = np.linspace(20, 90, 71)

    def energy(batch):
        return 100 * batch.power(theta_deg).mean(axis=1) / batch.power([0])[:, 0]

    problem = aw.Problem(array, aw.Amplitudes(symmetric=True), cost=energy)
    rough = aw.optimize(problem, evaluations=200)
    terms = np.cos(2 * np.pi * np.outer(np.sin(np.radians(theta_deg)), array.positions[4:]))
    best = np.linalg.solve(terms.T @ terms, np.ones(4))
    polished = aw.polish(rough)
    assert polished.cost < rough.cost
    np.testing.assert_allclose(polished.x / polished.x.max(), best / best.max(), atol=1e-3)
