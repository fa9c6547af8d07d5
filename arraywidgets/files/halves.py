"""Completing a symmetric array from the half that a paper prints, centre first."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from arraywidgets._checks import Floats, choice
from arraywidgets.files.errors import NeedsOption

HALVES = ("even", "odd")


def checked_half(half: object) -> str | bool:
    """False for a whole array; "even" or "odd"; True for a half whose positions tell which."""
    if half is None or isinstance(half, bool | np.bool_):
        return bool(half)
    return choice("half", half, HALVES)


def mirror(values: NDArray[Any], half: str | bool) -> NDArray[Any]:
    """Both halves' values, from one end to the other.

    >>> mirror(np.array([3, 2, 1]), "odd")
    array([1, 2, 3, 2, 1])
    """
    if half is True:
        raise NeedsOption(
            "without positions, half must say whether there is a centre element: pass half='odd'"
            " if the first value is that element's, or half='even' if every value is a pair's",
            "half",
            HALVES,
        )
    return np.concatenate([values[:0:-1] if half == "odd" else values[::-1], values])


def parity(distances: Floats, half: str | bool) -> str:
    """Whether a half at ``distances`` from the centre makes an "even" or an "odd" array."""
    if distances.min() < 0:
        raise ValueError(
            f"the positions of a half are distances from the centre; got {distances.min():g}."
            " For a whole array, leave half out"
        )
    found = "odd" if distances.min() == 0 else "even"
    if half not in (True, found):
        centre = "an element" if found == "odd" else "no element"
        raise ValueError(f"half={half!r}, but there is {centre} at position 0; pass half={found!r}")
    return found


def mirror_positions(distances: Floats, half: str | bool) -> Floats:
    """Both halves' positions, in the order that ``mirror`` gives their weights."""
    whole = mirror(distances, parity(distances, half)).astype(float)
    whole[: len(whole) - len(distances)] *= -1
    return whole
