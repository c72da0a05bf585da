#!/usr/bin/env python3
"""Seed copies of functions into real programs, and count those that weft and jscpd find.

The programs must be in CIL's layout, with one statement on a line. docs/benchmarks.md gives the method.
"""
from __future__ import annotations

import argparse
import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from run import ROOT, heading, row

FUNCTION = re.compile(r"^(?P<head>\w[^\n(=;]*?(?P<name>\w+)\((?P<parameters>[^;{}]*)\) *\n)"
                      r"\{(?P<locals>(?:[^{}\n]*\n)*?)  \{\n(?P<body>(?: [^\n]*\n|\n)*)\}\n\}\n", re.M)
# A name that is not a member's or a tag's. Strings and characters are matched too, to be passed over.
NAME = re.compile(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?<![\w.])(?<!->)(?<!struct )(?<!enum )([A-Za-z_]\w*)""")
FILLERS = ["seen = seen + 1;", "mixed = mixed * 31 + seen;", "if (mixed > 1000) seen = 0;", "mixed ^= mixed >> 3;"]
KEYWORDS = {"void", "char", "int", "long", "const", "size_t"}
STATEMENTS = range(12, 61)
# A copy is found if this share of its statements is reported as a clone of other code.
ENOUGH = 0.7

# For each group or pair that a tool reports, the lines of each copy.
Clones = list[list[set[int]]]


def names_in(text: str) -> set[str]:
    return set(NAME.findall(text)) - {""}


def is_simple(line: str) -> bool:
    return line.endswith(";") and line.count("(") == line.count(")") and bool(
        re.match(r" *(?!(return|goto|break|continue|case|default)\b|\w+:)[\w*(]", line))


def is_statement(line: str) -> bool:
    return line.endswith(";") or bool(re.match(r" *(if|switch) \(", line))


@dataclass(frozen=True)
class Function:
    name: str
    head: str
    declarations: str
    variables: frozenset[str]
    body: tuple[str, ...]

    def text(self) -> str:
        return f"{self.head}{{{self.declarations}  {{\n" + "".join(f"{line}\n" for line in self.body) + "}\n}\n"

    def commute(self, first: str, second: str) -> bool:
        """Whether two simple statements surely do not depend on each other."""
        def effects(line: str) -> tuple[set[str], set[str]]:
            # Casts and constants aside, whatever is not a private scalar counts as memory, which a call may write.
            bare = re.sub(r"\((?:struct |enum |unsigned |const )*\w+[ \w]* \**\)", "", line)
            used = names_in(bare)
            private = {name for name in used & self.variables
                       if not re.search(rf"& \(?{name}\b|\b{name}\[\d+\] ;", self.text())}
            calls = bool(re.search(r"\w\(|\)\)\(", bare))
            reads = private | ({"memory"} if used - private or re.search(r"->|\[|\*[\w(]", bare) or calls else set())
            target = re.match(r" *(\w+) (=|\+\+|--|\S+=)", line)
            writes = {target[1] if target and target[1] in private else "memory"} | ({"memory"} if calls else set())
            return reads | writes, writes
        (first_uses, first_writes), (second_uses, second_writes) = effects(first), effects(second)
        return not (first_writes & second_uses or second_writes & first_uses)


def functions_of(text: str) -> Iterator[Function]:
    for found in FUNCTION.finditer(text):
        body = tuple(found["body"].splitlines())
        declared = re.findall(r"(\w+)(?:\[\d*\])* (?:[;,]|$)", found["parameters"] + "\n" + found["locals"], re.M)
        declared += re.findall(r"\(\*(\w+)\)", found["parameters"] + found["locals"])
        whole = all(line.count("(") == line.count(")") for line in body)
        if whole and sum(map(is_statement, body)) in STATEMENTS and found["name"] not in ("main", "__attribute__"):
            name = found["name"] + "_copy"
            head = found["head"].replace(found["name"] + "(", name + "(", 1)
            yield Function(name, head, found["locals"], frozenset(declared) - KEYWORDS, body)


def renamed(function: Function, _choose: random.Random) -> Function | None:
    new = {name: f"other{number}" for number, name in enumerate(sorted(function.variables))}

    def rename(text: str) -> str:
        return NAME.sub(lambda found: new.get(found[0], found[0]), text)
    return replace(function, head=rename(function.head), declarations=rename(function.declarations),
                   body=tuple(map(rename, function.body))) if new else None


def reordered(function: Function, choose: random.Random) -> Function | None:
    """None unless a fifth of the statements can move."""
    order = list(range(len(function.body)))
    for _ in range(4 * len(order)):
        at = choose.randrange(len(order) - 1)
        first, second = function.body[order[at]], function.body[order[at + 1]]
        if order[at] < order[at + 1] and is_simple(first) and is_simple(second) and function.commute(first, second):
            order[at], order[at + 1] = order[at + 1], order[at]
    moved = sum(at != line for at, line in enumerate(order))
    if 5 * moved < sum(map(is_statement, function.body)):
        return None
    return replace(function, body=tuple(function.body[line] for line in order))


def interleaved(function: Function, choose: random.Random) -> Function | None:
    """Puts a statement of another computation after every second simple statement."""
    body = ["  seen = mixed = 1; // filler"]
    for count, line in enumerate(function.body):
        body.append(line)
        if is_simple(line) and sum(map(is_simple, function.body[:count])) % 2 == 0:
            body.append(f"  {choose.choice(FILLERS)} // filler")
    return replace(function, declarations=function.declarations + "  unsigned seen, mixed;\n", body=tuple(body))


KINDS: dict[str, Callable[[Function, random.Random], Function | None]] = {
    "exact": lambda function, _choose: function, "renamed": renamed, "reordered": reordered, "interleaved": interleaved}


def seed(text: str, copies: list[Function]) -> tuple[str, list[set[int]]]:
    """The program with the copies at its end, and the lines of each copy's statements, without the fillers."""
    lines = []
    for copy in copies:
        text += copy.text()
        first = text.count("\n") - 1 - len(copy.body)
        lines.append({first + at for at, line in enumerate(copy.body) if is_statement(line)})
    return text.replace(" // filler", ""), lines


