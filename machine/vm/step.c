// One step of one thread: what no other thread can tell, then one operation that they can, and then all that
// needs no shared memory.

// The words of a state. The last has the thread that ran last and the preemptions so far, if those are
// bounded.
enum { VM_MEMORY, VM_STACKS, VM_INTERVALS, VM_STATUS, VM_SECTION, VM_ATOMS, VM_SCHEDULE, VM_STATE_WORDS };
// A step ends after this many accesses, or this many turns of loops, so that other threads get to run.
enum { VM_MOST_ACCESSES = 64, VM_MOST_TURNS = 256 };

struct vm_access {
  vm_word begin, end;
  unsigned char writes, is_visible, is_atomic;
};

static struct vm_step {
  unsigned thread, choice, place, is_blocked;
  unsigned state[VM_STATE_WORDS];
  unsigned access_count;
  struct vm_access accesses[VM_MOST_ACCESSES];
}* vm_step;

// How deep the thread is in sections; whether it has begun one in this step, and has done its visible
// operation; and whether there is no other thread.
static unsigned vm_depth, vm_has_begun, vm_has_acted, vm_is_alone;
// For the log of a run: whether events are printed, and after how many accesses the step ends.
static unsigned vm_logs, vm_last_access;
// The step is run only for its accesses.
static unsigned vm_is_trial;

static int vm_is_conflicting(vm_word begin, vm_word end);

static void vm_note(enum vm_status limit) {
  static unsigned char noted[VM_STATUSES];
  if (!vm_is_trial && !noted[limit]) printf("@limit %u %u\n", limit, vm_place());
  noted[limit] |= !vm_is_trial;
}

// Whether the step may go on with something that other threads could tell. If not, it ends.
static int vm_may_act(void) {
  vm_halts |= (vm_has_acted && !vm_depth) || vm_step->access_count + 2 > VM_MOST_ACCESSES;
  return !vm_halts;
}

static void vm_acted(void) {
  if (vm_settings.options & VM_STANDS_ALONE) vm_step->place = vm_place();
  vm_has_acted = 1;
}

// Whether memory at an address can be used. Nothing is read or written through an unknown pointer.
static int vm_is_usable(struct vm_value address, int writes) {
  if (!(vm_now->flags & VM_PRIVATE) && !vm_may_act()) return 0;
  if (address.unknown && (writes || vm_settings.options & VM_FINDS_RACES)) {
    if (vm_settings.options & VM_STANDS_ALONE)
      vm_trouble = VM_UNKNOWN_POINTER;
    else
      vm_note(VM_UNKNOWN_POINTER);
  }
  if (address.unknown || vm_first_page(address.bits)) return !address.unknown;
  if (!(vm_now->flags & VM_LENIENT)) vm_trouble = VM_UNDEFINED;
  return 0;
}

static inline int vm_is_inside_library(void) {
  return vm_depth && (vm_now->flags & (VM_LIBRARY | VM_ATOMIC)) == VM_LIBRARY &&
         (vm_now->op == VM_LOAD || vm_now->op == VM_STORE);
}

static void vm_touch(vm_word begin, vm_word size, int writes) {
  if (vm_is_alone || vm_now->flags & VM_PRIVATE || vm_is_inside_library()) return;
  const int learns = vm_settings.options & VM_LEARNS, is_atomic = vm_depth || vm_now->flags & VM_ATOMIC;
  const int is_visible =
      !learns || is_atomic || vm_now->flags & VM_VOLATILE || vm_is_conflicting(begin, begin + size);
  if (learns && vm_step->access_count < VM_MOST_ACCESSES)
    vm_step->accesses[vm_step->access_count++] =
        (struct vm_access){begin, begin + size, writes, is_visible, is_atomic};
  if (is_visible && !vm_depth) vm_acted();
}

