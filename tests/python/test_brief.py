"""The brief and the workbook of `volery air plan`, against arithmetic that shares no code."""

import json
import re
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from brief_audit import Audit, Page
from brief_flights import (
    grouped,
    lost,
    read_plans,
    share,
    spanish_flights,
    synthetic_flights,
    total,
    weights,
)
from reports import write_csv

RANKING = ["revenue", "revenue_spread", "airline_spread", "fees", "fee_spread", "passengers"]
RANKING += ["connectivity"]
SCENARIO = f"[[scenarios]]\nname = 'half'\nrisk_reduction_percent = 50\nranking = {RANKING}\n"
SPAIN = """
flights = "spain-2020"
from = 2020-09-17
to = 2020-09-30
period_days = 7
keep_open = [{ origins = ["BRU", "CDG"] }]
minimum_traffic = [{ destinations = ["LPA", "TFS"], percent = 80 }]
"""
SYNTHETIC = """
flights = "flights.csv"
keep_open = [{ origins = ["SO1"] }]
minimum_traffic = [{ destinations = ["SD2"], percent = 80 }]
"""
HOSTILE = ["<script>alert()</script>", "=SUM(A:A)"]


@dataclass
class Brief:
    folder: Path
    audit: Audit
    sheets: dict

    @property
    def page(self):
        return (self.folder / "plan/brief.html").read_text(encoding="utf-8")


