"""The induced-EMF model against nec2c, which solves for the currents instead of assuming them."""

import os
import re
import shutil
import subprocess

import numpy as np
import pytest

import arraywidgets as aw

SEGMENTS = 11
FEED = SEGMENTS // 2 + 1


@pytest.fixture
def nec_currents(tmp_path):
    """A function from an array and its feed voltages to the feed currents that nec2c finds."""
    if shutil.which("nec2c") is None:
        if os.environ.get("CI"):
            pytest.fail("nec2c must be installed in CI")
        pytest.skip("nec2c is not installed")

    def solve(array, voltages):
        dipole = array.element
        tip, z = dipole.length / 2, dipole.height or 0
        cards = ["CE"]
        for tag, y in enumerate(array.positions, start=1):
            cards.append(f"GW {tag} {SEGMENTS} {-tip} {y} {z} {tip} {y} {z} {dipole.radius}")
        cards += ["GE 1", "GN 1"] if dipole.height else ["GE 0"]
        cards.append("FR 0 1 0 0 299.8")  # a wavelength of one metre
        for tag, volts in enumerate(voltages, start=1):
            if volts:  # a feed with no source is a short circuit
                cards.append(f"EX 0 {tag} {FEED} 0 {volts.real:.8f} {volts.imag:.8f}")
        (tmp_path / "in").write_text("\n".join([*cards, "XQ", "EN", ""]))
        subprocess.run(["nec2c", "-iin", "-oout"], cwd=tmp_path, check=True, timeout=60)

        table = (tmp_path / "out").read_text().split("CURRENTS AND LOCATION")[1]
        rows = [line.split() for line in table.splitlines() if re.match(r"\s*\d+\s+\d+\s", line)]
        feeds = rows[FEED - 1 :: SEGMENTS]
        return np.array([complex(float(row[6]), float(row[7])) for row in feeds])

    return solve


def nec_matrix(nec_currents, array):
    admittance = [nec_currents(array, volts) for volts in np.eye(len(array))]
    return np.linalg.inv(np.transpose(admittance))


@pytest.mark.parametrize(("length", "height"), [(0.5, None), (0.5, 0.25), (0.4, None)])
def test_thin_wires_have_the_matrix_that_nec_finds(nec_currents, length, height):
    dipole = aw.Dipole(length, radius=1e-9, height=height)
    array = aw.LinearArray([0, 0.5, 1.3], element=dipole)
    # The true current becomes sinusoidal only slowly, with the logarithm of the radius.
    expected = nec_matrix(nec_currents, array)
    np.testing.assert_allclose(aw.impedance_matrix(array), expected, rtol=0.07)


def test_the_model_approaches_nec_as_the_wire_gets_thinner(nec_currents):
    errors = []
    for radius in [0.003, 1e-5, 1e-9]:
        array = aw.LinearArray([0, 0.5], element=aw.Dipole(radius=radius))
        errors.append(abs(aw.impedance_matrix(array) - nec_matrix(nec_currents, array)).max())
    assert 21 > errors[0] > 3 * errors[1] > 3 * errors[2]
    assert errors[2] < 3


@pytest.mark.parametrize("height", [None, 0.25])
def test_feed_voltages_drive_the_wanted_currents_and_naive_ones_do_not(nec_currents, height):
    array = aw.LinearArray.uniform(10, element=aw.Dipole(radius=1e-5, height=height))
    array = array.with_weights(aw.taper("chebyshev", 10, sidelobe_db=-30)).steered(40)

    def misfit(currents, expected):
        """What is left once a common complex factor, which no pattern shows, is taken out."""
        factor = np.vdot(currents, expected) / np.vdot(currents, currents)
        return np.linalg.norm(factor * currents - expected) / np.linalg.norm(expected)

    naive = nec_currents(array, array.weights)
    assert misfit(nec_currents(array, aw.feed_voltages(array)), array.weights) < 0.01
    assert misfit(naive, aw.uncompensated(array).weights) < 0.01
    assert misfit(naive, array.weights) > 0.05
