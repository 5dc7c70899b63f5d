"""QUBO and MAX-CUT on one thread, beside the annealer and the tabu search of dwave-samplers."""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import mean
from typing import Any

import dimod
import graphs
import numpy as np
from common import data_folder, markdown, read_table, run_campaign, solve
from dwave.samplers import SimulatedAnnealingSampler, TabuSampler
from graphs import Graph

SECONDS = 2
BEST_CUTS = {"g000981": 4_102_042, "mannino_k487b": 3_655_475}


def our_cut(graph: Graph, seed: int, seconds: float = SECONDS) -> int:
    with tempfile.TemporaryDirectory() as folder:
        graph.write(file := Path(folder, "graph.txt"))
        answer = solve(file, "--format", "max-cut", "--seconds", seconds, "--seed", seed)
    return graph.cut([int(bit) for bit in answer["bits"]])


def annealer(graph: Graph) -> Callable[[int], int]:
    """One cooling, whose sweeps alone take about the time allowed."""
    couplings = {(a, b): weight for a, b, weight in graph.edges}
    model = dimod.BQM.from_ising(dict.fromkeys(range(graph.nodes), 0), couplings)
    sample, sweeps, seconds = SimulatedAnnealingSampler().sample, 20, 0.0
    while seconds < SECONDS / 10:
        sweeps *= 3
        seconds = sample(model, num_sweeps=sweeps, seed=1).info["timing"]["sampling_ns"] / 1e9

    def cut(seed: int) -> int:
        spins = sample(model, num_sweeps=round(sweeps * SECONDS / seconds), seed=seed).first.sample
        return graph.cut([spins[node] for node in range(graph.nodes)])

    return cut


def compare(cases: list[tuple[Graph, int]], seeds: int) -> None:
    """Prints gaps from each graph's known cut, or from a better one that either side finds."""
    rows: list[list[Any]] = []
    for graph, known in cases:
        theirs = annealer(graph)
        cuts = [(our_cut(graph, seed), theirs(seed)) for seed in range(1, seeds + 1)]
        best = max(known, *map(max, cuts))
        gaps = [100 * (1 - mean(side) / best) for side in zip(*cuts, strict=True)]
        rows.append([graph.name, f"{graph.nodes:,}", f"{len(graph.edges):,}", *gaps])
    rows.append(["mean", "", "", *(mean(row[side] for row in rows) for side in (3, 4))])
    rows = [[*row[:3], *(f"{gap:.4f}" for gap in row[3:])] for row in rows]
    print(markdown(["Gap (%)", "Nodes", "Edges", "Volery", "dwave-samplers"], rows))


def published(suite: str) -> Iterator[tuple[Graph, int]]:
    folder = data_folder() / suite
    for row in read_table(folder / "best_known.csv"):
        if (file := folder / f"{row['instance']}.txt").exists():
            yield Graph.read(file), int(row["best_known"])


def gset(seeds: int) -> None:
    compare(list(published("gset")), seeds)


def weighted(seeds: int) -> None:
    folder = data_folder() / "weighted-cuts"
    compare([(Graph.read(folder / f"{name}.mc"), cut) for name, cut in BEST_CUTS.items()], seeds)
    made = [graphs.regions(240, 1), graphs.interference(13_000, 1), graphs.routing(110, 1)]
    made.append(graphs.complete(1000, 1))
    # No best cut is known for these, so a run of five times the length stands in.
    compare([(graph, our_cut(graph, 0, 5 * SECONDS)) for graph in made], seeds)


def our_wait(name: str, runs: int) -> float:
    """The mean time of a run that stops at the best known value."""
    rows = run_campaign(
        f"runs = {runs}\nbudget = {{ seconds = {SECONDS} }}\ntarget = 'best-known'\n"
        f"problems = [{{ suite = 'bqp', instances = '{name}' }}]\n"
        "algorithms = [{ name = 'auto' }]\n"
    )[0]
    if len({row["best"] for row in rows}) > 1 or max(float(r["seconds"]) for r in rows) >= SECONDS:
        raise RuntimeError(f"a run on {name} missed the best known value")
    return mean(float(row["seconds"]) for row in rows)


def their_wait(
    sample: Callable[..., Any], model: Any, best: int, settings: list[dict[str, int]]
) -> tuple[float, float]:
    """The expected time to the best value under the best of the settings: with the fixed cost of
    one call, and for the reads alone."""

    def timed(reads: int, setting: dict[str, int]) -> tuple[float, int]:
        start = time.perf_counter()
        energies = sample(model, num_reads=reads, seed=1, **setting).record.energy
        return time.perf_counter() - start, int(np.sum(-energies >= best))

    waits = []
    for setting in settings:
        one, reads = min(timed(1, setting)[0] for _ in range(3)), 8
        while (ended := timed(reads, setting))[0] < one + 0.5:
            reads *= 3
        if ended[1]:
            each = (ended[0] - one) / (reads - 1)
            search = each * reads / ended[1]
            waits.append((max(one - each, 0) + search, search))
    calls, searches = zip(*waits or [(np.inf, np.inf)], strict=True)
    return min(calls), min(searches)


def bqp(seeds: int) -> None:
    rows = []
    for matrix, best in published("bqp"):
        terms = {(a, b): -weight * (1 if a == b else 2) for a, b, weight in matrix.edges}
        model = dimod.BQM.from_qubo(terms)
        coolings = [{"num_sweeps": sweeps} for sweeps in (10, 30, 100, 300, 1000, 3000)]
        limits = [{"timeout": milliseconds} for milliseconds in (1, 3, 10, 30, 100)]
        annealing = their_wait(SimulatedAnnealingSampler().sample, model, best, coolings)
        tabu = their_wait(TabuSampler().sample, model, best, limits)
        ours = our_wait(matrix.name, 50 * seeds)
        cells = [f"{call / ours:.1f} ({search / ours:.1f})" for call, search in (annealing, tabu)]
        rows.append([matrix.name, f"{1000 * ours:.3f} ms", *cells])
    print(markdown(["Instance", "Volery", "Annealing over ours", "Tabu search over ours"], rows))


def main() -> None:
    benchmarks = {"gset": gset, "weighted": weighted, "bqp": bqp}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    benchmarks[options.benchmark](options.seeds)


if __name__ == "__main__":
    main()
