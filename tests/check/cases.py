#!/usr/bin/env python3
"""Run acceptance cases against a weft binary. tests/README.md explains the marks in a case.

usage: cases.py WEFT [FILE_OR_FOLDER...]     (default: every case in tests/cases)
       cases.py --audit [FILE_OR_FOLDER...]  (check the marks themselves with the explorer)
"""
from __future__ import annotations

import json
import re
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from behaviours import CASES, Behaviours, TooLarge, Unexplorable, difference, explore
from native import STRICT_BUILDS, Run, Unbuildable, run_natively


class Failure(Exception):
    """weft gave no usable answer."""


class Case:
    def __init__(self, path: Path) -> None:
        self.path = path
        text = path.read_text()
        self.lines = text.splitlines()
        self.checks = re.findall(r"^// check: (.*) => (.*)$", text, re.M)
        self.criterion = (re.findall(r"^// criterion: (.*)$", text, re.M) or ["--call observe"])[0]
        self.watch = "errors" if "--asserts" in self.criterion else "observe"
        self.compilers = re.findall(r"^// native: (.*)$", text, re.M)
        self.flags = [f"-I{CASES}", f"-I{path.parent.resolve()}"] + ["-fopenmp"] * ("#pragma omp" in text)
        self.flags += shlex.split(" ".join(re.findall(r"^// flags: (.*)$", text, re.M)))
        self.explored: dict[str, Behaviours] = {}

    def marked(self, *marks: str) -> set[int]:
        comments = (line.partition(" // ")[2].split() for line in self.lines)
        return {n for n, words in enumerate(comments, 1) if set(marks) & set(words)}

    def resolve(self, text: str) -> str:
        """Replaces each @name by the number of the line that it marks."""
        return re.sub(r"@\w+", lambda label: str(min(self.marked(label[0]))), text)

    def code(self, line: int) -> str:
        return self.lines[line - 1].partition(" // ")[0].strip()

    def behaviours(self, watch: str) -> Behaviours:
        if watch not in self.explored:
            self.explored[watch] = explore(self.path, watch, flags=self.flags)
        return self.explored[watch]

    def behaves_differently(self, text: str, preserve: str = "liveness") -> str | None:
        watch = "races" if preserve == "races" else self.watch
        with tempfile.NamedTemporaryFile("w", suffix=".c") as file:
            file.write(text)
            file.flush()
            return difference(self.behaviours(watch), explore(Path(file.name), watch, flags=self.flags), preserve)

    def without(self, lines: set[int]) -> str:
        return "\n".join(";" if n in lines else line for n, line in enumerate(self.lines, 1))


def ask(weft: str, case: Case, command: str, *extra: str) -> dict:
    verb, *words = shlex.split(case.resolve(command))
    call = [weft, verb, str(case.path), *words, *extra, "--format", "json", "--", *case.flags]
    try:
        done = subprocess.run(call, capture_output=True, text=True, timeout=120)
        if done.returncode not in ((0, 3, 4, 5) if verb == "verify" else (0,)):
            raise Failure(f"exit {done.returncode}: {done.stderr.strip()[:200]}")
        return json.loads(done.stdout)
    except (subprocess.TimeoutExpired, json.JSONDecodeError) as error:
        raise Failure(str(error)[:200]) from None


def line_problems(case: Case, answer: dict, has: set[int], lacks: set[int]) -> Iterator[str]:
    found = {entry["line"] for entry in answer["lines"] if Path(entry["file"]).name == case.path.name}
    yield from (f"UNSOUND, lacks line {n}: {case.code(n)}" for n in sorted(has - found))
    yield from (f"imprecise, has line {n}: {case.code(n)}" for n in sorted(lacks & found))


def reduce_problems(weft: str, case: Case, command: str, has: set[int], lacks: set[int]) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "reduced.c")
        yield from line_problems(case, ask(weft, case, command, "-o", str(output)), has, lacks)
        text = output.read_text(errors="replace")
    printed = {n: line.partition("//")[0] for n, line in enumerate(text.splitlines(), 1)}
    for n in sorted(lacks):
        if case.code(n) in printed.get(n, ""):
            yield f"line {n} is still in the output: {case.code(n)}"
    for n in sorted(has):
        if not set(re.findall(r"\w+", case.code(n))) & set(re.findall(r"\w+", printed.get(n, ""))):
            yield f"line {n} is not at line {n} of the output: {case.code(n)}"
    preserve = next((word for word in ("deadlock", "races", "safety", "errors") if word in command), "liveness")
    if problem := case.behaves_differently(text, preserve):
        yield f"UNSOUND, {problem}"


def why_problems(answer: dict, expected: str) -> Iterator[str]:
    verdict, _, condition = expected.partition(" with ")
    if answer["verdict"] != verdict:
        yield f"{'UNSOUND' if answer['verdict'] == 'impossible' else 'imprecise'}, verdict {answer['verdict']}"
    elif condition:
        try:
            if not eval(condition, {}, answer["example"]):  # the text is this folder's own
                yield f"the example {answer['example']} does not satisfy {condition}"
        except NameError as error:
            yield f"the example {answer['example']}: {error}"


