"""Bad input gets its cause and status 1, bad usage status 2, and neither leaves an output."""
import unittest

from support import BANK, CommandTest

BAD_SOURCES = {
    "syntax.c": ("int main(void) {\n  return 1 +;\n}\n", r"syntax\.c:2"),
    "header.c": ('\n#include "absent.h"\n', r"header\.c:2.*absent\.h"),
    "class.cpp": ("class A {};\n", r"C\+\+"),
    "binary.c": (b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0", r"binary\.c:1: .*binary file"),
    "empty.c": ("", r"empty\.c:1: there is no main"),
    "brackets.c": ("int a = " + "(" * 100000 + "1" + ")" * 100000 + ";", r"brackets\.c:1.*(nesting|limit)"),
    "unary.c": ("int main(int a) { return " + "!" * 1000000 + "a; }", r"unary\.c:1.*limit"),
    "sum.c": ("int main(int a) { return a" + "+a" * 1000000 + "; }", r"sum\.c:1.*limit"),
    "ifs.c": ("int main(int a) { " + "if (a) " * 100000 + "a++; }", r"ifs\.c:1.*limit"),
    "itself.c": ('#include "itself.c"\n', r"itself\.c:1.*too deeply"),
}


class Errors(CommandTest):
    def test_bad_sources(self):
        for name, (content, cause) in BAD_SOURCES.items():
            with self.subTest(name):
                self.refuses(cause, "reduce", self.write(name, content), "--asserts", "-o", "out.c")
                self.assertFalse(list(self.folder.glob("out*")))
        self.refuses(r"absent\.c", "slice", "absent.c", "--asserts")
        self.refuses("compile_commands", "slice", "-p", ".", "--asserts")

    def test_a_criterion_that_matches_nothing_names_what_is_near(self):
        self.refuses("balance", "slice", BANK, "--watch", "balence")
        self.refuses("withdraw", "slice", BANK, "--call", "withdrew")
        self.refuses(r"(?s)nearest.*:17.*:21", "slice", BANK, "--at", "19")

    def test_broken_models_formulas_properties_and_coverage(self):
        self.refuses("m:2", "slice", BANK, "--asserts", "--models", self.write("m", "f ()\ng (p): eats p\n"))
        self.refuses("formula", "slice", BANK, "--ltl", "G (balance ->")
        self.refuses("next", "slice", BANK, "--ltl", "X balance")
        self.refuses("valid-free", "slice", BANK, "--property", self.write("p", "CHECK( init(main()), LTL(G valid-free) )"))
        self.refuses(r"t\.yml", "slice", self.write("t.yml", "input_files: ["))
        self.refuses("cov:1: neither an lcov", "slice", BANK, "--asserts", "--coverage", self.write("cov", "nonsense"))

    def test_outputs_that_cannot_be_written(self):
        self.refuses("cannot write", "reduce", BANK, "--asserts", "-o", "absent/out.c")
        self.refuses("cannot write", "reduce", BANK, "--asserts", "-o", "/dev/full")
        text = "int a;\nint main(void) { a = 1; }\n"
        self.refuses("never overwritten", "reduce", self.write("a.c", text), "--watch", "a", "-o", "./a.c")
        self.assertEqual(self.read("a.c"), text)

    def test_one_unwritable_file_leaves_none(self):
        self.write("a.c", "int a;\nint main(void) { a = 1; }\n")
        self.write("b.c", "int b;\n")
        self.write("out/b.c/occupied", "")
        self.refuses("cannot write", "reduce", "a.c", "b.c", "--watch", "a", "-o", "out")
        self.assertEqual([path.name for path in (self.folder / "out").iterdir()], ["b.c"])

    def test_bad_usage(self):
        self.refuses("criterion", "slice", BANK, status=2)
        self.refuses("precision", "slice", BANK, "--asserts", "--precision", "exact", status=2)
        self.refuses("whole number", "slice", BANK, "--asserts", "--budget", "-1", status=2)
        self.refuses("follow a final --", "slice", BANK, "--asserts", "-Iinclude", status=2)
        self.refuses("--to", "why", BANK, status=2)


if __name__ == "__main__":
    unittest.main()
