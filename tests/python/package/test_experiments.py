"""`compare` and `run`, and algorithms written in Python."""

import functools
import operator
import os
import shutil
import signal
import warnings
from pathlib import Path

import ioh
import numpy as np
import pytest
import volery as package
from local_cluster import wait_until
from probes import Recorder, essence, linear, run_script, runs_of, script
from selenium.webdriver.common.by import By
from volery import Problem

pytestmark = pytest.mark.filterwarnings("error::UserWarning")
ALGORITHMS = ["ebpso", {"name": "ga", "population": 20}]


def compare(problem, algorithms=ALGORITHMS, **options):
    problem = Problem(problem, 30, "max") if callable(problem) else problem
    return package.compare(
        {"mine": problem}, algorithms, **{"runs": 4, "evaluations": 200} | options
    )


def climb(search, flips=1):
    x = search.rng.random(search.bits) < 0.5
    fitness = search.evaluate(x)
    while True:
        y = x ^ (search.rng.random(search.bits) < flips / search.bits)
        if (other := search.evaluate(y)) >= fitness:
            x, fitness = y, other


def test_a_lone_entry_is_one_algorithm_and_not_labels():
    for entry in ({"name": "ga"}, {"name": "ga", "population": 20}):
        lone, listed = compare(linear, entry), compare(linear, [entry])
        assert runs_of(lone.folder) == runs_of(listed.folder)


def test_run_gives_what_the_command_gives(volery, tmp_path):
    (tmp_path / "items.csv").write_text("profit,weight\n60,10\n100,20\n120,30\n")
    (campaign := tmp_path / "campaign.toml").write_text("""
        runs = 5
        budget = { evaluations = 300 }
        problems = [{ file = "items.csv", capacity = 50 }, { suite = "max-ones", sizes = [40] }]
        algorithms = [{ name = "ebpso" }, { name = "ga" }]
    """)
    results = package.run(campaign, out=tmp_path / "python")
    volery("run", campaign, "--out", tmp_path / "command")
    assert runs_of(results.folder) == runs_of(tmp_path / "command")
    assert (len(results.runs), len(results.summary), len(results.solutions)) == (20, 4, 4)
    assert results.rows() == results.runs.to_dict("records")
    assert results.statistics["conclusion"] in str(results)
    volery("verify", results.folder)

    problems = [package.load_file(tmp_path / "items.csv", capacity=50)]
    problems += package.load_suite("max-ones", sizes=[40]).values()
    compared = package.compare(problems, ["ebpso", "ga"], runs=5, evaluations=300)
    assert runs_of(compared.folder) == runs_of(results.folder)
    assert "A program made this campaign" in compared.report.read_text()


def test_each_row_can_be_repeated_from_its_seed():
    function = Recorder()
    results = compare(function, ["ebpso", climb])
    assert len(function.kept) == 2 * 4 * 200
    for row in results.rows():
        algorithm = climb if row["algorithm"] == "climb" else "ebpso"
        again = package.maximize(linear, 30, algorithm, evaluations=200, seed=row["seed"])
        assert (again.best, again.evaluations_to_best) == (row["best"], row["evaluations_to_best"])


@pytest.mark.parametrize("target", [None, 35])
def test_batches_across_seeds_and_workers_change_no_result(target):
    def table(batch, **options):
        function = Recorder()
        problem = Problem(function, 30, "max", batch=batch, constraints=lambda x: x.sum(-1) - 20)
        results = compare(problem, [*ALGORITHMS, climb], runs=10, target=target, **options)
        return runs_of(results.folder), function

    (expected, one), (batched, many) = table(False), table(True)
    assert batched == expected and len(many.rows) == len(one.rows)
    assert sum(len(rows) for rows in many.kept if len(rows) > 1) > len(one.rows) / 2
    assert table(False, workers=2)[0] == table(True, workers=2)[0] == expected


def test_a_second_call_does_only_the_missing_runs(tmp_path):
    calls = []

    def function(x):
        calls.append(1)
        return linear(x)

    first = compare(function, out=tmp_path)
    compare(function, out=tmp_path)
    assert len(calls) == 2 * 4 * 200
    more = compare(function, out=tmp_path, runs=5)
    assert len(calls) == 2 * 5 * 200 and (len(first.runs), len(more.runs)) == (8, 10)
    with pytest.raises(ValueError, match="force=True"):
        compare(function, out=tmp_path, seed=2)
    assert len(compare(function, out=tmp_path, seed=2, force=True).runs) == 8


SCRIPT = """
import numpy as np, volery
weights = np.arange(20) * {data}
calls = 0
def helper(x):
    return x @ weights + {code}
class Model:
    def __call__(self, x):
        global calls
        calls += 1
        return helper(x) + ("a" in {{"a", "b", "c"}})
results = volery.compare({{"mine": volery.Problem(Model(), 20, "max", version={version})}},
                         ["ga"], runs=5, evaluations=100, out="out")
print(calls, results.summary["mean"][0])
"""


