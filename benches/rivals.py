"""Volery beside pyswarms, mealpy and pymoo: one instance, one thread, 40,000 evaluations each.

Every side scores an overweight knapsack as profit / (100 + excess). The rivals get NumPy
objectives, for a whole population at once where they allow it. A time is the best of three rounds
and covers the search alone, without imports or start-up.
"""

import os

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[variable] = "1"

import contextlib  # noqa: E402
import tempfile  # noqa: E402
import time  # noqa: E402
from collections.abc import Callable  # noqa: E402
from typing import Any  # noqa: E402

import numpy as np  # noqa: E402
from common import data_folder, markdown, run_campaign  # noqa: E402

INSTANCE = "knapPI_1_1000_1000_1"
PARTICLES, ITERATIONS = 40, 1000
EVALUATIONS = PARTICLES * ITERATIONS

Objective = Callable[[Any], Any]


def load() -> tuple[int, Objective]:
    """The number of items, and a function to minimise."""
    numbers = np.array((data_folder() / "kp/pisinger" / INSTANCE).read_text().split(), dtype=float)
    size, capacity = int(numbers[0]), numbers[1]
    items = numbers[2 : 2 + 2 * size].reshape(size, 2)

    def cost(bits: Any) -> Any:
        profit, weight = (bits @ items).T
        return -np.where(weight > capacity, profit / (100 + np.abs(weight - capacity)), profit)

    return size, cost


def pyswarms(size: int, cost: Objective) -> Callable[[], object]:
    from pyswarms.discrete import BinaryPSO

    options = {"c1": 2, "c2": 2, "w": 0.9, "k": PARTICLES, "p": 2}
    swarm = BinaryPSO(PARTICLES, size, options, velocity_clamp=(-6, 6))
    return lambda: swarm.optimize(cost, ITERATIONS, verbose=False)


def mealpy(size: int, cost: Objective) -> Callable[[], object]:
    from mealpy import PSO, TransferBinaryVar

    bounds = TransferBinaryVar(n_vars=size, tf_func="sstf_02", lb=-6, ub=6)
    problem = {"bounds": bounds, "minmax": "min", "obj_func": lambda x: float(cost(x))}
    swarm = PSO.OriginalPSO(epoch=ITERATIONS - 1, pop_size=PARTICLES, c1=2, c2=2, w=0.9)
    return lambda: swarm.solve(problem | {"log_to": None}, seed=1)


def pymoo(size: int, cost: Objective) -> Callable[[], object]:
    from pymoo.algorithms.soo.nonconvex.ga import GA
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.pntx import SinglePointCrossover
    from pymoo.operators.mutation.bitflip import BitflipMutation
    from pymoo.operators.sampling.rnd import BinaryRandomSampling
    from pymoo.optimize import minimize

    class Knapsack(Problem):  # type: ignore[misc]
        def _evaluate(self, bits: Any, out: dict[str, Any], *_: object, **__: object) -> None:
            out["F"] = cost(bits)

    problem = Knapsack(n_var=size, n_obj=1, xl=0, xu=1, vtype=bool)
    algorithm = GA(
        pop_size=100,
        sampling=BinaryRandomSampling(),
        crossover=SinglePointCrossover(prob=0.8),
        mutation=BitflipMutation(prob_var=0.01),
        # Ours keeps duplicates too, and looking for them would slow pymoo further.
        eliminate_duplicates=False,
    )
    return lambda: minimize(problem, algorithm, ("n_eval", EVALUATIONS), seed=1)


def ours(algorithm: str) -> float:
    """The mean of 20 runs, which together last about as long as a rival's one."""
    rows, _, _ = run_campaign(
        f"runs = 20\nbudget = {{ evaluations = {EVALUATIONS} }}\n"
        f"problems = [{{ suite = 'pisinger', instances = '{INSTANCE}' }}]\n"
        f"algorithms = [{{ name = '{algorithm}', constraints = 'penalty' }}]\n"
    )
    return sum(float(row["seconds"]) for row in rows) / len(rows)


def theirs(search: Callable[[], object]) -> float:
    start = time.perf_counter()
    search()
    return time.perf_counter() - start


def main() -> None:
    size, cost = load()
    rows = []
    for algorithm, rival in [("bpso", pyswarms), ("bpso", mealpy), ("ga", pymoo)]:
        # pyswarms writes a log into the working folder.
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            rounds = [(ours(algorithm), theirs(rival(size, cost))) for _ in range(3)]
        own, other = map(min, zip(*rounds, strict=True))
        times = [f"{1000 * seconds:,.1f} ms" for seconds in (own, other)]
        rows.append([algorithm, rival.__name__, *times, f"{other / own:.0f}"])
    print(markdown(["Ours", "Beside", "Our time", "Theirs", "Ratio"], rows))


if __name__ == "__main__":
    main()
