"""Build a program with a real compiler, and run it.

The explorer compiles without optimisation, so it forgives undefined behaviour that an optimiser exploits and
a sanitizer reports.
"""
from __future__ import annotations

import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from behaviours import HERE, Trace, compiled_once, first_error

UBSAN = "-fsanitize=undefined -fno-sanitize-recover=all"
STRICT_BUILDS = ["gcc -O2", "clang-19 -O2", f"gcc {UBSAN}", f"clang-19 {UBSAN}", "clang-19 -fsanitize=memory"]
ENVIRONMENT = {"OMP_DYNAMIC": "false", "UBSAN_OPTIONS": "symbolize=0", "MSAN_OPTIONS": "symbolize=0"}
SANITIZER_REPORT = re.compile(r"runtime error: .*|\w+Sanitizer: ?\S+")


class Unbuildable(Exception):
    """The compiler or the linker rejects the program."""


@dataclass(frozen=True)
class Run:
    ending: str  # "exit", "crash" or "hang"
    observed: Trace
    report: str  # the first complaint of a sanitizer, if any

    def __str__(self) -> str:
        return f"[{' '.join(self.observed)}] {self.report or self.ending}"


@cache
def support() -> Path:
    return compiled_once(HERE / "native.c", "gcc", "-c", "-O2")


def execute(program: Path, inputs: tuple[int, ...]) -> Run:
    environment = {**ENVIRONMENT, "INPUTS": "".join(str(value + 1) for value in inputs)}
    try:
        done = subprocess.run([program], cwd=program.parent, env=environment, stdin=subprocess.DEVNULL,
                              capture_output=True, text=True, errors="replace", timeout=20)
    except subprocess.TimeoutExpired:
        return Run("hang", (), "")
    report = SANITIZER_REPORT.search(done.stderr)
    observed = tuple(re.findall(r"observed (-?\d+)$", done.stderr, re.M))
    return Run("crash" if done.returncode < 0 else "exit", observed, report[0] if report else "")


def run_natively(compiler: str, source: Path, flags: Sequence[str], inputs: Sequence[tuple[int, ...]]) -> list[Run]:
    """One run for each of `inputs`: the values, from -1 to 2, that `input()` gives over and over."""
    with tempfile.TemporaryDirectory() as scratch:
        program = Path(scratch, "program")
        build = [*compiler.split(), "-w", *flags, str(source), str(support()), "-pthread", "-o", str(program)]
        done = subprocess.run(build, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise Unbuildable(f"{compiler}: {first_error(done)}")
        return [execute(program, values) for values in inputs]
