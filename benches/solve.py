"""`volery solve`: the public 0-1 knapsacks, the hard families, and Chu and Beasley's instances."""

import argparse
import json
import math
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import mean
from typing import Any

import numpy as np
from common import ROOT, data_folder, markdown, read_table, volery

SECONDS = 2
Item = tuple[int, int]


def solve(file: Path, *flags: object) -> Any:
    return json.loads(
        volery("solve", file, "--json", "--threads", 1, "--log-level", "warn", *flags)
    )


def public() -> None:
    folder = data_folder() / "kp"
    rows = read_table(folder / "optima.csv")
    start = time.perf_counter()
    answers = [solve(folder / row["file"]) for row in rows]
    wall, inside = time.perf_counter() - start, sum(answer["seconds"] for answer in answers)
    pairs = zip(answers, rows, strict=True)
    proved = sum(a["optimal"] and abs(a["best"] - float(r["optimum"])) < 1e-4 for a, r in pairs)
    print(f"{proved} of {len(rows)} proved: {inside:.3f} s solving, {wall:.2f} s with start-up")


def hard_families(size: int, reach: int) -> Iterator[tuple[str, list[Item], int]]:
    """Pisinger's (2005) families, and one in the manner of Jooken and others (2022)."""
    draw = random.Random(1).randint
    profits: dict[str, Callable[[int], int]] = {
        "strongly correlated": lambda w: w + reach // 10,
        "profit ceiling": lambda w: 3 * math.ceil(w / 3),
        "circle": lambda w: int(2 / 3 * math.sqrt(4 * reach**2 - (w - 2 * reach) ** 2)),
    }
    families = {
        name: [(profit(w), w) for w in (draw(1, reach) for _ in range(size))]
        for name, profit in profits.items()
    }
    spanners = [(p // 5 + 1, w // 5 + 1) for p, w in families["strongly correlated"][:2]]
    picks = [(spanners[draw(0, 1)], draw(1, 10)) for _ in range(size)]
    families["spanner"] = [(p * times, w * times) for (p, w), times in picks]
    for name, items in families.items():
        yield f"{name}, weights to {reach:,}", items, sum(w for _, w in items) // 2
    capacity = reach * 10_000
    bases = [int(capacity * (2.0 ** -(1 + at % 9) + 1e-4)) for at in range(size * 9 // 10)]
    bases += [0] * (size - len(bases))
    yield (
        f"Jooken, capacity {capacity:.0e}",
        [(b + draw(1, 100), b + draw(1, 100)) for b in bases],
        capacity,
    )


def hard() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, items, capacity in [*hard_families(1000, 10**4), *hard_families(1000, 10**6)]:
            file = Path(folder, "items.csv")
            file.write_text("profit,weight\n" + "".join(f"{p},{w}\n" for p, w in items))
            answer = solve(file, "--capacity", capacity, "--seconds", 5)
            packed = [item for item, bit in zip(items, answer["bits"], strict=True) if bit == "1"]
            profit, weight = map(sum, zip(*packed, strict=True))
            if weight > capacity or profit != answer["best"]:
                raise RuntimeError(f"the answer to {name} is wrong")
            room = (answer["bound"] - profit) / profit
            status = "optimal" if answer["optimal"] else f"within {room:.0e} of its bound"
            rows.append([name, status, f"{answer['seconds']:.2f}"])
    print(markdown(["1,000 items", "Answer", "Seconds"], rows))


@dataclass
class Knapsack:
    name: str
    file: Path
    best_known: int
    profits: Any
    weights: Any
    capacities: Any

    def gap(self, bits: Any) -> float:
        """Scores a solution again. One above the best known is kept in the working folder."""
        if (self.weights @ bits > self.capacities).any():
            raise RuntimeError(f"a solution of {self.name} does not fit")
        value = int(self.profits @ bits)
        if value > self.best_known:
            Path(f"{self.name}-{value}.txt").write_text("".join(map(str, bits)) + "\n")
            print(f"{self.name}: {value} is above the best known; its solution is kept")
        return 100 * (self.best_known - value) / self.best_known


def chu_beasley() -> Iterator[Knapsack]:
    listed = read_table(ROOT / "datasets/data/knapsacks.csv")
    rows = iter(row for row in listed if row["suite"] == "chu-beasley")
    for number in range(1, 10):
        file = data_folder() / f"mkp/mknapcb{number}.txt"
        numbers = np.array(file.read_text().split(), dtype=np.int64)[1:].reshape(30, -1)
        for record, row in zip(numbers, rows, strict=False):
            items, limits = record[:2]
            profits, weights, capacities = np.split(record[3:], [items, items + items * limits])
            weights = weights.reshape(limits, items)
            yield Knapsack(
                row["instance"], file, int(row["best_known"]), profits, weights, capacities
            )


def ours(knapsack: Knapsack, seed: int = 1) -> float:
    answer = solve(knapsack.file, "--instance", knapsack.name, "--seconds", SECONDS, "--seed", seed)
    return knapsack.gap(np.array(list(answer["bits"]), dtype=np.int64))


def highs(knapsack: Knapsack) -> float:
    import highspy

    model = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "time_limit": float(SECONDS), "mip_rel_gap": 0.0}
    for option, value in options.items():
        model.setOptionValue(option, value)
    bits = model.addBinaries(len(knapsack.profits))
    for row, capacity in zip(knapsack.weights, knapsack.capacities, strict=True):
        model.addConstr((bits * row.astype(float)).sum() <= float(capacity))
    model.maximize((bits * knapsack.profits.astype(float)).sum())
    return knapsack.gap(np.rint(model.getSolution().col_value).astype(np.int64))


def beside_highs() -> None:
    nine = [knapsack for knapsack in chu_beasley() if knapsack.name.endswith("-00")]
    gaps = {k.name: [mean(ours(k, seed) for seed in (1, 2, 3)), highs(k)] for k in nine}
    gaps["mean"] = [mean(column) for column in zip(*gaps.values(), strict=True)]
    rows = ([name, *(f"{gap:.3f}" for gap in pair)] for name, pair in gaps.items())
    print(markdown(["Gap (%)", "Volery, mean of 3 seeds", "HiGHS"], rows))


def every(jobs: int) -> None:
    with ThreadPoolExecutor(jobs) as pool:
        gaps = list(pool.map(ours, chu_beasley()))
    hits = sum(gap <= 0 for gap in gaps)
    print(f"{len(gaps)} instances: mean gap {mean(gaps):.4f}%, worst {max(gaps):.3f}%, {hits} hits")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=["public", "hard", "highs", "all-270"])
    parser.add_argument("--jobs", type=int, default=1, help="of all-270: instances at once")
    options = parser.parse_args()
    others = {"public": public, "hard": hard, "highs": beside_highs}
    others.get(options.benchmark, lambda: every(options.jobs))()


if __name__ == "__main__":
    main()
