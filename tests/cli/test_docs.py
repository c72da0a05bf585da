"""Runs each `console` block of the manual. The lines that it shows must come out in that order."""
import os
import re
import unittest
from pathlib import Path

from support import ROOT, WEFT, CommandTest


class Docs(CommandTest):
    def test_the_commands_do_what_the_pages_show(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        environment = {**os.environ, "PATH": f"{Path(WEFT).parent}:{os.environ['PATH']}"}
        commands = 0
        for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
            for block in re.findall(r"^```console\n(.*?)^```", page.read_text(), re.M | re.S):
                for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.M):
                    commands += 1
                    with self.subTest(page=page.name, command=command):
                        output = self.execute("bash", "-o", "pipefail", "-c", f"exec 2>&1; {command}", env=environment)
                        printed = (line.split() for line in output.stdout.decode().splitlines())
                        for line in shown.splitlines():
                            self.assertTrue(line.strip() in ("", "...") or line.split() in printed, line)
        self.assertGreater(commands, 10)

    def test_links_lead_somewhere(self):
        for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
            for target in re.findall(r"\]\(([^):#]+)[)#]", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")


if __name__ == "__main__":
    unittest.main()
