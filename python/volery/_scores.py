"""What a user's functions return, checked."""

import math
import numbers
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from ._values import Bits, Floats, candidates, shown

Function = Callable[[Bits], Any]

MAX_BITS_SHOWN = 100
PLAIN_TYPES = frozenset({int, float, np.int64, np.float64})


def describe(exception: BaseException) -> str:
    """The reason that a failed run keeps: the exception, and the user's line that raised it."""
    reason = f"{type(exception).__name__}: {exception}".removesuffix(": ")
    frames = [
        (frame.f_code, line)
        for frame, line in traceback.walk_tb(exception.__traceback__)
        if frame.f_globals.get("__package__") != __package__
    ]
    if not frames:
        return reason
    code, line = frames[-1]
    return f"{reason} (in {code.co_name}, {code.co_filename}:{line})"


def spelled(candidate: Bits) -> str:
    text = "".join("01"[bit] for bit in candidate[:MAX_BITS_SHOWN].tolist())
    return text + "..." * (len(candidate) > MAX_BITS_SHOWN)


def _plain(given: Any) -> float | None:
    """A finite number needs none of the checks on arrays, which cost more than a cheap function."""
    try:
        return float(given) if type(given) in PLAIN_TYPES and math.isfinite(given) else None
    except OverflowError:
        return None


def as_floats(given: object, complaint: Callable[[], str]) -> Floats:
    """Any array of real numbers. NumPy alone would read text, and take None for NaN."""
    if np.ma.is_masked(given):
        raise ValueError(complaint())
    try:
        array = np.asarray(given)
    except ValueError:
        raise ValueError(complaint()) from None
    is_real = array.dtype.kind in "biuf" or (
        array.dtype.kind == "O" and all(isinstance(it, numbers.Real | Decimal) for it in array.flat)
    )
    if not is_real:
        raise TypeError(complaint())
    try:
        return array.astype(np.float64)
    except OverflowError:
        raise ValueError(f"{complaint()} below 1e308") from None


@dataclass(frozen=True)
class Checks:
    """Turns what a function gave into scores, or says what is wrong with it."""

    is_maximised: bool
    source: str = "the function returned"

    def value(self, given: object, candidate: Bits) -> float:
        if (number := _plain(given)) is not None:
            return number

        def complaint() -> str:
            advice = "; it must be one number"
            if given is None:
                advice += ". Is a `return` missing?"
            return f"{self.source} {shown(given)} for the candidate {spelled(candidate)}{advice}"

        array = as_floats(given, complaint)
        if array.size != 1:
            raise ValueError(f"{complaint()}, not an array of the shape {array.shape}")
        return self.scores(array.reshape(1), candidate[None])[0]

    def values(self, given: object, rows: Bits) -> list[float]:
        def complaint() -> str:
            return (
                f"{self.source} {shown(given)} for a batch of the shape {rows.shape}; with "
                f"batch=True it must be one number for each row, in the shape ({len(rows)},)"
            )

        array = as_floats(given, complaint)
        if array.shape not in ((len(rows),), (len(rows), 1)):
            raise ValueError(f"{complaint()}, not {array.shape}")
        return self.scores(array.ravel(), rows)

    def scores(self, values: Floats, rows: Bits) -> list[float]:
        worst = -np.inf if self.is_maximised else np.inf
        for index in np.flatnonzero(np.isnan(values) | (values == -worst)):
            value = "NaN" if np.isnan(values[index]) else f"{-worst}, which nothing could beat,"
            raise ValueError(
                f"{self.source} {value} for the candidate {spelled(rows[index])}; "
                f"give {worst} for one that cannot be scored"
            )
        scores: list[float] = values.tolist()
        return scores


@dataclass(frozen=True)
class Scorer:
    """A function and its constraints, from rows to their values and violations."""

    function: Function
    constraints: Sequence[Function]
    batch: bool
    checks: Checks

    def __call__(self, rows: Bits) -> tuple[list[float], list[float]]:
        # Each call gets a copy, which it may keep or change.
        if self.batch:
            values = self.checks.values(self.function(rows.copy()), rows)
            return values, self.violations(rows).tolist()
        values, violations = [], []
        for row in rows:
            values.append(self.checks.value(self.function(row.copy()), row))
            violations.append(self.violation(row))
        return values, violations

    def violation(self, candidate: Bits) -> float:
        total = 0.0
        for number, constraint in enumerate(self.constraints, 1):
            returned = constraint(candidate.copy())
            if (excess := _plain(returned)) is not None:
                total += max(excess, 0.0)
                continue
            for excess in self._excess(number, returned, candidate)[0].tolist():
                total += max(excess, 0.0)
        return total

    def violations(self, rows: Bits) -> Floats:
        total = np.zeros(len(rows))
        for number, constraint in enumerate(self.constraints, 1):
            # Column by column, so that a batch rounds as single candidates do.
            for column in self._excess(number, constraint(rows.copy()), rows).T:
                total += np.maximum(column, 0)
        return total

    def _excess(self, number: int, returned: object, given: Bits) -> Floats:
        def complaint() -> str:
            where = f"the candidate {spelled(given)}" if given.ndim == 1 else "a batch"
            each = f" for each of the {len(given)} rows" * self.batch
            return (
                f"constraint {number} returned {shown(returned)} for {where}; it must give a "
                f"number{each} that is at most 0 if it is met, as in `weight - capacity`"
            )

        excess = as_floats(returned, complaint)
        if np.asarray(returned).dtype.kind == "b":
            raise TypeError(complaint())
        shape = (len(given),) if self.batch else ()
        is_shaped = excess.shape[: len(shape)] == shape and excess.ndim <= len(shape) + 1
        if not is_shaped or np.isnan(excess).any():
            raise ValueError(complaint())
        return excess.reshape(len(given) if self.batch else 1, -1)


@dataclass(frozen=True)
class Repair:
    """A repair that changes its argument, or returns a new one."""

    function: Function
    batch: bool

    def __call__(self, candidate: Bits) -> bytes:
        given = candidate[None] if self.batch else candidate
        returned = self.function(given)
        what = "the repaired candidate"
        repaired = candidates(what, given if returned is None else returned, len(candidate))
        if repaired.size != candidate.size:
            raise ValueError(f"{what} must have the shape {given.shape}, not {repaired.shape}")
        return repaired.tobytes()
