#!/usr/bin/env python3
"""Check the includes: they follow the DEPENDS of CMakeLists.txt, no folders include each other in a circle, and Clang
and Z3 stay in their folders."""
import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

ROOT = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).resolve().parent.parent
STAGE = re.compile(r"^weft_stage\((\w+)(?: DEPENDS ([a-z ]+))?", re.M)
STAGES = {name: below.split() for name, below in STAGE.findall((ROOT / "CMakeLists.txt").read_text())}
CLANG = ("frontend/clang/", "frontend/build/", "frontend/single_file/")
CONFINED = {"clang/": CLANG, "llvm/": CLANG, "z3": ("solver/",)}
# A public header that declares functions counts as part of the stage that defines them. The others are plain data.
DEFINED_IN = {"weft/program.h": "api", "weft/render.h": "report", "weft/svcomp.h": "properties"}
# These use the public library alone, and the folders that each lists.
CLIENTS = {"serve": ["serve"], "cli": ["cli", "serve"]}


class Include(NamedTuple):
    file: str
    line: int
    header: str


def includes() -> Iterator[Include]:
    for folder in [*STAGES, *CLIENTS, "include"]:
        for path in sorted([*(ROOT / folder).rglob("*.h"), *(ROOT / folder).rglob("*.cpp")]):
            for number, line in enumerate(path.read_text().splitlines(), 1):
                if include := re.match(r'#include [<"](.*)[>"]', line):
                    yield Include(path.relative_to(ROOT).as_posix(), number, include[1])


def folder_of(path: str) -> str:
    path = path.removeprefix("include/")
    return DEFINED_IN.get(path, path.rpartition("/")[0])


def uses(stage: str, other: str) -> bool:
    return stage == other or any(uses(below, other) for below in STAGES[stage])


def is_allowed(include: Include) -> bool:
    stage, other = (folder_of(path).split("/")[0] for path in (include.file, include.header))
    if other in STAGES:
        return uses(stage, other) if stage in STAGES else stage in CLIENTS and include.header in DEFINED_IN
    if other in (*CLIENTS, "tests", "benchmarks"):
        return other in CLIENTS.get(stage, [])
    return all(include.file.startswith(homes) for prefix, homes in CONFINED.items() if include.header.startswith(prefix))


def violations() -> Iterator[str]:
    folders: TopologicalSorter[str] = TopologicalSorter()
    for include in includes():
        if not is_allowed(include):
            yield f"{include.file}:{include.line}: may not include {include.header}"
        if folder_of(include.file) != folder_of(include.header):
            folders.add(folder_of(include.file), folder_of(include.header))
    try:
        folders.prepare()
    except CycleError as error:
        yield "folders include each other in a circle: " + " <- ".join(error.args[1])


if __name__ == "__main__":
    sys.exit("\n".join(violations()) or 0)
