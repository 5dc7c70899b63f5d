"""Built-in problems, `solve` and air plans, beside NumPy and the command."""

import itertools
import json
import pickle

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import volery as package

EVERY = np.array(list(itertools.product([0, 1], repeat=10)))
RNG = np.random.default_rng(7)
MATRIX = RNG.integers(-9, 10, (10, 10))


@pytest.mark.parametrize("capacities", [1, 3])
def test_a_knapsack_scores_and_solves_as_brute_force_does(capacities):
    rng = np.random.default_rng(capacities)
    profits, weights = rng.integers(1, 90, 10), rng.integers(1, 30, (capacities, 10))
    limits = weights.sum(axis=1) // 2
    instance = package.knapsack(profits, weights.squeeze(), limits.squeeze())
    fits = (limits >= EVERY @ weights.T).all(axis=1)
    assert np.array_equal(instance(EVERY), EVERY @ profits)
    assert np.array_equal(instance.violation(EVERY) == 0, fits)
    solution = package.solve(instance)
    assert solution.optimal and solution.best == solution.bound == (EVERY @ profits)[fits].max()
    assert instance(solution.bits) == solution.best and instance.violation(solution.bits) == 0


@pytest.mark.parametrize("kind", [np.float64, np.float32])
def test_a_tenth_is_a_tenth(kind):
    instance = package.knapsack([1, 1, 1], np.array([0.1, 0.2, 0.3], kind), kind(0.3))
    assert package.solve(instance).counts == [1, 1, 0]


@pytest.mark.parametrize("form", [np.asarray, pd.DataFrame, scipy.sparse.csr_array])
@pytest.mark.parametrize("direction", ["min", "max"])
def test_a_qubo_is_its_quadratic_form(form, direction):
    instance, values = package.qubo(form(MATRIX), direction), ((EVERY @ MATRIX) * EVERY).sum(axis=1)
    assert np.array_equal(instance(EVERY), values)
    best = getattr(package, f"{direction}imize")(instance, evaluations=50_000, seed=1).best
    assert best == getattr(values, direction)()


def test_a_graph_may_be_symmetric_or_triangular():
    upper = np.triu(MATRIX, 1)
    cuts = [(upper * (x[:, None] != x)).sum() for x in EVERY]
    for matrix in (upper, upper.T, upper + upper.T, scipy.sparse.coo_array(upper + upper.T)):
        assert np.array_equal(package.max_cut(matrix)(EVERY), cuts)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: package.knapsack([1, 2], [1], 3), r"shape \(1, 2\), not \(1, 1\)"),
        (lambda: package.knapsack([1, np.nan], [1, 2], 3), "profit at index 1"),
        (lambda: package.knapsack([1, 2], [1, -2], 3), "weight at index 1"),
        (lambda: package.knapsack([1, 2**53 + 1], [1, 2], 3), "rounded"),
        (lambda: package.knapsack([], [], 3), "item|bit"),
        (lambda: package.qubo(np.ones((2, 3)), "min"), "square"),
        (lambda: package.qubo(MATRIX, "up"), "direction"),
        (lambda: package.max_cut(MATRIX), "symmetric"),
        (lambda: package.max_cut(np.eye(3))([1, 0]), r"shape \(3,\)"),
        (lambda: package.load_suite("max-one"), "max-ones"),
        (lambda: package.minimize(package.qubo(MATRIX, "max"), evaluations=9), "maximised"),
        (lambda: package.solve(package.qubo(MATRIX, "max"), seconds=0), "above 0"),
    ],
)
def test_bad_data_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_suite_and_a_file_give_the_same_instance(data_folder):
    name = "knapPI_1_100_1000_1"
    [instance] = package.load_suite("pisinger", name).values()
    file = pickle.loads(pickle.dumps(package.load_file(data_folder / "kp/pisinger" / name)))
    rows = RNG.random((20, 100)) < 0.1
    assert np.array_equal(instance(rows), file(rows))
    assert package.solve(file).best == instance.best_known == 9147


def test_a_file_takes_the_keys_of_a_campaign(tmp_path):
    (file := tmp_path / "items.csv").write_text("profit;weight\n60;10,5\n100;20\n120;30\n")
    assert package.solve(package.load_file(file, capacity=50)).best == 220
    with pytest.raises(ValueError, match="capacity"):
        package.load_file(file)
    with pytest.raises(FileNotFoundError, match="absent.csv"):
        package.load_file(tmp_path / "absent.csv")


@pytest.mark.parametrize("as_frame", [False, True])
def test_an_air_plan_is_what_the_command_scores(volery, tmp_path, as_frame):
    flights, out = tmp_path / "flights.csv", tmp_path / "plan"
    volery("air", "generate", "--connections", 300, "--out", flights)
    rule = {"origins": [origin := pd.read_csv(flights).origin[0]]}
    given = pd.read_csv(flights, keep_default_na=False) if as_frame else flights
    plan = package.air.plan(flights=given, reduction=30, keep_closed=[rule], seconds=0.3, out=out)

    scenario = out / "scenario.toml"
    assert scenario.exists() != as_frame
    if as_frame:
        (scenario := tmp_path / "scenario.toml").write_text(
            '[[scenarios]]\nname = "x"\nflights = "flights.csv"\nrisk_reduction_percent = 30\n'
        )
    scored = volery("air", "evaluate", scenario, out / "plan.csv", "--json")
    assert json.loads(scored.stdout).items() <= plan.figures.items()
    assert plan.figures["feasible"] and str(plan).startswith("Close")
    assert set(plan.connections.open[plan.connections.origin == origin]) == {0}
    assert plan.rows() == plan.connections.to_dict("records")
    assert package.air.plan(scenario, seconds=0.1, out=tmp_path / "again").figures["feasible"]
