"""Induced-EMF impedances against known values, the defining integral and the paper's rule."""

import numpy as np
import pytest
from scipy.integrate import quad

import arraywidgets as aw


def pair(distance, method="closed-form", **dipole):
    """The self and the mutual impedance of two dipoles."""
    array = aw.LinearArray([0, distance], element=aw.Dipole(**dipole))
    return aw.impedance_matrix(array, method=method)[0]


@pytest.mark.parametrize(("radius", "ohms"), [(0.003, 73.07 + 41.39j), (1e-9, 73.08 + 42.52j)])
def test_self_impedance_of_a_half_wave_dipole(radius, ohms):
    assert pair(1, radius=radius)[0] == pytest.approx(ohms, abs=0.008)


@pytest.mark.parametrize(
    ("distance", "ohms"),
    [(0.1, 67.29 + 7.53j), (0.25, 40.76 - 28.33j), (0.5, -12.52 - 29.91j), (1, 4.01 + 17.73j)],
)
def test_mutual_impedance_of_half_wave_dipoles(distance, ohms):
    assert pair(distance)[1] == pytest.approx(ohms, abs=0.008)


def test_a_quarter_wave_above_ground():
    own, mutual = pair(0.5, radius=1e-9, height=0.25)
    assert own == pytest.approx(85.6 + 72.4j, abs=0.07)
    assert mutual == pytest.approx(12.1 - 30.7j, abs=0.07)


@pytest.mark.parametrize("length", [0.05, 0.3, 0.5, 0.75, 1.25, 1.5, 3.7])
@pytest.mark.parametrize("distance", [0.01, 0.4, 7.3])
def test_closed_form_equals_the_defining_integral(length, distance):
    k, half = 2 * np.pi, length / 2

    def integrand(z):
        reach = np.hypot(distance, [z - half, z + half, z])
        field = np.exp(-1j * k * reach) / reach @ [1, 1, -2 * np.cos(k * half)]
        return np.sin(k * (half - z)) * field

    integral = 2 * quad(integrand, 0, half, complex_func=True, limit=200)[0]
    expected = 29.9792458j * integral / np.sin(k * half) ** 2
    assert pair(distance, length=length)[1] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("length", [0.001, 0.01])
def test_a_short_dipole_has_the_textbook_resistance(length):
    own = pair(1, length=length, radius=length / 100)[0]
    assert own.real == pytest.approx(20 * (np.pi * length) ** 2, rel=0.002)
    assert own.imag < -1000


@pytest.mark.parametrize("height", [None, 0.25])
def test_gauss_legendre_rule_agrees_with_the_closed_form(height):
    array = aw.LinearArray.uniform(26, element=aw.Dipole(radius=0.003, height=height))
    error = abs(aw.impedance_matrix(array, method="gauss-legendre") - aw.impedance_matrix(array))
    assert error[0, 1:].max() < 1e-10
    # On the wire's surface the integrand has a sharp corner, which 16 points do not resolve.
    assert 1e-6 < error[0, 0] < 0.1
