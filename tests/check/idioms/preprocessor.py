"""Text that Clang's syntax tree does not show, and that the reduction must still leave fit to compile."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope


def included_initialiser(g: IdiomGenerator) -> Fragment:
    rows = g.pick('#include "numbers.def"', '#define ROW(name, value) [value] = value,\n#include "rows.def"\n#undef ROW')
    table = lines(f"{g.pick('', 'static ', 'static const ')}int table[4] = {{", rows, "};")
    read = f"table[{g.value()}]"
    statement = g.pick(f"noise = {read};", f"noise = {read} + next();", f"total = {read};")
    if g.random.random() < 0.5:
        return Fragment(table, steps=[statement, g.use("total")], modes=["native"])
    return Fragment(steps=[scope(table, statement), g.use("total")], modes=["native"])


def gcc_only(g: IdiomGenerator) -> Fragment:
    """Both branches of each #if do the same, but gcc's names a function or a variable that Clang's does not."""
    condition = g.pick("#if __GNUC__ >= 5", "#ifndef __clang__", "#if defined __GNUC__ && !defined __clang__")
    helpers = lines("static int advance(int *at) {", "  return *at = (*at + 1) & 3;", "}", "static const int one = 1;",
                    "static void dispose(void *unused) {}")
    for_gcc, for_clang = g.pick("advance(&total)", "(total = (total + one) & 3)"), "(total = (total + 1) & 3)"
    declarations, statement = g.random.choice([
        (lines(condition, f"#define ADVANCE() {for_gcc}", "#else", f"#define ADVANCE() {for_clang}", "#endif"), "ADVANCE();"),
        ("", lines(condition, for_gcc + ";", "#else", for_clang + ";", "#endif")),
        (lines(condition, "__attribute__((malloc(dispose, 1)))", "#endif", "int *obtain(void) {", "  next();",
               "  return malloc(4);", "}"), "obtain();")])
    return Fragment(lines(helpers, declarations), steps=[statement, g.use("total")], modes=["native"])


IDIOMS = [included_initialiser, gcc_only]
