"""Fixtures for the tests that check the `volery` binary against outside tools."""

import os
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest
from analyst import Analyst
from browser import open_chromium, program, set_screen
from local_app import LocalApp

ROOT = Path(__file__).resolve().parents[2]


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
    return program("pdflatex")


@pytest.fixture(scope="session")
def chromium():
    with open_chromium() as driver:
        yield driver


@pytest.fixture
def browse(chromium):
    """Opens a file or a URL in headless Chromium, and returns Selenium's driver."""

    def open_page(page, width=1280, height=900, scheme="light"):
        set_screen(chromium, width, height, scheme)
        for log in ("browser", "performance"):
            chromium.get_log(log)  # Reading a log empties it.
        chromium.get(page.resolve().as_uri() if isinstance(page, Path) else page)
        return chromium

    return open_page


@pytest.fixture
def serve(volery_bin, tmp_path):
    """Starts `volery air serve` with these flags. `data` is its folder of public data."""
    with ExitStack() as stack:
        yield lambda *flags, data=None: stack.enter_context(
            LocalApp(volery_bin, tmp_path / "server", *flags, data=data)
        )


@pytest.fixture
def visit(browse, serve, tmp_path):
    """Opens a page of a planning application. The test fails if the browser has a complaint.

    It asks for `serve` so that the server outlives the page.
    """
    analysts = []

    def open_page(app, path="/", **view):
        analysts.append(Analyst(browse(app.url + path, **view), app, tmp_path / "downloads"))
        return analysts[-1]

    yield open_page
    complaints = [it for analyst in analysts for it in analyst.complaints()]
    browse("about:blank")
    assert complaints == []
