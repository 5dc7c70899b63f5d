"""Times `volery report` on a million real runs, from their result folder and from runs.csv.

The target is 30 seconds and 1 GiB. Making the runs takes a minute or two; with --folder they are
kept, and used again the next time.
"""

import argparse
import math
import sys
import tempfile
from pathlib import Path

from common import measure

TARGET_SECONDS = 30
TARGET_MIB = 1024


def campaign(instances: int, algorithms: int, runs: int) -> str:
    return f"""
        name = "report-benchmark"
        runs = {runs}
        budget = {{ evaluations = 300 }}

        [[problems]]
        suite = "max-ones"
        sizes = {list(range(16, 16 + instances))}

        [[algorithms]]
        name = "bpso"
        sweep = {{ population = {list(range(2, 2 + algorithms))} }}
    """


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=270)
    parser.add_argument("--algorithms", type=int, default=30)
    parser.add_argument("--runs", type=int, default=1_000_000, help="in all")
    parser.add_argument("--folder", type=Path, help="where to keep the runs")
    arguments = parser.parse_args()
    pairs = arguments.instances * arguments.algorithms
    runs = math.ceil(arguments.runs / pairs)

    met = True
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        folder = arguments.folder or scratch / "results"
        file = scratch / "campaign.toml"
        file.write_text(campaign(arguments.instances, arguments.algorithms, runs))
        measure("run", file, "--out", folder)
        print(f"{pairs * runs:,} runs: {arguments.algorithms} algorithms x {arguments.instances}")
        for kind, source in [("folder", folder), ("runs.csv", folder / "runs.csv")]:
            out = scratch / f"from-{kind}"
            seconds, mib = measure("report", source, "--out", out)
            written = sum(path.stat().st_size for path in out.rglob("*") if path.is_file()) / 2**20
            print(f"from {kind:8} {seconds:5.1f} s {mib:5.0f} MiB peak {written:5.0f} MiB written")
            met &= seconds < TARGET_SECONDS and mib < TARGET_MIB
    print(f"target of {TARGET_SECONDS} s and {TARGET_MIB} MiB: {'met' if met else 'missed'}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
