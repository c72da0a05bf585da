"""Programs that are well defined only thanks to statements on which no observed value depends."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope


def unneeded_variable(g: IdiomGenerator) -> tuple[str, str]:
    """Statements that give a variable its first value, and an expression that reads it."""
    declaration, name = g.random.choice([
        ("_Bool own;", "own"), ("int own;", "own"), ("int own[2];", "own[1]"),
        ("struct { int x, y; } own;", "own.y"), ("int own, *alias = &own;", "*alias"),
        ("int *own = malloc(sizeof *own);", "*own"), ("int *own = realloc(calloc(1, 4), 8);", "own[1]")])
    definition = g.pick(f"{name} = {g.value()};", f"{name} = {g.test()};",
                        lines(f"if ({g.test()}) {{", f"  {name} = input() & 1;", f"  observe({name});", "} else",
                              f"  {name} = 0;"))
    return g.pick(lines(declaration, definition), lines(declaration, definition),
                  lines(declaration, f"{name} = 1;", definition)), name


def unneeded_test(g: IdiomGenerator) -> Fragment:
    definition, name = unneeded_variable(g)
    statement = g.pick(f"noise = next() + ({name} ? extra++ : extra--);", f"noise = next() + ({name} && extra++);",
                       f"noise = ({name} || extra--) + next();", f"int sum = next() + ({name} ? 1 : extra);",
                       f"if (next() + {name} > 1)\n  extra++;", f"if (next() && {name})\n  extra++;",
                       f"switch (next() + {name}) {{\ncase 1:\n  extra++;\n}}", f"extra = {name}, next();")
    return Fragment(steps=[scope(definition, statement), g.use("total")], modes=["native"])


def unneeded_argument(g: IdiomGenerator) -> Fragment:
    definition, name = unneeded_variable(g)
    declarations = lines(
        "static void add(int used, int spare) { total = (total + used) & 3; noise = spare; }",
        "void (*adder)(int, int) = add;",
        "static int pass(int spare) { next(); return spare; }",
        "int (*passer)(int) = pass;",
        "static void add_first(int used, ...) { total = (total + used) & 3; }")
    call = g.pick(f"add({g.value()}, {name});", f"adder({g.value()}, {name});", f"adder(1, {name} + 1);",
                  f"add_first({g.value()}, {name});", f"noise = pass({name});", f"noise = passer({name});")
    return Fragment(declarations, steps=[scope(definition, call), g.use("total")], modes=["native"])


def unneeded_operand(g: IdiomGenerator) -> Fragment:
    """An operand starts with a value for which the operation is undefined, and gets a harmless one in time."""
    kind, harmful, operation = g.random.choice([
        ("int", "40", "next() << operand"), ("int", "-1", "next() >> operand"), ("int", "-1", "operand << next()"),
        ("int", "2147483647", "next() + operand"), ("int", "2147483647", "(next() + 2) * operand"),
        ("int", "-2147483647 - 1", "next() + -operand"), ("int", "2147483647", "next() + operand++"),
        ("int", "0", "next() / operand"), ("int", "9", "next() + slots[operand]"),
        ("double", "1e30", "next() + (int)operand"), ("unsigned", "0", "next() + __builtin_ctz(operand)")])
    declaration, repair = f"{kind} operand = {harmful};", f"operand = 1 + {g.operand()};"
    statement = g.pick(f"noise = {operation};", f"if ({operation})\n  extra++;", f"noise = ({operation}) & 1;",
                       f"(void)({operation});")
    if g.random.random() < 0.3:
        return Fragment("int slots[5];", steps=[scope(declaration, repair, statement), g.use("total")], modes=["native"])
    return Fragment(lines("int slots[5];", declaration), steps=[repair, statement, g.use("total")], modes=["native"])


def assumption(g: IdiomGenerator) -> Fragment:
    declarations = lines("int limit;", "#define BOUNDED(value) (__builtin_assume(limit > 0), (value))",
                         "static int bounded(int bound) {", "  __builtin_assume(bound > 0);", "  return next();", "}")
    statement = g.pick("__builtin_assume(limit > 0);\nnext();", "noise = BOUNDED(next());", "bounded(limit);",
                       f"total = BOUNDED({g.value()});", "if (limit == 0)\n  __builtin_unreachable();\nnext();",
                       "noise = ({ __builtin_assume(limit != 0); next(); });")
    return Fragment(declarations, steps=[f"limit = 1 + {g.operand()};", statement, g.use("total")], modes=["native"])


def nonnull_parameter(g: IdiomGenerator) -> Fragment:
    head = g.pick("__attribute__((nonnull)) static void account(int *count, int amount)",
                  "__attribute__((nonnull(1))) void account(int *count, int amount)",
                  "void account(int *, int) __attribute__((nonnull));\nvoid account(int *count, int amount)",
                  "static void account(int count[static 1], int amount)")
    declarations = lines(head + " {", "  *count = 1;", "  total = (total + amount) & 3;", "}", "int *tally;")
    argument = g.pick("&noise", "&own", "tally")
    call = scope("int own = 0;", f"account({argument}, {g.value()});")
    return Fragment(declarations, steps=["tally = &extra;", call, g.use("total")], modes=["native"])


def nonnull_result(g: IdiomGenerator) -> Fragment:
    declarations = lines("int *chosen;", "__attribute__((returns_nonnull)) static int *claim(int amount) {",
                         "  total = (total + amount) & 3;", g.pick("", "  if (amount == 1)\n    return &extra;"),
                         f"  return {g.pick('&noise', 'chosen')};", "}")
    call = g.pick("claim({});", "*claim({}) = 1;", "noise = *claim({});").format(g.value())
    return Fragment(declarations, steps=["chosen = &extra;", call, g.use("total")], modes=["native"])


IDIOMS = [unneeded_test, unneeded_argument, unneeded_operand, assumption, nonnull_parameter, nonnull_result]
