"""`weft serve` with a real client: headless Neovim, whose `init.lua` is the manual's."""
import json
import os
import re
import unittest
from pathlib import Path

from support import ROOT, WEFT, CommandTest

MAIN = """#include <pthread.h>
int total, bump(int);
void *work(void *unused) {
  int next = bump(total);
  /* é \U0001f600 */ total = next;
  return unused;
}
int main(void) {
  pthread_t thread;
  for (int i = 0; i < 2; i++) pthread_create(&thread, 0, work, 0);
}
"""


class Neovim(CommandTest):
    def test_a_session(self):
        self.folder /= "my project ü"
        files = [self.write("main.c", MAIN), self.write("bump.c", "int bump(int value) {\n  return value + 1;\n}\n")]
        self.write("build/compile_commands.json", json.dumps(
            [{"directory": str(self.folder), "file": name, "arguments": ["cc", "-c", name]} for name in files]))
        self.write("init.lua", re.findall(r"```lua\n(.*?)```", (ROOT / "docs/editors.md").read_text(), re.S)[0])
        self.write("session.lua", Path(__file__).with_name("neovim.lua").read_text())
        environment = {**os.environ, "PATH": os.path.dirname(WEFT) + os.pathsep + os.environ["PATH"], "LC_ALL": "C.UTF-8",
                       **{f"XDG_{kind}_HOME": str(self.folder) for kind in ("CACHE", "CONFIG", "DATA", "STATE")}}
        self.execute("nvim", "--headless", "-n", "-i", "NONE", "-u", "init.lua", "main.c", "-c", "luafile session.lua",
                     env=environment, input=b"")
        seen = json.loads(self.read("seen.json"))
        self.assertIsNone(seen.get("failure"))
        self.assertEqual(seen["races"], [[4, "total"], [5, "total"]])
        self.assertEqual((seen["progress"]["title"], seen["progress"]["message"]), ("weft", "ready"))
        self.assertIn("write of `total` in thread `work`, holding no lock", seen["hover"][0])
        self.assertEqual(seen["highlights"], ["next", "bump", "total", "total", "next"])
        self.assertEqual(seen["sources"], [["main.c", 4, "next = bump(total)"]])
        self.assertEqual(seen["further"], [["bump.c", 2, "return value + 1;"]])
        self.assertEqual(seen["uses"], [["bump.c", 2, "return value + 1;"]])
        self.assertEqual([line for line, _ in seen["errors"]], [5])


if __name__ == "__main__":
    unittest.main()
