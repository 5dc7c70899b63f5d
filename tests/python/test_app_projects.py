"""What the planning application stores, and its limits."""

import json
import select
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from conftest import ROOT
from local_app import Project
from local_cluster import wait_until

# Written by the first version that had projects. Never write it again.
FORMAT_1 = ROOT / "tests/python/projects-format-1"


def searching(app, **settings):
    """A project with a search that goes on, and has found a plan."""
    project = Project.create(app, example="synthetic")
    # Unlike our own search, this one cannot end early by a proof.
    project.edit(seconds=600, algorithm="ebpso", reduction=20, **settings)
    project.find()
    wait_until("there is a plan", lambda: project.get("/plans")[0]["totals"])
    return project


def refusal(app, method, path, body=None):
    reply = app.send(method, f"/api{path}", body)
    return reply.status, json.loads(reply.body)["error"]


def test_a_project_of_format_1_opens_whole(serve, visit, tmp_path):
    shutil.copytree(FORMAT_1, tmp_path / "server/projects")
    app = serve()
    (entry,) = app.call("GET", "/projects")
    project = Project(app, entry["id"])
    stored = json.loads((project.folder / "project.json").read_text())
    assert project.get()["scenario"] == stored["scenario"]
    for number in (1, 2):
        expected = (FORMAT_1 / f"plan-{number}.csv").read_bytes()
        assert project.download(number, "plan.csv") == expected

    analyst = visit(app, project.path)
    analyst.plan(2)
    analyst.sees("Pinning Portugal closed cost", "#cost")
    assert len(analyst.texts(".rules > li")) == 3 and analyst.texts(".problem, #stale") == []
    analyst.open(f"{project.path}/sweeps")
    analyst.click("Open as a plan: Passengers, A day, 30%")
    analyst.plan(3)


@pytest.mark.parametrize(
    ("text", "advice"), [('{"format":2}', "Upgrade to open it"), ('{"format":1,"na', "damaged")]
)
def test_a_project_that_cannot_be_read_is_named_and_left_alone(serve, text, advice):
    app = serve()
    project, other = (Project.create(app, name=name) for name in "ab")
    (project.folder / "project.json").write_text(text)
    problems = [it.get("problem") for it in app.call("GET", "/projects")]
    assert problems[0] is None and advice in problems[1]
    assert advice in refusal(app, "PATCH", f"{project.path}?revision=1", {"name": "c"})[1]
    assert (project.folder / "project.json").read_text() == text and other.get()["name"] == "b"


def test_a_damaged_upload_is_noticed_and_can_be_added_again(serve):
    app = serve()
    project = Project.create(app, example="synthetic")
    (stored,) = (project.folder / "files").iterdir()
    whole = stored.read_bytes()
    stored.write_bytes(whole[: whole.index(b"\n", 5000) + 1])
    assert "missing or damaged" in project.get("/review")["problems"][0]["message"]
    project.upload("synthetic-flights.csv", whole)
    assert project.get("/review")["problems"] == []


def test_a_second_server_is_kept_out_of_the_folder(serve):
    serve()
    with pytest.raises(RuntimeError, match="another `volery air serve` is using"):
        serve()


def test_of_many_changes_to_one_revision_one_is_kept(serve):
    app = serve()
    project = Project.create(app, name="first")
    address = f"/api{project.address('')}"
    with ThreadPoolExecutor(12) as pool:
        replies = list(
            pool.map(lambda it: app.send("PATCH", address, {"name": it}), "abcdefghijkl")
        )
    statuses = [it.status for it in replies]
    assert sorted(statuses) == [200] + [409] * 11
    assert project.get()["name"] == "abcdefghijkl"[statuses.index(200)]
    assert app.send("DELETE", address).status == 409


def test_kills_in_the_middle_of_writes_lose_nothing_that_was_confirmed(serve):
    app = serve()
    project = Project.create(app, name="0")
    confirmed = [0]

    def rename():
        while True:
            app.call("PATCH", project.address(""), {"name": str(confirmed[-1] + 1)})
            confirmed.append(confirmed[-1] + 1)

    for writes in range(5, 55, 5):
        with ThreadPoolExecutor(1) as pool:
            pool.submit(rename)
            wait_until("it writes", lambda enough=writes: len(confirmed) > enough)
            app.kill()
        app.start()
        assert int(project.get()["name"]) - confirmed[-1] in (0, 1)
        assert {it.name for it in app.projects.iterdir()} == {".lock", project.folder.name}


