"""`weft clones`: what it finds and leaves out, differences in locking, its formats and its page."""
import json
import re
import unittest

import test_page
from support import ROOT, CommandTest

LEDGER = str(ROOT / "examples/ledger.c")
BODY = ["int sum = 0;", "int most = values[0];", "for (int i = 0; i < n; i++) {", "int v = values[i] * 2;", "sum += v;",
        "if (v > most) most = v;", "}", "int mean = sum / n;", "int spread = most - mean;", "return spread * 100 / mean;"]
# The places of the body's lines in a copy whose order differs.
SHUFFLED = [1, 0, 2, 3, 5, 4, 6, 7, 8, 9]
UPDATE = "int old = DATA;\nint fee = n / 50;\nint next = old + n - fee;\nif (next < 0) {\nEARLY\nreturn old;\n}\nDATA = next;"


def function(name, lines):
    return f"int {name}(int *values, int n) {{\n" + "\n".join(lines) + "\n}\n"


def rename(text):
    return re.sub(r"\b(sum|most|values|mean|spread|v|i|n)\b", r"\1_2", text)


def updater(name, data="a", take="pthread_mutex_lock(&m);", release="pthread_mutex_unlock(&m);", early=None):
    body = UPDATE.replace("DATA", data).replace("EARLY", release if early is None else early)
    return f"int {name}(int n) {{\n{take}\n{body}\n{release}\nreturn next;\n}}\n"


