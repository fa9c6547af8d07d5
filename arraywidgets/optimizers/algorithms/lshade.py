"""L-SHADE, the default search."""

from typing import Annotated

import numpy as np

from arraywidgets._checks import Floats
from arraywidgets.optimizers.algorithms.operators import HUGE, binomial_crossover, keep_better
from arraywidgets.optimizers.parameters import Fraction, Population, Range
from arraywidgets.optimizers.space import Space, Steps

FINAL_POPULATION = 4
CONVERGED = 1e-8


def lshade(
    space: Space,
    rng: np.random.Generator,
    *,
    population: Population = 100,
    best_share: Fraction = 0.11,
    archive_ratio: Annotated[float, Range(0, 4)] = 2.6,
    memory: Annotated[int, Range(1, 1000)] = 6,
    restarts: bool = True,
) -> Steps:
    """L-SHADE (Tanabe and Fukunaga, 2014).

    Differential evolution that learns its scale factor F and crossover rate CR from the trials
    that succeed, while its population shrinks linearly to four. The mutation is
    current-to-pbest/1, with x_r2 drawn from the population and an archive of beaten parents::

        v = x + F (x_pbest − x) + F (x_r1 − x_r2)
    """
    left = space.budget
    while True:
        x = space.sample(rng, population)
        costs = yield x
        archive = x[:0]
        successes = SuccessHistory(memory)
        allowance, spent = left, population

        while not (restarts and _has_converged(costs)):
            size = round(population + (FINAL_POPULATION - population) * min(spent / allowance, 1))
            survivors = costs.argsort(kind="stable")[:size]
            x, costs = x[survivors], costs[survivors]
            if len(archive) > archive_ratio * size:
                archive = archive[rng.permutation(len(archive))[: int(archive_ratio * size)]]

            scale, rate = successes.draw(rng, size)
            mutant = mutate(space, rng, x, archive, scale, best_share)
            trial = binomial_crossover(rng, x, mutant, rate[:, None])
            trial_costs = yield trial
            spent += size

            won = trial_costs < costs
            if won.any():
                archive = np.concatenate([archive, x[won]])
                with np.errstate(over="ignore"):
                    gains = np.minimum(costs[won] - trial_costs[won], HUGE)
                successes.learn(scale[won], rate[won], gains)
            keep_better(x, costs, trial, trial_costs)
        left -= spent


def mutate(
    space: Space,
    rng: np.random.Generator,
    x: Floats,
    archive: Floats,
    scale: Floats,
    best_share: float,
) -> Floats:
    """Current-to-pbest/1 on a population ``x`` that is sorted best first."""
    size = len(x)
    pool = np.concatenate([x, archive])
    own = np.arange(size)
    choices = [[max(2, round(best_share * size))], [size - 1], [len(pool) - 2]]
    pbest, first, second = (rng.random((3, size)) * choices).astype(int)
    # Step over the indices already taken, so that own, first and second all differ.
    first += first >= own
    second += second >= np.minimum(own, first)
    second += second >= np.maximum(own, first)

    step = space.difference(x[pbest], x) + space.difference(x[first], pool[second])
    mutant = x + scale[:, None] * step
    inside = space.confine(mutant)
    # A variable that crosses a wall lands halfway between its parent and that wall.
    return np.where((inside == mutant) | space.periodic, inside, (x + inside) / 2)


class SuccessHistory:
    """The means of F and CR that worked in the last few generations."""

    def __init__(self, slots: int) -> None:
        self.scales = np.full(slots, 0.5)
        self.rates = np.full(slots, 0.5)
        self._next = 0

    def draw(self, rng: np.random.Generator, count: int) -> tuple[Floats, Floats]:
        """F from a Cauchy distribution and CR from a normal one, about a remembered pair."""
        slot = rng.integers(len(self.scales), size=count)
        rate = (self.rates[slot] + 0.1 * rng.standard_normal(count)).clip(0, 1)
        # The paper redraws until F > 0. Inverting the distribution above 0 does so in one draw.
        centre = self.scales[slot]
        lowest = np.arctan(-centre / 0.1)
        angle = lowest + (np.pi / 2 - lowest) * rng.random(count)
        return np.minimum(centre + 0.1 * np.tan(angle), 1.0), rate

    def learn(self, scales: Floats, rates: Floats, gains: Floats) -> None:
        """Remember the Lehmer means of the successful values, weighted by what each gained."""
        weights = gains / gains.max()
        self.scales[self._next] = _lehmer_mean(scales, weights)
        self.rates[self._next] = _lehmer_mean(rates, weights)
        self._next = (self._next + 1) % len(self.scales)


def _lehmer_mean(values: Floats, weights: Floats) -> float:
    weighted = weights * values
    total = weighted.sum()
    return float(weighted @ values / total) if total > 0 else 0.0


def _has_converged(costs: Floats) -> bool:
    best, worst = float(costs.min()), float(costs.max())
    return worst - best <= CONVERGED * abs(best)
