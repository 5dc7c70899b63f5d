"""An analyst's whole way through the planning application, in Chromium and on public data.

The figures on the page are checked against sums over the source files.
"""

import csv
import json
import re
import zipfile
from collections import Counter

import openpyxl
import pytest
from local_app import Project
from selenium.webdriver import ActionChains, Keys


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def number(text):
    return float(re.search(r"\d[\d,.]*", text)[0].replace(",", ""))


def total(flights, column="pasajeros"):
    return sum(float(it[column]) for it in flights)


def on_route(flights, origin, destination):
    return [it for it in flights if (it["origen"], it["destino"]) == (origin, destination)]


def cancelled(analyst, flights):
    """The flights that the plan on the page closes, by its CSV."""
    rows = read(analyst.download("Download CSV"))
    closed = {(it["date"], it["origin"], it["destination"]) for it in rows if it["open"] == "0"}
    return [it for it in flights if (it["date"], it["origen"], it["destino"]) in closed]


def passengers_lost(analyst):
    return number(analyst.text("[data-quantity=passengers] .figure"))


def set_date(analyst, name, date):
    # The order in which a date is typed depends on the machine's language.
    change = "arguments[0].value = arguments[1]; arguments[0].dispatchEvent(new Event('change'))"
    analyst.script(change, analyst.control(name), date)


@pytest.fixture
def flights(data_folder):
    days = [f"2020-09-{day}" for day in range(17, 27)]
    return [it | {"date": day} for day in days for it in read(data_folder / f"air/days/{day}.csv")]


def set_the_scenario(analyst, flights):
    set_date(analyst, "Last day", "2020-10-05")
    analyst.sees("spain-2020: there is no file for 2020-10-01", "#to-problem")
    set_date(analyst, "Last day", "2020-09-26")
    analyst.sees(f"{total(flights):,.0f} passengers", ".lead")
    analyst.fill("Reduce imported infections by", "95")
    analyst.choose("A decision holds for", "3 days")

    assert all(analyst.texts("#ranking small")) and len(analyst.texts("#ranking li")) == 7
    held, first = analyst.element("#rank-airline_spread .grip"), analyst.element("#rank-revenue")
    analyst.script("arguments[0].scrollIntoView({block: 'center'})", held)
    ActionChains(analyst.driver).drag_and_drop(held, first).perform()
    analyst.sees("Fairness among airlines", "#ranking li:first-child")
    analyst.control("Move Passengers up").send_keys(Keys.ENTER)
    analyst.press(Keys.ENTER)
    analyst.sees("Passengers", "#ranking li:nth-child(4)")

    analyst.add_rule("Keep open", "paris")
    analyst.sees("With “Keep open: Paris”, infections can fall by at most", "#cut")
    analyst.fill("Reduce imported infections by", "40")
    analyst.add_rule("Keep closed", "France")
    analyst.sees("“Keep open: Paris” and “Keep closed: France” contradict", "#rule-1")
    analyst.click("Find plan")
    analyst.sees("contradict", ".problem:focus")
    analyst.click("Remove the rule for France")
    analyst.add_rule("Keep closed", "GRU")
    analyst.add_rule("Keep a share", "RYR")
    analyst.fill("At least% of its passengers fly", "80")
    analyst.sees("connections", "#rule-2")
    assert analyst.texts(".problem") == []


def find_stop_and_continue(analyst, flights):
    analyst.click("Advanced")
    analyst.fill("Seconds to search", "600")
    analyst.click("Find plan")
    analyst.sees("Proved within", "#proof")
    first = number(analyst.text("#proof"))
    analyst.until("the gap closes", lambda: number(analyst.text("#proof")) < first or first < 0.5)
    for button, state in [("Stop", "Stopped after"), ("Continue", "Searching")]:
        analyst.click(button)
        analyst.sees(state, ".proof")

    closed = cancelled(analyst, flights)
    analyst.sees("Stopped after", ".proof")
    assert passengers_lost(analyst) == total(closed)
    assert 0.4 <= total(closed, "sir") / total(flights, "sir") < 0.41
    origins = Counter(it["origen"] for it in closed)
    assert origins["CDG"] == origins["ORY"] == 0
    assert origins["GRU"] == sum(it["origen"] == "GRU" for it in flights) > 0
    ryanair = [total(it for it in part if it["companyia"] == "RYR") for part in (closed, flights)]
    assert ryanair[0] <= 0.2 * ryanair[1]
    analyst.fill("Seconds to search", "2")
    return closed


