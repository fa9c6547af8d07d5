"""The gravitational search algorithm."""

import math
from typing import Annotated

import numpy as np

from arraywidgets._checks import Floats
from arraywidgets.optimizers.algorithms.operators import fitness, redraw_outside, squared_distances
from arraywidgets.optimizers.parameters import PairwisePopulation, Range
from arraywidgets.optimizers.space import Space, Steps

Gravity = Annotated[float, Range(0, 1e6)]
Decay = Annotated[float, Range(0, 100)]


def gsa(
    space: Space,
    rng: np.random.Generator,
    *,
    population: PairwisePopulation = 50,
    g0: Gravity = 100.0,
    alpha: Decay = 20.0,
) -> Steps:
    """Gravitational search (Rashedi, Nezamabadi-pour and Saryazdi, 2009).

    Better agents are heavier, and all fall towards the heaviest K::

        G = g0 exp(−alpha t / t_max);   v ← rand v + a;   x ← x + v

    K falls linearly from the whole population to one. G is a length in the variables' own units,
    so the paper's ``g0`` of 100 throws agents at the walls of a small box until G has decayed.

    Departures: an agent that leaves the bounds is drawn afresh in that variable. See also
    ``acceleration``.
    """
    x = space.sample(rng, population)
    velocity = np.zeros_like(x)

    for progress in space.schedule(population):
        costs = yield x
        gravity = g0 * math.exp(-alpha * progress)
        attractors = round(population + (1 - population) * progress)
        pull = gravity * acceleration(space, rng, x, costs, attractors)
        velocity = rng.random(x.shape) * velocity + pull
        x = redraw_outside(space, rng, x + velocity)


def acceleration(
    space: Space, rng: np.random.Generator, x: Floats, costs: Floats, attractors: int
) -> Floats:
    """aᵢ / G = Σⱼ randᵢⱼ Mⱼ (xⱼ − xᵢ) / (Rᵢⱼ + ε), over the heaviest ``attractors`` agents j.

    One random weight serves all variables of a pair, as in the paper's equation; the authors'
    program draws one for each variable. Periodic variables are unrolled about the best agent.
    """
    mass = fitness(costs)
    mass /= mass.sum()
    heaviest = costs.argsort(kind="stable")[:attractors]
    offsets = space.difference(x, x[heaviest[0]])
    distance = np.sqrt(squared_distances(offsets, offsets[heaviest]))
    # Distances from a matrix product are only good to about 1e-8 of the swarm's size.
    epsilon = 1e-7 * distance.max() + 1e-150
    weights = rng.random(distance.shape) * mass[heaviest] / (distance + epsilon)
    return weights @ offsets[heaviest] - weights.sum(axis=1, keepdims=True) * offsets