def by_weft(weft: Path, program: Path, flags: list[str]) -> Clones:
    done = subprocess.run([weft, "clones", program, "--format", "json", "--", *flags], capture_output=True)
    if done.returncode:
        raise SystemExit(done.stderr.decode())
    return [[set(copy["statements"]) - {None} for copy in group["copies"]] for group in json.loads(done.stdout)["clones"]]


def by_jscpd(jscpd: Path, program: Path) -> Clones:
    subprocess.run([jscpd, program, "--silent", "--max-lines", "1000000", "--max-size", "100mb", "--reporters", "json",
                    "--output", program.parent], stdout=subprocess.DEVNULL, check=True)
    pairs = json.loads((program.parent / "jscpd-report.json").read_text())["duplicates"]
    return [[set(range(pair[side]["start"], pair[side]["end"] + 1)) for side in ("firstFile", "secondFile")]
            for pair in pairs]


def share_found(clones: Clones, lines: set[int], original_length: int) -> float:
    """Only clones with a copy in the original program count."""
    reported = [copy for group in clones if any(min(copy) <= original_length for copy in group) for copy in group]
    return len(lines & set().union(*reported)) / len(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, nargs="+", help="those named *_comb.c are compiled with -m32")
    parser.add_argument("--jscpd", type=Path, required=True, help="its program")
    parser.add_argument("--weft", type=Path, default=ROOT / "build/weft")
    parser.add_argument("--copies", type=int, default=25, help="of each kind, in each program")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    counts: Counter[tuple[str, ...]] = Counter()
    for path in options.programs:
        text = re.sub(r"(?m)^#line.*\n", "", path.read_text(errors="replace"))
        for kind, change in KINDS.items():
            choose = random.Random(f"{options.seed} {kind}")
            changed = [copy for function in functions_of(text) if (copy := change(function, choose))]
            seeded, copies = seed(text, choose.sample(changed, min(options.copies, len(changed))))
            with tempfile.TemporaryDirectory() as folder:
                program = Path(folder) / "seeded.c"
                program.write_text(seeded)
                found = {"weft": by_weft(options.weft, program, ["-m32"] if path.name.endswith("_comb.c") else []),
                         "jscpd": by_jscpd(options.jscpd, program)}
            counts[kind, ] += len(copies)
            for tool, clones in found.items():
                shares = [share_found(clones, lines, text.count("\n")) for lines in copies]
                counts[kind, tool, "most"] += sum(share >= ENOUGH for share in shares)
                counts[kind, tool, "part"] += sum(share > 0 for share in shares)
    heading("copies", "seeded", "weft finds", "jscpd finds", "weft, in part", "jscpd, in part")
    for kind in KINDS:
        row(kind, counts[kind, ], *(f"{counts[kind, tool, how] / max(counts[kind, ], 1):.0%}"
                                    for how in ("most", "part") for tool in ("weft", "jscpd")))


if __name__ == "__main__":
    main()
