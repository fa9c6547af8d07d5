"""Particle swarm optimisation."""

import numpy as np

from arraywidgets.optimizers.algorithms.operators import keep_better
from arraywidgets.optimizers.parameters import Coefficient, Fraction, Population
from arraywidgets.optimizers.space import Space, Steps


def pso(
    space: Space,
    rng: np.random.Generator,
    *,
    population: Population = 50,
    inertia_start: Fraction = 0.9,
    inertia_end: Fraction = 0.4,
    c1: Coefficient = 2.0,
    c2: Coefficient = 2.0,
    max_speed: Fraction = 0.2,
) -> Steps:
    """Particle swarm (Kennedy and Eberhart, 1995).

    Each particle is drawn to its own best point and to the swarm's::

        v ← w v + c1 rand (own best − x) + c2 rand (swarm's best − x);   x ← x + v

    Variant: global best, with Shi and Eberhart's inertia w falling linearly over the budget.
    Speeds are limited to ``max_speed`` times each variable's range.

    Departures: the swarm's best is updated once a generation. Particles start at rest, and one
    that hits a wall stops there, so that its momentum does not pin it to the wall.
    """
    x = space.sample(rng, population)
    velocity = np.zeros_like(x)
    limit = max_speed * space.width
    own_best = x.copy()
    own_costs = yield x

    for progress in space.schedule(population):
        inertia = inertia_start + (inertia_end - inertia_start) * progress
        swarm_best = own_best[own_costs.argmin()]
        velocity = (
            inertia * velocity
            + c1 * rng.random(x.shape) * space.difference(own_best, x)
            + c2 * rng.random(x.shape) * space.difference(swarm_best, x)
        )
        moved = space.confine(x + velocity.clip(-limit, limit))
        velocity = space.difference(moved, x)
        x = moved
        costs = yield x
        keep_better(own_best, own_costs, x, costs)
