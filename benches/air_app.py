"""How soon the planning application answers, timed in Chromium from a click to the drawn page."""

import argparse
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path

from browser import open_chromium, set_screen
from common import VOLERY, data_folder, markdown, volery
from local_app import LocalApp, Project
from selenium.webdriver.chrome.webdriver import WebDriver

# Runs an action, and ends after the first frame in which a condition holds and the map is drawn.
TIMER = """
const end = arguments[0];
const $ = (selector) => document.querySelector(selector);
const says = (selector, phrase) => $(selector)?.textContent.includes(phrase);
const shows = (plan) => says(".eyebrow", `Plan ${plan}:`) && $(".cards");
const type = (selector, value) => {
  $(selector).value = value;
  $(selector).dispatchEvent(new Event("input"));
};
const start = performance.now();
ACTION;
const look = () => {
  if (!(CONDITION) || $(".map[aria-busy=true]")) return requestAnimationFrame(look);
  setTimeout(() => end((performance.now() - start) / 1000));
};
requestAnimationFrame(look);
"""
HAS_ENDED = '$(".proof:not([data-state=searching])")'
TARGETS = {"First plan": 2.0, "New plan after a pin": 1.0}


class Session:
    def __init__(self, driver: WebDriver, app: LocalApp) -> None:
        self.driver, self.app = driver, app
        self.seconds: dict[str, list[float]] = defaultdict(list)

    def wait(self, condition: str, action: str = "") -> float:
        script = TIMER.replace("ACTION", action).replace("CONDITION", condition)
        return float(self.driver.execute_async_script(script))

    def time(self, name: str, action: str, condition: str = "true") -> None:
        self.seconds[name].append(self.wait(condition, action))

    def plan(self, project: Project) -> None:
        """Clicks as soon as there is a button, when the flights may not have been read yet."""
        self.driver.get(self.app.url + project.path)
        self.wait('$("#find")')
        self.time("First plan", '$("#find").click()', "shows(1)")

    def pin(self, plan: int) -> None:
        """Turns round a busy route or its country, which the last plan cannot survive."""
        row = f'$(".routes tbody tr:nth-child({plan})")'
        self.time("Open a route", f'{row}.querySelector("button").click()', '$(".pins")')
        way = f'{row}.querySelector(".state.open") ? 2 : 1'
        pins = f'[...document.querySelectorAll(".pins")].at(-{plan % 2})'
        self.time("New plan after a pin", f"{pins}.children[{way}].click()", f"shows({plan})")

    def explore(self) -> None:
        for name, action in [
            ("Sort the table", '$("[data-column=route] button").click()'),
            ("Sort the table", '$("[data-column=infections] button").click()'),
            ("Filter", 'type("#filter", $(".routes tbody th").textContent.slice(0, 2))'),
            ("Filter", 'type("#filter", "")'),
            ("Change the day", 'type("#day", 1)'),
            ("Change the day", 'type("#day", -1)'),
            ("Zoom and redraw", '$(".zoom :nth-child(1)").click()'),
            ("Zoom and redraw", '$(".zoom :nth-child(2)").click()'),
        ]:
            self.time(name, action)

    def report(self, targets: dict[str, float]) -> None:
        rows = [
            [
                name,
                len(times),
                f"{statistics.median(times):.2f} s",
                f"{max(times):.2f} s",
                f"{max(times) / targets[name]:.2f}" if name in targets else "",
            ]
            for name, times in self.seconds.items()
        ]
        print(markdown(["Step", "Times", "Median", "Slowest", "Slowest ÷ target"], rows))


def spain(session: Session) -> None:
    """Each round has a new server. Pins come during the search before them, and after it."""
    for period in [1, 7] * 3:
        session.app.kill()
        session.app.start()
        project = Project.create(session.app, example="spain")
        project.edit(period_days=period)
        session.plan(project)
        session.explore()
        session.pin(2)
        session.pin(3)
        session.wait(HAS_ENDED)
        session.pin(4)
        session.driver.get("about:blank")
    session.report(TARGETS)


def large(session: Session, flights: Path) -> None:
    """All but the first step are timed while a search has every core."""
    volery("air", "generate", "--connections", 250_000, "--out", flights)
    project = Project.create(session.app, name="Large")
    project.upload(flights.name, flights.read_bytes())
    project.edit(seconds=600)
    session.plan(project)
    for plan in range(2, 5):
        session.explore()
        session.pin(plan)
    session.report({})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=["spain", "large"])
    is_spain = parser.parse_args().benchmark == "spain"
    with (
        tempfile.TemporaryDirectory() as folder,
        LocalApp(VOLERY, Path(folder), data=data_folder() if is_spain else None) as app,
        open_chromium() as driver,
    ):
        set_screen(driver, 1280, 900)
        driver.set_script_timeout(100)
        if is_spain:
            spain(Session(driver, app))
        else:
            large(Session(driver, app), Path(folder, "flights.csv"))


if __name__ == "__main__":
    main()
