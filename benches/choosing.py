"""Ranks every algorithm, at its defaults, on problems of which it sees only the scores."""

import os
from collections.abc import Mapping
from typing import Any

import ioh
import volery
from common import data_folder, markdown

RUNS = 5
TOP = 3
ALWAYS_SHOWN = ["auto", "ebpso", "tvms-bpso", "xbpso", "bkoa", "bpso", "ga", "random-search"]


class Pbo:
    """A function of IOHprofiler's suite, which each process makes for itself."""

    def __init__(self, number: int) -> None:
        self.number = number
        self.problem: Any = None

    def __call__(self, rows: Any) -> Any:
        if self.problem is None:
            # The second instance hides that the optimum is often all ones.
            self.problem = ioh.get_problem(self.number, 2, 100, ioh.ProblemClass.PBO)
        return self.problem(rows.astype(int).tolist())


def pbo() -> dict[str, volery.Problem]:
    return {f"f{it}": volery.Problem(Pbo(it), 100, "max", batch=True) for it in range(1, 26)}


def opaque(instances: Mapping[str, volery.Instance]) -> dict[str, volery.Problem]:
    return {
        name: volery.Problem(it, it.bits, it.direction, constraints=it.violation, batch=True)
        for name, it in instances.items()
    }


def main() -> None:
    data_folder()
    knapsacks = volery.load_suite("chu-beasley", "*.100-?0")
    columns: dict[str, tuple[Mapping[str, Any], dict[str, Any]]] = {
        "PBO, 1,000": (pbo(), {"evaluations": 1000}),
        "PBO": (pbo(), {}),
        "Real numbers": (volery.load_suite("cec2005", dimension=10), {}),
        "Constraints": (opaque(knapsacks), {}),
        "Repair": (knapsacks, {"constraints": "greedy-repair"}),
    }
    searches = list(volery.algorithms(volery.Problem(sum, 100, "max")))
    ranks, footer = [], []
    for problems, keys in columns.values():
        # On a knapsack that it can see into, `auto` scores no candidates.
        names = [it for it in searches if it != "auto" or problems is not knapsacks]
        keys.setdefault("evaluations", 10_000)
        results = volery.compare(problems, names, runs=RUNS, workers=os.cpu_count(), **keys)
        statistics = results.statistics
        ranks.append(statistics["friedman"]["mean_ranks"])
        footer.append((len(problems), f"{statistics['critical_difference']:.1f}"))

    leaders = [name for column in ranks for name in sorted(column, key=column.get)[:TOP]]
    shown = sorted({*leaders, *ALWAYS_SHOWN}, key=ranks[1].get)
    rows = [[f"`{name}`", *(cell(column, name) for column in ranks)] for name in shown]
    for title, figures in zip(
        ("Problems", "Critical difference"), zip(*footer, strict=True), strict=True
    ):
        rows.append([title, *figures])
    print(markdown(["Algorithm", *columns], rows))


def cell(ranks: Mapping[str, float], name: str) -> str:
    if name not in ranks:
        return ""
    return f"**{ranks[name]:.1f}**" if ranks[name] == min(ranks.values()) else f"{ranks[name]:.1f}"


if __name__ == "__main__":
    main()
