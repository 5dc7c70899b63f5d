"""The coordinator's dashboard, in headless Chromium."""

import os
from pathlib import Path

import pytest
from local_cluster import LocalCluster, wait_until

HOSTILE = "<img src=x onerror=alert(1)> & co"


def campaign(name, algorithm="bpso", runs=10, iterations=20):
    return f"""
name = "{name}"
seed = 1
runs = {runs}
budget = {{ iterations = {iterations} }}
[[problems]]
suite = "pisinger"
instances = ["knapPI_1_100_1000_1", "knapPI_2_200_1000_1"]
[[algorithms]]
name = "{algorithm}"
"""


@pytest.fixture
def cluster(volery_bin):
    """Its program has the algorithm of tests/cluster/rig/saboteur.rs."""
    with LocalCluster(volery_bin.parent / "examples" / "saboteur", token="word") as cluster:
        yield cluster


@pytest.fixture
def dashboard(cluster, browse):
    yield lambda **view: browse(cluster.url.replace("//", "//me:word@"), **view)
    browse("about:blank")


def text(page, selector):
    # In one step, since the page replaces its elements every second.
    return page.execute_script("return document.querySelector(arguments[0])?.innerText", selector)


def wait_for(page, selector, phrase):
    wait_until(f"{selector} says {phrase}", lambda: phrase in (text(page, selector) or ""), 120)


def click(page, selector):
    page.execute_script("document.querySelector(arguments[0]).click()", selector)


def test_it_follows_a_campaign_by_itself_and_loads_nothing_from_outside(cluster, dashboard):
    page = dashboard()
    page.execute_script("window.neverReloaded = true")
    assert "None yet" in text(page, "main")

    card = "#campaign-" + cluster.submit(campaign("long", runs=500_000, iterations=200))
    wait_for(page, card, "No worker is connected")
    cluster.add_workers(1)
    wait_for(page, "#workers", "1 of 1")
    wait_for(page, f"{card} .left", "left")
    wait_until("it shows a rate", lambda: text(page, "#throughput") != "0")
    cluster.call("pause", "long")
    wait_for(page, f"{card} .state", "paused")
    wait_until("the last task is in", lambda: cluster.status("long")["active_runs"] == 0)
    wait_for(page, card, f"{cluster.status('long')['done_runs']:,} of 1,000,000 runs")

    assert page.execute_script("return window.neverReloaded")
    hosts = "return performance.getEntriesByType('resource').map(each => new URL(each.name).origin)"
    assert set(page.execute_script(hosts)) == {cluster.url}
    assert page.get_log("browser") == []
    assert page.execute_script("return document.querySelector('form, button, input')") is None

    assert text(page, f"{card} a") == "Report so far"
    click(page, f"{card} a")
    wait_until("the report opens", lambda: page.current_url.endswith("report.html"))
    wait_for(page, "body", "knapPI_2_200_1000_1")
    assert page.get_log("browser") == []


def test_failed_runs_show_their_reasons_and_names_stay_text(cluster, dashboard):
    cluster.add_workers(1, SABOTAGE="panic")
    name = cluster.submit(campaign(HOSTILE, "saboteur", runs=30))
    cluster.call("watch", name, status=1)
    page = dashboard()
    assert text(page, "h3") == HOSTILE
    assert text(page, "summary") == f"{cluster.status(name)['failed_runs']} failed"

    click(page, "summary")
    cluster.add_workers(1)
    wait_for(page, "#worker-count", "2")
    assert page.execute_script("return document.querySelector('details').open")
    assert "<b>on demand</b>" in text(page, ".reason")
    assert page.execute_script("return document.querySelector('main img, main b')") is None


def test_it_says_when_redis_or_the_coordinator_is_gone(cluster, dashboard):
    page = dashboard()
    cluster.redis.kill()
    wait_for(page, "main .notice", "Cannot reach Redis")
    is_hidden = "return document.getElementById('lost').hidden"
    assert page.execute_script(is_hidden)
    cluster.coordinator.kill()
    wait_until("it notices", lambda: not page.execute_script(is_hidden))


def test_it_fits_a_phone_and_a_desk_in_light_and_dark(cluster, dashboard):
    """With VOLERY_SCREENSHOTS, it also saves pictures in that folder."""
    cluster.add_workers(2, SABOTAGE="panic")
    cluster.call("watch", cluster.submit(campaign("first-look")))
    cluster.call("watch", cluster.submit(campaign("new-operator", "saboteur")), status=1)
    cluster.submit(campaign("population-sweep", "ebpso", runs=20_000, iterations=500))

    backgrounds = set()
    for width, scheme in [(1280, "light"), (360, "dark")]:
        page = dashboard(width=width, height=1100, scheme=scheme)
        wait_for(page, ".left", "left")
        click(page, "summary")
        assert page.execute_script("return document.documentElement.scrollWidth") <= width
        backgrounds.add(page.execute_script("return getComputedStyle(document.body).background"))
        if folder := os.environ.get("VOLERY_SCREENSHOTS"):
            page.save_screenshot(Path(folder) / f"dashboard-{scheme}.png")
    assert len(backgrounds) == 2
