"""Volery's own kinds of problem: from suites, files and arrays."""

import os
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._scores import as_floats
from ._values import (
    Direction,
    Floats,
    Location,
    as_json,
    candidates,
    is_maximised,
    shown,
    threads,
    warn,
)

MAX_EXACT_INTEGER = 2**53


class Instance:
    """A problem that Volery scores itself. `load_suite`, `load_file`, `knapsack`, `qubo` and
    `max_cut` make one."""

    def __init__(self, native: _native.Instance) -> None:
        self._native = native

    @property
    def name(self) -> str:
        return self._native.name

    @property
    def bits(self) -> int:
        return self._native.bits

    @property
    def direction(self) -> Direction:
        return "max" if self._native.is_maximised else "min"

    @property
    def best_known(self) -> float | None:
        """The optimum or best known value that came with it."""
        return None if (known := self._native.reference) is None else known[0]

    def __call__(self, x: ArrayLike) -> Any:
        """The value of a candidate, feasible or not, or an array of those of its rows. With
        several objectives, each value is an array."""
        return self._score(x, 0)

    def violation(self, x: ArrayLike) -> Any:
        """How far a candidate, or each row, is from feasible: 0 if it is."""
        return self._score(x, 1)

    def _score(self, x: ArrayLike, part: int) -> float | Floats:
        rows = candidates("a candidate", x, self.bits)
        scores = self._native.score(rows.tobytes())[part]
        if part == 0 and (objectives := len(self._native.are_maximised)) > 1:
            return np.array(scores).reshape(*rows.shape[:-1], objectives)
        return scores[0] if rows.ndim == 1 else np.array(scores)

    def __reduce__(self) -> tuple[Callable[..., "Instance"], tuple[object, ...]]:
        return _rebuild, (self._native.parts(),)

    def __repr__(self) -> str:
        ways = ", ".join("max" if it else "min" for it in self._native.are_maximised)
        return f"<Instance {self.name!r}: {self.bits} bits, {ways}>"


def _rebuild(parts: Any) -> Instance:
    return Instance(_native.Instance(parts))


def _announced(instances: list[_native.Instance]) -> list[Instance]:
    for notice in dict.fromkeys(notice for it in instances for notice in it.notices):
        warn(notice)
    return [Instance(it) for it in instances]


def _load(keys: dict[str, object]) -> list[Instance]:
    return _announced(_native.load(as_json(keys), threads("threads", None)))


def load_suite(
    suite: str, instances: str | Iterable[str] | None = None, **keys: object
) -> dict[str, Instance]:
    """The instances of a built-in suite, by name.

    `instances` chooses among them, with `*` and `?`. Other keywords are the keys of a campaign's
    `[[problems]]`, such as `sizes`.
    """
    chosen = instances if instances is None or isinstance(instances, str) else list(instances)
    return {it.name: it for it in _load({"suite": suite, "instances": chosen, **keys})}


def load_file(file: Location, instance: str | None = None, **keys: object) -> Instance:
    """The instance in a file. `instance` names it, if the file has several.

    Other keywords are the keys of a campaign's `[[problems]]`, such as `format` and `capacity`.
    """
    os.stat(file)  # For Python's own FileNotFoundError.
    found = _load({"file": file, "instances": instance, **keys})
    if len(found) != 1:
        raise ValueError(
            f"{file} has {len(found)} instances, from {found[0].name!r} to {found[-1].name!r}; "
            "name one with `instance`"
        )
    return found[0]


def knapsack(profits: ArrayLike, weights: ArrayLike, capacity: ArrayLike) -> Instance:
    """The most profit whose weight fits. For several capacities, give a row of weights for each."""
    values, capacities = _numbers("profits", profits), np.atleast_1d(_numbers("capacity", capacity))
    rows = np.atleast_2d(_numbers("weights", weights))
    for name, array, most in (
        ("profits", values, 1),
        ("weights", rows, 2),
        ("capacity", capacities, 1),
    ):
        if array.ndim != most:
            raise ValueError(f"`{name}` cannot have the shape {array.shape}")
    return _announced([_native.knapsack(values, list(rows), capacities)])[0]


def qubo(matrix: Any, direction: Direction) -> Instance:
    """`x @ matrix @ x`, for a square matrix that may be one of SciPy's sparse ones."""
    bits, rows, columns, weights = _entries(matrix)
    return _announced([_native.qubo(bits, (rows, columns), weights, is_maximised(direction))])[0]


def max_cut(matrix: Any) -> Instance:
    """The heaviest cut of a graph, from its symmetric or triangular matrix of weights."""
    nodes, rows, columns, weights = _entries(matrix)

    def half(low: Indices, high: Indices) -> tuple[Indices, Indices, Floats]:
        chosen = np.flatnonzero(low < high)
        chosen = chosen[np.lexsort((high[chosen], low[chosen]))]
        return low[chosen], high[chosen], weights[chosen]

    upper, lower = half(rows, columns), half(columns, rows)
    is_symmetric = all(np.array_equal(upper[part], lower[part]) for part in (0, 1, 2))
    if upper[0].size and lower[0].size and not is_symmetric:
        raise ValueError(
            "a graph's matrix must be symmetric, or have weights on only one side of its diagonal"
        )
    low, high, edges = upper if upper[0].size else lower
    return _announced([_native.max_cut(nodes, (low, high), edges)])[0]


Indices = NDArray[np.uint32]


def _entries(matrix: Any) -> tuple[int, Indices, Indices, Floats]:
    """A square matrix's size, and the rows, columns and values of its entries other than 0."""
    is_sparse = hasattr(matrix, "tocoo")
    if not is_sparse:
        matrix = _numbers("matrix", matrix)
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"the matrix must be square, not of the shape {matrix.shape}")
    if not 1 <= matrix.shape[0] <= _native.MAX_BITS:
        raise ValueError(f"the matrix must have from 1 to {_native.MAX_BITS:,} rows")
    if is_sparse:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        rows, columns, values = entries.row, entries.col, _numbers("matrix", entries.data)
    else:
        rows, columns = np.nonzero(matrix)
        values = matrix[rows, columns]
    return matrix.shape[0], rows.astype(np.uint32), columns.astype(np.uint32), values


def _numbers(name: str, given: object) -> Floats:
    floats = as_floats(given, lambda: f"`{name}` must be an array of numbers, not {shown(given)}")
    array = np.asarray(given)
    if array.dtype.kind == "f" and array.dtype.itemsize < 8:
        # By its shortest spelling, so that a 32-bit 0.1 is a tenth too.
        return array.astype(str).astype(np.float64)
    if array.dtype.kind != "f" and (np.abs(floats) >= MAX_EXACT_INTEGER).any():
        raise ValueError(f"`{name}` has a number of 2^53 or more, which would be rounded")
    return floats
