"""One printed figure and the verdict on it. Verdicts are made here only, from the numbers."""

import math
from dataclasses import dataclass

VERDICTS = ("reproduced", "differs", "impossible", "cannot be checked")

# The papers print solutions to four digits, and read their patterns from grids as coarse as 1°.
LEVEL_DB = 0.1
ANGLE_DEG = 0.5


@dataclass(frozen=True)
class Finding:
    source: str  # the table, and its row or column
    figure: str
    printed: float
    recomputed: float  # NaN if there is nothing to compute it from
    tolerance: float
    verdict: str
    reason: str


@dataclass(frozen=True)
class Printed:
    """A figure as a paper prints it."""

    source: str
    figure: str
    value: float

    def against(
        self, recomputed: float | None, tolerance: float, basis: str, if_not: str = ""
    ) -> Finding:
        """Compare with the value computed from ``basis``; ``if_not`` helps to explain a miss."""
        recomputed = math.nan if recomputed is None else float(recomputed)
        if abs(recomputed - self.value) <= tolerance:
            return self._finding(recomputed, tolerance, "reproduced", basis)
        reason = f"{basis}; {if_not}" if if_not else basis
        return self._finding(recomputed, tolerance, "differs", reason)

    def at_least(self, bound: float, tolerance: float, name: str) -> Finding:
        """Judge a figure with no design behind it by the lowest value that any design can have."""
        if self.value < bound - tolerance:
            return self._finding(bound, tolerance, "impossible", f"below {name}")
        reason = f"no design is printed; within {name}"
        return self._finding(bound, tolerance, "cannot be checked", reason)

    def unchecked(self, reason: str) -> Finding:
        return self._finding(math.nan, math.nan, "cannot be checked", reason)

    def _finding(self, recomputed: float, tolerance: float, verdict: str, reason: str) -> Finding:
        return Finding(
            self.source, self.figure, float(self.value), recomputed, tolerance, verdict, reason
        )


def cost_tolerance(printed: float) -> float:
    """One per cent, and for a cost near zero one unit of the second decimal."""
    return max(0.01 * abs(printed), 0.01)
