"""Beamwidths and side-lobe level of a whole population, read from a fine grid."""

import math
from typing import NamedTuple

import numpy as np

from arraywidgets._checks import Floats
from arraywidgets.antenna.batch import Batch

# Lobes are about 1/aperture wide in u. This many samples of each find its top to 0.01 dB.
_SAMPLES_A_LOBE = 64
_LEAST_POWER = 1e-30


class BeamShape(NamedTuple):
    """One value for each array of a population."""

    fnbw_deg: Floats
    fullness: Floats  # half-power width over first-null width, both in u
    sidelobe_db: Floats


def beam_shape(batch: Batch, toward_deg: float, aperture: float) -> BeamShape:
    """The shape of the beams that point to ``toward_deg``, on a grid fit for that aperture.

    As in `LinearArray.metrics`, a beam ends at the first minimum below half power.
    """
    centre = math.sin(math.radians(toward_deg))
    left_half, left_null, left_lobe = _one_side(batch, centre, -1.0, aperture)
    right_half, right_null, right_lobe = _one_side(batch, centre, 1.0, aperture)
    return BeamShape(
        fnbw_deg=np.degrees(np.arcsin(right_null) - np.arcsin(left_null)),
        fullness=(right_half - left_half) / (right_null - left_null),
        sidelobe_db=10 * np.log10(np.maximum(left_lobe, right_lobe)),
    )


def _one_side(
    batch: Batch, centre: float, edge: float, aperture: float
) -> tuple[Floats, Floats, Floats]:
    """Walking from the peak to one edge: u at half power, u at the first null, the top lobe."""
    steps = max(2, math.ceil(_SAMPLES_A_LOBE * aperture * abs(edge - centre)))
    u = np.linspace(centre, edge, steps + 1)
    power = batch.power(np.degrees(np.arcsin(u)))
    peak = np.maximum(power[:, 0], _LEAST_POWER)

    below_half = power < peak[:, np.newaxis] / 2
    rising = np.diff(power, axis=1) > 0
    half = _first(below_half, otherwise=steps)
    null = _first(rising & below_half[:, :-1], otherwise=steps)
    beyond_null = np.arange(steps + 1) >= null[:, np.newaxis]
    lobe = power.max(axis=1, where=beyond_null, initial=_LEAST_POWER) / peak

    step = (edge - centre) / steps
    null_u = u[null] + step * _offset_of_minimum(power, null)
    return u[half], np.clip(null_u, -1, 1), lobe


def _first(holds: np.ndarray, otherwise: int) -> np.ndarray:
    """The first column of each row in which a condition holds."""
    return np.where(holds.any(axis=1), holds.argmax(axis=1), otherwise)


def _offset_of_minimum(power: Floats, column: np.ndarray) -> Floats:
    """Where a parabola through each minimum and its neighbours is lowest, in samples from it."""
    rows = np.arange(len(power))
    middle = np.minimum(column, power.shape[1] - 2)
    before, at, after = (power[rows, middle + shift] for shift in (-1, 0, 1))
    curvature = before - 2 * at + after
    inside = (column == middle) & (curvature > 0)
    return np.divide(before - after, 2 * curvature, out=np.zeros(len(power)), where=inside)
