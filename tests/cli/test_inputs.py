"""Files as people save them, projects of several files, and models."""
import json
import unittest

from support import WEFT, CommandTest

PROGRAM = """int a, b;
void observe(int);
int main(void) { /* COMMENT */
  a = 1;
  b = 2;
  observe(a);
}
"""
SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "latin1": lambda text: text.replace("COMMENT", "déjà").encode("latin-1"),
    "shift-jis": lambda text: text.replace("COMMENT", "日本語の表示").encode("shift-jis"),
    "utf16": lambda text: text.replace("COMMENT", "déjà").encode("utf-16"),
    "utf16-big": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "tabs": lambda text: text.replace("\n  ", "\n\t").encode(),
    "no-newline": lambda text: text.rstrip().encode(),
}
FREERTOS = """void *queue, *other; int seen, noise;
void *xQueueCreate(int, int);
int xQueueSend(void *, const void *, int), xQueueReceive(void *, void *, int);
int xTaskCreate(void (*)(void *), const char *, int, void *, int, void *);
void *xSemaphoreCreateBinary(void), *ready;
int xSemaphoreGive(void *), xSemaphoreTake(void *, int);
void vTaskStartScheduler(void), observe(int);
void producer(void *unused) {
  int value = 7;
  int chatter = 8;
  xQueueSend(queue, &value, -1);
  xQueueSend(other, &chatter, 0);
  seen = 1;
  xSemaphoreGive(ready);
  noise = 1;
}
void consumer(void *unused) {
  int value;
  xQueueReceive(queue, &value, -1);
  xSemaphoreTake(ready, -1);
  observe(value + seen);
}
int main(void) {
  queue = xQueueCreate(4, sizeof(int));
  other = xQueueCreate(4, sizeof(int));
  ready = xSemaphoreCreateBinary();
  xTaskCreate(producer, "p", 99, 0, 1, 0);
  xTaskCreate(consumer, "c", 99, 0, 1, 0);
  vTaskStartScheduler();
}
"""