static void vm_forget(vm_word address, enum vm_extent extent, unsigned depth) {
  enum { DEEPEST = 64 };
  vm_word begin = 0, end = 0;
  vm_object_at(address, &begin, &end);
  if (extent == VM_TO_END) begin = address;
  if (begin >= end) return;
  if (end - begin > VM_LONGEST_COPY || depth == DEEPEST || vm_step->access_count == VM_MOST_ACCESSES)
    vm_note(VM_TOO_LARGE);
  if (end - begin > VM_LONGEST_COPY || depth == DEEPEST) return;
  const unsigned width = vm_settings.pointer_bits / 8;
  for (vm_word at = begin; extent == VM_REACHABLE && at + width <= end; at += width) {
    const struct vm_value pointer = vm_load(at, width);
    if (pointer.unknown || !vm_first_page(pointer.bits)) continue;
    vm_store(at, width, vm_anything());
    vm_forget(pointer.bits, extent, depth + 1);
  }
  vm_touch(begin, end - begin, 1);
  vm_fill(begin, vm_anything(), end - begin);
}

static struct vm_value vm_access_memory(void) {
  const unsigned op = vm_now->op, pointer_bits = vm_settings.pointer_bits;
  const struct vm_value address = vm_cut(vm_operand(vm_now->a), pointer_bits);
  const vm_word size = op == VM_LOAD || op == VM_STORE  ? vm_now->bits / 8
                       : op == VM_COPY || op == VM_FILL ? vm_operand(vm_now->c).bits
                                                        : 1;
  if (size > VM_LONGEST_COPY) vm_trouble = VM_TOO_LARGE;
  if (size == 0 || vm_trouble || !vm_is_usable(address, op != VM_LOAD)) return vm_anything();
  if (op == VM_FORGET) {
    vm_forget(address.bits, vm_now->from, 0);
  } else if (op == VM_FREE) {
    if (!vm_is_in_heap(address.bits) || vm_region_of(address.bits) != address.bits)
      return vm_trouble = VM_UNDEFINED, address;
    vm_touch(address.bits, vm_regions_for(vm_block_size(address.bits)) << vm_settings.region_bits, 1);
    vm_reset_block(address.bits, vm_block_size(address.bits), -1);
  } else if (op == VM_COPY) {
    const struct vm_value from = vm_cut(vm_operand(vm_now->b), pointer_bits);
    const int is_known = vm_is_usable(from, 0);
    if (vm_trouble || vm_halts) return from;
    if (is_known) vm_touch(from.bits, size, 0);
    vm_touch(address.bits, size, 1);
    is_known ? vm_copy(address.bits, from.bits, size) : vm_fill(address.bits, vm_anything(), size);
  } else {
    vm_word begin = 0, end = 0;
    if (vm_now->flags & VM_VAGUE) vm_object_at(address.bits, &begin, &end);
    vm_touch(address.bits, end > address.bits ? end - address.bits : size, op != VM_LOAD);
    if (op == VM_LOAD) return vm_load(address.bits, size);
    if (op == VM_STORE) vm_store(address.bits, size, vm_cut(vm_operand(vm_now->b), vm_now->bits));
    if (op == VM_FILL) vm_fill(address.bits, vm_cut(vm_operand(vm_now->b), 8), size);
  }
  return address;
}

static struct vm_value vm_pinned(struct vm_value it) {
  if (it.unknown && !it.symbol) {
    // The register keeps the symbol, since choosing may take several steps.
    const vm_word few = it.unknown < VM_MANY ? it.unknown : 0;
    it = few ? vm_between(it.bits, it.bits + few) : vm_fresh(vm_now->bits, vm_now->flags & VM_SIGNED);
    if (!it.symbol) return vm_trouble = VM_TOO_LARGE, it;
    if (vm_now->a > 0) vm_top->registers[vm_now->a] = it;
  }
  if (it.symbol) vm_pin(&vm_symbols[it.symbol]);
  return vm_cut(it, vm_now->bits);
}

static void vm_finish(int release) {
  while (vm_pop()) continue;
  vm_clear_locals(0, vm_settings.thread_locals);
  vm_thread_frames[vm_self] = release ? VM_UNUSED : VM_FINISHED;
  vm_depth = 0;
  vm_top = 0;
}

