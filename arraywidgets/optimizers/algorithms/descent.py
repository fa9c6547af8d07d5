"""A quasi-Newton descent that yields its points as an algorithm does.

SciPy's descents call the cost themselves, one point at a time, so the driver could not step them.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from arraywidgets._checks import Floats
from arraywidgets.optimizers.space import Space

MAX_DIMENSIONS = 256  # a slope is one batch, with a candidate for each variable

# Distances are shares of each variable's range.
PROBE = 1e-7  # of a finite difference
FIRST_STEP = 0.25  # while nothing is known of the curvature
LENGTHS = 2.0 ** np.arange(-7, 3)[:, None]  # the multiples of a step that are tried at once
MAX_REACH = 64.0  # of a step, as a multiple of the last move
MAX_GROWTH = 10.0  # of the inverse Hessian in one step

WINDOW = 10  # the steps over which progress is judged
LEAST_GAIN = 0.05  # in a window, as a share of the cost
PATIENCE = 5  # the windows in which a descent, at its pace, must be able to catch up


class Found(NamedTuple):
    """The best point of one part of a search, its cost, and the evaluations spent on that part."""

    x: Floats
    cost: float
    spent: int


def descend(
    space: Space, x: Floats, cost: float, *, to_beat: float = math.inf
) -> Generator[Floats, Floats, Found]:
    """BFGS from ``x``, in two batches a step: finite differences, then a line of trial points.

    It moves to the best trial even if that is uphill. At a kink of a worst-case cost no step gains,
    and only by crossing the kink does the inverse Hessian learn to go along it. It ends when it
    has slowed down, or has no hope of getting below ``to_beat``.
    """
    probes = PROBE * np.diag(space.width)
    middle = space.lower + space.width / 2
    unit = np.where(space.width > 0, space.width, 1)
    model = Curvature()
    best, lowest, spent = x, [cost], 0

    while math.isfinite(cost) and is_promising(lowest, to_beat):
        inward = np.where(x > middle, -1.0, 1.0)
        probe_costs = yield space.confine(x + inward * probes)
        spent += len(probes)

        with np.errstate(all="ignore"):  # a flat or infinite cost is caught below
            rise = (probe_costs - cost) / PROBE
            held = ((x == space.lower) | (x == space.upper)) & (rise > 0) & ~space.periodic
            step = model.newton_step(inward * rise, free=~held)
        if not np.isfinite(step).all():
            break

        trials = space.confine(x + LENGTHS * (step * space.width))
        trial_costs = yield trials
        spent += len(trials)

        chosen = trial_costs.argmin()
        model.moved(space.difference(trials[chosen], x) / unit)
        x, cost = trials[chosen], float(trial_costs[chosen])
        if cost < lowest[-1]:
            best = x
        lowest.append(min(cost, lowest[-1]))
    return Found(best, lowest[-1], spent)


def is_promising(lowest: list[float], to_beat: float) -> bool:
    """Whether a descent should go on, given its lowest cost so far after each step."""
    if len(lowest) <= WINDOW:
        return True
    now = lowest[-1]
    gain = lowest[-1 - WINDOW] - now
    return gain > LEAST_GAIN * abs(now) and now - PATIENCE * gain <= to_beat


class Curvature:
    """The inverse Hessian H, learnt from how the slope changes with each move."""

    def __init__(self) -> None:
        self.inverse: Floats | None = None
        self._move: Floats | None = None
        self._slope: Floats = np.empty(0)

    def moved(self, move: Floats) -> None:
        """Note the move that was made from the point of the last slope."""
        self._move = move

    def newton_step(self, slope: Floats, free: NDArray[np.bool_]) -> Floats:
        """−H·slope, in the ``free`` variables: those that are not pressed against a wall."""
        slope = slope * free
        if self._move is not None:
            self.learn(self._move, (slope - self._slope) * free)
        self._slope = slope
        if self.inverse is None or self._move is None:
            return -FIRST_STEP * slope / np.linalg.norm(slope)
        step = -(self.inverse @ slope) * free
        # Where the cost is nearly linear H is huge, and even the shortest trial would overshoot.
        return step * min(
            1.0, float(MAX_REACH * np.sqrt((self._move @ self._move) / (step @ step)))
        )

    def learn(self, move: Floats, change: Floats) -> None:
        """The BFGS update, after which H·change = move."""
        curvature = move @ change
        if not curvature > 0:
            return
        identity = np.eye(len(move))
        if self.inverse is None:
            self.inverse = identity * curvature / (change @ change)
        # BFGS soon shrinks an H that is too large, but is slow to grow one that is too small.
        growth = min(max(float(curvature / (change @ self.inverse @ change)), 1), MAX_GROWTH)
        along = move[:, None] / curvature
        across = identity - along * change
        self.inverse = growth * (across @ self.inverse @ across.T) + along * move