def native_problems(weft: str, case: Case, builds: str) -> Iterator[str]:
    compilers, levels = (STRICT_BUILDS, ["liveness", "safety"]) if builds == "all" else ([builds], ["liveness"])

    def run(compiler: str, source: Path) -> Run:
        return run_natively(compiler, source, case.flags, [(1,)])[0]

    with tempfile.TemporaryDirectory() as scratch:
        reductions: dict[bytes, Path] = {}  # equal texts are built once
        for level in levels:
            output = Path(scratch, f"{level}.c")
            ask(weft, case, f"reduce {case.criterion} --preserve {level}", "-o", str(output))
            reductions.setdefault(output.read_bytes(), output)
        for compiler in compilers:
            before = run(compiler, case.path)
            if before.report:
                yield f"{compiler}: the case itself gives {before}"
            for output in reductions.values():
                if (after := run(compiler, output)) != before:
                    yield f"UNSOUND, {compiler}: the case gives {before}, its reduction for {output.stem} {after}"


def check_problems(weft: str, case: Case, command: str, expected: str, has: set[int], lacks: set[int]) -> Iterator[str]:
    if command == "native":
        yield from native_problems(weft, case, expected)
    elif expected.startswith("where "):
        claim = expected.removeprefix("where ")
        if not eval(case.resolve(claim), ask(weft, case, command)):  # the text is this folder's own
            yield f"not so: {claim}"
    elif command.startswith("reduce"):
        yield from reduce_problems(weft, case, command, has, lacks)
    elif command.startswith("verify"):
        if (answer := ask(weft, case, command))["verdict"] not in expected.split(" or "):
            yield f"verdict {answer['verdict']}, not {expected}: {answer['reason']} {answer['bounds']}"
    elif command.startswith("why"):
        yield from why_problems(ask(weft, case, command), expected)
    else:
        answer, excuse = ask(weft, case, command), expected.partition("; unless ")[2]
        if not (excuse and any(excuse in entry["message"] for entry in answer["assumptions"])):
            yield from line_problems(case, answer, has, lacks)


def problems(weft: str, case: Case) -> Iterator[str]:
    plan: list[tuple[str, set[int], set[int], str]] = []
    if case.marked("keep", "drop", "live", "loose"):
        plan.append((f"slice {case.criterion}", case.marked("keep"), case.marked("drop", "live", "loose"), ""))
        plan.append((f"reduce {case.criterion}", case.marked("keep", "live"), case.marked("drop"), ""))
        plan.append((f"reduce {case.criterion} --preserve safety", case.marked("keep"), case.marked("drop", "live"), ""))
    for command, expected in case.checks:
        lists_lines = not command.startswith(("why", "verify")) and not expected.startswith("where ")
        parts = [part.split() for part in expected.partition("; unless ")[0].split("; ")] if lists_lines else []
        yield from (f"{command}: '{word}' is neither 'has' nor 'lacks'" for word, *_ in parts if word not in ("has", "lacks"))
        yield from (f"{command}: '{name}' marks no line" for _, *names in parts for name in names if not case.marked(name))
        labels = {word: case.marked(*names) for word, *names in parts}
        plan.append((command, labels.get("has", set()), labels.get("lacks", set()), expected))
    plan += [("native", set(), set(), builds) for builds in case.compilers]
    if not plan:
        yield "has no mark and no check"
    for command, has, lacks, expected in plan:
        try:
            found = list(check_problems(weft, case, command, expected, has, lacks))
        except (Failure, Unexplorable, Unbuildable, TooLarge, LookupError, NameError, ValueError, OSError) as error:
            found = [f"{type(error).__name__}: {error}"]
        yield from (f"{command}: {problem}" for problem in found)


def audit(case: Case) -> Iterator[str]:
    """A `keep` or `live` line must matter to some run; the `drop` lines, together, to none."""
    if not case.marked("keep", "drop", "live", "loose"):
        return
    if case.behaviours(case.watch).can("crash"):
        yield "the case itself can crash"
    if problem := case.behaves_differently(case.without(case.marked("drop", "loose"))):
        yield f"without its drop lines: {problem}"
    if problem := case.behaves_differently(case.without(case.marked("drop", "loose", "live")), "safety"):
        yield f"without its live lines, for safety: {problem}"
    for n in sorted(case.marked("keep", "live")):
        try:
            if not case.behaves_differently(case.without({n} | case.marked("drop"))):
                yield f"line {n} is not needed: {case.code(n)}"
        except (TooLarge, Unexplorable):
            pass  # without the line the program runs away or does not compile: it is needed


def main() -> int:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    weft, places = sys.argv[1], [Path(word) for word in sys.argv[2:]] or [CASES]
    cases = [Case(path) for place in places for path in (sorted(place.rglob("*.c")) if place.is_dir() else [place])]
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda c: list(audit(c) if weft == "--audit" else problems(weft, c)), cases))
    for case, found in zip(cases, results):
        for problem in found:
            print(f"{case.path.parent.name}/{case.path.name}: {problem}")
    failed = sum(map(bool, results))
    print(f"{len(cases) - failed} passed, {failed} failed")
    return 1 if failed or not cases else 0


if __name__ == "__main__":
    sys.exit(main())
