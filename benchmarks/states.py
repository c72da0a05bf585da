#!/usr/bin/env python3
"""Count the states that SPIN stores for each program's assertions, whole and reduced. docs/benchmarks.md gives the method."""
from __future__ import annotations

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from run import ROOT, heading, row

TIMED_OUT = 124  # the status of timeout(1)


class Outcome(Enum):
    HOLDS = "holds"
    VIOLATED = "violated"
    OUT_OF_MODEL = "left the model"  # met a bound of the export, or used a bad pointer
    TOO_LARGE = "too large"
    REFUSED = "refused"


@dataclass(frozen=True)
class Search:
    outcome: Outcome
    states: int = 0
    refusal: str = ""

    def __str__(self) -> str:
        return f"{self.states:,}" if self.outcome is Outcome.HOLDS else self.outcome.value


def outcome_of(report: str) -> Outcome:
    """Reads pan's report. With -b, a search that gets too deep counts an error too, so limits are looked for first."""
    if re.search("MEMLIM bound|out of memory|too small|depth limit", report):
        return Outcome.TOO_LARGE
    if re.search(r"violated.*weft_(within|valid)|invalid array", report):
        return Outcome.OUT_OF_MODEL
    if "assertion violated" in report:
        return Outcome.VIOLATED
    if "errors: 0" in report and "Search not completed" not in report:
        return Outcome.HOLDS
    raise SystemExit(f"cannot read SPIN's report:\n{report}")


def search(weft: Path, source: Path, megabytes: int, seconds: int, *options: str) -> Search:
    """Exports the program, and searches it with the options that the model's heading gives."""
    with tempfile.TemporaryDirectory() as scratch:
        def run(*command: str | Path, check: bool = True) -> subprocess.CompletedProcess[str]:
            return subprocess.run(command, cwd=scratch, capture_output=True, text=True, check=check)

        export = run(weft, "model", source, "--asserts", *options, "-o", "model.pml", check=False)
        if export.returncode == 1:
            return Search(Outcome.REFUSED, refusal=re.findall(r"error: (?:\S+:\d+: )?([^;\n]*)", export.stderr)[0])
        export.check_returncode()
        words = re.findall(r"spin -run(.*) FILE", Path(scratch, "model.pml").read_text())[0].split()
        defines = [word for word in words if word.startswith("-D")]
        run("spin", "-a", "model.pml")
        run("gcc", "-w", "-O0", "-DSAFETY", f"-DMEMLIM={megabytes}", *defines, "pan.c", "-o", "pan")
        done = run("timeout", str(seconds), "./pan", "-n", "-w22", *(word for word in words if word not in defines), check=False)
    report = done.stdout
    if done.returncode == TIMED_OUT:
        return Search(Outcome.TOO_LARGE)
    return Search(outcome_of(report), int(float([*re.findall(r"([\d.e+]+) states, stored", report), "0"][0])))


def summarise(pairs: list[tuple[Search, Search]]) -> None:
    heading("whole", "reduced", "programs")
    for outcomes, count in Counter((whole.outcome.value, reduced.outcome.value) for whole, reduced in pairs).most_common():
        row(*outcomes, count)
    print()
    for refusal, count in Counter(whole.refusal for whole, _ in pairs if whole.refusal).most_common():
        print(f"{count} refused: {refusal}")
    # A search that stops at an error or a limit says nothing about the size of the model.
    ratios = [whole.states / reduced.states for whole, reduced in pairs if whole.outcome is reduced.outcome is Outcome.HOLDS]
    if ratios:
        print(f"{len(ratios)} of {len(pairs)} programs count: {statistics.geometric_mean(ratios):.2f} times fewer states "
              f"(geometric mean), median {statistics.median(ratios):.2f}, from {min(ratios):.2f} to {max(ratios):.2f}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds each program as NAME/main.c")
    parser.add_argument("--weft", type=Path, default=ROOT / "build/weft")
    parser.add_argument("--preserve", default="liveness", help="for the reduced model")
    parser.add_argument("--megabytes", type=int, default=512, help="of memory for each search")
    parser.add_argument("--seconds", type=int, default=60, help="for each search")
    options = parser.parse_args()
    sources = sorted(options.folder.resolve().glob("*/main.c"))
    if not sources:
        parser.error(f"{options.folder} has no NAME/main.c")

    heading("program", "states, whole", "reduced")
    pairs: list[tuple[Search, Search]] = []
    for source in sources:
        arguments = options.weft.resolve(), source, options.megabytes, options.seconds
        pairs.append((search(*arguments, "--whole"), search(*arguments, "--preserve", options.preserve)))
        row(source.parent.name, *pairs[-1])
    summarise(pairs)
    differing = sum({whole.outcome, reduced.outcome} == {Outcome.HOLDS, Outcome.VIOLATED} for whole, reduced in pairs)
    print(f"{differing} verdicts differ")
    # An abstraction may raise a false alarm.
    return 1 if differing and options.preserve != "errors" else 0


if __name__ == "__main__":
    sys.exit(main())
