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

    def test_threads_tells_what_no_lock_guards(self):
        self.assertRegex(self.weft("threads", BANK), r"(?m)^ *served .*teller.*no common lock")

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
