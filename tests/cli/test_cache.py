"""`--cache`: the same bytes, less work, and no outdated or damaged entry. `--stats` tells which stages ran."""
import json
import os
import random
import re
import shutil
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from support import BANK, ROOT, WEFT, CommandTest

ANALYSES = {"front end", "points-to", "regions, threads, locks", "dependence graph"}
PROGRAM = """#include <switch.h>
void observe(int value);
void touch(int *value);
int main(void) {
  int a = 1;
  int b = 2;
  touch(&b);
  observe(WHICH);
}
"""
SLICE = ("slice", "a.c", "--call", "observe")
POOL = str(ROOT / "examples/thread_pool.c")
QUESTIONS = [
    ("threads", BANK, "--format", "json"),
    ("slice", BANK, "--asserts"),
    ("slice", BANK, "--asserts", "--format", "html"),
    ("slice", BANK, "--asserts", "--precision", "reach", "--follow", "values"),
    ("slice", BANK, "--at", "13", "--forward"),
    ("slice", BANK, "--races", "--format", "sarif"),
    ("reduce", BANK, "--deadlock"),
    ("reduce", BANK, "--asserts", "--single-file"),
    ("reduce", BANK, "--asserts", "--preserve", "errors", "--distance", "1"),
    ("reduce", POOL, "--each", "-o", "each", "--format", "json"),
    ("chop", BANK, "--from", "21", "--to", "31", "--format", "dot"),
    ("why", BANK, "--from", "12", "--to", "31", "--format", "json"),
    ("controls", BANK, "--at", "12"),
    ("graph", POOL, "--kind", "tpdg"),
    *[("dump", POOL, "--kind", kind) for kind in ("ir", "points-to", "regions", "locks", "calls")],
    ("model", BANK, "--asserts"),
]


class CacheTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("a.c", PROGRAM)
        self.write("include/switch.h", "#define WHICH a\n")

    def cached(self, command, *words, program=WEFT, **options):
        """Gives the output and the names of the stages."""
        done = self.execute(program, command, "--cache", "cache", "--stats", *words, **options)
        return done.stdout, set(re.findall(r"^([a-z ,-]+?) +\d+\.\d+ +\d+$", done.stderr.decode(), re.M))

    def entries(self, pattern="*"):
        return sorted(self.folder.glob(f"cache/*/{pattern}"))

    def notices(self, change, *words, **options):
        """After the change, the answer is another, and is what weft gives with no cache."""
        before, _ = self.cached(*words, **options)
        self.assertIn("loading answer", self.cached(*words, **options)[1])
        change()
        expected = self.execute(WEFT, *words, **options).stdout
        self.assertNotEqual(expected, before)
        self.assertEqual(self.cached(*words, **options)[0], expected)
        self.assertIn("loading answer", self.cached(*words, **options)[1])


class Reuse(CacheTest):
    def test_each_command_gives_the_same_bytes_from_the_analysis_and_from_its_answer(self):
        for question in QUESTIONS:
            with self.subTest(question):
                expected = self.execute(WEFT, *question).stdout
                self.assertEqual(self.cached(*question)[0], expected)
                output, stages = self.cached(*question, "-j", "1")
                self.assertEqual((output, stages & ANALYSES, "loading answer" in stages), (expected, set(), True))
                for entry in self.entries("answer-*"):
                    entry.unlink()
                output, stages = self.cached(*question)
                self.assertEqual((output, stages & ANALYSES, "loading answer" in stages), (expected, set(), False))

    def test_another_question_needs_no_analysis_and_gets_its_own_answer(self):
        self.assertLessEqual(ANALYSES, self.cached("slice", BANK, "--asserts")[1])
        for words in (["--at", "13"], ["--at", "12"], ["--at", "12", "--distance", "1"], ["--at", "12", "--at", "13"]):
            output, stages = self.cached("slice", BANK, *words)
            self.assertEqual(output.decode(), self.weft("slice", BANK, *words))
            self.assertEqual((stages & ANALYSES, "loading refutations" in stages), (set(), True))

    def test_an_answer_serves_another_format_and_output(self):
        self.cached("reduce", BANK, "--asserts")
        self.assertIn("loading answer", self.cached("reduce", BANK, "--asserts", "-o", "small.c", "--format", "json")[1])
        self.assertEqual(self.read("small.c"), self.weft("reduce", BANK, "--asserts"))

    def test_a_verdict_is_kept_only_if_it_is_final(self):
        self.write("b.c", "#include <assert.h>\nint x;\nint main(void) { assert(x); }\n")
        words = ("verify", "b.c", "--asserts")
        self.assertNotIn("saving answer", self.cached(*words, "--timeout", "0.000001", status=5)[1])
        first, _ = self.cached(*words, status=3)
        again, stages = self.cached(*words, status=3)
        self.assertEqual((again, "loading answer" in stages), (first, True))

    def test_times_and_other_files_do_not_count(self):
        words = (*SLICE, "--", "-I.", "-Iinclude")
        self.cached(*words)
        self.write("a.c", PROGRAM)
        self.write("include/other.h", "")
        self.write("other.c", "")
        self.assertIn("loading answer", self.cached(*words)[1])


