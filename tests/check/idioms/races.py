"""Races on memory that the program does not declare, and by accesses that are not assignments."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines


def contend(g: IdiomGenerator, worker: str, main: str, declarations: str = "", setup: str = "",
            misuses_if_racing: bool = False) -> Fragment:
    """Two threads run a statement each. About half of the time, a common lock or the join orders them."""
    def under(mutex: str, statement: str) -> str:
        return lines(f"pthread_mutex_lock(&{mutex});", statement, f"pthread_mutex_unlock(&{mutex});") if mutex else statement

    first, second = g.random.choice([("", ""), ("", ""), ("m", ""), ("m", "n"), ("m", "m"), ("n", "n")])
    worker, main = under(first, g.sometimes(worker)), under(second, g.sometimes(main))
    steps, ending = ([], main) if g.random.random() < 0.15 else ([main], "")
    return Fragment(declarations, setup, steps, [worker], ending, misuses_if_racing=misuses_if_racing)


def released_block(g: IdiomGenerator) -> Fragment:
    """The block is released only once, and a lock keeps the worker from using it afterwards."""
    access = g.pick("block[1] = 1;", "k = block[0];", "memset(block, 0, 8);")
    release = g.pick("free(block);", "free(block);", "realloc(block, 64);")
    # Atomic, so that the flag itself does not race.
    worker = f"{{ if (!__atomic_load_n(&released, 5))\n  {access} }}"
    main = f"{{ __atomic_store_n(&released, 1, 5);\n  {release} }}"
    return contend(g, worker, main, "int *block, released;", "block = calloc(2, sizeof *block);", misuses_if_racing=True)


def bit_fields(g: IdiomGenerator) -> Fragment:
    between = g.pick("", "", "unsigned : 3;", "unsigned middle : 20;", "unsigned : 0;", "char plain;")
    widths = [g.pick("2", "8", "8", "16") for _ in range(2)]
    declaration = f"struct {{ unsigned low : {widths[0]}; {between} unsigned high : {widths[1]}; }} bits, *to_bits = &bits;"
    main = g.pick(f"bits.high = {g.value()};", f"to_bits->high = {g.value()};", "k = bits.high;")
    return contend(g, f"{g.pick('bits.low', 'to_bits->low')} = {g.value()};", main, declaration)


def mutex_in_use(g: IdiomGenerator) -> Fragment:
    user = "{ pthread_mutex_lock(&reused);\n  pthread_mutex_unlock(&reused); }"
    worker, main = g.random.sample([user, "pthread_mutex_init(&reused, 0);"], 2)
    return contend(g, worker, main, "pthread_mutex_t reused;", "pthread_mutex_init(&reused, 0);", misuses_if_racing=True)


def library_state(g: IdiomGenerator) -> Fragment:
    calls = g.random.choice([
        ["gmtime(&seconds);", "k = gmtime(&seconds)->tm_sec & 3;"],
        ['{ char text[] = "a,b";\n  strtok(text, ","); }'],
        ["rand();", "k = rand() & 3;"],
        ['k = getenv("NAME") != 0;', 'unsetenv("NAME");']])
    return contend(g, g.pick(*calls), g.pick(*calls), "const long seconds = 61;")


def foreign_memory(g: IdiomGenerator) -> Fragment:
    places = g.random.choice([["*library_counter()"], ["DEVICE[0]", "DEVICE[0]", "DEVICE[1]"],
                              ["arguments[0][0]", "arguments[0][0]", "arguments[0][1]"]])
    main = g.pick(f"{g.pick(*places)} = {g.value()};", f"k = {g.pick(*places)} & 3;")
    return contend(g, f"{g.pick(*places)} = {g.value()};", main, "char **arguments;", "arguments = argv;")


IDIOMS = [released_block, bit_fields, mutex_in_use, library_state, foreign_memory]
