"""The hybrid of particle swarm and gravitational search."""

import math

import numpy as np

from arraywidgets.optimizers.algorithms.gsa import Decay, Gravity, acceleration
from arraywidgets.optimizers.parameters import Coefficient, PairwisePopulation
from arraywidgets.optimizers.space import Space, Steps


def psogsa(
    space: Space,
    rng: np.random.Generator,
    *,
    population: PairwisePopulation = 30,
    c1: Coefficient = 0.5,
    c2: Coefficient = 1.5,
    g0: Gravity = 1.0,
    alpha: Decay = 20.0,
) -> Steps:
    """PSOGSA hybrid (Mirjalili and Hashim, 2010).

    A particle swarm in which the gravity of all agents takes the place of a particle's own
    memory::

        v ← w v + c1 rand a + c2 rand (best so far − x);   x ← x + v

    Variant: the inertia w is uniform in [0, 1], drawn for each variable. The acceleration a is
    that of ``gsa``, with G = g0 exp(−alpha t / t_max) in the variables' own units.

    Departures: agents start at rest and are clipped at the bounds, on which the paper is silent.
    """
    x = space.sample(rng, population)
    velocity = np.zeros_like(x)
    best, best_cost = x[0], math.inf

    for progress in space.schedule(population):
        costs = yield x
        if costs.min() < best_cost:
            best, best_cost = x[costs.argmin()], costs.min()
        gravity = g0 * math.exp(-alpha * progress)
        pull = gravity * acceleration(space, rng, x, costs, population)
        velocity = (
            rng.random(x.shape) * velocity
            + c1 * rng.random(x.shape) * pull
            + c2 * rng.random(x.shape) * space.difference(best, x)
        )
        x = space.confine(x + velocity)
