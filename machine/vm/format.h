// The instructions and tables of weft's machine. The C of this folder and the C++ that writes programs for it
// both read this file. See docs/design/machine.md.
#pragma once

// NOLINTBEGIN: this is C.

// Below, a, b and c are the operands, and `result` gets the value.
enum vm_op {
  VM_JUMP,
  VM_MOVE,
  // From a number of `from` bits.
  VM_CAST,
  VM_ADD,
  VM_SUBTRACT,
  VM_MULTIPLY,
  VM_DIVIDE,
  VM_REMAINDER,
  VM_SHIFT_LEFT,
  VM_SHIFT_RIGHT,
  VM_AND,
  VM_OR,
  VM_XOR,
  VM_EQUAL,
  VM_NOT_EQUAL,
  VM_LESS,
  VM_LESS_EQUAL,
  // A value that a real run has, and the machine does not know; and one that a real run may have, whatever it
  // is.
  VM_UNKNOWN,
  VM_INPUT,
  // a, with one run for each value that it may have.
  VM_PIN,
  // The address of local, or thread-local, number `other`.
  VM_LOCAL,
  VM_THREAD_LOCAL,
  VM_SELF,
  VM_THREADS,
  VM_SIZE,
  // *a; and *a = b
  VM_LOAD,
  VM_STORE,
  // c bytes at a: from b; or each with the value b.
  VM_COPY,
  VM_FILL,
  // Makes the object at a unknown, as far as `from`, a `vm_extent`, says.
  VM_FORGET,
  // a bytes, which are zero if b is not.
  VM_ALLOCATE,
  VM_FREE,
  // To `next` if a is not zero, else to `other`; and to either.
  VM_BRANCH,
  VM_CHOOSE,
  // Calls a with the operands in list `other`. The registers in list `from` get what list `other` of the
  // return gives.
  VM_CALL,
  VM_RETURN,
  VM_SET_JUMP,
  VM_LONG_JUMP,
  // frontend/runtime/primitives.c explains these.
  VM_BEGIN,
  VM_END,
  VM_BLOCK,
  VM_SPAWN,
  VM_FINISH,
  VM_RELEASE,
  // a has a bit for each atom of the formula.
  VM_OBSERVE,
  // Ends the run with the `vm_status` in `from`.
  VM_STOP,
};

enum vm_extent { VM_TO_END, VM_WHOLE, VM_REACHABLE };

enum vm_flag {
  // The operands' type, and the type that a cast gives.
  VM_SIGNED = 1,
  VM_FLOAT = 2,
  VM_TO_SIGNED = 4,
  VM_TO_FLOAT = 8,
  // An access that no other thread can interfere with.
  VM_PRIVATE = 16,
  VM_VOLATILE = 32,
  VM_ATOMIC = 64,
  // It is the runtime's.
  VM_LIBRARY = 128,
  // It does nothing if its pointer or divisor is invalid.
  VM_LENIENT = 256,
  // A write that a function without a body may or may not do.
  VM_FOREIGN = 512,
  // The log of a run lists it.
  VM_EVENT = 1024,
  // The first of a loop.
  VM_LOOP = 2048,
  // Its result goes to a variable with a name.
  VM_NAMED = 4096,
  // A load by the library that may go on to the end of its object, as for a string.
  VM_VAGUE = 8192,
};

enum vm_status {
  VM_RUNNING,
  VM_ENDED,
  VM_DISCARDED,
  VM_FAILED,
  VM_DEADLOCKED,
  VM_RACING,
  // The rest are the limits: the machine does not follow all that a real run does from here.
  VM_TOO_MANY_THREADS,
  VM_TOO_MANY_BLOCKS,
  VM_TOO_MANY_VALUES,
  VM_TOO_LARGE,
  VM_UNDEFINED,
  VM_UNKNOWN_POINTER,
  VM_REFUSED,
  VM_STATUSES,
};

struct vm_instruction {
  unsigned op, flags, bits, from;
  // A register of the frame, or the complement of a constant's index. Register 0 is unknown, and is never
  // written.
  int result, a, b, c;
  unsigned next, other;
  // The list of the registers that are live before it.
  unsigned live;
  // The IR node that it comes from, and the index of its line; that is 0 in the runtime.
  unsigned node, place;
};

struct vm_function {
  // `registers` is 0 if the function is not in the program.
  unsigned entry, registers, parameters, locals;
  // One more than the local that gets further arguments, or 0.
  unsigned variadic;
};

// Addresses. Each thread has an arena: a quarter for its thread-locals and its stack, and then a region for
// each block. Arena 0 has the functions and the static objects.
enum {
  VM_PAGE = 32,
  VM_FIRST_FUNCTION = 0x1000,
  VM_FUNCTION_SPACING = 4,
  VM_FIRST_STATIC = 0x400000,
  VM_MOST_THREADS = 250,
  VM_DEEPEST_CALL = 4096,
  VM_LONGEST_COPY = 1 << 24,
};

// A page of static memory that does not start as zero.
struct vm_static_page {
  unsigned index;
  unsigned char bytes[VM_PAGE], unknown[VM_PAGE];
};

// A static object that may be written, from VM_FIRST_STATIC on.
struct vm_object {
  unsigned begin, end;
};

enum vm_option {
  VM_FINDS_RACES = 1,
  // A plain access is a step of its own only at an address where it is known to conflict.
  VM_LEARNS = 4,
  // A limit is an error; and memory and registers start as 0, and an input has only the given values.
  VM_STANDS_ALONE = 8,
  // Undefined behaviour ends a run silently, as it may in an abstraction.
  VM_MAY_CRASH = 16,
};

// An image is this header, and then the tables in the order of their lengths here. All is made of 32-bit
// words.
struct vm_header {
  unsigned instructions, functions, lists, constants, pages, objects, conflicts;
  unsigned start, static_pages, thread_locals, atoms;
  // A block's region has 2^region_bits bytes, an arena 2^arena_bits, and a local 2^local_bits.
  unsigned pointer_bits, region_bits, arena_bits, local_bits;
  unsigned options, most_threads, most_blocks, megabytes;
  int lowest_input, highest_input;
  // These two are unlimited if they are 0; the first is one more than the number allowed.
  unsigned preemptions, most_states;
};

// NOLINTEND
