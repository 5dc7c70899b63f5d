"""The planning application's pages: for every reader, with any names, and in two tabs at once."""

import csv

import openpyxl
import pytest
from local_app import Project
from selenium.webdriver import ActionChains, Keys

HOSTILE = "<img src=x onerror=alert(1)>"
FORMULA = "=1+HYPERLINK(A1)"


def example(app, **settings):
    project = Project.create(app, example="synthetic")
    project.edit(**{"seconds": 1} | settings)
    return project


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (390, "dark")])
def test_axe_finds_nothing_and_no_page_scrolls_sideways(serve, visit, width, scheme):
    analyst = visit(serve("--token", "word"), width=width, scheme=scheme)

    def check():
        analyst.settle()
        assert analyst.findings() == []
        assert analyst.script("return document.documentElement.scrollWidth") <= width

    check()
    analyst.fill("Token", "word", Keys.ENTER)
    analyst.click("Try an example")
    analyst.sees("Synthetic flights, with every route open")
    analyst.sees("Synthetic data", "header")
    analyst.click("Advanced")
    analyst.fill("Seconds to search", "1")
    analyst.add_rule("Keep open", "London")
    analyst.add_rule("Keep closed", "LHR")
    analyst.sees("contradict")
    analyst.element("#picker").send_keys("ma")
    analyst.sees("Madrid", "#options")
    check()
    analyst.press(Keys.ESCAPE)
    analyst.click("Remove the rule for London LHR")
    analyst.click("Find plan")
    analyst.plan(1)
    analyst.click(analyst.rows(".routes")[0][0])
    analyst.click("Date by date")
    analyst.click("Pin open: This route")
    analyst.plan(2)
    check()
    for link, phrase in [("Compare", "Overall cost"), ("Data", "Not used")]:
        analyst.click(link)
        analyst.sees(phrase)
        check()
    analyst.click("Volery: all projects")
    analyst.sees("2 plans")
    check()
    analyst.click("Delete Synthetic example")
    check()
    analyst.open("/projects/elsewhere")
    analyst.sees("There is no such page")
    check()


def test_axe_and_the_console_do_show_a_fault(serve, visit):
    analyst = visit(serve())
    analyst.script("arguments[0].textContent = ''", analyst.control("Try an example"))
    assert [it[:2] for it in analyst.findings()] == [("critical", "button-name")]
    elsewhere = analyst.app.url.replace("127.0.0.1", "localhost")
    analyst.script("return fetch(arguments[0]).catch(() => null)", elsewhere)
    assert any("Content Security Policy" in it for it in analyst.complaints())


def test_the_keyboard_alone_goes_from_the_example_to_a_download(serve, visit):
    analyst = visit(serve())

    def use(name, *keys):
        target = analyst.control(name) if isinstance(name, str) else name
        is_ahead = "return document.activeElement.compareDocumentPosition(arguments[0]) & 4"
        for _ in range(200):
            if analyst.driver.switch_to.active_element == target:
                return analyst.press(*keys or [Keys.ENTER])
            keyboard = ActionChains(analyst.driver, duration=0)
            if not analyst.script(is_ahead, target):
                keyboard.key_down(Keys.SHIFT)
            keyboard.send_keys(Keys.TAB).key_up(Keys.SHIFT).perform()
        raise AssertionError(f"the Tab key never reaches {name}")

    use("Try an example")
    use("Reduction, in per cent", Keys.LEFT, Keys.LEFT)
    use("Move Visitor spending down", Keys.SPACE, Keys.SPACE)
    analyst.sees("Visitor spending", "#ranking li:nth-child(3)")
    use("Leave out Airport fees")
    use(analyst.element("#picker"), "lon")
    analyst.sees("London LHR", "#options")
    second = analyst.texts("#options b")[1]
    analyst.press(Keys.DOWN, Keys.ENTER)
    analyst.sees(second, ".rules")
    use("Advanced")
    use("Seconds to search", "1")
    use("Find plan")
    analyst.plan(1)
    analyst.sees("48% cut", ".lead")

    pictures = {analyst.picture()}
    for key in ["+", Keys.LEFT]:
        use(analyst.element("canvas"), key)
        pictures.add(analyst.picture())
    assert len(pictures) == 3
    use("Filter the routes by place or airline", "CDG FCO")
    use("Paris CDG → Rome FCO")
    use("Pin closed: France")
    analyst.plan(2)
    analyst.press(Keys.ESCAPE)
    assert analyst.driver.switch_to.active_element.text == "Paris CDG → Rome FCO"
    analyst.settle()
    use("Plan for 70%")
    analyst.plan(3)
    use("Download CSV")
    analyst.until("it is saved", (analyst.downloads / "plan.csv").exists)
    use("Compare with plan 2")
    analyst.sees("The plans differ")
    use("Rename")
    analyst.press("Typed", Keys.ENTER)
    analyst.sees("Typed", "h1")


