"""The manual's Python runs, and prints what it shows."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import volery
from probes import ROOT

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
WITH_PYTHON = sorted(page for page in PAGES if "import volery" in page.read_text())


@pytest.mark.parametrize("page", WITH_PYTHON, ids=lambda page: page.name)
def test_a_pages_code_runs(page, tmp_path):
    command = [sys.executable, "-W", "error", Path(__file__).with_name("manual.py"), page]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr


def test_the_manual_names_every_public_item():
    text = (ROOT / "docs/python.md").read_text()
    missing = [name for name in volery.__all__ if not re.search(rf"\b{name}\b", text)]
    assert missing == []


def test_the_citation_has_this_version():
    assert f"\nversion: {volery.__version__}\n" in (ROOT / "CITATION.cff").read_text()
