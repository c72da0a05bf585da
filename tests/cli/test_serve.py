"""`weft serve`, message by message."""
import os
import random
import unittest
from pathlib import Path

from lsp import Client, frame, position
from support import BANK, WEFT, CommandTest

PREPARE = "textDocument/prepareCallHierarchy"
HOVER = "textDocument/hover"
COPIES = """int same(int value) { return value; }
int main(int count, char **words) {
  int a = count;
  int b = 2 * count;
  int x = same(a);
  int y = same(b);
  for (int i = 0; i < 3; i++) y += i;
  return x + y;
}
"""


def units(text):
    return len(text.encode("utf-16-le")) // 2


class ServerTest(CommandTest):
    def launch(self, *words):
        self.client = Client([WEFT, "serve", *words], self.folder)
        self.addCleanup(self.client.close)

    def serve(self, text, *words, name="a.c", options=None):
        self.path = self.folder / self.write(name, text)
        self.launch(name, *words)
        self.client.start(options)
        self.open(text)

    def open(self, text):
        self.text = text
        self.client.notify("textDocument/didOpen", {"textDocument": {"uri": self.path.as_uri(), "text": text}})

    def edit(self, text, save=False):
        self.text, document = text, {"textDocument": {"uri": self.path.as_uri()}}
        self.client.notify("textDocument/didChange", {**document, "contentChanges": [{"text": text}]})
        if save:
            self.path.write_text(text)
            self.client.notify("textDocument/didSave", document)

    def at(self, pattern):
        """The position of the `|` in a piece of the text."""
        before = self.text[:self.text.index(pattern.replace("|", "")) + pattern.index("|")]
        return position(self.path, before.count("\n"), units(before.rpartition("\n")[2]))

    def covered(self, span):
        first, last = span["start"], span["end"]
        line = self.text.split("\n")[first["line"]].encode("utf-16-le")
        return first["line"] + 1, line[2 * first["character"]:2 * last["character"]].decode("utf-16-le")

    def root(self, pattern):
        return self.client.ask(PREPARE, self.at(pattern))[0]

    def sources(self, item):
        return [call["from"] for call in self.client.ask("callHierarchy/incomingCalls", {"item": item})]

    def uses(self, item):
        return [call["to"] for call in self.client.ask("callHierarchy/outgoingCalls", {"item": item})]

    def selected(self, items):
        return [self.covered(item["selectionRange"]) for item in items]

    def unfolded(self, item, step):
        """A tree that has no branches."""
        chain = []
        while items := step(item):
            [item] = items
            chain.append(item)
        return self.selected(chain)

    def highlights(self, pattern):
        return [self.covered(it["range"]) for it in self.client.ask("textDocument/documentHighlight", self.at(pattern))]

    def hover(self, pattern):
        return self.client.ask(HOVER, self.at(pattern))["contents"]["value"]

    def diagnostics(self):
        return self.client.notification("textDocument/publishDiagnostics")["diagnostics"]

    def configure(self, **settings):
        self.client.notify("workspace/didChangeConfiguration", {"settings": {"weft": settings}})

    def error_of(self, number):
        return self.client.response(number)["error"]["code"]


