#!/usr/bin/env python3
"""Reduce Csmith programs for one global's final value, and compare what the two print.

usage: csmith.py WEFT FIRST_SEED COUNT
A program that does not end within a second is skipped, and does not count.
"""
from __future__ import annotations

import itertools
import random
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

INCLUDE = "-I/usr/include/csmith"


def printed(source: Path, seconds: int) -> str:
    program = source.with_suffix("")
    subprocess.run(["gcc", "-w", "-pipe", INCLUDE, source, "-o", program], check=True, capture_output=True)
    output = subprocess.run([program], check=True, capture_output=True, text=True, timeout=seconds).stdout
    return "".join(re.findall(r"^final .*", output, re.M))


def trial(weft: str, seed: int) -> str | None:
    """A failure, or an empty string; None if the program is of no use."""
    with tempfile.TemporaryDirectory() as scratch:
        source, output = Path(scratch, "program.c"), Path(scratch, "reduced.c")
        text = subprocess.run(["csmith", "--seed", str(seed), "--max-funcs", "5"], cwd=scratch, check=True,
                              capture_output=True, text=True).stdout
        scalars = re.findall(r"transparent_crc\((g_[\w.]+),", text)
        written = [name for name in scalars if re.search(rf"\b{re.escape(name)} [-+^|&]?= .*\)", text)]
        if not scalars:
            return None
        chosen = random.Random(seed).choice(written or scalars)
        before, end, after = text.partition("    platform_main_end(")
        source.write_text(f'{before}    printf("final %lld\\n", (long long){chosen});\n{end}{after}')
        try:
            expected = printed(source, 1)
        except subprocess.TimeoutExpired:
            return None
        line = str(before.count("\n") + 1)
        try:
            subprocess.run([weft, "reduce", source, "--at", line, "-j", "1", "-o", output, "--", INCLUDE], check=True,
                           capture_output=True, timeout=60)
            found = printed(output, 20)
        except subprocess.SubprocessError as error:
            return f"{error} {getattr(error, 'stderr', b'') or b''!r:.300}"
        return "" if found == expected != "" else f"printed '{found}', not '{expected}'"


def main() -> int:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    seeds = itertools.count(int(sys.argv[2]))

    def next_usable(_: int) -> bool:
        while (result := trial(sys.argv[1], seed := next(seeds))) is None:
            pass
        if result:
            print(f"seed {seed}: {result}", flush=True)
        return not result

    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(next_usable, range(int(sys.argv[3]))))
    print(f"{sum(results)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
