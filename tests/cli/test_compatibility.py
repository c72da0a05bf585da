"""The command line of the first release: each command, flag and JSON field, and its model files.

Whatever is asked here must go on working, so a change may add to this file, but never edit it to pass.
tests/compatibility has the inputs, and the same for the library.
"""
import json
import shutil
import unittest

from support import ROOT, WEFT, CommandTest

QUESTIONS = {"slice": ["--asserts"], "reduce": ["--asserts", "-o", "small.c"], "chop": ["--from", "22", "--to", "27"],
             "why": ["--from", "23", "--to", "27"], "controls": ["--at", "26"], "threads": [],
             "graph": ["--kind", "tpdg"], "model": ["--asserts", "-o", "model.pml"]}
PLACE = {"file": str, "line": int}
RESULT = {"schema": int, "command": str, "precision": str, "lines": list, "assumptions": list, "notes": list,
          "statements": {"total": int, "kept": int, "reachable": int}}
EXPLANATION = {"from": PLACE, "to": PLACE, "verdict": str, "reason": str, "condition": str, "example": dict, "core": list,
               "smtlib": str, "path": [{**PLACE, "thread": str, "edge": str, "stack": [str]}]}
FIELDS = {
    "slice": {"lines": [PLACE]},
    "why": {**EXPLANATION, "influences": [EXPLANATION]},
    "controls": {"controls": [{"test": PLACE, "direct": bool, "jumps": list}]},
    "threads": {"threads": [{"name": str, "created": object, "parent": str, "many": bool, "joined": bool}],
                "shared": [{"name": str, "writers": [str], "readers": list, "locks": list, "concurrent": bool}]},
    "graph": {"nodes": [{**PLACE, "label": str, "function": str, "thread": str}],
              "edges": [{"from": int, "to": int, "kind": str}]},
}


