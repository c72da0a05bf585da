// The runtime is the C library of a program that is verified. Its files are compiled as one, and run on
// weft's machine like the program itself. A function takes the place of the program's bodiless one of the
// same name. See docs/design/machine.md.
//
// The functions of this file are instructions of the machine. Their bodies are not used.

typedef __SIZE_TYPE__ size_t;
typedef unsigned char byte;

// Linux's numbers.
enum {
  EPERM = 1,
  ESRCH = 3,
  EAGAIN = 11,
  EBUSY = 16,
  EINVAL = 22,
  EPIPE = 32,
  EDEADLK = 35,
  EMSGSIZE = 90,
  ETIMEDOUT = 110,
  EOWNERDEAD = 130
};

// No other thread runs between these two. They nest.
static void vm_begin(void) {}
static void vm_end(void) {}
// Ends a section that has changed nothing, and that cannot go on until another thread has run. `holder` is
// that thread, or 0.
static void vm_block(unsigned holder) {}
// Begins a section once the condition holds.
#define AWAIT(condition, holder) \
  for (vm_begin(); !(condition); vm_begin()) vm_block(holder)

// Threads count from 1. `vm_threads` is the highest number in use.
static unsigned vm_self(void) {}
static unsigned vm_threads(void) {}
static unsigned vm_spawn(void (*start)(void*), void* argument) {}
// Ends this thread. Its number is free again after `vm_release`.
static void vm_finish(int release) {}
static void vm_release(unsigned thread) {}
static void vm_initialise_thread_locals(void) {}

static void* vm_allocate(size_t size, int zeroed) {}
static void vm_free(void* block) {}
static size_t vm_size(void* block) {}
static void vm_copy(void* to, const void* from, size_t size) {}
static void vm_fill(void* to, int value, size_t size) {}
// The bytes that a local may take.
static size_t vm_room(void) {}
static void vm_long_jump(void* buffer, int value) {}

// 0 or 1; any int; and a value that a real run has, but that the machine does not know.
static int vm_choose(void) {}
static int vm_input(void) {}
static long vm_unknown(void) {}
// Its argument, with one run for each value that it may have.
static size_t vm_pin(size_t value) {}
// Whether the property speaks of infinite runs.
static int vm_is_temporal(void) {}

// These end the process; make the run no run at all; and end it as one that the machine cannot follow.
static void vm_exit(void) {}
static void vm_discard(void) {}
static void vm_overflow(void) {}
static void vm_refuse(void) {}
