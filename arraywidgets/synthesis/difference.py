"""The zeros of a difference pattern with equal side lobes.

The pattern is a Zolotarev polynomial, whose closed form needs elliptic functions. Moving the
zeros by Newton's method until every side lobe has the wanted height gives the same polynomial
(the idea of Orchard, Elliott and Stern, 1985).
"""

import numpy as np

from arraywidgets._checks import Floats


def difference_zeros(elements: int, sidelobe_db: float) -> Floats:
    """The angles ψ of all N − 1 zeros: 0, mirrored pairs, and π for an odd count."""
    fixed = np.array([0.0, np.pi][: 1 + elements % 2])
    pairs = (elements - 2) // 2
    # Zeros spread evenly round the circle give lobes of one height: side lobes of 0 dB.
    free = 2 * np.pi * np.arange(1, pairs + 1) / (elements - 1)
    wanted = sidelobe_db * np.log(10) / 20

    for _ in range(200):
        zeros = np.concatenate([fixed, free, -free])
        tops = _lobe_tops(zeros, np.concatenate([[0], free, [np.pi]]))
        heights = np.log(np.abs(np.sin((tops[:, None] - zeros) / 2))).sum(axis=1)
        error = heights[1:] - heights[0] - wanted
        if np.abs(error).max() < 1e-9:
            return zeros
        # A lobe is flat on top, so to first order only the zeros' own movement counts.
        slopes = (_cot((tops[:, None] + free) / 2) - _cot((tops[:, None] - free) / 2)) / 2
        step = -np.linalg.solve(slopes[1:] - slopes[0], error)
        # No gap between zeros may shrink by more than half, so they never cross.
        shrink = -np.diff(step, prepend=0, append=0) / np.diff(free, prepend=0, append=np.pi)
        free = free + step / max(1, 2 * shrink.max())
    raise ValueError(
        f"sidelobe_db of {sidelobe_db:g} is too deep for {elements} elements; use a higher one"
    )


def _cot(angle: Floats) -> Floats:
    return 1 / np.tan(angle)


def _lobe_tops(zeros: Floats, edges: Floats) -> Floats:
    """The top of the lobe between each two ``edges``, by bisection on the slope of log|F|."""
    left, right = edges[:-1], edges[1:]
    for _ in range(26):
        middle = (left + right) / 2
        is_rising = _cot((middle[:, None] - zeros) / 2).sum(axis=1) > 0
        left, right = np.where(is_rising, middle, left), np.where(is_rising, right, middle)
    return (left + right) / 2
