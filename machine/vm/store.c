// The program's tables, and the store of records. A state is a tree of records, and equal records are one, so
// a state is one number and shares most of its parts with its neighbours.

typedef unsigned long long vm_word;
typedef __int128 vm_wide;

static struct vm_header vm_settings;
static const struct vm_instruction* vm_code;
static const struct vm_function* vm_functions;
// A list is its length, and then its items. Constants and conflicts have two words each.
static const unsigned *vm_lists, *vm_constants, *vm_conflicts;
static const struct vm_static_page* vm_pages;
static const struct vm_object* vm_objects;

static void vm_give_up(const char* reason) {
  printf("weft: %s\n", reason);
  fflush(stdout);
  _exit(1);
}

static void* vm_resize(void* block, size_t bytes) {
  block = realloc(block, bytes + 1);
  if (!block) vm_give_up("out of memory");
  return block;
}

static void vm_open_image(const unsigned* image) {
  memcpy(&vm_settings, image, sizeof vm_settings);
  vm_code = (const struct vm_instruction*)(image + sizeof vm_settings / sizeof *image);
  vm_functions = (const struct vm_function*)(vm_code + vm_settings.instructions);
  vm_lists = (const unsigned*)(vm_functions + vm_settings.functions);
  vm_constants = vm_lists + vm_settings.lists;
  vm_pages = (const struct vm_static_page*)(vm_constants + 2 * vm_settings.constants);
  vm_objects = (const struct vm_object*)(vm_pages + vm_settings.pages);
  vm_conflicts = (const unsigned*)(vm_objects + vm_settings.objects);
}

static inline vm_word vm_pair(const unsigned* words) { return words[0] | (vm_word)words[1] << 32; }
static inline vm_word vm_mask(unsigned bits) { return bits >= 64 ? ~0ULL : (1ULL << bits) - 1; }

// A record is its length, the set of symbols in it and below it, a word for its user, and its contents.
// Records 0 and 1 are empty.
enum { VM_LENGTH, VM_SYMBOLS, VM_ATTACHED, VM_CONTENTS };
static unsigned* vm_records;
static size_t vm_records_used = 2 * VM_CONTENTS, vm_records_room;
// Open addressing. An entry has a record in its low half, and its hash in the high one.
static vm_word* vm_table;
static size_t vm_table_used, vm_table_room;

static inline unsigned* vm_contents(unsigned record) { return vm_records + record + VM_CONTENTS; }

static void vm_open_store(void) {
  // The rest of the memory is for the table, and for SPIN.
  vm_records_room = ((size_t)vm_settings.megabytes << 20) / 2 / sizeof *vm_records;
  if (vm_records_room > ~0U) vm_records_room = ~0U;
  while (!(vm_records = calloc(vm_records_room, sizeof *vm_records))) vm_records_room /= 2;
}

static unsigned vm_append(const unsigned* words, unsigned length, unsigned symbols) {
  if (vm_records_used + VM_CONTENTS + length > vm_records_room) vm_give_up("out of memory");
  const unsigned record = vm_records_used;
  vm_records_used += VM_CONTENTS + length;
  vm_records[record + VM_LENGTH] = length;
  vm_records[record + VM_SYMBOLS] = symbols;
  memcpy(vm_contents(record), words, length * sizeof *words);
  return record;
}

static void vm_grow_table(void) {
  const size_t room = vm_table_room ? 2 * vm_table_room : 1 << 12;
  vm_word* table = (room * sizeof *table >> 20) > vm_settings.megabytes / 4 ? 0 : calloc(room, sizeof *table);
  if (!table) vm_give_up("out of memory");
  for (size_t old = 0; old < vm_table_room; old++) {
    if (!vm_table[old]) continue;
    size_t at = vm_table[old] >> 32 & (room - 1);
    while (table[at]) at = (at + 1) & (room - 1);
    table[at] = vm_table[old];
  }
  free(vm_table);
  vm_table = table;
  vm_table_room = room;
}

static unsigned vm_intern(const unsigned* words, unsigned length, unsigned symbols) {
  if (length == 0) return 0;
  if (4 * vm_table_used >= 3 * vm_table_room) vm_grow_table();
  vm_word hash = length + ((vm_word)symbols << 32);
  for (unsigned at = 0; at < length; at += 2) {
    hash = (hash ^ (at + 1 < length ? vm_pair(words + at) : words[at])) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 29;
  }
  hash = hash * 0x9E3779B97F4A7C15ULL >> 32;
  size_t at = hash & (vm_table_room - 1);
  for (; vm_table[at]; at = (at + 1) & (vm_table_room - 1)) {
    const unsigned record = vm_table[at];
    if (vm_table[at] >> 32 == hash && vm_records[record + VM_LENGTH] == length &&
        vm_records[record + VM_SYMBOLS] == symbols &&
        memcmp(vm_contents(record), words, length * sizeof *words) == 0)
      return record;
  }
  vm_table_used++;
  vm_table[at] = hash << 32 | vm_append(words, length, symbols);
  return vm_table[at];
}
