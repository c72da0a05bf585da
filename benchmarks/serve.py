#!/usr/bin/env python3
"""Time the questions of an editor to a running `weft serve`. docs/benchmarks.md gives the method."""
from __future__ import annotations

import argparse
import ctypes
import random
import re
import runpy
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from run import ROOT, heading, row

LSP = runpy.run_path(str(ROOT / "tests/cli/lsp.py"))
KINDS = ["sources", "uses", "a further step", "highlights", "hover"]


def cpu_clock(process: int) -> Callable[[], float]:
    clock = ctypes.c_int()
    if ctypes.CDLL(None).clock_getcpuclockid(process, ctypes.byref(clock)) != 0:
        raise SystemExit("the server has no CPU clock")
    return lambda: time.clock_gettime(clock.value)


def measure(weft: Path, path: Path, places: int, follow: str, cpu: bool) -> None:
    text = path.read_text(errors="replace")
    client = LSP["Client"]([str(weft), "serve", str(path), "--follow", follow])
    now = cpu_clock(client.process.pid) if cpu else time.monotonic
    start = now()
    client.start()
    if client.outcome_of_load() != "ready":
        raise SystemExit(f"{path} does not load")
    loading = now() - start
    client.notify("textDocument/didOpen", {"textDocument": {"uri": path.as_uri(), "text": text}})
    times: dict[str, list[float]] = defaultdict(list)

    def ask(kind: str, method: str, params: Any, before: float = 0) -> Any:
        start = now()
        result = client.ask(method, params)
        times[kind].append(1000 * (before + now() - start))
        return result

    names = [(line, name.start()) for line, words in enumerate(text.split("\n"))
             for name in re.finditer(r"[A-Za-z_]\w*", words)]
    chance = random.Random(1)
    chance.shuffle(names)
    for line, character in names:
        at = LSP["position"](path, line, character)
        start = now()
        items = client.ask("textDocument/prepareCallHierarchy", at)
        preparing = now() - start
        # A keyword or a type gives no item, or a whole statement.
        if not items or items[0]["selectionRange"] == items[0]["range"]:
            continue
        sources = ask("sources", "callHierarchy/incomingCalls", {"item": items[0]}, preparing)
        ask("uses", "callHierarchy/outgoingCalls", {"item": items[0]}, preparing)
        if sources:
            ask("a further step", "callHierarchy/incomingCalls", {"item": chance.choice(sources)["from"]})
        ask("highlights", "textDocument/documentHighlight", at)
        ask("hover", "textDocument/hover", at)
        if len(times["hover"]) == places:
            break
    client.close()
    cells = (f"{statistics.median(times[kind]):.1f}, {max(times[kind]):.0f}" if times[kind] else "" for kind in KINDS)
    row(path.parent.name, f"`{follow}`", f"{loading:.1f}", *cells)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, nargs="+", help="each a whole program in one file")
    parser.add_argument("--weft", type=Path, default=ROOT / "build/weft")
    parser.add_argument("--places", type=int, default=100)
    parser.add_argument("--cpu", action="store_true", help="count the server's CPU time, for a machine that has other work")
    options = parser.parse_args()
    heading("program", "`--follow`", "load, s", *KINDS)
    for path in options.programs:
        for follow in ("values", "all"):
            measure(options.weft, path.resolve(), options.places, follow, options.cpu)


if __name__ == "__main__":
    main()