class Features(ServerTest):
    def test_the_tree_leaves_a_function_by_the_call_that_it_entered(self):
        self.serve(COPIES)
        self.assertEqual(self.unfolded(self.root("|x + y"), self.sources),
                         [(5, "x"), (1, "return value;"), (5, "a"), (3, "a")])
        self.assertEqual(self.unfolded(self.root("int |a"), self.uses), [(5, "a"), (1, "value"), (5, "x"), (8, "x")])
        self.assertEqual(self.selected(self.sources(self.root("int |value"))), [(5, "a"), (6, "b")])

    def test_a_call_stands_for_its_result(self):
        self.serve(COPIES)
        self.assertEqual([it["name"] for it in self.sources(self.root("= |same(a)"))], ["return value;"])
        self.assertEqual([it["detail"] for it in self.uses(self.root("= |same(a)"))], ["a.c:8 · in main() · thread main · data"])

    def test_a_statement_in_a_loop_is_its_own_source(self):
        self.serve(COPIES)
        self.assertEqual([it["name"] for it in self.sources(self.root("|y += i"))], ["y = same(b)", "i = 0", "i++", "y += i;"])

    def test_the_root_is_the_innermost_expression(self):
        self.serve("struct s { int a[2]; } g;\nint idle(int n) { return n; }\n"
                   "int main(int i) { struct s *p = &g; return p->a[i] + 1; }\n")
        names = [self.root(it)["name"] for it in ("|p->a", "p|->a", "p->|a", "[|i]", "[i|]", "|+ 1")]
        self.assertEqual(names, ["p", "p->a[i]", "p->a[i]", "i", "i", "return p->a[i] + 1;"])
        for nowhere in (self.at("return |n"), self.at("|struct s {"), position(self.path, 99, 0), position(self.folder, 0, 0)):
            self.assertIsNone(self.client.ask(PREPARE, nowhere))

    def test_a_pragma_is_named_by_its_line(self):
        self.serve("int main(int n) {\n#pragma omp parallel num_threads(n)\n  ;\n}\n", "--", "-fopenmp")
        self.assertEqual(self.root("|omp")["name"], "#pragma omp parallel num_threads(n)")

    def test_steps_cross_threads(self):
        self.serve(Path(BANK).read_text())
        self.assertEqual([(it["name"], it["detail"]) for it in self.sources(self.root("(|balance >= 0"))], [
            ("balance = 100", "a.c:6 · join"),
            ("balance -= amount;", "a.c:12 · in withdraw() · threads teller#1, teller#2 · interference")])

    def test_a_function_of_a_header_is_listed_once(self):
        header = self.folder / self.write("h.h", "extern int g;\nstatic void set(int v) { g = v; }\n")
        self.write("b.c", '#include "h.h"\nvoid other(void) { set(2); }\n')
        self.serve('#include "h.h"\nint g; void other(void);\nint main(int n) { set(1); if (n) other(); return g; }\n', "b.c")
        [store] = self.sources(self.root("return |g"))
        self.assertEqual(store["uri"], header.as_uri())
        for item in (store, self.client.ask(PREPARE, position(header, 1, 29))[0]):
            self.assertCountEqual([it["name"] for it in self.sources(item)], ["set(1);", "set(2);"])

    def test_highlights_follow_the_settings(self):
        self.serve(COPIES, "--distance", "1", options={"follow": "values"})
        self.assertEqual(self.highlights("int |b"), [(4, "b"), (4, "count")])
        self.assertIn((5, "x"), near := self.highlights("|x + y"))
        self.configure(distance=False)
        whole = self.highlights("|x + y")
        self.assertEqual(whole, [(1, "value"), (3, "a"), (3, "count"), (5, "x"), (5, "same"), (5, "a"), (8, "x")])
        self.assertLess(set(near), set(whole))
        self.configure(forward=True)
        self.assertEqual({line for line, _ in self.highlights("int |b")}, {1, 4, 6, 7, 8})
        self.configure(forward=False)
        self.assertEqual(self.highlights("y += |i").count((7, "i")), 3)
        self.configure(follow="all")
        self.assertEqual(self.highlights("y += |i").count((7, "i")), 4)
        self.configure(follow="everything")
        self.assertIn('follow = "everything" is ignored', self.client.notification("window/showMessage")["message"])

    def test_highlights_are_on_the_lines_of_the_slice(self):
        text = Path(BANK).read_text().replace("  withdraw(70);", "  if (unused)\n    return 0;\n  withdraw(70);")
        self.serve(text, "--follow", "all")
        self.assertEqual(sorted({line for line, _ in self.highlights("(|balance >= 0")}),
                         self.lines("slice", "a.c", "--at", "33:balance", "--precision", "reach"))

    def test_hover_gives_threads_and_locks(self):
        self.serve(Path(BANK).read_text())
        self.assertIn("write of `fees` in threads `teller#1`, `teller#2`, holding `lock`", self.hover("|fees +="))
        self.assertRegex(self.hover("(|balance >= amount"), r"(?s)read of `balance` .* no lock.*likely race\*\* with `a.c:12`")
        self.assertRegex(self.hover("(|balance >= 0"), r"(?s)in thread `main`.*no race")
        self.assertIn("no access to shared data", self.hover("-= |amount"))

    def test_races_are_diagnostics_until_they_are_mended(self):
        self.serve(Path(BANK).read_text())
        races = self.diagnostics()
        self.assertEqual([self.covered(it["range"]) for it in races],
                         [(10, "balance"), (12, "balance"), (13, "fees"), (16, "served"), (17, "served"), (17, "fees")])
        self.assertEqual({it["severity"] for it in races}, {2})
        self.assertEqual(self.covered(races[0]["relatedInformation"][0]["location"]["range"]), (12, "balance -= amount;"))
        self.configure(races="none")
        self.assertEqual(self.diagnostics(), [])
        self.configure(races="likely")
        self.assertEqual(self.diagnostics(), races)
        self.edit(self.text.replace("pthread_create(&second, NULL, teller, NULL);", "second = first;"), save=True)
        self.assertEqual(self.diagnostics(), [])


