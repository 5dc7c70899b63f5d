"""Air traffic: `auto` in ten seconds, the time of EBPSO, and how costs grow with the network."""

import argparse
import tempfile
import tomllib
from pathlib import Path

from common import Row, markdown, measure, run_campaign, volery

AUTO = "runs = 1\nalgorithms = [{ name = 'auto' }]\n"

# Days of September 2020, a risk reduction, and a ranking; none is in the case study.
OTHERS = [
    (1, 14, 15, "airline_spread revenue passengers fees connectivity fee_spread revenue_spread"),
    (5, 11, 30, "revenue revenue_spread airline_spread fees fee_spread passengers connectivity"),
    (8, 21, 40, "connectivity fee_spread airline_spread revenue"),
    (1, 30, 60, "passengers airline_spread revenue_spread fees revenue"),
    (10, 16, 90, "fee_spread revenue_spread airline_spread passengers connectivity fees revenue"),
    (1, 21, 20, "fees fee_spread revenue revenue_spread airline_spread passengers connectivity"),
]


def compare(rows: list[Row], references: list[float], heading: str) -> None:
    lines = []
    for row, reference in zip(rows, references, strict=True):
        fitness = float(row["best"])
        above = f"{100 * (fitness / reference - 1):+.2f}%"
        lines.append(
            [row["instance"], row["feasible"], f"{fitness:.6f}", f"{reference:.6f}", above]
        )
    print(markdown(["Scenario", "Feasible", "Fitness", heading, "Above it"], lines))


def case_study(jobs: int) -> None:
    preset = volery("init", "air-spain")
    scenarios = preset[preset.index("[[scenarios]]") :]
    rows, _, _ = run_campaign(AUTO + "budget = { seconds = 10 }\n" + scenarios, jobs)
    compare(
        rows, [each["best_known"] for each in tomllib.loads(scenarios)["scenarios"]], "Best known"
    )


def others(jobs: int) -> None:
    """No best value is known for these, so a run of four times the length stands in."""
    scenarios = "".join(
        f"[[scenarios]]\nname = 'days {first} to {last}, {percent}%'\nflights = 'spain-2020'\n"
        f"from = 2020-09-{first:02}\nto = 2020-09-{last:02}\nrisk_reduction_percent = {percent}\n"
        f"ranking = {ranking.split()}\n"
        for first, last, percent, ranking in OTHERS
    )
    rows, _, _ = run_campaign(AUTO + "budget = { seconds = 10 }\n" + scenarios, jobs)
    longer, _, _ = run_campaign(AUTO + "seed = 2\nbudget = { seconds = 40 }\n" + scenarios, jobs)
    compare(rows, [float(row["best"]) for row in longer], "In 40 s")


def protocol(jobs: int) -> None:
    """EBPSO as the paper ran it, which took its authors 36 minutes at the least."""
    preset = volery("init", "air-spain")
    head = "runs = 1\nbudget = { iterations = 5000 }\n"
    head += "algorithms = [{ name = 'ebpso', population = 100, c1 = [1.5, 0.5] }]\n"
    rows, _, _ = run_campaign(head + preset[preset.index("[[scenarios]]") :], jobs)
    times = {row["instance"]: float(row["seconds"]) for row in rows}
    lines = ([name, f"{time:.1f} s", f"1/{36 * 60 / time:.0f}"] for name, time in times.items())
    print(markdown(["Scenario", "Time", "Of 36 minutes"], lines))


def growth(_: int) -> None:
    lines = []
    with tempfile.TemporaryDirectory() as folder:
        flights, campaign = Path(folder, "flights.csv"), Path(folder, "campaign.toml")
        for size in (25_000, 250_000):
            volery("air", "generate", "--connections", size, "--out", flights)
            text = (
                f"{AUTO}budget = {{ evaluations = 50_000_000 }}\n[[scenarios]]\nname = 'half'\n"
                f"flights = '{flights}'\nrisk_reduction_percent = 50\n"
                f"ranking = {OTHERS[1][3].split()}\n"
            )
            campaign.write_text(text)
            loading = min(measure("run", campaign, "--dry-run")[0] for _ in range(3))
            (run,), _wall, mib = run_campaign(text)
            nanoseconds = 1e9 * float(run["seconds"]) / int(run["evaluations"])
            lines.append(
                [f"{size:,}", f"{loading:.2f} s", f"{nanoseconds:.0f} ns", f"{mib:.0f} MiB"]
            )
    print(markdown(["Connections", "Loading", "A move", "Peak memory, report included"], lines))


def main() -> None:
    benchmarks = {
        "case-study": case_study,
        "others": others,
        "protocol": protocol,
        "growth": growth,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark", choices=benchmarks)
    parser.add_argument("--jobs", type=int, default=1, help="one-thread runs at once")
    options = parser.parse_args()
    benchmarks[options.benchmark](options.jobs)


if __name__ == "__main__":
    main()
