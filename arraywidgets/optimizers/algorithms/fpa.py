"""The flower pollination algorithm."""

from typing import Annotated

import numpy as np

from arraywidgets.optimizers.algorithms.operators import keep_better, levy_steps, partners
from arraywidgets.optimizers.parameters import Fraction, Population, Range
from arraywidgets.optimizers.space import Space, Steps


def fpa(
    space: Space,
    rng: np.random.Generator,
    *,
    population: Population = 25,
    switch_probability: Fraction = 0.8,
    step_scale: Fraction = 0.1,
    levy_exponent: Annotated[float, Range(0.3, 1.99)] = 1.5,
) -> Steps:
    """Flower pollination (Yang, 2012).

    With probability ``switch_probability`` a flower is pollinated globally, and otherwise
    locally, by two random flowers. The better of old and new survives::

        global:  x + step_scale Lévy (best − x)         local:  x + rand (x_j − x_k)

    Variant: the paper's pseudo-code, in which ``rand < p`` means global; some programs have it
    the other way round. The step scale is that of Yang's later papers.

    Departures: the best flower is updated once a generation. Steps are clipped at the bounds.
    """
    flowers = space.sample(rng, population)
    costs = yield flowers

    while True:
        flight = step_scale * levy_steps(rng, flowers.shape, levy_exponent)
        global_step = flight * space.difference(flowers[costs.argmin()], flowers)
        # The two differ from each other, but either may be the flower itself.
        first, second = flowers[partners(rng, population, 2)[:, rng.permutation(population)]]
        local_step = rng.random((population, 1)) * space.difference(first, second)
        is_global = rng.random((population, 1)) < switch_probability
        pollen = space.confine(flowers + np.where(is_global, global_step, local_step))
        pollen_costs = yield pollen
        keep_better(flowers, costs, pollen, pollen_costs)