def table(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def matched(flights, keep):
    flights = [it for it in flights if keep(it)]
    return [total(flights, "closures"), round(total(flights, "passengers"))]


def plan(volery, folder, keys, flights, quotes, names):
    (folder / "campaign.toml").write_text(SCENARIO + keys, encoding="utf-8")
    arguments = ["campaign.toml", "--scenario", "half", "--out", "plan", "--seconds", 2, "--json"]
    bound = json.loads(volery("air", "plan", *arguments, cwd=folder).stdout)["bound"]
    plans = read_plans(folder / "plan/alternatives.csv")
    assert read_plans(folder / "plan/plan.csv") == {"open": plans["open"]}
    workbook = openpyxl.load_workbook(folder / "plan/plan.xlsx")
    assert not any(cell.data_type == "f" for sheet in workbook for row in sheet for cell in row)
    sheets = {sheet.title: list(sheet.values) for sheet in workbook}

    # The flight files name no countries, and the errors are drawn by lot: both are in the workbook.
    start = [row[0] for row in sheets["Summary"]].index("Factors tried on the risk")
    heading, *rows = sheets["Summary"][start:]
    factors = {it: {row[1]: row[at] for row in rows} for at, it in enumerate(heading) if at > 1}
    codes = {row[0]: row[1] for row in rows}
    countries = {
        row["Origin"]: codes.get(row["Country"], row["Origin"])
        for row in table(sheets["Connections"])
    }
    for flight in flights:
        names |= {flight.origin, flight.destination, flight.airline, *flight.area.split()}
    audit = Audit(flights, plans, weights(RANKING), 50, countries, names, quotes, bound, factors)
    return Brief(folder, audit, sheets)


@pytest.fixture(scope="module")
def synthetic(volery, tmp_path_factory):
    folder = tmp_path_factory.mktemp("synthetic")
    rows = [
        it.split(",") for it in volery("air", "generate", "--connections", 600).stdout.splitlines()
    ]
    header = rows[0] + ["origin_name"]
    named = [[*row, HOSTILE[len(row[1]) % 2]] for row in rows[1:]]
    text = "".join(",".join(row) + "\n" for row in [header, *named])
    (folder / "flights.csv").write_text(text, encoding="utf-8")
    flights = synthetic_flights(folder / "flights.csv")
    quotes = {
        "^Keep .*%": [80],
        "^SO1": matched(flights, lambda it: it.origin == "SO1"),
        "to SD2.*passengers$": [
            len({it.origin for it in flights if it.destination == "SD2"}),
            *matched(flights, lambda it: it.destination == "SD2"),
        ],
    }
    return plan(volery, folder, SYNTHETIC, flights, quotes, set())


@pytest.fixture(scope="module")
def spain(volery, data_folder, tmp_path_factory):
    flights = spanish_flights(data_folder / "air/days", date(2020, 9, 17), date(2020, 9, 30))
    canaries = {it.origin for it in flights if it.destination in ("LPA", "TFS")}
    quotes = {
        "^Keep .*%": [80],
        "^BRU": matched(flights, lambda it: it.origin in ("BRU", "CDG")),
    }
    brief = plan(
        volery, tmp_path_factory.mktemp("spain"), SPAIN, flights, quotes, {"spain-2020", "4.0"}
    )
    quotes["to LPA.*passengers$"] = [
        len(canaries),
        len({brief.audit.countries[it] for it in canaries}),
        *matched(flights, lambda it: it.destination in ("LPA", "TFS")),
    ]
    return brief


@pytest.fixture(params=["synthetic", "spain"])
def brief(request):
    return request.getfixturevalue(request.param)


def test_every_number_is_recomputed(brief):
    assert brief.audit.faults(brief.page) == []
    sections = [it.attributes["id"] for it in Page(brief.page).root.walk() if it.tag == "section"]
    parts = "decision order price policies rules curve burden firmness assumptions"
    assert sections == parts.split()
    assert 'data-figure="gap"' in brief.page


def test_a_wrong_or_an_untagged_number_is_caught(synthetic):
    page, faults = synthetic.page, synthetic.audit.faults

    def misprint(match):
        return f"{match[1]}{int(match[2]) % 9 + 1}"

    figure = r'(data-figure="(?!dates|unreached)[^"]*">(?:[^<\d&]*?(?<![A-Z])))(\d)'
    wrong, changed = re.subn(figure, misprint, page)
    assert len(faults(wrong)) == changed > 200
    assert faults(page.replace("</h1>", " in 3 steps</h1>")) == ["unchecked:  in 3 steps"]
    shorter = re.sub(r"<li [^>]*data-to.*?</li>", "", page, count=1)
    assert faults(shorter) == ["the order is not the plan"]
    assert "the chart's ticks are uneven" in faults(page.replace(">40</text>", ">45</text>"))


def test_side_plans_are_what_their_names_say(brief):
    audit = brief.audit
    flights, plans = audit.flights, audit.plans
    assert 20 <= len(plans) <= 35
    for name, closed in plans.items():
        target = int(name[4:]) / 100 if re.fullmatch(r"cut_\d+", name) else 0.5
        factors = audit.factors.get(name, {})
        risks = [(it.infections * factors.get(audit.countries[it.origin], 1), it) for it in flights]
        cut = sum(risk for risk, it in risks if it.key in closed) / sum(it[0] for it in risks)
        assert target - 1e-9 <= cut < target + 0.05, name
        if name.startswith("without"):
            assert audit.cost(name) <= audit.cost("open") + 1e-12

    countries = list(grouped(flights, audit.key("country")).values())
    countries.sort(key=lambda it: total(it, "infections") / total(it, "passengers"))
    banned = [share(it, plans["ban_riskiest"], "closures") for it in countries]
    assert banned == sorted(banned) and sum(0 < it < 1 for it in banned) <= 1
    alike = share(flights, plans["cut_alike"], "closures")
    for route in grouped(flights, lambda it: (it.origin, it.destination)).values():
        expected = alike * total(route, "closures")
        assert lost(route, plans["cut_alike"], "closures") == pytest.approx(expected, abs=1.2)
    assert "closes flights that must stay open" in brief.page


def test_the_order_shows_the_places_and_marks_that_it_means(brief):
    audit = brief.audit
    cities = {
        it["Destination"]: it["Destination city"] for it in table(brief.sheets["Connections"])
    }
    firm = audit.plans["open"].intersection(*audit.several("trials"))
    (order,) = Page(brief.page).root.having("order")
    for line in (it for it in order.walk() if it.tag == "li"):
        names = [it.text() for it in line.walk() if "data-name" in it.attributes]
        for name, code in zip(
            names, filter(None, line.attributes["data-to"].split(",")), strict=True
        ):
            assert name in (code, cities[code], f"{cities[code]} {code}")
        if origin := line.inherited("data-from"):
            assert origin in line.parent.parent.parent.text()
        assert bool(line.having("firm")) == (audit.ordered(line) <= firm)


def test_the_workbook_holds_the_plan(brief, volery):
    flights, closed = brief.audit.flights, brief.audit.plans["open"]
    assert list(brief.sheets) == ["Order", "Connections", "Summary"]
    connections = grouped(flights, lambda it: it.key)
    titles = {"infections": "Infections, estimated", "passengers": "Passengers"}
    titles |= {"spending": "Visitor spending", "fees": "Airport fees", "flights": "Flights"}
    rows = table(brief.sheets["Connections"])
    assert len(rows) == len(connections)
    for row in rows:
        key = row["Date"].date(), row["Origin"], row["Destination"]
        assert row["Open"] == (key not in closed)
        for quantity, title in titles.items():
            assert row[title] == pytest.approx(total(connections[key], quantity))

    routes, ordered = grouped(flights, lambda it: (it.origin, it.destination)), set()
    for row in table(brief.sheets["Order"]):
        first, last = row["First day closed"].date(), row["Last day closed"].date()
        within = [
            it for it in routes[row["Origin"], row["Destination"]] if first <= it.date <= last
        ]
        assert row["Passengers lost"] == total(within, "passengers")
        ordered |= {it.key for it in within}
    assert ordered == closed

    summary = {row[0]: row[1:4] for row in brief.sheets["Summary"]}
    for quantity, title in titles.items():
        part, whole = lost(flights, closed, quantity), total(flights, quantity)
        assert summary[title] == pytest.approx((part, whole, part / whole))
    assert summary["Overall cost"][2] == pytest.approx(100 * brief.audit.cost("open"))

    arguments = ["campaign.toml", "--scenario", "half", "plan/plan.xlsx", "--json"]
    scored = json.loads(volery("air", "evaluate", *arguments, cwd=brief.folder).stdout)
    assert scored["feasible"] and scored["fitness"] == pytest.approx(brief.audit.cost("open"))


def test_names_stay_text_and_made_up_flights_say_so(synthetic):
    assert {it["Origin city"] for it in table(synthetic.sheets["Connections"])} == set(HOSTILE)
    assert "<script" not in synthetic.page and "&lt;script&gt;" in synthetic.page
    assert "The flights are synthetic" in synthetic.page
    assert any("The flights are synthetic" in (row[0] or "") for row in synthetic.sheets["Summary"])


def test_the_brief_names_the_airport_that_a_rule_missed(spain):
    assert (spain.audit.countries["ORY"], spain.audit.countries["LHR"]) == ("FR", "GB")
    assert "ORY" in Page(spain.page).root.having("nearby")[0].text()


LEGIBLE = """
const shown = [...document.querySelectorAll('svg text')].filter(it => it.getClientRects().length);
const boxes = shown.map(it => it.getBoundingClientRect());
const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 2;
const size = it => parseFloat(getComputedStyle(it).fontSize)
    * Math.hypot(it.getScreenCTM().a, it.getScreenCTM().b);
return [
    Math.min(...shown.map(size)),
    shown.filter((_, a) => boxes.some((box, b) => a < b && meet(boxes[a], box)))
        .map(it => it.textContent),
];
"""


def test_the_page_is_legible_on_a_desk_and_a_phone_and_prints_whole(brief, browse):
    for width in (1280, 390):
        page = browse(brief.folder / "plan/brief.html", width=width)
        assert page.get_log("browser") == []
        assert page.execute_script("return document.documentElement.scrollWidth") <= width
        smallest, colliding = page.execute_script(LEGIBLE)
        assert smallest >= 10 and colliding == []
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    cut_off = "it => !it.clientHeight || it.scrollHeight > it.clientHeight + 1"
    assert not page.execute_script(
        f"return [...document.querySelectorAll('.chapter')].some({cut_off})"
    )
    page.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})