def test_an_orderly_stop_saves_the_search(serve):
    project = searching(serve())
    shown = project.get("/plans/1")["totals"]["fitness"]
    project.app.process.send_signal(signal.SIGTERM)
    assert project.app.process.wait(120) == 0
    project.app.start()
    plan = project.get("/plans/1")
    assert plan["state"] == "stopped" and plan["totals"]["fitness"] <= shown


def test_a_plan_keeps_the_file_that_it_was_made_from(serve):
    project = searching(serve())
    project.app.call("POST", f"{project.path}/plans/1/stop")
    plan, files = project.download(1, "plan.csv"), project.folder / "files"
    project.upload("synthetic-flights.csv", b"something else")
    project.app.kill()
    project.app.start()
    assert project.download(1, "plan.csv") == plan and len(list(files.iterdir())) == 2
    project.app.call("DELETE", f"{project.path}/plans/1")
    assert [it.read_bytes() for it in files.iterdir()] == [b"something else"]


def test_a_fifth_search_is_refused_while_pages_are_served(serve, visit):
    app = serve()
    busy = [searching(app) for _ in range(4)]
    project = Project.create(app, example="synthetic")
    status, message = refusal(app, "POST", project.address("/plans"), {})
    assert status == 429 and "limit of 4 searches" in message

    analyst = visit(app, project.path)
    analyst.add_rule("Keep open", "Paris")
    analyst.sees("connections", ".rules")
    assert [it.get("/plans")[0]["state"] for it in busy] == ["searching"] * 4
    app.call("DELETE", busy[0].address(""))
    assert project.find() == 1


def start_upload(project, length):
    """Sends the headers alone."""
    connection = project.app.connect()
    connection.putrequest("PUT", f"/api{project.address('/file', '&name=a.csv')}")
    connection.putheader("Content-Length", str(length))
    connection.endheaders()
    return connection


def test_uploads_are_refused_before_they_are_sent(serve):
    project = Project.create(serve(), name="a")
    response = start_upload(project, (256 << 20) + 1).getresponse()
    assert response.status == 413 and b"256 MiB" in response.read()

    stalled = [start_upload(project, 1000) for _ in range(5)]
    sockets = [it.sock for it in stalled]
    (answered,), _, _ = select.select(sockets, [], [], 120)
    assert stalled[sockets.index(answered)].getresponse().status == 429
    for connection in stalled:
        connection.close()
    address = f"/api{project.address('/file', '&name=b.csv')}"
    wait_until("there is room", lambda: project.app.send("PUT", address, b"x").status == 200)
    assert [it["name"] for it in project.get()["scenario"]["data"]["files"]] == ["b.csv"]


def test_projects_and_settings_have_limits(serve):
    app = serve()
    projects = [Project.create(app, name="a") for _ in range(200)]
    assert "at most 200 projects" in refusal(app, "POST", "/projects", {"name": "a"})[1]
    assert "at most 200 projects" in refusal(app, "POST", f"{projects[0].path}/copy")[1]
    rule = {"effect": "keep_open", "label": "a", "names": {}}
    for settings, advice in [
        ({"reduction": 101}, "0 to 100%"),
        ({"seconds": 601}, "1 to 600 seconds"),
        ({"period_days": 0}, "1 to 366 days"),
        ({"rules": [rule] * 101}, "100 rules"),
        ({"ranking": ["fees", "fees"]}, "each named once"),
    ]:
        status, message = refusal(app, "PATCH", projects[0].address(""), {"settings": settings})
        assert status == 422 and advice in message
    assert projects[0].get()["revision"] == 1


@pytest.mark.parametrize("content", [b"", b"\x00\xff" * 99, b"PK\x03\x04junk", b"a,b\n", b'"'])
def test_a_file_that_is_no_table_of_flights_is_named(serve, content):
    project = Project.create(serve(), name="a")
    project.upload("odd.csv", content)
    assert "odd.csv" in project.get("/review")["problems"][0]["message"]
    assert "odd.csv" in project.get("/preview")
