"""Measures exact fronts, and rewrites the tables and the plot of docs/benchmarks.md.

Every figure is a whole process, and runs that finish must agree on the front. Use an idle machine.
"""

from __future__ import annotations

import argparse
import re
from pathlib import Path
from tempfile import TemporaryDirectory

import front_tables
from markdown_table import print_table

from exactmo.core.files import atomic_write
from exactmo.plots.canvas import BLUE, GREY, ORANGE, picture

DOCS = Path(__file__).resolve().parents[2] / "docs"
TABLES = {
    "methods": front_tables.methods,
    "ratios": front_tables.ratios,
    "extremes": front_tables.extremes,
    "sizes": front_tables.sizes,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--only", nargs="+", choices=TABLES, default=list(TABLES), help="the tables to measure")
    add("--basseur", type=Path, help="the folder of Basseur's instances, ta_20_5_01.txt and so on")
    add("--yardstick", type=Path, help="another solver's program; docs/benchmarks.md has its input")
    add("--seed", type=int, default=2026, help="of the generated instances")
    add("--cpsat-limit", type=float, default=20, help="seconds for each CP-SAT run")
    add("--yardstick-limit", type=float, default=300, help="seconds for each yardstick run")
    add("--size-limit", type=float, default=600, help="seconds for each large instance")
    add("--docs", type=Path, default=DOCS, help="the folder of the page to rewrite")
    return parser.parse_args()


def rewrite(page: Path, name: str, table: str) -> None:
    pattern = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
    atomic_write(page, pattern.sub(lambda at: at[1] + table + at[2], page.read_text()).encode())


def draw(table: str, path: Path) -> None:
    """One bar for each row of the methods table, on the paper's hardest instance."""
    column = 2 + front_tables.PAPER_INSTANCES.index("ta_20_10_01")
    rows = [line.strip("| ").split(" | ") for line in table.splitlines()[2:]]
    with picture(path, (7.5, 4.2)) as figure:
        axes = figure.subplots()
        for row in reversed(rows):
            name, cell = row[0].replace("`", ""), row[column]
            time = cell[: cell.index(" s")]
            seconds = float(time.removeprefix("over ").replace(",", ""))
            stopped, paper = time.startswith("over"), "paper" in name
            bar = axes.barh(
                name if paper else f"{name}, {row[1]} worker{'s' * (int(row[1]) > 1)}",
                seconds,
                color=GREY if paper else ORANGE if stopped else BLUE,
            )
            axes.bar_label(
                bar, [f"not done in {seconds:.0f} s" if stopped else f"{time} s"], padding=3
            )
        axes.set(xscale="log", xlim=(0.3, 2e6), title="The front of ta_20_10_01")
        axes.set_xticks([1, 60, 3600, 86400], ["1 second", "1 minute", "1 hour", "1 day"])
        axes.minorticks_off()


def main() -> None:
    options = parse_arguments()
    tables = {}
    for name in options.only:
        with TemporaryDirectory() as options.scratch:
            tables[name] = print_table(TABLES[name](options))
        rewrite(options.docs / "benchmarks.md", name, tables[name])
    # Last, since a child's peak memory starts from this process's, which matplotlib trebles.
    if "methods" in tables:
        draw(tables["methods"], options.docs / "images" / "benchmark.png")


if __name__ == "__main__":
    main()
