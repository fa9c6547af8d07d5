"""The firefly algorithm."""

from typing import Annotated

import numpy as np

from arraywidgets._checks import Floats
from arraywidgets.optimizers.algorithms.operators import squared_distances
from arraywidgets.optimizers.parameters import Fraction, PairwisePopulation, Range
from arraywidgets.optimizers.space import Space, Steps

# The share of alpha that is left when the budget is spent.
COOLING = 1e-4 / 0.9


def firefly(
    space: Space,
    rng: np.random.Generator,
    *,
    population: PairwisePopulation = 40,
    alpha: Fraction = 0.5,
    beta_min: Fraction = 0.2,
    gamma: Annotated[float, Range(0, 1e6)] = 1.0,
) -> Steps:
    """Firefly (Yang, 2008).

    Each firefly moves towards every brighter one in turn, the brightest first::

        β = beta_min + (1 − beta_min) exp(−gamma r²)
        xᵢ ← xᵢ + β (xⱼ − xᵢ) + alpha (rand − ½) range

    Variant: that of Yang's program, with a least attraction, and with alpha falling geometrically
    to about 1e-4 of its first value. The brightest firefly takes one random step.

    Departures: distances r are those at the start of the generation, which makes the chain of
    moves one matrix product. A chain's random steps are merged into one of the same variance.
    Periodic variables are unrolled about the brightest firefly.
    """
    x = space.sample(rng, population)

    for progress in space.schedule(population):
        costs = yield x
        order = costs.argsort(kind="stable")
        x, costs = x[order], costs[order]
        offsets = space.difference(x, x[0])

        brighter = costs < costs[:, None]  # [i, j]: j outshines i
        closeness = np.exp(-gamma * squared_distances(offsets, offsets))
        attraction = brighter * (beta_min + (1 - beta_min) * closeness)
        lasting = _left_by_later_moves(attraction)
        shares = attraction * lasting
        pull = shares @ offsets - shares.sum(axis=1, keepdims=True) * offsets

        variance = np.maximum((brighter * lasting**2).sum(axis=1, keepdims=True), 1.0)
        reach = alpha * COOLING**progress * np.sqrt(variance)
        x = space.confine(x + pull + reach * (rng.random(x.shape) - 0.5) * space.width)


def _left_by_later_moves(attraction: Floats) -> Floats:
    """[i, j]: what is left of i's move towards j, as each later move keeps only 1 − β of it."""
    lasting = np.ones_like(attraction)
    lasting[:, -2::-1] = np.cumprod(1 - attraction[:, :0:-1], axis=1)
    return lasting