def test_an_edited_function_does_not_inherit_the_old_runs(tmp_path):
    def run(data=1, code="0", version=None):
        out, errors = run_script(tmp_path, SCRIPT.format(data=data, code=code, version=version))
        return *map(float, out.split()), errors

    _, mean, _ = run()
    assert run() == (0, mean, "")
    *figures, errors = run(code="0 * len(x)")
    assert figures == [300, mean] and "are kept" in errors
    *figures, errors = run(code="1000")
    assert figures == [600, pytest.approx(mean + 1000)] and "are done again" in errors
    assert run(code="1000")[0] == 0
    assert run(data=0, code="1000")[1] == 1001
    (tmp_path / "out/store/python.json").write_text("damaged")
    assert run(data=0, code="7")[1] == 8


def test_a_version_must_be_raised_with_the_scores(tmp_path):
    def run(offset, version):
        problem = Problem(lambda x: linear(x) + offset, 30, "max", version=version)
        return compare(problem, ["ebpso", "bpso"], out=tmp_path).runs.best

    before = run(0, 1)
    with pytest.raises(ValueError, match="raise its `version`"):
        run(100, 1)
    with pytest.warns(UserWarning, match="8 runs .* are done again"):
        assert list(run(100, 2)) == list(before + 100)


def test_a_folder_of_format_1_resumes_as_it_is(tmp_path):
    """Its function was edited once, so its runs are of revision 2. Never write it again."""
    stored = Path(__file__).with_name("store-format-1")
    shutil.copytree(stored, out := tmp_path / "out")
    problem = Problem(functools.partial(operator.matmul, np.arange(8) * 2), 8, "max")
    package.compare({"mine": problem}, ["ga"], runs=2, evaluations=20, out=out)
    for name in ("runs.csv", "store/python.json"):
        assert (out / name).read_bytes() == (stored / name).read_bytes()


def fragile(x):
    if np.any(np.atleast_2d(x)[:, :8].all(axis=1)):
        raise KeyError("eight ones")
    return linear(x)


@pytest.mark.parametrize("workers", [None, 2])
@pytest.mark.parametrize("batch", [False, True])
def test_an_exception_is_raised_or_fails_its_own_run(tmp_path, batch, workers):
    options = {"algorithms": ["random-search"], "runs": 12, "out": tmp_path, "workers": workers}
    problem = Problem(fragile, 30, "max", batch=batch)
    with pytest.raises(KeyError, match="eight ones") as caught:
        compare(problem, **options)
    assert "random-search on mine" in caught.value.__notes__[0]
    with pytest.warns(UserWarning, match="runs failed"):
        results = compare(problem, keep_going=True, **options)
    assert "KeyError: 'eight ones' (in fragile" in results.failures[0]

    def survives(seed):
        package.maximize(function := Recorder(), 30, "random-search", evaluations=200, seed=seed)
        return not function.rows[:, :8].all(axis=1).any()

    seeds = compare(linear, ["random-search"], runs=12).runs.seed
    assert list(results.runs.seed) == list(filter(survives, seeds))
    assert 0 < len(results.failures) == 12 - len(results.runs)


def test_a_crash_in_a_worker_fails_its_own_run():
    def deadly(x):
        return os._exit(3) if x[:8].all() else linear(x)

    options = {"algorithms": ["random-search"], "runs": 12, "keep_going": True}
    with pytest.warns(UserWarning, match="runs failed"):
        crashed, raised = compare(deadly, workers=2, **options), compare(fragile, **options)
    assert runs_of(crashed.folder) == runs_of(raised.folder)
    assert "exit status 3" in crashed.failures[0]


def test_ctrl_c_saves_the_finished_runs(tmp_path):
    text = """
        import itertools, os, pathlib, time, volery
        calls = itertools.count()
        def function(x):
            if next(calls) == 350 and os.environ["STALL"]:
                pathlib.Path("ready").touch()
                time.sleep(3600)
            return x.sum()
        problem = volery.Problem(function, 20, "max")
        volery.compare([problem], ["ga"], runs=5, evaluations=100, out="out")
        print(next(calls))
    """
    with script(tmp_path, text, STALL="yes") as process:
        wait_until("it stalls", (tmp_path / "ready").exists)
        process.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in process.communicate(timeout=120)[1]
    assert len(package.Results(tmp_path / "out").runs) == 3
    assert run_script(tmp_path, text, STALL="") == ("200\n", "")


def test_a_python_algorithm_competes_under_the_same_rules():
    rng = np.random.default_rng(1)
    knapsack = package.knapsack(rng.integers(1, 99, 40), rng.integers(1, 99, 40), 500)
    problems = {"pack": knapsack, "low": Problem(linear, 30, "min")}
    entries = ["random-search", {"name": climb, "sweep": {"flips": [1, 15]}}]
    results = package.compare(problems, entries, runs=8, evaluations=500, constraints="repair")
    assert set(results.runs.evaluations) == {500} and results.runs.feasible.all()
    ranks = results.statistics["friedman"]["mean_ranks"]
    assert set(ranks) == {"random-search", "climb flips=1", "climb flips=15"}
    assert ranks["climb flips=1"] < ranks["random-search"]


