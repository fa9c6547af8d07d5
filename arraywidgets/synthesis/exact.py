"""Exact synthesis: the best weights there are for a mask, with a proof that none are better."""

import math
from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from arraywidgets import _checks
from arraywidgets._checks import Complexes
from arraywidgets.antenna.array import LinearArray, equal_spacing
from arraywidgets.synthesis import exchange, pencil
from arraywidgets.synthesis.circle import Circle
from arraywidgets.synthesis.factorisation import inner_zeros, least_spread_weights, tidy
from arraywidgets.synthesis.limits import FLOOR_DB, SETTLED_DB, Estimate, PowerLimits, to_db
from arraywidgets.synthesis.mask import Band, Mask

MAX_ELEMENTS = 128
DEEPEST_DB = -80.0
SPACINGS = (0.05, 8.0)
MAX_UNEQUAL_APERTURE = 64.0

T = TypeVar("T")

#: A computation that pauses between short solves, so that a widget can stay live or drop it.
Steps = Generator[None, None, T]


@dataclass(frozen=True)
class Synthesis:
    """The outcome of `synthesize`.

    Attributes:
        array: The design with the most headroom. If the mask cannot be met, the closest: it keeps
            the lower limits and exceeds the upper ones by as little as possible.
        feasible: Whether any weights meet the mask. If so, ``array`` does.
        headroom_db: How far every upper limit below 0 dB could be lowered with ``array`` still
            inside. Negative if the mask cannot be met, and −∞ if its lower limits alone cannot.
        bound_db: No weights have more headroom than this. As a rule it is within 0.01 dB of
            ``headroom_db``. Headroom is not followed once a limit would be under −100 dB.
        binding: The limits that hold the design back, as bands with one limit each.
        assumes: What the verdict takes for granted; empty if it holds for all weights.
    """

    array: LinearArray
    feasible: bool
    headroom_db: float
    bound_db: float
    binding: tuple[Band, ...]
    assumes: str

    def __str__(self) -> str:
        return f"The mask {headline(self)}. {explanation(self)}".strip()


def synthesize(
    array: LinearArray, mask: Mask, *, least_spread: bool = False, superdirectivity_db: float = 0
) -> Synthesis:
    """The weights that meet ``mask`` with the most room to spare, or a proof that none meet it.

    Equal spacing takes any mask: a linear program finds the best power pattern, and spectral
    factorisation its weights. Unequal spacing takes pencil beams. The range is up to 128 elements,
    and upper limits down to −80 dB.

    Args:
        array: Gives the positions and the element. Its weights are not used.
        mask: The limits, relative to the pattern's true peak.
        least_spread: Many sets of weights share one pattern. Take the one with the least ratio
            of largest to smallest amplitude, not the minimum-phase one.
        superdirectivity_db: Eases the guard against superdirective designs by 0 to 40 dB.
            ``assumes`` says what the guard is, wherever it applies.

    Raises:
        ValueError: Outside that range, or if the numerics support no verdict.

    >>> mask = Mask.pencil(width_deg=18, sidelobe_db=-30)
    >>> exact = synthesize(LinearArray.uniform(20), mask)
    >>> exact.feasible, round(exact.headroom_db, 1)
    (True, 4.9)
    """
    _checks.instance("array", array, LinearArray)
    _checks.instance("mask", mask, Mask)
    _checks.flag("least_spread", least_spread)
    eased_db = _checks.number("superdirectivity_db", superdirectivity_db, 0, 40)
    return complete(synthesis_steps(array, mask, least_spread=least_spread, eased_db=eased_db))


