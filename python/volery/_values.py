"""Checks of users' arguments, and their conversion for the native module."""

import datetime
import json
import math
import numbers
import os
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from types import FrameType
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native

Bits = NDArray[np.bool_]
Floats = NDArray[np.float64]
# Written as a union, since stubtest rejects an alias of one `Literal` with several values.
Direction = Literal["min"] | Literal["max"]
Location = str | os.PathLike[str]

MAX_WORKERS = 1024
MAX_SEED = 2**64 - 1


def warn(message: str) -> None:
    """Warns at the user's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def shown(value: object) -> str:
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:57] + "..."


def whole(name: str, value: object, low: int, high: int) -> int:
    """A float such as 1e4 will do."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"`{name}` must be a whole number, not {shown(value)}")
    number: Any = value
    if not low <= number <= high or number != int(number):
        raise ValueError(f"`{name}` must be a whole number from {low:,} to {high:,}, not {value}")
    return int(number)


def finite(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"`{name}` must be a number, not {shown(value)}")
    if not math.isfinite(value):
        raise ValueError(f"`{name}` must be finite, not {value}")
    return float(value)


def duration(seconds: object) -> float:
    time = finite("seconds", seconds)
    if not 0 < time <= _native.MAX_SECONDS:
        raise ValueError(
            f"`seconds` must be above 0 and at most {_native.MAX_SECONDS:,.0f}, not {seconds}"
        )
    return time


def budget(evaluations: object, iterations: object, seconds: object) -> dict[str, float]:
    given = {"evaluations": evaluations, "iterations": iterations, "seconds": seconds}
    chosen = [(key, value) for key, value in given.items() if value is not None]
    if len(chosen) != 1:
        raise ValueError(
            "give one budget: `evaluations`, `iterations` or `seconds`, as in evaluations=10_000"
        )
    key, value = chosen[0]
    return {key: duration(value) if key == "seconds" else whole(key, value, 1, _native.MAX_BUDGET)}


def is_maximised(direction: object) -> bool:
    for stem in ("min", "max"):
        if direction in (stem, f"{stem}imize", f"{stem}imise"):
            return stem == "max"
    raise ValueError(f'`direction` must be "min" or "max", not {shown(direction)}')


def threads(name: str, count: object) -> int:
    """By default, one for each core that this process may use."""
    if count is not None:
        return whole(name, count, 1, MAX_WORKERS)
    return min(_native.cores(), MAX_WORKERS)


def candidates(what: str, given: ArrayLike, bits: int) -> Bits:
    """One candidate, or a row for each."""
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(f"{what} must have {bits} bits in every row") from None
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be an array of bool, or of 0 and 1, not {shown(given)}")
    if array.ndim not in (1, 2) or array.shape[-1] != bits:
        raise ValueError(f"{what} must have the shape ({bits},) or (n, {bits}), not {array.shape}")
    if array.dtype.kind == "b":
        return array
    converted: Bits = array == 1
    if (others := array[~converted & (array != 0)]).size:
        raise ValueError(f"{what} must hold only 0 and 1, not {others[0]}")
    return converted


def as_bits(text: str) -> Bits:
    bits: Bits = np.frombuffer(text.encode(), np.uint8) == ord("1")
    return bits


def as_json(keys: Mapping[str, object]) -> str:
    """The keys of a campaign. One whose value is None is left to its default."""
    given = {key: value for key, value in keys.items() if value is not None}
    for key, value in given.items():
        try:
            json.dumps(value, default=_plain, allow_nan=False)
        except (TypeError, ValueError):
            raise ValueError(f"`{key}` cannot be {shown(value)}") from None
    return json.dumps(given, default=_plain)


def _plain(value: object) -> object:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return str(Path(value))
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    raise TypeError
