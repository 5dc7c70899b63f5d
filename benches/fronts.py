"""Several objectives: scripts/bench fronts [pymoo] [algorithms] [auto] [air]

Every hypervolume is worked out by moocore from the files in fronts/, so none is Volery's own.
"""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"

import sys  # noqa: E402
import tempfile  # noqa: E402
import time  # noqa: E402
from collections import defaultdict  # noqa: E402
from pathlib import Path  # noqa: E402
from statistics import fmean, median  # noqa: E402
from typing import Any  # noqa: E402

import moocore  # noqa: E402
import numpy as np  # noqa: E402
from common import Row, data_folder, markdown, measure, read_table  # noqa: E402

KNAPSACKS = ["2D-25_1", "2D-100_1", "2D-500_1", "3D-50_1", "4D-40_1"]
SEEDS, EVALUATIONS, AUTO_SECONDS = 10, 50_000, 2
COSTS = [
    "revenue",
    "revenue_spread",
    "airline_spread",
    "fees",
    "fee_spread",
    "passengers",
    "connectivity",
]
AIR_SECONDS, AIR_RUNS, AIR_CUTS = 5, 5, [25, 50, 75]


class Knapsack:
    def __init__(self, name: str) -> None:
        self.path = data_folder().resolve() / "mobkp" / f"{name}.in"
        numbers = np.array(self.path.read_text().split(), dtype=float)
        items, objectives, self.capacity = int(numbers[0]), int(numbers[1]), numbers[2]
        end = 3 + items * (objectives + 1)
        self.items = numbers[3:end].reshape(items, -1)
        self.exact = numbers[end + 1 :].reshape(-1, objectives)
        self.corner = self.exact.min(axis=0) - np.ptp(self.exact, axis=0) / 10

    def ratio(self, front: Any) -> float:
        own, best = (moocore.hypervolume(-it, ref=-self.corner) for it in (front, self.exact))
        return float(own / best)

    def found(self, front: Any) -> int:
        return len(set(map(tuple, front)) & set(map(tuple, self.exact)))

    def run(self, algorithm: str, budget: str, runs: int, seed: int = 1) -> list[tuple[Any, float]]:
        """Each run's front, scored again here from its bits, and its seconds."""
        rows, fronts = campaign(
            f"seed = {seed}\nruns = {runs}\nbudget.{budget}\nalgorithms = [{{ {algorithm} }}]\n"
            f"problems = [{{ file = '{self.path}', format = 'mobkp' }}]\n"
        )
        found = []
        for row in rows:
            bits = [[bit == "1" for bit in it["bits"]] for it in fronts[row["run"]]]
            totals = np.array(bits) @ self.items
            if totals[:, 0].max() > self.capacity:
                sys.exit("a point is heavier than the capacity")
            found.append((totals[:, 1:], float(row["seconds"])))
        return found


def campaign(text: str) -> tuple[list[Row], dict[str, list[Row]]]:
    """The rows of runs.csv and each run's points, for one algorithm on one instance."""
    with tempfile.TemporaryDirectory() as name:
        file, out = Path(name, "campaign.toml"), Path(name, "out")
        file.write_text(text, encoding="utf-8")
        measure("run", file, "--out", out, "--threads", 1)
        fronts = defaultdict(list)
        for path in out.glob("fronts/*.csv"):
            for point in read_table(path):
                fronts[point["run"]].append(point)
        return read_table(out / "runs.csv"), fronts


