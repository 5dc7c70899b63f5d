"""`minimize` and `maximize`."""

import inspect
import traceback
import warnings
from fractions import Fraction

import ioh
import numpy as np
import pytest
import volery
from probes import WEIGHTS, Recorder, essence, linear

pytestmark = pytest.mark.filterwarnings("error")
ALGORITHMS = list(volery.algorithms(volery.Problem(linear, 30, "max")))
SYNCHRONOUS = [name for name in ALGORITHMS if "update" in volery.algorithms()[name]]


def search(function=linear, algorithm="ebpso", **options):
    return volery.maximize(function, 30, algorithm, **{"evaluations": 777, "seed": 5} | options)


def test_the_other_algorithms_need_a_knapsack_or_several_objectives():
    others = {"greedy-profit", "greedy-ratio", "nsga2", "nsga3", "moead", "mobpso"}
    assert set(volery.algorithms()) - set(ALGORITHMS) == others
    with pytest.raises(ValueError, match="knapsack"):
        search(algorithm="greedy-ratio")


def test_no_parameter_is_hidden_by_a_keyword():
    keywords = {*inspect.signature(volery.minimize).parameters}
    keywords |= {*inspect.signature(volery.Optimizer).parameters}
    keywords |= {*inspect.signature(volery.pareto).parameters}
    parameters = {key for defaults in volery.algorithms().values() for key in defaults}
    assert keywords & parameters == {"constraints"}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_run_spends_its_budget_and_reports_what_the_function_saw(algorithm):
    function = Recorder()
    result = search(function, algorithm)
    assert len(function.kept) == result.evaluations == result.calls == 777
    assert all(x.dtype == bool and x.shape == (30,) for x in function.kept)
    assert np.array_equal(function.kept, function.copies)

    values = linear(function.rows)
    records = np.flatnonzero(values > np.maximum.accumulate(np.r_[-np.inf, values[:-1]]))
    assert result.trace == tuple((index + 1, values[index]) for index in records)
    assert (result.evaluations_to_best, result.best) == result.trace[-1]
    assert linear(result.bits) == result.best
    assert essence(search(algorithm=algorithm, **result.parameters)) == essence(result)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_batches_and_ask_and_tell_change_nothing(algorithm):
    warnings.filterwarnings("ignore", "batch=True gains little")
    one, many = Recorder(), Recorder()
    expected = essence(search(one, algorithm))
    assert essence(search(many, algorithm, batch=True)) == expected
    assert np.array_equal(one.rows, many.rows)
    for batch in (False, True):
        steps = volery.Optimizer(
            algorithm, bits=30, direction="max", evaluations=777, seed=5, batch=batch
        )
        told = Recorder()
        while not steps.done:
            steps.tell(told(steps.ask()))
        assert essence(steps.result) == expected
        assert np.array_equal(one.rows, told.rows)


@pytest.mark.parametrize("algorithm", SYNCHRONOUS)
def test_a_synchronous_update_is_labelled_and_fills_its_batches(algorithm):
    function = Recorder()
    result = search(function, algorithm, batch=True, update="synchronous", population=20)
    assert result.algorithm == f"{algorithm} update=synchronous"
    assert len(function.kept) < 777 / 8
    assert essence(result) == essence(
        search(linear, algorithm, update="synchronous", population=20)
    )


def test_a_batch_that_cannot_help_is_not_silent():
    with pytest.warns(UserWarning, match='update="synchronous"') as caught:
        assert search(batch=True).algorithm == "ebpso"
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match='algorithm="ga"'):
        search(algorithm="auto", batch=True)
    search(algorithm="ga", batch=True)


def test_both_directions_find_their_optimum():
    assert volery.maximize(linear, 30, evaluations=3e3, seed=1).best == WEIGHTS.clip(min=0).sum()
    assert volery.minimize(linear, 30, evaluations=3e3, seed=1).best == WEIGHTS.clip(max=0).sum()


def test_a_run_without_a_seed_can_be_repeated():
    results = [search(seed=None) for _ in range(3)]
    assert len({it.seed for it in results}) > 1
    assert essence(search(seed=results[0].seed)) == essence(results[0])


def test_a_function_that_changes_its_argument_harms_nothing():
    def vandal(x):
        value = linear(x)
        x[...] = False
        return value

    def rule(x):
        return x.sum(axis=-1) - 20

    assert essence(search(vandal)) == essence(search())
    assert essence(search(vandal, constraints=rule)) == essence(search(constraints=rule))


def test_the_cache_spares_calls_and_changes_nothing_else():
    plain, cached = Recorder(), Recorder()
    expected, result = search(plain, evaluations=3000), search(cached, evaluations=3000, cache=True)
    assert essence(result) == essence(expected)
    assert result.calls == len(cached.kept) == len(np.unique(plain.rows, axis=0)) < 3000


