#!/usr/bin/env python3
"""Check that includes follow the DEPENDS of CMakeLists.txt, and that Clang and Z3 stay in their folders."""
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
STAGE = re.compile(r"^weft_stage\((\w+)(?: DEPENDS ([a-z ]+))?", re.M)
STAGES = {name: below.split() for name, below in STAGE.findall((ROOT / "CMakeLists.txt").read_text())}
CONFINED = {"clang/": "frontend/clang/", "llvm/": "frontend/clang/", "z3": "solver/"}


def uses(stage: str, other: str) -> bool:
    return stage == other or any(uses(below, other) for below in STAGES[stage])


def may_include(file: str, header: str) -> bool:
    folder, other = file.split("/")[0], header.split("/")[0]
    if other in STAGES and "/" in header:
        return folder in STAGES and uses(folder, other)
    if other in ("cli", "tests", "benchmarks"):
        return folder == other
    return all(file.startswith(home) for prefix, home in CONFINED.items() if header.startswith(prefix))


def violations() -> Iterator[str]:
    for folder in [*STAGES, "cli", "include"]:
        for path in sorted([*(ROOT / folder).rglob("*.h"), *(ROOT / folder).rglob("*.cpp")]):
            file = path.relative_to(ROOT).as_posix()
            for number, line in enumerate(path.read_text().splitlines(), 1):
                if (include := re.match(r'#include [<"](.*)[>"]', line)) and not may_include(file, include[1]):
                    yield f"{file}:{number}: may not include {include[1]}"


if __name__ == "__main__":
    sys.exit("\n".join(violations()) or 0)
