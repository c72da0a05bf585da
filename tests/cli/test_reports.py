import json
import os
import pty
import subprocess
import unittest

from support import BANK, WEFT, CommandTest

BRANCHES = """int a;
void observe(int);
int main(int count, char **words) {
  if (count > 1)
    a = 1;
  else
    a = 2;
  observe(a);
}
"""
CELLS = """int cells[8];
int f(int i, int j) {
  if (i > 2)
    cells[i] = 1;
  return cells[j];
}
void g(int late) { cells[0] = late; }
"""


class Reports(CommandTest):
    def test_graphviz_renders_each_graph(self):
        commands = [["graph", "--kind", kind] for kind in ("tcfg", "tpdg", "calls")] + [
            ["slice", "--asserts"], ["chop", "--from", "12", "--to", "31"], ["why", "--from", "12", "--to", "31"]]
        for command, *options in commands:
            with self.subTest(options):
                dot = self.weft(command, BANK, *options, "--format", "dot")
                picture = self.execute("dot", "-Tsvg", input=dot.encode())
                self.assertEqual(picture.stderr, b"")
                self.assertIn(b'class="cluster"', picture.stdout)
                self.assertIn(b'class="edge"', picture.stdout)

    def test_a_graph_as_json(self):
        self.assertIn('"interference"', json.dumps(self.answer("graph", BANK, "--kind", "tpdg")))

    def test_sarif_has_a_flow_for_each_thread(self):
        log = json.loads(self.weft("why", BANK, "--from", "12", "--to", "31", "--format", "sarif"))
        self.assertEqual(log["version"], "2.1.0")
        flows = log["runs"][0]["results"][0]["codeFlows"][0]["threadFlows"]
        lines = [[step["location"]["physicalLocation"]["region"]["startLine"] for step in flow["locations"]] for flow in flows]
        self.assertEqual(lines, [[12], [31]])

    def test_each_format_has_the_carrier_the_doubt_and_the_places_of_a_condition(self):
        words = ["why", self.write("a.c", CELLS), "--from", "4", "--to", "5", "--entry", "f"]
        text = self.weft(*words)
        self.assertIn("data through cells[j], possible alias; thread main", text)
        self.assertIn("if cells[j] here is the same memory as cells[i] at line 4", text)
        self.assertRegex(text, r"only if: i > 2 +// a\.c:3\n +&& ")
        finding = json.loads(self.weft(*words, "--format", "sarif"))["runs"][0]["results"][0]
        step = finding["codeFlows"][0]["threadFlows"][0]["locations"][1]["location"]
        self.assertIn("through cells[j], possible alias", step["message"]["text"])
        part = finding["relatedLocations"][0]
        self.assertEqual((part["message"]["text"], part["physicalLocation"]["region"]["startLine"]), ("Only if i > 2", 3))

    def test_many_influences_share_the_budget_and_the_clearest_come_first(self):
        stores = "".join(f"  cells[i + {n}] = {n};\n" for n in range(20))
        self.write("a.c", f"int cells[64];\nint f(int i, int j) {{\n{stores}  int k = j;\n  return cells[k];\n}}\n")
        answer = self.answer("why", "a.c", "--to", "24")
        self.assertEqual([it["from"]["line"] for it in answer["influences"]][0], 23)
        self.assertGreater(len(answer["influences"]), 20)
        self.assertRegex(answer["notes"][0], "conditions of 16 of")
        self.assertEqual(answer["precision"], "witness")
        self.assertEqual(self.answer("why", "a.c", "--to", "24", "--budget", "0")["precision"], "solver")
        self.assertRegex(self.weft("why", "a.c", "--to", "24"), r"\(\d+ more influences")

    def test_a_place_that_matches_nothing_lists_what_is_near(self):
        self.write("a.c", CELLS)
        self.refuses(r"a\.c:5: .*nearest names are cells.*\n.*cells\[j\] at 5:10, j at 5:16", "slice", "a.c", "--at", "5:cell")
        self.refuses(r"no parameter 'k'; the nearest names are i, j", "slice", "a.c", "--at", "2:k")
        self.refuses(r"a\.c:5: the line has no column 40", "slice", "a.c", "--at", "5:40")
        self.refuses(r"'late' is mentioned nearby:\n  a\.c:7: ", "slice", "a.c", "--at", "5:late")
        self.refuses(r"--single-file keeps no columns", "reduce", "a.c", "--at", "5:10", "--single-file")
        self.refuses(r"nothing named 'serve'; the nearest names are served", "threads", BANK, "--variable", "serve")

    def test_threads_shows_each_access_and_each_race(self):
        self.assertRegex(self.weft("threads", BANK, "--variable", "balance"),
                         r"bank\.c:12 +withdraw +write balance +teller#1, teller#2 +lock ")
        findings = json.loads(self.weft("threads", BANK, "--variable", "served", "--format", "sarif"))["runs"][0]["results"]
        self.assertEqual([(it["ruleId"], it["level"]) for it in findings[:2]], [("race", "warning"), ("access", "note")])
        self.assertIn("holding no lock", findings[1]["message"]["text"])

    def test_threads_tells_what_no_lock_guards(self):
        self.assertRegex(self.weft("threads", BANK), r"(?m)^ *served .*teller.*no common lock")

    def test_threads_names_the_members_of_a_global(self):
        self.write("a.c", "#include <pthread.h>\nstruct shop { int items; pthread_mutex_t lock; } shop;\n"
                          "void *sell(void *at) {\n  struct shop *s = at;\n  pthread_mutex_lock(&s->lock);\n  s->items--;\n"
                          "  pthread_mutex_unlock(&s->lock);\n}\n"
                          "int main(void) {\n  pthread_t t;\n  pthread_create(&t, 0, sell, &shop);\n  sell(&shop);\n}\n")
        self.assertRegex(self.weft("threads", "a.c"), r"(?m)^shop\.items .* shop\.lock$")

    def test_threads_sees_library_calls_read_locks_and_namesakes(self):
        self.write("a.c", "#include <pthread.h>\n#include <string.h>\nchar text[8];\npthread_rwlock_t lock;\n"
                          "void read_only(void) {\n  static int n;\n  pthread_rwlock_rdlock(&lock);\n"
                          "  n++;\n  pthread_rwlock_unlock(&lock);\n}\n"
                          "void *run(void *at) {\n  static int n;\n  strcpy(text, \"a\");\n  read_only();\n"
                          "  pthread_rwlock_wrlock(&lock);\n  n++;\n  pthread_rwlock_unlock(&lock);\n}\n"
                          "int main(void) { pthread_t t; pthread_rwlock_init(&lock, 0); "
                          "pthread_create(&t, 0, run, 0); run(0); }\n")
        self.assertCountEqual([(row["name"], row["locks"]) for row in self.answer("threads", "a.c")["shared"]],
                              [("n", []), ("n", ["lock"]), ("text", [])])

    def test_statistics_tell_what_each_level_removed(self):
        self.write("a.c", "int main(int count) {\n  int a = 0;\n  if (count > 1) a = 1;\n  return count < 1 ? a : 2;\n}\n")
        table = self.execute(WEFT, "slice", "a.c", "--at", "4", "--precision", "witness", "--stats").stderr.decode()
        self.assertRegex(table, r"(?m)^reach +4 +0 .*\nwitness +4 +0 ")
        self.assertNotIn("solver", table)

    def test_the_query_and_the_condition_of_why(self):
        words = ["why", self.write("a.c", BRANCHES), "--from", "5", "--to", "8"]
        self.assertIn("only if: count > 1", self.weft(*words, "--smtlib", "query"))
        self.assertRegex(self.read("query"), r"(?s)declare-fun c\.count.*check-sat")
        self.assertNotIn("only if", self.weft(*words, "--precision", "reach"))

    def test_coverage_from_gcov_and_lcov(self):
        self.write("a.c", BRANCHES)
        self.output_of("--coverage", "a.c", self.write("b.c", "void observe(int value) {}"))
        self.execute("gcov", "program-a.gcda")
        self.write("lcov.info", "SF:a.c\nDA:4,1\nDA:5,0\nDA:7,1\nDA:8,1\nend_of_record\n")
        self.assertEqual(self.lines("slice", "a.c", "--at", "8"), [4, 5, 7, 8])
        for data in ("a.c.gcov", "lcov.info"):
            self.assertEqual(self.lines("slice", "a.c", "--at", "8", "--coverage", data), [4, 7, 8])
            self.assertIn("approximate dynamic slice", self.weft("slice", "a.c", "--at", "8", "--coverage", data))

    def test_colour_is_for_terminals_only(self):
        def on_terminal(**variables):
            ours, theirs = pty.openpty()
            subprocess.run([WEFT, "slice", "a.c", "--at", "8"], stdout=theirs, cwd=self.folder, check=True,
                           env={**os.environ, "TERM": "xterm", **variables})
            text = os.read(ours, 4096)
            os.close(ours)
            os.close(theirs)
            return text

        self.assertNotIn("\x1b", self.weft("slice", self.write("a.c", BRANCHES), "--at", "8"))
        self.assertIn(b"\x1b", on_terminal(NO_COLOR=""))
        self.assertNotIn(b"\x1b", on_terminal(NO_COLOR="1"))

    def test_each_command_has_an_example(self):
        for command in ("slice", "reduce", "chop", "why", "controls", "threads", "graph", "model"):
            self.assertIn(f"Example:\n  weft {command} ", self.weft(command, "--help"))


if __name__ == "__main__":
    unittest.main()
