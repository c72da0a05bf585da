// The successors of a state, which SPIN asks for. Lines that start with @ are for `weft verify`.

enum { VM_MOST_CHOICES = 3, VM_REPORT_EVERY = 1 << 17, VM_FEWEST_AFTER_LEARNING = 4000 };

static const unsigned* vm_image(void);

static struct vm_step vm_steps[VM_MOST_THREADS * VM_MOST_CHOICES];
static vm_word vm_expanded, vm_most_expanded;
// The addresses at which accesses of two threads have been seen to conflict, ascending.
static vm_word* vm_learnt;
static unsigned vm_learnt_count;

static unsigned vm_learnt_position(vm_word address) {
  unsigned low = 0, high = vm_learnt_count;
  while (low < high) {
    if (vm_learnt[(low + high) / 2] < address)
      low = (low + high) / 2 + 1;
    else
      high = (low + high) / 2;
  }
  return low;
}

static int vm_is_conflicting(vm_word begin, vm_word end) {
  const unsigned at = vm_learnt_position(begin);
  return at < vm_learnt_count && vm_learnt[at] < end;
}

static int vm_learn(vm_word address) {
  if (vm_is_conflicting(address, address + 1)) return 0;
  const unsigned at = vm_learnt_position(address);
  vm_learnt = vm_resize(vm_learnt, ++vm_learnt_count * sizeof *vm_learnt);
  memmove(vm_learnt + at + 1, vm_learnt + at, (vm_learnt_count - 1 - at) * sizeof *vm_learnt);
  vm_learnt[at] = address;
  return 1;
}

// Two steps from one state, and for each, how many of its accesses lead up to the one that races.
static struct {
  const struct vm_step* step;
  unsigned accesses;
} vm_race[2];

// Returns whether the steps race. A search that has learnt a conflict is void, but goes on for a while to
// learn more.
static int vm_compare_steps(const struct vm_step* first, const struct vm_step* second) {
  for (unsigned later = 0; later < second->access_count; later++) {
    for (unsigned earlier = 0; earlier < first->access_count; earlier++) {
      const struct vm_access *a = &first->accesses[earlier], *b = &second->accesses[later];
      if (a->begin >= b->end || b->begin >= a->end || !(a->writes | b->writes) ||
          (a->is_atomic && b->is_atomic))
        continue;
      if (vm_settings.options & VM_FINDS_RACES) {
        // The plain access comes first, since the other may be in a section.
        vm_race[a->is_atomic].step = first, vm_race[a->is_atomic].accesses = earlier + 1;
        vm_race[!a->is_atomic].step = second, vm_race[!a->is_atomic].accesses = later + 1;
        return 1;
      }
      const vm_word address = a->begin > b->begin ? a->begin : b->begin;
      if ((a->is_visible && b->is_visible) || !vm_learn(address)) continue;
      printf("@conflict %llu\n", address);
      if (!vm_most_expanded || vm_most_expanded > 2 * vm_expanded + VM_FEWEST_AFTER_LEARNING)
        vm_most_expanded = 2 * vm_expanded + VM_FEWEST_AFTER_LEARNING;
    }
  }
  return 0;
}

// Fills in `vm_steps`, and gives how the state itself is to be judged.
static enum vm_status vm_take_all_steps(const unsigned* state, unsigned* count) {
  const unsigned threads = vm_records[state[VM_STACKS] + VM_LENGTH], section = state[VM_SECTION];
  int can_move = 0;
  *count = 0;
  for (unsigned thread = 0; thread < threads; thread++) {
    if (vm_contents(state[VM_STACKS])[thread] <= VM_FINISHED) continue;
    if (section && section % 256 != thread && !(vm_settings.options & VM_LEARNS)) continue;
    for (unsigned choice = 0, choices = 1; choice < choices; choice++) {
      choices = vm_take_step(state, thread, choice, &vm_steps[*count]);
      can_move |= !vm_steps[(*count)++].is_blocked;
    }
  }
  for (const struct vm_step* second = vm_steps; second < vm_steps + *count; second++) {
    for (const struct vm_step* first = vm_steps; first->thread < second->thread; first++) {
      const int can_overlap = !section || section % 256 == first->thread || section % 256 == second->thread;
      if (can_overlap && vm_compare_steps(first, second)) return VM_RACING;
    }
  }
  return state[VM_STATUS] != VM_RUNNING ? state[VM_STATUS] : can_move ? VM_RUNNING : VM_DEADLOCKED;
}

// Counts a preemption if the step takes over from a thread that could get on. Returns whether that is within
// the bound.
static int vm_schedule(const unsigned* state, struct vm_step* step, unsigned count) {
  static int has_told;
  const unsigned last = state[VM_SCHEDULE] % 256;
  unsigned used = state[VM_SCHEDULE] >> 8, could_go_on = 0;
  for (const struct vm_step* it = vm_steps; it < vm_steps + count && step->thread != last; it++) {
    could_go_on |= it->thread == last && !it->is_blocked && it->state[VM_STATUS] == VM_RUNNING &&
                   memcmp(it->state, state, VM_SCHEDULE * sizeof *state) != 0;
  }
  used += could_go_on;
  step->state[VM_SCHEDULE] = step->state[VM_STATUS] == VM_RUNNING ? used << 8 | step->thread : 0;
  if (used < vm_settings.preemptions) return 1;
  if (!has_told) printf("@preempted\n");
  has_told = 1;
  return 0;
}

