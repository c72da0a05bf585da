"""What `weft verify` prints and leaves behind. tests/cases/verdicts has its verdicts."""
import hashlib
import json
import os
import signal
import subprocess
import time
import unittest
from xml.etree import ElementTree

from support import BANK, WEFT, CommandTest

TWO = "#include <assert.h>\nint __VERIFIER_nondet_int(void);\nint main(void) {\n  int n = __VERIFIER_nondet_int();\n" \
      "  assert(n > 0 || n < 1);\n  assert(n != 42); /* <b> */\n}\n"
ENDLESS = "#include <assert.h>\nunsigned long n;\nint main(void) { for (;;) assert(++n); }\n"


class Verify(CommandTest):
    def violation(self, *words):
        return self.execute(WEFT, "verify", *words, status=3).stdout.decode()

    def test_each_assertion_gets_its_verdict(self):
        answer = json.loads(self.violation(self.write("a.c", TWO), "--each", "--format", "json"))
        self.assertEqual([(it["assertion"]["line"], it["verdict"]) for it in answer["each"]], [(5, "holds"), (6, "violated")])

    def test_the_page_has_a_lane_for_each_thread(self):
        self.assertIn("<th>main</th><th>teller#", self.violation(BANK, "--asserts", "--format", "html"))
        self.assertNotIn("/* <b>", self.violation(self.write("a.c", TWO), "--asserts", "--format", "html"))

    def test_sarif_has_a_flow_for_each_thread(self):
        result = json.loads(self.violation(BANK, "--asserts", "--format", "sarif"))["runs"][0]["results"][0]
        self.assertEqual((result["level"], len(result["codeFlows"][0]["threadFlows"])), ("error", 3))

    def test_a_witness_has_the_inputs_and_the_threads(self):
        def data(source):
            self.violation(source, "--asserts", "--witness", "w.graphml")
            return [(it.get("key"), it.text) for it in ElementTree.fromstring(self.read("w.graphml")).findall(".//{*}data")]

        self.assertLessEqual({("assumption", "\\result == 42;"), ("programhash", hashlib.sha256(TWO.encode()).hexdigest()),
                              ("violation", "true")}, set(data(self.write("a.c", TWO))))
        self.assertEqual([value for key, value in data(BANK) if key == "createThread"], ["0", "1", "2"])

    def test_a_model_file_gives_locks_and_threads(self):
        self.write("own.models", "take (lock): locks lock\ngive (lock): unlocks lock\n"
                                 "start (run, argument): spawns run(argument)\n")
        text = "#include <assert.h>\nvoid take(int *), give(int *), start(void (*)(void *), void *);\nint lock, n;\n" \
               "void work(void *p) { LOCK; n++; assert(n == 1); n--; give(&lock); }\n" \
               "int main(void) { start(work, 0); work(0); }\n"
        self.weft("verify", self.write("a.c", text), "--asserts", "--models", "own.models", "--", "-DLOCK=take(&lock)")
        self.violation("a.c", "--asserts", "--models", "own.models", "--", "-DLOCK=")

    def test_freertos_tasks_share_a_queue(self):
        self.write("a.c", "#include <assert.h>\nvoid *xQueueCreate(int, int), *q, vTaskStartScheduler(void);\n"
                          "long xQueueSend(void *, void *, unsigned), xQueueReceive(void *, void *, unsigned);\n"
                          "long xTaskCreate(void (*)(void *), char *, int, void *, int, void *);\n"
                          "void put(void *p) { for (int n = 0;; n = !n) xQueueSend(q, &n, -1); }\n"
                          "void get(void *p) { for (int n, old = 1;; old = n) { xQueueReceive(q, &n, -1); assert(n != old); } }"
                          "\nint main(void) {\n  q = xQueueCreate(2, sizeof(int));\n  xTaskCreate(put, 0, 0, 0, 0, 0);\n"
                          "  xTaskCreate(get, 0, 0, 0, 0, 0);\n  vTaskStartScheduler();\n}\n")
        self.assertEqual(self.answer("verify", "a.c", "--asserts", "--deadlock", "--models", "freertos")["verdict"], "holds")

    def test_no_name_becomes_code(self):
        name = self.write("a*/$(touch x);'.c", TWO)
        self.assertIn("n = 42", self.violation(name, "--asserts"))
        self.weft("model", name, "--asserts", "-o", "m.pml")
        self.execute("spin", "-a", "m.pml")
        self.assertFalse((self.folder / "x").exists())

    def test_a_missing_tool_is_named(self):
        done = self.execute(WEFT, "verify", BANK, "--asserts", status=1, env={**os.environ, "PATH": str(self.folder)})
        self.assertIn(b"apt-get install spin", done.stderr)

    def test_time_and_memory_are_bounded(self):
        for option, cause in (("--timeout=1", b"--timeout"), ("--memory=256", b"--memory")):
            self.assertIn(cause, self.execute(WEFT, "verify", self.write("a.c", ENDLESS), "--asserts", option, status=5).stdout)

    def test_an_interrupt_leaves_nothing(self):
        scratch = self.folder / "scratch"
        scratch.mkdir()
        with subprocess.Popen([WEFT, "verify", self.write("a.c", ENDLESS), "--asserts"], cwd=self.folder,
                              env={**os.environ, "TMPDIR": str(scratch)}, stderr=subprocess.DEVNULL,
                              preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as process:
            while process.poll() is None and not list(scratch.glob("*/image")):
                time.sleep(0.02)
            process.send_signal(signal.SIGINT)
            self.assertEqual(process.wait(60), -signal.SIGINT)
        self.assertEqual(list(scratch.iterdir()), [])


if __name__ == "__main__":
    unittest.main()