class Inputs(CommandTest):
    def test_a_reduction_keeps_encoding_and_line_ends(self):
        clean = self.weft("reduce", self.write("clean.c", PROGRAM), "--call", "observe")
        self.assertNotIn("b = 2", clean)
        for name, save in SAVED.items():
            with self.subTest(name):
                path = self.write(f"dossier é/{name} 1.c", save(PROGRAM))
                self.assertEqual(self.lines("slice", path, "--call", "observe"), [4, 6])
                self.assertEqual(self.execute(WEFT, "reduce", path, "--call", "observe").stdout, save(clean))

    def test_splices_line_directives_and_dead_blocks(self):
        text = PROGRAM.replace("  a = 1;", '#line 900 "other.y"\n#if 0\n it\'s {\n#endif\n  a = 1;').replace("b = 2", "b \\\n= 2")
        self.assertEqual(self.lines("reduce", self.write("a.c", text), "--at", "11", "-o", "b.c"), [8, 11])
        self.assertEqual(self.read("b.c").count("\n"), text.count("\n"))
        self.execute("gcc", "-fsyntax-only", "b.c")

    def test_model_property_and_task_files_in_each_encoding(self):
        self.write("a.c", "int a, b;\nvoid put(int *, int *), reach_error(void);\nint main(void) {\n"
                          "  b = 1;\n  put(&a, &b);\n  if (a) reach_error();\n}\n")
        for name, save in SAVED.items():
            with self.subTest(name):
                self.write("m", save("# COMMENT\nput (to_it, unread): writes *to_it\n"))
                self.write("p.prp", save("CHECK( init(main()), LTL(G ! call(reach_error())) )\n"))
                self.write("t.yml", save("# COMMENT\nformat_version: '2.0'\ninput_files: a.c\n"
                                         "properties: [{property_file: p.prp}]\n"))
                self.assertEqual(self.lines("slice", "t.yml", "--models", "m"), [5, 6])

    def test_a_preprocessed_file(self):
        self.write("a.c", '#include <stdio.h>\nint a = 3, b;\nint main(void) {\n  b = 77;\n  printf("%d", a);\n}\n')
        self.execute("gcc", "-E", "a.c", "-o", "a.i")
        self.weft("reduce", "a.i", "--call", "printf", "-o", "b.i")
        self.assertNotIn("b = 77", self.read("b.i"))
        self.assertEqual(self.output_of("b.i"), "3")

    def project(self):
        self.write("src/lib.h", "int twice(int);\nextern int calls;\n")
        self.write("src/lib.c", '#include "lib.h"\nint calls;\nstatic int helper(int v) { return v * FACTOR; }\n'
                                "int twice(int v) {\n  calls++;\n  return helper(v);\n}\n")
        self.write("src/app/main.c", '#include <stdio.h>\n#include "lib.h"\nstatic int helper(void) { return 21; }\n'
                                     'int main(void) { printf("%d", twice(helper())); }\n')
        self.write("src/tool.c", "int main(void) { return 0; }\n")
        self.write("src/gui.cpp", "class Window {};\n")
        flags = "-I../src -DFACTOR=2 -fno-tree-pre -fconserve-stack -Wlogical-op -Werror -MD -MF x.d -c -o x.o"
        self.write("build/compile_commands.json", json.dumps([
            {"directory": str(self.folder / "build"), "file": f"../src/{name}", "command": f"gcc {flags} ../src/{name}"}
            for name in ("lib.c", "app/main.c", "tool.c", "gui.cpp")]))

    def test_a_compilation_database(self):
        self.project()
        self.refuses(r"(?s)main\.c.*tool\.c.*--main", "slice", "-p", "build", "--call", "printf")
        answer = self.answer("reduce", "-p", "build", "--main", "main.c", "--call", "printf", "-o", "out")
        self.assertIn("gui.cpp", str(answer["assumptions"]))
        self.assertNotIn("calls++", self.read("out/lib.c"))
        self.assertEqual(self.output_of("-Iout", "-DFACTOR=2", "out/lib.c", "out/app/main.c"), "42")
        self.assertFalse(list(self.folder.rglob("x.[do]")))

    def test_flags_on_overflow_come_through_the_database(self):
        self.write("a.c", "int main(int count) {\n  return count + 1;\n}\n")
        self.write("compile_commands.json",
                   json.dumps([{"directory": str(self.folder), "file": "a.c", "command": "cc -ftrapv -c a.c"}]))
        self.assertIn("-ftrapv", str(self.answer("slice", "-p", ".", "--at", "2")["assumptions"]))

    def test_the_database_is_never_overwritten(self):
        self.project()
        self.refuses("never overwritten", "slice", "-p", "build", "--main", "main.c", "--call", "printf",
                     "-o", "build/compile_commands.json")

    def test_each_spelling_of_a_flag_that_matters(self):
        self.write("a.c", "int x;\nint main(void) {\n#ifdef WANTED\n  x = 1;\n#endif\n  return x;\n}\n")
        for flags, macro in {"-fopenmp=libomp": "_OPENMP", "-Wp,-MD,x.d,-DFAST": "FAST", "-O2": "__OPTIMIZE__",
                             "-Xpreprocessor -D -Xpreprocessor FAST": "FAST"}.items():
            with self.subTest(flags):
                self.write("b.c", self.read("a.c").replace("WANTED", macro))
                self.write("compile_commands.json", json.dumps([
                    {"directory": str(self.folder), "file": "b.c", "command": f"cc {words} -c b.c"} for words in (flags, "")]))
                answer = self.answer("slice", "-p", ".", "--at", "6")
                self.assertEqual([entry["line"] for entry in answer["lines"]], [4, 6])
                self.assertIn("several sets of flags", str(answer["assumptions"]))

    def test_openmp_is_on_where_weft_h_is_included_and_else_reported(self):
        self.write("common.h", '#include "weft.h"\n')
        text = "int x;\nint main(void) {\n#pragma omp parallel\n  x = 1;\n  return x;\n}\n"
        self.assertIn("2 threads", self.weft("threads", self.write("a.c", '#include "common.h"\n' + text)))
        self.assertIn("without -fopenmp", self.weft("slice", self.write("b.c", "// not weft.h\n" + text), "--watch", "x"))

    def test_headers_that_are_named_from_above_go_with_the_output(self):
        self.write("include/limit.h", "#include <assert.h>\n#define LIMIT 3\n")
        self.write("src/a.c", '#include "../include/limit.h"\nint main(int count) {\n  assert(count < LIMIT);\n}\n')
        self.weft("reduce", "src/a.c", "--asserts", "-o", "out/one/")
        self.assertIn("out/each/src/a-3.c", self.weft("reduce", "src/a.c", "--each", "-o", "out/each"))
        self.execute("gcc", "-fsyntax-only", "-w", "out/one/src/a.c", "out/each/src/a-3.c")

    def test_freertos(self):
        words = [self.write("tasks.c", FREERTOS), "--models", "freertos"]
        lines = set(self.lines("slice", *words, "--call", "observe"))
        self.assertEqual({9, 11, 13, 14, 19, 20, 27, 28} - lines, set())
        self.assertEqual({10, 15} & lines, set())
        self.assertRegex(self.weft("threads", *words), r"(?s)producer.*consumer")


if __name__ == "__main__":
    unittest.main()