class Changes(CacheTest):
    def to_b(self, path):
        return lambda: self.write(path, "#define WHICH b\n")

    def test_a_source_with_its_old_size_and_time(self):
        def change():
            old = os.stat(self.folder / "a.c")
            self.write("a.c", PROGRAM.replace("a = 1", "a = 3"))
            os.utime(self.folder / "a.c", ns=(old.st_atime_ns, old.st_mtime_ns))

        self.notices(change, *SLICE, "--", "-Iinclude")
        self.assertEqual(len(self.entries("answer-*")), 1)

    def test_a_header(self):
        self.notices(self.to_b("include/switch.h"), *SLICE, "--", "-Iinclude")

    def test_a_header_of_the_system(self):
        self.notices(self.to_b("include/switch.h"), *SLICE, "--", "-isystem", "include")

    def test_a_header_in_a_single_file(self):
        self.notices(self.to_b("include/switch.h"), "reduce", "a.c", "--call", "observe", "--single-file", "--", "-Iinclude")

    def test_a_new_header_that_shadows_another(self):
        self.write("early/other.h", "")
        self.notices(self.to_b("early/switch.h"), *SLICE, "--", "-Iearly", "-Iinclude")

    def test_a_new_folder_on_the_include_path(self):
        self.notices(self.to_b("early/switch.h"), *SLICE, "--", "-Iearly", "-Iinclude")

    def test_a_header_that_is_only_asked_for(self):
        self.write("include/switch.h", '#if __has_include("extra.h")\n#define WHICH b\n#else\n#define WHICH a\n#endif\n')
        self.notices(lambda: self.write("include/extra.h", ""), *SLICE, "--", "-Iinclude")

    def test_a_removed_source(self):
        self.cached(*SLICE, "--", "-Iinclude")
        (self.folder / "a.c").unlink()
        self.refuses("a.c", *SLICE, "--cache", "cache", "--", "-Iinclude")

    def test_the_include_path_of_the_environment(self):
        self.to_b("other/switch.h")()
        environment = {**os.environ, "CPATH": "include"}
        self.notices(lambda: environment.update(CPATH="other"), *SLICE, env=environment)

    def test_flags_have_entries_of_their_own(self):
        self.write("include/switch.h", "")
        for reused in (False, True):
            for name in "ab":
                words = (*SLICE, "--", "-Iinclude", f"-DWHICH={name}")
                output, stages = self.cached(*words)
                self.assertEqual((output.decode(), "loading answer" in stages), (self.weft(*words), reused))

    def test_a_compilation_database_and_its_response_file(self):
        def build(flag):
            self.write("compile_commands.json",
                       json.dumps([{"directory": str(self.folder), "file": "a.c", "command": f"cc -Iinclude {flag} -c a.c"}]))

        self.write("include/switch.h", "")
        self.write("flags", "-DWHICH=b")
        build("-DWHICH=a")
        self.notices(lambda: build("@flags"), "slice", "-p", ".", "--call", "observe")
        self.notices(lambda: self.write("flags", "-DWHICH=a"), "slice", "-p", ".", "--call", "observe")

    def test_a_model(self):
        self.to_b("include/switch.h")()
        self.write("my.models", "touch (value): reads *value\n")
        self.notices(lambda: self.write("my.models", "touch (value): sets *value\n"), *SLICE, "--models", "my.models", "--",
                     "-Iinclude")

    def test_coverage(self):
        self.write("run.info", "SF:a.c\nDA:5,1\nDA:8,1\nend_of_record\n")
        self.notices(lambda: self.write("run.info", "SF:a.c\nDA:5,0\nDA:8,1\nend_of_record\n"), *SLICE, "--coverage",
                     "run.info", "--", "-Iinclude")

    def test_a_property(self):
        self.write("b.c", "void f(void), g(void);\nint main(int n) {\n  if (n) f();\n  if (!n) g();\n}\n")
        text = "CHECK( init(main()), LTL(G ! call({}())) )\n"
        self.write("p.prp", text.format("f"))
        self.notices(lambda: self.write("p.prp", text.format("g")), "slice", "b.c", "--property", "p.prp")

    def test_a_pipe_is_never_cached(self):
        self.to_b("include/switch.h")()
        for effect, kept in ((b"reads", True), (b"sets", False)):
            output, stages = self.cached(*SLICE, "--models", "/dev/stdin", "--", "-Iinclude", input=b"touch (p): %b *p" % effect)
            self.assertEqual(b"b = 2" in output, kept)
            self.assertIn("cannot save program", stages)

    def test_another_build_of_weft(self):
        notes = self.execute("readelf", "--notes", WEFT).stdout.decode()
        old = bytes.fromhex(re.findall(r"Build ID: (\w+)", notes)[0])
        for name, build in (("same", old), ("other", old[::-1])):
            self.write(name, Path(WEFT).read_bytes().replace(old, build))
            (self.folder / name).chmod(0o755)
        self.cached("threads", BANK)
        self.assertIn("loading answer", self.cached("threads", BANK, program="./same")[1])
        self.assertIn("front end", self.cached("threads", BANK, program="./other")[1])