def complete(steps: Steps[T]) -> T:
    """Run ``steps`` to the end."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def synthesis_steps(
    array: LinearArray, mask: Mask, *, least_spread: bool = False, eased_db: float = 0
) -> Steps[Synthesis]:
    """`synthesize`, a solve at a time."""
    check_range(array, mask)
    spacing = _spacing(array)
    if spacing is None:
        estimate, assumes = yield from _pencil_steps(array, mask, eased_db)
    else:
        estimate = yield from estimate_steps(array, mask, eased_db=eased_db)
        if estimate.bound_db == -math.inf:
            _, weights = yield from least_violation_steps(array, mask, estimate, eased_db)
            estimate = replace(estimate, weights=weights)
        assumes = _guard_assumption(spacing, estimate, eased_db)

    if estimate.weights is None:
        raise no_verdict(estimate)
    weights = estimate.weights
    if spacing is not None:
        if least_spread:
            lags = np.correlate(weights, weights, "full")[len(weights) - 1 :]
            weights = least_spread_weights(inner_zeros(lags))
        weights = weights[np.argsort(np.argsort(array.positions))]
    design = array.with_weights(tidy(weights))

    feasible = mask.is_met(design)
    if not feasible and estimate.bound_db >= 0:
        raise no_verdict(estimate)
    bound_db = max(estimate.bound_db, estimate.headroom_db)
    is_capped = estimate.headroom_db >= to_db(PowerLimits(mask).cap) - 0.05
    binding = () if is_capped else estimate.binding
    return Synthesis(design, feasible, estimate.headroom_db, bound_db, binding, assumes)


def check_range(array: LinearArray, mask: Mask) -> None:
    """Refuse what lies outside the range in which the verdicts have been tested."""
    instead = "aw.optimize can search beyond that, but proves nothing"
    if len(array) > MAX_ELEMENTS:
        raise ValueError(
            f"exact synthesis works up to {MAX_ELEMENTS} elements; array has {len(array):,}."
            f" {instead}"
        )
    deepest_db = to_db(PowerLimits(mask).deepest)
    if deepest_db < DEEPEST_DB - 1e-9:
        raise ValueError(
            f"exact synthesis works with upper limits down to {DEEPEST_DB:g} dB;"
            f" mask has one of {deepest_db:g} dB. {instead}"
        )
    spacing, aperture = _spacing(array), float(np.ptp(array.positions))
    if spacing is None and aperture > MAX_UNEQUAL_APERTURE:
        raise ValueError(
            f"exact synthesis with unequal spacing works up to an aperture of"
            f" {MAX_UNEQUAL_APERTURE:g} wavelengths; array spans {aperture:g}. {instead}"
        )
    if spacing is not None and not SPACINGS[0] - 1e-9 <= spacing <= SPACINGS[1] + 1e-9:
        raise ValueError(
            f"exact synthesis works for a spacing of {SPACINGS[0]:g} to {SPACINGS[1]:g}"
            f" wavelengths; array has {spacing:g}. {instead}"
        )


def estimate_steps(
    array: LinearArray, mask: Mask, *, eased_db: float = 0, verdict_only: bool = False
) -> Steps[Estimate]:
    """The last estimate for an equally spaced array, or the first that gives a verdict."""
    spacing = _spacing(array)
    assert spacing is not None
    circle = Circle(mask, array.element, len(array), spacing, 10 ** (eased_db / 10))
    return (yield from _follow(exchange.estimates(circle), verdict_only))


def _follow(estimates: Iterator[Estimate], verdict_only: bool = False) -> Steps[Estimate]:
    for estimate in estimates:
        if verdict_only and estimate.decided:
            break
        yield
    return estimate


def least_violation_steps(
    array: LinearArray, mask: Mask, start: Estimate, eased_db: float = 0
) -> Steps[tuple[float, Complexes | None]]:
    """A violation in dB that no weights get under, and the weights that come closest.

    Headroom keeps the lower limits, but a violation may share the miss between both kinds. If
    lower limits eased by v leave a headroom h, the least violation is between v and −h.
    ``start`` is the estimate for the mask as it stands, which cannot be met.
    """
    least, most, weights = 0.0, min(-start.headroom_db, -FLOOR_DB), start.weights
    tried = [(0.0, start.headroom_db)]
    ease_db = min(most, 40.0)
    for _ in range(14):
        estimate = yield from estimate_steps(array, _eased(mask, ease_db), eased_db=eased_db)
        least = max(least, min(ease_db, -estimate.bound_db))
        if weights is None or max(ease_db, -estimate.headroom_db) < most:
            most, weights = min(most, max(ease_db, -estimate.headroom_db)), estimate.weights
        if most - least <= 2 * SETTLED_DB:
            break
        tried.append((ease_db, ease_db + estimate.headroom_db))
        (before, then), (latest, now) = tried[-2:]
        secant = latest - now * (latest - before) / (now - then) if now != then else math.nan
        ease_db = secant if least < secant < most else (least + most) / 2
    if weights is None:  # such as a lower limit where the element radiates nothing
        estimate = yield from estimate_steps(array, _eased(mask, math.inf), eased_db=eased_db)
        weights = estimate.weights
    return least, weights


def _eased(mask: Mask, ease_db: float) -> Mask:
    """The mask with its lower limits moved down, and left out from the floor on."""
    bands = []
    for band in mask.bands:
        lower_db = -math.inf if band.lower_db is None else band.lower_db - ease_db
        upper_db = 0.0 if band.upper_db is None else band.upper_db
        kept_db = lower_db if lower_db > 1.2 * FLOOR_DB else None
        bands.append(Band(band.start_deg, band.stop_deg, lower_db=kept_db, upper_db=upper_db))
    return Mask(bands)


def _pencil_steps(array: LinearArray, mask: Mask, eased_db: float) -> Steps[tuple[Estimate, str]]:
    problem = pencil.Pencil(array, mask, 10 ** (eased_db / 10))
    estimate = yield from _follow(pencil.estimates(problem))
    is_refuted = estimate.bound_db < 0 and problem.is_narrow
    if not (is_refuted or estimate.weights is None or problem.meets_lower_limits(estimate.weights)):
        raise ValueError(
            "with unequal spacing exact synthesis takes pencil beams only, and the best pencil"
            " beam misses the lower limits of mask. Space the elements equally, or use aw.optimize"
        )
    conditions = []
    if problem.limits.pinned_u.size == 0:
        conditions.append(
            f"the peak is at {round(math.degrees(math.asin(problem.beam_u)), 2) + 0:g}°"
        )
    if estimate.guarded:
        conditions.append(
            f"no current is over {problem.current_ratio:.3g} times that of a uniform array with"
            " the same peak (no superdirectivity)"
        )
    return estimate, ", and ".join(conditions)


def _guard_assumption(spacing: float, estimate: Estimate, eased_db: float) -> str:
    if spacing < 0.5 - 1e-9:
        height = f"within {eased_db:g} dB above" if eased_db else "at or below"
        return (
            f"the array factor stays {height} the peak outside the visible region"
            " (no superdirectivity)"
        )
    if estimate.guarded:
        return (
            f"the array factor stays within {40 + eased_db:g} dB above the peak where the element"
            " hardly radiates (no superdirectivity)"
        )
    return ""


def _spacing(array: LinearArray) -> float | None:
    return 0.5 if len(array) == 1 else equal_spacing(array)


def no_verdict(estimate: Estimate) -> ValueError:
    """The refusal for an estimate that is left undecided."""
    return ValueError(
        "exact synthesis cannot settle this mask: the headroom is somewhere from"
        f" {estimate.headroom_db:.2f} to {estimate.bound_db:.2f} dB. Narrow the range between its"
        " highest and deepest limits, or use aw.optimize"
    )


def headline(result: Synthesis) -> str:
    """The verdict in a few words."""
    if not result.feasible:
        count = len(result.array)
        return f"cannot be met with {count} element{'s' * (count != 1)}"
    if result.headroom_db == math.inf:
        return "can be met, and has no upper limit to lower"
    at_least = "at least " if result.bound_db > result.headroom_db + 0.05 else ""
    return f"can be met, {at_least}{max(result.headroom_db, 0):.1f} dB to spare"


def explanation(result: Synthesis) -> str:
    """By how much the mask is missed, which limits bind, and what the verdict assumes."""
    sentences = []
    if result.headroom_db == -math.inf:
        sentences.append("No weights keep even the lower limits alone.")
    elif not result.feasible:
        sentences.append(f"The upper limits would have to rise by {-result.headroom_db:.2f} dB.")
    if result.binding:
        listed = [_in_words(band) for band in result.binding[:6]]
        more = f"; and {len(result.binding) - 6} more" if len(result.binding) > 6 else ""
        sentences.append(f"Limits that bind: {'; '.join(listed)}{more}.")
    if result.assumes:
        sentences.append(f"This assumes that {result.assumes}.")
    return " ".join(sentences)


def _in_words(band: Band) -> str:
    limit = f"≤ {band.upper_db:.3g}" if band.lower_db is None else f"≥ {band.lower_db:.3g}"
    if band.start_deg == band.stop_deg:
        return f"{limit} dB at {band.start_deg:.4g}°"
    return f"{limit} dB from {band.start_deg:.4g}° to {band.stop_deg:.4g}°"
