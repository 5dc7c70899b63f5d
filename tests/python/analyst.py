"""Uses the planning application in Chromium, by the names that its user sees."""

import json
from importlib.resources import files

from local_cluster import wait_until
from selenium.common import ElementClickInterceptedException, StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

FIND = """
const [name, within] = arguments;
const nameOf = (it) => it.getAttribute("aria-label") ?? (it.labels?.[0] ?? it).textContent;
const all = [...document.querySelectorAll(`${within} :is(a, button, input, select, summary)`)];
return all.find((it) => it.checkVisibility() && nameOf(it).trim() === name);
"""


class Analyst:
    def __init__(self, driver, app, downloads):
        self.driver, self.app, self.downloads = driver, app, downloads
        downloads.mkdir(exist_ok=True)
        behaviour = {"behavior": "allow", "downloadPath": str(downloads)}
        driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)

    def script(self, source, *arguments):
        return self.driver.execute_script(source, *arguments)

    def open(self, path):
        self.driver.get(self.app.url + path)

    @property
    def path(self):
        return self.script("return location.pathname")

    def texts(self, selector):
        # In one step, since a search redraws the page.
        source = "return [...document.querySelectorAll(arguments[0])].map((it) => it.innerText)"
        return self.script(source, selector)

    def text(self, selector):
        return "\n".join(self.texts(selector))

    def rows(self, selector):
        return [row.split("\t") for row in self.texts(f"{selector} tbody tr")]

    def until(self, what, condition):
        try:
            wait_until(what, condition, 120)
        except TimeoutError as late:
            said = self.texts("h1, h2, .problem, .notice, .cost, .proof, #alerts")
            raise AssertionError(f"{late}; the page says {said}") from None

    def sees(self, phrase, selector="body"):
        self.until(f"{selector} says {phrase!r}", lambda: phrase in self.text(selector))

    def element(self, selector):
        find = "return document.querySelector(arguments[0])"
        self.until(f"there is {selector}", lambda: self.script(find, selector))
        return self.script(find, selector)

    def control(self, name, within="body"):
        self.until(f"{name!r} is there", lambda: self.script(FIND, name, within))
        return self.script(FIND, name, within)

    def click(self, name, within="body"):
        def attempt():
            try:
                control = self.control(name, within)
                self.script("arguments[0].scrollIntoView({block: 'center'})", control)
                control.click()
                return True
            except (ElementClickInterceptedException, StaleElementReferenceException):
                return False  # The page moved in between.

        self.until(f"{name!r} can be clicked", attempt)

    def choose(self, name, option):
        Select(self.control(name)).select_by_visible_text(option)

    def choose_value(self, name, value):
        control = self.control(name)
        self.element(f"option[value={value}]")
        Select(control).select_by_value(value)

    def fill(self, name, text, end=Keys.TAB):
        self.control(name).send_keys(Keys.CONTROL, "a", Keys.NULL, Keys.DELETE, text, end)

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def drop(self, *paths):
        self.element("input[type=file]").send_keys("\n".join(map(str, paths)))

    def add_rule(self, effect, typed):
        self.choose("What a new rule does", effect)
        count = len(self.texts(".rules > li"))
        self.element("#picker").send_keys(typed, Keys.ENTER)
        self.element(f"#rule-{count}")

    def settle(self):
        self.until("the page is at rest", lambda: not self.texts("[aria-busy=true]"))

    def picture(self):
        self.settle()
        return self.script("return document.querySelector('canvas').toDataURL()")

    def click_on_a_line(self):
        """Clicks where the pointer finds a route, on the way down the middle of the map."""
        canvas = self.element("canvas")
        self.settle()
        self.script("arguments[0].scrollIntoView({block: 'center'})", canvas)
        for down in range(-200, 200, 8):
            ActionChains(self.driver, duration=0).move_to_element_with_offset(
                canvas, 0, down
            ).perform()
            if "→" in self.text(".map-tip:not([hidden])"):
                return ActionChains(self.driver).click().perform()
        raise AssertionError("no route crosses the middle of the map")

    def plan(self, number):
        """Waits until the page shows this plan, and its search has ended."""
        self.sees(f"Plan {number}:", ".lead .eyebrow")
        self.element(".proof:not([data-state=searching])")

    def download(self, link):
        file = self.downloads / self.control(link).get_attribute("download")
        file.unlink(missing_ok=True)
        self.click(link)
        self.until(f"{file.name} is saved", lambda: file.exists() and file.stat().st_size)
        return file

    def findings(self):
        """What axe holds against the page as it stands."""
        self.script(next(files("selenium_axe_python").rglob("axe.min.js")).read_text())
        run = (
            "axe.run().then((it) => arguments[0](it.violations), (it) => arguments[0](String(it)))"
        )
        return [
            (it["impact"], it["id"], [node["target"] for node in it["nodes"]])
            for it in self.driver.execute_async_script(run)
        ]

    def complaints(self):
        """The console's messages and the requests to other hosts, since the last call."""
        events = [json.loads(it["message"])["message"] for it in self.driver.get_log("performance")]
        sent = [it["params"] for it in events if it["method"] == "Network.requestWillBeSent"]
        urls = [it["request"]["url"].removeprefix("blob:") for it in sent]
        # Chromium draws the icon of a date field from a data URL.
        foreign = [url for url in urls if not url.startswith((f"{self.app.url}/", "data:"))]
        return foreign + [it["message"] for it in self.driver.get_log("browser")]
