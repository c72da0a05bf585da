"""The HTML report in headless Chromium. A script that is appended to the page clicks and types."""
import html
import json
import os
import re
import unittest

from support import BANK, CommandTest

DRIVER = """<script>
addEventListener("load", () => {
  const one = (query) => document.querySelector(query);
  const texts = (query) => [...document.querySelectorAll(query)].map((it) => it.textContent);
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const result = (() => { %s })();
  document.body.replaceChildren(Object.assign(document.createElement("output"), { textContent: JSON.stringify(result) }));
});
</script>"""


class Page(CommandTest):
    def drive(self, script, *words):
        self.write("page.html", self.weft(*words, "--format", "html") + DRIVER % script)
        # Chromium cannot start its sandbox as root.
        as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
        done = self.execute("chromium", "--headless", *as_root, "--disable-gpu", "--disable-background-networking",
                            "--user-data-dir=profile", "--dump-dom", (self.folder / "page.html").as_uri())
        return json.loads(html.unescape(re.findall("<output>(.*)</output>", done.stdout.decode())[0]))

    def test_clicks_keys_and_tabs(self):
        seen = self.drive("""
          one('[data-line="12"]').click();
          const clicked = texts("#reason h2"), lanes = texts(".lane"), steps = texts(".step code");
          press("j");
          const moved = texts("#reason h2");
          const colour = () => getComputedStyle(document.body).backgroundColor;
          const before = colour();
          press("t");
          one('[data-panel="influence"]').click();
          return { clicked, lanes, steps, moved, themed: colour() !== before, hidden: one("#source").hidden,
                   functions: texts("#influence th[scope=row]") };""", "slice", BANK, "--asserts")
        self.assertEqual(seen["clicked"], ["Why bank.c:12 is here"])
        self.assertEqual(len(seen["lanes"]), 2)
        self.assertEqual(seen["steps"], ["balance -= amount;", "assert(balance >= 0);"])
        self.assertEqual(seen["moved"], ["Why bank.c:14 is here"])
        self.assertTrue(seen["themed"] and seen["hidden"])
        self.assertCountEqual(seen["functions"], ["withdraw", "teller", "main"])

    def test_why_shows_the_witness_beside_the_condition(self):
        seen = self.drive('return [texts(".condition"), texts(".lane")];', "why", BANK, "--from", "12", "--to", "31")
        self.assertIn("balance", seen[0][0])
        self.assertEqual(len(seen[1]), 2)

    def test_source_stays_text(self):
        line = 'int main(void) { a = "</script><!--<img src=x>/* data */"; }'
        self.write("<b>.c", f"const char *a;\n{line}\n")
        seen = self.drive("""return [texts('[data-line="2"] span')[1], texts("img, b")];""", "slice", "<b>.c", "--watch", "a")
        self.assertEqual(seen, [line, []])


if __name__ == "__main__":
    unittest.main()
