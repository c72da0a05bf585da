"""Small functions that several callers and threads share, each with its own objects or with the same."""
from __future__ import annotations

from collections.abc import Callable

from .generator import Fragment, IdiomGenerator, lines


def callers(g: IdiomGenerator, declarations: str, call: Callable[[], str], result: str, setup: str = "") -> Fragment:
    """A few calls, in sequence or from two threads, and then a use of `result`."""
    if g.random.random() < 0.6:
        return Fragment(declarations, setup, [*(g.sometimes(call()) for _ in range(g.random.randint(2, 5))), g.use(result)])

    def locked(statement: str) -> str:
        return lines("pthread_mutex_lock(&n);", statement, "pthread_mutex_unlock(&n);")

    use = g.use(result)
    during, ending = g.random.choice([(locked(use), ""), ("", use)])
    return Fragment(declarations, setup, [locked(call()), during], [locked(call()), locked(call())], ending)


def setters(g: IdiomGenerator) -> Fragment:
    declarations = lines(
        "int red, green, *chosen = &red;", "struct { int blue, alpha; } tint;",
        "static void set(int *at, int value) { *at = value; }", "static int *same(int *at) { return at; }",
        "static void assign(int *to, const int *from) { set(same(to), *from); }",
        "static void choose(int **which, int *at) { *which = at; }",
        "static void exchange(int *one, int *other) { int held; assign(&held, one); assign(one, other); set(other, held); }",
        "static void set_previous(int *at, int value) { static int *previous = &green; *previous = value; previous = at; }",
        "static void apply(void (*action)(int *, int), int *at) { action(at, 3); }", "void (*setter)(int *, int) = set;")

    def cell() -> str:
        return g.pick("&red", "&green", "&tint.blue", "chosen")

    def call() -> str:
        value = f"1 + {g.operand()}"
        return g.pick(f"set({cell()}, {value});", f"*same({cell()}) = {value};", f"assign({cell()}, {cell()});",
                      f"choose(&chosen, {cell()});", f"exchange({cell()}, {cell()});", f"set_previous({cell()}, {value});",
                      f"apply({g.pick('set', 'set_previous', 'setter')}, {cell()});", f"setter({cell()}, {value});")

    return callers(g, declarations, call, f"*{cell()}")


def lists(g: IdiomGenerator) -> Fragment:
    """Each list ends in a node that is never taken off."""
    declarations = lines(
        "struct link { struct link *next; };", "struct entry { struct link link; int value; } last_ready, last_idle;",
        "struct link ready = {&last_ready.link}, idle = {&last_idle.link};",
        "static void push(struct link *list, struct link *it) { it->next = list->next; list->next = it; }",
        "static struct link *pop(struct link *list) { struct link *it = list->next; list->next = it->next; return it; }",
        "static void transfer(struct link *to, struct link *from) { if (from->next->next) push(to, pop(from)); }",
        "static struct entry *top(struct link *list) { return (struct entry *)list->next; }",
        "static void add_entry(struct link *list, int value) {", "  struct entry *it = malloc(sizeof *it);",
        "  it->value = value;", "  push(list, &it->link);", "}", "static int sum(struct link *list) {", "  int all = 0;",
        "  while ((list = list->next))", "    all += ((struct entry *)list)->value;", "  return all;", "}")

    def call() -> str:
        one, other = g.random.sample(["&ready", "&idle"], 2)
        return g.pick(f"add_entry({one}, 1 + {g.operand()});", f"add_entry({one}, 2);", f"transfer({one}, {other});",
                      f"top({one})->value = {g.value()};")

    return callers(g, declarations, call, g.pick("top(&ready)->value", "sum(&ready)"), g.pick("", "add_entry(&idle, 3);"))


def counters(g: IdiomGenerator) -> Fragment:
    """One helper locks whichever counter it is given, or whichever mutex."""
    declarations = lines(
        "struct counter { pthread_mutex_t lock; int count; } hits, misses;",
        "static void count_under(pthread_mutex_t *lock, struct counter *it, int step) {", "  pthread_mutex_lock(lock);",
        "  it->count = 7;", "  it->count = step;", "  pthread_mutex_unlock(lock);", "}",
        "static void count(struct counter *it, int step) { count_under(&it->lock, it, step); }",
        "static int count_of(struct counter *it) {", "  pthread_mutex_lock(&it->lock);", "  int seen = it->count;",
        "  pthread_mutex_unlock(&it->lock);", "  return seen;", "}")

    def call() -> str:
        counter = g.pick("&hits", "&hits", "&misses", "k & 1 ? &hits : &misses")
        return g.pick(f"count({counter}, {g.value()});", f"count_under(&misses.lock, {counter}, {g.value()});")

    return Fragment(declarations, steps=[call(), "observe(count_of(&hits));"], worker=[call()])


def moving_pointer(g: IdiomGenerator) -> Fragment:
    """A local pointer leads to one variable after another."""
    def step() -> str:
        cell = g.pick("&near", "&far", "farther(at)", "other")
        store = f"*at = 1 + {g.operand()};"
        return g.pick(store, store, f"at = {cell};", f"if ({g.test()}) at = {cell};", "other = at;",
                      f"for (int i = 0; i < 2; i++) {{ {store} at = {cell}; }}", f"*(at = {cell}) = *other + 1;")

    declarations = lines("int near, far;", "static int *farther(int *at) { return at == &near ? &far : &near; }")
    body = ["{", "  int *at = &near, *other = &far;", *("  " + step() for _ in range(g.random.randint(3, 7))), "}"]
    return Fragment(declarations, steps=[lines(*body), g.use(g.pick("near", "far"))])


IDIOMS = [setters, lists, counters, moving_pointer]
