"""Us against mealpy, niapy, pygmo and SciPy, on the flat-top problem."""

import contextlib
import statistics
import time
from functools import partial

import mealpy
import niapy.algorithms.basic
import niapy.algorithms.modified
import niapy.problems
import niapy.task
import numpy as np
import pygmo
import scipy.optimize

import arraywidgets as aw
from tests.benchmarks.timing import report, seconds, side_by_side, without_target

PROBLEM = aw.papers.problem("flat-top")
IMPEDANCE = aw.impedance_matrix(PROBLEM.array)
BOUNDS = list(zip(PROBLEM.lower, PROBLEM.upper, strict=True))
POPULATION, GENERATIONS = 60, 100
SEEDS = range(10)
PATIENCE_S = 10  # a peer is stopped then, or at twice the best peer's median


def plain_cost(currents):
    """The cost as one would write it for one candidate: a 4,096-point FFT, halved by symmetry."""
    field = np.abs(np.fft.rfft(currents, 4096))
    picked = np.array([field[945:].max(), field[1352], field[1552], field[:615].min()])
    side, *nulls, dip = 20 * np.log10(picked / field.max() + 1e-15)
    active = np.abs(IMPEDANCE @ currents / np.where(currents == 0, 1e-12, currents))
    reflection = np.abs((active - 50) / (active + 50))[currents != 0].max()
    return (
        10 * max(side + 25, 0) ** 2
        + sum(max(null + 48, 0) ** 2 for null in nulls)
        + 25 * max(-dip / 2 - 0.5, 0) ** 2
        + max((1 + reflection) / (1 - reflection) - 2, 0)
    )


class Done(BaseException):
    """Ends a peer's run from inside its cost function."""


class Watched:
    """The plain cost, which ends the run at a count of evaluations, a cost of 0, or a time."""

    def __init__(self, evaluations, *, target=-1, most_seconds=np.inf):
        self.left, self.target, self.met = evaluations, target, False
        self.deadline = time.perf_counter() + most_seconds

    def __call__(self, currents):
        cost = plain_cost(currents)
        self.left -= 1
        self.met = cost <= self.target
        if self.met or not self.left or time.perf_counter() > self.deadline:
            raise Done
        return cost

    def __deepcopy__(self, memo):
        return self  # pygmo and mealpy copy their problem; the count must stay one


def run_mealpy(model, cost, seed):
    bounds = mealpy.FloatVar(lb=PROBLEM.lower, ub=PROBLEM.upper)
    model().solve({"obj_func": cost, "bounds": bounds, "minmax": "min", "log_to": None}, seed=seed)


def run_niapy(algorithm, cost, seed):
    class Problem(niapy.problems.Problem):
        def _evaluate(self, x):
            return cost(x)

    problem = Problem(len(BOUNDS), PROBLEM.lower, PROBLEM.upper)
    algorithm(seed=seed).run(niapy.task.Task(problem, max_evals=360_000))


def run_pygmo(algorithm, cost, seed):
    class Problem:
        def fitness(self, x):
            return [cost(x)]

        def get_bounds(self):
            return PROBLEM.lower, PROBLEM.upper

    population = pygmo.population(pygmo.problem(Problem()), POPULATION, seed=seed)
    pygmo.algorithm(algorithm(gen=6000, seed=seed)).evolve(population)


def run_scipy(cost, seed):
    scipy.optimize.differential_evolution(cost, BOUNDS, seed=seed)


def run_dual_annealing(cost, seed):
    scipy.optimize.dual_annealing(cost, BOUNDS, seed=seed)


def run_basinhopping(cost, seed):
    start = np.random.default_rng(seed).uniform(PROBLEM.lower, PROBLEM.upper)
    scipy.optimize.basinhopping(cost, start, minimizer_kwargs={"bounds": BOUNDS}, seed=seed)


def run_descents(method, starts, cost, seed):
    rng = np.random.default_rng(seed)
    for _ in range(starts):
        start = rng.uniform(PROBLEM.lower, PROBLEM.upper)
        scipy.optimize.minimize(cost, start, method=method, bounds=BOUNDS)


def scipy_vectorised():
    start = np.random.default_rng(0).uniform(-1, 1, (POPULATION, len(BOUNDS)))
    found = scipy.optimize.differential_evolution(
        lambda x: PROBLEM.evaluate(np.ascontiguousarray(x.T)),
        BOUNDS,
        **{"strategy": "rand1bin", "mutation": 0.5, "recombination": 0.9, "init": start},
        **{"maxiter": GENERATIONS - 1, "tol": 0, "polish": False, "seed": 0},
        **{"vectorized": True, "updating": "deferred"},
    )
    assert found.nit == GENERATIONS - 1


