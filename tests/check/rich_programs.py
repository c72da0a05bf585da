"""Random programs with heap structures, function pointers, recursion, macros, threads created in loops,
condition variables, barriers, atomics, channels, sections and longjmp."""
from __future__ import annotations

import re

from plain_programs import HEADER, Generator

FEATURES = ["heap", "indirect", "recursion", "macro", "condition", "barrier", "atomic", "channel", "longjmp",
            "struct", "division", "try", "section", "once", "effects"]

SUPPORT = """\
struct node { int value, mark; struct node *next; } *head, pair, spare;
pthread_cond_t changed;
pthread_barrier_t meeting;
int ends[2], sent, cell, started, divisor = 1;
#define SWAP(x, y) do { int t_ = (x); (x) = (y); (y) = t_; } while (0)
#define BOTH(x, y) x = 1; y = (y + 1) & 3
#define UNLESS(c) if (!(c))
#define EACH(i) for (i = 0; i < 2; i++)
#define REQUIRE(c) do { if (!(c)) return 0; } while (0)
struct node *make(int value, struct node *next) {
  struct node *made = calloc(1, sizeof *made);
  made->value = value;
  made->next = next;
  return made;
}
struct node marked(struct node it, int mark) {
  it.mark = mark;
  return it;
}
int bump(int *at) { return *at = (*at + 1) & 3; }
int peek(int *at) { return *at; }
int (*hook)(int *) = peek;
void set_up(void) { b = 3; }
void check(jmp_buf *out, int holds) {
  if (!holds)
    longjmp(*out, 1);
}
void start(pthread_t *thread, void *(*run)(void *), void *argument) { pthread_create(thread, 0, run, argument); }"""


