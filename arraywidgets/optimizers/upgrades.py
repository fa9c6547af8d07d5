"""Parameters that an algorithm gained after a release, and what that release's runs stand for."""

from collections.abc import Mapping
from typing import Any

from arraywidgets.optimizers.algorithms import ALGORITHMS
from arraywidgets.optimizers.parameters import parameters_of

#: For each added parameter, the value with which the algorithm searches as it did without it.
ADDED: dict[str, dict[str, Any]] = {"lshade": {"descents": False}}


def implied(algorithm: str, stored: Mapping[str, Any]) -> dict[str, Any]:
    """What a stored run's parameters lack because its release had no such choice.

    A run records all of its algorithm's parameters, so a set with other gaps implies nothing.
    """
    if algorithm not in ADDED:
        return {}
    absent = {each.name for each in parameters_of(ALGORITHMS[algorithm])} - set(stored)
    added = ADDED[algorithm]
    return {name: added[name] for name in added if name in absent} if absent <= set(added) else {}
