"""Dolph's trade between beamwidth and side lobes, in closed form.

The Dolph-Chebyshev array factor is T_{N−1}(x₀·cos(ψ/2)). It stays within ±1 wherever the argument
does, and peaks at T_{N−1}(x₀), so x₀ sets both the width and the level.
"""

import numpy as np
from numpy.typing import ArrayLike

from arraywidgets._checks import Floats


def chebyshev_db(order: ArrayLike, x: ArrayLike) -> Floats:
    """20·log10 of the largest |T_order| on [0, |x|], or on [0, 1]. It does not overflow."""
    exponent = np.asarray(order) * np.arccosh(np.maximum(np.abs(x), 1))
    return (np.logaddexp(exponent, -exponent) - np.log(2)) * 20 / np.log(10)


def scale_with_null(elements: ArrayLike, psi: float) -> Floats:
    """The x₀ that puts the first null at ``psi``."""
    return np.cos(np.pi / (2 * (np.asarray(elements) - 1))) / np.cos(psi / 2)


def level_with_edge_db(elements: ArrayLike, psi: float) -> Floats:
    """The side-lobe level when the main lobe has fallen to that level at ``psi``."""
    return 0.0 - chebyshev_db(np.asarray(elements) - 1, 1 / np.cos(psi / 2))


def level_with_null_db(elements: ArrayLike, psi: float) -> Floats:
    """The side-lobe level when the first null is at ``psi``; 0 if that is too close in."""
    return 0.0 - chebyshev_db(np.asarray(elements) - 1, scale_with_null(elements, psi))