def test_a_search_ends_at_the_budget_and_writes_repairs_back():
    kept = []

    def generations(search):
        kept.append(search)
        while True:
            rows = np.ones((7, search.bits), int)
            assert list(search.evaluate(rows)) == [-2] * 7
            assert rows.sum() == 14 and search.progress == search.evaluations / 30

    function = Recorder(np.sum)
    package.minimize(function, 9, generations, evaluations=30, repair=lambda x: x.cumsum() <= 2)
    assert len(function.kept) == 30
    with pytest.raises(RuntimeError, match="only by its own algorithm"):
        kept[0].evaluate(np.ones(9))


@pytest.mark.parametrize(
    ("algorithm", "error", "message"),
    [
        (lambda search: 1 / 0, ZeroDivisionError, "division"),
        (lambda search: search.evaluate([1, 0]), ValueError, "shape"),
        (lambda search: None, (RuntimeError, ValueError), "candidate|evaluat"),
        (lambda search: (yield), TypeError, "neither yields"),
    ],
)
def test_a_faulty_algorithm_is_a_clear_error(algorithm, error, message):
    with pytest.raises(error, match=message):
        package.maximize(linear, 30, algorithm, evaluations=10)
    with pytest.raises(error, match=message):
        compare(linear, [algorithm])


def test_an_algorithm_takes_its_parameters_as_keywords():
    def run(algorithm, **parameters):
        return essence(
            package.maximize(linear, 30, algorithm, evaluations=99, seed=1, **parameters)
        )

    assert run(climb, flips=4) == run(lambda search: climb(search, 4)) != run(climb)


def test_ioh_problems_are_reset_between_runs():
    problem = ioh.get_problem("LeadingOnes", 1, 12, ioh.ProblemClass.PBO)
    results = package.compare([problem], ["ga"], runs=2, evaluations=50)
    assert set(results.runs.instance) == {"LeadingOnes-12-i1"} and problem.state.evaluations == 0


@pytest.mark.parametrize(
    ("problems", "algorithms", "error", "message"),
    [
        ({"f": linear}, ["ga"], TypeError, "volery.Problem"),
        ({}, ["ga"], ValueError, "empty"),
        ([Problem(linear, 30, "max")], [], ValueError, "algorithm"),
        ([Problem(linear, 30, "max")], ["gaa"], ValueError, "gat|ga"),
        ([Problem(linear, 30, "max")], ["greedy-ratio"], ValueError, "knapsack"),
        ([Problem(linear, 30, it) for it in ("max", "min")], ["ga"], ValueError, "too alike"),
        ({"a\nb": Problem(linear, 30, "max")}, ["ga"], ValueError, "name"),
    ],
)
def test_a_bad_comparison_writes_nothing(tmp_path, problems, algorithms, error, message):
    with pytest.raises(error, match=message):
        package.compare(problems, algorithms, evaluations=10, out=tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_names_stay_text_and_a_notebook_shows_the_report(browse, tmp_path):
    names = ["NA", "007", "=1+1", '"><script>document.title = "run"</script>', "año: 2"]
    problems = {name: Problem(linear, 30, "max") for name in names}
    results = package.compare(problems, {"None": "ga", "-x": climb}, runs=2, evaluations=20)
    for table in ("runs", "summary", "solutions"):
        assert list(getattr(results, table).instance.unique()) == names
        assert {row["algorithm"] for row in results.rows(table)} == {"None", "-x"}
    assert {len(bits) for bits in results.solutions.bits} == {30}

    (page := tmp_path / "notebook.html").write_text(f"<meta charset=utf-8>{results._repr_html_()}")
    driver = browse(page)
    driver.switch_to.frame(0)
    driver.find_element(By.CSS_SELECTOR, "a[href='#settings']").click()
    text = driver.find_element(By.TAG_NAME, "body").text
    driver.switch_to.default_content()
    assert results.statistics["conclusion"] in text and names[3] in text and driver.title == ""


def test_pandas_is_optional(tmp_path):
    text = """
        import sys
        sys.modules["pandas"] = None
        import volery
        results = volery.compare(volery.load_suite("max-ones", sizes=[9]), ["ga"], evaluations=9)
        print(len(results.rows()), results.rows("summary")[0]["runs"])
        try:
            results.runs
        except ImportError as error:
            print(error)
    """
    assert run_script(tmp_path, text)[0].startswith("30 30\nDataFrames need pandas")


def test_a_budget_in_seconds_resumes_unless_the_code_has_changed(tmp_path):
    def run(offset):
        options = {"evaluations": None, "seconds": 0.01, "out": tmp_path}
        return compare(lambda x: offset, ["ga"], **options).runs

    assert run(1).equals(run(1))
    with warnings.catch_warnings(action="ignore"):
        assert set(run(2).best) == {2}