class FirstRelease(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/compatibility", self.folder, dirs_exist_ok=True)

    def check_shape(self, value, shape, path=""):
        """A dictionary gives the fields that must be there, and a list stands for one that is not empty."""
        if isinstance(shape, dict):
            for name, part in shape.items():
                self.assertIn(name, value, path)
                self.check_shape(value[name], part, f"{path}.{name}")
        elif isinstance(shape, list):
            self.assertTrue(isinstance(value, list) and value, path)
            for item in value:
                self.check_shape(item, shape[0], path + "[]")
        else:
            self.assertIsInstance(value, shape, path)

    def check_lines(self, words, has, lacks):
        command, *options = words.split()
        lines = set(self.lines(command, "sample.c", *options))
        self.assertEqual((has - lines, lacks & lines), (set(), set()), words)

    def test_each_command_takes_the_common_flags_and_has_its_fields(self):
        self.write("compile_commands.json",
                   json.dumps([{"directory": str(self.folder), "file": "sample.c", "command": "cc -c sample.c"}]))
        for command, question in QUESTIONS.items():
            with self.subTest(command):
                answer = self.answer(command, "-p", ".", *question, "--entry", "main", "--main", "sample.c", "--models",
                                     "freertos", "--jobs", "2", "--precision", "solver", "--preserve", "safety", "--budget",
                                     "0", "--stats", "--", "-DUNUSED")
                self.check_shape(answer, RESULT | FIELDS.get(command, {}))
                self.assertEqual((answer["schema"], answer["command"]), (1, command))
                self.assertIn("--format", self.weft(command, "--help"))
                self.assertIn(command, self.weft("help"))

    def test_formats_and_outputs(self):
        signs = {"text": "sample.c:13:", "json": '"schema"', "html": "<html", "sarif": "2.1.0", "dot": "digraph"}
        for name, sign in signs.items():
            self.assertEqual(self.weft("slice", "sample.c", "--asserts", "--format", name, "--output", "out", "-j", "1"), "")
            self.assertIn(sign, self.read("out"))
        self.assertRegex(self.weft("--version"), r"^weft \d")
        self.assertIn(b"witness", self.execute(WEFT, "slice", "sample.c", "--asserts", "--stats").stderr)
        self.refuses("missing", "slice", "sample.c", "--call", "missing")
        self.refuses("criterion", "slice", "sample.c", status=2)

    def test_criteria(self):
        self.check_lines("slice --at sample.c:26:doubled", has={9, 23}, lacks={21, 27})
        self.check_lines("slice --at twice", has={9, 22}, lacks={26})
        self.check_lines("slice --call observe", has={9, 22, 25, 26, 27}, lacks={13, 21})
        self.check_lines("slice --watch total", has={13, 20}, lacks={15, 26})
        self.check_lines("slice --asserts", has={13, 28, 29}, lacks={15, 26})
        self.write("twice.c", "#include <pthread.h>\npthread_mutex_t m;\nint x;\nint main(void) {\n  pthread_mutex_lock(&m);\n"
                              "  x = 1;\n  pthread_mutex_lock(&m);\n}\n")
        self.assertEqual(self.lines("slice", "twice.c", "--deadlock"), [5, 7])
        self.check_lines("slice --races", has={15, 21}, lacks={26})
        self.check_lines("slice --ltl [](total<2)", has={13}, lacks={15, 26})
        self.write("error.c", "void reach_error(void);\nint main(void) {\n  reach_error();\n}\n")
        self.assertEqual(self.lines("slice", "error.c", "--property", "unreach-call.prp"), [3])

    def test_options_of_slices_and_chops(self):
        self.check_lines("slice --at 23 --forward", has={26, 27}, lacks={22, 25})
        self.check_lines("slice --at 27 --distance 1", has={24, 26}, lacks={22, 23})
        self.check_lines("slice --at 27 --barrier 26", has={24, 26}, lacks={9, 23})
        self.write("run.info", "SF:sample.c\nDA:24,1\nDA:25,1\nDA:26,0\nDA:27,1\nend_of_record\n")
        self.check_lines("slice --at 27 --coverage run.info", has={24, 27}, lacks={9, 26})
        self.check_lines("chop --from 22 --to 27", has={9, 23, 25, 26}, lacks={24})
        self.check_lines("chop --from 22 --to 27 --truncated", has={23, 26}, lacks={9})
        self.check_lines("chop --from 22 --to 27 --barrier 23", has={25, 26}, lacks={9})
        self.check_lines("chop --from 22 --to 27 --coverage run.info", has=set(), lacks={9, 26})
        self.check_lines("chop --from 9 --to 27", has={9, 27}, lacks={22})
        self.check_lines("chop --from 9 --to 27 --same-level", has=set(), lacks={9, 27})
        self.check_lines("chop --from 9 --from 26 --to 27 --core", has={26, 27}, lacks={9})
        for precision in ("reach", "witness", "solver"):
            self.assertEqual(self.answer("slice", "sample.c", "--asserts", "--precision", precision)["precision"], precision)

    def test_why_controls_threads_and_graphs(self):
        why = ("why", "sample.c", "--from", "23", "--to", "27")
        answer = self.answer(*why, "--smtlib", "query.smt2")
        self.assertEqual((answer["verdict"], answer["example"]["input"]), ("possible", 2))
        self.assertIn("(check-sat)", self.read("query.smt2"))
        self.write("run.info", "SF:sample.c\nDA:26,0\nend_of_record\n")
        for focus in (["--barrier", "26"], ["--coverage", "run.info"]):
            self.assertEqual(self.answer(*why, *focus)["verdict"], "impossible")
        self.assertLessEqual({24, 26}, {it["from"]["line"] for it in self.answer("why", "sample.c", "--to", "27")["influences"]})
        for relation in ("classic", "ntscd", "nticd"):
            self.check_lines(f"controls --at 26 --control-dependence {relation}", has={25}, lacks={22})
        threads = self.answer("threads", "sample.c")
        self.assertEqual([(it["name"], it["created"] and it["created"]["line"]) for it in threads["threads"]],
                         [("main", None), ("work", 20)])
        self.assertTrue({it["name"]: it["concurrent"] for it in threads["shared"]}["noise"])
        for kind in ("tcfg", "tpdg", "calls"):
            self.assertIn("digraph", self.weft("graph", "sample.c", "--kind", kind, "--function", "twice"))

    def test_reductions_and_models(self):
        reduced = self.weft("reduce", "sample.c", "--asserts", "--preserve", "liveness").splitlines()
        self.assertEqual([reduced[line - 1].strip() for line in (13, 15)], ["total += 1;", ""])
        each = self.answer("reduce", "sample.c", "--each", "-o", "each")
        self.check_shape(each, {"schema": int, "each": [{**RESULT, "assertion": PLACE}]})
        self.assertIn("total += 1", self.read("each/sample-29.c"))
        self.weft("reduce", "sample.yml", "-o", "task.c")
        self.assertIn("unreach-call.prp", self.read("task.yml"))
        self.assertIn("proctype", self.weft("model", "sample.c", "--asserts", "--whole", "--inputs", "0..3", "--max-threads", "2",
                                            "--max-blocks", "2"))

    def test_assumptions(self):
        self.write("a.c", "void audit(int *);\nint main(void) {\n  int x = 0;\n  audit(&x);\n  return x;\n}\n")
        self.check_shape(self.answer("slice", "a.c", "--at", "5"), {"assumptions": [{**PLACE, "message": str}]})

    def test_model_files(self):
        answer = self.answer("slice", "modelled.c", "--call", "observe", "--models", "first.models")
        lines = {entry["line"] for entry in answer["lines"]}
        for number, text in enumerate(self.read("modelled.c").splitlines(), 1):
            if text.endswith(("// keep", "// drop")):
                self.assertEqual(number in lines, text.endswith("keep"), text)
        self.assertIn("doubt() is doubtful", str(answer["assumptions"]))


if __name__ == "__main__":
    unittest.main()
