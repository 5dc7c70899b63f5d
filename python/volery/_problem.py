"""A Python function as a problem."""

import sys
from collections.abc import Callable, Iterable
from types import FrameType
from typing import Any

from . import _native
from ._scores import Checks, Function, Repair, Scorer
from ._values import Bits, Direction, finite, is_maximised, shown, whole

MAX_VERSION = 2**32 - 1

Constraints = Function | Iterable[Function]


def loading_module() -> str:
    """The module whose own lines are running, through any function that they have called."""
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_code.co_name != "<module>":
        frame = frame.f_back
    return str(frame.f_globals.get("__name__")) if frame else "__main__"


def checked_version(version: object) -> int | None:
    return None if version is None else whole("version", version, 1, MAX_VERSION)


def ioh_facts(function: object) -> Any:
    """What a problem of the `ioh` package says of itself."""
    families = {kind.__name__ for kind in type(function).__mro__ if kind.__module__[:4] == "ioh."}
    if "RealSingleObjective" in families:
        raise ValueError(
            f"{shown(function)} takes real numbers, and Volery searches bits; "
            "wrap it in a function that decodes them"
        )
    return getattr(function, "meta_data", None) if families else None


class Problem:
    """A function of bits, with all that a search must know of it.

    Args:
        function: Takes a candidate, a NumPy array of `bool`, and returns a number.
        bits: A candidate's length. An `ioh` problem knows its own.
        direction: "min" or "max". An `ioh` problem knows its own.
        constraints: Functions of a candidate, each giving numbers that must be at most 0.
        repair: Mends a candidate before it is scored, in place or by returning another.
        batch: Whether all those functions take a row for each of many candidates.
        cache: Whether to remember scores, so that no candidate is scored twice.
        optimum: The best possible value, which a report's gaps and hits refer to.
        version: A number that you raise whenever scores change. With one, a problem at the top
            of a module can be named in campaign files, and can run on a cluster.
    """

    def __init__(
        self,
        function: Function,
        bits: int | None = None,
        direction: Direction | None = None,
        *,
        constraints: Constraints | None = None,
        repair: Function | None = None,
        batch: bool = False,
        cache: bool = False,
        optimum: float | None = None,
        version: int | None = None,
    ) -> None:
        if not callable(function):
            raise TypeError(f"a problem needs a function of a candidate, not {shown(function)}")
        if repair is not None and not callable(repair):
            raise TypeError(f"`repair` must be a function of a candidate, not {shown(repair)}")
        if (facts := ioh_facts(function)) is not None:
            own: Direction = "max" if facts.optimization_type.name == "MAX" else "min"
            require_same(facts.name, (facts.n_variables, own), bits, direction)
            bits, direction = facts.n_variables, own
        if bits is None:
            raise TypeError("give the length of a candidate, as in bits=50")
        self._function, self._repair = function, repair
        self._bits = whole("bits", bits, 1, _native.MAX_BITS)
        self._checks = Checks(is_maximised(direction))
        self._constraints = as_functions(constraints)
        self._batch, self._cache = bool(batch), bool(cache)
        self._optimum = None if optimum is None else finite("optimum", optimum)
        self._version, self._module = checked_version(version), loading_module()

    @property
    def bits(self) -> int:
        return self._bits

    @property
    def direction(self) -> Direction:
        return "max" if self._checks.is_maximised else "min"

    def __repr__(self) -> str:
        return f"Problem({self._name}, bits={self.bits}, direction={self.direction!r})"

    @property
    def _name(self) -> str:
        if (facts := ioh_facts(self._function)) is not None:
            return f"{facts.name}-{facts.n_variables}-i{facts.instance}"
        return function_name(self._function)

    def _code(self) -> dict[str, object]:
        return {"function": self._function, "rules": self._constraints, "repair": self._repair}

    def _scorer(self) -> Scorer:
        return Scorer(self._function, self._constraints, self._batch, self._checks)

    def _to_native(self, spread: Callable[[Bits], object] | None = None) -> _native.Function:
        """`spread` does what the scorer does, in other processes."""
        is_plain = not self._constraints and spread is None
        return _native.Function(
            self._function if is_plain else spread or self._scorer(),
            form="checked" if not is_plain else "rows" if self._batch else "one",
            checks=self._checks,
            bits=self._bits,
            is_maximised=self._checks.is_maximised,
            is_constrained=bool(self._constraints),
            takes_batches=self._batch or spread is not None,
            repair=None if self._repair is None else Repair(self._repair, self._batch),
            cache=self._cache,
            optimum=self._optimum,
        )

    def _end_run(self) -> None:
        """The loggers of `ioh` tell runs apart by this."""
        if ioh_facts(function := self._function) is not None and hasattr(function, "reset"):
            function.reset()


def function_name(function: object) -> str:
    inner = getattr(function, "func", function)
    return str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")


def require_same(name: str, own: tuple[int, Direction], bits: object, direction: object) -> None:
    if bits is not None and bits != own[0]:
        raise ValueError(f"{name} has {own[0]} bits, not {shown(bits)}; leave `bits` out")
    if direction is not None and is_maximised(direction) != (own[1] == "max"):
        raise ValueError(
            f"{name} is to be {own[1]}imised; to search it the other way, "
            "wrap it in a function of your own"
        )


def as_functions(constraints: Constraints | None) -> tuple[Function, ...]:
    if constraints is None:
        return ()
    given = tuple(constraints) if isinstance(constraints, Iterable) else (constraints,)
    if not all(map(callable, given)):
        raise TypeError(
            f"`constraints` must be a function or a list of functions, not {shown(constraints)}"
        )
    return given
