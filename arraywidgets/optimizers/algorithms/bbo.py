"""Biogeography-based optimisation."""

from typing import Annotated

import numpy as np

from arraywidgets.optimizers.algorithms.operators import check_elites, keep_elites
from arraywidgets.optimizers.parameters import Fraction, Population, Range
from arraywidgets.optimizers.space import Space, Steps


def bbo(
    space: Space,
    rng: np.random.Generator,
    *,
    population: Population = 50,
    mutation_probability: Fraction = 0.04,
    elites: Annotated[int, Range(0, 1000)] = 2,
) -> Steps:
    """Biogeography-based optimisation (Simon, 2008).

    Good habitats export the values of their variables and poor ones import them. Only mutation,
    which draws a variable afresh, brings in a value that no habitat had.

    Variant: linear migration by rank. The k-th best of N habitats has the emigration rate
    (N + 1 − k) / (N + 1), and the immigration rate is 1 minus that. The ``elites`` best of a
    generation replace the worst of the next.

    Departures: every variable mutates with the same probability, where the paper varies it with
    the likelihood of a habitat's species count. Duplicates are not removed.
    """
    check_elites(elites, population)
    emigration = np.arange(population, 0, -1) / (population + 1)
    immigration = 1 - emigration
    roulette = emigration / emigration.sum()
    habitats = space.sample(rng, population)
    costs = yield habitats

    while True:
        order = costs.argsort(kind="stable")
        old, old_costs = habitats[order], costs[order]

        habitats = old.copy()
        habitat, variable = np.nonzero(rng.random(old.shape) < immigration[:, None])
        source = rng.choice(population, size=len(habitat), p=roulette)
        habitats[habitat, variable] = old[source, variable]

        mutates = rng.random(old.shape) < mutation_probability
        habitats = np.where(mutates, space.sample(rng, population), habitats)
        costs = yield habitats
        keep_elites(habitats, costs, old, old_costs, elites)
