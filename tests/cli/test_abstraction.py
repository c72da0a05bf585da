"""Abstractions, and reductions into a single file."""
import signal
import unittest

from support import CommandTest

CHAIN = """#include <assert.h>
int sensor(void), x;
int main(void) {
  int far = sensor();
  int near = far + 1;
  int other = sensor();
  x = near * 2;
  assert(x != 7);
}
"""
COUNTER = """#include <stdio.h>
struct state { int count; };
static inline int next(void) { static int last; return ++last; }
#define SHOW(value) do { printf("%d ", value); shown += 77; } while (0)
extern int shown;
"""
# Each call of `mark` is reached through something that needs `slot`, which takes 400 statements to compute.
WAYS = """#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>
struct pair { int a, b; };
static int slot, results[2], keys[2] = {2, 1};
static int by_pointer(int, struct pair), compare(const void *, const void *);
static void *in_thread(void *);
static int (*table[2])(int, struct pair) = {by_pointer, by_pointer};
void mark(int);
int main(void) {
  pthread_t threads[2];
  struct pair pair = {0, 0};
  STEPS
  results[slot] = table[slot](slot, pair);
  int kept = table[slot](slot, pair);
  if (table[slot](slot, pair)) return kept;
  qsort(keys + slot, 2, sizeof *keys, compare);
  pthread_create(&threads[slot], 0, in_thread, &results[slot]);
  usleep(100000);
  return table[slot](slot, pair);
}
static int by_pointer(int n, struct pair pair) { if (getpid()) mark(1); return 0; }
static int compare(const void *a, const void *b) { if (getpid()) mark(2); return 0; }
static void *in_thread(void *result) { if (getpid()) mark(3); return 0; }
""".replace("STEPS", "slot = slot * rand() % 2; " * 400)
# Takes its choices from a bit string, and waits for a thread as soon as it is made.
REPLAY = """#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
void mark(int n) { printf("%d", n); }
int __VERIFIER_nondet_int(void) { static int at; const char *bits = getenv("BITS"); return bits[at] && bits[at++] == '1'; }
int pthread_create(pthread_t *thread, const pthread_attr_t *how, void *(*run)(void *), void *with) { return run(with), 0; }
"""


