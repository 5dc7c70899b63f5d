"""Algorithms written in Python, and the list of Volery's own."""

import inspect
import numbers
from collections.abc import Callable
from typing import Any, Concatenate

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._instances import Instance
from ._problem import Problem, checked_version, function_name, loading_module
from ._values import as_json, candidates, shown


class Search:
    """All that an algorithm sees of its run."""

    def __init__(self, native: _native.Search, seed: int) -> None:
        self._native = native
        self.bits: int = native.bits
        """A candidate's length."""
        self.rng: np.random.Generator = np.random.Generator(np.random.PCG64(seed))
        """The run's own random numbers. With any others, it cannot be repeated."""

    @property
    def evaluations(self) -> int:
        """How many candidates have been scored."""
        return self._native.evaluations

    @property
    def progress(self) -> float:
        """The share of the budget that is spent, from 0 to 1."""
        return self._native.progress

    def evaluate(self, x: ArrayLike) -> Any:
        """The fitness of a candidate, or an array with that of each row.

        Higher is better, whatever the problem's direction and constraints. If the run repairs
        candidates, the repaired bits are written back into the array `x`. Once the budget is
        spent, it raises an exception that ends the algorithm.
        """
        rows = candidates("a candidate", x, self.bits)
        if not rows.size:
            raise ValueError("`evaluate` needs at least one candidate")
        fitness, repaired = self._native.evaluate(rows.tobytes())
        if repaired is not None:
            if not (isinstance(x, np.ndarray) and x.flags.writeable):
                raise TypeError(
                    "this run repairs candidates, so give a NumPy array that can change"
                )
            x[...] = repaired.reshape(x.shape)
        return fitness[0] if rows.ndim == 1 else np.array(fitness)


AlgorithmFunction = Callable[Concatenate[Search, ...], object]


class Algorithm:
    """An algorithm written in Python. Without a version, its plain function will do as well.

    Args:
        function: Takes a `Search`, and calls its `evaluate` for as long as it likes. Keywords
            whose defaults are numbers or `bool` are its parameters.
        version: A number that you raise whenever its results change. With one, an algorithm at
            the top of a module can be named in campaign files, and can run on a cluster.
    """

    def __init__(self, function: AlgorithmFunction, *, version: int | None = None) -> None:
        if not callable(function) or inspect.isclass(function):
            raise TypeError(
                f'an algorithm is a name such as "ebpso", or a function of a `volery.Search`, '
                f"not {shown(function)}"
            )
        if inspect.isgeneratorfunction(function) or inspect.iscoroutinefunction(function):
            raise TypeError("an algorithm calls `search.evaluate`; it neither yields nor awaits")
        self._function = function
        self._version, self._module = checked_version(version), loading_module()

    def __repr__(self) -> str:
        return f"Algorithm({self._name})"

    @property
    def _name(self) -> str:
        return function_name(self._function)

    def _code(self) -> dict[str, object]:
        return {"function": self._function}

    def _to_native(self, name: str, revision: int) -> _native.Algorithm:
        def start(search: _native.Search, seed: int, parameters: dict[str, Any]) -> None:
            self._function(Search(search, seed), **parameters)

        keywords = list(inspect.signature(self._function).parameters.values())[1:]
        defaults = {
            it.name: it.default
            for it in keywords
            if isinstance(it.default, numbers.Real | np.bool_) and np.isfinite(float(it.default))
        }
        title = f"{self._name}, written in Python"
        return _native.Algorithm(start, name, title, revision, as_json(defaults))


def as_algorithm(given: Algorithm | AlgorithmFunction) -> Algorithm:
    return given if isinstance(given, Algorithm) else Algorithm(given)


def algorithms(problem: Problem | Instance | None = None) -> dict[str, dict[str, Any]]:
    """Volery's algorithms by name, each with its parameters' defaults.

    With a problem, only those that can run on it.
    """
    if isinstance(problem, Problem):
        return _native.describe_algorithms(problem._to_native())
    if problem is not None and not isinstance(problem, Instance):
        raise TypeError(f"`algorithms` takes a `Problem` or an `Instance`, not {shown(problem)}")
    return _native.describe_algorithms(None if problem is None else problem._native)
