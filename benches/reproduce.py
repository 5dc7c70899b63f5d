"""Runs the papers' presets and compares them with the published tables.

It prints the tables of docs/reproduction.md, and with --write puts them there. Results are kept
in target/reproduction, so that a later call does only the missing runs.
"""

import argparse
import json
import re
import subprocess
import sys
import tomllib
from collections import Counter, defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import mean
from typing import Any

from common import ROOT, VOLERY, Row, markdown, read_table, volery

PROTOCOL: dict[str, Any] = tomllib.loads((ROOT / "benches/reproduce.toml").read_text("utf-8"))
RESULTS = ROOT / "target/reproduction"
PAGE = ROOT / "docs/reproduction.md"


def run(preset: str, full: bool) -> None:
    text = volery("init", preset)
    if not full:
        text += f"\n[[overrides]]\nruns = {PROTOCOL['runs'][preset]}\n"
        for target in PROTOCOL["targets"]:
            if target["table"] == preset:
                text += f"[[overrides]]\nalgorithms = {target['columns']}\n"
                text += f"runs = {target.get('runs', 10)}\n"
    if preset in PROTOCOL["stop_at_optimum"]:
        text += "[[overrides]]\ntarget = 'optimum'\n"
    command = [str(VOLERY), "run", "-", "--out", str(RESULTS / preset), "--force"]
    subprocess.run(command, input=text.encode(), stdout=subprocess.DEVNULL, check=True)


def columns(preset: str) -> dict[str, list[Row]]:
    by_label = defaultdict(list)
    for row in read_table(RESULTS / preset / "tables/published.csv"):
        by_label[row["algorithm"]].append(row)
    return by_label


def in_deviations(row: Row) -> float:
    """Our lead in published standard deviations."""
    return float(row["lead"]) / max(float(row["published_deviation"]), 1e-9)


def standing(row: Row) -> str:
    if not row["ours"]:
        return "behind"
    # A CEC function's bias makes a percentage meaningless.
    share = 0.0 if row["table"] == "tvms-table5" else 0.01
    margin = max(share * abs(float(row["published"])), float(row["published_deviation"] or 0))
    lead = float(row["lead"])
    return "level" if abs(lead) <= margin else "ahead" if lead > 0 else "behind"


def distance(rows: list[Row]) -> str:
    if rows[0]["table"] == "tvms-table5":
        leads = sorted(map(in_deviations, rows))
        return f"{leads[len(leads) // 2]:+.2f} sd"
    leads = [float(row["lead_percent"]) for row in rows if row["lead_percent"]]
    return f"{mean(leads):+.2f}%" if leads else "infeasible"


def cause(table: str, label: str) -> str:
    for pattern, likely in PROTOCOL["causes"].items():
        if re.fullmatch(pattern, f"{table} {label}"):
            return str(likely)
    return "not known"


def every_column(presets: list[str]) -> str:
    text, verdicts = "", Counter[str]()
    for preset in presets:
        lines = []
        for label, rows in columns(preset).items():
            count = Counter(map(standing, rows))
            comparable = rows[0]["table"] not in PROTOCOL["other_instances"]
            if comparable and count["level"] >= 0.8 * len(rows):
                verdict = "reproduced"
            elif comparable and count["behind"] <= min(0.2 * len(rows), count["ahead"] - 1):
                verdict = "better"
            else:
                verdict = f"not reproduced: {cause(rows[0]['table'], label)}"
            verdicts[verdict.split(":")[0]] += 1
            tally = f"{count['ahead']} / {count['level']} / {count['behind']}"
            lines.append([label, rows[0]["runs"], distance(rows), tally, verdict])
        header = ["Column", "Runs", "Lead", "Ahead / level / behind", "Verdict"]
        text += f"\n### `{preset}`\n\n{markdown(header, lines)}"
    totals = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    return f"Of {verdicts.total()} columns: {totals}.\n{text}"


def own_methods(presets: list[str]) -> str:
    lines = []
    for target in (each for each in PROTOCOL["targets"] if each["table"] in presets):
        unit, limit = ("%", target["percent"]) if "percent" in target else (" sd", 1.0)
        lead: Callable[[Row], float] = in_deviations
        if unit == "%":
            lead = lambda row: float(row["lead_percent"] or "-inf")  # noqa: E731
        for label in target["columns"]:
            rows = columns(target["table"])[label]
            rows = [row for row in rows if row["instance"] not in target.get("except", [])]
            missed = [f"{r['instance']} ({lead(r):+.2f}{unit})" for r in rows if lead(r) < -limit]
            verdict = f"**not reproduced** on {', '.join(missed)}" if missed else "reached"
            worst = f"{min(map(lead, rows)):+.3f}{unit}"
            sizes = [rows[0]["runs"], len(rows)]
            lines.append([label, f"`{target['table']}`", *sizes, f"{limit}{unit}", worst, verdict])
    header = ["Method", "Table", "Runs", "Instances", "Allowed", "Worst lead", "Outcome"]
    return markdown(header, lines)


def fair_rankings(presets: list[str]) -> str:
    header, rankings = ["Place"], []
    for preset in presets:
        friedman = json.loads((RESULTS / preset / "statistics.json").read_text())["friedman"]
        summary = read_table(RESULTS / preset / "summary.csv")
        gaps = defaultdict(list)
        for row in summary:
            gaps[row["algorithm"]].append(float(row["gap"]))
        ranks = sorted(friedman["mean_ranks"].items(), key=lambda pair: pair[1])
        rankings.append([[f"`{a}`", f"{rank:.1f}", f"{mean(gaps[a]):.3f}"] for a, rank in ranks])
        header += [f"`{preset}`, {summary[0]['runs']} runs", "Mean rank", "Gap (%)"]
    places = enumerate(zip(*rankings, strict=True), start=1)
    return markdown(header, ([place, *sum(cells, [])] for place, cells in places))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", help="default: all")
    parser.add_argument("--full", action="store_true", help="as many runs as the papers made")
    parser.add_argument("--write", action="store_true", help="rewrite the page's tables")
    options = parser.parse_args()
    presets = options.presets or list(PROTOCOL["runs"])
    if unknown := set(presets) - PROTOCOL["runs"].keys():
        sys.exit(f"there is no {', '.join(unknown)} among {', '.join(PROTOCOL['runs'])}")
    if options.write and options.presets:
        sys.exit("--write needs every preset; name none")
    for preset in presets:
        run(preset, options.full)

    fair = [preset for preset in presets if preset.startswith("fair-")]
    papers = [preset for preset in presets if preset not in fair]
    parts = {"own": own_methods(papers), "fair": fair_rankings(fair), "all": every_column(papers)}
    print("\n".join(parts.values()))
    if options.write:
        write(PAGE, parts)


def write(page: Path, parts: dict[str, str]) -> None:
    text = page.read_text("utf-8")
    for name, part in parts.items():
        before, start, rest = text.partition(f"<!-- {name} -->\n")
        text = before + start + part + rest[rest.index("<!-- end -->") :]
    page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
