"""A local descent that takes a search's best point to the bottom of its basin."""

import contextlib
import math

import numpy as np
from numpy.typing import ArrayLike

from arraywidgets import _checks
from arraywidgets._checks import Floats
from arraywidgets.optimizers.driver import checked_costs
from arraywidgets.optimizers.parameters import Settings
from arraywidgets.optimizers.results import Recorder, SearchResult, Stopped
from arraywidgets.optimizers.space import CostFunction, Space, flags, largest_batch, with_budget

# Finite-difference steps, as shares of each variable's range. The fine one suits a smooth cost;
# the coarse ones see across the kinks of a worst-case cost, and across rounding noise.
STEPS = (1e-6, 1e-4, 1e-2)
# A round of descents that gains less than this share of the cost is the last.
NEGLIGIBLE = 1e-9


class _Finished(Exception):
    """Leaves SciPy's loop, which knows of neither a budget nor a target."""


def polish_point(
    function: CostFunction,
    space: Space,
    x: ArrayLike,
    *,
    evaluations: int,
    target: float | None = None,
    fixed: ArrayLike | None = None,
) -> SearchResult:
    """Descend from ``x`` with SciPy's L-BFGS-B, on central differences taken as one batch.

    Every evaluation counts against ``evaluations``, and the result is the best point evaluated,
    so it is never worse than ``x``. ``fixed`` marks the variables that keep their values.
    """
    if not callable(function):
        raise ValueError(f"function must be callable; got {_checks.shown(function)}")
    space = with_budget(_checks.instance("space", space, Space), evaluations)
    start = _checks.vector("x", x)
    if start.size != space.dimensions:
        raise ValueError(f"x must hold {space.dimensions} values; got {start.size}")
    outside = np.flatnonzero(((start < space.lower) | (start > space.upper)) & ~space.periodic)
    if outside.size:
        index = outside[0]
        raise ValueError(
            f"x must lie within the bounds; variable {index} is {start[index]:g}, outside"
            f" ({space.lower[index]:g}, {space.upper[index]:g})"
        )
    target = None if target is None else _checks.number("target", target)
    free = np.flatnonzero(~flags("fixed", fixed, space.dimensions) & (space.width > 0))

    tally = _Tally(function, space, space.confine(start), target)
    try:
        with contextlib.suppress(_Finished):
            tally.evaluate(start[None])
            while free.size and math.isfinite(before := tally.cost):
                for step in STEPS:
                    _descend(tally, space, free, step)
                if not before - tally.cost > NEGLIGIBLE * abs(before):
                    break
    except KeyboardInterrupt:
        if not tally.evaluations:
            raise
        tally.stopped = "interrupted"
    return tally.result()


class _Tally:
    """The cost function, with its budget and the best point so far."""

    def __init__(
        self, function: CostFunction, space: Space, start: Floats, target: float | None
    ) -> None:
        self._function, self._space, self._target = function, space, target
        self._recorder = Recorder()
        self.x, self.cost = start, math.inf
        self.evaluations = 0
        self.stopped: Stopped = "finished"

    def evaluate(self, points: Floats) -> Floats:
        """Their costs; raises ``_Finished`` once the budget is spent or the target reached."""
        points = self._space.confine(points[: self._space.budget - self.evaluations])
        costs = checked_costs(self._function(points.copy()), len(points))
        first = self.evaluations == 0
        self.evaluations += len(points)
        if first or costs.min() < self.cost:
            self.x, self.cost = points[costs.argmin()].copy(), float(costs.min())
            self._recorder.improved(self.evaluations, self.cost)
        if self._target is not None and self.cost <= self._target:
            self.stopped = "target"
        elif self.evaluations == self._space.budget:
            self.stopped = "budget"
        else:
            return costs
        raise _Finished

    def result(self) -> SearchResult:
        return SearchResult(
            x=_checks.frozen(self.x),
            cost=self.cost,
            evaluations=self.evaluations,
            history=self._recorder.history(self.evaluations),
            algorithm="polish",
            parameters=Settings({}),
            seed=0,
            budget=self._space.budget,
            stopped=self.stopped,
        )


def _descend(tally: _Tally, space: Space, free: np.ndarray, step: float) -> None:
    """One run of L-BFGS-B from the best point, with variables and cost scaled to about 1."""
    from scipy.optimize import Bounds, minimize

    origin, start_cost = tally.x, tally.cost
    if not math.isfinite(start_cost):
        return
    scale = abs(start_cost) or 1.0
    width = space.width[free]
    lower = np.where(space.periodic, -np.inf, space.lower)
    upper = np.where(space.periodic, np.inf, space.upper)

    def cost_and_slope(shift: Floats) -> tuple[float, Floats]:
        point = origin.copy()
        point[free] += shift * width
        cost = tally.evaluate(point[None])[0]
        if not math.isfinite(cost):
            # Any value above the start makes the line search step back.
            return start_cost / scale + 1, np.zeros(len(free))
        ahead = np.minimum(point + step * space.width, upper)[free]
        behind = np.maximum(point - step * space.width, lower)[free]
        costs_ahead = _one_at_a_time(tally, space, point, free, ahead)
        costs_behind = _one_at_a_time(tally, space, point, free, behind)
        with np.errstate(all="ignore"):
            slope = (costs_ahead - costs_behind) / (ahead - behind) * width / scale
        return float(cost) / scale, np.where(np.isfinite(slope), slope, 0.0)

    minimize(
        cost_and_slope,
        np.zeros(len(free)),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds((lower - origin)[free] / width, (upper - origin)[free] / width),
        options={"ftol": 1e-12, "gtol": 1e-10, "maxcor": 30},
    )


def _one_at_a_time(
    tally: _Tally, space: Space, point: Floats, variables: np.ndarray, values: Floats
) -> Floats:
    """The cost of ``point`` with each of ``variables`` in turn set to its value."""
    costs = []
    for first in range(0, len(variables), largest_batch(space)):
        block = slice(first, first + largest_batch(space))
        probes = np.tile(point, (len(variables[block]), 1))
        probes[np.arange(len(probes)), variables[block]] = values[block]
        costs.append(tally.evaluate(probes))
    return np.concatenate(costs)
