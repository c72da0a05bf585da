"""Random programs of two threads, with locks, semaphores, loops and jumps."""
from __future__ import annotations

import random
from typing import TypeVar

Item = TypeVar("Item")
HEADER = """#include "case.h"
int a, b = 1, c = 2, d, e = 3, row[2], *p = &a;
struct { int x, y; } s;
pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER, n = PTHREAD_MUTEX_INITIALIZER;
sem_t go;"""


class Generator:
    """Values stay in 0..3 and every pointer is valid, so a program has no undefined behaviour but races."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.callees: list[str] = []
        self.labels: list[str] = []
        self.regions = 0
        self.shared = list("abcde")[: self.random.randint(2, 5)]
        optional = ["pointer", "call", "goto", "while", "switch", "lock", "semaphore", "exit", "for", "return"]
        self.kinds = ["assign"] * 6 + ["if"] * 2 + self.random.sample(optional, 4)

    def flags(self) -> list[str]:
        """What a compiler needs for this program."""
        return []

    def modes(self) -> list[str]:
        """The modes of fuzz.py that suit this program."""
        return ["liveness", "safety"]

    def summary(self) -> str:
        """What follows the seed in the report of a failure."""
        return ""

    def place(self) -> str:
        rare = ["s.x", "s.y", "row[0]", "row[k & 1]"] + ["*p"] * ("pointer" in self.kinds)
        return self.random.choice([*self.shared, *self.shared, "k", self.random.choice(rare)])

    def value(self) -> str:
        pick = self.random.choice
        return pick([pick("0123"), pick("0123"), self.place(), self.place(), f"({self.place()} + 1) & 3",
                     f"({self.place()} + {self.place()}) & 3", f"({self.place()} + 1) & 3", "input() & 1"])

    def maybe(self, items: list[Item]) -> list[Item]:
        return items if self.random.choice([False, True]) else []

    def test(self) -> str:
        return f"{self.place()} {self.random.choice(['== 0', '== 1', '!= 0', '!= 2', '< 2', '> 1'])}"

    def block(self, depth: int, size: int, in_loop: bool = False) -> list[str]:
        return ["  " + line for _ in range(size) for line in self.statement(depth, in_loop)]

    def statement(self, depth: int, in_loop: bool) -> list[str]:
        pick = self.random.choice
        kind = pick(self.kinds)

        def body(loop: bool = in_loop) -> list[str]:
            return self.block(depth + 1, pick([1, 2]), loop)

        if in_loop and self.random.random() < 0.2:
            return [f"if ({self.test()}) {pick(['break', 'continue'])};"]
        if kind == "pointer":
            return [f"p = &{pick(['a', 'b', 'c', 's.x', 'row[1]'])};"]
        if kind == "call" and self.callees:
            return [f"k = {pick(self.callees)}({self.value()});"]
        if kind == "goto":
            return [f"{pick(['', *[f'if ({self.test()}) '] * 3])}goto {pick(self.labels)};"]
        if kind == "semaphore":
            return [pick(["sem_wait(&go);", "sem_post(&go);", "sem_post(&go);"])]
        if kind in ("exit", "return"):
            return [f"if ({self.test()}) {'exit(0)' if kind == 'exit' else 'return 0'};"]
        if depth < 2 and kind == "if":
            return [f"if ({self.test()}) {{", *body(), *self.maybe(["} else {", *body()]), "}"]
        if depth < 2 and kind == "while":
            return [f"while ({self.test()}) {{", *self.maybe(body(True)), "}"]
        if depth < 2 and kind == "for":
            return [f"for (i{depth} = 0; i{depth} < 2; i{depth}++) {{", *body(True), "}"]
        if depth < 2 and kind == "switch":
            arms = [[label, *body(), *self.maybe(["  break;"])] for label in ("case 0:", "case 1:", "default:")]
            return [f"switch ({self.place()}) {{", *sum(arms, []), "}"]
        if depth < 2 and kind == "lock":
            lock = pick("mn")
            return [f"pthread_mutex_lock(&{lock});", *body(), f"pthread_mutex_unlock(&{lock});"]
        return self.other(kind, depth, in_loop) or [f"{self.place()} = {self.value()};"]

    def other(self, kind: str, depth: int, in_loop: bool) -> list[str]:
        """A statement of a kind that a subclass adds, or nothing."""
        return []

    def function(self, head: str, parts: list[list[str]], size: int, result: str) -> list[str]:
        """`parts` are fixed lines that go, in order, between random ones. No jump goes back over them."""
        lines = [head + " {", "  int i0 = 0, i1 = 0;"]
        for part in [*parts, [f"return {result};"]]:
            self.regions += 1
            self.labels = [f"l{self.regions}{suffix}" for suffix in "xy"]
            pieces = [self.block(0, 1) for _ in range(self.random.randint(size // 2, size))]
            for label in self.labels * ("goto" in self.kinds):
                pieces.insert(self.random.randint(0, len(pieces)), [f"{label}:;"])
            lines += sum(pieces, []) + ["  " + line for line in part]
        return lines + ["}"]

    def program(self) -> str:
        pick = self.random.choice
        lines = [HEADER]
        for name in ["inner", "outer"] * ("call" in self.kinds):
            lines += self.function(f"int {name}(int k)", [], 3, self.place())
            self.callees.append(name)
        for name in ("one", "two"):
            watch = [[f"observe({self.place()});"]] * (self.random.random() < 0.3)
            lines += self.function(f"void *{name}(void *u)", watch, 4, "0")
            head = lines.index(f"void *{name}(void *u) {{")
            lines.insert(head + 1, "  int k = 0;")
        start = [[f"pthread_create(&t[{i}], 0, {name}, 0);"] for i, name in enumerate(["one", pick(["one", "two", "two"])])]
        rest = [[f"pthread_join(t[{i}], 0);"] for i in self.random.sample([0, 1], pick([0, 1, 2, 2]))]
        rest.insert(pick([0, len(rest), len(rest)]), [f"observe({self.place()} * 4 + {self.place()});"])
        main = self.function("int main(void)", start + rest, 1, "0")
        main.insert(1, "  int k = 0;\n  pthread_t t[2];\n  sem_init(&go, 0, 0);")
        return "\n".join(lines + main) + "\n"
