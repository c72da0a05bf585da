import unittest

from support import WEFT, CommandTest

ACCOUNTS = """#include <pthread.h>
struct account { int id, balance; } first, second;
pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
void pay(struct account *to) {
  pthread_mutex_lock(&lock);
  to->balance++;
  pthread_mutex_unlock(&lock);
}
void (*action)(struct account *) = pay;
int main(void) {
  struct account *chosen = &first;
  action(chosen);
  return second.balance;
}
"""


class Inspection(CommandTest):
    def entries(self, kind, *words):
        answer = self.answer("dump", self.write("a.c", ACCOUNTS), "--kind", kind, *words)
        return [(entry["line"], entry["subject"], entry["facts"]) for entry in answer["entries"]]

    def statistics(self, program, *words):
        return self.execute(WEFT, "slice", self.write("a.c", program), *words, "--stats").stderr.decode()

    def test_the_ir_of_one_function(self):
        entries = self.entries("ir", "--function", "pay")
        self.assertEqual({line for line, _, _ in entries}, {4, 5, 6, 7})
        self.assertRegex("\n".join(text for line, text, _ in entries if line == 6), r"(?s)load.*store")

    def test_accesses_through_pointers_have_the_names_of_the_source(self):
        self.assertEqual(self.entries("points-to"), [(6, "read to->balance", ["first.balance"]),
                                                     (6, "write to->balance", ["first.balance"])])

    def test_why_a_pointer_leads_to_an_object(self):
        chain = self.entries("points-to", "--at", "6", "--object", "first")
        self.assertEqual([line for line, _, _ in chain], [11, 12, 6])
        self.assertEqual(self.entries("points-to", "--at", "6", "--object", "second"), [])

    def test_regions_locks_and_calls(self):
        self.assertIn((2, "first.balance", ["tracked", "not shared", "written at 6", "read at 6"]),
                      self.entries("regions"))
        self.assertEqual(self.entries("locks"), [(3, "lock", ["one object", "not shared", "used at 5 7"])])
        self.assertEqual(self.entries("calls", "--function", "main"), [(12, "call", ["pay"])])

    def test_text_has_file_and_line(self):
        self.assertIn("a.c:6: write to->balance  ->  first.balance",
                      self.weft("dump", self.write("a.c", ACCOUNTS), "--kind", "points-to"))

    def test_wrong_names_and_options(self):
        words = ["dump", self.write("a.c", ACCOUNTS), "--kind"]
        self.refuses("no function 'pai'.*pay", *words, "ir", "--function", "pai")
        self.refuses("object named 'frist'.*first", *words, "points-to", "--at", "6", "--object", "frist")
        self.refuses("go with --kind points-to", *words, "ir", "--at", "6", "--object", "first", status=2)

    def test_statistics_tell_stages_and_lost_members(self):
        table = self.statistics(ACCOUNTS, "--at", "13")
        self.assertRegex(table, r"(?m)^points-to +[0-9.]+ +[1-9][0-9]*$")
        self.assertIn("accesses through pointers: 2; objects that each may touch: median 1,", table)
        self.assertIn("lost their member: 0 (0%)", table)
        self.assertNotIn("cap hit", table)
        bytewise = ACCOUNTS.replace("to->balance++", "((char *)to)[second.id] = 1")
        self.assertIn("lost their member: 1 (100%)", self.statistics(bytewise, "--at", "13"))

    def test_statistics_name_a_cap_that_was_hit(self):
        program = ("#include <pthread.h>\nint n;\nvoid *run(void *at) { return at; }\n"
                   "void start(void) {\n  pthread_t t;\n" + "  n++;\n" * 400 + "  pthread_create(&t, 0, run, 0);\n}\n"
                   "int main(void) { start(); start(); return n; }\n")
        self.assertRegex(self.statistics(program, "--watch", "n"), "cap hit: functions that start a thread")


if __name__ == "__main__":
    unittest.main()