// Gives a record with the state's status, and then three words for each successor: its step, its line, and
// itself.
static unsigned vm_expand(unsigned record) {
  if (++vm_expanded % VM_REPORT_EVERY == 0 || vm_expanded == vm_most_expanded)
    printf("@states %llu\n", vm_expanded), fflush(stdout);
  if (vm_expanded == vm_most_expanded) vm_give_up("enough states");
  const unsigned* state = vm_contents(record);
  unsigned words[1 + 3 * VM_MOST_THREADS * VM_MOST_CHOICES], length = 1, count = 0;
  words[0] = vm_take_all_steps(state, &count);
  for (struct vm_step* step = vm_steps; step < vm_steps + count && words[0] == VM_RUNNING; step++) {
    if (step->is_blocked || (vm_settings.preemptions && !vm_schedule(state, step, count))) continue;
    words[length++] = step->thread * VM_MOST_CHOICES + step->choice;
    words[length++] = step->place;
    // A tag that no other kind of record has keeps its attached word to states.
    words[length++] = vm_intern(step->state, VM_STATE_WORDS, ~0U);
  }
  return vm_append(words, length, 0);
}

// The state that SPIN has last asked about, and its successors by step.
static unsigned vm_current, vm_current_list, vm_successors[VM_MOST_THREADS * VM_MOST_CHOICES],
    vm_places[VM_MOST_THREADS];

static void vm_turn_to(unsigned state) {
  const unsigned* list = vm_contents(vm_current_list);
  for (unsigned at = 1; at < vm_records[vm_current_list + VM_LENGTH]; at += 3) vm_successors[list[at]] = 0;
  if (!vm_records[state + VM_ATTACHED]) vm_records[state + VM_ATTACHED] = vm_expand(state);
  list = vm_contents(vm_current_list = vm_records[(vm_current = state) + VM_ATTACHED]);
  for (unsigned at = 1; at < vm_records[vm_current_list + VM_LENGTH]; at += 3) {
    vm_successors[list[at]] = list[at + 2];
    if (list[at] % VM_MOST_CHOICES == 0) vm_places[list[at] / VM_MOST_CHOICES] = list[at + 1];
  }
}

static void vm_log_step(unsigned state, unsigned thread, unsigned choice, struct vm_step* step) {
  vm_logs = getenv("WEFT_LOG") != 0;
  vm_take_step(vm_contents(state), thread, choice, step);
  vm_logs = 0;
}

// ---- What the Promela calls. Before the start, the state is 0.

static int vm_is_replaying;

static unsigned vm_first_state(void) {
  vm_open_image(vm_image());
  vm_open_store();
  vm_open_memory();
  vm_is_replaying = getenv("WEFT_LOG") != 0;
  vm_most_expanded = vm_settings.most_states;
  for (unsigned index = 0; index < vm_settings.conflicts; index++)
    vm_learn(vm_pair(vm_conflicts + 2 * index));
  *(vm_top = vm_frames) = (struct vm_frame){.registers = vm_registers};
  vm_spawn(vm_settings.start, vm_known(0));
  unsigned state[VM_STATE_WORDS] = {
      [VM_STACKS] = vm_intern(vm_thread_frames, 1, 0), [VM_ATOMS] = vm_settings.atoms ? ~0U : 0};
  const unsigned first = vm_intern(state, VM_STATE_WORDS, ~0U);
  if (!vm_settings.atoms) return first;
  // The first step only looks at the atoms.
  vm_log_step(first, 0, 0, vm_steps);
  if (vm_choices) vm_note(VM_TOO_MANY_VALUES);
  return vm_intern(vm_steps->state, VM_STATE_WORDS, ~0U);
}

// SPIN starts once for each way in which the formula's automaton may.
static unsigned vm_start(void) {
  static unsigned first;
  if (!first) first = vm_first_state();
  return first;
}

static inline int vm_can(unsigned state, unsigned thread, unsigned choice) {
  if (state && state != vm_current) vm_turn_to(state);
  return state && vm_successors[thread * VM_MOST_CHOICES + choice];
}

static inline int vm_can_at(unsigned state, unsigned thread, unsigned place) {
  return vm_can(state, thread, 0) && vm_places[thread] == place;
}

static unsigned vm_take(unsigned state, unsigned thread, unsigned choice) {
  if (state != vm_current) vm_turn_to(state);
  struct vm_step step;
  if (vm_is_replaying) vm_log_step(state, thread, choice, &step);
  return vm_successors[thread * VM_MOST_CHOICES + choice];
}

static inline int vm_is(unsigned state, enum vm_status status) {
  if (state != vm_current) vm_turn_to(state);
  return vm_contents(vm_current_list)[0] == status;
}

// These two do not need the state's successors.
static inline int vm_has_stopped(unsigned state, enum vm_status status) {
  return vm_contents(state)[VM_STATUS] == status;
}
static inline int vm_atom(unsigned state, unsigned index) {
  return vm_contents(state)[VM_ATOMS] >> index & 1;
}

// Ends the log of a run.
static void vm_report(unsigned state) {
  if (!vm_is_replaying) return;
  unsigned count = 0;
  const enum vm_status status = vm_take_all_steps(vm_contents(state), &count);
  for (unsigned side = 0; side < 2 && status == VM_RACING; side++) {
    struct vm_step step;
    printf("@racer\n");
    vm_last_access = vm_race[side].accesses;
    vm_log_step(state, vm_race[side].step->thread, vm_race[side].step->choice, &step);
  }
  printf("@end %u\n", status);
}
