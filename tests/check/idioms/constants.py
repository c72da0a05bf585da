"""Tests that constant propagation decides, and tests that only look constant."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope


def guarded(g: IdiomGenerator, value: str, result: str) -> str:
    """Statements that set `result` in a way that depends on `value`."""
    one, other = (f"{result} = {number} + {g.operand()};" for number in (1, 5))
    test = g.pick(value, f"!{value}", f"{value} == 1", f"{value} > 0 && {g.test()}", f"{value} || {g.test()}")
    return g.pick(
        lines(f"if ({test})", "  " + one), lines(f"if ({test})", "  " + one, "else", "  " + other),
        f"{result} = {test} ? {g.operand()} : next();", lines(f"if ({test})", "  exit(0);"),
        lines(f"while ({test}) {{", "  " + one, "  break;", "}"),
        lines(f"for (int i = 0; i < {value}; i++)", f"  {result}++;"),
        lines("do {", f"  if ({test})", "    break;", "  " + one, "} while (0);"),
        lines(f"switch ({value}) {{", "case 0:", "  " + one, g.pick("", "  break;"), "case 1:", "  " + other,
              g.pick("", "  break;"), g.pick("", f"default:\n  {result}++;"), "}"),
        lines(f"switch ({g.place()}) {{", "case 0:", f"  if ({test}) {{", "    " + one, "case 1:", f"    {result}++;",
              "  }", "}"),
        scope("__label__ inside;", f"if ({g.test()})", "  goto inside;", f"if ({test}) {{", "  " + one, "inside:",
              f"  {result}++;", "}"),
        scope("__label__ past;", f"if ({test})", "  goto past;", one, "past:;"))


def global_flag(g: IdiomGenerator) -> Fragment:
    start, other = g.pick("0", "1"), g.pick("0", "1", "2")
    declaration, flag = g.random.choice([
        (f"int verbose = {start};", "verbose"), (f"static unsigned char verbose = {start};", "verbose"),
        (f"struct {{ int first, on; }} verbose = {{2, {start}}};", "verbose.on"),
        (f"int verbose[2] = {{2, {start}}};", "verbose[1]"),
        (f"union {{ int on; char low; }} verbose = {{{start}}};", "verbose.on")])
    declarations = lines(declaration, "int switched, never_set;", f"static void set_verbose(int to) {{ {flag} = to; }}",
                         f"static int is_verbose(void) {{ return {flag}; }}")
    changes = ["", "", f"{flag} = {start};", f"{flag} = {other};", f"set_verbose({other});", f"{flag} ^= 1;",
               f"if (never_set)\n  {flag} = {other};", f"if ({flag})\n  {flag} = {other};", f"*(char *)&{flag} = {other};",
               "memset(&verbose, 0, sizeof verbose);", f"__atomic_store_n(&{flag}, {other}, 5);",
               scope(f"__typeof__({flag}) *at = &{flag};", f"*at = {other};")]
    changes += {"verbose[1]": [f"verbose[k & 1] = {other};"], "verbose.on": ["verbose = (__typeof__(verbose)){0};"]}.get(flag, [])
    change, test = g.pick(*changes), guarded(g, g.pick(flag, flag, "is_verbose()"), "switched")
    if change and g.random.random() < 0.25:
        return Fragment(declarations, steps=[test, g.use("switched")], worker=[change])
    steps = g.random.choice([[change, test], [change, test], [test, change],
                             ["for (int round = 0; round < 2; round++)\n" + scope(test, change)]])
    return Fragment(declarations, steps=[*steps, g.use("switched")])


def constant_argument(g: IdiomGenerator) -> Fragment:
    kind = g.pick("int", "int", "unsigned char", "_Bool")
    body = lines(g.pick("", "", "mode = !mode;", "static int calls;\nmode += calls++;"), guarded(g, "mode", "configured"),
                 f"return {g.pick('mode', '1', 'mode == 0')};")
    declarations = lines("int configured;", f"static int configure({kind} mode, int k)", scope(body),
                         g.pick("", f"int (*configurer)({kind}, int) = configure;"))
    usual = g.pick("0", "1")

    def call() -> str:
        callee = g.pick("configure", "configurer") if "configurer" in declarations else "configure"
        return f"{callee}({g.pick(usual, usual, usual, '2', g.value(), '256' if kind != 'int' else '0')}, k)"

    return Fragment(declarations, steps=[
        g.sometimes(f"{call()};"), scope(f"int answer = {call()};", guarded(g, "answer", "configured")), g.use("configured")])


def local_flag(g: IdiomGenerator) -> Fragment:
    test = guarded(g, "first", "visited")
    change = g.pick("", "first = 0;", "first = 1;", f"if ({g.test()})\n  first = 0;", "first = (char)(first + 255);")
    body = g.pick(lines("int first = 1;", change, test),
                  lines("int first = 1;", "for (int round = 0; round < 2; round++)", scope(test, change)),
                  lines("for (int round = 0; round < 2; round++)", scope("static int first = 1;", test, change)),
                  lines("volatile int first = 1, jumped = 0;", "jmp_buf back;", "_setjmp(back);", test, change, "if (!jumped++)",
                        "  longjmp(back, 1);"))
    return Fragment("int visited;", steps=[scope(body), g.use("visited")])


IDIOMS = [global_flag, constant_argument, local_flag]