def test_every_number_of_a_comparison_is_recomputed(synthetic, volery, browse):
    audit, folder = synthetic.audit, synthetic.folder
    first, second = audit.plans["open"], audit.plans["cut_alike"]
    keys = sorted({it.key for it in audit.flights})
    rows = [(*key, int(key not in second)) for key in keys]
    write_csv(folder / "alike.csv", rows, ["date", "origin", "destination", "open"])
    arguments = ["campaign.toml", "plan/plan.csv", "alike.csv", "--out", "both.html"]
    volery("air", "compare", *arguments, cwd=folder)
    plans = {"first": first, "second": second, "open": first}
    plans |= {"only_first": first - second, "only_second": second - first}
    page = (folder / "both.html").read_text(encoding="utf-8")
    assert replace(audit, plans=plans, costs={}).faults(page) == []
    assert len(Page(page).root.having("order")) == 2 and "breaks the rules" in page
    phone = browse(folder / "both.html", width=390)
    assert phone.execute_script("return document.documentElement.scrollWidth") <= 390


def test_a_campaign_links_to_a_brief_for_each_scenario(volery, tmp_path):
    campaign = "runs = 1\nbudget = { iterations = 50 }\nalgorithms = [{ name = 'auto' }]\n"
    campaign += SCENARIO.replace("= 50", "= [30, 60]") + "synthetic = { connections = 200 }\n"
    (tmp_path / "campaign.toml").write_text(campaign, encoding="utf-8")
    volery("run", "campaign.toml", "--out", "out", cwd=tmp_path)
    volery("report", "out", "--out", "again", cwd=tmp_path)
    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    links = set(re.findall(r'href="(briefs/[^"]*)"', report))
    assert links == {"briefs/half-30.html", "briefs/half-60.html"}
    for link in links:
        page = (tmp_path / "out" / link).read_bytes()
        assert page == (tmp_path / "again" / link).read_bytes()
        assert b"It is proven" in page

    (tmp_path / "other.toml").write_text(campaign.replace("[30, 60]", "40"), encoding="utf-8")
    volery("run", "other.toml", "--out", "other", cwd=tmp_path)
    volery("report", "other", "--out", "again", cwd=tmp_path)
    assert [it.name for it in (tmp_path / "again/briefs").iterdir()] == ["half.html"]
