"""Feature selection: speed beside scikit-learn, memory, and honesty on noise.

scripts/bench features [speed|memory|noise|pair]...
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import volery
from common import data_folder, markdown
from common import volery as command
from numpy.typing import NDArray
from sklearn.model_selection import cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.preprocessing import MinMaxScaler
from threadpoolctl import threadpool_limits

ROUNDS = 7
SEEDS = 100
# With the subsets of a round.
TABLES = {"Ionosphere": 40, "Sonar": 40, "BreastEW": 40, "WaveformEW": 8}


def select(path: Path, *flags: object) -> Any:
    return json.loads(command("select", path, "--json", "--log-level", "error", *flags))


def speed_on(name: str, count: int) -> list[object]:
    """Both sides score the same new subsets on the same folds of all the rows."""
    path = data_folder() / "uci" / f"{name}.csv"
    table = np.loadtxt(path, delimiter=",")
    X, y = MinMaxScaler().fit_transform(table[:, :-1]), table[:, -1]
    lines = select(path, "--test-share", 0, "--evaluations", 1)["fold_lines"]
    folds = [np.array(fold) - 1 for fold in lines]
    splits = [(np.delete(np.arange(len(y)), fold), fold) for fold in folds]
    with warnings.catch_warnings(action="ignore"):
        instance = volery.load_suite("uci", name, test_share=0)[name]
    rng, times, equal = np.random.default_rng(1), [], 0
    for _ in range(ROUNDS):
        subsets = rng.random((count, X.shape[1])) < 0.5
        start = time.perf_counter()
        ours = instance(subsets)
        middle = time.perf_counter()
        model = KNeighborsClassifier()
        theirs = [cross_val_score(model, X[:, it], y, cv=splits).mean() for it in subsets]
        times.append(((middle - start) / count, (time.perf_counter() - middle) / count))
        fitness = 0.99 * (1 - np.array(theirs)) + 0.01 * subsets.mean(axis=1)
        equal += int(np.isclose(ours, fitness, rtol=0, atol=1e-12).sum())
    ratios = sorted(theirs / ours for ours, theirs in times)
    return [
        name,
        f"{X.shape[0]:,} × {X.shape[1]}",
        *(f"{1e3 * statistics.median(side):.3g} ms" for side in zip(*times, strict=True)),
        f"{statistics.median(ratios):.3g} ({ratios[0]:.3g} to {ratios[-1]:.3g})",
        f"{equal} of {ROUNDS * count}",
    ]


def speed() -> str:
    with threadpool_limits(1):
        rows = [speed_on(name, count) for name, count in TABLES.items()]
    return markdown(["Table", "Size", "Ours", "scikit-learn", "Ratio", "Equal errors"], rows)


def saved(X: NDArray[np.float64], y: NDArray[np.bool_]) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.csv")
        np.savetxt(path, np.column_stack([X, y]), fmt="%.6g", delimiter=",")
        yield path


def peak_mib(*arguments: object) -> float:
    """A child's peak is at least its parent's size, so a small process starts it."""
    code = "import common, sys; print(common.measure(*sys.argv[1:])[1])"
    starter = [sys.executable, "-c", code, *map(str, arguments)]
    return float(subprocess.check_output(starter, cwd=Path(__file__).parent))


def memory() -> str:
    rows = []
    for count in (12_500, 25_000, 50_000, 100_000):
        X = np.random.default_rng(1).random((count, 20))
        for path in saved(X, X[:, 0] > X[:, 1]):
            mib = peak_mib("select", path, "--evaluations", 2, "--threads", 1)
            rows.append([f"{count:,}", f"{mib:.0f}"])
    return markdown(["Rows of 20 features", "Peak MiB"], rows)


def answers(rows: int, has_pair: bool) -> list[Any]:
    """On a new table of 40 uniform features for each seed."""
    found = []
    for seed in range(1, SEEDS + 1):
        rng = np.random.default_rng(seed)
        X = rng.random((rows, 40))
        y = (X[:, 6] > 0.5) ^ (X[:, 30] > 0.5) if has_pair else rng.permutation(rows) % 2 == 0
        found += [select(path, "--seed", seed) for path in saved(X, y)]
    return found


def noise() -> str:
    found = answers(100, has_pair=False)
    row = []
    for key in ("cv_error", "test_error"):
        errors = [100 * it[key] for it in found]
        row.append(f"{statistics.mean(errors):.1f}% ± {statistics.stdev(errors) / SEEDS**0.5:.1f}")
    row.append(f"{sum(it['helped'] for it in found)} of {SEEDS}")
    return markdown(["Cross-validated error", "Test error", "Said to have helped"], [row])


def pair() -> str:
    rows = []
    for count in (100, 200, 400):
        chosen = [set(it["features"]) for it in answers(count, has_pair=True)]
        rows.append([count, sum(it >= {"7", "31"} for it in chosen), chosen.count({"7", "31"})])
    return markdown(["Rows", f"Found, of {SEEDS}", "With nothing else"], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, memory, noise, pair)}
    for name in sys.argv[1:] or parts:
        print(parts[name](), flush=True)
