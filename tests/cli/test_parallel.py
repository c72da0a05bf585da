"""The output does not depend on the number of workers. Under ThreadSanitizer, these also look for races."""
import sys
import unittest

from support import ROOT, CommandTest


class Parallel(CommandTest):
    def generate(self, lines, files):
        self.execute(sys.executable, "-B", ROOT / "benchmarks/generate.py", "in", f"--lines={lines}", f"--files={files}")
        return [f"in/part{index}.c" for index in range(files)]

    def check_same(self, *words):
        def result(jobs):
            printed = self.weft(*words, "-j", jobs)
            written = {path: path.read_bytes() for path in self.folder.glob("out/**/*.c")}
            for path in written:
                path.unlink()
            return printed, written

        alone = result("1")
        self.assertEqual(result("4"), alone)
        return alone

    def test_a_reduction_of_many_files(self):
        files = self.generate(3000, 12)
        # With the small budget, the solver starts beside the search for witnesses.
        for budget in ("20000000", "400000"):
            _, written = self.check_same("reduce", *files, "--call", "report", "--budget", budget, "-o", "out",
                                         "--format", "json")
            self.assertEqual(len(written), len(files))

    def test_many_criteria_that_share_what_the_solver_found(self):
        files = self.generate(1000, 4)
        for file in files:
            self.write(file, "#include <assert.h>\n" + self.read(file).replace("return out;", "assert(out != 7); return out;"))
        _, written = self.check_same("reduce", *files, "--each", "-o", "out", "--format", "json")
        self.assertEqual(len(written), 4 * len(files))

    def test_explanations(self):
        queue = str(ROOT / "examples/bounded_queue.c")
        self.assertIn("<html", self.check_same("slice", queue, "--asserts", "--format", "html")[0])
        self.assertIn("possible", self.check_same("why", queue, "--to", "queue")[0])


if __name__ == "__main__":
    unittest.main()