static void vm_return(void) {
  const unsigned* operands = vm_lists + vm_now->other;
  struct vm_value values[operands[0] + 1];
  for (unsigned index = 0; index < operands[0]; index++) values[index] = vm_operand(operands[index + 1]);
  if (!vm_pop()) return vm_finish(0);
  vm_set_results(values, operands[0]);
  vm_top->at = vm_code[vm_top->at].next;
}

// A jump buffer has the index of its VM_SET_JUMP, and the depth of that frame.
static void vm_long_jump(struct vm_value buffer, struct vm_value value) {
  const struct vm_value saved = buffer.unknown ? buffer : vm_load(buffer.bits, 8);
  const unsigned at = saved.bits, depth = saved.bits >> 32;
  if (saved.unknown || at >= vm_settings.instructions || vm_code[at].op != VM_SET_JUMP ||
      depth > vm_top->depth) {
    vm_trouble = VM_UNDEFINED;
    return;
  }
  while (vm_top->depth > depth) vm_pop();
  if (vm_code[at].result) vm_top->registers[vm_code[at].result] = value;
  vm_top->at = vm_code[at].next;
}

// Carries out an instruction that leaves its function. Returns whether control has moved.
static int vm_leave(struct vm_value target) {
  if (vm_now->op == VM_RETURN) return vm_return(), 1;
  if (vm_now->op == VM_FINISH) return vm_finish(target.bits), 1;
  if (vm_now->op == VM_LONG_JUMP) return vm_long_jump(target, vm_operand(vm_now->b)), 1;
  if (!target.unknown && vm_function_at(target.bits) >= 0) return vm_call(vm_function_at(target.bits)), 1;
  if (target.unknown && !(vm_settings.options & VM_STANDS_ALONE)) {
    vm_note(VM_UNKNOWN_POINTER);
  } else if (!(vm_now->flags & VM_LENIENT)) {
    return vm_trouble = VM_UNDEFINED, 1;
  }
  vm_set_results(0, 0);
  return 0;
}

static struct vm_value vm_coordinate(struct vm_value a) {
  switch (vm_now->op) {
    case VM_BEGIN:
      if (!vm_may_act()) break;
      vm_depth++;
      vm_has_begun = 1;
      break;
    case VM_END:
      if (vm_depth > 0 && --vm_depth == 0 && !vm_is_alone) vm_acted();
      break;
    case VM_BLOCK:
      // A step that has chosen must take place, or the thread could never come to wait on just that path.
      vm_step->is_blocked = !vm_choices && vm_has_begun;
      vm_depth--;
      vm_top->at = vm_now->next;
      vm_halts = 1;
      break;
    case VM_SPAWN:
      a = vm_known(vm_spawn(vm_function_at(a.bits), vm_operand(vm_now->b)));
      if (!a.bits) vm_trouble = VM_TOO_MANY_THREADS;
      vm_is_alone = 0;
      break;
    case VM_RELEASE:
      if (a.bits - 1 < vm_thread_count && vm_thread_frames[a.bits - 1] == VM_FINISHED)
        vm_thread_frames[a.bits - 1] = VM_UNUSED;
      break;
    default:
      if (vm_step->state[VM_ATOMS] != a.bits) vm_is_alone = 0;
      vm_step->state[VM_ATOMS] = a.bits;
  }
  return a;
}