def test_constraints_lead_to_the_best_feasible_candidate():
    rules = [lambda x: x.sum() - 5, lambda x: [x[3] * 1, x[14] * 1]]
    result = search(algorithm="auto", evaluations=20_000, constraints=rules)
    allowed = np.delete(WEIGHTS, [3, 14])
    assert result.feasible and result.best == np.sort(allowed)[-5:].sum()


def test_constraints_give_the_same_run_by_every_route():
    def rule(x):
        return np.stack([x.sum(axis=-1) * 0.1 - 0.5, x[..., :9].sum(axis=-1) * 0.3 - 0.4], axis=-1)

    expected = essence(search(algorithm="ga", constraints=rule))
    assert essence(search(algorithm="ga", constraints=rule, batch=True)) == expected
    one_number_each = [lambda x: rule(x)[0], lambda x: rule(x)[1]]
    assert essence(search(algorithm="ga", constraints=one_number_each)) == expected
    steps = volery.Optimizer(
        "ga", bits=30, direction="max", evaluations=777, seed=5, constrained=True
    )
    while not steps.done:
        steps.tell(linear(x := steps.ask()), rule(x).clip(min=0).sum())
    assert essence(steps.result) == expected


def test_an_infeasible_result_says_so():
    with pytest.warns(UserWarning, match="no feasible candidate"):
        result = search(algorithm="auto", constraints=lambda x: x.sum() + 1)
    assert (result.feasible, result.violation, result.trace) == (False, 1, ())


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_repairs_every_candidate(algorithm):
    def in_place(x):
        x[np.flatnonzero(x)[4:]] = False

    function = Recorder()
    result = search(function, algorithm, repair=in_place)
    assert function.rows.sum(axis=1).max() == 4 and len(function.kept) == 777
    anew = search(algorithm=algorithm, repair=lambda x: (x & (x.cumsum() <= 4)).astype(int))
    assert essence(anew) == essence(result)


def test_starts_are_scored_first():
    function, starts = Recorder(), [WEIGHTS > 0, [0, 1] * 15]
    result = search(function, starts=starts)
    assert np.array_equal(function.rows[:2], starts) and len(function.kept) == 777
    assert result.evaluations_to_best == 1
    assert essence(search(starts=[])) == essence(search())


def test_a_target_ends_the_run():
    function = Recorder()
    result = search(function, target=40)
    assert result.stopped == "target" and result.best >= 40
    assert len(function.kept) == result.evaluations_to_best < 777


def test_a_callback_sees_the_run_and_can_stop_it():
    seen = []
    assert search(callback=lambda now: seen.append(now) or "not True").stopped == "done"
    assert [it.trace[-1][1] for it in seen] == [it.best for it in seen]
    assert {it.best for it in seen} == {value for _, value in search().trace}

    def stop(now):
        if now.best >= 40:
            raise StopIteration

    for callback in (lambda now: now.best >= 40, stop):
        result = search(callback=callback)
        assert result.stopped == "callback"
        assert result.evaluations == search(target=40).evaluations


def test_a_bar_is_shown_on_request(capsys):
    search()
    assert capsys.readouterr().err == ""
    search(progress=True)
    assert "100%  777 evaluations, best" in capsys.readouterr().err


def test_an_ioh_problem_knows_its_size_and_direction():
    problem = ioh.get_problem("OneMax", 1, 25, ioh.ProblemClass.PBO)
    result = volery.maximize(problem, algorithm="ga", evaluations=500, seed=1)
    assert (problem.state.evaluations, problem.state.current_best.y) == (500, result.best)
    with pytest.raises(ValueError, match="to be maximised"):
        volery.minimize(problem, evaluations=10)
    with pytest.raises(ValueError, match="has 25 bits, not 30"):
        search(problem)
    with pytest.raises(ValueError, match="takes real numbers"):
        volery.minimize(ioh.get_problem("Sphere", 1, 5), evaluations=10)


@pytest.mark.parametrize("batch", [False, True])
def test_an_exception_comes_back_with_its_traceback_and_the_best_so_far(batch):
    raised = KeyError("mine")

    def fragile(x):
        if len(function.rows) > 300:
            raise raised
        return linear(x)

    function = Recorder(fragile)
    with pytest.raises(KeyError) as caught:
        search(function, "ga", batch=batch)
    assert caught.value is raised
    assert traceback.extract_tb(raised.__traceback__)[-1].name == "fragile"
    so_far = raised.volery_result
    scored = linear(np.vstack(function.copies[:-1]))
    assert (so_far.stopped, so_far.evaluations, so_far.best) == ("error", len(scored), scored.max())


@pytest.mark.parametrize("option", ["constraints", "repair", "callback"])
def test_so_does_that_of_any_other_function(option):
    with pytest.raises(ZeroDivisionError):
        search(**{option: lambda _: 1 / 0})