class Text(ServerTest):
    WIDE = 'int main(int n) {\r\n  /* é \U0001f600\U0001f600 */ int café = n; /* € */ int z = café;\r\n  return z; }\r\n'

    def test_positions_count_utf_16(self):
        self.serve(self.WIDE, name="a b/#ü%41.c")
        self.assertEqual(self.unfolded(self.root("return |z"), self.sources), [(2, "z"), (2, "café")])
        self.assertEqual(self.selected([self.root("= |café")]), [(2, "café")])

    def test_a_file_in_latin_1(self):
        text = "int main(int n) {\n  /* ééé */ int a = n, b = a;\n  return b; }\n"
        self.path = self.folder / self.write("a.c", text.encode("latin-1"))
        self.launch("a.c")
        self.client.start()
        self.open(text)
        self.assertEqual(self.unfolded(self.root("= |a;"), self.sources), [(2, "a")])

    def test_the_editor_may_name_a_file_in_its_own_way(self):
        self.serve(COPIES, name="real +/a.c")
        self.client.notify("textDocument/didClose", {"textDocument": {"uri": self.path.as_uri()}})
        self.assertEqual(self.root("|x + y")["uri"], self.path.as_uri())
        (self.folder / "link").symlink_to("real +")
        self.path = self.folder / "link/a.c"
        self.open(COPIES)
        self.assertEqual(self.sources(self.root("|x + y"))[0]["uri"], self.path.as_uri())

    def test_answers_move_with_unsaved_edits(self):
        self.serve(COPIES)
        self.client.outcome_of_load()
        self.edit("// one\n// two\n" + COPIES.replace("  int b = 2 * count;\n", "").replace("= count", "= -count") + "// end\n")
        self.assertEqual(self.unfolded(self.root("|x + y"), self.sources), [(6, "x"), (3, "return value;"), (6, "a"), (5, "")])
        self.assertIn("edited since", self.sources(self.root("same(|a)"))[0]["detail"])
        self.assertEqual({line for line, _ in self.highlights("|x + y")}, {3, 6, 9})
        self.assertIsNone(self.client.ask(PREPARE, self.at("-|count")))

    def test_random_edits_leave_each_old_line_its_answer(self):
        lines = [f"int v{n + 1} = v{n};" for n in range(60)]
        self.serve("\n".join(["int main(int v0) {", *lines, "}"]))
        self.client.outcome_of_load()
        chance = random.Random(1)
        for _ in range(10):
            kept = [line for line in lines if chance.random() < 0.7]
            self.edit("".join(chance.choice(["", "\n", "}\n"]) + line + "\n" for line in kept))
            for line in kept:
                self.assertEqual(self.root("|" + line[4:])["name"], line.split()[1])

    def test_diagnostics_move_with_unsaved_edits(self):
        self.serve(Path(BANK).read_text())
        self.diagnostics()
        self.edit("\n" + self.text)
        first = self.diagnostics()[0]
        self.assertEqual(self.covered(first["range"]), (11, "balance"))
        self.assertIn("a.c:13", first["message"])

    def test_a_save_reloads(self):
        self.serve(COPIES)
        old, gone = self.root("|x + y"), self.root("same(|a)")
        self.edit(COPIES.replace("same(a)", "b + 456"), save=True)
        self.assertEqual(self.unfolded(self.root("|x + y"), self.sources), [(5, "x"), (4, "b")])
        self.assertEqual([it["name"] for it in self.sources(old)], ["x = b + 456"])
        self.assertEqual(self.error_of(self.client.post("callHierarchy/incomingCalls", {"item": gone})), -32801)

    def test_a_file_that_does_not_parse(self):
        broken = COPIES.replace("  int b", "  int oops = ;\n  int b")
        self.serve(broken)
        [error] = self.diagnostics()
        self.assertEqual((error["range"]["start"]["line"], error["severity"], error["message"]), (3, 1, "expected expression"))
        self.assertIsNone(self.client.ask(HOVER, self.at("|x + y")))
        self.edit(COPIES, save=True)
        # Between the edit and the save, the error may be sent again with its new place.
        while errors := self.diagnostics():
            self.assertEqual([it["message"] for it in errors], ["expected expression"])
        self.edit(broken, save=True)
        self.assertEqual([self.covered(it["range"]) for it in self.diagnostics()], [(4, "  int oops = ;")])
        self.assertEqual(self.selected(self.sources(self.root("|x + y"))), [(6, "x")])

    def test_an_error_with_no_line_is_a_message(self):
        self.launch("missing.c")
        self.client.start()
        self.assertIn("missing.c", self.client.notification("window/showMessage")["message"])