static struct vm_value vm_evaluate(void) {
  const struct vm_instruction* it = vm_now;
  const struct vm_value a = vm_operand(it->a);
  if (it->op >= VM_ADD && it->op <= VM_XOR)
    return vm_compute(vm_cut(a, it->bits), vm_cut(vm_operand(it->b), it->bits));
  if (it->op >= VM_EQUAL && it->op <= VM_LESS_EQUAL)
    return vm_known(vm_compare(it->op, vm_cut(a, it->bits), vm_cut(vm_operand(it->b), it->bits)));
  switch (it->op) {
    case VM_JUMP:
    case VM_MOVE: return a;
    case VM_CAST: return vm_cast(vm_cut(a, it->from));
    case VM_INPUT:
      if (vm_settings.options & VM_STANDS_ALONE)
        return vm_between(vm_settings.lowest_input, vm_settings.highest_input);
      return vm_fresh(it->bits, it->flags & VM_SIGNED);
    case VM_UNKNOWN: return it->flags & VM_FLOAT ? vm_anything() : vm_fresh(it->bits, it->flags & VM_SIGNED);
    case VM_PIN: return vm_pinned(vm_cut(a, it->bits));
    case VM_LOCAL: return vm_known(vm_local(vm_top->base + it->other));
    case VM_THREAD_LOCAL: return vm_known(vm_local(it->other));
    case VM_SELF: return vm_known(vm_self + 1);
    case VM_THREADS: return vm_known(vm_thread_count);
    case VM_SIZE:
      return a.unknown || vm_block_size(a.bits) == VM_UNKNOWN_SIZE ? vm_anything()
                                                                   : vm_known(vm_block_size(a.bits));
    case VM_ALLOCATE: {
      const struct vm_value size = vm_cut(a, it->bits);
      const vm_word block =
          vm_allocate(vm_self, size.unknown || size.bits > VM_UNKNOWN_SIZE ? VM_UNKNOWN_SIZE : size.bits,
                      vm_operand(it->b).bits != 0);
      if (!block) vm_trouble = VM_TOO_MANY_BLOCKS;
      return vm_known(block);
    }
    case VM_BRANCH: return vm_known(vm_compare(VM_NOT_EQUAL, vm_cut(a, it->bits), vm_known(0)));
    case VM_CHOOSE: return vm_known(vm_choose(2) == 0);
    case VM_SET_JUMP:
      if (!a.unknown) vm_store(a.bits, 8, vm_known(vm_top->at | (vm_word)vm_top->depth << 32));
      return vm_known(0);
    case VM_STOP: return vm_trouble = it->from, a;
    default: return it->op >= VM_BEGIN ? vm_coordinate(vm_cut(a, it->bits)) : vm_access_memory();
  }
}

static void vm_log(vm_word value) {
  printf("@event %u %u %u %llu\n", vm_self, vm_now->node, vm_now->op, value);
}

static void vm_run(void) {
  for (unsigned turns = 0; vm_top && !vm_halts && !vm_trouble;) {
    const struct vm_instruction* it = vm_now = &vm_code[vm_top->at];
    if (it->flags & VM_LOOP && ++turns > VM_MOST_TURNS) return;
    if ((it->op >= VM_CALL && it->op <= VM_LONG_JUMP && it->op != VM_SET_JUMP) || it->op == VM_FINISH) {
      if (!vm_leave(vm_cut(vm_operand(it->a), it->bits))) vm_top->at = it->next;
      continue;
    }
    const struct vm_value value = vm_evaluate();
    if (vm_halts || vm_trouble) return;
    if (vm_logs && it->flags & VM_EVENT && !vm_is_inside_library()) vm_log(value.bits);
    if (it->result)
      vm_top->registers[it->result] =
          it->op == VM_MOVE ? value
                            : vm_cut(value, it->op >= VM_EQUAL && it->op <= VM_LESS_EQUAL ? 64 : it->bits);
    vm_top->at = (it->op == VM_BRANCH || it->op == VM_CHOOSE) && !value.bits ? it->other : it->next;
    if (vm_last_access && vm_step->access_count >= vm_last_access) return;
    // The model names a line only for the first choice of a step.
    if (vm_choice && vm_choices && vm_settings.options & VM_STANDS_ALONE) return;
  }
}

static void vm_load_intervals(unsigned record) {
  vm_symbols_in_use = vm_records[record + VM_SYMBOLS];
  const char* at = (const char*)vm_contents(record);
  for (unsigned left = vm_symbols_in_use; left; left &= left - 1, at += sizeof *vm_symbols)
    memcpy(&vm_symbols[__builtin_ctz(left) + 1], at, sizeof *vm_symbols);
}

