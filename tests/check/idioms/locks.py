"""Ways in which threads keep out of each other's way, each drawn with or without a flaw that spoils it."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope


def flawed(g: IdiomGenerator, right: str, *wrong: str) -> str:
    """Mostly `right`, since an idiom has several places that can go wrong."""
    return g.pick(*wrong) if g.random.random() < 0.25 else right


def under(mutex: str, *statements: str) -> str:
    return lines(f"pthread_mutex_lock({mutex});", *statements, f"pthread_mutex_unlock({mutex});")


def function(head: str, *statements: str) -> str:
    return f"static {head} {scope(*statements)}"


def routine(name: str, *statements: str) -> str:
    return function(f"void *{name}(void *argument)", *statements, "return 0;")


def own_threads(declarations: str, *statements: str) -> Fragment:
    """For an idiom that starts its threads itself."""
    return Fragment(declarations, steps=[scope(*statements)], modes=["races"])


def object_locks(g: IdiomGenerator) -> Fragment:
    """A mutex lies in its object, behind a pointer in it, or at the same index of another array."""
    mutex, cell = g.random.choice([("&box->lock", "box->value"), ("box->outer", "box->value"), ("&guards[at]", "cells[at]")])
    declarations = lines(
        "pthread_mutex_t guards[2];", "int cells[2];",
        "struct box { pthread_mutex_t lock, *outer; int value; } boxes[2] = {{.outer = guards}, {.outer = guards + 1}};",
        function("void enter(pthread_mutex_t *it)", "pthread_mutex_lock(it);"),
        function("void leave(pthread_mutex_t *it)", "pthread_mutex_unlock(it);"))

    def section(*statements: str) -> str:
        lock, unlock = g.random.choice([("pthread_mutex_lock", "pthread_mutex_unlock"), ("enter", "leave")])
        other = mutex.replace("box->", "boxes[1 - at].").replace("[at]", "[1 - at]")
        return scope("int at = input() & 1;", "struct box *box = &boxes[at];",
                     f"pthread_mutex_t *held = {flawed(g, mutex, other)};", f"{lock}(held);", *statements, f"{unlock}(held);")

    def move() -> str:
        return flawed(g, "", "at = 0, box = boxes;", "at = 1 - at, box = &boxes[at];")

    return Fragment(declarations, steps=[section(move(), f"observe({cell});")],
                    worker=[section(f"{cell} = 1;", move(), f"{cell} = 2;")])


def attempts(g: IdiomGenerator) -> Fragment:
    declarations = lines("pthread_mutex_t tried;", "int prize;",
                         function("int acquired(pthread_mutex_t *it)", "return !pthread_mutex_trylock(it);"))
    attempt, release, update = "pthread_mutex_trylock(&tried)", "pthread_mutex_unlock(&tried);", "prize = 1;\nprize = 2;"
    busy = 16  # EBUSY
    success = g.pick(f"{attempt} == 0", f"!{attempt}", f"{attempt} != {busy}", "acquired(&tried)")
    right = g.pick(f"if ({success}) {scope(update, release)}", lines(f"while (!({success})) {{}}", update, release),
                   lines(f"if (!({success}))", "  pthread_mutex_lock(&tried);", update, release))
    wrong = g.pick(f"if ({success}) {release}\nelse {scope(update)}", f"if ({success}) {scope(release, update)}",
                   scope(f"int won = {success};", f"if (won || input()) {scope(update)}", f"if (won) {release}"),
                   scope(f"int won = {success};", f"if (won) {release}", f"if (won) {scope(update)}"),
                   f"if (acquired(&m)) {scope(update, 'pthread_mutex_unlock(&m);')}")
    return Fragment(declarations, steps=[under("&tried", "observe(prize);")], worker=[g.pick(right, wrong)])


def atomics(g: IdiomGenerator) -> Fragment:
    def access() -> str:
        atomic = g.pick("__atomic_fetch_add(&tally, 1, 5);", "__sync_fetch_and_or(&tally, 2);", "__atomic_store_n(&tally, 3, 5);",
                        "__sync_bool_compare_and_swap(&tally, 0, 1);", "observe(__atomic_load_n(&tally, 5));")
        return lines(flawed(g, atomic, "tally = 2;", "observe(tally);"), g.pick("", "__atomic_thread_fence(5);"))

    return Fragment("int tally;", steps=[access()], worker=[access(), access()], ending="observe(tally);")


def trampolines(g: IdiomGenerator) -> Fragment:
    record = flawed(g, "malloc(sizeof *it)", "&only_start")
    declarations = lines(
        "struct start { void (*run)(void); } only_start = {0};", "int left, right;",
        function("void go_left(void)", "left = left + 1;"), function("void go_right(void)", "right = right + 1;"),
        routine("trampoline", "((struct start *)argument)->run();"),
        function("struct start *launch(pthread_t *handle, void (*run)(void))", f"struct start *it = {record};",
                 "it->run = run;", "pthread_create(handle, 0, trampoline, it);", "return it;"))
    second = flawed(g, "launch(&other, go_right);", "launch(&other, go_left);", "launch(&other, go_right)->run = go_left;")
    return own_threads(declarations, "pthread_t one, other;", "launch(&one, go_left);", second, "pthread_join(one, 0);",
                       flawed(g, "observe(left);", "observe(right);"), "pthread_join(other, 0);")


def pools(g: IdiomGenerator) -> Fragment:
    """One loop starts threads and another joins them. Then main overwrites what they wrote."""
    size = g.pick("2", "size", "pool->size")
    handle = g.pick("handles[i]", "pool->workers[i].thread")
    declarations = lines(
        "int status, size;", "struct pool { int size; struct { int id; pthread_t thread; } workers[2]; } *pool;",
        routine("report", "__atomic_store_n(&status, 1, 5);"), routine("idle"),
        function("pthread_t start(void)", "pthread_t it;", "pthread_create(&it, 0, report, 0);", "return it;"),
        function("void finish(pthread_t it)", "pthread_join(it, 0);"))
    spawn = g.pick(f"pthread_create(&{handle}, 0, report, 0);", f"{handle} = start();")
    join = g.pick(f"pthread_join({handle}, 0);", f"finish({handle});")
    up, down = f"for (int i = 0; i < {size}; i++)", f"for (int i = {size} - 1; i >= 0; i--)"
    spawns = g.pick(f"{up} {spawn}", f"{down} {spawn}", lines(*(spawn.replace("[i]", f"[{i}]") for i in range(2))))
    between = flawed(g, "", "size = pool->size = 1;", f"pthread_create(&{handle.replace('[i]', '[1]')}, 0, idle, 0);")
    joins = flawed(g, f"{g.pick(up, down)} {join}", f"{up.replace('= 0', '= 1')} {join}", f"{down.replace('>=', '>')} {join}",
                   f"{up.replace('i++', 'i += 2')} {join}", f"{up} if (input()) {join}",
                   f"{up} {scope('if (input()) break;', join)}")
    return own_threads(declarations, "pthread_t handles[2];", "pool = malloc(sizeof *pool);", "size = pool->size = 2;",
                       spawns, between, joins, "status = 2;", "observe(status);")


def slots(g: IdiomGenerator) -> Fragment:
    """Each instance is told its own slot: by a number, by a pointer, or by a number in a struct or a block."""
    number = flawed(g, "i", "i / 2", "0L")
    prepare, argument, slot = g.random.choice([
        ("", f"(void *)({number})", "results[(long)argument]"), ("", f"&results[{number}]", "*(int *)argument"),
        (f"jobs[i].id = {number};", "&jobs[i]", "results[((struct job *)argument)->id]"),
        (f"struct job *job = malloc(sizeof *job);\njob->id = {number};", "job", "results[((struct job *)argument)->id]")])
    declarations = lines("int results[3];", "struct job { int id; } jobs[2];",
                         routine("fill", f"{slot} += 1;", flawed(g, "", f"(&{slot})[1] = 5;")))
    spawn, join = f"pthread_create(&handles[i], 0, fill, {argument});", "pthread_join(handles[i], 0);"
    reset, use, loop = "results[i] = 2;", "observe(results[i]);", "for (long i = 0; i < 2; i++)"
    return own_threads(declarations, "pthread_t handles[2];",
                       f"{loop} {scope(prepare, flawed(g, lines(reset, spawn), lines(spawn, reset)))}",
                       f"{loop} {scope(flawed(g, lines(join, use), lines(use, join), lines(join, 'observe(results[1 - i]);')))}")


def publication(g: IdiomGenerator) -> Fragment:
    """A block or a local is filled in, and then shown to another thread; or the other way round."""
    declarations = lines("int *shown;", function("void show(int *it)", "__atomic_store_n(&shown, it, 5);"),
                         function("int *itself(int *it)", "return it;"),
                         routine("look", "int *it = __atomic_load_n(&shown, 5);", "if (it)", "  observe(*it);"))
    publish = g.pick("show(fresh);", "show(itself(fresh));", "__atomic_exchange_n(&shown, fresh, 5);",
                     "__sync_bool_compare_and_swap(&shown, 0, fresh);", "show(memset(fresh, 0, 1));")
    body = flawed(g, lines("*fresh = 2;", publish), lines(publish, "*fresh = 2;"),
                  f"for (int i = 2; i < 4; i++) {scope('*fresh = i;', publish)}")
    return own_threads(declarations, "pthread_t looker;", "pthread_create(&looker, 0, look, 0);",
                       f"int local, *fresh = {g.pick('&local', 'malloc(sizeof *fresh)')};", "*fresh = 1;",
                       flawed(g, "", f"if (input()) {publish}"), body, "pthread_join(looker, 0);")


def once(g: IdiomGenerator) -> Fragment:
    def user() -> str:
        call = "pthread_once(&control, set_up);"
        return lines(flawed(g, call, f"if (input()) {call}", "pthread_once(&other_control, set_up);", f"control = 0;\n{call}"),
                     flawed(g, "observe(table);", "table = 3;"))

    declarations = lines("int control, other_control, table;", function("void set_up(void)", "table = 1;", "table = 2;"))
    return Fragment(declarations, steps=[user()], worker=[user()])


def barriers(g: IdiomGenerator) -> Fragment:
    """Main writes in one phase, and one or two threads read in the next."""
    readers, rounds = g.random.choice([(1, 1), (1, 2), (2, 1)])
    wait = "pthread_barrier_wait(&meeting);"

    def phases(first: str, second: str) -> str:
        body = flawed(g, lines(first, wait, second, wait), lines(second, wait, first, wait), lines(first, wait, second))
        return f"for (int round = 0; round < {rounds}; round++) {scope(body)}"

    declarations = lines("pthread_barrier_t meeting;", "int board;", routine("follow", phases("", "observe(board);")))
    return own_threads(declarations, f"pthread_t handles[{readers}];",
                       f"pthread_barrier_init(&meeting, 0, {flawed(g, str(readers + 1), str(readers))});",
                       f"for (int i = 0; i < {readers}; i++) pthread_create(&handles[i], 0, follow, 0);",
                       phases("board = round + 1;", ""), f"for (int i = 0; i < {readers}; i++) pthread_join(handles[i], 0);")


def start_gates(g: IdiomGenerator) -> Fragment:
    passing = flawed(g, under("&gate"), f"if (input()) {scope(under('&gate'))}", under("&n"),
                     "if (!pthread_mutex_trylock(&gate)) pthread_mutex_unlock(&gate);")
    child, parent = g.random.sample(["observe(setting);", "setting = 1;"], 2)
    reopen = flawed(g, "", "pthread_mutex_unlock(&gate);\npthread_mutex_lock(&gate);")
    return own_threads(lines("pthread_mutex_t gate;", "int setting;", routine("pass", passing, child)), "pthread_t child;",
                       under("&gate", "pthread_create(&child, 0, pass, 0);", reopen, parent), "pthread_join(child, 0);")


def lent_locks(g: IdiomGenerator) -> Fragment:
    """A thread runs under the lock of a parent that joins it inside the section."""
    spawn, join = "pthread_create(&child, 0, borrow, 0);", "pthread_join(child, 0);"
    right = under("&lent", spawn, join)
    section = g.pick(right, right, lines(under("&lent", spawn), join), lines(spawn, under("&lent", join)))
    return Fragment(lines("pthread_mutex_t lent;", "int loan;", routine("borrow", "loan = 1;", "loan = 2;")),
                    steps=[scope("pthread_t child;", section)], worker=[under("&lent", "observe(loan);")])


def empty_sections(g: IdiomGenerator) -> Fragment:
    """Sections with nothing needed in them, before, between and after two loads that they may order."""
    def idle() -> str:
        return g.pick("", under("&turn", "skipped++;"), under("&turn"), f"if (input()) {scope(under('&turn'))}")

    def load(statement: str) -> str:
        return g.pick(statement, statement, under("&turn", statement))

    reader = scope("int seen;", idle(), load("seen = early;"), idle(), idle(), load("observe(2 * seen + late);"), idle())
    return Fragment("pthread_mutex_t turn;\nint early, late, skipped;", steps=[reader],
                    worker=[under("&turn", "early = 1;", "late = 1;")])


IDIOMS = [object_locks, attempts, atomics, trampolines, pools, slots, publication, once, barriers, start_gates, lent_locks,
          empty_sections]