def explore(analyst, flights, closed):
    routes = {(it["origen"], it["destino"]) for it in flights}
    analyst.sees(f"of {len(routes)} routes", ".pager")
    analyst.click("Passengers", ".routes")
    busiest = max(total(on_route(flights, *route)) for route in routes)
    assert number(analyst.rows(".routes")[0][4]) == busiest
    analyst.choose("Routes to show", "Closed, or partly")
    analyst.sees(f"of {len({(it['origen'], it['destino']) for it in closed})} routes", ".pager")
    analyst.choose("Routes to show", "All routes")

    analyst.control("Day").send_keys(Keys.RIGHT, Keys.RIGHT)
    second = {(it["origen"], it["destino"]) for it in flights if it["date"] == "2020-09-18"}
    analyst.sees(f"of {len(second)} routes", ".pager")
    analyst.control("Day").send_keys(Keys.HOME)

    lost = Counter()
    for it in closed:
        lost[it["companyia"]] += int(it["pasajeros"])
    airline, passengers = lost.most_common(1)[0]
    analyst.sees(f"{airline}\n{passengers:,}", "#burden")

    before = analyst.picture()
    analyst.click("Zoom in")
    assert analyst.picture() != before
    analyst.fill("Filter the routes by place or airline", "doha zaragoza")
    analyst.sees("1 to 1 of 1 route", ".pager")
    analyst.click("Fit these routes")
    analyst.click_on_a_line()
    analyst.sees("Doha DOH → Zaragoza ZAZ", "#route")
    shown = {row[0]: row[1] for row in analyst.rows(".detail > .scroller")}
    own = on_route(flights, "DOH", "ZAZ")
    assert (number(shown["Flights"]), number(shown["Passengers"])) == (len(own), total(own))
    assert number(shown["Infections"]) == pytest.approx(total(own, "sir"), rel=0.005)
    assert number(shown["Fees"]) == pytest.approx(total(own, "tasas"), rel=0.005)


def pin(analyst, flights, closed):
    assert on_route(closed, "DOH", "ZAZ")
    analyst.click("Pin open: This route")
    analyst.plan(2)
    pinned = cancelled(analyst, flights)
    assert not on_route(pinned, "DOH", "ZAZ")
    cost = analyst.text("#cost")
    assert re.match(r"Pinning Doha DOH → Zaragoza ZAZ open cost [\d.]+ points", cost)
    assert f"{total(pinned) - total(closed):,.0f} more passengers lose" in cost

    analyst.click("Pin closed: Qatar")
    analyst.sees("That pin is not possible", ".detail")
    analyst.fill("Filter the routes by place or airline", "lisbon")
    analyst.click("Lisbon LIS → Madrid MAD")
    analyst.click("Pin closed: Portugal")
    analyst.plan(3)
    analyst.sees("Pinning Portugal closed cost", "#cost")
    assert {row[1] for row in analyst.rows(".routes")} == {"✕ Closed"}


def compare_and_download(analyst, flights, volery):
    smaller = passengers_lost(analyst)
    analyst.click("Plan for 60%")
    analyst.plan(4)
    closed = cancelled(analyst, flights)
    assert 0.6 <= total(closed, "sir") / total(flights, "sir") < 0.61

    sheets = openpyxl.load_workbook(analyst.download("Download Excel"))
    connections = {(it["date"], it["origen"], it["destino"]) for it in flights}
    assert len(connections) + 1 in [sheet.max_row for sheet in sheets]
    brief = re.sub("<[^>]*>", "", analyst.download("Download brief").read_text())
    assert analyst.text(".decision") in brief
    campaign = analyst.download("Download campaign file")
    scored = volery("air", "evaluate", campaign, analyst.downloads / "plan.xlsx", "--json")
    score = json.loads(scored.stdout)
    assert score["feasible"]
    assert f"Overall cost: {100 * score['fitness']:.2f} points" in analyst.text(".proof")

    analyst.click("Compare with plan 3")
    analyst.sees("The plans differ on")
    (row,) = [row for row in analyst.rows(".sides") if row[0] == "Passengers lost"]
    assert [number(it) for it in row[1:]] == [smaller, total(closed), total(closed) - smaller]
    analyst.driver.back()
    analyst.plan(4)


def come_back(analyst):
    address, lost = analyst.path, passengers_lost(analyst)
    analyst.driver.get("about:blank")
    analyst.app.kill()
    analyst.app.start()
    analyst.open("/")
    analyst.click("Rename Spain, September 2020")
    analyst.fill("Name", "Autumn", Keys.ENTER)
    analyst.click("Copy Autumn")
    analyst.click("Autumn (copy)")
    analyst.plan(4)
    assert analyst.path != address and passengers_lost(analyst) == lost
    analyst.driver.back()
    analyst.click("Delete Autumn (copy)")
    analyst.click("Delete", "dialog")
    analyst.until("one is left", lambda: analyst.texts(".projects a") == ["Autumn"])
    analyst.open(address)
    analyst.plan(4)
    assert passengers_lost(analyst) == lost and len(analyst.rows("#history")) == 4


def test_the_seven_steps_on_the_spanish_flights(serve, visit, data_folder, flights, volery):
    analyst = visit(serve(data=data_folder))
    analyst.click("Try an example")
    analyst.sees("692,881 passengers", ".lead")
    set_the_scenario(analyst, flights)
    closed = find_stop_and_continue(analyst, flights)
    explore(analyst, flights, closed)
    pin(analyst, flights, closed)
    compare_and_download(analyst, flights, volery)
    come_back(analyst)


