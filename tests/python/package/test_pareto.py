"""`volery.pareto`, and the measures of a front against moocore."""

import itertools

import moocore
import numpy as np
import pandas as pd
import pytest
import volery
from volery import _native

pytestmark = pytest.mark.filterwarnings("error")
ALGORITHMS = ["auto", "nsga2", "nsga3", "moead", "mobpso"]
AMOUNTS = np.random.default_rng(1).integers(1, 50, (10, 3))


def gain_and_cost(x):
    return x @ AMOUNTS[:, :2]


def trace(function=gain_and_cost, algorithm="auto", **options):
    options = {"evaluations": 500, "seed": 1} | options
    return volery.pareto(function, 10, ["max", "min"], algorithm, **options)


def point_sets(objectives):
    """Whole numbers with many ties, and points on a sphere. Both have copies."""
    rng = np.random.default_rng(objectives)
    for count in [1, 2, 7, 40, 400 if objectives < 6 else 90]:
        sphere = np.abs(rng.normal(size=(count, objectives)))
        sphere *= 5 / np.linalg.norm(sphere, axis=1)[:, None]
        for points in [rng.integers(0, 6, (count, objectives)).astype(float), sphere]:
            points = np.concatenate([points, points[rng.integers(count, size=count // 3)]])
            maximised = rng.integers(0, 2, objectives).astype(bool)
            yield points * np.where(maximised, 1, -1), maximised.tolist(), rng


@pytest.mark.parametrize("objectives", range(2, 9))
def test_hypervolume_igd_plus_and_sorting_agree_with_moocore(objectives):
    for points, maximised, rng in point_sets(objectives):
        # moocore minimises.
        signs = np.where(maximised, -1, 1)
        # At the second, some points lie on the edge, and some beyond it.
        for worst in [-0.5, 1.0]:
            corner = -worst * signs
            ours = _native.hypervolume(points.tolist(), maximised, corner.tolist())
            theirs = moocore.hypervolume(points * signs, ref=corner * signs)
            assert ours == pytest.approx(theirs, rel=1e-12, abs=0)
        exact = np.concatenate([points[::2], -signs * rng.integers(2, 7, (20, objectives))])
        ours = _native.igd_plus(points.tolist(), maximised, exact.tolist())
        assert ours == pytest.approx(moocore.igd_plus(points * signs, exact * signs), rel=1e-12)
        layers = moocore.pareto_rank(points * signs)
        assert _native.ranks(points.tolist(), maximised) == (layers - layers.min()).tolist()


def test_a_campaigns_hypervolumes_and_igd_plus_are_moocores(data_folder, tmp_path):
    file = data_folder / "mobkp/3D-50_1.in"
    exact = np.loadtxt(file, skiprows=53)
    problems = [volery.load_file(file)]
    results = volery.compare(problems, ["nsga2", "moead"], runs=3, evaluations=3000, out=tmp_path)
    fronts = pd.read_csv(tmp_path / "fronts/3D-50_1.csv", dtype={"bits": str})
    corner, distances = exact.min(axis=0) - np.ptp(exact, axis=0) / 10, {}
    for run in results.runs.itertuples():
        own = fronts[(fronts.algorithm == run.algorithm) & (fronts.run == run.run)]
        values = own[["profit_1", "profit_2", "profit_3"]].to_numpy(float)
        assert run.best == pytest.approx(moocore.hypervolume(-values, ref=-corner), rel=1e-12)
        distances.setdefault(run.algorithm, []).append(moocore.igd_plus(-values, -exact))
    table = (tmp_path / "tables/igd-plus.md").read_text()
    assert all(f"{np.mean(each):.2f}" in table for each in distances.values()), table


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_it_finds_the_whole_front_within_a_constraint(algorithm):
    def excess(x):
        return x @ AMOUNTS[:, 2] - 120

    every = np.array(list(itertools.product([False, True], repeat=10)))
    exact = moocore.filter_dominated(gain_and_cost(every[excess(every) <= 0]) * [-1, 1]) * [-1, 1]
    front = trace(algorithm=algorithm, constraints=excess, evaluations=15_000)
    assert front.values.tolist() == sorted(exact.tolist(), reverse=True)
    assert front.bits.dtype == bool and (gain_and_cost(front.bits) == front.values).all()
    assert (len(front), front.evaluations, front.stopped) == (len(exact), 15_000, "done")
    theirs = moocore.hypervolume(exact * [-1, 1], ref=[1, 500])
    assert front.hypervolume([-1, 500]) == pytest.approx(theirs)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_batches_change_nothing_and_the_function_is_called_only_within_the_budget(algorithm):
    sizes = []

    def counted(rows):
        sizes.append(len(rows))
        return gain_and_cost(rows)

    single, batched = trace(algorithm=algorithm), trace(counted, algorithm, batch=True)
    assert (single.bits == batched.bits).all()
    assert sum(sizes) == 500 and max(sizes) >= 20


def test_a_repair_and_starts_are_used():
    def without_first(x):
        x[0] = False

    assert not trace(repair=without_first).bits[:, 0].any()
    known = trace(evaluations=5000)
    assert (trace(starts=known.bits, evaluations=len(known)).values == known.values).all()


def test_an_exception_and_ctrl_c_keep_the_front_so_far():
    def failing(error):
        calls = itertools.count()

        def function(x):
            if next(calls) == 130:
                raise error
            return gain_and_cost(x)

        return function

    expected = trace(algorithm="nsga2", evaluations=130).values
    with pytest.raises(ZeroDivisionError) as caught:
        trace(failing(ZeroDivisionError), "nsga2")
    with pytest.warns(UserWarning, match="interrupted after 130 evaluations"):
        interrupted = trace(failing(KeyboardInterrupt), "nsga2")
    for front, stopped in [(caught.value.volery_result, "error"), (interrupted, "interrupt")]:
        assert (front.values == expected).all() and front.stopped == stopped


def test_what_cannot_be_scored_is_left_out_and_an_empty_front_is_announced():
    front = trace(lambda x: gain_and_cost(x) if x[3] else [0, np.inf])
    assert len(front) > 3 and front.bits[:, 3].all()
    with pytest.warns(UserWarning, match="no feasible candidate"):
        front = trace(constraints=lambda _: 1)
    assert (front.values.shape, front.bits.shape, front.hypervolume([0, 0])) == ((0, 2), (0, 10), 0)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: trace(lambda x: x.sum()), "must give 2 numbers"),
        (lambda: trace(lambda x: [1, 2, 3]), r"not the shape \(3,\)"),
        (lambda: trace(lambda x: [1, np.nan]), "NaN"),
        (lambda: trace(lambda x: [np.inf, 1]), "nothing could beat"),
        (lambda: trace(lambda x: (x.sum(1), x.sum(1)), batch=True), "column_stack"),
        (lambda: trace(algorithm="ebpso"), "is for one objective"),
        (lambda: trace(population=5), "no parameter"),
        (lambda: trace().hypervolume([1]), "one number for each"),
        (lambda: volery.pareto(sum, 5, ["max"], evaluations=9), "from 2 to 8 objectives, not 1"),
        (lambda: volery.pareto(sum, 5, ["max"] * 9, evaluations=9), "not 9"),
        (lambda: volery.maximize(sum, 5, "nsga2", evaluations=9), "this problem has one"),
    ],
)
def test_mistakes_are_explained(call, words):
    with pytest.raises(ValueError, match=words):
        call()


def test_an_instance_from_a_file_is_scored_natively(tmp_path):
    file = tmp_path / "items.csv"
    file.write_text("a,b,weight\n10,1,5\n1,10,5\n6,6,5\n2,2,4\n")
    instance = volery.load_file(file, profits=["a", "b"], capacity=10)
    front = volery.pareto(instance, evaluations=100)
    assert front.values.tolist() == instance(front.bits).tolist() == [[16, 7], [11, 11], [7, 16]]
    assert instance.violation([1, 1, 1, 0]) == 5
    for refused in [volery.solve, lambda it: volery.maximize(it, evaluations=9)]:
        with pytest.raises(ValueError, match="use `pareto`"):
            refused(instance)
