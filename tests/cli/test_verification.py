"""What a verification engineer hands to weft, and gets back."""
import re
import signal
import unittest

from support import ROOT, WEFT, CommandTest

SIZES = """void reach_error(void);
int a, b;
int main(void) {
  if (sizeof(long) == 4)
    a = 1;
  b = 1;
  if (a) reach_error();
}
"""
TASK = """format_version: '2.0'
input_files: 'a.c'
properties:
  - property_file: ../properties/unreach-call.prp
    expected_verdict: false
  - property_file: ../properties/no-overflow.prp
    expected_verdict: true
options:
  language: C
  data_model: {}
"""
HEADERS = "#define _GNU_SOURCE\n" + "".join(f"#include <{name}.h>\n"
                                            for name in "assert fcntl pthread sys/socket threads unistd".split())
FAILING = {
    "wrap-round": "unsigned a = 2147483647u, b = 4294967295u;\nint main(void) { assert((int)(a - b) > 0); }",
    "a thread's result": "void *run(void *at) { pthread_exit((void *)1); }\n"
                         "int main(void) { pthread_t t; void *r; pthread_create(&t, 0, run, 0); pthread_join(t, &r);\n"
                         "  assert(!r); }",
    "fresh thread-locals": "_Thread_local int n;\nint g;\nvoid *run(void *at) { g = ++n; return 0; }\nint main(void) {\n"
                           "  for (int i = 0; i < 2; i++) { pthread_t t; pthread_create(&t, 0, run, 0); pthread_join(t, 0); }\n"
                           "  assert(g == 2);\n}",
    "recursion and floats": "double f(int n) { return n ? 1.5 * f(n - 1) : 1; }\nint main(void) { assert(f(2) != 2.25); }",
    "a deep run": "int n;\nint main(void) { while (n < 400000) n++; assert(n == 0); }",
}


