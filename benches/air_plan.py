"""`volery air plan`: its plans, its proofs, how soon it is close, and how its costs grow."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path

from air import OTHERS
from common import VOLERY, markdown, measure, volery

# What `auto` had found on the preset's scenarios before there was a proof.
BEST_KNOWN = {
    "1": 0.078512,
    "1a": 0.080385,
    "2": 0.080397,
    "3": 0.068189,
    "4": 0.068390,
    "5": 0.223453,
    "5a": 0.237431,
    "6": 0.226009,
    "7": 0.217706,
    "8": 0.178685,
    "9": 0.381211,
    "9a": 0.417546,
    "10": 0.387514,
    "11": 0.400211,
    "12": 0.280050,
}
HEADER = ["Scenario", "Fitness", "Bound", "Gap", "Above the best known", "Within 0.5% after"]


def plan(name: str, seconds: float, arguments: list[object], best: float | None = None) -> None:
    """Prints a row. The time is the search's own, from its log."""
    with tempfile.TemporaryDirectory() as folder:
        flags = ["--seconds", seconds, "--threads", 2, "--out", folder, "--json"]
        logs = ["--log-level", "debug", "--log-format", "json"]
        command = [VOLERY, "air", "plan", *arguments, *flags, *logs]
        ended = subprocess.run(list(map(str, command)), capture_output=True, check=True)
    answer = json.loads(ended.stdout)
    events = [json.loads(line) for line in ended.stderr.splitlines()]
    steps = [event.get("fields", event) for event in events]
    close = 1.005 * answer["fitness"]
    ready = min(step["seconds"] for step in steps if step.get("fitness", 2) <= close)
    cells = [
        name,
        f"{answer['fitness']:.6f}",
        f"{answer['bound']:.6f}",
        f"{answer['gap_percent']:.3f}%",
        f"{100 * (answer['fitness'] / best - 1):+.4f}%" if best else "",
        f"{ready:.2f} s",
    ]
    print("| " + " | ".join(cells) + " |", flush=True)


def preset(seconds: float, rules: str) -> None:
    print(markdown(HEADER, []), end="")
    text = volery("init", "air-spain").replace("[[scenarios]]\n", f"[[scenarios]]\n{rules}")
    with tempfile.TemporaryDirectory() as folder:
        campaign = Path(folder, "campaign.toml")
        campaign.write_text(text)
        for name, best in BEST_KNOWN.items():
            plan(name, seconds, [campaign, "--scenario", name], None if rules else best)


def others(seconds: float) -> None:
    print(markdown(HEADER, []), end="")
    for first, last, percent, ranking in OTHERS:
        window = ["--from", f"2020-09-{first:02}", "--to", f"2020-09-{last:02}"]
        aims = ["--reduction", percent, "--ranking", ranking.replace(" ", ",")]
        name = f"days {first} to {last}, {percent}%"
        plan(name, seconds, ["--flights", "spain-2020", *window, *aims])


def growth(seconds: float) -> None:
    """The search takes the time that it is given, so the rest of the command is timed apart."""
    print(markdown(HEADER, []), end="")
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        flights = Path(folder, "flights.csv")
        scenario: list[object] = ["--flights", flights, "--reduction", 50]
        for size in (25_000, 250_000):
            volery("air", "generate", "--connections", size, "--out", flights)
            plan(f"{size:,} connections", seconds, scenario)
            flags = ["--seconds", seconds, "--threads", 2, "--out", Path(folder, "plan")]
            wall, mib = measure("air", "plan", *scenario, *flags)
            lines.append([f"{size:,}", f"{wall - seconds:.1f} s", f"{mib:.0f} MiB"])
    print()
    print(markdown(["Connections", "Loading, brief and files", "Peak memory"], lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=["case-study", "weekly", "others", "growth"])
    parser.add_argument("--seconds", type=float, default=30)
    options = parser.parse_args()
    if options.benchmark == "others":
        others(options.seconds)
    elif options.benchmark == "growth":
        growth(options.seconds)
    else:
        preset(options.seconds, "period_days = 7\n" if options.benchmark == "weekly" else "")


if __name__ == "__main__":
    main()
