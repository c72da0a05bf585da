#!/usr/bin/env python3
"""Run `weft verify` on programs with known verdicts, reduced and whole. docs/benchmarks.md gives the method."""
from __future__ import annotations

import argparse
import csv
import json
import re
import shlex
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from run import ROOT, heading, row


def verify(command: list[str], folder: Path) -> tuple[str, str]:
    """The verdict, and a cell with its rounds, states and seconds."""
    start = time.monotonic()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if not done.stdout:
        raise SystemExit(done.stderr)
    answer = json.loads(done.stdout)
    return answer["verdict"], f"{answer['verdict']}, {answer['rounds']}, {answer['states']:,}, {time.monotonic() - start:.0f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="has a checkout of each repository")
    parser.add_argument("table", type=Path, help="repository, arguments, flags and expected, between tabs")
    parser.add_argument("--weft", type=Path, default=ROOT / "build/weft")
    parser.add_argument("--timeout", default="60")
    options = parser.parse_args()
    with options.table.open() as table:
        tasks = list(csv.DictReader((line for line in table if line[0] != "#"), delimiter="\t", quoting=csv.QUOTE_NONE))

    heading("task", "expected", "verdict, rounds, states, s", "with `--whole`")
    counts: Counter[str] = Counter()
    for task in tasks:
        words = shlex.split(task["arguments"].replace("{here}", str(options.table.resolve().parent)))
        command = [str(options.weft.resolve()), "verify", *words, "--timeout", options.timeout, "--format", "json"]
        cells: list[str] = []
        for mode in ("reduced", "whole"):
            extra = ["--whole"] if mode == "whole" else []
            verdict, cell = verify([*command, *extra, "--", *shlex.split(task["flags"])], options.folder / task["repository"])
            is_wrong = verdict in ("holds", "violated") and verdict != task["expected"]
            counts[f"{mode}, {'WRONG' if is_wrong else verdict} where {task['expected']} is expected"] += 1
            cells.append(cell)
        name = re.sub(r".*(--|challenges/|harnesses/|spinlock/)|^verify/|\.ko\.cil|\.[ci]$", "", words[0])
        row(name, task["expected"], *cells)
    print("", *(f"{count} {what}" for what, count in sorted(counts.items())), sep="\n")
    return int(any("WRONG" in what for what in counts))


if __name__ == "__main__":
    sys.exit(main())
