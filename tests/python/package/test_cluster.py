"""Python problems and algorithms on workers, and the command that the package installs."""

import importlib
import json
import subprocess
import sys

import pytest
import volery as package
from local_cluster import LocalCluster, wait_until
from probes import COMMAND, runs_of

MODELS = """
import ctypes, os, pathlib, time
import numpy as np
import volery

print("imported", end="")
WEIGHTS = np.arange(30) * 7 % 11 - 4

def value(x):
    if "STALL" in os.environ:
        pathlib.Path("stalled").touch()
        time.sleep(3600)
    return x @ WEIGHTS

def deadly(x):
    os.write(1, b"noise")
    if x[:8].all():
        if os.environ["DEATH"] == "crash":
            ctypes.string_at(0)
        raise KeyError("eight ones")
    return x.sum()

def climbing(search, flips=1):
    x = search.rng.random(search.bits) < 0.5
    fitness = search.evaluate(x)
    while True:
        y = x ^ (search.rng.random(search.bits) < flips / search.bits)
        if (other := search.evaluate(y)) >= fitness:
            x, fitness = y, other

plain = volery.Problem(value, 30, "max", version=int(os.environ.get("VERSION", 1)))
rows = volery.Problem(value, 30, "min", batch=True, constraints=lambda x: x.sum(1) - 9, version=1)
fragile = volery.Problem(deadly, 30, "max", version=1)
climb = volery.Algorithm(climbing, version=1)
"""
CAMPAIGN = """
runs = 6
budget = { evaluations = 300 }
problems = [{kind = "models:plain"}, {kind = "models:rows"}, {suite = "max-ones", sizes = [40]}]
algorithms = [{ name = "ebpso" }, { name = "ga" }, { name = "models:climb", flips = 2 }]
"""


@pytest.fixture
def cluster(monkeypatch):
    """Its folder has the module `models`, and `secret`, which must never be imported."""
    with LocalCluster(COMMAND, flags=["--lease", "2"]) as cluster:
        (cluster.folder / "models.py").write_text(MODELS)
        (cluster.folder / "secret.py").write_text("open('leaked', 'w')\n" + MODELS)
        (cluster.folder / "campaign.toml").write_text(CAMPAIGN)
        monkeypatch.syspath_prepend(cluster.folder)
        yield cluster
        sys.modules.pop("models", None)


def test_a_killed_worker_changes_no_result(cluster):
    [victim] = cluster.add_workers(1, VOLERY_IMPORT="models", STALL="yes")
    submit = [COMMAND, "submit", "campaign.toml", "--import", "models", "--out", "cluster"]
    client = cluster.start(submit)
    wait_until("a run has begun", (cluster.folder / "stalled").exists)
    victim.kill()
    cluster.start([COMMAND, "worker", "--import", "models", "--threads", "2"])
    assert client.wait(timeout=600) == 0

    cluster.call("run", "campaign.toml", "--import", "models", "--out", "command")
    local = package.run(cluster.folder / "campaign.toml", imports=["models"])
    expected = runs_of(local.folder)
    assert len(expected) == 1 + 3 * 3 * 6
    assert runs_of(cluster.folder / "cluster") == runs_of(cluster.folder / "command") == expected
    assert "--import models" in local.report.read_text()
    cluster.call("verify", "cluster", "--import", "models", "--replay", "all")


def test_compare_runs_on_a_cluster_what_has_an_import_path(cluster):
    cluster.add_workers(1, VOLERY_IMPORT="models")
    models = importlib.import_module("models")
    problems = [models.plain, package.knapsack([60, 100, 120], [10, 20, 30], 50)]
    options = {"algorithms": ["bpso", models.climb], "runs": 3, "evaluations": 100}
    remote = package.compare(problems, coordinator=cluster.url, **options)
    local = package.compare(problems, **options)
    assert runs_of(remote.folder) == runs_of(local.folder)
    [campaign] = json.loads(cluster.call("status", "--json"))["campaigns"]
    assert campaign["done_runs"] == 12
    with pytest.raises(ValueError, match="no code is sent"):
        package.compare(package.Problem(sum, 5, "max"), coordinator=cluster.url, **options)


@pytest.mark.parametrize(("death", "reason"), [("crash", "SIGSEGV"), ("raise", "eight ones")])
def test_a_crash_fails_its_own_run_alone(cluster, monkeypatch, death, reason):
    [worker] = cluster.add_workers(1, VOLERY_IMPORT="models", DEATH=death)
    monkeypatch.setenv("DEATH", "raise")
    fragile = importlib.import_module("models").fragile
    options = {"runs": 12, "evaluations": 200, "keep_going": True}
    with pytest.warns(UserWarning, match="runs failed"):
        remote = package.compare(fragile, ["random-search"], coordinator=cluster.url, **options)
        local = package.compare(fragile, ["random-search"], **options)
    assert runs_of(remote.folder) == runs_of(local.folder) and worker.poll() is None
    assert all(reason in failure for failure in remote.failures)


def test_a_worker_runs_only_the_modules_and_versions_that_it_was_started_with(cluster):
    cluster.add_workers(1, VOLERY_IMPORT="models", VERSION="2")
    text = (
        'budget = { evaluations = 9 }\nalgorithms = [{ name = "ga" }]\nproblems = [{ kind = "%s" }]'
    )
    campaigns = {"models": cluster.submit(text % "models:plain", "--import", "models")}
    campaigns["secret"] = cluster.submit(text % "secret:plain", "--import", "secret")
    (cluster.folder / "leaked").unlink()
    for module, campaign in campaigns.items():
        wait_until("it is told", lambda it=campaign: cluster.status(it)["obstacles"])
        status = cluster.status(campaign)
        assert status["done_runs"] == 0 and f"{module}:plain" in status["obstacles"][0]
    assert not (cluster.folder / "leaked").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "--import models"),
        (["--import", "absent"], "there is no module absent"),
        (["--import", "models.py"], "such as `models` for models.py"),
        (["--import", "json"], "offers nothing"),
        (["--import", "broken"], "ZeroDivisionError: division by zero (in <module>"),
    ],
)
def test_the_command_says_what_is_wrong_with_an_import(tmp_path, flags, message):
    (tmp_path / "campaign.toml").write_text(CAMPAIGN)
    (tmp_path / "broken.py").write_text("1 / 0")
    command = [COMMAND, "run", "campaign.toml", "--dry-run", *flags]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 2 and message in done.stderr


def test_the_plain_binary_says_that_it_has_no_python(volery):
    assert "has no Python" in volery("list", "presets", "--import", "models", status=2).stderr