def test_open_and_closed_differ_in_words_signs_and_lines(serve, visit):
    project = example(serve())
    project.finished(project.find())
    analyst = visit(project.app, project.path)
    analyst.plan(1)
    analyst.script(
        """
        const { stroke } = CanvasRenderingContext2D.prototype;
        CanvasRenderingContext2D.prototype.stroke = function (shape) {
          if (!shape) window.dashed.add(this.getLineDash().length > 0);
          stroke.apply(this, arguments);
        };
        window.dashed = new Set();
        """
    )
    for shown, is_closed in [("Open throughout", False), ("Closed, or partly", True)]:
        analyst.settle()
        analyst.script("window.dashed.clear()")
        analyst.choose("Routes to show", shown)
        analyst.settle()
        assert analyst.script("return [...window.dashed]") == [is_closed]
        states = {row[1][:8] for row in analyst.rows(".routes")}
        assert states and states <= ({"✕ Closed", "◐ Closed"} if is_closed else {"● Open"})


def test_names_from_files_stay_text(serve, visit, tmp_path):
    flights = tmp_path / f"{HOSTILE}.csv"
    heading = "date,origin,destination,airline,passengers,risk,revenue,area,origin_city"
    with flights.open("w", newline="") as file:
        rows = [[*heading.split(","), f"<b>{HOSTILE}"]]
        for at, (origin, name) in enumerate([("LHR", HOSTILE), ("CDG", FORMULA), ("FRA", "Plain")]):
            rows.append(
                ["2020-09-17", origin, "MAD", name, 100, 3 - at, 50, FORMULA, name, HOSTILE]
            )
        csv.writer(file).writerows(rows)
    analyst = visit(serve())
    analyst.drop(flights)
    analyst.sees(f"<b>{HOSTILE}", ".columns")
    analyst.sees(HOSTILE, "h1")
    analyst.click("Go on to the scenario")
    analyst.fill("Reduce imported infections by", "80")
    analyst.add_rule("Keep closed", "onerror")
    analyst.sees(HOSTILE, ".rules")
    analyst.click("Find plan")
    analyst.plan(1)
    for name in (HOSTILE, FORMULA):
        analyst.sees(name.upper(), "#burden")
    analyst.click(analyst.rows(".routes")[0][0])
    analyst.sees(f"Flown by {HOSTILE.upper()}", ".detail")
    assert len(analyst.texts("img")) == 1

    assert "<img src=x" not in analyst.download("Download brief").read_text().lower()
    book = openpyxl.load_workbook(analyst.download("Download Excel"))
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert any(FORMULA in str(it.value) for it in cells)
    assert not any(it.data_type == "f" for it in cells)


def test_a_second_tab_is_asked_before_it_changes_what_it_has_not_seen(serve, visit):
    project = example(serve())
    analyst = visit(project.app, project.path)
    analyst.sees("passengers bring")

    def settings():
        now = project.get()["scenario"]["settings"]
        return now["reduction"], now["period_days"]

    project.edit(reduction=30)
    analyst.choose("A decision holds for", "A day")
    analyst.sees("This project has changed", "dialog")
    assert settings() == (30, 7)
    analyst.click("Apply my change to it")
    analyst.until("both changes are kept", lambda: settings() == (30, 1))

    project.edit(reduction=20)
    analyst.fill("Reduce imported infections by", "90")
    analyst.click("Drop my change")
    box = analyst.control("Reduce imported infections by")
    analyst.until("it shows the other's", lambda: box.get_property("value") == "20")

    project.edit(reduction=10)
    analyst.click("Find plan")
    analyst.sees("changed in another tab", "#alerts")
    assert settings() == (10, 1) and project.get("/plans") == []
    assert all("409" in it for it in analyst.complaints())


def test_an_edit_made_while_the_server_is_down_is_kept_and_marked(serve, visit):
    project = example(serve())
    analyst = visit(project.app, project.path)
    analyst.sees("1 to 12", ".pager")
    analyst.settle()
    project.app.kill()
    analyst.fill("Reduce imported infections by", "35")
    analyst.sees("Not saved", "header")
    project.app.start()
    analyst.click("Not saved. Try again")
    analyst.until("it is saved", lambda: project.get()["scenario"]["settings"]["reduction"] == 35)
    assert all("net::ERR_" in it for it in analyst.complaints())


def test_a_plan_is_in_view_on_a_telephone(serve, visit):
    project = example(serve())
    project.finished(project.find())
    analyst = visit(project.app, project.path, width=390, height=800)
    analyst.plan(1)
    assert (
        0 < analyst.script("return document.querySelector('.decision').getClientRects()[0].y") < 400
    )
