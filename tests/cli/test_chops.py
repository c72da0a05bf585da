"""Barriers that are functions or kinds of edges, the strong core chop, and set operations on slices."""
import unittest

from support import BANK, CommandTest

CALLS = """#include <string.h>
int early, copied, plain, out;
int scale(int value) {
  return 3 * value;
}
int main(int count) {
  early = count;
  int scaled = scale(early);
  memcpy(&copied, &early, sizeof early);
  if (early)
    plain = 1;
  out = scaled + copied + plain;
}
"""
THREADS = """#include <pthread.h>
int before, beside, after;
pthread_mutex_t lock;
void *work(void *unused) {
  pthread_mutex_lock(&lock);
  after = before + beside;
  pthread_mutex_unlock(&lock);
  return 0;
}
int main(void) {
  pthread_t thread;
  before = 1;
  pthread_create(&thread, 0, work, 0);
  beside = 2;
  pthread_join(thread, 0);
  return after;
}
"""
CHOP = ("chop", "calls.c", "--from", "7", "--to", "12")


class Chops(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("calls.c", CALLS)
        self.write("threads.c", THREADS)

    def removed_by(self, options, *words):
        """The lines that the options take out of a result, which must be the same at each precision."""
        found = []
        for precision in ("reach", "witness", "solver"):
            whole, part = (set(self.lines(*words, *more, "--precision", precision)) for more in ([], options.split()))
            self.assertLessEqual(part, whole)
            found.append(whole - part)
        self.assertEqual(found[1:], found[:-1])
        return found[0]

    def test_a_function_as_a_barrier(self):
        self.assertEqual(self.lines(*CHOP), [4, 7, 8, 9, 10, 11, 12])
        self.assertEqual(self.removed_by("--barrier scale", *CHOP), {4, 8})
        self.assertEqual(self.removed_by("--barrier memcpy", *CHOP), {9})
        self.assertEqual(self.lines(*CHOP, "--barrier", "scale", "--barrier", "memcpy", "--barrier", "10"), [])
        self.refuses("scale", *CHOP, "--barrier", "scales")

    def test_a_function_as_a_barrier_takes_in_its_parallel_regions(self):
        self.write("a.c", "int a, b;\nvoid f(void) {\n#pragma omp parallel\n  b = a;\n}\n"
                          "int main(int n) {\n  a = n;\n  f();\n  return b;\n}\n")
        words = ("chop", "a.c", "--from", "7", "--to", "9")
        self.assertIn(4, self.lines(*words, "--", "-fopenmp"))
        self.assertEqual(self.lines(*words, "--barrier", "f", "--", "-fopenmp"), [])

    def test_edges_within_a_thread(self):
        self.assertEqual(self.removed_by("--barrier-edge call", *CHOP), {4, 8})
        self.assertEqual(self.removed_by("--barrier-edge return", *CHOP), {4, 8})
        self.assertEqual(self.removed_by("--barrier-edge control", *CHOP), {10, 11})
        self.assertEqual(self.removed_by("--barrier-edge control,call", *CHOP), {4, 8, 10, 11})
        self.assertEqual(self.lines(*CHOP, "--barrier-edge", "data"), [])
        self.assertEqual(self.removed_by("--barrier-edge control", "slice", "calls.c", "--at", "12"), {10})
        self.assertEqual(self.removed_by("--barrier-edge return", "slice", "calls.c", "--at", "12"), {4})

    def test_edges_between_threads(self):
        words = ("slice", "threads.c", "--at", "6")
        self.assertEqual(self.removed_by("--barrier-edge interference", *words), {14})
        self.assertLessEqual({12, 13}, self.removed_by("--barrier-edge spawn,interference", *words))
        self.assertEqual(self.removed_by("--barrier-edge synchronisation", *words), {15})
        why = ("why", "threads.c", "--from", "6", "--to", "16")
        self.assertEqual(self.answer(*why)["verdict"], "possible")
        self.assertEqual(self.answer(*why, "--barrier-edge", "join")["verdict"], "impossible")

    def test_the_strong_core(self):
        self.write("a.c", "int a, b, c, d;\nint main(void) {\n  while (a < 9) {\n    a = b + 1;\n    b = a;\n  }\n"
                          "  c = b;\n  d = c;\n}\n")
        words = ("chop", "a.c", "--from", "4", "--to", "8")
        self.assertEqual(self.lines(*words, "--core"), [3, 4, 5, 7, 8])
        self.assertEqual(self.lines(*words, "--strong-core", "--follow", "values"), [7, 8])
        self.assertIn("common cycles", str(self.answer("chop", "a.c", "--from", "4", "--to", "5", "--strong-core")["notes"]))

    def test_the_strong_core_to_one_operand(self):
        self.write("a.c", "int main(int n, char **v) {\nint a = n;\nint b = a + 1;\nint c = b * 2;\nreturn c + n;\n}\n")
        self.assertEqual(self.lines("chop", "a.c", "--from", "2", "--to", "5:c:alone", "--strong-core"), [2, 3, 4, 5])

    def test_set_operations_equal_those_on_the_slices(self):
        for direction in ([], ["--forward"]):
            one, two, three = (set(self.lines("slice", BANK, "--at", at, *direction)) for at in ("31", "12", "13"))
            self.assertEqual(set(self.lines("slice", BANK, "--at", "31", "--intersect", "12", *direction)), one & two)
            self.assertEqual(set(self.lines("slice", BANK, "--at", "12", "--minus", "31", "--minus", "13", *direction)),
                             two - one - three)
        self.assertEqual(self.lines("slice", "calls.c", "--at", "12", "--minus", "8", "--minus", "11"), [9, 12])

    def test_each_format_shows_a_difference(self):
        for name in ("text", "dot"):
            output = self.weft("slice", "calls.c", "--at", "12", "--minus", "8", "--format", name)
            self.assertIn("plain", output)
            self.assertNotIn("3 * value", output)
        sarif = self.weft("slice", "calls.c", "--at", "12", "--minus", "8", "--format", "sarif")
        self.assertEqual([f'"startLine": {line}' in sarif for line in (4, 11)], [False, True])
        self.assertIn("<html", self.weft("slice", "calls.c", "--at", "12", "--minus", "12", "--format", "html"))

    def test_bad_usage(self):
        self.refuses("interference", *CHOP, "--barrier-edge", "threads", status=2)
        self.refuses("--minus", "slice", "calls.c", "--at", "12", "--minus", "8", "--preserve", "errors", status=2)
        self.refuses("99", "slice", "calls.c", "--at", "12", "--intersect", "99")


if __name__ == "__main__":
    unittest.main()
