#!/usr/bin/env python3
"""Reduce random multithreaded programs, and compare every behaviour of the two."""
from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from behaviours import LEAN, Behaviours, TooLarge, Unexplorable, difference, explore, runtime
from guarded_programs import GuardedGenerator
from plain_programs import Generator
from rich_programs import RichGenerator

GENERATORS = {"plain": Generator, "guarded": GuardedGenerator, "rich": RichGenerator}
MODES = {"liveness": ["--call", "observe"], "safety": ["--call", "observe", "--preserve", "safety"],
         "deadlock": ["--deadlock"]}


def trial(weft: str, text: str, modes: list[str], most_states: int) -> list[float | str] | None:
    """For each mode, the ratio of states before to after, or a failure; None if the program is too large."""
    with tempfile.TemporaryDirectory() as scratch:
        source, output = Path(scratch, "program.c"), Path(scratch, "reduced.c")
        source.write_text(text)
        try:
            before = explore(source, most_states=most_states, flags=[f"-I{LEAN}"])
        except TooLarge:
            return None
        explored: dict[str, Behaviours] = {}

        def attempt(mode: str) -> float | str:
            call = [weft, "reduce", str(source), *MODES[mode], "-j", "1", "-o", str(output), "--", f"-I{LEAN}", "-fopenmp"]
            try:
                done = subprocess.run(call, capture_output=True, text=True, timeout=60)
                if done.returncode:
                    return f"exit {done.returncode}: {done.stderr.strip()[:200]}"
                reduced = output.read_text()
                if reduced not in explored:
                    explored[reduced] = explore(output, most_states=400_000, flags=[f"-I{LEAN}"])
            except (subprocess.TimeoutExpired, Unexplorable, TooLarge) as error:
                return f"{type(error).__name__}: {error}"
            return difference(before, explored[reduced], mode) or before.states / explored[reduced].states

        return [attempt(mode) for mode in modes]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weft", help="the program, or 'show' to print the first seed's program")
    parser.add_argument("generator", choices=GENERATORS)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, nargs="?", default=0)
    parser.add_argument("--modes", nargs="+", choices=MODES, default=["liveness", "safety"])
    parser.add_argument("--most-states", type=int, default=30_000)
    given = parser.parse_args()
    if given.weft == "show":
        print(GENERATORS[given.generator](given.first).program(), end="")
        return 0

    def run(seed: int) -> list[float | str] | None:
        results = trial(given.weft, GENERATORS[given.generator](seed).program(), given.modes, given.most_states)
        for mode, result in zip(given.modes, results or []):
            if isinstance(result, str):
                print(f"{given.generator} {seed}, {mode}: {result}", flush=True)
        return results

    runtime()
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(run, range(given.first, given.last + 1)))
    finished = [results for results in outcomes if results is not None]
    for index, mode in enumerate(given.modes):
        ratios = [ratio for results in finished if isinstance(ratio := results[index], float)]
        print(f"{mode}: {statistics.geometric_mean(ratios or [1]):.2f} times fewer states")
    failed = sum(any(isinstance(result, str) for result in results) for results in finished)
    print(f"{len(finished) - failed} passed, {failed} failed, {len(outcomes) - len(finished)} skipped")
    return 1 if failed or not finished else 0


if __name__ == "__main__":
    sys.exit(main())
