"""The ways in which C uses the same bytes as two types, which aliasing by types and members must follow."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope

# More objects than one points-to set tells apart: see memory/crowds.cpp.
CROWD = 1100


def new(g: IdiomGenerator, record: str) -> str:
    """A pointer to a zeroed record, which is a variable or a block."""
    return g.pick(f"calloc(1, sizeof({record}))", f"({{ static {record} one; &one; }})",
                  f"({{ static {record} two[2]; &two[{g.pick('0', '1', 'argc & 1')}]; }})")


def hidden(g: IdiomGenerator, name: str, pointers: list[str]) -> tuple[str, str, list[str]]:
    """Passes pointers through `void *`, mostly so that their addresses no longer tell them apart. Gives a
    declaration, the statements that hide them, and an expression for each."""
    index = g.pick("{}", f"{name}_zero + {{}}", f"{name}_zero + {{}}")
    cells = [f"{name}[{index.format(at)}]" for at in range(len(pointers))]
    stores = [f"{cell} = {pointer};" for cell, pointer in zip(cells, pointers)]
    others = [f"{name}{at}" for at in range(g.random.choice([0, 0, CROWD]))]
    declaration = lines(f"int {', '.join([f'{name}_zero', *others])};",
                        f"void *{name}[] = {{{', '.join(['0'] * len(cells) + [f'&{it}' for it in others])}}};")
    return declaration, lines(f"{name}_zero = argc > 99;", *stores), cells


def first_member(g: IdiomGenerator) -> Fragment:
    table, hide, (one, other) = hidden(g, "shapes", [g.pick("circle", "&circle->shape", "&circle->shape.kind"), "box"])
    declarations = lines("struct shape { int kind, colour; };", "struct circle { struct shape shape; int radius; } *circle;",
                         "struct box { struct circle inner; int width; } *box;", table)
    places = g.random.choice([
        ["circle->shape.kind", f"((struct shape *){one})->kind", f"*(int *){one}", "((struct shape *)circle)->kind"],
        ["circle->radius", f"((struct circle *){one})->radius", f"((struct circle *)(struct shape *){one})->radius"],
        ["box->inner.shape.colour", f"((struct shape *){other})->colour", f"((struct circle *){other})->shape.colour"],
        ["box->width", f"((struct box *){other})->width", "((struct box *)&box->inner.shape)->width"]])
    setup = lines(f"circle = {new(g, 'struct circle')};", f"box = {new(g, 'struct box')};", hide)
    return Fragment(declarations, setup, g.traffic([*places, "circle->shape.colour"]))


def common_beginning(g: IdiomGenerator) -> Fragment:
    """As with `struct sockaddr`. The second member may be a pointer."""
    table, hide, (one, other) = hidden(g, "events", ["key_event", "move_event"])
    second, star, start = g.random.choice([("int ", "", ""), ("int *", "*", "key_event->data = move_event->data = event_cells;")])
    name = g.pick("data", "body")
    declarations = lines(f"struct any_event {{ int type; {second}{name}; }};",
                         f"struct key_event {{ int type; {second}data; char key; }} *key_event;",
                         f"struct move_event {{ int type; {second}data; long x; }} *move_event;", "int event_cells[2];", table)
    places = g.random.choice([
        [f"{star}key_event->data", f"{star}((struct any_event *){g.pick(one, 'key_event')})->{name}"],
        ["move_event->type", f"((struct any_event *){other})->type", f"((struct key_event *){other})->type"]])
    steps = [f"((struct any_event *){one})->{name} = &event_cells[1];"] if star else []
    setup = lines(f"key_event = {new(g, 'struct key_event')};", f"move_event = {new(g, 'struct move_event')};", hide, start)
    return Fragment(declarations, setup, steps + g.traffic(places + ["event_cells[1]"] * bool(star)), lax=True)


def container_of(g: IdiomGenerator) -> Fragment:
    member = g.pick("by_age", "by_name", "ranks[1]")
    offset = f"__builtin_offsetof(struct person, {member})"
    back = g.pick(f"(char *)(at) - {offset}", f"(void *)(at) - {offset}", f"(unsigned long)(at) - {offset}",
                  "(char *)(at) - person_offset", f"(char *)(at) - (unsigned long)&((struct person *)0)->{member}")
    table, hide, (one, other) = hidden(g, "hooked", [f"&ann->{member}", f"&bob->{member}"])
    declarations = lines(
        "struct hook { struct hook *peer; int mark; };",
        "struct person { int age; struct hook by_age, by_name; int score; struct hook ranks[2]; } *ann, *bob;",
        f"unsigned long person_offset = {offset};", f"#define PERSON(at) ((struct person *)({back}))",
        "static struct person *person_of(struct hook *at) { return PERSON(at); }", table)
    owner, field = g.pick("PERSON", "person_of"), g.pick("age", "score", "by_name.mark")
    setup = lines(f"ann = {new(g, 'struct person')};", f"bob = {new(g, 'struct person')};", hide,
                  f"ann->{member}.peer = {other};")
    return Fragment(declarations, setup, lax=True, steps=g.traffic(g.random.choice([
        [f"ann->{field}", f"{owner}({one})->{field}"], [f"bob->{field}", f"{owner}(ann->{member}.peer)->{field}"]])))


def member_as_bytes(g: IdiomGenerator) -> Fragment:
    table, hide, (whole, part, _) = hidden(g, "gauges", ["gauge", "&gauge->high", "calloc(1, 16)"])
    declarations = lines("struct gauge { int low, high, history[2]; } *gauge;", table,
                         "static void wipe(void *from, int size) {", "  for (char *at = from; size--;)", "    *at++ = 0;", "}")
    places = g.random.choice([
        ["gauge->high", f"*(int *){part}", f"*(unsigned char *){part}", f"((unsigned char *){whole})[4]",
         f"*(int *)((char *){whole} + 4)", f"*(unsigned *){part}"],
        ["gauge->history[1]", f"((int *){whole})[3]", f"((char *){whole})[12]", "*(char *)&gauge->history[k & 1]"]])
    *stores, use = g.traffic(places)
    clear = g.pick("", "", f"wipe({whole}, 16);", f"wipe({part}, 4);", f"memset({whole}, 0, 16);",
                   f"*(struct gauge *){whole} = (struct gauge){{1, 2, {{3, 4}}}};")
    return Fragment(declarations, lines(f"gauge = {new(g, 'struct gauge')};", hide), [*stores, clear, use])


def variant(g: IdiomGenerator) -> Fragment:
    """A union is written as one member, and read as another."""
    table, hide, (whole, _) = hidden(g, "variants", ["variant", "calloc(1, 16)"])
    declarations = lines(
        "struct left { int value; } left_cell;", "struct right { int value; };",
        "union variant { struct { int tag, count; } small; struct { int tag; unsigned size; } large; int words[2];",
        "  struct left *left; struct right *right; int *number; void *any; unsigned long bits; } *variant;", table)
    setup = lines(f"variant = {new(g, 'union variant')};", hide)

    def via() -> str:
        return g.pick("variant", f"((union variant *){whole})")

    if g.random.random() < 0.4:
        return Fragment(declarations, setup, g.traffic([f"{via()}->{it}" for it in ("small.count", "large.size", "words[1]")]))
    store = g.pick("left = &left_cell", "any = &left_cell", "bits = (unsigned long)&left_cell", "number = &left_cell.value")
    read = g.pick("{}->left->value", "{}->right->value", "*{}->number", "*(int *){}->any", "((struct left *){}->bits)->value")
    return Fragment(declarations, setup, [f"{via()}->{store};", *g.traffic(["left_cell.value", read.format(via())])])


def copied_pointers(g: IdiomGenerator) -> Fragment:
    table, hide, (source, target) = hidden(g, "parcels", ["posted", "arrived"])
    declarations = lines(
        "struct content { int weight; } contents[2];", "int parcel_counts[2];",
        "struct parcel { int id; struct content *content; int *count; } *posted, *arrived;",
        "struct crate { long label; struct parcel parcel; } crate;", "char parcel_bytes[24];", table,
        "static void move_bytes(void *to, const void *from, unsigned long size) {",
        "  while (size--)", "    ((char *)to)[size] = ((const char *)from)[size];", "}",
        "static void move_words(void *to, const void *from, unsigned long size) {",
        "  for (unsigned long i = 0; i < size / 8; i++)", "    ((long *)to)[i] = ((const long *)from)[i];", "}")
    source, target = g.pick(source, "posted"), g.pick(target, "arrived")
    move = g.pick("memcpy", "memcpy", "memmove", "move_bytes", "move_words")
    between = g.pick("parcel_bytes", "&crate.parcel")
    copy = g.random.choice([
        [f"{move}({target}, {source}, sizeof *posted);"],
        [f"*(struct parcel *){target} = *(struct parcel *){source};"],
        [f"{move}({between}, {source}, sizeof *posted);", f"{move}({target}, {between}, sizeof *posted);"],
        [f"{move}(&arrived->content, &posted->content, 16);"],
        [scope("void *held;", f"{move}(&held, &posted->content, 8);", "arrived->content = held;",
               f"{move}(&arrived->count, &posted->count, 8);")]])
    setup = lines(f"posted = {new(g, 'struct parcel')};", f"arrived = {new(g, 'struct parcel')};", hide,
                  "*posted = *arrived = (struct parcel){0, contents, parcel_counts};")
    places = g.random.choice([["contents[1].weight", "arrived->content->weight"], ["parcel_counts[1]", "*arrived->count"]])
    return Fragment(declarations, setup,
                    ["posted->content = &contents[1];", "posted->count = &parcel_counts[1];", *copy, *g.traffic(places)])


IDIOMS = [first_member, common_beginning, container_of, member_as_bytes, variant, copied_pointers]
