#!/usr/bin/env python3
"""Check on random programs that the commands agree: if line A is in the backward slice of line B, then B is in the
forward slice of A, their chop is not empty, and `why` does not say `impossible`.

Z3 may prove more for one pair than it does for a whole slice, so `why` is asked at `witness` at the most.
"""
from __future__ import annotations

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any

from behaviours import LEAN
from plain_programs import Generator
from rich_programs import RichGenerator

# A run of weft costs a parse, so each program gets a sample of the questions.
TARGETS = 10
PAIRS = 6


def problems(weft: str, source: Path, choose: random.Random) -> Iterator[str]:
    precision = choose.choice(["reach", "witness", "solver"])
    memories: list[list[str]] = [[], [], ["--weak-memory"]]
    options = ["--preserve", choose.choice(["safety", "liveness"]), *choose.choice(memories)]

    def ask(*words: object, level: str = precision) -> dict[str, Any]:
        call = [weft, *map(str, words), str(source), "--precision", level, *options, "--format", "json", "-j", "1"]
        done = subprocess.run([*call, "--", f"-I{LEAN}", "-fopenmp"], capture_output=True, text=True, check=True)
        return dict(json.loads(done.stdout))

    @cache
    def lines(*words: object) -> list[int]:
        return [entry["line"] for entry in ask(*words)["lines"] if entry["file"] == str(source)]

    running = lines("slice", "--at", "main", "--forward")
    pairs = [(first, last) for last in choose.sample(running, min(TARGETS, len(running)))
             for first in lines("slice", "--at", last) if first != last]
    where = " ".join(["--precision", precision, *options])
    for first, last in pairs:
        if last not in lines("slice", "--forward", "--at", first):
            yield f"{last} is not in the forward slice of {first} ({where})"
    for first, last in choose.sample(pairs, min(PAIRS, len(pairs))):
        if not lines("chop", "--from", first, "--to", last):
            yield f"the chop from {first} to {last} is empty ({where})"
        if ask("why", "--from", first, "--to", last, level=precision.replace("solver", "witness"))["verdict"] == "impossible":
            yield f"why from {first} to {last} says impossible ({where})"


def program(seed: int) -> str:
    return (RichGenerator if seed % 2 else Generator)(seed).program()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weft", help="the program, or 'show' to print the first seed's program")
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, nargs="?", default=0)
    given = parser.parse_args()
    if given.weft == "show":
        print(program(given.first), end="")
        return 0

    def passes(seed: int) -> bool:
        with tempfile.TemporaryDirectory() as scratch:
            source = Path(scratch, "program.c")
            source.write_text(program(seed))
            found = list(problems(given.weft, source, random.Random(seed)))
        for problem in found:
            print(f"{seed}: {problem}", flush=True)
        return not found

    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(passes, range(given.first, given.last + 1)))
    print(f"{sum(outcomes)} passed, {len(outcomes) - sum(outcomes)} failed")
    return 0 if outcomes and all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
