"""Cuckoo search."""

from typing import Annotated

import numpy as np

from arraywidgets.optimizers.algorithms.operators import keep_better, levy_steps
from arraywidgets.optimizers.parameters import Fraction, Population, Range
from arraywidgets.optimizers.space import Space, Steps


def cuckoo(
    space: Space,
    rng: np.random.Generator,
    *,
    population: Population = 25,
    discovery_probability: Fraction = 0.25,
    step_scale: Fraction = 0.01,
    levy_exponent: Annotated[float, Range(0.3, 1.99)] = 1.5,
) -> Steps:
    """Cuckoo search (Yang and Deb, 2009).

    A generation is two batches, each followed by greedy selection: a Lévy flight from every nest,
    scaled by its distance from the best, and a walk along the difference of two random nests.

    Variant: that of the authors' own program, which most studies use. In it each variable of a
    nest *stays* with ``discovery_probability`` (pa), where the paper's pseudo-code abandons that
    share of the worst nests.

    Departures: a tie goes to the new egg.
    """
    nests = space.sample(rng, population)
    costs = yield nests

    while True:
        flight = step_scale * levy_steps(rng, nests.shape, levy_exponent)
        from_best = space.difference(nests, nests[costs.argmin()])
        eggs = space.confine(nests + flight * from_best * rng.standard_normal(nests.shape))
        egg_costs = yield eggs
        keep_better(nests, costs, eggs, egg_costs)

        first, second = rng.permutation(population), rng.permutation(population)
        moves = rng.random(nests.shape) > discovery_probability
        walk = rng.random() * space.difference(nests[first], nests[second])
        rebuilt = space.confine(nests + moves * walk)
        rebuilt_costs = yield rebuilt
        keep_better(nests, costs, rebuilt, rebuilt_costs)