static void vm_save(unsigned* state) {
  if (vm_top) vm_thread_frames[vm_self] = vm_pack_stack();
  while (vm_thread_count > 0 && vm_thread_frames[vm_thread_count - 1] == VM_UNUSED) vm_thread_count--;
  state[VM_MEMORY] = vm_save_memory();
  state[VM_STACKS] = vm_intern(vm_thread_frames, vm_thread_count, 0);
  state[VM_SECTION] = vm_depth ? vm_depth << 8 | vm_self : 0;
  state[VM_INTERVALS] = 0;
  if (!vm_symbols_in_use) return;
  unsigned symbols = vm_records[state[VM_MEMORY] + VM_SYMBOLS], count = 0;
  for (unsigned thread = 0; thread < vm_thread_count; thread++)
    symbols |= vm_records[vm_thread_frames[thread] + VM_SYMBOLS];
  unsigned words[VM_MOST_SYMBOLS * sizeof *vm_symbols / sizeof count];
  for (unsigned left = symbols; left; left &= left - 1, count += sizeof *vm_symbols / sizeof count)
    memcpy(words + count, &vm_symbols[__builtin_ctz(left) + 1], sizeof *vm_symbols);
  state[VM_INTERVALS] = vm_intern(words, count, symbols);
}

// A run that stops keeps nothing but the truth of its atoms.
static void vm_stop(unsigned* state, enum vm_status status) {
  const int stands_alone = vm_settings.options & VM_STANDS_ALONE;
  if (vm_logs && vm_now->op == VM_STOP && vm_now->flags & VM_EVENT) vm_log(0);
  if (stands_alone) vm_step->place = vm_place();
  if (status == VM_UNDEFINED && vm_settings.options & VM_MAY_CRASH) status = VM_DISCARDED;
  if (status >= VM_TOO_MANY_THREADS && !stands_alone) vm_note(status), status = VM_DISCARDED;
  state[VM_MEMORY] = state[VM_STACKS] = state[VM_INTERVALS] = state[VM_SECTION] = 0;
  state[VM_STATUS] = status;
}

// Fills in `step`, and gives the number of choices that it had.
static unsigned vm_take_step(const unsigned* state, unsigned thread, unsigned choice, struct vm_step* step) {
  vm_step = step;
  step->thread = vm_self = thread;
  step->choice = vm_choice = choice;
  step->place = step->is_blocked = step->access_count = 0;
  memcpy(step->state, state, sizeof step->state);
  vm_choices = vm_halts = vm_has_begun = vm_has_acted = 0;
  vm_trouble = VM_RUNNING;
  vm_is_trial = state[VM_SECTION] && state[VM_SECTION] % 256 != thread;
  vm_depth = vm_is_trial ? 0 : state[VM_SECTION] >> 8;
  vm_thread_count = vm_records[state[VM_STACKS] + VM_LENGTH];
  memcpy(vm_thread_frames, vm_contents(state[VM_STACKS]), vm_thread_count * sizeof *vm_thread_frames);
  vm_is_alone = 1;
  for (unsigned other = 0; other < vm_thread_count; other++)
    vm_is_alone &= other == thread || vm_thread_frames[other] <= VM_FINISHED;
  vm_load_intervals(state[VM_INTERVALS]);
  vm_load_memory(state[VM_MEMORY]);
  vm_unpack(vm_thread_frames[thread], 0);
  vm_run();
  step->is_blocked |= vm_is_trial;
  // Other threads may see what the step has done before the run stops.
  const int is_put_off = vm_halts || (vm_has_acted && !vm_depth && vm_trouble != VM_TOO_MANY_VALUES);
  if (!step->is_blocked) vm_trouble && !is_put_off ? vm_stop(step->state, vm_trouble) : vm_save(step->state);
  return vm_choices;
}
