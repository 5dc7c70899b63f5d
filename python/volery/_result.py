"""One run: how it is set up, and what it gives."""

import secrets
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._values import MAX_SEED, Bits, as_json, candidates, finite, warn, whole

Ending = Literal["done", "target"] | Literal["callback", "interrupt", "error"]


@dataclass(frozen=True, eq=False)
class Result:
    """The best that a run has found."""

    best: float
    """The best candidate's value."""
    bits: Bits = field(repr=False)
    """That candidate."""
    feasible: bool
    violation: float = field(repr=False)
    """By how much it breaks the constraints, all told."""
    evaluations: int
    """Candidates scored."""
    calls: int = field(repr=False)
    """Those of them that reached the function, and not only the cache."""
    evaluations_to_best: int = field(repr=False)
    iterations: int = field(repr=False)
    seconds: float = field(repr=False)
    trace: tuple[tuple[int, float], ...] = field(repr=False)
    """The evaluation and the value of each feasible improvement."""
    algorithm: str
    parameters: dict[str, Any] = field(repr=False)
    """All of the algorithm's, defaults included."""
    seed: int
    """Give it again to repeat the run."""
    stopped: Ending | None
    """Why the run ended, or None while it goes on."""


class Run:
    """A native run, and the means to read it."""

    def __init__(
        self,
        problem: _native.Function | _native.Instance,
        bits: int,
        algorithm: str | _native.Algorithm,
        parameters: Mapping[str, object],
        budget: Mapping[str, float],
        seed: int | None,
        target: float | None,
        starts: ArrayLike | None,
    ) -> None:
        self.seed = secrets.randbits(32) if seed is None else whole("seed", seed, 0, MAX_SEED)
        self.budget = budget
        self.native = _native.Run(
            problem,
            algorithm,
            as_json(parameters),
            as_json(budget),
            self.seed,
            None if target is None else finite("target", target),
            as_starts(starts, bits),
        )
        self._is_told = (
            "update" in parameters
            or not isinstance(algorithm, str)
            or self.native.scores_generations
        )
        self._trace: tuple[tuple[int, float], ...] = ()
        self.start = time.perf_counter()

    def warn_if_serial(self, option: str) -> None:
        """Batches never change a method, so say when they cannot help it."""
        if self._is_told:
            return
        remedy = 'algorithm="ga" scores whole generations'
        if "update" in self.native.parameters():
            remedy = 'update="synchronous" scores all its members together, but changes the method'
        label = self.native.label
        warn(f"{option} gains little, as {label} scores one candidate at a time; {remedy}")

    def ending(self) -> Ending:
        return "target" if self.native.has_reached_target() else "done"

    def result(self, stopped: Ending | None) -> Result | None:
        """There is none until a candidate has been scored."""
        if (state := self.native.state()) is None:
            return None
        known = max(len(self._trace) - 1, 0)
        if (news := tuple(self.native.trace(known))) != self._trace[known:]:
            self._trace = self._trace[:known] + news
        return Result(
            **state,
            feasible=state["violation"] == 0,
            seconds=time.perf_counter() - self.start,
            trace=self._trace,
            algorithm=self.native.label,
            parameters=self.native.parameters(),
            seed=self.seed,
            stopped=stopped,
        )


def as_starts(starts: ArrayLike | None, bits: int) -> bytes:
    if starts is None or (isinstance(starts, list | tuple | np.ndarray) and len(starts) == 0):
        return b""
    return candidates("`starts`", starts, bits).tobytes()
