#!/usr/bin/env python3
"""Compare the time of `weft why` with that of a reduction for its target. docs/benchmarks.md gives the method."""
from __future__ import annotations

import argparse
import csv
import json
import resource
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

from run import ROOT, heading, row


def now(cpu: bool) -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime if cpu else time.monotonic()


def measure(options: argparse.Namespace, inputs: list[str], flags: list[str], call: str, scratch: str) -> list[str]:
    """The cells of one program's row."""
    def ask(command: str, *words: str) -> tuple[dict[str, Any], float]:
        start = now(options.cpu)
        done = subprocess.run([options.weft, command, *inputs, *words, "--format", "json", "--", *flags],
                              capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stderr)
        return json.loads(done.stdout), now(options.cpu) - start

    def places(*words: str) -> list[str]:
        return [f"{it['file']}:{it['line']}" for it in ask("slice", *words, "--precision", "reach")[0]["lines"]]

    lines = places("--call", call, "--follow", "data")
    reductions: list[float] = []
    ratios: dict[str, list[float]] = {"pair": [], "target": []}
    verdicts: Counter[str] = Counter()
    for index in range(options.questions):
        target = lines[(2 * index + 1) * len(lines) // (2 * options.questions)]
        sources = places("--at", target)
        reductions.append(ask("reduce", "--at", target, "-o", f"{scratch}/reduced")[1])
        answer, seconds = ask("why", "--from", sources[len(sources) // 2], "--to", target)
        verdicts[answer["verdict"]] += 1
        ratios["pair"].append(seconds / reductions[-1])
        ratios["target"].append(ask("why", "--to", target)[1] / reductions[-1])
    return [f"{statistics.median(reductions):.2f}", *(f"{statistics.median(it):.1f}, {max(it):.1f}" for it in ratios.values()),
            ", ".join(str(verdicts[it]) for it in ("possible", "impossible", "unknown"))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("table", type=Path, help="tab-separated, with the columns path (a file or a build), flags and call")
    parser.add_argument("--only", nargs="+", default=[""], help="the programs whose paths have one of these words")
    parser.add_argument("--questions", type=int, default=5, help="for each program")
    parser.add_argument("--cpu", action="store_true", help="CPU time, for a machine that has other work")
    parser.add_argument("--weft", type=Path, default=ROOT / "build/weft")
    options = parser.parse_args()
    with options.table.open() as table:
        programs = list(csv.DictReader((line for line in table if line[0] != "#"), delimiter="\t"))
    heading("program", "reduce, s", "`why`: median, most", "without `--from`", "possible, impossible, unknown")
    for it in programs:
        path = options.folder / it["path"]
        if any(word in it["path"] for word in options.only):
            with tempfile.TemporaryDirectory() as scratch:
                inputs = ["-p", str(path)] if path.is_dir() else [str(path)]
                cells = measure(options, inputs, it["flags"].split(), it["call"], scratch)
            row(path.parent.name if path.name == "main.c" else path.stem.removesuffix("_comb"), *cells)


if __name__ == "__main__":
    main()
