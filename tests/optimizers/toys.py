"""Small problems and algorithms for the search tests. Importable, so that workers can use them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# Unequal and off-centre, so that no algorithm can profit from a pull towards zero.
BOUNDS = [(10.0, 12.0), (-7.0, -1.0), (0.5, 1.0), (-1.0, 9.0), (100.0, 104.0)]
LOWER, UPPER = np.array(BOUNDS).T
BOTTOM = LOWER + np.array([0.3, 0.8, 0.6, 0.25, 0.7]) * (UPPER - LOWER)


def bowl(x):
    return (((x - BOTTOM) / (UPPER - LOWER)) ** 2).sum(axis=1)


def random_search(space, rng, *, population=50):
    while True:
        yield space.sample(rng, population)


@dataclass(frozen=True)
class Toy:
    evaluate: Callable = bowl
    target: float | None = None
    name: str | None = "bowl"
    lower: tuple = tuple(LOWER)
    upper: tuple = tuple(UPPER)


class Watched:
    """A cost that remembers what it was asked."""

    def __init__(self, function=bowl):
        self.function = function
        self.batches = []

    def __call__(self, x):
        self.batches.append(x.copy())
        return self.function(x)

    @property
    def seen(self):
        return np.concatenate(self.batches)


def outcome(study):
    """All of a study that must not depend on how it was run."""
    return [
        (label, run.seed, run.stopped, run.cost, run.x.tolist(), np.array(run.history).tolist())
        for label, results in study.results.items()
        for run in results
    ]