class RichGenerator(Generator):
    """Each program has a few features, so that it stays small enough to explore."""

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.features = self.random.sample(FEATURES, 2)
        basic = self.random.sample(["pointer", "while", "lock", "for", "return", "exit", "switch", "goto"], 2)
        self.kinds = ["assign"] * 4 + ["if"] * 2 + basic + self.features * 2
        self.names = 0

    def place(self) -> str:
        extra = {"heap": ["head->value", "head->next->value", "head->mark"], "struct": ["pair.value", "spare.mark"],
                 "atomic": ["cell"]}
        choices = [place for feature in self.features for place in extra.get(feature, [])]
        return self.random.choice(choices) if choices and self.random.random() < 0.4 else super().place()

    def plain(self) -> str:
        return f"{self.place()} = {self.value()};"

    def sequential(self, kind: str) -> list[list[str]]:
        """The statements that a feature offers."""
        one, other = self.random.sample([*self.shared, "s.x"], 2)
        self.names += 1
        return {
            "heap": [["head = head->next;"], [f"head->next->mark = {self.value()};"],
                     [f"{self.place()} = head->next->mark;"]],
            "indirect": [["hook = bump;"], ["hook = peek;"], [f"k = hook(&{one});"], [f"hook(&{one});"]],
            "recursion": [[f"k = down({self.place()});"]] if self.callees else [],
            "macro": [[f"SWAP({one}, {other});"], [f"BOTH({one}, {other});"], [f"REQUIRE({self.test()});"],
                      [f"UNLESS({self.test()}) {{", "  " + self.plain(), "  " + self.plain(), "}"],
                      [f"{{ int j; EACH(j) {self.plain()} }}"],
                      [f"if ({self.test()})", f"  if ({self.test()}) {self.plain()}", f"  else {self.plain()}",
                       "else", "  " + self.plain()]],
            "longjmp": [["{", "  jmp_buf out;", "  if (!_setjmp(out)) {", f"    {one} = {self.value()};",
                         f"    check(&out, {self.test()});", f"    {other} = {self.value()};", "  } else",
                         f"    {one} = 2;", "}"]],
            # The explorer does not see a call read or write a shared struct, so it goes through a local.
            "struct": [["spare = pair;"], [f"{{ struct node it = spare; it = marked(it, {self.value()}); pair = it; }}"],
                       [f"{{ struct node it = {{{one}, {other}}}; spare = it; }}"]],
            "division": [[f"{{ int d{self.names} = {one};", f"  if (d{self.names})",
                          f"    {other} = 3 / d{self.names}; }}"],
                         [f"divisor = 1 + {one};"], [f"{one} = 3 / divisor;"]],
            "effects": [[f"{one} = ({other} + bump(&{other})) & 3;"], [f"k = {self.test()} && bump(&{one});"],
                        [f"{one} = {self.test()} ? bump(&{other}) : peek(&{one});"],
                        [f"k = ({{ {self.plain()} {other}; }});"]],
        }.get(kind, [])

    def concurrent(self, kind: str) -> list[list[str]]:
        one = self.random.choice(self.shared)
        lock, unlock = "pthread_mutex_lock(&m);", "pthread_mutex_unlock(&m);"
        return {
            "condition": [[lock, f"while ({self.test()})", "  pthread_cond_wait(&changed, &m);", self.plain(), unlock],
                          [lock, self.plain(), "pthread_cond_signal(&changed);", unlock],
                          [self.plain(), "pthread_cond_broadcast(&changed);"]],
            "barrier": [["pthread_barrier_wait(&meeting);"]],
            "atomic": [[f"k = __atomic_exchange_n(&cell, {self.value()}, 5);"], ["__atomic_store_n(&cell, 0, 5);"],
                       ["while (__sync_lock_test_and_set(&cell, 1)) {}"], ["k = __sync_fetch_and_or(&cell, 2);"],
                       [f"if (__sync_bool_compare_and_swap(&cell, 0, 3)) {self.plain()}"],
                       ["__VERIFIER_atomic_begin();", f"{one} = 1;", f"{one} = {self.place()};",
                        "__VERIFIER_atomic_end();"]],
            "channel": [[f"{{ int item = {self.place()};", "  if (__sync_bool_compare_and_swap(&sent, 0, 1))",
                         "    write(ends[1], &item, sizeof item); }"],
                        [f"{{ int item = 0; read(ends[0], &item, sizeof item); sent = 0; {one} = item; }}"]],
            "try": [["if (!pthread_mutex_trylock(&m)) {", "  " + self.plain(), "  " + unlock, "}"],
                    [lock, f"{one} = 1;", self.plain(), unlock], [f"__VERIFIER_assume({self.test()});"]],
            "once": [["pthread_once(&started, set_up);"], [f"if ({self.test()}) pthread_exit(0);"]],
        }.get(kind, [])

    def other(self, kind: str, depth: int, in_loop: bool) -> list[str]:
        choices = self.sequential(kind) or self.concurrent(kind)
        return self.random.choice(choices) if choices else []

    def threads(self) -> list[list[str]]:
        """How main starts its threads, and waits for them."""
        pick = self.random.choice
        if "section" in self.features:
            inner = [re.sub(r"\bk\b", "1", f"{name} = {self.value()};") for name in self.random.sample("abc", 2)]
            return [["#pragma omp parallel sections", "{", "#pragma omp section", "  one(&c);", "#pragma omp section",
                     "  {", *("    " + line for line in inner), "  }", "}"]]
        joins = [[f"pthread_join(t[{i}], 0);"] for i in self.random.sample([0, 1], pick([0, 1, 2, 2]))]
        return pick([
            [["for (i1 = 0; i1 < 2; i1++) pthread_create(&t[i1], 0, one, &a);"], *joins],
            [["start(&t[0], one, &b);"], ["start(&t[1], two, &own);"], *joins],
            [["pthread_create(&t[0], 0, one, &own);"], ["pthread_join(t[0], 0);"],
             ["pthread_create(&t[0], 0, two, &c);"], *self.maybe([["pthread_join(t[0], 0);"]])],
            [["pthread_create(&t[0], 0, parent, &a);"], *self.maybe([["pthread_join(t[0], 0);"]])],
        ])

    def program(self) -> str:
        pick = self.random.choice
        lines = [HEADER, SUPPORT]
        if "recursion" in self.features:
            lines += self.function("int down(int depth)", [["if (depth == 0) return k;"], ["k = down(depth - 1);"]], 1, "k")
            lines.insert(3, "  int k = depth;")
            self.callees.append("down")
        for name in ("one", "two"):
            own: list[list[str]] = pick([[], [[f"*(int *)u = {self.value()};"]], [[f"{self.place()} = *(int *)u;"]]])
            watch = [[f"observe({self.place()});"]] * (self.random.random() < 0.25)
            body = self.function(f"void *{name}(void *u)", own + watch, 2, "0")
            lines += [body[0], "  int k = 0;", *body[1:]]
        lines += ["void *parent(void *u) {", "  pthread_t child;", "  pthread_create(&child, 0, two, u);", "  one(u);",
                  *self.maybe(["  pthread_join(child, 0);"]), "  return 0;", "}"]
        last = [f"observe({self.place()} * 4 + {pick(['own', self.place()])});"]
        main = self.function("int main(void)", [*self.threads(), last], 1, "0")
        setup = ["  int k = 0;", "  static int own;", "  pthread_t t[2];", "  pipe(ends);",
                 "  pthread_barrier_init(&meeting, 0, 2);", "  head = make(1, make(2, 0));", "  head->next->next = head;"]
        return "\n".join([*lines, main[0], *setup, *main[1:]]) + "\n"
