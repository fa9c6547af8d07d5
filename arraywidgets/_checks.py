"""Argument checks. Each refusal names the argument, the value and what would work."""

import difflib
import math
import numbers
import reprlib
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]

T = TypeVar("T")

MOST_VALUES = 2**24  # a coupling matrix of the largest array


def shown(value: object) -> str:
    """A value as a message quotes it: short, and without NumPy's type wrappers."""
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def number(
    name: str,
    value: object,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    above: float | None = None,
) -> float:
    """A finite real number from ``low`` to ``high``, and strictly over ``above`` if given."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            real = float(value)
        except OverflowError:
            real = math.inf
        if math.isfinite(real) and low <= real <= high and (above is None or real > above):
            return real
    limits = [
        *([f"above {above:g}"] if above is not None else []),
        *([f"at least {low:g}"] if low > -math.inf else []),
        *([f"at most {high:g}"] if high < math.inf else []),
    ]
    wanted = f"a finite number {' and '.join(limits)}".rstrip()
    raise ValueError(f"{name} must be {wanted}; got {shown(value)}")


def integer(name: str, value: object, low: int = 0, high: int | None = None) -> int:
    """A whole number from ``low`` to ``high``. A float such as 1e5 counts if it is whole."""
    if isinstance(value, float | np.floating) and float(value).is_integer():
        value = int(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        whole = int(value)
        if low <= whole and (high is None or whole <= high):
            return whole
    wanted = f"of at least {low:,}" if high is None else f"from {low:,} to {high:,}"
    raise ValueError(f"{name} must be a whole number {wanted}; got {shown(value)}")


def flag(name: str, value: object) -> bool:
    """True or False, and nothing that merely converts to one."""
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False; got {shown(value)}")
    return bool(value)


def choice(name: str, value: object, options: Iterable[str]) -> str:
    """One of ``options``. A misspelt name is answered with the nearest one."""
    known = list(options)
    if isinstance(value, str) and value in known:
        return value
    nearest = difflib.get_close_matches(str(value).lower(), known, n=1, cutoff=0.4)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    raise ValueError(f"unknown {name} {shown(value)}.{hint} Choose from: {', '.join(known)}")


def instance(name: str, value: object, kind: type[T]) -> T:
    """An instance of ``kind``."""
    if not isinstance(value, kind):
        raise ValueError(f"{name} must be of type {kind.__name__}; got {shown(value)}")
    return value


def refuse_oversize(name: str, values: Any) -> None:
    """Count before anything is copied, so that a huge range or view costs no memory."""
    count = 1
    for _ in range(4):  # rows of unequal length are refused later, so the first stands for all
        if not isinstance(values, list | tuple) or not values:
            break
        count, values = count * len(values), values[0]
    if isinstance(values, range):
        count *= max(0, -((values.start - values.stop) // values.step))  # len() can overflow
    elif isinstance(values, np.ndarray):
        count *= values.size
    if count > MOST_VALUES:
        raise ValueError(f"{name} may hold at most {MOST_VALUES:,} values; got {count:,}")


def finite(name: str, values: object, dtype: type = float) -> NDArray[Any]:
    """A read-only copy of ``values``, of any shape, with no NaN or infinity."""
    refuse_oversize(name, values)
    if getattr(values, "mask", None) is not None and np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; fill them in or leave them out")
    try:
        given = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length; got {shown(values)}") from None
    if given.dtype.kind == "O" and all(isinstance(v, numbers.Real) for v in given.flat):
        given = np.reshape([number(name, value) for value in given.flat], given.shape)
    if given.dtype.kind not in ("biufc" if dtype is complex else "biuf"):
        wanted = "numbers" if dtype is complex else "real numbers"
        raise ValueError(f"{name} must be {wanted}; got {shown(values)}")
    copy: NDArray[Any] = given.astype(dtype)
    bad = np.flatnonzero(~np.isfinite(copy))
    if bad.size:
        raise ValueError(f"{name} must be finite; got {copy.flat[bad[0]]} at index {bad[0]}")
    return frozen(copy)


def vector(name: str, values: object, dtype: type = float) -> NDArray[Any]:
    """A read-only, one-dimensional, non-empty copy of finite ``values``."""
    copy = finite(name, values, dtype)
    if copy.ndim != 1 or copy.size == 0:
        raise ValueError(
            f"{name} must be a flat list of at least one number; got shape {copy.shape}"
        )
    return copy


def angles(name: str, values: object) -> Floats:
    """Degrees from broadside, of any shape."""
    degrees = finite(name, values)
    if degrees.size == 0:
        raise ValueError(f"{name} must hold at least one angle; got none")
    outside = degrees[np.abs(degrees) > 90 + 1e-9]  # np.arange may overshoot by a rounding error
    if outside.size:
        raise ValueError(f"{name} is degrees from broadside, -90 to 90; got {outside[0]:g}")
    return degrees


def level_db(name: str, value: object) -> float:
    """A level relative to the pattern's peak, so 0 dB or less."""
    level = number(name, value, low=-200)
    if level > 0:
        raise ValueError(
            f"{name} is relative to the peak, so it is 0 dB or less; got {level:g}."
            f" Did you mean {-level:g}?"
        )
    return level


def frozen(values: NDArray[Any]) -> NDArray[Any]:
    """The same array, made read-only."""
    values.flags.writeable = False
    return values
