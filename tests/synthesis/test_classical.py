"""The classical methods against their closed forms."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

import arraywidgets as aw
from arraywidgets import classical


def sector(theta_deg):
    return abs(theta_deg) <= 25


@pytest.mark.parametrize(
    ("elements", "fnbw_deg", "level_db", "with_null_db"),
    [(30, 5.8, -14.10, -8.93), (10, 15.1, -10.43, -3.76)],
)
def test_the_dolph_bound(elements, fnbw_deg, level_db, with_null_db):
    bounds = [classical.dolph_bound_db(elements, fnbw_deg / 2, null=null) for null in (False, True)]
    assert bounds == pytest.approx([level_db, with_null_db], abs=0.005)


def test_the_dolph_bound_at_its_extremes():
    assert classical.dolph_bound_db(10, 0) == 0
    assert classical.dolph_bound_db(10, 2, null=True) == 0
    assert -math.inf < classical.dolph_bound_db(4096, 60) < -10_000


@pytest.mark.parametrize(("elements", "fnbw_deg", "spacing"), [(7, 50, 0.5), (40, 7, 0.7)])
def test_chebyshev_from_beamwidth_reaches_the_bound(elements, fnbw_deg, spacing):
    metrics = classical.dolph_chebyshev(elements, fnbw_deg=fnbw_deg, spacing=spacing).metrics()
    bound_db = classical.dolph_bound_db(elements, fnbw_deg / 2, spacing=spacing, null=True)
    assert (metrics.fnbw_deg, metrics.sidelobe_db) == pytest.approx((fnbw_deg, bound_db), abs=0.01)


def test_chebyshev_from_level_is_the_polynomial():
    array = classical.dolph_chebyshev(9, sidelobe_db=-26)
    x0 = np.cosh(np.arccosh(10 ** (26 / 20)) / 8)
    pattern = array.pattern(np.linspace(-90, 90, 37))
    expected = np.polynomial.Chebyshev.basis(8)(x0 * np.cos(np.pi * pattern.u / 2))
    assert pattern.field / array.weights.sum() * 10 ** (26 / 20) == pytest.approx(expected)


@pytest.mark.parametrize(("elements", "spacing"), [(11, 0.5), (12, 0.3), (16, 0.7), (5, 0.01)])
def test_fourier_weights_of_a_sector_are_a_sinc(elements, spacing):
    array = classical.fourier(elements, sector, spacing=spacing)
    width_u = 2 * np.sin(np.radians(25))
    expected = spacing * width_u * np.sinc(width_u * array.positions)
    assert array.weights == pytest.approx(expected, abs=2e-5 * spacing / 0.5)
    assert not array.weights.imag.any()


def test_fourier_recovers_a_steered_array_from_its_field():
    original = classical.dolph_chebyshev(8, sidelobe_db=-20).steered(20)
    array = classical.fourier(8, lambda theta_deg: original.pattern(theta_deg).field)
    assert array.weights == pytest.approx(original.weights, abs=1e-9)


@pytest.mark.parametrize(("elements", "spacing"), [(10, 0.5), (11, 0.5), (12, 0.3), (9, 0.8)])
def test_woodward_lawson_passes_through_its_samples(elements, spacing):
    def ramp(theta_deg):
        return np.where(theta_deg > -10, 1 + theta_deg / 90, 0)

    u = np.arange(-3, 4) / (elements * spacing)
    theta_deg = np.degrees(np.arcsin(u))
    array = classical.woodward_lawson(elements, ramp, spacing=spacing)
    assert array.pattern(theta_deg).field == pytest.approx(ramp(theta_deg), abs=1e-12)


def test_schelkunoff_puts_nulls_where_asked():
    array = classical.schelkunoff(nulls_deg=[-40, 15, 70], zeros=[0.5], spacing=0.4)
    assert len(array) == 5
    assert np.abs(array.pattern([-40, 15, 70]).field).max() < 1e-12
    assert np.abs(classical.zeros(array) - 0.5).min() < 1e-12


def test_many_zeros_keep_their_digits():
    roots_of_one = np.exp(2j * np.pi * np.arange(1, 400) / 400)
    assert classical.schelkunoff(zeros=roots_of_one).weights == pytest.approx(np.ones(400))


def test_zeros_follow_the_steering_whatever_the_order_of_positions():
    array = aw.LinearArray([1, 0, 1.5, 0.5]).steered(30)
    assert np.sort_complex(classical.zeros(array).round(9)) == pytest.approx([-1, -1j, 1])


def test_null_steering_subtracts_one_uniform_beam():
    array = aw.LinearArray([0, 0.4, 1.1, 1.5, 2.3, 2.7])
    beam = array.steered(35).weights
    expected = array.weights - array.pattern([35]).field[0] / 6 * beam
    assert classical.steer_nulls(array, 35).weights == pytest.approx(expected)
    assert classical.steer_nulls(array, [35, 35]).weights == pytest.approx(expected)


@pytest.mark.parametrize(
    ("elements", "level_db"), [(4, -20), (5, -25), (20, -30), (33, -60), (8, -120), (200, -3)]
)
def test_a_zolotarev_pattern_is_odd_with_equal_side_lobes(elements, level_db):
    weights = classical.zolotarev(elements, sidelobe_db=level_db).weights
    assert weights == pytest.approx(-weights[::-1], abs=1e-10)
    field = np.abs(np.fft.fft(weights, 2**17))[: 2**16 + 2]
    tops = field[1:-1][(field[1:-1] > field[:-2]) & (field[1:-1] >= field[2:])]
    assert len(tops) == elements // 2
    assert 20 * np.log10(tops[1:] / tops[0]) == pytest.approx(level_db, abs=0.01)


def test_no_odd_pattern_is_steeper_than_zolotarev():
    array = classical.zolotarev(12, sidelobe_db=-25)
    x, weights = array.positions[6:], array.weights.real[6:]
    u = np.linspace(0, 1, 4001)
    sines = np.sin(2 * np.pi * np.outer(u, x))
    field = np.abs(sines @ weights)
    limit = field.max() * 10 ** (-25 / 20)
    beyond = sines[np.flatnonzero(field > 1.0001 * limit)[-1] + 1 :]
    best = linprog(
        -x, np.vstack([beyond, -beyond]), np.full(2 * len(beyond), limit), bounds=(None, None)
    )
    assert abs(x @ weights) == pytest.approx(-best.fun, rel=0.005)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: classical.dolph_bound_db(1, 10), "elements"),
        (lambda: classical.dolph_bound_db(10, math.nan), "theta_deg"),
        (lambda: classical.dolph_bound_db(10, 10, spacing=0.25), "spacing"),
        (lambda: classical.dolph_bound_db(10, 60, spacing=1), "at most 30"),
        (lambda: classical.dolph_chebyshev(10), "one of"),
        (lambda: classical.dolph_chebyshev(10, sidelobe_db=-20, fnbw_deg=30), "one of"),
        (lambda: classical.dolph_chebyshev(10, sidelobe_db=20), "Did you mean -20"),
        (lambda: classical.dolph_chebyshev(10, fnbw_deg=5), "too narrow"),
        (lambda: classical.dolph_chebyshev(40, fnbw_deg=120), "too wide"),
        (lambda: classical.dolph_chebyshev(10**6, sidelobe_db=-20), "4,096"),
        (lambda: classical.fourier(8, [1, 0]), "must be a function"),
        (lambda: classical.fourier(8, lambda theta_deg: theta_deg * math.nan), "finite"),
        (lambda: classical.fourier(8, sector, spacing=0), "spacing"),
        (lambda: classical.woodward_lawson(8, lambda theta_deg: [1, 2]), "one field for each"),
        (lambda: classical.woodward_lawson(8, lambda theta_deg: 0 * theta_deg), "zero at every"),
        (lambda: classical.schelkunoff(), "neither"),
        (lambda: classical.schelkunoff(zeros=[]), "number of zeros"),
        (lambda: classical.schelkunoff(zeros=np.ones(5000)), "511"),
        (lambda: classical.schelkunoff(zeros=[math.inf]), "finite"),
        (lambda: classical.schelkunoff(nulls_deg=[100]), "nulls_deg"),
        (lambda: classical.zeros(aw.LinearArray([0, 1, 3])), "equally spaced"),
        (lambda: classical.zeros(aw.LinearArray.uniform(4096)), "512"),
        (lambda: classical.zeros([1, 1]), "array must be"),
        (lambda: classical.steer_nulls(aw.LinearArray.uniform(3), [10, 20, 40]), "at most 2"),
        (lambda: classical.steer_nulls(aw.LinearArray.uniform(8), 0), "whole pattern"),
        (lambda: classical.steer_nulls(aw.LinearArray.uniform(8), []), "theta_deg"),
        (lambda: classical.zolotarev(3, sidelobe_db=-20), "elements"),
        (lambda: classical.zolotarev(8, sidelobe_db=-150), "sidelobe_db"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
