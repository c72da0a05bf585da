"""A reduction compiles, links and prints what the original does."""
import unittest

from support import OBSERVE, CommandTest

# By name: the inputs, and what they print.
PROGRAMS = {
    "a weak variable": (["__attribute__((weak)) int level = 0;\nint main(void) { int x = 1; if (level) x = 2; observe(x); }",
                         "int level = 1;"], "2 "),
    "an assembler name": (['int g;\nvoid impl(void) { g = 4; }\nvoid api(void) __asm__("impl");\n'
                           "int main(void) { api(); observe(g); }"], "4 "),
    "a weak reference": (['int g;\nstatic void api(void) __attribute__((weakref("impl")));\n'
                          "int main(void) { api(); observe(g); }", "extern int g;\nvoid impl(void) { g = 4; }"], "4 "),
    "an alias of a variable": (["extern int shown;\nint get(void);\nint main(void) { shown = 4; observe(get()); }",
                                'int own;\nextern int shown __attribute__((alias("own")));\nint get(void) { return own; }'],
                               "4 "),
    "a table of constructors": (["int g;\nstatic void early(void) { g = 4; }\n"
                                 'static void (*entry)(void) __attribute__((used, section(".init_array"))) = early;\n'
                                 "int main(void) { observe(g); }"], "4 "),
    "a branch for gcc": (["int main(void) {\n  int a = 2, b = 3;\n#if __GNUC__ >= 5\n  observe(a);\n#else\n  observe(b);\n"
                          "#endif\n}"], "2 "),
    "a constant in a static": (["int main(void) { const int n = 3; static int twice = n * 2; observe(twice); }"], "6 "),
    "a type in an expression": (["int main(void) { int n; n = sizeof(enum { THREE = 3 }); observe(THREE); }"], "3 "),
    "a result with no name": (["int g;\nstruct { int a; } make(int v) { __typeof__(make(0)) it = {v}; g = v; return it; }\n"
                               "int main(void) { make(2); observe(g); }"], "2 "),
}
# By name: a library, its client, which weft does not see, and what they print.
LIBRARIES = {
    "a handle": ("#include <stdlib.h>\nstruct h { int v; };\nvoid use(struct h *h) { observe(h->v); }\n"
                 "struct h *make(void) { struct h *h = malloc(sizeof *h); h->v = 7; return h; }",
                 "void *make(void);\nint main(void) { use(make()); }", "7 "),
    "a function": ("static int state;\nstatic void set(int v) { state = v; }\nvoid (*setter(void))(int) { return set; }\n"
                   "void show(void) { observe(state); }",
                   "void (*setter(void))(int);\nint main(void) { setter()(3); show(); }", "3 "),
    "an out-parameter": ("static int own;\nvoid get(int **out) { *out = &own; }\nvoid put(int *at) { *at = 5; }\n"
                         "void show(void) { observe(own); }",
                         "int main(void) { int *at; get(&at); put(at); show(); }", "5 "),
}


class Linking(CommandTest):
    def check(self, texts, printed, hidden="", flags=()):
        inputs = [self.write(f"in/{index}.c", f"void observe(int);\n{text}\n") for index, text in enumerate(texts)]
        rest = [self.write("rest.c", OBSERVE + hidden), *flags]
        self.assertEqual(self.output_of(*inputs, *rest), printed)
        self.weft("reduce", *inputs, "--call", "observe", "-o", "out/", "--", *flags)
        self.assertEqual(self.output_of(*(name.replace("in/", "out/") for name in inputs), *rest), printed)

    def test_programs(self):
        for name, (texts, printed) in PROGRAMS.items():
            with self.subTest(name):
                self.check(texts, printed)

    def test_what_a_library_gives_out_may_come_back(self):
        for name, (library, client, printed) in LIBRARIES.items():
            with self.subTest(name):
                self.check([library], printed, client)

    def test_a_cleanup_handler_with_exceptions(self):
        self.check(["#include <pthread.h>\nint g;\nvoid undo(void *at) { g = 7; }\n"
                    "void *run(void *at) { pthread_cleanup_push(undo, 0); pthread_exit(0); pthread_cleanup_pop(0); }\n"
                    "int main(void) { pthread_t t; pthread_create(&t, 0, run, 0); pthread_join(t, 0); observe(g); }"],
                   "7 ", flags=["-fexceptions"])

    def test_what_is_not_followed_is_reported(self):
        for value, report in (("__start_table[0]", "the linker decides what __start_table is"),
                              ("*(int *)(long)count", "a pointer leads to no known object"),
                              ("__COUNTER__", "uses __COUNTER__")):
            for text, expected in ((value, True), ("count", False)):
                self.write("a.c", f"extern int __start_table[];\nint main(int count) {{ return {text}; }}\n")
                self.assertEqual(report in self.weft("slice", "a.c", "--at", "2"), expected, text)

    def test_a_store_through_a_lost_pointer_is_reported_though_it_goes(self):
        self.write("a.c", '#include <stdio.h>\nint main(void) {\n  int x = 0, *p; char text[32];\n'
                          '  sprintf(text, "%p", &x); sscanf(text, "%p", &p);\n  *p = 3;\n  return x;\n}\n')
        answer = self.answer("slice", "a.c", "--at", "6")
        self.assertEqual([each["line"] for each in answer["assumptions"]], [5])


if __name__ == "__main__":
    unittest.main()
