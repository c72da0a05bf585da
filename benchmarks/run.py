#!/usr/bin/env python3
"""Measure weft, and print Markdown tables. docs/benchmarks.md gives the method."""
from __future__ import annotations

import argparse
import csv
import itertools
import json
import shutil
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from generate import generate

ROOT = Path(__file__).resolve().parent.parent
PRECISIONS = ["reach", "witness", "solver"]


@dataclass(frozen=True)
class Subject:
    name: str
    files: list[Path]
    call: str
    flags: list[str]


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: int
    status: int
    output: str


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.scratch = scratch

    def once(self, command: list, limit: int = 600) -> Run:
        memory = self.scratch / "memory"
        start = time.monotonic()
        done = subprocess.run(["time", "-f%M", "-o", memory, "timeout", str(limit), *command], capture_output=True,
                              text=True, errors="replace")
        return Run(time.monotonic() - start, int(memory.read_text().split()[-1]) // 1024, done.returncode, done.stdout)

    def best(self, command: list, count: int = 0) -> Run:
        runs = [self.once(command) for _ in range(count or self.options.runs)]
        if any(run.status for run in runs):
            raise SystemExit(f"failed: {' '.join(map(str, command))}")
        return min(runs, key=lambda run: run.seconds)

    def parse(self, it: Subject) -> Run:
        return self.best(["clang-19", "-fsyntax-only", "-w", "-Wno-int-conversion", "-Wno-implicit-int",
                          "-Wno-implicit-function-declaration", "-Wno-incompatible-function-pointer-types",
                          "-Wno-return-mismatch", *it.flags, *it.files])

    def reduce(self, it: Subject, *options: str, runs: int = 0) -> Run:
        output = self.scratch / ("reduced.c" if len(it.files) == 1 else "reduced")
        return self.best([self.options.build / "weft", "reduce", *it.files, "--call", it.call, *options, "-o", output,
                          "--format", "json", "--", *it.flags], runs)

    def frama_c(self, it: Subject) -> str:
        if not self.options.peer_limit or not shutil.which("frama-c"):
            return "-"
        output = self.scratch / "frama.c"
        run = self.once(["frama-c", "-machdep", "gcc_x86_32" if "-m32" in it.flags else "gcc_x86_64", *it.files,
                         "-slice-calls", it.call, "-then-on", "Slicing export", "-print", "-ocode", output],
                        self.options.peer_limit)
        if run.status:
            return "timeout" if run.status == 124 else "error"
        return f"{run.seconds:.1f} s, {run.megabytes} MB, {len(output.read_text(errors='replace').splitlines())} lines"

    def generated(self, lines: int, threads: int, files: int = 1) -> Subject:
        paths = generate(self.scratch / f"{lines}-{threads}-{files}", lines, threads, files)
        return Subject(f"{lines:,} lines, {threads} threads", paths, "report", [])

    def subjects(self) -> list[Subject]:
        if not self.options.folder:
            flags = ["-fopenmp", f"-I{ROOT / 'models'}"]
            examples = [Subject(path.stem, [path], "printf", flags) for path in sorted(ROOT.glob("examples/*.c"))]
            return [*examples, self.generated(1000, 2), self.generated(10000, 8)]
        rows = csv.DictReader((line for line in self.options.table.read_text().splitlines() if line[:1] != "#"),
                              delimiter="\t")
        return [Subject(Path(row["path"].removesuffix("/main.c")).stem.removesuffix("_comb"),
                        [self.options.folder / row["path"]], row["call"], row["flags"].split()) for row in rows]

    def speed(self) -> None:
        heading("program", "statements", "parse, s", *(f"{level}: s, kept" for level in PRECISIONS), "MB", "completed",
                "Frama-C")
        ratios: list[list[float]] = []
        for it in self.subjects():
            parse, runs = self.parse(it), [self.reduce(it, "--precision", level) for level in PRECISIONS]
            answers = [json.loads(run.output) for run in runs]
            ratios.append([run.seconds / parse.seconds for run in runs])
            row(it.name, answers[0]["statements"]["total"], f"{parse.seconds:.2f}",
                *(f"{run.seconds:.2f}, {answer['statements']['kept']}" for run, answer in zip(runs, answers)),
                runs[-1].megabytes, answers[-1]["precision"], self.frama_c(it))
        for level, column in zip(PRECISIONS, zip(*ratios)):
            print(f"{level}: {statistics.geometric_mean(column):.1f} times the parse, at most {max(column):.1f}")

    def size(self) -> None:
        levels = self.options.precisions
        heading("program", *(f"{level}: mean slice, further / first" for level in levels))
        table: list[list[tuple[float, float]]] = []
        for it in self.subjects():
            outputs = [self.best([self.options.build / "benchmarks/weft_study", level, str(self.options.criteria),
                                  *it.files, *it.flags]).output.split() for level in levels]
            table.append([(float(share), float(further) / float(first)) for share, first, further in outputs])
            row(it.name, *(f"{share:.0%}, {cost:.2f}" for share, cost in table[-1]))
        row("mean, median", *(f"{statistics.mean(share for share, _ in column):.0%}, "
                              f"{statistics.median(cost for _, cost in column):.2f}" for column in zip(*table)))

    def gains(self) -> None:
        heading("program", "values: " + ", ".join(PRECISIONS), "all: " + ", ".join(PRECISIONS),
                "why: possible, impossible, unknown")
        subjects = self.subjects()
        table: list[list[float]] = []
        for index, it in enumerate(subjects):
            questions = len(range(index, self.options.questions, len(subjects)))
            run = self.best([self.options.build / "benchmarks/weft_gains", str(self.options.criteria), str(questions),
                             *it.files, *it.flags])
            table.append([float(number) for number in run.output.split()])
            row(it.name, *in_threes(table[-1]))
        row("sum", *in_threes([sum(column) for column in zip(*table)]))

    def ties(self) -> None:
        heading("program", "slice", "errno", "files", "cancellation", "no model", "pointers", "waits, exits", "first five")
        table: list[list[float]] = []
        for it in self.subjects():
            run = self.best([self.options.build / "benchmarks/weft_ties", str(self.options.criteria), *it.files, *it.flags])
            table.append([float(share) for share in run.output.split()])
            row(it.name, *(f"{share:.0%}" for share in table[-1]))
        row("mean", *(f"{statistics.mean(column):.0%}" for column in zip(*table)))

    def scale(self) -> None:
        heading("program", "parse, s", "reach: s, MB", "default: s, MB")
        for lines, threads in [(1000, 2), (5000, 8), (50000, 8), (50000, 64), (50000, 2000), (500000, 8)]:
            it = self.generated(lines, threads)
            runs = [self.reduce(it, "--precision", "reach"), self.reduce(it)]
            row(it.name, f"{self.parse(it).seconds:.2f}", *(f"{run.seconds:.2f}, {run.megabytes}" for run in runs))

    def jobs(self) -> None:
        heading("files", "precision", "`-j 1`, s", "`-j 2`, s", "gain", "same output")
        for files, level in itertools.product((50, 200), ("reach", "solver")):
            it = self.generated(50000, 8, files)
            runs: dict[str, list[Run]] = {"1": [], "2": []}
            outputs = set()
            # Taking turns spreads the machine's noise over both.
            for count in "12" * self.options.runs:
                runs[count].append(self.reduce(it, "--precision", level, "-j", count, runs=1))
                outputs.add((runs[count][-1].output, *((self.scratch / "reduced" / path.name).read_bytes() for path in it.files)))
            one, two = (min(each, key=lambda run: run.seconds) for each in runs.values())
            row(files, level, f"{one.seconds:.2f}", f"{two.seconds:.2f}", f"{one.seconds / two.seconds:.2f}",
                "yes" if len(outputs) == 1 else "NO")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def in_threes(numbers: list[float]) -> list[str]:
    return [", ".join(f"{number:.0f}" for number in numbers[start:start + 3]) for start in range(0, len(numbers), 3)]


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="default: the examples and generated programs")
    parser.add_argument("table", nargs="?", type=Path, help="tab-separated, with the columns path, flags and call")
    parser.add_argument("--parts", nargs="+", choices=["speed", "size", "gains", "ties", "scale", "jobs"],
                        default=["speed"])
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--runs", type=int, default=1, help="of each command; the fastest counts")
    parser.add_argument("--criteria", type=int, default=100, help="in each program, for size, gains and ties")
    parser.add_argument("--questions", type=int, default=100, help="in all programs together, for gains")
    parser.add_argument("--precisions", nargs="+", choices=PRECISIONS, default=PRECISIONS, help="for size")
    parser.add_argument("--peer-limit", type=int, default=60, help="seconds for Frama-C; 0 leaves it out")
    options = parser.parse_args()
    if options.folder and not options.table:
        parser.error("a folder needs a table")
    with tempfile.TemporaryDirectory() as scratch:
        for part in options.parts:
            getattr(Bench(options, Path(scratch)), part)()


if __name__ == "__main__":
    main()
