"""`weft matrix`: its formats and its page. tests/unit/matrix compares its cells with chops."""
import unittest

import test_page
from support import BANK, CommandTest

HANDOVER = """#include <pthread.h>
int input, sent, received, flag, local, unused = 1;
void produce(void) { sent = input; }
void consume(void) { received = sent; }
void *worker(void *arg) { consume(); return arg; }
int main(int count, char **words) {
  pthread_t thread;
  flag = count > 1;
  pthread_create(&thread, 0, worker, 0);
  produce();
  if (flag) local = input;
  pthread_join(thread, 0);
  return local + received;
}
"""
# Clicks the middle of a cell, as a user would.
CLICK = """const click = (row, column) => {
  const box = one("#canvas").getBoundingClientRect(), cell = one("#zoom").valueAsNumber;
  const [clientY, clientX] = [box.top + (row + 0.5) * cell, box.left + (column + 0.5) * cell].map((it) => it + HeatMap.MARGIN);
  one("#canvas").dispatchEvent(new MouseEvent("click", { clientX, clientY }));
};"""


class Matrix(CommandTest):
    drive = test_page.Page.drive

    def cells(self, *words):
        """For each chop that is not empty, whether it crosses threads."""
        rows = self.answer("matrix", self.write("a.c", HANDOVER), *words)["matrix"]
        return {(row["name"], column["name"]): crosses for row in rows
                for column, size, crosses in zip(rows, row["sizes"], row["crosses_threads"], strict=True) if size}

    def test_marks_what_crosses_threads(self):
        cells = self.cells("--of", "globals", "--follow", "values")
        self.assertIs(cells["input", "received"], True)
        self.assertIs(cells["input", "local"], False)
        self.assertNotIn(("received", "input"), cells)
        self.assertNotIn(("unused", "unused"), cells)
        cells = self.cells("--follow", "values")
        self.assertEqual([cells["produce", "consume"], cells["consume", "consume"]], [True, False])

    def test_follow(self):
        self.assertIn(("flag", "local"), self.cells("--of", "globals"))
        self.assertNotIn(("flag", "local"), self.cells("--of", "globals", "--follow", "data"))

    def test_a_read_that_cannot_run_is_no_target(self):
        self.write("a.c", "int verbose, calls;\nint main(int n, char **v) {\ncalls = n;\nif (verbose) return calls;\n}\n")
        rows = self.answer("matrix", "a.c", "--of", "globals")["matrix"]
        self.assertEqual([row["sizes"][at] for at, row in enumerate(rows) if row["name"] == "calls"], [0])
        self.assertEqual(self.lines("chop", "a.c", "--from", "calls", "--to", "calls"), [])

    def test_a_large_matrix_is_a_list(self):
        functions = "".join(f"int f{n}(int x) {{ return f{n - 1}(x) + 1; }}\n" for n in range(1, 25))
        self.write("a.c", f"int f0(int x) {{ return x; }}\n{functions}int main(int n, char **v) {{ return f24(n); }}\n")
        self.assertRegex(self.weft("matrix", "a.c"), r"(?m)^ 2  f1 -> f0$")

    def test_static_functions_of_one_name_are_told_apart(self):
        self.write("a.c", "static int step(int x) { return x + 1; }\nint other(int);\n"
                          "int main(void) { return step(1) + other(2); }\n")
        self.write("b.c", "static int step(int x) { return x * 2; }\nint other(int x) { return step(x); }\n")
        self.assertRegex(self.weft("matrix", "a.c", "b.c"), r"(?s)step@a.c:1 .*step@b.c:1 ")

    def test_a_program_with_no_globals(self):
        self.write("a.c", "int main(void) { return 0; }\n")
        self.assertEqual(self.answer("matrix", "a.c", "--of", "globals")["matrix"], [])
        self.assertIn("0 globals", self.weft("matrix", "a.c", "--of", "globals"))
        self.assertEqual(self.drive('return texts("#chop p");', "matrix", "a.c", "--of", "globals"),
                         ["The program uses no globals."])

    def test_bad_usage(self):
        self.refuses("text, json or html", "matrix", BANK, "--format", "sarif", status=2)
        self.refuses("--of", "matrix", BANK, "--of", "threads", status=2)

    def test_a_click_opens_the_chop(self):
        seen = self.drive(CLICK + """
          const shown = () => [texts("#chop h2")[0], texts("#size")[0], texts("#chop .line span:first-child").map(Number)];
          click(0, 2);
          const clicked = shown();
          press("ArrowLeft");
          const moved = shown()[0];
          Object.assign(one("#search"), { value: "main tell" }).oninput();
          click(1, 0);
          return { clicked, moved, filtered: shown()[0] };""", "matrix", BANK)
        chop = self.answer("chop", BANK, "--from", "withdraw", "--to", "main", "--precision", "reach")
        self.assertEqual(seen["clicked"], ["withdraw \u2192 main", f"{chop['statements']['kept']} statements, across threads",
                                           [entry["line"] for entry in chop["lines"]]])
        self.assertEqual([seen["moved"], seen["filtered"]], ["withdraw \u2192 teller", "main \u2192 teller"])


if __name__ == "__main__":
    unittest.main()
