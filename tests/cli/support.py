"""Runs the weft that the environment variable WEFT names, in a scratch folder."""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WEFT = os.path.abspath(os.environ["WEFT"])
BANK = str(ROOT / "examples/bank.c")
OBSERVE = '#include <stdio.h>\nvoid observe(int value) { printf("%d ", value); }\n'


class CommandTest(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return name

    def read(self, name):
        return (self.folder / name).read_text()

    def execute(self, *command, status=0, **options):
        done = subprocess.run(command, cwd=self.folder, capture_output=True, timeout=600, **options)
        self.assertEqual(done.returncode, status, f"{command}: {(done.stderr + done.stdout[-2000:]).decode(errors='replace')}")
        return done

    def weft(self, *words):
        return self.execute(WEFT, *words).stdout.decode()

    def answer(self, command, *words):
        return json.loads(self.weft(command, "--format", "json", *words))

    def lines(self, command, *words):
        return [entry["line"] for entry in self.answer(command, *words)["lines"]]

    def refuses(self, pattern, *words, status=1):
        done = self.execute(WEFT, *words, status=status)
        self.assertRegex(done.stderr.decode(errors="replace"), pattern)
        self.assertEqual(done.stdout, b"")

    def output_of(self, *sources_and_flags):
        self.execute("gcc", "-w", "-pthread", *sources_and_flags, "-o", "program")
        return self.execute("./program").stdout.decode()
