import os
from collections.abc import Callable, Sequence
from typing import Any, Literal, Self, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "MAX_BITS",
    "MAX_BUDGET",
    "MAX_FOLDS",
    "MAX_NEIGHBOURS",
    "MAX_SECONDS",
    "VERSION",
    "Algorithm",
    "Folder",
    "Function",
    "Instance",
    "Library",
    "Plan",
    "Run",
    "Search",
    "Stop",
    "cores",
    "cv_error",
    "deal_folds",
    "describe_algorithms",
    "hypervolume",
    "igd_plus",
    "knapsack",
    "load",
    "main",
    "max_cut",
    "plan_air_traffic",
    "qubo",
    "ranks",
    "selection",
    "selection_by",
    "solve",
    "trace_front",
]

_Bits = NDArray[np.bool_]
_Floats = NDArray[np.float64]
_Ends = tuple[NDArray[np.uint32], NDArray[np.uint32]]
_Truth = NDArray[np.uint32] | _Floats
_Path = os.PathLike[str]
_Points = Sequence[Sequence[float]]
_Parts = tuple[str, str, bytes, tuple[float, bool] | None]

VERSION: str
MAX_BITS: int
MAX_BUDGET: int
MAX_FOLDS: int
MAX_NEIGHBOURS: int
MAX_SECONDS: float

class Stop(BaseException): ...

@type_check_only
class _State(TypedDict):
    best: float
    bits: _Bits
    violation: float
    evaluations: int
    calls: int
    evaluations_to_best: int
    iterations: int

@type_check_only
class _Traced(TypedDict):
    values: _Points
    bits: _Bits
    evaluations: int
    iterations: int
    algorithm: str
    parameters: dict[str, Any]
    exception: Any

@final
class Function:
    def __new__(
        cls,
        function: Callable[[_Bits], object] | None,
        *,
        form: Literal["one", "rows", "checked"],
        checks: object,
        bits: int,
        is_maximised: bool,
        is_constrained: bool,
        takes_batches: bool,
        repair: Callable[[_Bits], bytes] | None,
        cache: bool,
        optimum: float | None,
    ) -> Self: ...

@final
class Instance:
    def __new__(cls, parts: _Parts) -> Self: ...
    def parts(self) -> _Parts: ...
    @property
    def name(self) -> str: ...
    @property
    def bits(self) -> int: ...
    @property
    def is_maximised(self) -> bool: ...
    @property
    def are_maximised(self) -> list[bool]: ...
    @property
    def reference(self) -> tuple[float, bool] | None: ...
    @property
    def notices(self) -> list[str]: ...
    def score(self, rows: bytes) -> tuple[list[float], list[float]]: ...

@final
class Search:
    @property
    def bits(self) -> int: ...
    @property
    def progress(self) -> float: ...
    @property
    def evaluations(self) -> int: ...
    def evaluate(self, rows: bytes) -> tuple[list[float], _Bits | None]: ...

@final
class Algorithm:
    def __new__(
        cls,
        function: Callable[[Search, int, dict[str, Any]], None],
        name: str,
        title: str,
        revision: int,
        defaults: str,
    ) -> Self: ...

@final
class Run:
    def __new__(
        cls,
        problem: Function | Instance,
        algorithm: str | Algorithm,
        parameters: str,
        budget: str,
        seed: int,
        target: float | None,
        starts: bytes,
    ) -> Self: ...
    @property
    def label(self) -> str: ...
    @property
    def scores_generations(self) -> bool: ...
    def execute(self, should_stop: Callable[[], bool] | None) -> None: ...
    def ask(self) -> _Bits: ...
    def tell(self, values: Sequence[float], violations: Sequence[float]) -> None: ...
    def salvage(
        self, rows: bytes, values: Sequence[float], violations: Sequence[float]
    ) -> None: ...
    def state(self) -> _State | None: ...
    def trace(self, start: int) -> list[tuple[int, float]]: ...
    def has_reached_target(self) -> bool: ...
    def parameters(self) -> dict[str, Any]: ...

@final
class Library:
    def __new__(
        cls, problems: Sequence[tuple[str, int, Function]], algorithms: Sequence[Algorithm]
    ) -> Self: ...
    def plan_file(self, path: _Path, threads: int) -> Plan: ...
    def plan(
        self, keys: str, problems: Sequence[tuple[str, str | Instance]], threads: int
    ) -> Plan: ...
    def decode(self, plan: bytes) -> Plan: ...

@final
class Plan:
    def encode(self) -> bytes: ...
    def notices(self) -> list[str]: ...
    def describe(self, job: int) -> str: ...
    def kind(self, job: int) -> str: ...
    def execute(
        self, job: int, runs: Sequence[int], emit: Callable[[int, bytes], object]
    ) -> None: ...
    def failure(self, job: int, run: int, reason: str) -> bytes: ...
    def replays(self, out: _Path, name: str) -> bool | None: ...

@final
class Folder:
    def __new__(cls, plan: Plan, out: _Path, force: bool) -> Self: ...
    @property
    def total(self) -> int: ...
    @property
    def outdated(self) -> int: ...
    @property
    def damage(self) -> str | None: ...
    @property
    def finished(self) -> int: ...
    def pending(self) -> list[tuple[int, list[int], int]]: ...
    def save(self, records: Sequence[bytes]) -> None: ...
    def run_native(self, threads: int) -> None: ...
    def submit(
        self,
        coordinator: str,
        token: str | None,
        certificates: bytes | None,
        say: Callable[[str], object],
    ) -> None: ...
    def write(self, threads: int) -> str | None: ...
    def failures(self) -> list[tuple[int, int, str]]: ...
    def close(self) -> None: ...

def cores() -> int: ...
def describe_algorithms(problem: Function | Instance | None) -> dict[str, dict[str, Any]]: ...
def load(keys: str, threads: int) -> list[Instance]: ...
def knapsack(profits: _Floats, weights: Sequence[_Floats], capacities: _Floats) -> Instance: ...
def qubo(bits: int, ends: _Ends, weights: _Floats, is_maximised: bool) -> Instance: ...
def max_cut(nodes: int, ends: _Ends, weights: _Floats) -> Instance: ...
def deal_folds(
    truth: _Truth, groups: Sequence[int] | None, folds: int, seed: int
) -> list[list[int]]: ...
def selection(
    table: _Floats, is_categorical: Sequence[bool], truth: _Truth, settings: str, threads: int
) -> tuple[Instance, int]: ...
def selection_by(features: int, settings: str, error: Callable[[_Bits], float]) -> Instance: ...
def cv_error(instance: Instance, row: bytes) -> float | None: ...
def solve(
    instance: Instance, seconds: float, threads: int, seed: int, memory_mib: int
) -> tuple[str, bool]: ...
def trace_front(
    subject: object, algorithm: str, parameters: str, budget: str, seed: int, starts: bytes
) -> _Traced: ...
def hypervolume(
    points: _Points, are_maximised: Sequence[bool], reference_point: Sequence[float]
) -> float: ...
def igd_plus(
    points: _Points, are_maximised: Sequence[bool], exact_front: _Points
) -> float | None: ...
def ranks(points: _Points, are_maximised: Sequence[bool]) -> list[int]: ...
def plan_air_traffic(
    scenario: tuple[str, bool] | tuple[_Path, str | None],
    out: _Path,
    seconds: float,
    threads: int,
    seed: int,
    force: bool,
) -> tuple[str, bool]: ...
def main(arguments: Sequence[str], launcher: Sequence[str]) -> int: ...
