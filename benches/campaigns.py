"""What a local campaign gains from a second thread, and what it spends outside its runs."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from common import VOLERY, run_campaign


def campaign(runs: int, instance: str, evaluations: int) -> str:
    return (
        f"runs = {runs}\nbudget = {{ evaluations = {evaluations} }}\n"
        f"problems = [{{ suite = 'pisinger', instances = '{instance}' }}]\n"
        "algorithms = [{ name = 'ebpso' }]\n"
    )


def two_processes(text: str) -> float:
    """The wall time of two one-thread programs that share nothing: what the hardware allows."""
    with tempfile.TemporaryDirectory() as name:
        Path(name, "campaign.toml").write_text(text)
        start = time.perf_counter()
        command = [str(VOLERY), "run", "campaign.toml", "--threads", "1", "--log-level", "warn"]
        pair = [
            subprocess.Popen([*command, "--out", out], cwd=name, stdout=subprocess.DEVNULL)
            for out in "ab"
        ]
        if any([process.wait() for process in pair]):  # noqa: C419 (both must be awaited)
            raise RuntimeError("a run failed")
        return time.perf_counter() - start


def main() -> None:
    text = campaign(100, "knapPI_1_1000_1000_1", 50_000)
    rounds = [
        (run_campaign(text, 1)[1], run_campaign(text, 2)[1], two_processes(text)) for _ in range(3)
    ]
    one, two, apart = map(min, zip(*rounds, strict=True))
    print(f"{os.cpu_count()} processors. One thread {one:.2f} s, two {two:.2f} s: {one / two:.2f}x")
    print(f"Two separate processes give {2 * one / apart:.2f}x")

    for evaluations in (10, 100):
        rows, seconds, _ = run_campaign(campaign(100_000, "knapPI_1_100_1000_1", evaluations))
        inside = sum(float(row["seconds"]) for row in rows)
        print(
            f"100,000 runs of {evaluations} evaluations, {10 * inside:.0f} us each: "
            f"{seconds:.1f} s with the report, {100 * (1 - inside / seconds):.1f}% outside the runs"
        )


if __name__ == "__main__":
    main()
