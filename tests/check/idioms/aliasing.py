"""Dependences that a solver refutes if it takes the same memory for the same address, or bits for a value."""
from __future__ import annotations

import struct

from .generator import Fragment, IdiomGenerator, lines, scope


def overlap(g: IdiomGenerator) -> Fragment:
    types = {2: "unsigned short", 4: "unsigned", 8: "unsigned long"}
    declarations = lines("unsigned char packet[16];", *(
        f"struct __attribute__((packed, may_alias)) packed{size} {{ {name} v; }};\n"
        f"typedef {name} __attribute__((aligned(1), may_alias)) loose{size};" for size, name in types.items()))
    usual_size = g.random.choice(list(types))

    def access() -> str:
        size = g.random.choice([usual_size] * 4 + list(types))
        at = f"packet + {g.pick('0', '1', '1', '2', '3', g.operand())}"
        return g.pick(f"((struct packed{size} *)({at}))->v", f"*(loose{size} *)({at})")

    stores = [g.sometimes(f"{access()} = 0x0101010101010101ul * (1 + {g.operand()});")
              for _ in range(g.random.randint(1, 2))]
    return Fragment(declarations, steps=[*stores, g.use(f"{access()} % 251")])


def moved_block(g: IdiomGenerator) -> Fragment:
    """The explorer's `realloc` always moves, and the real one need not."""
    index, moved = g.pick("0", "1"), g.pick("(unsigned long)grown != old_address", "(unsigned long)grown - old_address")
    steps = ["old_address = (unsigned long)vector;", g.sometimes(f"vector[{index}] = 1 + {g.operand()};"),
             f"grown = realloc(vector, {g.pick('8', '64')});", f"if ({moved})\n" + scope(g.use(f"grown[{index}]"))]
    if g.random.random() < 0.6:
        steps = [scope("int *vector = calloc(2, sizeof *vector), *grown;", "unsigned long old_address;", *steps)]
    return Fragment("int *vector, *grown;\nunsigned long old_address;", "vector = calloc(2, sizeof *vector);", steps,
                    needs_explorer=True)


def two_views(g: IdiomGenerator) -> Fragment:
    index = g.pick("0", "1", "k & 1")
    return Fragment("#include <fcntl.h>\n#include <sys/mman.h>", needs_explorer=True, steps=[scope(
        'int file = open("views", O_RDWR | O_CREAT, 0600);', "ftruncate(file, 8);",
        "int *writable = mmap(0, 8, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);",
        "int *readable = mmap(0, 8, PROT_READ, MAP_SHARED, file, 0);",
        g.sometimes(f"writable[{index}] = 1 + {g.operand()};"),
        g.pick("", "if (writable != readable)", "if (writable != readable)"), scope(g.use(f"readable[{index}]")))])


def bit_cast(g: IdiomGenerator) -> Fragment:
    number = g.random.choice([1.0, 2.0, -1.0, 0.5])
    real, integer, layout = g.random.choice([("float", "unsigned", ("f", "I")), ("double", "unsigned long", ("d", "Q"))])
    bits = hex(struct.unpack(layout[1], struct.pack(layout[0], number))[0])
    start, test = g.random.choice([
        (f"{real} from = {number};", f"__builtin_bit_cast({integer}, from) == {bits}"),
        (f"{integer} from = {bits};", f"__builtin_bit_cast({real}, from) == {number}"),
        (f"{real} from = {g.operand()};", f"__builtin_bit_cast({integer}, from) > 3"),
        (f"union {{ {real} number; {integer} bits; }} from = {{{number}}};", f"from.bits == {bits}"),
        (f"{real} from = {number};\n{integer} to;\nmemcpy(&to, &from, sizeof to);", f"to == {bits}")])
    return Fragment(steps=[scope("int hit = 0;", start, f"if ({test})", f"  hit = 1 + {g.operand()};", g.use("hit"))])


IDIOMS = [overlap, moved_block, two_views, bit_cast]
