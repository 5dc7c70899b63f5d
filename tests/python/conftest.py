"""Fixtures for the tests that check the `volery` binary against outside tools."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def tool(*names):
    """The first of these programs on the PATH. The test fails without one."""
    for name in names:
        if path := shutil.which(name):
            return path
    pytest.fail(f"{names[0]} is not on the PATH; scripts/test installs it")


@pytest.fixture(scope="session")
def volery_bin():
    path = Path(os.environ.get("VOLERY_BIN", ROOT / "target/debug/volery")).resolve()
    if not path.is_file():
        pytest.fail(f"{path} does not exist; run `cargo build`, or set VOLERY_BIN")
    return path


@pytest.fixture(scope="session")
def volery(volery_bin):
    """Runs the binary, checks its exit status and returns the finished process."""

    def run(*arguments, status=0, cwd=None):
        command = [volery_bin, *map(str, arguments)]
        done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", timeout=900)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def data_folder():
    if "VOLERY_DATA" not in os.environ:
        pytest.skip("needs VOLERY_DATA")
    return Path(os.environ["VOLERY_DATA"])


@pytest.fixture(scope="session")
def pdflatex():
    return tool("pdflatex")


@pytest.fixture(scope="session")
def chromium():
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = tool("chromium", "chromium-browser", "google-chrome")
    options.add_argument("--headless=new")
    options.add_argument("--disable-background-networking")
    options.add_argument("--disable-dev-shm-usage")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    # Given the driver's path, Selenium downloads nothing.
    service = webdriver.ChromeService(executable_path=tool("chromedriver"))
    with webdriver.Chrome(options=options, service=service) as driver:
        yield driver


@pytest.fixture
def browse(chromium):
    """Opens a file or a URL in headless Chromium, and returns Selenium's driver."""

    def open_page(page, width=1280, height=900, scheme="light"):
        screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        chromium.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
        media = {"features": [{"name": "prefers-color-scheme", "value": scheme}]}
        chromium.execute_cdp_cmd("Emulation.setEmulatedMedia", media)
        chromium.get_log("browser")  # Reading the log empties it.
        chromium.get(page.resolve().as_uri() if isinstance(page, Path) else page)
        return chromium

    return open_page