def pymoo(knapsack: Knapsack, seed: int) -> tuple[Any, Any, float]:
    """Its last population, the front of all that it scored, and its seconds."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.pntx import TwoPointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize

    scored = []

    class Packing(Problem):  # type: ignore[misc]
        def _evaluate(self, bits: Any, out: dict[str, Any], *_: object, **__: object) -> None:
            scored.append(totals := bits @ knapsack.items)
            out["F"], out["G"] = -totals[:, 1:], totals[:, 0] - knapsack.capacity

    size, width = knapsack.items.shape
    problem = Packing(n_var=size, n_obj=width - 1, n_ieq_constr=1, xl=0, xu=1, vtype=bool)
    operators = {"crossover": TwoPointCrossover(), "mutation": BitflipMutation()}
    algorithm = NSGA2(pop_size=100, sampling=BinaryRandomSampling(), **operators)
    start = time.perf_counter()
    result = minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=seed)
    seconds, totals = time.perf_counter() - start, np.concatenate(scored)
    return -result.F, totals[totals[:, 0] <= knapsack.capacity, 1:], seconds


def beside_pymoo() -> None:
    """The two sides take turns, so that a busy machine slows both."""
    plain = "constraints = 'feasibility', recombination = 'two-point', density = 'half'"
    rows, budget = [], f"evaluations = {EVALUATIONS}"
    for name in KNAPSACKS:
        knapsack, ours, theirs = Knapsack(name), [], []
        for seed in range(1, SEEDS + 1):
            ours += knapsack.run("name = 'nsga2'", budget, 1, seed)
            theirs.append(pymoo(knapsack, seed))
        alike = knapsack.run(f"name = 'nsga2', {plain}", budget, SEEDS)
        sides: list[tuple[list[Any], int]] = [(ours, 0), (theirs, 0), (alike, 0), (theirs, 1)]
        ratios = [fmean(knapsack.ratio(run[at]) for run in runs) for runs, at in sides]
        own, other = median(it[1] for it in ours), median(it[2] for it in theirs)
        times = [f"{1000 * own:.0f} ms", f"{other:.1f} s", f"{other / own:.0f}"]
        rows.append([f"`{name}`", *(f"{it:.4f}" for it in ratios), *times])
    header = ["File", "`nsga2`", "pymoo", "`nsga2`, its operators", "pymoo, all it scored"]
    print(markdown([*header, "Our time", "Its time", "Ratio"], rows))


def algorithms() -> None:
    names, rows = ["nsga2", "nsga3", "moead", "mobpso", "auto"], []
    for name in KNAPSACKS:
        knapsack, row = Knapsack(name), [f"`{name}`"]
        for algorithm in names:
            runs = knapsack.run(f"name = '{algorithm}'", f"evaluations = {EVALUATIONS}", SEEDS)
            ratio = fmean(knapsack.ratio(front) for front, _ in runs)
            row.append(f"{ratio:.4f} ({1000 * median(it[1] for it in runs):.0f} ms)")
        rows.append(row)
    print(markdown(["File", *(f"`{name}`" for name in names)], rows))


def auto() -> None:
    rows = []
    for name in KNAPSACKS:
        knapsack = Knapsack(name)
        fronts = [it[0] for it in knapsack.run("name = 'auto'", f"seconds = {AUTO_SECONDS}", SEEDS)]
        found = [knapsack.found(front) for front in fronts]
        whole = f"{found.count(len(knapsack.exact))} of {SEEDS}"
        worst = f"{min(map(knapsack.ratio, fronts)):.6f}"
        rows.append([f"`{name}`", worst, f"{min(found):,} of {len(knapsack.exact):,}", whole])
    print(markdown(["File", "Worst ratio", "Fewest exact points", "Whole front"], rows))


def fitness(algorithm: str, cut: int, objectives: list[str]) -> str:
    """The mean of each run's best fitness. Of a front, that is its best point by the ranking."""
    aims = f"objectives = {objectives}" if objectives else f"ranking = {COSTS}"
    rows, fronts = campaign(
        f"runs = {AIR_RUNS}\nbudget.seconds = {AIR_SECONDS}\nalgorithms = [{{ {algorithm} }}]\n"
        "[[scenarios]]\nname = 'spain'\nflights = 'spain-2020'\nfrom = 2020-09-17\n"
        f"to = 2020-09-30\nrisk_reduction_percent = {cut}\n{aims}\n"
    )
    weights = np.array([1 / rank + (8 - rank) / 7 for rank in range(1, 8)])
    found = []
    for row in (it for it in rows if it["feasible"] == "true"):
        points = [[float(it[cost]) for cost in COSTS] for it in fronts[row["run"]]]
        found.append(min(points @ weights) / weights.sum() if points else float(row["best"]))
    missing = f" ({len(found)} of {AIR_RUNS} feasible)" * (len(found) < AIR_RUNS)
    return f"{fmean(found):.4f}{missing}" if found else "none feasible"


def air() -> None:
    plain = "constraints = 'feasibility', density = 'half'"
    contestants = [
        ("BPSO, as in the paper", "name = 'bpso', population = 200, c1 = 1", []),
        ("NSGA-III, without repair", f"name = 'nsga3', {plain}", COSTS),
        ("BPSO with repair", "name = 'bpso', population = 200, c1 = 1, constraints = 'repair'", []),
        ("NSGA-III", "name = 'nsga3'", COSTS),
        ("EBPSO, as in the paper", "name = 'ebpso', population = 100, c1 = [1.5, 0.5]", []),
        ("`auto` on the seven objectives", "name = 'auto'", COSTS),
        ("`auto`", "name = 'auto'", []),
    ]
    rows = [
        [title, *(fitness(algorithm, cut, objectives) for cut in AIR_CUTS)]
        for title, algorithm, objectives in contestants
    ]
    print(markdown(["Algorithm", *(f"{cut}% cut" for cut in AIR_CUTS)], rows))


if __name__ == "__main__":
    parts = {"pymoo": beside_pymoo, "algorithms": algorithms, "auto": auto, "air": air}
    for part in sys.argv[1:] or parts:
        parts[part]()