def until_done(peer, cost, seed=0):
    with contextlib.suppress(Done):
        peer(cost, seed)


def evaluation_rates():
    budget = POPULATION * GENERATIONS
    endless = without_target(PROBLEM)
    peers = {  # DE/rand/1/bin with F = 0.5 and CR = 0.9 in each
        "mealpy": partial(run_mealpy, partial(mealpy.DE.OriginalDE, 6000, POPULATION, 0.5, 0.9, 0)),
        "niapy": partial(
            run_niapy, partial(niapy.algorithms.basic.DifferentialEvolution, POPULATION, 0.5, 0.9)
        ),
        "pygmo": partial(run_pygmo, partial(pygmo.de, F=0.5, CR=0.9, variant=7, ftol=0, xtol=0)),
    }

    def spend(peer):
        cost = Watched(budget)
        until_done(peer, cost)
        assert cost.left == 0

    taken = side_by_side(
        {
            "ours": lambda: aw.optimize(endless, "de", evaluations=budget, population=POPULATION),
            **{name: partial(spend, peer) for name, peer in peers.items()},
            "SciPy, given our cost": scipy_vectorised,
        },
        rounds=25,  # our run is so short that one busy moment on the host can double it
    )
    ours = taken.pop("ours")
    for (name, theirs), target in zip(taken.items(), [20, 20, 10, 2], strict=True):
        detail = f"{budget / ours:,.0f} against {budget / theirs:,.0f} a second"
        report(f"DE, evaluations a second against {name}", theirs / ours, detail, at_least=target)


def race(name, peer, limit):
    """Our median seconds until the cost is 0, and the peer's. We take turns, seed by seed."""

    def our_run(seed):
        assert aw.optimize(PROBLEM, evaluations=360_000, seed=seed).cost == 0

    ours, theirs = [], []
    for seed in SEEDS:
        ours.append(seconds(partial(our_run, seed)))
        cost = Watched(360_000, target=0, most_seconds=limit)
        taken = seconds(partial(until_done, peer, cost, seed))
        theirs.append(taken if cost.met else np.inf)
        if theirs.count(np.inf) >= len(SEEDS) / 2:
            break  # the median is already beyond the limit
    met = sum(np.isfinite(theirs))
    print(f"    {name}: met in {met} of {len(theirs)} runs of up to {limit:.1f} s")
    return statistics.median(ours), statistics.median(theirs)


def time_to_meet():
    peers = {
        "pygmo cmaes": partial(run_pygmo, pygmo.cmaes),
        "pygmo xnes": partial(run_pygmo, pygmo.xnes),
        "pygmo sade": partial(run_pygmo, pygmo.sade),
        "pygmo de1220": partial(run_pygmo, pygmo.de1220),
        "SciPy differential_evolution": run_scipy,
        "SciPy dual_annealing": run_dual_annealing,
        "SciPy basinhopping": run_basinhopping,
        "SciPy L-BFGS-B": partial(run_descents, "L-BFGS-B", 1),
        "SciPy SLSQP": partial(run_descents, "SLSQP", 1),
        "niapy L-SHADE": partial(
            run_niapy, niapy.algorithms.modified.LpsrSuccessHistoryAdaptiveDifferentialEvolution
        ),
        "mealpy L-SHADE": partial(run_mealpy, mealpy.SHADE.L_SHADE),
    }
    limit, medians = PATIENCE_S, {}
    for name, peer in peers.items():
        medians[name] = race(name, peer, limit)
        limit = min(limit, 2 * medians[name][1])
    best = min(medians, key=lambda name: medians[name][1] / medians[name][0])
    ours, theirs = medians[best]
    detail = f"{ours:.3f} s against {theirs:.2f} s ({best})"
    report("sooner to meet flat-top than the best peer", theirs / ours, detail, at_least=20)

    # No library's default, but what someone who knew that gradients help here would write.
    ours, theirs = race("SciPy SLSQP, restarted", partial(run_descents, "SLSQP", 1000), PATIENCE_S)
    detail = f"{ours:.3f} s against {theirs:.2f} s"
    report("sooner than a loop of SLSQP from random starts", theirs / ours, detail)


def main():
    candidates = np.random.default_rng(0).uniform(-1, 1, (200, len(BOUNDS)))
    candidates[0] = aw.papers.printed_designs("flat-top")["firefly"].weights.real
    plain = [plain_cost(row) for row in candidates]
    np.testing.assert_allclose(PROBLEM.evaluate(candidates), plain, rtol=1e-5, atol=1e-9)
    evaluation_rates()
    time_to_meet()
