"""OpenMP's clauses, which read and call things, and its rules on which thread runs what."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope


def region(declarations: str, *steps: str) -> Fragment:
    """Clang's OpenMP runtime need not be installed, so these are not built natively."""
    return Fragment(declarations, steps=list(steps), needs_explorer=True)


def linear_step(g: IdiomGenerator) -> Fragment:
    loop = scope("int position = 0;", "#pragma omp parallel for linear(position : stride) num_threads(2)",
                 "for (int i = 0; i < 2; i++) {", "  positions[i] = position;", "}")
    return region("int stride = 1, positions[2];", g.sometimes(f"stride = 2 + {g.operand()};"), loop, g.use("positions[1]"))


def array_section(g: IdiomGenerator) -> Fragment:
    """The section must cover the element that the loop updates."""
    loop = lines("#pragma omp parallel for reduction(+ : sums[0:length]) num_threads(2)",
                 "for (int i = 0; i < 2; i++)", "  sums[length_used - 1] += i + 1;")
    return region("int length = 1, length_used = 1, sums[2];", "length = 2;", g.sometimes("length_used = 2;"), loop,
                  g.use("sums[0] + 2 * sums[1]"))


def filtered_thread(g: IdiomGenerator) -> Fragment:
    body = lines("#pragma omp parallel num_threads(2)", scope("#pragma omp masked filter(selected)",
                                                              "runner = 1 + omp_get_thread_num();"))
    return region("int omp_get_thread_num(void);\nint selected, runner;", f"selected = {g.value()};", body, g.use("runner"))


def declared_reduction(g: IdiomGenerator) -> Fragment:
    combiner = g.pick("merge(omp_out, omp_in)", "omp_out + omp_in")
    declarations = lines("int weight;", "static int merge(int left, int right) {", "  return left + right * weight;", "}",
                         "static int neutral(void) {", "  return weight;", "}",
                         f"#pragma omp declare reduction(mix : int : omp_out = {combiner}) "
                         f"initializer(omp_priv = {g.pick('0', 'neutral()')})")
    loop = scope("int sum = 0;", "#pragma omp parallel for reduction(mix : sum) num_threads(2)",
                 "for (int i = 0; i < 2; i++)", "  sum += i + 1;", g.use("sum"))
    return region(declarations, f"weight = 1 + {g.operand()};", loop)


def master_thread(g: IdiomGenerator) -> Fragment:
    """The master is the thread that began the region, and has its identity and its keys."""
    store, load = g.random.choice([
        ("pthread_setspecific(master_key, &master_key);", "pthread_getspecific(master_key) != 0"),
        ("master_id = pthread_self();", "master_id == pthread_self()")])
    body = lines(store, "#pragma omp parallel num_threads(2)", scope("#pragma omp master", f"from_master = {load};"))
    return region("pthread_t pthread_self(void), master_id;\nunsigned master_key;\nint from_master;",
                  "pthread_key_create(&master_key, 0);", body, g.use("from_master"))


def private_in_sections(g: IdiomGenerator) -> Fragment:
    """A thread that runs two sections has one copy of a private variable for both."""
    clauses = f"firstprivate(carried) {g.pick('num_threads(1)', 'num_threads(1)', '')}"
    body = scope("int carried = 0;", f"#pragma omp parallel sections {clauses}",
                 scope("#pragma omp section", f"carried = {g.pick('1', '2')};", "#pragma omp section", "from_section = carried;"))
    return region("int from_section;", body, g.use("from_section"))


IDIOMS = [linear_step, array_section, filtered_thread, declared_reduction, master_thread, private_in_sections]
