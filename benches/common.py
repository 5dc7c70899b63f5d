"""What the benchmarks share: the binary, its campaigns, and Markdown tables."""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
VOLERY = Path(os.environ.get("VOLERY_BIN", ROOT / "target/release/volery")).resolve()

RELEASE = "6115840"

Row = dict[str, str]


def data_folder() -> Path:
    if not os.environ.get("VOLERY_DATA"):
        sys.exit("set VOLERY_DATA to the folder of public data")
    return Path(os.environ["VOLERY_DATA"])


def build_release() -> Path:
    """The program of the release, built from git's history."""
    folder = ROOT / "target" / f"release-{RELEASE}"
    if not (folder / "Cargo.toml").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
        subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    build = ["cargo", "build", "--release", "--locked", "--target-dir", "target", "--bin", "volery"]
    subprocess.run(build, cwd=folder, check=True)
    return folder / "target/release/volery"


def volery(*arguments: object) -> str:
    return subprocess.check_output([VOLERY, *map(str, arguments)], encoding="utf-8")


def solve(file: Path, *flags: object, program: Path = VOLERY) -> Any:
    """The answer of `volery solve` on one thread."""
    arguments = [program, "solve", file, "--json", "--threads", 1, "--log-level", "error", *flags]
    return json.loads(subprocess.check_output(list(map(str, arguments))))


def measure(*arguments: object) -> tuple[float, float]:
    """A command's wall time in seconds, and its peak resident memory in MiB."""
    start = time.perf_counter()
    command = [str(VOLERY), *map(str, arguments), "--log-level", "warn"]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        sys.exit(f"{command} failed")
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def read_table(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def run_campaign(text: str, threads: int = 1) -> tuple[list[Row], float, float]:
    """The rows of runs.csv, the command's wall time, and its peak memory."""
    with tempfile.TemporaryDirectory() as name:
        campaign, out = Path(name, "campaign.toml"), Path(name, "out")
        campaign.write_text(text, encoding="utf-8")
        seconds, mib = measure("run", campaign, "--out", out, "--threads", threads)
        return read_table(out / "runs.csv"), seconds, mib


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["| " + " | ".join(map(str, row)) + " |\n" for row in [header, *rows]]
    return "".join([lines[0], "|---" * len(header) + "|\n", *lines[1:]])
