import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts" / "layers.py"


def complaints(includes: dict[str, str]) -> str:
    """What the check says of a tree of two stages, in which each file includes one header."""
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        (root / "CMakeLists.txt").write_text("weft_stage(low)\nweft_stage(high DEPENDS low)\n")
        for name, header in includes.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(f'#include "{header}"\n')
        done = subprocess.run([sys.executable, SCRIPT, root], capture_output=True, text=True)
    return done.stderr if done.returncode else ""


class Layers(unittest.TestCase):
    def test_includes_go_down(self) -> None:
        self.assertEqual(complaints({"high/a.h": "low/b.h", "high/x/c.h": "high/a.h"}), "")
        self.assertIn("low/b.h:1: may not include high/a.h", complaints({"low/b.h": "high/a.h"}))

    def test_the_server_uses_the_public_library_alone(self) -> None:
        self.assertEqual(complaints({"cli/a.h": "serve/b.h", "serve/b.h": "weft/result.h"}), "")
        self.assertIn("may not include low/b.h", complaints({"serve/a.h": "low/b.h"}))
        self.assertIn("may not include serve/a.h", complaints({"high/b.h": "serve/a.h"}))

    def test_a_circle_inside_one_stage(self) -> None:
        circle = {"high/x/a.h": "high/y/b.h", "high/y/b.h": "high/z/c.h", "high/z/c.h": "high/x/a.h"}
        self.assertIn("in a circle", complaints(circle))


if __name__ == "__main__":
    unittest.main()
