// The stack of the thread that runs. In a state, each frame is a record that has its caller's, and only its
// live registers. A step unpacks a frame when it gets to it.

struct vm_frame {
  // For a caller, `at` is the call. `base` is its first local, counted from the start of the arena.
  unsigned at, function, base, depth;
  struct vm_value* registers;
};
enum { VM_FRAME_WORDS = 5, VM_MOST_REGISTERS = 1 << 20, VM_PARTLY_KNOWN = 255 };
// What a state has in the place of a thread's frame.
enum { VM_UNUSED, VM_FINISHED };

static struct vm_value vm_registers[VM_MOST_REGISTERS];
static struct vm_frame vm_frames[VM_DEEPEST_CALL + 1], *vm_top;
// The record of the caller of `vm_frames[0]`.
static unsigned vm_callers;
static unsigned vm_self, vm_thread_count, vm_thread_frames[VM_MOST_THREADS];

static inline const unsigned* vm_live_in(const struct vm_frame* frame, int is_caller) {
  return vm_lists + vm_code[is_caller ? vm_code[frame->at].next : frame->at].live;
}

static unsigned vm_pack(const struct vm_frame* frame, unsigned caller, int is_caller) {
  const unsigned* live = vm_live_in(frame, is_caller);
  unsigned words[VM_FRAME_WORDS + 5 * live[0]],
      *at = words, symbols = vm_symbols_in_use ? vm_records[caller + VM_SYMBOLS] : 0;
  *at++ = caller, *at++ = frame->at, *at++ = frame->function, *at++ = frame->base, *at++ = frame->depth;
  for (unsigned index = 1; index <= live[0]; index++) {
    const struct vm_value it = frame->registers[live[index]];
    *at++ = it.symbol ? it.symbol : it.unknown ? VM_PARTLY_KNOWN : 0;
    symbols |= (1ULL << it.symbol) >> 1;
    if (!it.symbol) *at++ = it.bits, *at++ = it.bits >> 32;
    if (!it.symbol && it.unknown) *at++ = it.unknown, *at++ = it.unknown >> 32;
  }
  return vm_intern(words, at - words, symbols);
}

static void vm_unpack(unsigned record, int is_caller) {
  const unsigned* at = vm_contents(record);
  vm_callers = at[0];
  *(vm_top = vm_frames) = (struct vm_frame){at[1], at[2], at[3], at[4], vm_registers};
  at += VM_FRAME_WORDS;
  vm_registers[0] = vm_anything();
  const unsigned* live = vm_live_in(vm_top, is_caller);
  for (unsigned index = 1; index <= live[0]; index++) {
    const unsigned tag = *at++;
    struct vm_value it = {0, ~0ULL, tag};
    if (tag == 0) it = vm_known(vm_pair(at)), at += 2;
    if (tag == VM_PARTLY_KNOWN) it = (struct vm_value){vm_pair(at), vm_pair(at + 2), 0}, at += 4;
    vm_registers[live[index]] = it;
  }
}

static unsigned vm_pack_stack(void) {
  unsigned record = vm_callers;
  for (const struct vm_frame* frame = vm_frames; frame <= vm_top; frame++)
    record = vm_pack(frame, record, frame < vm_top);
  return record;
}

static inline struct vm_value vm_operand(int operand) {
  return operand < 0 ? vm_known(vm_pair(vm_constants + 2 * ~operand)) : vm_top->registers[operand];
}

static inline vm_word vm_local(unsigned index) {
  return vm_arena_of(vm_self) + ((vm_word)index << vm_settings.local_bits);
}

static void vm_clear_locals(unsigned first, unsigned count) {
  for (unsigned index = first; index < first + count; index++)
    vm_replace(vm_local(index), vm_local(index + 1), 0);
}

// The index of the function at an address, or a negative number.
static long vm_function_at(vm_word address) {
  const vm_word index = (address - VM_FIRST_FUNCTION) / VM_FUNCTION_SPACING;
  return index < vm_settings.functions && vm_functions[index].registers ? (long)index : -1;
}

