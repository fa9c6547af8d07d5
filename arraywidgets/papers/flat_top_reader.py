"""What the flat-top cost reads from real currents at half-wave spacing, with the least arithmetic.

With rₘ the autocorrelation of the currents, |AF(u)|² = r₀ + 2 Σₘ rₘ cos(π m u): one real matrix
product. At 1 − u the even lags give the same and the odd lags the opposite, so half of that product
gives the whole pattern.
"""

from typing import NamedTuple

import numpy as np

from arraywidgets._checks import Floats


class Readings(NamedTuple):
    """Powers from each pattern of a population, not normalised: each of shape (arrays,)."""

    peak: Floats
    side: Floats  # the highest side lobe
    near_null: Floats
    far_null: Floats
    dip: Floats  # the lowest point of the flat top


class Reader:
    """Reads a grid of u = k / ``steps``, on which the other arguments are values of k.

    The side lobes must begin below u = ½. The near null must mirror a point between the flat top
    and u = ½, and the far null a point of the flat top.
    """

    def __init__(
        self, elements: int, steps: int, last_flat: int, first_side: int, nulls: list[int]
    ) -> None:
        lags = np.arange(elements)
        table = 2 * np.cos(np.pi * np.outer(lags, np.arange(steps // 2 + 1) / steps))
        table[0] = 1
        first_skirt = last_flat + 1
        self._top = table[::2, :first_skirt].copy(), table[1::2, :first_skirt].copy()
        self._skirt = table[::2, first_skirt:].copy(), table[1::2, first_skirt:].copy()
        self._past_skirt = first_side - first_skirt
        self._near_null, self._far_null = steps - nulls[0] - first_skirt, steps - nulls[1]

        # The autocorrelation is the inverse transform of the squared transform. Real matrices do
        # both several times quicker than an FFT of this size. On 2N points no lag wraps round.
        phase = np.outer(lags, np.pi * (lags + 0.5) / elements)
        self._forward = np.hstack([np.cos(phase), np.sin(phase)])
        back = np.tile(np.cos(phase).T, (2, 1)) / elements
        self._back = back[:, ::2].copy(), back[:, 1::2].copy()

    def __call__(self, currents: Floats) -> Readings:
        spectrum = np.square(currents @ self._forward)
        lags = spectrum @ self._back[0], spectrum @ self._back[1]

        # One stretch at a time: the whole pattern of a population would not stay in the cache.
        top, far = _with_mirror_image(lags, self._top)
        dip, peak = _of_rows(np.minimum, top), _of_rows(np.maximum, top)
        side, far_null = _of_rows(np.maximum, far), far[:, self._far_null].copy()
        del top, far

        skirt, near = _with_mirror_image(lags, self._skirt)
        side = np.maximum(side, _of_rows(np.maximum, near))
        side = np.maximum(side, skirt[:, self._past_skirt :].max(axis=1))
        peak = np.maximum(np.maximum(peak, side), _of_rows(np.maximum, skirt))
        return Readings(peak, side, near[:, self._near_null], far_null, dip)


def _with_mirror_image(
    lags: tuple[Floats, Floats], tables: tuple[Floats, Floats]
) -> tuple[Floats, Floats]:
    """The power at each u of a stretch, and at 1 − u. Both arguments are (even, odd) pairs."""
    # One block: the allocator would hand three back to the system after every call.
    power, even, odd = np.empty((3, len(lags[0]), tables[0].shape[1]))
    np.matmul(lags[0], tables[0], out=even)
    np.matmul(lags[1], tables[1], out=odd)
    return np.add(even, odd, out=power), np.subtract(even, odd, out=even)


def _of_rows(extreme: np.ufunc, values: Floats) -> Floats:
    """``extreme.reduce(values, axis=1)``, without that call's overhead for each row."""
    return extreme.reduceat(values.ravel(), np.arange(0, values.size, values.shape[1]))