class Damage(CacheTest):
    def test_a_damaged_entry_is_rebuilt(self):
        def flip(data):
            at = random.Random(len(data)).randrange(len(data))
            return data[:at] + bytes([data[at] ^ 1]) + data[at + 1:]

        words = ("model", BANK, "--asserts")
        expected, _ = self.cached(*words)
        for name in ("program", "threads", "graph", "summaries", "refutations", "executable", "answer"):
            for damage in (flip, lambda data: data[:len(data) // 2], lambda data: b"", lambda data: data + b"x"):
                with self.subTest(name):
                    entry, = self.entries(name + "*")
                    entry.write_bytes(damage(entry.read_bytes()))
                    if name != "answer":
                        self.entries("answer-*")[0].unlink()
                    output, stages = self.cached(*words)
                    self.assertEqual((output, f"loading {name}" in stages, f"saving {name}" in stages), (expected, False, True))

    def test_an_entry_under_the_name_of_another_is_rebuilt(self):
        expected, _ = self.cached("slice", BANK, "--asserts")
        self.entries("answer-*")[0].unlink()
        self.entries("graph")[0].write_bytes(self.entries("threads")[0].read_bytes())
        self.assertEqual(self.cached("slice", BANK, "--asserts")[0], expected)

    def test_an_entry_that_cannot_be_written_costs_only_time(self):
        expected, _ = self.cached("slice", BANK, "--asserts")
        folder = self.entries()[0].parent
        for entry in self.entries():
            entry.unlink()
        folder.rmdir()
        folder.write_text("")
        output, stages = self.cached("slice", BANK, "--asserts")
        self.assertEqual((output, "cannot save program" in stages), (expected, True))

    def test_a_file_is_no_folder(self):
        self.refuses("a.c: cannot be the folder of a cache", "threads", BANK, "--cache", "a.c")

    def test_commands_share_a_folder_at_once(self):
        questions = [("slice", POOL, "--asserts"), ("reduce", POOL, "--deadlock"), ("threads", POOL)]
        expected = [self.execute(WEFT, *words).stdout for words in questions]
        with ThreadPoolExecutor(9) as pool:
            for _ in range(3):
                shutil.rmtree(self.folder / "cache", ignore_errors=True)
                self.assertEqual(list(pool.map(lambda words: self.cached(*words)[0], questions * 3)), expected * 3)
        self.assertEqual(self.entries("draft-*"), [])
        self.assertEqual(self.cached(*questions[0])[1] & ANALYSES, set())


if __name__ == "__main__":
    unittest.main()
