"""Threads that wait for each other by other means than POSIX's locks, conditions and semaphores."""
from __future__ import annotations

from .generator import Fragment, IdiomGenerator, lines, scope


def hand_over(g: IdiomGenerator, name: str, declarations: str, setup: str, give: str, take: str) -> Fragment:
    """One thread writes the variable `name` and then runs `give`; the other runs `take` and then reads it."""
    sides = [[f"{name} = 1 + {g.operand()};", give], [take, g.use(name)]]
    g.random.shuffle(sides)
    return Fragment(lines(declarations, f"int {name};"), setup, steps=sides[0], worker=sides[1])


def futex(g: IdiomGenerator) -> Fragment:
    suffix = g.pick("", "_PRIVATE")
    give = lines("__atomic_store_n(&gate, 1, 5);",
                 f"syscall(SYS_futex, &gate, FUTEX_WAKE{suffix}, {g.pick('1', '99')}, 0, 0, 0);")
    wait = f"syscall(SYS_futex, &gate, FUTEX_WAIT{suffix}, 0, 0, 0, 0);"
    take = g.pick(wait, f"if (!__atomic_load_n(&gate, 5))\n  {wait}", f"while (!__atomic_load_n(&gate, 5))\n  {wait}")
    return hand_over(g, "gated", "#include <linux/futex.h>\n#include <sys/syscall.h>\nint gate;", "", give, take)


def file_lock(g: IdiomGenerator) -> Fragment:
    """The lock belongs to an open file description, so two descriptors of one process exclude each other."""
    call = g.pick("flock({}, LOCK_{})", "set_lock({}, F_{})")
    held, free = ("EX", "UN") if call.startswith("flock") else ("WRLCK", "UNLCK")
    declarations = lines("#include <sys/file.h>", "int lock_files[2], locked;", "static void set_lock(int file, short type) {",
                         "  struct flock request = {.l_type = type};", "  fcntl(file, F_OFD_SETLKW, &request);", "}")
    setup = lines(*(f'lock_files[{i}] = open("lock", O_CREAT | O_RDWR, 0600);' for i in range(2)))

    def holding(side: int, *statements: str) -> str:
        return lines(call.format(f"lock_files[{side}]", held) + ";", *statements, call.format(f"lock_files[{side}]", free) + ";")

    return Fragment(declarations, setup, [holding(0, g.use("locked"))],
                    [holding(1, "locked = 1;", f"locked = {g.pick('0', '2')};")], flags=["-D_GNU_SOURCE"])


def fifo(g: IdiomGenerator) -> Fragment:
    setup = lines('mkfifo("fifo", 0600);', *(f'fifo_{end} = open("fifo", O_RDWR);' for end in ("in", "out")))
    take = scope("char byte = 0;", "read(fifo_in, &byte, 1);", g.pick("", g.use("byte")))
    return hand_over(g, "queued", "#include <fcntl.h>\n#include <sys/stat.h>\nint fifo_in, fifo_out;", setup,
                     'write(fifo_out, "a", 1);', take)


def epoll(g: IdiomGenerator) -> Fragment:
    register = scope("struct epoll_event wanted = {.events = EPOLLIN};", "epoll_ctl(poller, EPOLL_CTL_ADD, wake[0], &wanted);")
    setup, give = ["pipe(wake);", "poller = epoll_create1(0);"], ['write(wake[1], "", 1);']
    g.random.choice([setup, give]).append(register)
    take = scope("struct epoll_event ready;", "epoll_wait(poller, &ready, 1, -1);")
    return hand_over(g, "polled", "int poller, wake[2];", lines(*setup), lines(*give), take)


def key_destructor(g: IdiomGenerator) -> Fragment:
    """A destructor runs when its thread ends with a value set. For main, that takes `pthread_exit`."""
    declarations = lines("unsigned key;", "int kept = 1;", "sem_t may_end;", "static void destroy(void *value) {",
                         f"  observe({g.pick('*(int *)value', '7')});", "}")
    setup = "pthread_key_create(&key, destroy);\nsem_init(&may_end, 0, 0);"
    store = [g.sometimes("pthread_setspecific(key, &kept);"), *g.maybe([f"if ({g.test()})\n  pthread_setspecific(key, 0);"])]
    if g.random.random() < 0.3:
        return Fragment(declarations, setup, store, [f"kept = {g.value()};"], g.sometimes("pthread_exit(0);"))
    return Fragment(declarations, setup, ["observe(5);", f"kept = {g.value()};", "sem_post(&may_end);"],
                    [*store, "sem_wait(&may_end);"])


def library_given_mutex(g: IdiomGenerator) -> Fragment:
    lock, unlock = "pthread_mutex_lock(&lent);", "pthread_mutex_unlock(&lent);"
    sides = [lines(lock, f"busy = 1 + {g.operand()};", g.sometimes("library_wait(&lent);"), "busy = 0;", unlock),
             lines(lock, g.use("busy"), unlock)]
    g.random.shuffle(sides)
    return Fragment("pthread_mutex_t lent;\nint busy;", steps=sides[:1], worker=sides[1:])


def library_given_thread(g: IdiomGenerator) -> Fragment:
    declarations = lines("int helped;", "static void *help(void *unused) {", g.pick("  helped = 1;", "  observe(6);"),
                         "  return 0;", "}")
    return Fragment(declarations, needs_explorer=True, steps=[scope(
        "pthread_t helper;", "pthread_create(&helper, 0, help, 0);", "library_join(&helper);", g.use("helped"))])


IDIOMS = [futex, file_lock, fifo, epoll, key_destructor, library_given_mutex, library_given_thread]
