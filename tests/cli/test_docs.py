"""Keeps the manual true: runs the `console` blocks of every page, and follows its links.

A page's commands run in order, in a scratch folder that has a copy of `examples/`. Each must succeed, and print the
lines that the page shows, in that order. Spacing is ignored, a page may leave lines out, and `...` marks where.
"""
import os
import re
import shutil
import unittest

from support import ROOT, WEFT, CommandTest

PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "tests/README.md", *sorted(ROOT.glob("docs/**/*.md"))]
BLOCK = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.M | re.S)
# A command goes on after a backslash, and through a here-document that ends in EOF.
COMMAND = re.compile(r"^ *\$ (.*<<\s*'?EOF'?.*\n(?:.*\n)*?EOF|(?:.*\\\n)*.*)\n", re.M)


def blocks(page):
    """The language and the text of each fenced block."""
    return [(language, text) for _, language, text in BLOCK.findall(page.read_text())]


def commands(page):
    """Each command of the `console` blocks, with the lines shown after it."""
    for language, text in blocks(page):
        if language == "console":
            before, *parts = COMMAND.split(text)
            if before:
                raise ValueError(f"{page}: output with no command: {before}")
            yield from zip(parts[::2], (shown.splitlines() for shown in parts[1::2]))


def prose(page):
    return BLOCK.sub("", page.read_text())


def anchors(page):
    """As GitHub makes them from headings."""
    found = set()
    for heading in re.findall(r"^#+ (.*)", prose(page), re.M):
        name = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        found.add(next(it for it in (name, *(f"{name}-{n + 1}" for n in range(len(found)))) if it not in found))
    return found


def links(page):
    """The path and the anchor of each link into the project."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        if not re.match(r"\w+:", target):
            path, _, anchor = target.partition("#")
            yield (page.parent / path).resolve() if path else page, anchor


class Docs(CommandTest):
    def test_the_commands_do_what_the_pages_show(self):
        scratch, count = self.folder, 0
        for page in PAGES:
            self.folder = scratch / page.relative_to(ROOT)
            shutil.copytree(ROOT / "examples", self.folder / "examples")
            for command, shown in commands(page):
                count += 1
                with self.subTest(page=str(page.relative_to(ROOT)), command=command):
                    self.check(command, shown)
        self.assertGreater(count, 30)

    def check(self, command, shown):
        script = f'weft() {{ "$WEFT" "$@"; }}; exec 2>&1\n{command}'
        output = self.execute("bash", "-o", "pipefail", "-c", script, env={**os.environ, "WEFT": WEFT}).stdout.decode()
        printed = (line.split() for line in output.splitlines())
        for line in shown:
            if line.strip() not in ("", "...") and line.split() not in printed:
                self.fail(f"this line is missing, or out of order:\n{line}\nThe command printed:\n{output}")

    def test_no_session_is_left_unchecked(self):
        for page in PAGES:
            for language, text in blocks(page):
                if language != "console":
                    self.assertNotRegex(text, COMMAND, f"{page}: a prompt outside a `console` block")

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for path, anchor in links(page):
                with self.subTest(page=str(page.relative_to(ROOT)), path=str(path), anchor=anchor):
                    self.assertTrue(path.exists())
                    if anchor:
                        self.assertIn(anchor, anchors(path))

    def test_the_readme_leads_to_every_page(self):
        reached, unread = set(), [ROOT / "README.md"]
        while unread:
            if (page := unread.pop()) in PAGES and page not in reached:
                reached.add(page)
                unread += (path for path, _ in links(page))
        self.assertEqual(set(PAGES) - reached, set())


if __name__ == "__main__":
    unittest.main()
