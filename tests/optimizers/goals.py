"""What the default search has to reach on the papers' problems, within the papers' budgets."""

import numpy as np

import arraywidgets as aw

GOALS = {
    "eswsa-mask-phase": (851.6, 250_000),
    "eswsa-mask-position": (0, 250_000),
    "eswsa-chebyshev-position": (900, 250_000),
    "flat-top": (0, 360_000),
    "flat-top-matched": (0, 360_000),
}


def search_to_goal(name, seed, **parameters):
    """The search of ``aw.optimize`` at the full budget, ended as soon as the goal is reached."""
    problem, (goal, budget) = aw.papers.problem(name), GOALS[name]
    bounds = np.column_stack([problem.lower, problem.upper])
    return aw.minimize(
        problem.evaluate,
        bounds,
        evaluations=budget,
        seed=seed,
        target=goal,
        periodic=problem.periodic,
        **parameters,
    )
