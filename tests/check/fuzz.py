#!/usr/bin/env python3
"""Reduce random multithreaded programs, and compare every behaviour of the two."""
from __future__ import annotations

import argparse
import statistics
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from behaviours import runtime
from guarded_programs import GuardedGenerator
from idioms import FAMILIES, KINDS
from idioms.generator import IdiomGenerator
from plain_programs import Generator
from rich_programs import RichGenerator
from trial import MODES, Trial

GENERATORS = {"plain": Generator, "guarded": GuardedGenerator, "rich": RichGenerator}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weft", help="the program, or 'show' to print the first seed's program")
    parser.add_argument("generator", choices=[*GENERATORS, "idioms"])
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, nargs="?", default=0)
    parser.add_argument("--kind", choices=KINDS, metavar="NAME",
                        help=f"for idioms: only this family or idiom, one a program ({', '.join(KINDS)})")
    parser.add_argument("--modes", nargs="+", choices=MODES,
                        help="default: liveness and safety, and those that a program's idioms ask for")
    parser.add_argument("--most-states", type=int, default=30_000)
    given = parser.parse_args()
    if given.kind and given.generator != "idioms":
        parser.error("--kind needs the generator 'idioms'")
    return given


def make_generator(given: argparse.Namespace, seed: int) -> Generator:
    if given.generator != "idioms":
        return GENERATORS[given.generator](seed)
    if given.kind:
        return IdiomGenerator(seed, KINDS[given.kind], 1)
    return IdiomGenerator(seed, [idiom for family in FAMILIES.values() for idiom in family], 1 + seed % 2)


def main() -> int:
    given = arguments()
    if given.weft == "show":
        print(make_generator(given, given.first).program(), end="")
        return 0

    def run(seed: int) -> dict[str, float | str]:
        """The result of each mode that applies to the program."""
        generator = make_generator(given, seed)
        with tempfile.TemporaryDirectory() as scratch:
            trial = Trial(given.weft, Path(scratch), generator.program(), generator.flags(), given.most_states)
            results = {mode: result for mode in given.modes or generator.modes() if (result := trial.attempt(mode)) is not None}
        for mode, result in results.items():
            if isinstance(result, str):
                print(f"{given.generator} {seed}{generator.summary()}, {mode}: {result}", flush=True)
        return results

    runtime()
    with ThreadPoolExecutor(2) as pool:
        outcomes = list(pool.map(run, range(given.first, given.last + 1)))
    finished = [results for results in outcomes if results]
    for mode in MODES:
        if tried := [results[mode] for results in finished if mode in results]:
            ratios = [ratio for ratio in tried if isinstance(ratio, float)]
            gain = f", {statistics.geometric_mean(ratios):.2f} times fewer states" if ratios and mode != "native" else ""
            print(f"{mode}: {len(ratios)} of {len(tried)} right{gain}")
    failed = sum(any(isinstance(result, str) for result in results.values()) for results in finished)
    print(f"{len(finished) - failed} passed, {failed} failed, {len(outcomes) - len(finished)} skipped")
    return 1 if failed or not finished else 0


if __name__ == "__main__":
    sys.exit(main())
