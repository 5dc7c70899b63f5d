"""`volery solve`: the public 0-1 knapsacks, the hard families, and Chu and Beasley's instances."""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from statistics import mean
from typing import Any

import hard_knapsacks
import numpy as np
from common import ROOT, VOLERY, build_release, data_folder, markdown, read_table, solve
from hard_knapsacks import Instance

SECONDS = 2


def public() -> None:
    folder = data_folder() / "kp"
    rows = read_table(folder / "optima.csv")
    start = time.perf_counter()
    answers = [solve(folder / row["file"]) for row in rows]
    wall, inside = time.perf_counter() - start, sum(answer["seconds"] for answer in answers)
    pairs = zip(answers, rows, strict=True)
    proved = sum(a["optimal"] and abs(a["best"] - float(r["optimum"])) < 1e-4 for a, r in pairs)
    print(f"{proved} of {len(rows)} proved: {inside:.3f} s solving, {wall:.2f} s with start-up")


def answer_to(instance: Instance, seconds: float, program: Path = VOLERY) -> Any:
    """Solves a generated instance, and scores the answer again."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "items.csv")
        file.write_text("profit,weight\n" + "".join(f"{p},{w}\n" for p, w in instance.items))
        answer = solve(file, "--capacity", instance.capacity, "--seconds", seconds, program=program)
    packed = [item for item, bit in zip(instance.items, answer["bits"], strict=True) if bit == "1"]
    profit, weight = (sum(item[side] for item in packed) for side in (0, 1))
    if weight > instance.capacity or profit != answer["best"]:
        raise RuntimeError(f"the answer to {instance.name} is wrong")
    return answer


def outcome(answer: Any) -> str:
    if answer["optimal"]:
        return f"{answer['seconds']:.3f} s"
    return f"within {(answer['bound'] - answer['best']) / answer['best']:.0e}"


def hard() -> None:
    instances = [*hard_knapsacks.pisinger(1000, 10**4), *hard_knapsacks.pisinger(1000, 10**6)]
    rows = ([instance.name, outcome(answer_to(instance, 5))] for instance in instances)
    print(markdown(["1,000 items", "Proved in"], rows))


def subset_sum() -> None:
    rows = []
    for size, power in product([30, 50, 82, 200, 1000, 10_000], [6, 8, 10]):
        instances = list(hard_knapsacks.subset_sums(size, 10**power, 1))
        answers = [answer_to(instance, 10) for instance in instances]
        rows.append([f"{size:,}", f"1e{power}", *map(outcome, answers)])
    print(markdown(["Items", "Capacity", *(instance.name for instance in instances)], rows))


def jooken(release: Path, seed: int) -> None:
    rows, proved = [], [0, 0]
    for instance in hard_knapsacks.jooken(40, seed):
        answers = [answer_to(instance, 4, program) for program in (VOLERY, release)]
        if max(a["best"] for a in answers) > min(a["bound"] for a in answers):
            raise RuntimeError(f"a bound on {instance.name} is wrong")
        rows.append([instance.name, *map(outcome, answers)])
        proved = [count + a["optimal"] for count, a in zip(proved, answers, strict=True)]
    print(markdown(["Instance", "Volery", "The release"], [*rows, ["proved", *proved]]))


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


def ours(knapsack: Knapsack, seed: int, program: Path = VOLERY) -> float:
    flags = ["--instance", knapsack.name, "--seconds", SECONDS, "--seed", seed]
    answer = solve(knapsack.file, *flags, program=program)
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


def every(release: Path, seed: int, jobs: int) -> None:
    def both(knapsack: Knapsack) -> list[float]:
        return [ours(knapsack, seed, program) for program in (VOLERY, release)]

    knapsacks = list(chu_beasley())
    with ThreadPoolExecutor(jobs) as pool:
        gaps = np.array(list(pool.map(both, knapsacks)))
    groups = {knapsacks[at].name[:-3]: gaps[at : at + 30] for at in range(0, len(gaps), 30)}
    rows = (
        [name, *(f"{side.mean():.4f} ({(side <= 0).sum()})" for side in group.T)]
        for name, group in {**groups, "all": gaps}.items()
    )
    print(markdown(["Mean gap in % (best values reached)", "Volery", "The release"], rows))


def main() -> None:
    benchmarks: dict[str, Callable[[], None]] = {
        "public": public,
        "hard": hard,
        "subset-sum": subset_sum,
        "jooken": lambda: jooken(options.release or build_release(), options.seed),
        "highs": beside_highs,
        "all-270": lambda: every(options.release or build_release(), options.seed, options.jobs),
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--release", type=Path, help="the program to compare with, if it is built")
    parser.add_argument("--seed", type=int, default=1, help="of jooken and all-270")
    parser.add_argument("--jobs", type=int, default=1, help="of all-270: instances at once")
    options = parser.parse_args()
    benchmarks[options.benchmark]()


if __name__ == "__main__":
    main()