// Sets up a frame above the top one. Its parameters are still to be set.
static struct vm_frame* vm_prepare(unsigned function, unsigned base, unsigned depth) {
  const struct vm_function* it = &vm_functions[function];
  struct vm_value* registers = vm_top->registers + vm_functions[vm_top->function].registers;
  if (depth == VM_DEEPEST_CALL || vm_top == vm_frames + VM_DEEPEST_CALL ||
      registers + it->registers > vm_registers + VM_MOST_REGISTERS ||
      (vm_word)(base + it->locals) << vm_settings.local_bits > vm_stack_bytes())
    return 0;
  vm_top[1] = (struct vm_frame){it->entry, function, base, depth, registers};
  const unsigned* live = vm_live_in(vm_top + 1, 0);
  registers[0] = vm_anything();
  for (unsigned index = 1; index <= live[0]; index++) registers[live[index]] = vm_uninitialised();
  return vm_top + 1;
}

static void vm_set_results(const struct vm_value* values, unsigned count) {
  const unsigned* results = vm_lists + vm_code[vm_top->at].from;
  for (unsigned index = 0; index < results[0]; index++)
    vm_top->registers[results[index + 1]] = index < count ? values[index] : vm_anything();
}

static void vm_call(unsigned function) {
  const struct vm_function* it = &vm_functions[function];
  struct vm_frame* frame =
      vm_prepare(function, vm_top->base + vm_functions[vm_top->function].locals, vm_top->depth + 1);
  if (!frame) {
    vm_trouble = VM_TOO_LARGE;
    return;
  }
  const unsigned *arguments = vm_lists + vm_now->other, *parameters = vm_lists + it->parameters;
  for (unsigned index = 0; index < arguments[0]; index++) {
    const struct vm_value value = vm_operand(arguments[index + 1]);
    if (index < parameters[0]) {
      frame->registers[parameters[index + 1]] = value;
    } else if (it->variadic) {
      // A symbol has no width of its own, and is most often read as an int.
      const unsigned size = value.symbol ? 4 : 8;
      vm_store(vm_local(frame->base + it->variadic - 1) + 8 * (index - parameters[0]), size,
               vm_cut(value, 8 * size));
    }
  }
  vm_set_results(0, 0);
  vm_top = frame;
}

// Returns whether there is a caller.
static int vm_pop(void) {
  vm_clear_locals(vm_top->base, vm_functions[vm_top->function].locals);
  if (vm_top > vm_frames) return vm_top--, 1;
  if (!vm_callers) return 0;
  vm_unpack(vm_callers, 1);
  return 1;
}

// Gives the number of the new thread, or 0.
static unsigned vm_spawn(unsigned function, struct vm_value argument) {
  unsigned thread = 0;
  while (thread < vm_thread_count && vm_thread_frames[thread] != VM_UNUSED) thread++;
  struct vm_frame* frame =
      thread < vm_settings.most_threads ? vm_prepare(function, vm_settings.thread_locals, 0) : 0;
  if (!frame) return 0;
  const unsigned* parameters = vm_lists + vm_functions[function].parameters;
  if (parameters[0]) frame->registers[parameters[1]] = argument;
  vm_thread_frames[thread] = vm_pack(frame, 0, 0);
  vm_thread_count += thread == vm_thread_count;
  return thread + 1;
}

// The line of the program's own code that the thread is in.
static unsigned vm_place(void) {
  for (const struct vm_frame* frame = vm_top + 1; frame-- > vm_frames;)
    if (vm_code[frame->at].place) return vm_code[frame->at].place;
  for (unsigned record = vm_callers; record; record = vm_contents(record)[0])
    if (vm_code[vm_contents(record)[1]].place) return vm_code[vm_contents(record)[1]].place;
  return 0;
}