def test_own_files_are_previewed_corrected_and_planned(serve, visit, data_folder, tmp_path, volery):
    segments = data_folder / "air-elsewhere/us-t100-2026-02.csv"
    arrivals = [it for it in read(segments) if it["DEST_COUNTRY"] == "US" != it["ORIGIN_COUNTRY"]]
    rates = {it["ORIGIN_COUNTRY"]: "0,1" for it in arrivals} | {"MX": "2,5"}
    made_up = tmp_path / "rates.csv"
    made_up.write_text("Land;Quote\n" + "".join(f"{it};{rates[it]}\n" for it in rates))

    analyst = visit(serve())
    analyst.drop(made_up, segments)
    analyst.sees("the header has no column country")
    analyst.choose("Read Land as", "Country")
    analyst.choose("Read Quote as", "Prevalence, in per cent")
    analyst.sees("8,392,876", ".facts")
    assert analyst.text("h1") == "us-t100-2026-02"
    mexican = total((it for it in arrivals if it["ORIGIN_COUNTRY"] == "MX"), "PASSENGERS")
    infected = 0.001 * 8_392_876 + 0.024 * mexican
    assert number(analyst.texts(".facts dd")[-1]) == pytest.approx(infected, rel=0.005)
    assert analyst.control("Read UNIQUE_CARRIER as").get_attribute("value") == "airline"
    analyst.choose("Read UNIQUE_CARRIER_NAME as", "Airline")
    unused = analyst.control("Read UNIQUE_CARRIER as")
    analyst.until("the old column is let go", lambda: unused.get_attribute("value") == "")

    analyst.click("Go on to the scenario")
    analyst.sees("notes on this scenario", "#notes")
    analyst.click("Advanced")
    analyst.fill("Seconds to search", "1")
    analyst.click("Find plan")
    analyst.plan(1)
    analyst.sees("AMERICAN AIRLINES", "#burden")
    zipfile.ZipFile(analyst.download("Download all, with the data")).extractall(tmp_path / "all")
    files = ["scenario/campaign.toml", "plan/plan.csv"]
    score = json.loads(volery("air", "evaluate", *files, "--json", cwd=tmp_path / "all").stdout)
    assert score["feasible"] and round(score["passengers"] * 8_392_876) == passengers_lost(analyst)


def test_day_files_and_case_counts_give_the_scenario_of_the_command_line(
    serve, visit, data_folder, tmp_path, volery
):
    days = [data_folder / f"air/days/2020-09-{day}.csv" for day in (17, 18)]
    cases, people = (
        data_folder / f"air-elsewhere/jhu-{it}.csv" for it in ("confirmed", "countries")
    )
    analyst = visit(serve())
    analyst.drop(cases, people, *days)
    analyst.sees("the cumulative cases on each day")
    analyst.choose("What jhu-countries.csv holds", "Case counts or prevalence")
    analyst.sees("hold the same kind of table")
    analyst.choose("What jhu-countries.csv holds", "Populations")
    analyst.click("Go on to the scenario")
    analyst.click("Advanced")
    analyst.fill("Seconds to search", "3")
    analyst.choose_value("Algorithm", "ebpso")
    analyst.click("Find plan")
    analyst.plan(1)
    analyst.sees("EBPSO", ".lead .eyebrow")

    flags = ["--flights", days[0].parent, "--from", "2020-09-17", "--to", "2020-09-18"]
    flags += ["--cases", cases, "--populations", people, "--reduction", 50, "--seconds", 1]
    volery("air", "plan", *flags, "--out", tmp_path / "plan")
    plan = analyst.download("Download CSV")
    scored = volery("air", "evaluate", tmp_path / "plan/scenario.toml", plan, "--json")
    score = json.loads(scored.stdout)
    assert score["feasible"]
    assert f"Overall cost: {100 * score['fitness']:.2f} points" in analyst.text(".proof")


def test_a_server_killed_in_a_search_leaves_the_project_whole(serve, visit, data_folder):
    app = serve(data=data_folder)
    analyst = visit(app)
    analyst.click("Try an example")
    analyst.add_rule("Keep closed", "Brazil")
    analyst.click("Advanced")
    analyst.fill("Seconds to search", "600")
    analyst.click("Find plan")
    analyst.sees("Proved within", "#proof")
    project = Project(app, analyst.path.split("/")[2])
    saved = project.get()
    app.kill()
    analyst.sees("The server does not answer")
    app.start()

    analyst.sees("this is what it had saved", ".proof")
    assert all("net::ERR_" in it for it in analyst.complaints())
    assert project.get() == saved
    analyst.driver.refresh()
    analyst.plan(1)
    analyst.sees("Brazil", ".rules")
    assert analyst.texts("#stale") == []
    rows = read(analyst.download("Download CSV"))
    assert len(rows) == 4987 and {it["open"] for it in rows if it["origin"] == "GRU"} == {"0"}
    analyst.click("Continue")
    analyst.sees("Searching", ".proof")
