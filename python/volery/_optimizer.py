"""Ask and tell."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _values
from ._result import Result, Run
from ._scores import Checks, Function, Repair, as_floats
from ._values import Bits, Direction, shown


class Optimizer:
    """A run whose loop is yours. It gives the same result as `minimize` or `maximize`.

    >>> search = Optimizer("ebpso", bits=20, direction="max", evaluations=2000, seed=1)
    >>> while not search.done:
    ...     search.tell(search.ask().sum())
    >>> search.result.best
    20.0

    With `batch`, `ask` gives rows and `tell` takes a value for each. With `constrained`, `tell`
    takes a violation too. The other arguments are those of `minimize`.
    """

    def __init__(
        self,
        algorithm: str = "auto",
        *,
        bits: int,
        direction: Direction,
        evaluations: int | None = None,
        iterations: int | None = None,
        seconds: float | None = None,
        seed: int | None = None,
        constrained: bool = False,
        repair: Function | None = None,
        starts: ArrayLike | None = None,
        target: float | None = None,
        batch: bool = False,
        **parameters: Any,
    ) -> None:
        if not isinstance(algorithm, str):
            raise TypeError(
                f"`Optimizer` takes an algorithm's name, not {shown(algorithm)}; "
                "one written in Python runs in `minimize` or `maximize`"
            )
        if not isinstance(parameters.get("constraints", ""), str):
            raise TypeError("for constraints, pass constrained=True and tell each violation")
        bits = _values.whole("bits", bits, 1, _native.MAX_BITS)
        self._checks = Checks(_values.is_maximised(direction), "`tell` was given")
        self._batch, self._is_constrained = bool(batch), bool(constrained)
        problem = _native.Function(
            None,
            form="checked",
            checks=self._checks,
            bits=bits,
            is_maximised=self._checks.is_maximised,
            is_constrained=self._is_constrained,
            takes_batches=self._batch,
            repair=None if repair is None else Repair(repair, self._batch),
            cache=False,
            optimum=None,
        )
        budget = _values.budget(evaluations, iterations, seconds)
        self._run = Run(problem, bits, algorithm, parameters, budget, seed, target, starts)
        if batch:
            self._run.warn_if_serial("batch=True")
        self._waiting: Bits | None = None
        self._was_asked = False

    def _rows(self) -> Bits:
        if self._waiting is None:
            self._waiting = self._run.native.ask()
        return self._waiting

    @property
    def done(self) -> bool:
        """Whether the run is over."""
        return not len(self._rows())

    def ask(self) -> Bits:
        """The next candidate, or with `batch` the next rows. It is the same until you `tell`."""
        if self.done:
            raise RuntimeError("the run is over; see `done` and `result`")
        self._was_asked = True
        rows = self._rows().copy()
        return rows if self._batch else rows.reshape(-1)

    def tell(self, value: ArrayLike, violation: ArrayLike | None = None) -> None:
        """Gives the value of what `ask` gave. A violation of 0 or less means that it is feasible.

        After an error, you may tell again.
        """
        if not self._was_asked:
            raise RuntimeError("call `ask` before each `tell`")
        rows = self._rows()
        if self._batch:
            values = self._checks.values(value, rows)
        else:
            values = [self._checks.value(value, rows[0])]
        violations = self._violations(violation, len(rows))
        self._waiting, self._was_asked = None, False
        self._run.native.tell(values, violations)

    def _violations(self, given: ArrayLike | None, count: int) -> list[float]:
        if (given is not None) != self._is_constrained:
            raise ValueError("`tell` takes a violation if, and only if, constrained=True")
        if given is None:
            return [0.0] * count

        def complaint() -> str:
            return f"`tell` needs one number as each candidate's violation, not {shown(given)}"

        excess = as_floats(given, complaint).ravel()
        if len(excess) != count or np.isnan(excess).any() or np.asarray(given).dtype.kind == "b":
            raise ValueError(complaint())
        violations: list[float] = np.maximum(excess, 0).tolist()
        return violations

    @property
    def result(self) -> Result:
        """The best so far."""
        if (result := self._run.result(self._run.ending() if self.done else None)) is None:
            raise RuntimeError("there is no result before the first `tell`")
        return result
