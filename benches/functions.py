"""A 50-bit OneMax written in Python: Volery beside a bare loop, and beside other libraries.

Every search makes 40,000 evaluations on one thread. The sides take turns, and a ratio is the median
of those of the rounds, since a shared machine's speed drifts.
"""

import contextlib
import tempfile
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

# First, as it sets NumPy's threads.
import rivals  # isort: split

import numpy as np
import volery
from common import markdown

BITS = 50
ALGORITHMS = ["auto", "ebpso", "bpso", "tvms-bpso", "xbpso", "bkoa", "ga"]
FUNCTIONS: dict[str, rivals.Objective] = {
    "sum(x)": lambda x: sum(x),
    "x.sum()": lambda x: x.sum(),
    "np.count_nonzero(x)": lambda x: np.count_nonzero(x),
}

Search = Callable[[], object]
Rule = rivals.Objective | None


def timed(rounds: int, makers: Sequence[Callable[[], Search]]) -> Any:
    """A row for each search, with its seconds in each round."""
    return np.array([[rivals.theirs(make()) for make in makers] for _ in range(rounds)]).T


def ours(algorithm: str, function: rivals.Objective, **options: Any) -> Search:
    options |= {"evaluations": rivals.EVALUATIONS, "seed": 1, "progress": False}
    return lambda: volery.minimize(function, BITS, algorithm, **options)


def few(x: Any) -> Any:
    return x.sum() - 20


def bare(function: rivals.Objective, rule: Rule, candidates: list[Any]) -> Search:
    def loop() -> None:
        for x in candidates:
            function(x)
        if rule is not None:
            for x in candidates:
                rule(x)

    return loop


def candidates_of(algorithm: str, rule: Rule) -> list[Any]:
    seen = []

    def record(x: Any) -> Any:
        seen.append(x)
        return x.sum()

    ours(algorithm, record, constraints=rule)()
    return seen


def overhead() -> str:
    cases = [(f"`{name}`", function, None) for name, function in FUNCTIONS.items()]
    rows = []
    for name, function, rule in [*cases, ("`x.sum()` and a constraint", FUNCTIONS["x.sum()"], few)]:
        times = []
        for it in ALGORITHMS:
            loop = partial(bare, function, rule, candidates_of(it, rule))
            times.append(timed(25, [loop, partial(ours, it, function, constraints=rule)]))
        call = 1e6 * np.median([loop for loop, _ in times]) / rivals.EVALUATIONS
        ratios = [f"{np.median(run / loop):.2f}" for loop, run in times]
        rows.append([name, f"{call:.1f} µs", *ratios])
    return markdown(["Function", "A call", *ALGORITHMS], rows)


def beside_rivals() -> str:
    one = FUNCTIONS["x.sum()"]

    def in_turn(rows: Any) -> Any:
        return np.array([one(x) for x in rows])

    def at_once(rows: Any) -> Any:
        return rows.sum(axis=1)

    swarm: dict[str, Any] = {"population": rivals.PARTICLES}
    settings = [
        ("one candidate", "bpso", one, swarm),
        ("one candidate", "ga", one, {}),
        ("a batch", "bpso", at_once, swarm | {"batch": True, "update": "synchronous"}),
        ("a batch", "ga", at_once, {"batch": True}),
        ("a batch", "bpso", at_once, swarm | {"batch": True}),
    ]
    makers: list[Callable[[], Search]] = [
        partial(rival, BITS, function)
        for function in (in_turn, at_once)
        for rival in (rivals.pyswarms, rivals.pymoo)
    ]
    makers.append(partial(rivals.mealpy, BITS, one))
    makers += [partial(ours, name, function, **options) for _, name, function, options in settings]
    times = timed(5, makers)
    rows = []
    for (takes, name, _, options), own in zip(settings, times[5:], strict=True):
        # mealpy has no batches.
        others = [*(times[2:4] if "batch" in options else times[:2]), times[4]]
        label = name + " update=synchronous" * ("update" in options)
        ratios = [f"{np.median(it / own):.1f}" for it in others]
        rows.append([takes, label, f"{1000 * np.median(own):.0f} ms", *ratios])
    return markdown(["The function takes", "Ours", "Our time", "pyswarms", "pymoo", "mealpy"], rows)


def main() -> None:
    warnings.filterwarnings("ignore", "batch=True gains little")
    print(overhead())
    # pyswarms writes a log into the working folder.
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        print(beside_rivals())


if __name__ == "__main__":
    main()
