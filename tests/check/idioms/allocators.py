"""A program's own allocators, and allocation sites that run once or only seem to."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope


def clients(g: IdiomGenerator, name: str, declarations: str, take: str, give: str, setup: str = "") -> Fragment:
    """Takes, uses and gives back blocks of 16 bytes, each of which is written before it is read. `take` is an
    expression for one, and `give` a statement with `{}` for one."""
    declarations = lines(declarations, f"struct {name}_task {{ int *result; int state; }} *{name}_one, *{name}_two;",
                         f"struct {name}_note {{ long time; int state; }} *{name}_note;", f"int {name}_result;")
    one, two, note = f"{name}_one", f"{name}_two", f"{name}_note"

    def fill(pointer: str, value: str) -> str:
        first = "time = 0" if pointer == note else f"result = &{name}_result"
        return lines(f"{pointer} = {take};", f"{pointer}->{first};", f"{pointer}->state = {value};")

    def renew(pointer: str) -> str:
        return lines(give.format(pointer), fill(pointer, g.value()))

    setup = lines(setup, fill(one, "0"), fill(two, "1"), fill(note, "2"))
    if g.random.random() < 0.25:
        def locked(statements: str) -> str:
            return lines("pthread_mutex_lock(&m);", statements, "pthread_mutex_unlock(&m);")

        return Fragment(declarations, setup, [locked(renew(g.pick(one, two))), locked(g.use(f"{one}->state"))],
                        [locked(renew(g.pick(one, note))), locked(f"{one}->state = 3;")])
    swap = scope(f"void *held = {one};", f"{one} = {two};", f"{two} = held;")
    *steps, use = g.traffic([f"{one}->state", f"{two}->state", f"{note}->state", f"*{one}->result", f"{name}_result"])
    for _ in range(g.random.randint(1, 3)):
        steps.insert(g.random.randint(0, len(steps)), g.pick(renew(one), renew(two), renew(note), swap))
    return Fragment(declarations, setup, [*steps, use])


def free_list(g: IdiomGenerator) -> Fragment:
    limit = g.pick("1", "2")
    declarations = g.pick(lines(
        "struct spare { struct spare *next; } *spares;", "int spare_count;",
        "static void *take_spare(unsigned long size) {", "  struct spare *first = spares;", "  if (!first)",
        f"    return malloc({g.pick('size', 'size', '16')});", "  spares = first->next;", "  spare_count--;",
        "  return first;", "}",
        "static void give_spare(void *it) {", f"  if (spare_count == {limit}) {{", "    free(it);", "    return;", "  }",
        "  ((struct spare *)it)->next = spares;", "  spares = it;", "  spare_count++;", "}"), lines(
        "void *spares[2];", "int spare_count;", "static void *take_spare(unsigned long size) {",
        "  return spare_count ? spares[--spare_count] : malloc(size);", "}",
        "static void give_spare(void *it) {", f"  if (spare_count < {limit})", "    spares[spare_count++] = it;", "  else",
        "    free(it);", "}"))
    return clients(g, "listed", declarations, "take_spare(16)", "give_spare({});")


def bump_pointer(g: IdiomGenerator) -> Fragment:
    """The last block can be given back. A header may hold the size."""
    header = g.pick("0", "8")
    size = "((long *)it)[-1]" if header == "8" else "16"
    declarations = lines(
        "struct arena { char *start, *top, *end; } arena;", "long arena_words[12];",
        "static void *carve(struct arena *from, unsigned long size) {", f"  if (from->top + size + {header} > from->end)",
        "    return malloc(size);", f"  char *it = from->top + {header};", f"  {size} = size;" * (header == "8"),
        "  from->top = it + size;", "  return it;", "}",
        "static void uncarve(struct arena *from, void *it) {", "  if ((char *)it < from->start || (char *)it >= from->end)",
        "    free(it);", f"  else if ((char *)it + {size} == from->top)", f"    from->top = (char *)it - {header};", "}")
    setup = lines(f"arena.start = arena.top = {g.pick('(char *)arena_words', 'malloc(96)')};",
                  f"arena.end = arena.start + {g.pick('48', '96')};")
    return clients(g, "carved", declarations, "carve(&arena, 16)", "uncarve(&arena, {});", setup)


def behind_a_hook(g: IdiomGenerator) -> Fragment:
    declarations = lines(
        "void *cached;", "int allocations;", "static void *counting_get(unsigned long size) {", "  allocations++;",
        "  return malloc(size);", "}", "static void *caching_get(unsigned long size) {", "  void *it = cached;", "  cached = 0;",
        "  return it ? it : malloc(size);", "}", "static void caching_put(void *it) {", "  if (cached)", "    free(it);",
        "  else", "    cached = it;", "}",
        "struct hooks { void *(*get)(unsigned long); void (*put)(void *); } hooks = {malloc, free};",
        "static void *get_from(struct hooks *table) { return table->get(16); }",
        "static void *get_with(void *(*get)(unsigned long)) { return get(16); }")
    setup = g.pick("", "hooks.get = counting_get;", "hooks = (struct hooks){caching_get, caching_put};",
                   "if (input() & 1)\n  hooks = (struct hooks){caching_get, caching_put};")
    fragment = clients(g, "hooked", declarations, g.pick("hooks.get(16)", "get_from(&hooks)", "get_with(hooks.get)"),
                       "hooks.put({});", setup)
    fragment.ending = g.pick("", "", "observe(allocations);")
    return fragment


def seeming_allocator(g: IdiomGenerator) -> Fragment:
    """A function that calls `malloc`, but may give two callers the same block."""
    body = g.pick("if (!interned)\n    interned = calloc(1, size);\n  return interned;",
                  "static int *only;\n  return only ? only : (only = calloc(1, size));",
                  "int *old = interned;\n  interned = calloc(1, size);\n  return old ? old : interned;",
                  "if (interned)\n    return interned;\n  int *it = malloc(size);\n  *it = 0;\n  return interned = it;")
    declarations = lines("int *interned, *mine, *yours;", "static int *intern(unsigned long size) {", "  " + body, "}",
                         "void forget(int *it) {", "  if (interned)", "    free(it);", "  else", "    interned = it;", "}")
    return Fragment(declarations, "mine = intern(4);\nyours = intern(4);", g.traffic(["*mine", "*yours"]))


def one_site(g: IdiomGenerator) -> Fragment:
    """A store overwrites the earlier ones only if the site has made a single block."""
    site = "{ int *it = calloc(1, sizeof *it); made[made_count++] = it; }"
    declarations = lines(
        "int *made[2], made_count;", f"static void make_one(void) {{ {site} }}", "void (*maker)(void) = make_one;",
        f"static void *make_in_thread(void *unused) {{ {site} return 0; }}",
        f"static void make_down(int depth) {{ {site} if (depth) make_down(depth - 1); }}")
    in_thread = "pthread_create(&thread, 0, make_in_thread, 0); pthread_join(thread, 0);"
    setup = g.pick(
        f"{site}\nmade[1] = made[0];", "make_one();\nmade[1] = made[0];", f"{in_thread}\nmade[1] = made[0];",
        f"while (made_count < 2)\n  {site}", "make_one();\nmake_one();", "maker();\nmaker();", "make_one();\nmaker();",
        "make_down(1);", f"{in_thread}\n{in_thread}", f"while (made_count < 2) {{ {in_thread} }}",
        f"make_again:\n{site}\nif (made_count < 2)\n  goto make_again;",
        scope("jmp_buf again;", "_setjmp(again);", g.pick(site, "make_one();"), "if (made_count < 2)", "  longjmp(again, 1);"))
    return Fragment(declarations, setup, g.traffic(["*made[0]", "*made[1]"]))


IDIOMS = [free_list, bump_pointer, behind_a_hook, seeming_allocator, one_site]