class Protocol(ServerTest):
    def test_the_life_cycle(self):
        self.launch(BANK)
        self.assertEqual(self.error_of(self.client.post(HOVER, {})), -32002)
        self.client.start()
        self.assertEqual(self.error_of(self.client.post("initialize", {})), -32600)
        self.assertEqual(self.error_of(self.client.post("textDocument/rename", {})), -32601)
        self.assertIsNone(self.client.ask("shutdown"))
        self.assertEqual(self.error_of(self.client.post(HOVER, {})), -32600)
        self.client.notify("exit")
        self.assertEqual(self.client.process.wait(60), 0)

    def test_an_end_without_shutdown_fails(self):
        for last in (b"", b"Content-Length: 50\r\n\r\n{", frame(b'{"method": "exit"}')):
            self.assertEqual(self.execute(WEFT, "serve", BANK, "--stdio", input=last, status=1).stdout, b"")

    def test_malformed_messages(self):
        self.serve(COPIES)
        for data, code in [(frame(b"{"), -32700), (frame(b""), -32700), (frame(b'"\xff"'), -32700),
                           (frame(b"[" * 100000 + b"]" * 100000), -32700), (frame(b"1e999"), -32700),
                           (b"Content-Length: many\r\n\r\n{}", -32700), (b"Content-Length: -1\r\n\r\n", -32700),
                           (b"Content-Length: 99999999999999\r\n\r\n", -32700), (b"Content-Length: 2\r\n\r\n[1, 2]", -32700),
                           (frame(b"[]"), -32600), (frame(b"7"), -32600), (frame(b'{"method": 7}'), -32600),
                           (frame(b'{"id": {}, "method": "shutdown"}'), -32600)]:
            with self.subTest(data=data[:40]):
                self.client.write(data)
                self.assertEqual(self.error_of(None), code)
        self.client.write(b"noise\r\n\r\n" + b"x" * 10000)
        for params in (None, [], {"textDocument": 7}, position(self.path, -1, 0), position(self.path, "1", 0), {"item": 7}):
            for method in (HOVER, PREPARE, "callHierarchy/incomingCalls", "callHierarchy/outgoingCalls"):
                self.assertEqual(self.error_of(self.client.post(method, params)), -32602)
            for method in ("textDocument/didOpen", "textDocument/didChange", "$/cancelRequest", "$/unknown"):
                self.client.notify(method, params)
        self.client.send(id="nobody asked", result=None)
        self.assertEqual(self.root("|x + y")["name"], "x")

    def test_progress_begins_and_ends(self):
        self.serve(COPIES)
        token = self.client.notification("window/workDoneProgress/create")["token"]
        begin = self.client.notification("$/progress")
        self.assertEqual((begin["token"], begin["value"]["kind"], begin["value"]["cancellable"]), (token, "begin", True))
        self.assertEqual(self.client.outcome_of_load(), "ready")

    def test_no_progress_for_an_editor_that_shows_none(self):
        self.launch(self.write("a.c", COPIES))
        self.client.ask("initialize", {"capabilities": []})
        self.client.notify("initialized", {})
        self.assertTrue(self.client.ask(PREPARE, position(self.folder / "a.c", 7, 9)))
        self.assertEqual(self.client.unclaimed, [])

    def hold_a_load(self):
        """Starts a load that waits for its models, which come through a pipe. Gives the pipe."""
        os.mkfifo(self.folder / "held.models")
        self.serve(COPIES, "--models", "held.models")
        return self.enterContext(open(self.folder / "held.models", "w"))

    def test_a_question_is_cancelled_while_the_load_runs(self):
        pipe = self.hold_a_load()
        cancelled, kept = (self.client.post(PREPARE, self.at("|x + y")) for _ in range(2))
        self.client.notify("$/cancelRequest", {"id": cancelled})
        self.assertEqual(self.error_of(cancelled), -32800)
        self.assertEqual(self.client.notification("$/progress")["value"]["message"], "parsing")
        pipe.close()
        self.assertEqual(self.client.response(kept)["result"][0]["name"], "x")
        self.assertEqual([it for it in self.client.unclaimed if it.get("id") == cancelled], [])

    def test_a_load_is_cancelled(self):
        pipe = self.hold_a_load()
        self.client.notify("window/workDoneProgress/cancel", {"token": self.client.notification("$/progress")["token"]})
        self.error_of(self.client.post("$/isRead"))
        pipe.close()
        self.assertEqual(self.client.outcome_of_load(), "cancelled")
        self.assertIsNone(self.client.ask(PREPARE, self.at("|x + y")))

    def test_exit_does_not_wait_for_a_load(self):
        self.hold_a_load()
        self.client.ask("shutdown")
        self.client.notify("exit")
        self.assertEqual(self.client.process.wait(60), 0)


if __name__ == "__main__":
    unittest.main()
