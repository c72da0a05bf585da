"""Puts the fragments that idioms draw between the random statements of a program."""
from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from plain_programs import HEADER, Generator

# Nothing observes `noise` or `extra`, so a statement that calls `next` and sets them is only partly needed.
SUPPORT = """\
int total, noise, extra;
int next(void) { return total = (total + 1) & 3; }"""
# Locals that hide the globals, so that the worker's random statements race with nothing.
OWN_VARIABLES = ["  int a = 0, b = 1, c = 2, d = 0, e = 3, row[2] = {0, 0};", "  struct { int x, y; } s = {0, 0};"]


@dataclass
class Fragment:
    """A step is one or more lines of C. Random statements go between steps, so steps share no locals."""

    declarations: str = ""
    setup: str = ""  # at the start of main
    steps: list[str] = field(default_factory=list)  # run in this order, and by main if there is a `worker`
    worker: list[str] = field(default_factory=list)  # run by a second thread, at the same time as `steps`
    ending: str = ""  # at the end of main, after the join
    flags: list[str] = field(default_factory=list)
    modes: list[str] = field(default_factory=list)  # of fuzz.py, which this idiom needs besides the usual ones
    needs_explorer: bool = False  # a native build lacks something that it uses
    lax: bool = False  # it may break C's rules as real code does, which an optimiser or a sanitiser punishes
    misuses_if_racing: bool = False  # as with a use after free: then only the verdict on races is promised


class IdiomGenerator(Generator):
    """A program has `count` different idioms out of `idioms`. Their declarations must have distinct names."""

    def __init__(self, seed: int, idioms: Sequence[Idiom], count: int) -> None:
        super().__init__(seed)
        self.kinds = ["assign"] * 12 + ["if"] * 4 + self.random.sample(["for", "switch", "lock", "exit", "while"], 2)
        chosen = self.random.sample(idioms, min(count, len(idioms)))
        self.names = [idiom.__name__ for idiom in chosen]
        self.fragments = [idiom(self) for idiom in chosen]
        self.concurrent = any(fragment.worker for fragment in self.fragments)

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def operand(self) -> str:
        """A value from 0 to 3 that can stand next to any operator."""
        return f"({self.value()})"

    def use(self, expression: str) -> str:
        """Statements that observe `expression`, directly or through a variable."""
        place = self.place()
        return self.pick(f"observe({expression});", f"observe({expression});",
                         f"{place} = ({expression}) & 3;\nobserve({place});")

    def sometimes(self, statement: str) -> str:
        return self.pick(statement, statement, f"if ({self.test()})\n  {statement}")

    def traffic(self, places: Sequence[str]) -> list[str]:
        """A few stores to some of these `int`s, and then a use of one."""
        stores = [self.sometimes(f"{self.pick(*places)} = 1 + {self.operand()};") for _ in range(self.random.randint(2, 4))]
        return [*stores, self.use(self.pick(*places))]

    def modes(self) -> list[str]:
        if any(fragment.misuses_if_racing for fragment in self.fragments):
            return ["races"]
        wanted = [*super().modes(), *["races"] * self.concurrent, *(m for f in self.fragments for m in f.modes)]
        native = not self.concurrent and not any(fragment.needs_explorer or fragment.lax for fragment in self.fragments)
        return [mode for mode in dict.fromkeys(wanted) if native or mode != "native"]

    def flags(self) -> list[str]:
        return [flag for fragment in self.fragments for flag in fragment.flags]

    def summary(self) -> str:
        return f" ({', '.join(self.names)})"

    def schedule(self) -> tuple[list[str], list[str]]:
        """The steps of the worker, and those of main, which include how it runs the worker."""
        steps = [step for fragment in self.fragments for step in fragment.steps]
        start, join = "pthread_create(&thread, 0, work, 0);", "pthread_join(thread, 0);"
        if self.concurrent:
            return [step for fragment in self.fragments for step in fragment.worker], [start, *steps, join]
        split = self.random.randint(0, len(steps))
        return steps[:split], [self.pick("work(0);", "work(0);", f"{start}\n{join}"), *steps[split:]]

    def body(self, head: str, start: list[str], steps: list[str]) -> list[str]:
        first, *rest = self.function(head, [step.splitlines() for step in steps if step], 1, "0")
        return [first, "  int k = 0;", *start, *rest]

    def program(self) -> str:
        in_worker, in_main = self.schedule()
        in_main += [fragment.ending for fragment in self.fragments] + [f"observe({self.place()});"]
        setup = ["  pthread_t thread;", *("  " + line for f in self.fragments for line in f.setup.splitlines())]
        own = OWN_VARIABLES if self.concurrent and self.random.random() < 0.8 else []
        text = [f"// {' '.join([*self.names, *self.flags()])}", HEADER, SUPPORT,
                *(fragment.declarations for fragment in self.fragments),
                *self.body("void *work(void *unused)", own, in_worker),
                *self.body("int main(int argc, char **argv)", setup, in_main)]
        return lines(*text) + "\n"


Idiom = Callable[[IdiomGenerator], Fragment]


def lines(*parts: str) -> str:
    return "\n".join(part for part in parts if part)


def scope(*parts: str) -> str:
    """A block, for statements that share locals."""
    return lines("{", *("  " + line for line in lines(*parts).splitlines()), "}")
