"""The array factor, AF(u) = Σ wₙ exp(+j2π xₙ u), at any u and on evenly spaced u."""

from math import ceil, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraywidgets._checks import Complexes, Floats

BLOCK = 2**21  # the most values in one temporary array, which bounds the memory in use


def blocks(count: int, values_each: int) -> list[slice]:
    """Slices that cover ``count`` items, with about ``BLOCK`` values in each."""
    size = max(1, BLOCK // values_each)
    return [slice(start, start + size) for start in range(0, count, size)]


def steering_matrix(positions: Floats, u: Floats) -> Complexes:
    """exp(+j2π xₙ u), of shape (elements, directions): AF = weights @ this."""
    return np.exp(2j * np.pi * np.outer(positions, u))


def on_lattice(
    positions: Floats,
    weights: NDArray[Any],
    first: int,
    count: int,
    step: float,
    *,
    real_part: bool = False,
) -> NDArray[Any]:
    """AF at u = k·step for ``count`` values of k from ``first``, as (arrays, count).

    ``weights`` is (arrays, elements), and ``positions`` the same or (1, elements). With k written
    as first + a·B + b, each term splits into a factor of a and a factor of b. The sum over the
    elements is then a matrix product that needs at most two exponentials an element, not ``count``.
    """
    width = ceil(sqrt(count))
    turn = np.exp(2j * np.pi * step * positions)
    fine = _geometric(np.ones_like(turn), turn, width)
    start = weights * np.exp(2j * np.pi * step * first * positions) if first else weights
    coarse = _geometric(start, fine[-1] * turn, ceil(count / width))
    if real_part:
        # Re(c·f) = Re c·Re f − Im c·Im f: a real product, at half the work.
        coarse, fine = coarse.view(float), fine.conj().view(float)
    field = coarse.transpose(1, 0, 2) @ fine.transpose(1, 2, 0)
    return field.reshape(len(field), -1)[:, :count]


def _geometric(start: NDArray[Any], ratio: Complexes, count: int) -> Complexes:
    """start·ratioᵏ for k below ``count``, along a new first axis, by repeated doubling."""
    terms = np.empty((count, *start.shape), complex)
    terms[0] = start
    done = 1
    while done < count:
        more = min(done, count - done)
        np.multiply(terms[:more], ratio, out=terms[done : done + more])
        ratio = ratio * ratio
        done += more
    return terms
