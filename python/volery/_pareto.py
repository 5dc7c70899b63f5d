"""`pareto`: the trade-off between several objectives."""

import secrets
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _values
from ._instances import Instance
from ._problem import Constraints, as_functions
from ._progress import progress_bar
from ._result import as_starts
from ._scores import Checks, Function, Repair, Scorer, as_floats, spelled
from ._values import Bits, Direction, Floats, as_json, is_maximised, shown, warn, whole


@dataclass(frozen=True, eq=False)
class Front:
    """The feasible candidates of a run that no other beats in every objective."""

    values: Floats = field(repr=False)
    """A row for each, from the best in the first objective on, and a column for each objective."""
    bits: Bits = field(repr=False)
    """The candidate of each row."""
    directions: tuple[Direction, ...]
    evaluations: int
    iterations: int
    seconds: float
    algorithm: str
    parameters: dict[str, Any]
    """All of the algorithm's, defaults included."""
    seed: int
    """Give it again to repeat the run."""
    stopped: Literal["done", "interrupt", "error"]

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return (
            f"Front(points={len(self)}, directions={self.directions}, "
            f"evaluations={self.evaluations}, algorithm={self.algorithm!r}, seed={self.seed})"
        )

    def hypervolume(self, reference_point: Iterable[float]) -> float:
        """The size of the region between the front and a point that is worse in every objective."""
        corner = [_values.finite("reference_point", it) for it in reference_point]
        maximised = [direction == "max" for direction in self.directions]
        return _native.hypervolume(self.values.tolist(), maximised, corner)


class Objectives:
    """A function of several objectives, with all that the native module must know of it."""

    def __init__(self, scorer: Scorer, bits: int, maximised: list[bool], repair: Function | None):
        self._scorer, self.bits, self.are_maximised = scorer, bits, maximised
        self.batch, self.is_constrained = scorer.batch, bool(scorer.constraints)
        self.repair = None if repair is None else Repair(repair, scorer.batch)
        self.measured = 0

    def measure(self, rows: Bits) -> tuple[list[float], list[float]]:
        """The values, one row after another, and the violations."""
        # Each call gets a copy, which it may keep or change.
        given = rows if self.batch else rows[0]
        values = self._checked(self._scorer.function(given.copy()), given)
        if self.batch:
            violations = self._scorer.violations(rows).tolist()
        else:
            violations = [self._scorer.violation(given)]
        self.measured += len(rows)
        return values.ravel().tolist(), violations

    def _checked(self, returned: object, given: Bits) -> Floats:
        shape = (*given.shape[:-1], len(self.are_maximised))

        def complaint() -> str:
            if self.batch:
                return (
                    f"the function returned {shown(returned)} for a batch of the shape "
                    f"{given.shape}; with batch=True it must give a row for each candidate and "
                    f"a column for each direction, in the shape {shape}"
                )
            return (
                f"the function returned {shown(returned)} for the candidate {spelled(given)}; "
                f"it must give {shape[0]} numbers, one for each direction"
            )

        # A tuple of columns could have the right shape by chance, and would then be misread.
        if self.batch and isinstance(returned, tuple):
            raise ValueError(f"{complaint()}. `np.column_stack` makes that of columns")
        values = as_floats(returned, complaint)
        if values.shape != shape:
            raise ValueError(f"{complaint()}, not the shape {values.shape}")
        if not np.isfinite(values).all():
            for column, maximised in zip(np.atleast_2d(values).T, self.are_maximised, strict=True):
                Checks(maximised).scores(column, np.atleast_2d(given))
        return values


