"""Classic differential evolution."""

from typing import Annotated

import numpy as np

from arraywidgets.optimizers.algorithms.operators import binomial_crossover, keep_better, partners
from arraywidgets.optimizers.parameters import Fraction, Population, Range
from arraywidgets.optimizers.space import Space, Steps


def de(
    space: Space,
    rng: np.random.Generator,
    *,
    population: Population = 50,
    scale_factor: Annotated[float, Range(0, 2)] = 0.5,
    crossover_rate: Fraction = 0.9,
) -> Steps:
    """Differential evolution (Storn and Price, 1997).

    Variant: DE/rand/1/bin. Each member is crossed with a mutant made from three others, and the
    better of parent and child survives::

        v = x_r1 + F (x_r2 − x_r3)

    Departures: the three are a member's neighbours in one shuffle of the population, so each is
    used equally often in a generation. A trial outside the bounds is clipped.
    """
    x = space.sample(rng, population)
    costs = yield x

    while True:
        base, first, second = x.take(partners(rng, population, 3), axis=0)
        mutant = base + scale_factor * space.difference(first, second)
        trial = space.confine(binomial_crossover(rng, x, mutant, crossover_rate))
        trial_costs = yield trial
        keep_better(x, costs, trial, trial_costs)
