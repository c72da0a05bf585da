// How a process starts and ends, and what it gets from outside.

static _Thread_local int runtime_errno;
static int* __errno_location(void) { return &runtime_errno; }
static int fail_with(int error) {
  runtime_errno = error;
  return -1;
}

static void __VERIFIER_assume(int holds) {
  if (!holds) vm_discard();
}
static void __CPROVER_assume(int holds) { __VERIFIER_assume(holds); }
static void __ESBMC_assume(int holds) { __VERIFIER_assume(holds); }
static void assume_abort_if_not(int holds) { __VERIFIER_assume(holds); }

static int input_from(int lowest) {
  const int value = vm_input();
  __VERIFIER_assume(value >= lowest);
  return value;
}
static int device_input(void) { return vm_input(); }
static int argument_count(void) { return input_from(1); }
static int rand(void) { return input_from(0); }
static int rand_r(unsigned* seed) {
  *seed = vm_unknown();
  return rand();
}
static long random(void) { return rand(); }
static int getchar(void) {
  const int letter = input_from(-1);
  __VERIFIER_assume(letter <= 255);
  return letter;
}
static int sched_yield(void) { return 0; }

enum { MOST_EXIT_HANDLERS = 32 };
static void (*exit_handlers[MOST_EXIT_HANDLERS])(void);
static int exit_handler_count;

static int atexit(void (*handler)(void)) {
  vm_begin();
  if (exit_handler_count == MOST_EXIT_HANDLERS) vm_overflow();
  exit_handlers[exit_handler_count++] = handler;
  vm_end();
  return 0;
}
static void run_exit_handlers(void) {
  for (;;) {
    vm_begin();
    if (exit_handler_count == 0) vm_exit();
    void (*handler)(void) = exit_handlers[--exit_handler_count];
    vm_end();
    handler();
  }
}
static void exit(void) { run_exit_handlers(); }

// `setjmp` is an instruction, since it must run in its caller's frame.
static int setjmp(void* buffer) {}
static int _setjmp(void* buffer) {}
static int sigsetjmp(void* buffer) {}
static int __sigsetjmp(void* buffer) {}
static int __sigsetjmp_cancel(void* buffer) {}
static void longjmp(void* buffer, int value) { vm_long_jump(buffer, value ? value : 1); }
static void _longjmp(void* buffer, int value) { longjmp(buffer, value); }
static void siglongjmp(void* buffer, int value) { longjmp(buffer, value); }