def pareto(
    function: Function | Instance,
    bits: int | None = None,
    directions: Iterable[Direction] | None = None,
    algorithm: str = "auto",
    *,
    evaluations: int | None = None,
    iterations: int | None = None,
    seconds: float | None = None,
    seed: int | None = None,
    constraints: Constraints | str | None = None,
    repair: Function | None = None,
    starts: ArrayLike | None = None,
    batch: bool = False,
    progress: bool | None = None,
    **parameters: Any,
) -> Front:
    """Searches for the trade-off between two to eight objectives.

    Args:
        function: Takes a candidate, a NumPy array of `bool`, and returns a number for each
            objective. It may be an `Instance`, which knows its own `bits` and `directions`.
        bits: A candidate's length.
        directions: "min" or "max" for each objective.
        algorithm: "auto", "nsga2", "nsga3", "moead" or "mobpso".
        evaluations, iterations, seconds: The budget. Give one.
        seed: The same seed gives the same front. By default it is new, and in the front.
        constraints: Functions of a candidate, each giving numbers that must be at most 0. For an
            `Instance`, the name of a way to handle its own.
        repair: Mends a candidate before it is scored, in place or by returning another.
        starts: Candidates to start from. Each costs an evaluation.
        batch: Whether the functions take a row for each of many candidates.
        progress: Whether to show a bar for a function. By default, after two seconds in a terminal
            or notebook.
        parameters: The algorithm's own, such as `population=200`.

    Ctrl-C gives the front so far. An exception passes through, with that in its `volery_result`.
    """
    budget = _values.budget(evaluations, iterations, seconds)
    seed = secrets.randbits(32) if seed is None else whole("seed", seed, 0, _values.MAX_SEED)
    if not isinstance(algorithm, str):
        raise TypeError(f'`algorithm` must be a name, such as "nsga2", not {shown(algorithm)}')
    if isinstance(constraints, str):
        parameters["constraints"], constraints = constraints, None
    subject: Objectives | _native.Instance
    if isinstance(function, Instance):
        subject, progress = function._native, False
        _require_own(function, bits, directions, bool(constraints or repair or batch))
    else:
        subject = _objectives(function, bits, directions, constraints, repair, bool(batch))
    start = time.perf_counter()

    def reading() -> tuple[float, str]:
        count = subject.measured if isinstance(subject, Objectives) else 0
        spent = time.perf_counter() - start if seconds else count
        return spent / (seconds or evaluations or np.inf), f"{count:,} evaluations"

    with progress_bar(progress, reading):
        found = _native.trace_front(
            subject,
            algorithm,
            as_json(parameters),
            as_json(budget),
            seed,
            as_starts(starts, subject.bits),
        )
    exception = found["exception"]
    is_interrupted = isinstance(exception, KeyboardInterrupt)
    front = Front(
        values=np.array(found["values"], np.float64).reshape(-1, len(subject.are_maximised)),
        bits=found["bits"].reshape(-1, subject.bits),
        directions=tuple("max" if it else "min" for it in subject.are_maximised),
        evaluations=subject.measured if isinstance(subject, Objectives) else found["evaluations"],
        iterations=found["iterations"],
        seconds=time.perf_counter() - start,
        algorithm=found["algorithm"],
        parameters=found["parameters"],
        seed=seed,
        stopped="done" if exception is None else "interrupt" if is_interrupted else "error",
    )
    if is_interrupted and front.evaluations:
        warn(f"interrupted after {front.evaluations:,} evaluations; this is the front so far")
    elif exception is not None:
        with suppress(AttributeError):
            exception.volery_result = front
        raise exception
    elif not len(front):
        warn("no feasible candidate was found, so the front is empty")
    return front


def _maximised(directions: object) -> list[bool]:
    if isinstance(directions, str) or not isinstance(directions, Iterable):
        raise TypeError('give a direction for each objective, as in directions=["max", "min"]')
    return [is_maximised(direction) for direction in directions]


def _objectives(
    function: Function,
    bits: int | None,
    directions: object,
    constraints: Constraints | None,
    repair: Function | None,
    batch: bool,
) -> Objectives:
    if not callable(function):
        raise TypeError(f"a front needs a function of a candidate, not {shown(function)}")
    if repair is not None and not callable(repair):
        raise TypeError(f"`repair` must be a function of a candidate, not {shown(repair)}")
    if bits is None:
        raise TypeError("give the length of a candidate, as in bits=50")
    scorer = Scorer(function, as_functions(constraints), batch, Checks(is_maximised=True))
    return Objectives(
        scorer, whole("bits", bits, 1, _native.MAX_BITS), _maximised(directions), repair
    )


def _require_own(instance: Instance, bits: object, directions: object, has_options: bool) -> None:
    name, own = instance.name, instance._native.are_maximised
    if len(own) == 1:
        raise ValueError(f"{name} has one objective; use `{instance.direction}imize` or `solve`")
    if bits not in (None, instance.bits) or (directions and _maximised(directions) != own):
        raise ValueError(f"{name} has other bits or directions; leave them out")
    if has_options:
        raise ValueError(
            f"`constraints`, `repair` and `batch` are for Python functions, and Volery scores "
            f"{name} itself; to add to it, call it in a function of your own"
        )
