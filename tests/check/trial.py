"""Reduce one program in several ways, and compare each reduction with it."""
from __future__ import annotations

import json
import random
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from behaviours import LEAN, Behaviours, TooLarge, Unexplorable, difference, explore
from native import STRICT_BUILDS, Unbuildable, run_natively


@dataclass(frozen=True)
class Reduction:
    options: list[str]
    watch: str  # for `explore`
    preserve: str  # for `difference`


ABSTRACT = ["--call", "observe", "--preserve", "errors"]
REDUCTIONS = {
    "liveness": Reduction(["--call", "observe"], "observe", "liveness"),
    "safety": Reduction(["--call", "observe", "--preserve", "safety"], "observe", "safety"),
    "deadlock": Reduction(["--deadlock"], "observe", "deadlock"),
    "asserts": Reduction(["--asserts"], "errors", "liveness"),
    "races": Reduction(["--races"], "races", "races"),
    "errors": Reduction(ABSTRACT, "observe", "errors"),
    "distance": Reduction([*ABSTRACT, "--distance", "{distance}"], "observe", "errors"),
    "barrier": Reduction([*ABSTRACT, "--barrier", "{line}"], "observe", "errors"),
    "keep": Reduction([*ABSTRACT, "--keep", "{line}"], "observe", "errors"),
}
MODES = [*REDUCTIONS, "native"]
# Programs look at the low bits of an input, so these lead both ways at the first two.
NATIVE_INPUTS = [(0,), (1,), (2, -1), (-1, 2)]
MOST_REDUCED_STATES = 400_000
# The explorer gives an input the values -1 to 2. A value that is cut off in a plain program may be up to 15.
CUT_VALUE = re.compile(r"(?<!if \()(?<!while \()(?<!; )__VERIFIER_nondet_int\(\)(?= /\* was)")
WIDE_INPUT = "({ int cut = input(); if (cut > 0) { cut = input() + 1; cut = cut * 4 + input() + 1; } cut; })"


class Failure(Exception):
    """weft gave a wrong answer, or none."""


class Unsuitable(Exception):
    """The mode can tell nothing from this program."""


class Trial:
    def __init__(self, weft: str, scratch: Path, text: str, flags: Sequence[str], most_states: int) -> None:
        self.weft, self.scratch, self.text, self.most_states = weft, scratch, text, most_states
        self.flags = [f"-I{LEAN}", *flags] + ["-fopenmp"] * ("#pragma omp" in text)
        self.source = self.file("program.c", text)
        self.reductions: dict[str, str] = {}
        self.explored: dict[tuple[str, str], Behaviours] = {}
        self.too_large: set[str] = set()

    def file(self, name: str, text: str) -> Path:
        path = self.scratch / name
        path.write_text(text)
        return path

    def ask(self, verb: str, *options: str) -> str:
        call = [self.weft, verb, str(self.source), *options, "-j", "1", "--", *self.flags]
        done = subprocess.run(call, capture_output=True, text=True, timeout=60)
        if done.returncode:
            raise Failure(f"exit {done.returncode}: {done.stderr.strip()[:200]}")
        return done.stdout

    def reduce(self, mode: str) -> str:
        if mode not in self.reductions:
            pick = random.Random(self.text)
            lines = [n for n, line in enumerate(self.text.splitlines(), 1) if re.match(r" +\S+ = .*;$", line)]
            if not lines and "{line}" in REDUCTIONS[mode].options:
                raise Unsuitable
            dial = {"distance": pick.randrange(4), "line": pick.choice(lines or [0])}
            self.reductions[mode] = self.ask("reduce", *(word.format(**dial) for word in REDUCTIONS[mode].options))
        return self.reductions[mode]

    def behaviours(self, text: str, watch: str, most_states: int) -> Behaviours:
        if (text, watch) not in self.explored:
            self.explored[text, watch] = explore(self.file("explored.c", text), watch, most_states, self.flags)
        return self.explored[text, watch]

    def original(self, watch: str) -> Behaviours:
        if watch not in self.too_large:
            try:
                return self.behaviours(self.text, watch, self.most_states)
            except TooLarge:
                self.too_large.add(watch)
        raise Unsuitable

    def compare(self, mode: str) -> float:
        reduction = REDUCTIONS[mode]
        before = self.original(reduction.watch)
        if before.races:
            answer = json.loads(self.ask("slice", "--races", "--distance", "0", "--format", "json"))
            if missed := before.races - {entry["line"] for entry in answer["lines"]}:
                raise Failure(f"the slice lacks the races on lines {sorted(missed)}")
        try:
            after = self.behaviours(CUT_VALUE.sub(WIDE_INPUT, self.reduce(mode)), reduction.watch,
                                    self.most_states * 10 if reduction.preserve == "errors" else MOST_REDUCED_STATES)
        except TooLarge:
            if reduction.preserve == "errors":  # free choices may add any number of runs
                raise Unsuitable from None
            raise
        if problem := difference(before, after, reduction.preserve):
            raise Failure(problem)
        return before.states / after.states

    def run_reductions(self) -> None:
        """A native run must be one that the explorer found in the original. That takes a program which always
        ends, and which has no race for an optimiser to exploit."""
        before = self.original("observe")
        if before.can("crash", "deadlock", "diverge", "cut") or before.hangs or self.original("races").races:
            raise Unsuitable
        for text, mode in {self.reduce(mode): mode for mode in ("safety", "liveness")}.items():
            for compiler in STRICT_BUILDS:
                if wrong := self.wrong_run(compiler, self.file("reduced.c", text)):
                    if own := self.wrong_run(compiler, self.source):
                        raise Failure(f"{compiler}: the original itself gives {own}")
                    raise Failure(f"{compiler}: the reduction for {mode} gives {wrong}")

    def wrong_run(self, compiler: str, source: Path) -> str | None:
        possible = self.original("observe").traces()
        runs = run_natively(compiler, source, self.flags, NATIVE_INPUTS)
        return next((str(run) for run in runs if run.report or run.ending != "exit" or run.observed not in possible), None)

    def attempt(self, mode: str) -> float | str | None:
        """The ratio of states before to after (1 for a native run), or a failure; None if the mode does not apply."""
        try:
            if mode != "native":
                return self.compare(mode)
            self.run_reductions()
            return 1.0
        except Unsuitable:
            return None
        except Failure as error:
            return str(error)
        except (subprocess.TimeoutExpired, Unexplorable, Unbuildable, TooLarge) as error:
            return f"{type(error).__name__}: {error}"
