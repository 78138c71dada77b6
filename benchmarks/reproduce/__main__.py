"""Runs the studies, prints their tables, and writes tables and plots to a folder."""

import argparse
import re
import time
from pathlib import Path

from benchmarks.reproduce import michigan, sensitivity, vaccines

STUDIES = {
    "vaccine-summary": vaccines.summary,
    "ten-scenarios": vaccines.ten_scenarios,
    "distributions": sensitivity.distributions,
    "scenario-counts": sensitivity.scenario_counts,
    "tolerances": sensitivity.tolerances,
    "depot-settings": vaccines.depot_settings,
    "scarcity": vaccines.scarcity,
    "doses": vaccines.doses,
    "michigan-summary": michigan.summary,
    "michigan-regions": michigan.regions,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.reproduce", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=STUDIES, default=STUDIES, metavar="STUDY")
    parser.add_argument("--out", type=Path, default=Path("build/reproduce"))
    parser.add_argument("--page", type=Path, help="also replace the tables in this Markdown page")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    started = time.perf_counter()
    for name in arguments.only:
        outcome = STUDIES[name]()
        table = outcome.markdown()
        print(f"\n## {name}\n\n{table}", flush=True)
        (arguments.out / f"{name}.md").write_text(table, encoding="utf-8")
        if arguments.page:
            _replace_table(arguments.page, name, table)
        for title, figure in outcome.plots.items():
            figure.savefig(arguments.out / f"{title}.png", dpi=130)
    print(f"\nDone in {time.perf_counter() - started:.0f} s. Tables and plots: {arguments.out}")


def _replace_table(page: Path, study: str, table: str) -> None:
    marker = f"<!-- {study} -->\n\n"
    before, after = page.read_text(encoding="utf-8").split(marker)
    page.write_text(before + marker + table + re.sub(r"\A(\|.*\n)*", "", after), encoding="utf-8")


if __name__ == "__main__":
    main()