@pytest.mark.parametrize(
    ("value", "error", "message"),
    [
        (None, TypeError, "returned None for the candidate [01]{30}.*`return`"),
        (np.nan, ValueError, "returned NaN for the candidate [01]{30}; give -inf"),
        (np.inf, ValueError, "nothing could beat"),
        ("3", TypeError, "one number"),
        (1j, TypeError, "one number"),
        (np.ma.masked, ValueError, "one number"),
        ((1, 2), ValueError, r"shape \(2,\)"),
        pytest.param(10**400, ValueError, "one number below 1e308", id="huge"),
    ],
)
def test_a_value_that_is_no_score_is_refused(value, error, message):
    with pytest.raises(error, match=message):
        search(lambda x: value)


@pytest.mark.parametrize("value", [True, np.float32(1), np.uint8(1), [1], Fraction(1)])
def test_any_one_number_is_a_score(value):
    assert search(lambda x: value).best == 1


def test_the_worst_infinity_marks_a_candidate_that_cannot_be_scored():
    result = search(lambda x: -np.inf if x[0] else linear(x))
    assert result.feasible and not result.bits[0]


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"function": np.sum}, ValueError, r"one number for each row, in the shape \(100,\)"),
        ({"function": lambda x: x.sum(axis=0)}, ValueError, r"not \(30,\)"),
        ({"function": lambda x: [None] * len(x)}, TypeError, "for each row"),
        ({"function": lambda x: np.full(len(x), np.nan)}, ValueError, "NaN"),
        ({"constraints": lambda x: x.sum() - 3}, ValueError, "each of the 100 rows"),
    ],
)
def test_a_batch_needs_a_score_for_each_row(options, error, message):
    with pytest.raises(error, match=message):
        search(algorithm="ga", batch=True, **options)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"algorithm": "ebsop"}, ValueError, "ebpso"),
        ({"populaton": 5}, ValueError, "population"),
        ({"population": 0}, ValueError, "population"),
        ({"population": object()}, ValueError, "`population` cannot be"),
        ({"population": 2**70}, ValueError, "population|too large"),
        ({"iterations": 5}, ValueError, "one budget"),
        ({"evaluations": None}, ValueError, "one budget"),
        ({"evaluations": 0}, ValueError, "from 1 to"),
        ({"evaluations": 2.5}, ValueError, "whole number"),
        ({"evaluations": np.nan}, ValueError, "whole number"),
        ({"seed": -1}, ValueError, "`seed`"),
        ({"target": np.nan}, ValueError, "`target`"),
        ({"starts": [[0, 1]]}, ValueError, r"\(n, 30\), not \(1, 2\)"),
        ({"starts": [2] * 30}, ValueError, "only 0 and 1, not 2"),
        ({"constraints": lambda x: x.sum() < 5}, TypeError, "at most 0"),
        ({"constraints": lambda x: None}, TypeError, "constraint 1 returned None"),
        ({"constraints": lambda x: np.nan}, ValueError, "constraint 1 returned nan"),
        ({"constraints": lambda x: 10**400}, ValueError, "below 1e308"),
        ({"constraints": [{"type": "ineq"}]}, TypeError, "list of functions"),
        ({"repair": lambda x: x[:5]}, ValueError, "repaired candidate"),
        ({"function": 3}, TypeError, "function of a candidate"),
    ],
)
def test_a_bad_argument_is_named(options, error, message):
    with pytest.raises(error, match=message):
        search(**options)


def test_an_optimizer_survives_its_misuse():
    steps = volery.Optimizer("ebpso", bits=30, direction="max", evaluations=777, seed=5)
    with pytest.raises(RuntimeError, match="before the first"):
        _ = steps.result
    while not steps.done:
        with pytest.raises(RuntimeError, match="call `ask`"):
            steps.tell(0)
        steps.ask()[:] = False
        with pytest.raises(ValueError, match="NaN"):
            steps.tell(np.nan)
        steps.tell(value := linear(steps.ask()))
        assert steps.result.best >= value
    assert essence(steps.result) == essence(search()) and steps.result.stopped == "done"
    with pytest.raises(RuntimeError, match="over"):
        steps.ask()


def test_runs_can_nest_and_be_abandoned():
    def outer(x):
        volery.Optimizer("ga", bits=30, direction="min", evaluations=50).ask()
        return volery.maximize(linear, 30, starts=x, evaluations=1).best

    assert essence(search(outer)) == essence(search())


@pytest.mark.parametrize("bits", [1, 63, 64, 65, 200, 5000])
@pytest.mark.parametrize("batch", [False, True])
def test_bits_keep_their_places_at_any_length(bits, batch):
    starts = np.random.default_rng(bits).random((3, bits)) < 0.5
    function = Recorder(lambda x: x @ np.arange(bits))
    result = volery.maximize(function, bits, "ga", evaluations=150, starts=starts, batch=batch)
    assert np.array_equal(function.rows[:3], starts)
    assert function(result.bits) == result.best
