#!/usr/bin/env python3
"""Write a threaded C program of about a given size. Its criterion is `--call report`.

The program is made of modules of 250 lines. Each has a struct with a lock and a list, a table of
handlers, and functions that call each other and the modules below, which form a tree of calls. Every
thread drives a share of the modules; all use the lowest ones, and one counter.
"""
import argparse
import random
from pathlib import Path

FUNCTIONS = 18
MODULE_LINES = 250
HEADER = """#include <pthread.h>
#include <stdlib.h>
struct item { int key, value; struct item *next; };
struct store { pthread_mutex_t lock; struct item *first; int size, limit, errors; };
extern int requests;
void report(int value);
"""


def function(rng: random.Random, module: int, index: int, below: list[int]) -> str:
    callee = f"m{module}_f{rng.randrange(index)}(s, key + 1, &local)" if index else "key"
    other = f"m{rng.choice(below)}_run(local)" if below and index % 4 == 3 else f"m{module}_setting"
    body = rng.choice([
        ["for (struct item *it = s->first; it; it = it->next)", "  if (it->key == key) local += it->value;"],
        ["struct item *it = malloc(sizeof *it);",
         "if (it) { *it = (struct item){key, local, s->first}; s->first = it; s->size++; }"],
        ["for (int i = 0; i < 8; i++)", f"  m{module}_table[i] += key * i;"],
        ["if (s->size > s->limit) s->errors++;", f"else local ^= m{module}_table[key & 7];"],
    ])
    lines = [f"int local = key * {rng.randrange(2, 99)};", "pthread_mutex_lock(&s->lock);", *body,
             "pthread_mutex_unlock(&s->lock);", f"if (key % {rng.randrange(2, 7)} == 0)", f"  local += {callee};",
             f"m{module}_calls++;", f"*out = local + {other};", "return local > 0;"]
    return (f"static int m{module}_f{index}(struct store *s, int key, int *out) {{\n"
            + "".join(f"  {line}\n" for line in lines) + "}\n\n")


def module(rng: random.Random, number: int) -> str:
    below = [number // 3, rng.randrange(min(number, 4))] if number else []
    name = f"m{number}"
    handlers = ", ".join(f"{name}_f{index}" for index in range(FUNCTIONS))
    return ("".join(f"int m{other}_run(int key);\n" for other in below)
            + f"static struct store {name}_store = {{PTHREAD_MUTEX_INITIALIZER, 0, 0, 64, 0}};\n"
            + f"static int {name}_table[8], {name}_calls, {name}_setting = {number};\n"
            + "".join(function(rng, number, index, below) for index in range(FUNCTIONS))
            + f"static int (*const {name}_handlers[])(struct store *, int, int *) = {{{handlers}}};\n"
            + f"int {name}_run(int key) {{\n  int out = 0;\n  requests++;\n"
            + f"  {name}_handlers[(unsigned)key % {FUNCTIONS}](&{name}_store, key, &out);\n  return out;\n}}\n")


def main_part(modules: int, threads: int) -> str:
    text = "int requests;\n" + "".join(f"int m{number}_run(int key);\n" for number in range(modules))
    for thread in range(threads):
        calls = "".join(f"    sum += m{number}_run(i);\n" for number in range(thread % modules, modules, threads))
        text += (f"static void *worker{thread}(void *unused) {{\n  int sum = 0;\n"
                 + f"  for (int i = 0; i < 100; i++) {{\n{calls}  }}\n"
                 + ("  report(sum);\n" if thread == 0 else "") + "  return unused;\n}\n")
    return (text + f"int main(void) {{\n  pthread_t threads[{threads}];\n"
            + "".join(f"  pthread_create(&threads[{n}], 0, worker{n}, 0);\n" for n in range(threads))
            + "".join(f"  pthread_join(threads[{n}], 0);\n" for n in range(threads)) + "  return 0;\n}\n")


def generate(folder: Path, lines: int, threads: int, files: int = 1) -> list[Path]:
    rng = random.Random(1)
    modules = max(1, lines // MODULE_LINES)
    parts = [module(rng, number) for number in range(modules)] + [main_part(modules, threads)]
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"part{index}.c" for index in range(files)]
    for index, path in enumerate(paths):
        path.write_text(HEADER + "".join(parts[index::files]))
    return paths


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--lines", type=int, default=10000)
    parser.add_argument("--threads", type=int, default=4)
    parser.add_argument("--files", type=int, default=1)
    generate(**vars(parser.parse_args()))