class Verification(CommandTest):
    def test_a_task_sets_the_target_and_gets_a_task_back(self):
        self.write("tasks/a.c", SIZES)
        self.write("properties/unreach-call.prp", "CHECK( init(main()), LTL(G ! call(reach_error())) )\n")
        self.write("properties/no-overflow.prp", "CHECK( init(main()), LTL(G ! overflow) )\n")
        self.assertNotIn(5, self.lines("slice", self.write("tasks/a.yml", TASK.format("LP64"))))
        self.assertEqual(self.lines("reduce", self.write("tasks/a.yml", TASK.format("ILP32")), "-o", "small.c"), [4, 5, 7])
        self.assertRegex(self.read("small.yml"), r"(?s)small\.c.*unreach-call\.prp.*expected_verdict: false.*ILP32")
        self.assertNotIn("overflow", self.read("small.yml"))
        self.assertEqual(self.lines("slice", "small.yml"), [4, 5, 7])

    def test_each_assertion_gets_its_own_program(self):
        self.write("a.c", "#include <assert.h>\nint a, b, input(void);\nint main(void) {\n  a = input();\n  b = input();\n"
                          "  assert(a);\n  assert(b);\n}\n")
        self.assertIn(b"input() has no body", self.execute(WEFT, "reduce", "a.c", "--each", "-o", "out").stderr)
        self.assertRegex(self.read("out/a-6.c"), r"a = input\(\);\s+assert\(a\);\s+}")
        self.assertIn("assert(b)", self.read("out/a-7.c"))

    def test_promela_lists_all_that_it_refuses(self):
        self.write("a.c", HEADERS + "#include <signal.h>\nint g;\nvoid stop(int number) { g = 1; }\nint main(void) {\n"
                                    "  signal(SIGINT, stop);\n  if (fork()) g = 2;\n  assert(g);\n}\n")
        self.refuses(r"(?s)a\.c:12: .*signal.*a\.c:13: .*fork", "model", "a.c", "--asserts")

    def violated(self, *words):
        self.weft("model", *words, "-o", "m.pml")
        command = re.search(r"(spin -run.*) FILE", self.read("m.pml"))[1].split()
        return int(re.search(rb"errors: (\d+)", self.execute(*command, "m.pml").stdout)[1]) > 0

    def test_a_formula_has_the_arithmetic_of_c(self):
        self.write("a.c", "unsigned u = 4000000000u;\nint s = -3;\nint main(void) { u++; s++; }\n")
        self.assertFalse(self.violated("a.c", "--ltl", "G (u > 5 && u <= 4000000001 && s < 0)"))
        self.assertTrue(self.violated("a.c", "--ltl", "G (u < 5)"))
        self.assertFalse(self.violated("a.c", "--ltl", "G (u < 5000000000)"))
        self.write("b.c", "enum { BIG = 0x100000000L };\nlong x;\nint main(void) { x = 0; }\n")
        self.assertTrue(self.violated("b.c", "--ltl", "G (x == BIG)"))

    def test_spin_finds_what_a_run_does(self):
        for name, text in FAILING.items():
            with self.subTest(name):
                self.write("a.c", HEADERS + text)
                self.execute("gcc", "-w", "a.c", "-o", "program")
                self.execute("./program", status=-signal.SIGABRT)
                self.assertTrue(self.violated("a.c", "--asserts"))

    def test_promela_refuses_a_pipe_that_it_cannot_follow(self):
        body = "int e[2], n; pipe(e); fcntl(e[0], F_SETFL, O_NONBLOCK); assert(read(e[0], &n, 4) > 0);"
        self.refuses("fcntl", "model", self.write("a.c", f"{HEADERS}int main(void) {{ {body} }}"), "--asserts")

    def test_a_process_ends_with_its_last_thread(self):
        self.write("end.prp", "CHECK( init(main()), LTL(F end) )\n")
        for body, spins in (("", False), ("for (;;) {}", True)):
            self.write("a.c", f"{HEADERS}void *run(void *at) {{ {body} return 0; }}\n"
                              "int main(void) { pthread_t t; pthread_create(&t, 0, run, 0); pthread_exit(0); }")
            self.assertEqual(self.violated("a.c", "--property", "end.prp"), spins)

    def test_a_verdict_that_may_change_is_left_out(self):
        self.write("tasks/a.c", SIZES)
        self.write("properties/unreach-call.prp", "CHECK( init(main()), LTL(G ! call(reach_error())) )\n")
        self.write("tasks/a.yml", TASK.format("LP64").replace("false", "true"))
        for preserve in ("liveness", "safety"):
            self.weft("reduce", "tasks/a.yml", "--preserve", preserve, "-o", "small.c")
            self.assertEqual("expected_verdict" in self.read("small.yml"), preserve == "liveness")

    def test_the_bounds_of_a_model(self):
        self.write("a.c", "#include <assert.h>\nint __VERIFIER_nondet_int(void);\n"
                          "int main(void) { assert(__VERIFIER_nondet_int() != 7); }\n")
        self.assertEqual([self.violated("a.c", "--asserts", "--inputs", inputs) for inputs in ("0..6", "0..7")], [False, True])
        self.write("b.c", "#include <assert.h>\n#include <pthread.h>\n#include <stdlib.h>\n"
                          "void *run(void *at) { assert(!*(int *)at); return 0; }\nint main(void) {\n  pthread_t t;\n"
                          "  for (int i = 0; i < 3; i++) pthread_create(&t, 0, run, calloc(1, 4));\n}\n")
        self.assertFalse(self.violated("b.c", "--asserts"))
        for bound in ("--max-threads", "--max-blocks"):
            self.assertTrue(self.violated("b.c", "--asserts", bound, "2"), bound)

    def test_a_program_that_uses_weft_h_runs_whole_and_reduced(self):
        source, flags = str(ROOT / "examples/pipeline.c"), ["-fopenmp", f"-I{ROOT / 'models'}"]
        self.assertIn("total 30", self.output_of(source, *flags))
        self.weft("reduce", source, "--asserts", "-o", "small.c", "--", "-fopenmp")
        self.assertEqual(self.output_of("small.c", *flags), "")
        self.assertIn("assert(total == 30)", self.read("small.c"))


if __name__ == "__main__":
    unittest.main()
