#!/usr/bin/env python3
"""Check the explorer's oracle for data races on pairs of statements whose verdict C11 or POSIX gives."""
from __future__ import annotations

import tempfile
import unittest
from pathlib import Path

from behaviours import LEAN, explore

PROGRAM = """#include "case.h"
int x, y, flag, *block; long now; pthread_mutex_t m, n; char bytes[8];
struct {{ unsigned low : 8, high : 8, : 0, apart : 1; char plain; }} bits;
void *work(void *unused) {{
  {}
  return 0;
}}
int main(void) {{
  pthread_t t;
  block = calloc(2, sizeof *block);
  pthread_create(&t, 0, work, 0);
  {}
  pthread_join(t, 0);
  x = y;
}}
"""
BOTH_LINES = {5, 12}


def locked(mutex: str, statement: str) -> str:
    return f"pthread_mutex_lock(&{mutex}); {statement} pthread_mutex_unlock(&{mutex});"


RACING = [
    ("x = 1;", "x = 2;"),
    ("x = 1;", "y = x;"),
    ("x = 1;", "y = x; for (;;) {}"),
    ("x = 1;", "y = __atomic_load_n(&x, 5);"),
    ("x = 1;", "__VERIFIER_atomic_begin(); x = 2; __VERIFIER_atomic_end();"),
    (locked("m", "x = 1;"), locked("n", "x = 2;")),
    ("bytes[3] = 1;", "memset(bytes, 0, 4);"),
    ("bytes[3] = 1;", "memcpy(&y, bytes, 4);"),
    ("bits.low = 1;", "bits.high = 1;"),
    ("bits.low = 1;", "y = bits.high;"),
    ("y = block[1];", "free(block);"),
    ("y = block[1];", "realloc(block, 64);"),
    (locked("m", ""), "pthread_mutex_init(&m, 0);"),
    ("gmtime(&now);", "gmtime(&now);"),
    ('strtok(bytes, ",");', 'char text[] = "a"; strtok(text, ",");'),
    ('getenv("A");', 'unsetenv("A");'),
    ("DEVICE[0] = 1;", "y = DEVICE[0];"),
]
ORDERED_OR_APART = [
    ("x = 1;", "y = 2;"),
    ("y = x;", "flag = x;"),
    ("__atomic_store_n(&x, 1, 5);", "y = __atomic_load_n(&x, 5);"),
    ("x = 1; __atomic_store_n(&flag, 1, 5);", "while (!__atomic_load_n(&flag, 5)) {} x = 2;"),
    (locked("m", "x = 1;"), locked("m", "x = 2;")),
    ("bytes[4] = 1;", "memset(bytes, 0, 4);"),
    ("bits.high = 1;", "bits.apart = 1;"),
    ("bits.apart = 1;", "bits.plain = 1;"),
    ("y = block[1];", "free(calloc(1, 4));"),
    (locked("m", ""), "pthread_mutex_init(&n, 0);"),
    (locked("m", "gmtime(&now);"), locked("m", "gmtime(&now);")),
    ('getenv("A");', 'getenv("A");'),
]


class RaceOracle(unittest.TestCase):
    def check(self, pairs: list[tuple[str, str]], lines: set[int]) -> None:
        for pair in pairs:
            with self.subTest(pair), tempfile.TemporaryDirectory() as scratch:
                source = Path(scratch, "program.c")
                source.write_text(PROGRAM.format(*pair))
                found = explore(source, "races", flags=[f"-I{LEAN}"])
                self.assertFalse(found.can("crash", "deadlock"))
                self.assertEqual(found.races, lines)

    def test_names_both_lines_of_a_race(self) -> None:
        self.check(RACING, BOTH_LINES)

    def test_is_silent_without_one(self) -> None:
        self.check(ORDERED_OR_APART, set())


if __name__ == "__main__":
    unittest.main()
