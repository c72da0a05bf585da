"""Pointer arithmetic across members, and corners of the language and of its compilers."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope


def step_back(g: IdiomGenerator) -> Fragment:
    """From a payload to the header in front of it."""
    back = g.pick("struct header *at = payload;\n  at--;", "struct header *at = payload;\n  --at;",
                  "struct header *at = payload;\n  at -= 1;", "struct header *at = (struct header *)payload - 1;",
                  "char *byte = payload;\n  byte -= sizeof(struct header);\n  struct header *at = (void *)byte;",
                  "struct header *at = (void *)((char *)payload - header_size);",
                  "struct header *at = (void *)((char *)payload + -header_size);")
    declarations = lines("struct header { int references, size; };", "int header_size = sizeof(struct header);",
                         "struct slot { struct header header; char payload[8]; int canary; } pool[4], *slot;",
                         "static void retain(void *payload) {", "  " + back, "  at->references++;", "}")
    slot = g.pick(f"&pool[{g.value()}]", "pool", "calloc(1, sizeof *slot)")
    return Fragment(declarations, steps=[f"slot = {slot};", g.sometimes("retain(slot->payload);"),
                                         g.use("slot->header.references")])


def copy_from_first_member(g: IdiomGenerator) -> Fragment:
    first = g.pick("char tag[4]", "int tag[1]", "struct { char bytes[4]; } tag")
    declarations = lines(f"struct message {{ {first}; int length, kind; }} sent, received = {{.length = 5}};",
                         "unsigned long extent;")
    start = "&{}.tag" if first.startswith("struct") else "{}.tag"
    target, source = start.format("received"), start.format("sent")
    copy = g.pick(f"memcpy({target}, &sent, extent);", f"memmove(&received, {source}, extent);",
                  f"memcpy({target}, {source}, extent);", f"memset({target}, 0, extent);")
    return Fragment(declarations, steps=[f"sent.length = {g.value()};", f"extent = 4 * (1 + {g.operand()} % 2) + 4;", copy,
                                         g.use("received.length")])


def byte_ring(g: IdiomGenerator) -> Fragment:
    """A function pointer and a data pointer are queued byte by byte."""
    declarations = lines(
        "struct job { void (*run)(int *, int); int *target, amount; };", "unsigned char ring[32];",
        "unsigned ring_head, ring_tail;", "int done;", "static void finish(int *target, int amount) {",
        "  *target = amount;", "}", "static void put(const void *from, unsigned size) {",
        "  for (unsigned i = 0; i < size; i++)", "    ring[ring_head++ & 31] = ((const unsigned char *)from)[i];", "}",
        "static void get(void *to, unsigned size) {", "  for (unsigned char *at = to; size--;)",
        f"    *at++ = ring[ring_tail++ {g.pick('& 31', '% 32')}]{g.pick('', ' & 0xff', ' & 0xff', ' | 0')};", "}")
    return Fragment(declarations, steps=[
        scope(f"struct job job = {{finish, &done, 1 + {g.operand()}}};", "put(&job, sizeof job);"),
        scope("struct job job;", "get(&job, sizeof job);", g.pick("job.run(job.target, job.amount);", "*job.target = 2;")),
        g.use("done")])


def weak_alias(g: IdiomGenerator) -> Fragment:
    alias = g.pick("#pragma weak handler = fallback\nvoid handler(int);",
                   '_Pragma("weak handler = fallback")\nvoid handler(int);',
                   'void handler(int) __attribute__((weak, alias("fallback")));')
    declarations = lines("int level;", "void fallback(int amount) {", "  level = amount;", "}", alias)
    return Fragment(declarations, steps=[g.sometimes(f"handler(1 + {g.operand()});"), g.use("level")])


def wrapping(g: IdiomGenerator) -> Fragment:
    """With -fwrapv a counter can pass its bound for ever. The stride keeps that cycle short enough to explore."""
    code = g.pick(lines(f"int most = {g.test()} ? 2147483647 : 0;", "for (int i = 0; i <= most; i += 1048576) {}", "observe(4);"),
                  lines(f"int least = {g.test()} ? -2147483647 : 0;", "for (int i = 0; i > least; i -= 1048576) {}",
                        "observe(4);"),
                  lines(f"int most = 2147483647 - {g.operand()}, wrapped = 0;", "if (most + 2 < most)", "  wrapped = 1;",
                        g.use("wrapped")))
    return Fragment(steps=[scope(code)], flags=[g.pick("-fwrapv", "-fwrapv", "-fno-strict-overflow")])


def undeclared_assertion(g: IdiomGenerator) -> Fragment:
    check = g.pick("assert({});", '__CPROVER_assert({}, "holds");', '__ESBMC_assert({}, "holds");')
    # The last step gives --asserts something to match even if the others are overlooked.
    return Fragment("int asserted, never;", modes=["asserts"], needs_explorer=True, steps=[
        f"asserted = {g.value()};", check.format(f"asserted {g.pick('!= 1', '< 2', '== 0')}"),
        "if (never)\n  reach_error();"])


IDIOMS = [step_back, copy_from_first_member, byte_ring, weak_alias, wrapping, undeclared_assertion]
