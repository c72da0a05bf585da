#!/usr/bin/env python3
"""Check weft's Promela with SPIN.

usage: spin.py WEFT examples           each property of examples/properties.tsv, whole and reduced
       spin.py WEFT random FIRST COUNT  random programs, against the explorer's verdict on the C
       spin.py WEFT verify FIRST COUNT  the same for `weft verify`, with assertions, deadlock and races in turn
"""
from __future__ import annotations

import csv
import itertools
import json
import random
import re
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from behaviours import HERE, LEAN, TooLarge, explore, runtime
from plain_programs import Generator

EXAMPLES = HERE.parent.parent / "examples"


@dataclass(frozen=True)
class Verdict:
    holds: bool
    states: int
    seconds: float


def run(command: list[str], folder: str) -> str:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=900)
    if done.returncode:
        raise RuntimeError(f"{shlex.join(command)}: {(done.stderr + done.stdout)[:400]}")
    return done.stdout


def verify(weft: str, source: Path, options: list[str], flags: list[str]) -> Verdict:
    """Runs the command that the model's heading gives, in steps, so that the search alone is timed."""
    with tempfile.TemporaryDirectory() as scratch:
        run([weft, "model", str(source), *options, "-o", "model.pml", "--", *flags], scratch)
        words = re.findall(r"spin -run(.*) FILE", Path(scratch, "model.pml").read_text())[0].split()
        run(["spin", "-a", "model.pml"], scratch)
        defines = [word for word in words if word.startswith("-D")]
        run(["gcc", "-w", "-pipe", *defines, *["-DSAFETY"] * ("-a" not in words), "pan.c", "-o", "pan"], scratch)
        for room in (["-w16", "-m10000"], ["-w22", "-m3000000"]):  # clearing large tables takes longer than a small search
            start = time.monotonic()
            output = run(["./pan", "-n", *(word for word in words if word not in defines), *room], scratch)
            seconds = time.monotonic() - start
            if not re.search("too small|depth limit", output):
                break
    if problem := re.search(r"violated.*weft_(within|valid).*|too small|depth limit|invalid array.*", output):
        raise RuntimeError(f"{source.name}: {problem[0]}")
    states = re.findall(r"([\d.e+]+) states, stored", output)[0]
    return Verdict("errors: 0" in output, int(float(states)), seconds)


def examples(weft: str) -> list[bool]:
    def check(row: dict[str, str]) -> tuple[Verdict, Verdict]:
        options, source, flags = shlex.split(row["criterion"]), EXAMPLES / row["program"], row["flags"].split()
        return verify(weft, source, [*options, "--whole"], flags), verify(weft, source, options, flags)

    with (EXAMPLES / "properties.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    results: list[bool] = []
    ratios: list[float] = []
    print("| program | property | holds | states, whole | reduced | seconds, whole | reduced |\n" + "| --- " * 7 + "|")
    with ThreadPoolExecutor(2) as pool:
        for row, (whole, reduced) in zip(rows, pool.map(check, rows)):
            results.append(whole.holds == reduced.holds == (row["holds"] == "yes"))
            if whole.holds:  # a search that finds an error stops early, so its size says little
                ratios.append(whole.states / reduced.states)
            holds = row["holds"] if results[-1] else f"WRONG: whole {whole.holds}, reduced {reduced.holds}"
            print(f"| {row['program']} {row['flags']} | `{row['criterion']}` | {holds} | {whole.states:,} | "
                  f"{reduced.states:,} | {whole.seconds:.2f} | {reduced.seconds:.2f} |", flush=True)
    print(f"where the property holds, {statistics.geometric_mean(ratios):.1f} times fewer states (geometric mean)")
    return results


def holds_by_model(weft: str, source: Path, seed: int) -> tuple[bool, bool]:
    """The explorer's verdict, and weft's."""
    safe = ("error",) not in explore(source, "errors", 5000, [f"-I{LEAN}"]).traces()
    return safe, verify(weft, source, ["--asserts", *["--whole"] * (seed % 4 == 0)], [f"-I{LEAN}"]).holds


def holds_by_verify(weft: str, source: Path, seed: int) -> tuple[bool, bool]:
    option = ["--asserts", "--deadlock", "--asserts", "--races", "--asserts"][seed % 5]
    found = explore(source, "races" if option == "--races" else "errors", 5000, [f"-I{LEAN}"])
    safe = {"--asserts": ("error",) not in found.traces(), "--deadlock": not found.can("deadlock"),
            "--races": not found.races}[option]
    command = [weft, "verify", str(source), option, *["--whole"] * (seed % 7 == 0), "--format", "json", "--", f"-I{LEAN}"]
    answer = json.loads(subprocess.run(command, capture_output=True, text=True, timeout=900).stdout)
    if answer["verdict"] not in ("holds", "violated"):
        print(f"seed {seed}: {answer['verdict']}: {answer['reason']} {answer['bounds']}", flush=True)
    return safe, not safe if answer["verdict"] == "unknown" else answer["verdict"] != "violated"


def random_programs(weft: str, first: int, count: int, judge: Callable[[str, Path, int], tuple[bool, bool]]) -> list[bool]:
    seeds = itertools.count(first)

    def check(_: int) -> bool:
        while True:
            seed = next(seeds)
            bound = random.Random(seed).choice([1, 2, 3, 5, 6, 9])
            observer = f"void observe(int value) {{ if (value == {bound} || value > 12) reach_error(); }}\nsem_t go;"
            with tempfile.TemporaryDirectory() as scratch:
                source = Path(scratch, "program.c")
                # gcc folds `a * 4 + a` and `a + a` into one read, where C and the model have two.
                text = re.sub(r"observe\((.*) \* 4 \+ (.*)\);", r"{ int high = \1; observe(high * 4 + \2); }",
                              Generator(seed).program())
                text = re.sub(r"\((\S+) \+ \1\)", r"({ int left = \1; left + \1; })", text)
                source.write_text(text.replace("sem_t go;", observer).replace("observe", "look"))
                try:
                    safe, holds = judge(weft, source, seed)
                except TooLarge:
                    continue
            verdicts.append(safe)
            if holds != safe:
                print(f"seed {seed}: weft says {holds}, the explorer {safe}", flush=True)
            return holds == safe

    verdicts: list[bool] = []
    runtime()
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(check, range(count)))
    print(f"{sum(verdicts)} of the programs are safe")
    return results


def main() -> int:
    if sys.argv[2:] == ["examples"]:
        results = examples(str(Path(sys.argv[1]).resolve()))
    elif len(sys.argv) == 5 and sys.argv[2] in ("random", "verify"):
        judge = holds_by_model if sys.argv[2] == "random" else holds_by_verify
        results = random_programs(str(Path(sys.argv[1]).resolve()), int(sys.argv[3]), int(sys.argv[4]), judge)
    else:
        sys.exit(__doc__)
    print(f"{sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
