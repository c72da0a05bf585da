#!/usr/bin/env python3
"""Measure what --cache saves, and check that it changes no byte. Prints a Markdown table; see docs/benchmarks.md."""
import argparse
import json
import random
import resource
import shlex
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path


class Subject:
    def __init__(self, options: argparse.Namespace, words: list[str], cache: Path) -> None:
        self.options = options
        self.words = words
        self.cache = cache

    def clock(self) -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime if self.options.cpu else time.monotonic()

    def run(self, question: list[str], cached: bool) -> tuple[float, bytes]:
        start = self.clock()
        done = subprocess.run([self.options.weft, *question, *(["--cache", str(self.cache)] if cached else []), *self.words],
                              capture_output=True, check=True)
        return self.clock() - start, done.stdout

    def share(self, question: list[str]) -> float:
        """The time with the cache, as a share of that without."""
        (plain, expected), (cached, output) = self.run(question, False), self.run(question, True)
        if output != expected:
            raise SystemExit(f"the cache changes the output of {shlex.join(question + self.words)}")
        return cached / plain

    def row(self, call: str) -> list[str]:
        first = ["slice", "--call", call, "--format", "json"]
        plain, output = self.run(first, False)
        cold = self.run(first, True)[0]
        megabytes = sum(path.stat().st_size for path in self.cache.glob("*/*")) / 2**20
        lines = random.Random(1).sample(json.loads(output)["lines"], 2 * self.options.questions)
        others = [["slice", "--at", f"{line['file']}:{line['line']}"] for line in lines]
        shares = [self.share(first), self.share(["threads"]),
                  statistics.median(self.share([*other, "--precision", "reach"]) for other in others[::2]),
                  statistics.median(self.share(other) for other in others[1::2])]
        shutil.rmtree(self.cache)
        return [f"{plain:.2f}", f"{cold:.2f}", f"{megabytes:.0f}", *(f"{share:.0%}" for share in shares)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("weft")
    parser.add_argument("subjects", nargs="+", metavar="'NAME FUNCTION INPUT...'",
                        help="a name, a function whose calls are the first criterion, and weft's words for the input")
    parser.add_argument("--questions", type=int, default=3, help="other lines to slice at, for each precision")
    parser.add_argument("--cpu", action="store_true", help="measure CPU time, as on a busy machine")
    options = parser.parse_args()
    print("| program | no cache, s | first, s | MB | same slice | `threads` | other slice, `reach` | other slice, `solver` |")
    print("| --- " * 8 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        for subject in options.subjects:
            name, call, *words = shlex.split(subject)
            print("|", " | ".join([name, *Subject(options, words, Path(scratch) / "cache").row(call)]), "|", flush=True)


if __name__ == "__main__":
    main()
