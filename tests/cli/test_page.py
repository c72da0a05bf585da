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
  const lines = (query) => [...document.querySelectorAll(query)].map((it) => Number(it.dataset.line));
  const enter = (query, value) => Object.assign(one(query), { value }).dispatchEvent(new Event("input"));
  const result = (() => { %s })();
  document.body.replaceChildren(Object.assign(document.createElement("output"), { textContent: JSON.stringify(result) }));
});
</script>"""


KINDS = """int table[4], unused;
int twice(int value) { return 2 * value; }
int main(int count, char **words) {
  int index = count % 4;
  int left = twice(7);
  table[1] = left;
  if (words[0]) { unused = "\u00e9\U0001f600"[0]; table[index] = index + left; }
  return table[index];
}
"""


def chain(length):
    """Line N + 1 copies from line N, and the last line returns the value."""
    copies = "".join(f"int v{n} = v{n - 1} + 1;\n" for n in range(1, length))
    return f"int main(int v0, char **words) {{\n{copies}return v{length - 1}; }}\n"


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

    def test_threads_lead_from_a_race_to_its_lines(self):
        seen = self.drive("""
          const race = texts("#threads table:nth-of-type(2) td"), access = texts("#threads table:nth-of-type(3) td").slice(0, 5);
          one("#threads table:nth-of-type(2) .link").click();
          return { race, access, shown: !one("#source").hidden && lines(".line").includes(17) };
          """, "threads", BANK, "--variable", "fees")
        self.assertEqual((seen["race"][0], seen["race"][4]), ("fees", "likely bank.c:17 bank.c:13"))
        self.assertEqual((seen["access"][0], seen["access"][3]), ("bank.c:13", "lock"))
        self.assertTrue(seen["shown"])

    def test_it_opens_near_the_criterion_and_widens(self):
        self.write("a.c", chain(3000))
        seen = self.drive("""
          const near = lines(".kept"), count = texts("#count");
          enter("#distance", 2);
          const two = lines(".kept");
          press("+");
          const three = lines(".kept"), beyond = lines(".beyond");
          enter("#distance", one("#distance").max);
          return { near, count, two, three, beyond, all: texts("#limit, #count"), drawn: lines(".line").length };
          """, "slice", "a.c", "--at", "3001", "--precision", "reach")
        self.assertEqual(seen["near"], list(range(2962, 3002)))
        self.assertEqual(seen["count"], ["40 of 3,000 lines"])
        self.assertEqual(seen["two"], [2999, 3000, 3001])
        self.assertEqual((seen["three"], seen["beyond"]), ([2998, 2999, 3000, 3001], [2996, 2997]))
        self.assertEqual(seen["all"], ["any", "3,000 of 3,000 lines"])
        self.assertLess(seen["drawn"], 1000)

    def test_the_controls_agree_with_the_command_line(self):
        settings = [(follow, distance) for follow in ("values", "data", "all") for distance in (1, 2)]
        for words in ([self.write("a.c", KINDS), "--at", "8"], ["a.c", "--at", "4", "--forward"], [BANK, "--asserts"]):
            words += ["--precision", "reach"]
            seen = self.drive(f"""return {json.dumps(settings)}.map(([follow, distance]) => {{
              one(`#follow [value=${{follow}}]`).click();
              enter("#distance", Math.min(distance, one("#distance").max - 1));
              return lines(".kept"); }});""", "slice", *words)
            self.assertEqual(seen, [self.lines("slice", *words, "--follow", follow, "--distance", str(distance))
                                    for follow, distance in settings])

    def test_marks_are_on_the_expressions_that_count(self):
        seen = self.drive("""
          const marks = () => [2, 5, 7].map((line) => texts(`[data-line="${line}"] mark`));
          const all = marks();
          press("f");
          const values = marks(), statements = texts('[data-line="7"] :is(.statement, mark)').join("");
          one('[data-line="5"] mark').click();
          return { all, values, statements, chain: texts(".step mark") };
          """, "slice", self.write("a.c", KINDS), "--at", "8")
        self.assertEqual(seen["all"][2], ["words", "[0]", "table[", "index", "]", "index", "left"])
        self.assertEqual(seen["values"], [["value"], ["left", "twice", "7"], ["table[index]", "index", "left"]])
        self.assertEqual(seen["statements"], "table[index] = index + left;")
        self.assertEqual((seen["chain"][0], seen["chain"][-1]), ("left", "table[index]"))

    def test_the_search_finds_what_is_folded_and_the_nearest_first(self):
        self.write("a.c", chain(3000))
        seen = self.drive("""
          const go = () => one("#search").dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
          press("/");
          const focused = document.activeElement.id, before = lines('[data-line="1501"]');
          enter("#search", "V1500 ");
          const hits = texts("#hits span");
          go(); go();
          const chosen = lines(".chosen"), why = texts("#reason h2");
          enter("#search", "a.c:1");
          go();
          return { focused, before, hits, chosen, why, named: lines(".chosen") };
          """, "slice", "a.c", "--at", "3001", "--precision", "reach")
        self.assertEqual(seen, {"focused": "search", "before": [], "chosen": [1501], "why": ["Why a.c:1501 is here"],
                                "hits": ["a.c:1502", "distance 1499", "a.c:1501", "distance 1500"], "named": [1]})

    def test_controls_offer_only_what_the_result_has(self):
        script = 'return [one("#dials").hidden, texts("#follow :enabled"), lines(".kept")];'
        self.assertEqual(self.drive(script, "slice", BANK, "--at", "12", "--follow", "data"),
                         [False, ["values", "data"], [6, 12, 21]])
        self.assertEqual(self.drive(script, "controls", BANK, "--at", "12"), [True, [], [10]])

    def test_a_single_file_leads_back_to_the_lines_of_the_user(self):
        seen = self.drive("""one('[data-line="12"]').click(); return texts(".step code");""",
                          "reduce", BANK, "--asserts", "--single-file", "-o", "small.c")
        self.assertEqual(seen, ["balance -= amount;", "assert(balance >= 0);"])

    def test_source_stays_text(self):
        line = 'int main(void) { a = "</script><!--<img src=x>/* data */"; }'
        self.write("<b>.c", f"const char *a;\n{line}\n")
        seen = self.drive("""return [texts('[data-line="2"] span')[1], texts("img, b")];""", "slice", "<b>.c", "--watch", "a")
        self.assertEqual(seen, [line, []])


if __name__ == "__main__":
    unittest.main()
