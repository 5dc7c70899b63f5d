"""The planning application's trade-offs, in a browser."""

import csv

import pytest
from local_app import Project
from selenium.webdriver import ActionChains, Keys

LONDON = {"effect": "keep_open", "label": "London", "names": {"cities": ["London"]}}


@pytest.fixture
def project(serve):
    project = Project.create(serve(), example="synthetic")
    project.edit(seconds=1, rules=[LONDON])
    return project


def find(project, *aims):
    return project.app.call("POST", project.address("/fronts"), {"aims": aims})["front"]


def test_the_analyst_picks_a_point_and_gets_that_very_plan(project, visit):
    analyst = visit(project.app, project.path)
    analyst.click("Trade-offs")
    analyst.click("Find trade-offs")
    analyst.sees("Open this plan")
    assert analyst.findings() == []
    points = project.get("/fronts")["points"]
    risks, losses = zip(*(it["values"] for it in points), strict=True)
    assert len(points) > 10
    assert list(risks) == sorted(set(risks)) and list(losses) == sorted(set(losses), reverse=True)

    # It outlives the server.
    analyst.driver.get("about:blank")
    project.app.kill()
    project.app.start()
    analyst.open(f"{project.path}/trade-offs")
    dot = analyst.element("svg.front .series-0 circle:nth-child(6)")
    analyst.script("arguments[0].scrollIntoView({block: 'center'})", dot)
    ActionChains(analyst.driver).move_to_element(dot).click().perform()
    slider = analyst.element("#point")
    place = int(slider.get_property("value"))
    # Neighbours may overlap on the screen.
    assert abs(len(points) - 1 - place - 5) <= 1
    slider.send_keys(Keys.ARROW_LEFT)
    picked = points[len(points) - place]
    analyst.sees(f"({100 * picked['values'][1]:.1f}%)", "#front .charts table")
    analyst.click("Open this plan")
    analyst.plan(1)
    analyst.sees("This is the point that you picked")
    plan = project.get("/plans/1")
    assert (plan["totals"], plan["reduction"]) == (picked["totals"], picked["reduction"])
    assert 0 <= 100 * (1 - picked["values"][0]) - plan["reduction"] < 0.1 + 1e-9
    with analyst.download("Download CSV").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert {it["open"] for it in rows} == {"0", "1"}
    assert {it["open"] for it in rows if it["origin"] == "LHR"} == {"1"}


def test_two_costs_are_weighed_at_the_scenarios_cut_and_only_the_last_front_stays(project, visit):
    first = find(project, "risk", "fitness")
    project.edit(reduction=30)
    analyst = visit(project.app, f"{project.path}/trade-offs", width=380)
    analyst.sees("Open this plan")
    analyst.choose("Weigh", "Passengers")
    analyst.choose("against", "Fairness among airlines")
    analyst.click("Find trade-offs")
    analyst.sees("Unevenness among airlines", "#front")
    assert analyst.script("return document.documentElement.scrollWidth <= innerWidth")
    for point in project.get("/fronts")["points"]:
        infections = point["totals"]["amounts"]["infections"]
        assert infections["lost"] >= 0.3 * infections["all"] * (1 - 1e-9)
    with pytest.raises(Exception, match="404|no such"):
        project.app.call("POST", project.address(f"/fronts/{first['number']}/points/0"))

    project.edit(reduction=40)
    analyst.open(f"{project.path}/trade-offs")
    analyst.sees("The scenario has changed since")


@pytest.mark.parametrize("aims", [("risk", "risk"), ("risk", "luck")])
def test_it_needs_two_different_aims(project, aims):
    with pytest.raises(Exception, match="two different things"):
        find(project, *aims)
