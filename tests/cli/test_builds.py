"""Projects, as their builds describe them."""
import json
import os
import resource
import unittest

from support import WEFT, CommandTest

CONFIGURED = "#include <assert.h>\nint g;\nint main(void) {\n#if N == 2\n  g = 1;\n#endif\n  assert(g);\n}\n"
FOR_ARM = "void reach_error(void);\nint main(void) {\n  char c = -1;\n#ifdef __arm__\n  if (c > 0) reach_error();\n#endif\n}\n"
USER = "#include <assert.h>\nint twice(int);\nint main(void) { assert(twice(1) == 2); }\n"
TWICE = "int twice(int x) { return 2 * x; }\n"


class Builds(CommandTest):
    def database(self, *commands):
        entries = [{"directory": str(self.folder), "file": it.split()[-1], "command": it} for it in commands]
        self.write("compile_commands.json", json.dumps(entries))

    def files(self, *words):
        return {it["file"] for it in self.answer("slice", "-p", ".", "--asserts", *words)["lines"]}

    def assumed(self, *words):
        return " ".join(it["message"] for it in self.answer("slice", "-p", ".", "--asserts", *words)["assumptions"])

    def test_the_compiler_names_the_target(self):
        self.database(f"ccache arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -c {self.write('a.c', FOR_ARM)}")
        self.assertEqual(self.lines("slice", "-p", ".", "--asserts"), [3, 5])

    def test_a_compiler_is_run_only_if_allowed(self):
        self.write("own-cc", '#!/bin/sh\ntouch "$(dirname "$0")/ran"\nexec gcc "$@"\n')
        (self.folder / "own-cc").chmod(0o755)
        self.database(f"./own-cc -c {self.write('a.c', CONFIGURED)}")
        self.assertEqual(self.files(), {"a.c"})
        self.assertFalse((self.folder / "ran").exists())
        self.assertEqual(self.files("--query-driver", "*/own-cc"), {"a.c"})
        self.assertTrue((self.folder / "ran").exists())

    def test_flags_in_every_spelling(self):
        self.write("a.c", CONFIGURED)
        self.write("pre.h", "#define N 2\n")
        self.write("pre.h.pch", "not one that this Clang has made")
        self.write("flags.rsp", "-D 'N=2'")
        for flags in ("--include=pre.h", "--define-macro N=2", "-Wp,-DN=2", "@flags.rsp",
                      "-Xclang -include-pch -Xclang pre.h.pch -Xclang -include -Xclang pre.h"):
            self.database(f"gcc {flags} -c a.c")
            self.assertIn(5, self.lines("slice", "-p", ".", "--asserts"), flags)
        self.database("gcc -fplan9-extensions -c a.c")
        self.assertIn("-fplan9-extensions", self.assumed())
        self.database("gcc @gone.rsp -c a.c")
        self.refuses("gone.rsp", "slice", "-p", ".", "--asserts")

    def test_files_are_taken_as_from_an_archive(self):
        self.write("lib.c", TWICE)
        self.write("test.c", USER + '#include "lib.c"\n')
        self.database("cc -c lib.c", "cc -fPIC -c lib.c", "cc -c test.c")
        self.assertEqual(self.files(), {"lib.c", "test.c"})
        names = "lib.c", self.write("mock.c", TWICE), self.write("user.c", USER), "test.c"
        self.database(*(f"cc -c {name}" for name in names))
        self.refuses("user.c, test.c.*--main", "slice", "-p", ".", "--asserts")
        self.refuses("lib.c, mock.c.*--link", "slice", "-p", ".", "--asserts", "--main", "user.c")
        self.assertEqual(self.files("--main", "user.c", "--link", "mock.c"), {"mock.c", "user.c"})

    def test_a_criterion_that_cannot_fire_is_named(self):
        self.write("a.c", CONFIGURED + "void forgotten(void) { assert(g); }\n")
        self.assertIn(b"forgotten()", self.execute(WEFT, "reduce", "a.c", "--asserts").stderr)
        self.assertIn(b"NDEBUG", self.execute(WEFT, "reduce", "a.c", "--at", "7", "--", "-DNDEBUG").stderr)
        self.refuses("NDEBUG.*a.c:7", "reduce", "a.c", "--asserts", "--", "-DNDEBUG")

    def test_a_model_wins_over_a_body_which_still_runs(self):
        self.write("a.c", "#include <stdio.h>\nint g;\nstatic int inner(void) { return 5; }\n"
                          'int get(void) { g = 1; return inner(); }\nint main(void) { printf("%d", get()); }\n')
        self.write("own.models", "get ()\n")
        self.assertEqual(self.lines("slice", "a.c", "--call", "printf", "--models", "own.models"), [5])
        self.weft("reduce", "a.c", "--call", "printf", "--models", "own.models", "-o", "b.c")
        self.assertEqual(self.output_of("b.c"), "5")

    def test_input_from_the_preprocessor_of_gcc(self):
        self.write("a.c", "#include <stdatomic.h>\n#include <stdio.h>\natomic_int n;\n"
                          'int main(void) { atomic_fetch_add(&n, 2); printf("%d", atomic_load(&n)); }\n')
        self.execute("gcc", "-E", "a.c", "-o", "a.i")
        self.weft("reduce", "a.i", "--call", "printf", "-o", "b.i")
        self.assertEqual(self.output_of("b.i"), "2")

    def test_coverage_goes_to_its_own_file(self):
        for name, test in ("up", ">"), ("down", "<"):
            self.write(f"{name}/util.c", f"int {name}(int n) {{\n  int r = 1;\n  if (n {test} 5)\n    r = 9;\n  return r;\n}}\n")
            self.execute("sh", "-c", f"cd {name} && gcc --coverage -c util.c")
        self.write("a.c", '#include <stdio.h>\nint up(int), down(int);\nint main(int n) { printf("%d", up(n) + down(n)); }\n')
        self.output_of("--coverage", "a.c", "up/util.o", "down/util.o")
        self.execute("sh", "-c", "for d in up down; do (cd $d && gcov util.c && gcov -j util.c); done")
        for data in ("util.c.gcov", "util.gcov.json.gz"):
            answer = self.answer("slice", "a.c", "up/util.c", "down/util.c", "--call", "printf",
                                 "--coverage", f"up/{data}", "--coverage", f"down/{data}")
            self.assertEqual([it["file"] for it in answer["lines"] if it["line"] == 4], ["down/util.c"])

    def test_a_task_with_a_pattern_and_another_spelling_of_false(self):
        self.write("one.c", "void reach_error(void);\nint main(void) { reach_error(); }\n")
        self.write("p.prp", "CHECK( init(main()), LTL(G ! call(reach_error())) )\n")
        task = "format_version: '2.0'\ninput_files: 'o*.c'\nproperties:\n  - property_file: p.prp\n    expected_verdict: {}\n"
        self.weft("reduce", self.write("t.yml", task.format("No")), "-o", "small.c")
        self.assertIn("expected_verdict: false", self.read("small.yml"))
        self.refuses("t.yml:5: expected_verdict", "reduce", self.write("t.yml", task.format("maybe")))

    @unittest.skipIf("ASAN_OPTIONS" in os.environ, "a sanitizer maps terabytes")
    def test_under_a_cap_on_address_space(self):
        done = self.execute(WEFT, "slice", self.write("a.c", CONFIGURED), "--asserts", "-j", "2",
                            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (1000 << 20,) * 2))
        self.assertIn(b"assert(g)", done.stdout)

    def test_sarif_says_what_it_leaves_out(self):
        self.write("a.c", "int g, h;\nint main(void) {\n" + "g = h;\n" * 5100 + "}\n")
        run = json.loads(self.weft("slice", "a.c", "--watch", "g", "--precision", "reach", "--format", "sarif"))["runs"][0]
        self.assertEqual(len(run["results"]), 5000)
        self.assertIn("left out", run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"])


if __name__ == "__main__":
    unittest.main()