class Clones(CommandTest):
    drive = test_page.Page.drive

    def groups(self, text, *words):
        return self.answer("clones", self.write("a.c", text), *words)["clones"]

    def check_copy(self, copy, changes):
        group, = self.groups(function("first", BODY) + copy)
        self.assertEqual([it["changes"] for it in group["copies"]], [[], changes])
        self.assertEqual(len(group["copies"][1]["statements"]), 12)
        lines = self.read("a.c").replace("_2", "").splitlines()
        first, second = ([lines[line - 1] for line in it["statements"]] for it in group["copies"])
        self.assertEqual(first, second)

    def test_each_kind_of_copy(self):
        mixed = ["int calls = 0;", *(f"{line}\ncalls = calls * 3 + 1;" for line in BODY[:-1]), BODY[-1]]
        self.check_copy(function("second", BODY), [])
        self.check_copy(rename(function("second", BODY)), ["renamed"])
        self.check_copy(function("second", [BODY[at] for at in SHUFFLED]), ["reordered"])
        self.check_copy(function("second", mixed), ["interleaved"])

    def test_other_spellings_match(self):
        other = function("second", BODY).replace("i++", "i += 1").replace("v > most", "most < v")
        other = other.replace("sum += v", "sum = v + sum")
        group, = self.groups(function("first", BODY) + other)
        self.assertEqual(len(group["copies"][0]["statements"]), 12)

    def test_two_copies_woven_into_one_function(self):
        steps = ["int a = n * 3;", "int b = a + values[0];", "int c = b / a;", "int d = c - b;", "d ^= c << 2;",
                 "values[1] = d % a;"]
        woven = [line for step in steps for line in (step, re.sub(r"\b([abcd])\b", r"\1\1", step))]
        group, = self.groups(function("both", [*woven, "return 0;"]))
        self.assertEqual([it["statements"] for it in group["copies"]], [[2, 4, 6, 8, 10, 12], [3, 5, 7, 9, 11, 13]])

    def test_the_same_statements_with_other_dependences_are_no_clone(self):
        steps = ["a = n * 3;", "b = {a} + 7;", "c = {b} / 5;", "d = {c} - 1;", "e = {d} << 2;", "f = {e} % 9;", "return {f};"]
        chained, apart = ([step.format(**dict(zip("abcdef", names))) for step in steps] for names in ("abcdef", "nnnnnn"))
        self.assertEqual(self.groups(function("first", ["int a, b, c, d, e, f;", *chained]) +
                                     function("second", ["int a, b, c, d, e, f;", *apart])), [])

    def test_code_that_only_works_on_globals(self):
        body = ["a++;", "if (b) stop(b);", "c = 0;", "d -= 2;", "if (e > 3) b = e;", "return a;"]
        group, = self.groups("int a, b, c, d, e; void stop(int);\n" + function("f", body) + function("g", body))
        self.assertEqual(len(group["copies"][0]["statements"]), 8)

    def test_lists_and_short_code_are_trivial(self):
        members = [f"m{n}" for n in range(12)]
        clear = "".join(f"p->{name} = 0;\n" for name in members)
        self.assertEqual(self.groups(f"struct s {{ int {', '.join(members)}; }};\n" +
                                     "".join(f"void {name}(struct s *p) {{\n{clear}}}\n" for name in "fg")), [])
        short = "".join(function(name, ["int a = n + 1;", "return values[a];"]) for name in "fg")
        self.assertEqual(self.groups(short), [])
        self.assertEqual(len(self.groups(short, "--min-weight", "1", "--min-statements", "2")), 1)

    def test_pairs_become_groups_and_the_heaviest_is_first(self):
        text = "#include <pthread.h>\npthread_mutex_t m;\nint a;\n" + updater("up") + updater("down")
        groups = self.groups(text + "".join(function(f"f{n}", BODY) for n in range(20)))
        self.assertEqual([[it["function"] for it in group["copies"]] for group in groups],
                         [[f"f{n}" for n in range(20)], ["up", "down"]])
        self.assertGreater(groups[0]["weight"], groups[1]["weight"])
        self.assertEqual(*(self.weft("clones", "a.c", "-j", jobs) for jobs in "14"))

    def test_code_that_cannot_run_is_compared_or_reported(self):
        text = function("first", BODY) + "static int debug;\n"
        text += "static " + function("second", ["if (debug) {", *BODY, "}", "return 0;"])
        answer = self.answer("clones", self.write("a.c", text + "int self(void) { return self(); }\nint main(void) {}\n"))
        self.assertEqual([it["function"] for it in answer["clones"][0]["copies"]], ["first", "second"])
        self.assertRegex(answer["notes"][0], "1 function is named, but never called")

    def test_a_header_is_no_copy_of_itself(self):
        self.write("sum.h", "static " + function("shared", BODY))
        self.write("a.c", '#include "sum.h"\nint one(int *p) { return shared(p, 1); }\n')
        self.write("b.c", '#include "sum.h"\nint two(int *p) { return shared(p, 2); }\n' + function("own", BODY))
        group, = self.answer("clones", "a.c", "b.c")["clones"]
        self.assertCountEqual([it["function"] for it in group["copies"]], ["shared", "own"])

    def locking(self, second, first=updater("first"), call="second(2);"):
        """The locks of each copy, for each difference."""
        group, = self.groups(f"""#include <pthread.h>
            pthread_mutex_t m, other; pthread_rwlock_t rw; int a, b;
            {first}{second}
            void *run(void *arg) {{ first(1); {call} return arg; }}
            int main(void) {{ pthread_t t; pthread_create(&t, 0, run, 0); run(0); }}""")
        return [[side["locks"] for side in difference["held"]] for difference in group["locking"]]

    def test_differences_in_locking(self):
        other = {"take": "pthread_mutex_lock(&other);", "release": "pthread_mutex_unlock(&other);"}
        reads, writes = ({"take": f"pthread_rwlock_{how}lock(&rw);", "release": "pthread_rwlock_unlock(&rw);"}
                         for how in ("rd", "wr"))
        self.assertEqual(self.locking(updater("second", take="", release="")), [[["m"], []]])
        self.assertEqual(self.locking(updater("second", **other)), [[["m"], ["other"]]])
        self.assertEqual(self.locking(updater("second", **reads), updater("first", **writes)), [[["rw"], ["rw (for reading)"]]])
        self.assertEqual(self.locking(updater("second", early="")), [[[], ["m"]]])

    def test_locking_that_only_looks_different(self):
        self.assertEqual(self.locking(updater("second")), [])
        self.assertEqual(self.locking(updater("second", "b", "pthread_mutex_lock(&other);", "pthread_mutex_unlock(&other);")), [])
        self.assertEqual(self.locking(updater("second", take="", release=""),
                                      call="pthread_mutex_lock(&m); second(2); pthread_mutex_unlock(&m);"), [])

    def test_a_lock_behind_a_pointer_that_the_caller_took(self):
        leave = "note(p->n);\npthread_mutex_unlock(&p->m);\np->n++;\nint a = p->n * 2;\nint b = a + p->n;\nreturn a / b;"
        group, = self.groups("#include <pthread.h>\nstruct s { pthread_mutex_t m; int n; } one; void note(int);\n" +
                             "".join(f"int {name}(struct s *p) {{\n{leave}\n}}\n" for name in "fg") +
                             "int main(void) { pthread_mutex_lock(&one.m); f(&one); pthread_mutex_lock(&one.m); g(&one); }")
        self.assertEqual(group["locking"], [])

    def test_locks_in_the_objects_that_the_copies_are_given(self):
        def locking(guarded, calls):
            take, release = "pthread_mutex_lock(&p->m);", "pthread_cond_signal(&p->c);\npthread_mutex_unlock(&p->m);"
            own = (take, release) if guarded else ("", "")
            copies = updater("first", "p->a", take, release) + updater("second", "p->a", *own)
            callers = (f"void *run(void *arg) {{ {calls} return arg; }}\n"
                       "int main(void) { pthread_t t; pthread_create(&t, 0, run, malloc(sizeof one)); run(&two); }")
            group, = self.groups("#include <pthread.h>\n#include <stdlib.h>\n"
                                 "struct s { pthread_mutex_t m; pthread_cond_t c; int a; } one, two;\n" +
                                 copies.replace("(int n)", "(struct s *p, int n)") + (callers if calls else ""))
            return [[bool(side["locks"]) for side in difference["held"]] for difference in group["locking"]]

        self.assertEqual(locking(False, ""), [[True, False]])
        for calls in ("first(&one, 1);", "first(&one, 1); second(&two, 1);", "first(&one, 1); second(arg, 1);"):
            self.assertEqual(locking(True, calls), [], calls)

    def test_sarif(self):
        run, = json.loads(self.weft("clones", LEDGER, "--format", "sarif"))["runs"]
        warning, clone = run["results"]
        self.assertEqual([(it["ruleId"], it["level"]) for it in run["results"]],
                         [("clone-locking", "warning"), ("clone", "note")])
        self.assertLessEqual({"clone", "clone-locking"}, {rule["id"] for rule in run["tool"]["driver"]["rules"]})
        self.assertEqual(warning["locations"][0]["physicalLocation"]["region"], {"startLine": 20})
        self.assertEqual([it["physicalLocation"]["region"] for it in clone["locations"] + clone["relatedLocations"]],
                         [{"startLine": 8, "endLine": 16}, {"startLine": 20, "endLine": 27}])

    def test_bad_usage(self):
        self.refuses("text, json, html or sarif", "clones", LEDGER, "--format", "dot", status=2)
        self.refuses("--min-weight", "clones", LEDGER, "--min-weight", "-1", status=2)

    def test_the_page(self):
        markup = "/* </script><img src=x> */ " + BODY[0]
        self.write("a.c", (ROOT / "examples/ledger.c").read_text() + function("f", BODY) + function("g", [markup, *BODY[1:]]))
        seen = self.drive("""
          const first = texts(".copies h3").map((it) => it.split("(")[0]), source = texts(".copied span:last-child");
          press("j");
          one(".unlike").dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
          const counterparts = texts(".chosen span:last-child"), warning = texts("#group .warning");
          const tops = [...document.querySelectorAll(".copies .line:last-child, .line:has(+ h3)")].map((it) => it.offsetTop);
          one("#only-locking").click();
          return { first, source, counterparts, warning, tops, images: texts("img"),
                   listed: texts("nav button:not([hidden]) > span") };
          """, "clones", "a.c")
        self.assertEqual([seen["first"], seen["images"], seen["listed"]], [["f", "g"], [], ["2. record, refund"]])
        self.assertIn(markup, seen["source"])
        self.assertEqual(seen["counterparts"], ["int slot = count % 64;", "int at = count % 64;"])
        self.assertEqual(*seen["tops"])
        self.assertRegex(seen["warning"][0], "a.c:11 holds lock; a.c:20 holds no lock")


if __name__ == "__main__":
    unittest.main()
