"""Sweeps of the planning application, on a real cluster."""

import pytest
from local_app import Project
from local_cluster import LocalCluster, wait_until


@pytest.fixture
def cluster(volery_bin):
    with LocalCluster(volery_bin) as cluster:
        yield cluster


def sweep(project, **grid):
    grid = {"reductions": [50], "firsts": ["revenue"], "periods": [7], "runs": 1} | grid
    return project.app.call("POST", project.address("/sweeps"), grid)["number"]


def test_a_sweep_shows_its_progress_outlives_the_server_and_gives_plans(cluster, serve, visit):
    project = Project.create(serve("--coordinator", cluster.url), example="synthetic")
    london = {"effect": "keep_open", "label": "London", "names": {"cities": ["London"]}}
    project.edit(seconds=1, rules=[london])
    analyst = visit(project.app, f"{project.path}/sweeps")
    analyst.fill("Cuts, in per cent", "20, 100, 60")
    analyst.click("Passengers")
    analyst.click("Run sweep")
    analyst.sees("0 of 4 runs done")
    analyst.sees("No worker")
    assert analyst.findings() == []

    analyst.driver.get("about:blank")
    project.app.kill()
    cluster.add_workers(2)
    project.app.start()
    analyst.open(f"{project.path}/sweeps")
    analyst.sees("Open as a plan")
    assert analyst.findings() == []
    rows = project.get("/sweeps/1")["rows"]
    assert [it["variant"]["ranking"][0] for it in rows] == ["revenue"] * 3 + ["passengers"] * 3
    for row in rows:
        cut = row["variant"]["reduction"]
        if cut == 100:
            assert "Keep open: London" in row["problem"]
        else:
            infections = row["totals"]["amounts"]["infections"]
            assert cut - 1e-6 <= 100 * infections["lost"] / infections["all"] < cut + 2

    analyst.click("Open as a plan: Passengers, A week, 60%")
    analyst.plan(1)
    analyst.sees("Passengers", "#ranking li:first-child")
    assert project.get("/plans/1")["totals"]["fitness"] <= rows[5]["totals"]["fitness"]


def test_cancelling_and_deleting_reach_the_cluster(cluster, serve):
    project = Project.create(serve("--coordinator", cluster.url), example="synthetic")
    sweep(project, runs=3)
    project.app.call("POST", f"{project.path}/sweeps/1/cancel")
    wait_until("it has ended", lambda: not project.get("/sweeps/1")["progress"])
    assert project.get("/sweeps/1")["missing_runs"] == 3

    sweep(project)
    project.app.call("DELETE", project.address(""))
    wait_until("both are cancelled", lambda: cluster.call("status").count("cancelled") == 2)


def test_a_sweep_is_refused_with_its_cause(cluster, serve):
    project = Project.create(serve("--coordinator", cluster.url), example="synthetic")
    with pytest.raises(RuntimeError, match="1 to 200 scenarios, not 300"):
        sweep(project, reductions=list(range(100)), periods=[1, 2, 3])
    cluster.coordinator.kill()
    with pytest.raises(RuntimeError, match="The cluster does not answer"):
        sweep(project)
    project.edit(seconds=1)
    assert project.finished(project.find())["totals"]