class Abstraction(CommandTest):
    def abstract(self, *words):
        answer = self.answer("reduce", self.write("a.c", CHAIN), "--asserts", "--preserve", "errors", "-o", "b.c", *words)
        self.execute("gcc", "-c", "b.c")
        return [it["line"] for it in answer["lines"]], [(it["line"], it["kind"]) for it in answer["choices"]], answer

    def test_the_dial(self):
        lines, _, answer = self.abstract()
        self.assertEqual(lines, [4, 5, 7, 8])
        self.assertIn("false alarm", " ".join(answer["notes"]))
        self.assertIn(6, self.abstract("--keep", "6")[0])
        for dial in (["--distance", "1"], ["--barrier", "4"]):
            choices = self.abstract(*dial)[1]
            self.assertNotIn("far = sensor()", self.read("b.c"))
            self.assertEqual([kind for _, kind in choices], ["value"])

    def test_a_function_under_a_pragma(self):
        self.write("a.c", "int sensor(void);\nvoid mark(int);\n#pragma omp declare simd uniform(n)\n"
                   "void poll(int n) {\n  int read = sensor() + n;\n  if (read) mark(1);\n}\nint main(void) { poll(1); }\n")
        answer = self.answer("reduce", "a.c", "--at", "6", "--preserve", "errors", "--barrier", "5", "-o", "b.c")
        self.assertTrue(answer["choices"])
        for compiler in ("gcc", "clang-19"):
            self.execute(compiler, "-fopenmp-simd", "-c", "b.c")

    def test_the_forms_of_a_choice(self):
        for form, call in (("svcomp", " __VERIFIER_nondet_int() /* was"), ("cbmc", " nondet_int() /* was")):
            self.abstract("--barrier", "4", "--choices", form)
            self.assertIn(call, self.read("b.c"))
        self.abstract("--barrier", "4", "--choices", "random")
        self.assertEqual(self.output_of("b.c", self.write("s.c", "int sensor(void) { return 0; }")), "")

    def test_stand_ins_make_the_calls_that_are_too_dear(self):
        answer = self.answer("reduce", self.write("a.c", WAYS), "--call", "mark", "--preserve", "errors", "-o", "b.c")
        self.assertNotIn(13, [it["line"] for it in answer["lines"]])
        self.assertLessEqual({14, 15, 16, 17, 18, 20}, {it["line"] for it in answer["choices"] if it["kind"] == "calls"})
        for compiler in ("gcc", "clang-19"):
            self.execute(compiler, "-O2", "b.c", self.write("replay.c", REPLAY), "-o", "abstract")
            runs = {self.execute("env", f"BITS={bits:05b}", "./abstract").stdout for bits in range(32)}
            self.assertIn(b"111231", runs)
        self.weft("reduce", "a.c", "--call", "mark", "--preserve", "errors", "--keep", "17", "-o", "b.c")
        self.assertIn("  qsort(keys + slot", self.read("b.c"))

    def test_stand_ins_compile_in_any_initialiser_and_in_preprocessed_text(self):
        self.write("a.c", WAYS.replace("int kept = table[slot](slot, pair);", "typedef int two[2]; _Atomic int kept = "
                                       "table[slot](slot, pair); char *text = (char *)0 + table[slot](slot, pair);"))
        self.write("b.c", self.read("a.c").replace("_Atomic", "two both = {table[slot](slot, pair)};"))
        for name in ("a", "b"):
            self.execute("clang-19", "-E", f"{name}.c", "-o", f"{name}.i")
            self.weft("reduce", f"{name}.i", "--call", "mark", "--preserve", "errors", "-o", "out.i")
            self.execute("clang-19", "-c", "out.i")

    def test_stand_ins_keep_apart_two_functions_of_one_name(self):
        self.write("a.c", "void mark(int); static void init(void) { mark(1); } void (*first)(void) = init;\n")
        self.write("b.c", "void mark(int); int rand(void); extern void (*first)(void); void init(void) { mark(2); }\n"
                          "int main(void) {\nvoid (*call)(void) = rand() ? first : init;\ncall();\n}\n")
        self.weft("reduce", "a.c", "b.c", "--call", "mark", "--preserve", "errors", "--distance", "0", "-o", "out")
        self.assertIn("weft_call", self.read("out/b.c"))
        self.execute("gcc", "out/a.c", "out/b.c", self.write("replay.c", REPLAY), "-o", "abstract")

    def test_a_stand_in_loses_no_call(self):
        head = ("void mark(int); int rand(void); int k, out[2];\n#define RETRY(call) ({ int r; do r = call; while (r); r; })\n"
                "PURE int step(void) { mark(1); return rand(); }\nint (*table[2])(void) = {step, step};\n")
        for pure, call, wanted in (("", "RETRY(table[k]())", b"11"), ("__attribute__((pure))", "out[k] = step()", b"1")):
            self.write("a.c", head.replace("PURE", pure) + f"int main(void) {{\nk = rand() % 2;\n{call};\n}}\n")
            self.weft("reduce", "a.c", "--call", "mark", "--preserve", "errors", "--distance", "0", "-o", "b.c")
            self.execute("gcc", "b.c", self.write("replay.c", REPLAY), "-o", "abstract")
            self.assertIn(wanted, {self.execute("env", f"BITS={bits:03b}", "./abstract").stdout for bits in range(8)})

    def test_a_program_with_its_own_functions_for_choices(self):
        self.write("a.c", '#include "own.h"\n' + CHAIN.replace("x != 7", "x != __VERIFIER_nondet_int()"))
        words = ("reduce", "a.c", "--asserts", "--preserve", "errors", "--barrier", "5")
        self.write("own.h", "typedef signed int number; number __VERIFIER_nondet_int();\n")
        self.assertNotIn("longlong", self.weft(*words))
        for own in ("#define __VERIFIER_nondet_int() 0", "extern char __VERIFIER_nondet_int(void);",
                    "int __VERIFIER_nondet_int(void) { return 0; }"):
            self.write("own.h", own + "\n")
            self.weft(*words, "-o", "b.c")
            self.assertIn("(int)__VERIFIER_nondet_longlong()", self.read("b.c"))
            self.execute("gcc", "-c", "b.c")
        self.write("a.c", self.read("a.c") + "long long __VERIFIER_nondet_longlong(void) { return 0; }\n")
        self.refuses(r"a.c:\d+: the program has its own", *words)

    def test_an_openmp_loop_keeps_its_form(self):
        self.write("a.c", "#include <assert.h>\nint s;\nint main(int n, char **v) {\nint last = n + 1;\n"
                          "#pragma omp parallel for\nfor (int i = 0; i < last; i = i + n) s++;\nassert(s != 2);\n}\n")
        for distance in "0123":
            self.weft("reduce", "a.c", "--asserts", "--preserve", "errors", "--distance", distance, "-o", "b.c", "--", "-fopenmp")
            self.execute("gcc", "-fopenmp", "-c", "b.c")

    def test_what_needs_infinite_runs_is_refused(self):
        self.write("a.c", CHAIN)
        self.refuses("cannot preserve deadlock", "reduce", "a.c", "--deadlock", "--preserve", "errors")
        self.refuses("not a safety property", "reduce", "a.c", "--ltl", "F x", "--preserve", "errors")

    def test_a_single_file_keeps_apart_what_has_one_name(self):
        self.write("inc/counter.h", COUNTER)
        self.write("a.c", '#include <unistd.h>\n#include <stdbool.h>\n#include "counter.h"\nint other(void), shown;\n'
                          "struct own { char c; };\nstatic int base = 10;\n__attribute__((weak)) int other(void) { return -1; }\n"
                          "int main(void) { SHOW(next() + base); SHOW(other()); SHOW((int)sizeof(struct own)); }\n")
        self.write("b.c", '#include "counter.h"\nstruct own { long l[2]; };\nstatic int base = 20, true = 100;\n'
                          "static int link(void) { return sizeof(struct own); }\n"
                          "int other(void) { return next() + base + link() + true; }\n")
        before = self.output_of("a.c", "b.c", "-Iinc")
        self.weft("reduce", "a.c", "b.c", "--call", "printf", "--single-file", "-o", "one.c", "--", "-Iinc")
        self.assertEqual(self.output_of("one.c"), before)
        self.assertNotIn("77", self.read("one.c"))

    def test_a_single_file_leads_back_to_the_original(self):
        self.write("check.h", "#undef NDEBUG\n#include <assert.h>\n\nstatic void check(int n) { assert(n == LIMIT); }\n")
        self.write("a.c", '#include "check.h"\nint main(void) { check(1); }\n')
        answer = self.answer("reduce", "a.c", "--at", "check.h:4", "--single-file", "-o", "one.c", "--", "-DLIMIT=2", "-DNDEBUG")
        self.assertIn({"file": "check.h", "line": 4}, answer["lines"])
        self.execute("gcc", "-DNDEBUG", "one.c", "-o", "program")
        self.assertIn(b"check.h:4", self.execute("./program", status=-signal.SIGABRT).stderr)


if __name__ == "__main__":
    unittest.main()
