// Memory. A state lists only the pages that differ from how they started, and the blocks that are allocated,
// in a few buckets that are sorted by address.

// A byte of a symbol has, in `bytes`, its position in the low half and the symbol's length in the high one.
struct vm_page {
  unsigned char bytes[VM_PAGE], unknown[VM_PAGE], symbols[VM_PAGE];
};
union vm_page_words {
  struct vm_page page;
  unsigned words[sizeof(struct vm_page) / sizeof(unsigned)];
};

// The key of a page is its address. That of a block's region is its address plus 1, and the value then is
// twice the bytes from there to the block's end, plus 1 if they started as zero.
struct vm_entry {
  unsigned key[2], value;
};
enum { VM_BUCKETS = 16, VM_UNKNOWN_SIZE = 0x7fffffff };

static struct vm_bucket {
  unsigned record, count, room, is_changed;
  // Those of the record, or `own` once it is changed.
  struct vm_entry *entries, *own;
} vm_buckets[VM_BUCKETS];
static unsigned vm_memory, vm_memory_is_changed;
static unsigned vm_zero_page, vm_fresh_page, *vm_first_pages;

static unsigned vm_intern_page(const union vm_page_words* it) {
  unsigned symbols = 0, any = 0;
  for (unsigned at = 2 * VM_PAGE / sizeof any; at < sizeof *it / sizeof any; at++) any |= it->words[at];
  for (unsigned at = 0; any && at < VM_PAGE; at++) symbols |= (1ULL << it->page.symbols[at]) >> 1;
  return vm_intern(it->words, sizeof *it / sizeof any, symbols);
}

static void vm_open_memory(void) {
  union vm_page_words it = {0};
  vm_zero_page = vm_intern_page(&it);
  memset(it.page.unknown, (int)vm_uninitialised().unknown, VM_PAGE);
  vm_fresh_page = vm_intern_page(&it);
  vm_first_pages = calloc(vm_settings.static_pages + 1, sizeof *vm_first_pages);
  if (!vm_first_pages) vm_give_up("out of memory");
  for (unsigned index = 0; index < vm_settings.pages; index++) {
    memcpy(it.page.bytes, vm_pages[index].bytes, VM_PAGE);
    memcpy(it.page.unknown, vm_pages[index].unknown, VM_PAGE);
    vm_first_pages[vm_pages[index].index] = vm_intern_page(&it);
  }
}

static void vm_load_memory(unsigned record) {
  if (record == vm_memory && !vm_memory_is_changed) return;
  vm_memory = record;
  vm_memory_is_changed = 0;
  for (unsigned index = 0; index < VM_BUCKETS; index++) {
    struct vm_bucket* it = &vm_buckets[index];
    const unsigned wanted = record ? vm_contents(record)[index] : 0;
    if (wanted == it->record && !it->is_changed) continue;
    it->record = wanted;
    it->count = vm_records[wanted + VM_LENGTH] / 3;
    it->entries = (struct vm_entry*)vm_contents(wanted);
    it->is_changed = 0;
  }
}

static unsigned vm_save_memory(void) {
  if (!vm_memory_is_changed) return vm_memory;
  unsigned words[VM_BUCKETS], all = 0;
  for (unsigned index = 0; index < VM_BUCKETS; index++) {
    const struct vm_bucket* it = &vm_buckets[index];
    unsigned symbols = 0;
    for (unsigned at = 0; it->is_changed && vm_symbols_in_use && at < it->count; at++)
      if (!(it->entries[at].key[0] & 1)) symbols |= vm_records[it->entries[at].value + VM_SYMBOLS];
    words[index] =
        it->is_changed ? vm_intern((const unsigned*)it->entries, 3 * it->count, symbols) : it->record;
    if (vm_symbols_in_use) all |= vm_records[words[index] + VM_SYMBOLS];
  }
  return vm_intern(words, VM_BUCKETS, all);
}

static inline vm_word vm_in_arena(vm_word address) { return address & vm_mask(vm_settings.arena_bits); }
static inline vm_word vm_arena_of(unsigned thread) { return (vm_word)(thread + 1) << vm_settings.arena_bits; }
static inline vm_word vm_stack_bytes(void) { return 1ULL << (vm_settings.arena_bits - 2); }
static inline int vm_is_static(vm_word address) { return address >> vm_settings.arena_bits == 0; }
static inline int vm_is_in_heap(vm_word address) {
  return !vm_is_static(address) && vm_in_arena(address) >= vm_stack_bytes();
}
static inline vm_word vm_region_of(vm_word address) { return address & ~vm_mask(vm_settings.region_bits); }

// A block or a local is in one bucket.
static inline struct vm_bucket* vm_bucket_of(vm_word key) {
  const vm_word part = vm_is_static(key)
                           ? key / VM_PAGE + key / (4 * VM_PAGE)
                           : key >> (vm_is_in_heap(key) ? vm_settings.region_bits : vm_settings.local_bits);
  return &vm_buckets[(part + 5 * (key >> vm_settings.arena_bits)) % VM_BUCKETS];
}

static inline unsigned vm_position(const struct vm_bucket* it, vm_word key) {
  unsigned low = 0, high = it->count;
  while (low < high) {
    const unsigned middle = (low + high) / 2;
    if (vm_pair(it->entries[middle].key) < key)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static inline const struct vm_entry* vm_find(vm_word key) {
  const struct vm_bucket* it = vm_bucket_of(key);
  const unsigned at = vm_position(it, key);
  return at < it->count && vm_pair(it->entries[at].key) == key ? &it->entries[at] : 0;
}

// Replaces the entries from `key` up to `end` by one with this value, or by none.
static void vm_replace(vm_word key, vm_word end, const unsigned* value) {
  struct vm_bucket* it = vm_bucket_of(key);
  const unsigned first = vm_position(it, key), last = vm_position(it, end), added = value != 0;
  if (first == last && !added) return;
  if (it->room <= it->count) it->own = vm_resize(it->own, (it->room = 2 * it->count + 8) * sizeof *it->own);
  if (!it->is_changed && it->count) memcpy(it->own, it->entries, it->count * sizeof *it->own);
  it->entries = it->own;
  it->is_changed = vm_memory_is_changed = 1;
  memmove(it->own + first + added, it->own + last, (it->count - last) * sizeof *it->own);
  it->count += first + added - last;
  if (added) it->own[first] = (struct vm_entry){{key, key >> 32}, *value};
}

// How the page at an address started; 0 if there is no memory.
static inline unsigned vm_first_page(vm_word address) {
  if (vm_is_static(address)) {
    const vm_word index = (address - VM_FIRST_STATIC) / VM_PAGE;
    return index >= vm_settings.static_pages ? 0
           : vm_first_pages[index]           ? vm_first_pages[index]
                                             : vm_zero_page;
  }
  if (address >> vm_settings.arena_bits > vm_settings.most_threads) return 0;
  if (!vm_is_in_heap(address))
    return vm_in_arena(address) >> vm_settings.local_bits < vm_settings.thread_locals ? vm_zero_page
                                                                                      : vm_fresh_page;
  const struct vm_entry* block = vm_find(vm_region_of(address) + 1);
  return !block ? 0 : block->value & 1 ? vm_zero_page : vm_fresh_page;
}

// Moves bytes between memory and three arrays like those of a page.
static void vm_transfer(vm_word address, vm_word size, unsigned char* bytes, unsigned char* unknown,
                        unsigned char* symbols, int writes) {
  for (vm_word done = 0, part = 0; done < size; done += part) {
    const unsigned offset = (address + done) % VM_PAGE;
    const vm_word key = address + done - offset;
    const struct vm_entry* entry = vm_find(key);
    const unsigned first = writes || !entry ? vm_first_page(key) : 0, before = entry ? entry->value : first;
    part = size - done < VM_PAGE - offset ? size - done : VM_PAGE - offset;
    const struct vm_page* page = (const struct vm_page*)vm_contents(before ? before : vm_fresh_page);
    if (!writes) {
      memcpy(bytes + done, page->bytes + offset, part);
      memcpy(unknown + done, page->unknown + offset, part);
      memcpy(symbols + done, page->symbols + offset, part);
      continue;
    }
    union vm_page_words it = {*page};
    memcpy(it.page.bytes + offset, bytes + done, part);
    memcpy(it.page.unknown + offset, unknown + done, part);
    memcpy(it.page.symbols + offset, symbols + done, part);
    const unsigned after = vm_intern_page(&it);
    if (before && after != before) vm_replace(key, key + 1, after == first ? 0 : &after);
  }
}

static struct vm_value vm_load(vm_word address, unsigned size) {
  struct vm_value it = vm_known(0);
  unsigned char bytes[8] = {0}, symbols[8] = {0};
  vm_transfer(address, size, bytes, (unsigned char*)&it.unknown, symbols, 0);
  memcpy(&it.bits, bytes, sizeof bytes);
  if (!it.unknown) return it;
  int is_symbol = symbols[0] != 0;
  for (unsigned at = 0; at < size; at++) {
    const struct vm_symbol* symbol = &vm_symbols[symbols[at]];
    is_symbol &= symbols[at] == symbols[0] && bytes[at] == (size << 4 | at);
    if (!symbols[at]) continue;
    it.bits &= ~(0xffULL << 8 * at);
    if (symbol->low != symbol->high) continue;
    it.bits |= (vm_word)(symbol->low >> 8 * (bytes[at] & 15) & 0xff) << 8 * at;
    it.unknown &= ~(0xffULL << 8 * at);
  }
  return is_symbol && it.unknown ? (struct vm_value){0, ~0ULL, symbols[0]} : it;
}

static void vm_store(vm_word address, unsigned size, struct vm_value it) {
  unsigned char symbols[8];
  memset(symbols, it.symbol, sizeof symbols);
  if (it.symbol) it.bits = 0x0706050403020100ULL | 0x1010101010101010ULL * size;
  vm_transfer(address, size, (unsigned char*)&it.bits, (unsigned char*)&it.unknown, symbols, 1);
}

// Room for `size` bytes in each of the three arrays of `vm_transfer`.
static unsigned char* vm_scratch(vm_word size) {
  static unsigned char* bytes;
  static vm_word room;
  if (size >= room) bytes = vm_resize(bytes, 3 * (room = 2 * size + 1));
  return bytes;
}

static void vm_copy(vm_word to, vm_word from, vm_word size) {
  unsigned char* bytes = vm_scratch(size);
  vm_transfer(from, size, bytes, bytes + size, bytes + 2 * size, 0);
  vm_transfer(to, size, bytes, bytes + size, bytes + 2 * size, 1);
}

static vm_word vm_block_size(vm_word address) {
  const struct vm_entry* block = vm_is_in_heap(address) ? vm_find(address + 1) : 0;
  return block ? block->value / 2 : VM_UNKNOWN_SIZE;
}
static vm_word vm_regions_for(vm_word size) {
  return size == VM_UNKNOWN_SIZE || size == 0 ? 1 : ((size - 1) >> vm_settings.region_bits) + 1;
}

// Drops all that a block holds. `start` is 0 for a fresh block, 1 for a zeroed one, and negative to free it.
static void vm_reset_block(vm_word address, vm_word size, int start) {
  for (vm_word index = 0, region = 1ULL << vm_settings.region_bits; index < vm_regions_for(size); index++) {
    const unsigned value = 2 * (size - index * region) + start;
    vm_replace(address + index * region, address + (index + 1) * region, 0);
    if (start >= 0) vm_replace(address + index * region + 1, address + index * region + 2, &value);
  }
}

static void vm_fill(vm_word address, struct vm_value value, vm_word size) {
  if (!value.bits && !value.unknown && vm_block_size(address) == size)
    return vm_reset_block(address, size, 1);
  unsigned char* bytes = vm_scratch(size);
  memset(bytes, value.bits, size);
  memset(bytes + size, value.unknown, size);
  memset(bytes + 2 * size, 0, size);
  vm_transfer(address, size, bytes, bytes + size, bytes + 2 * size, 1);
}

// In the first free regions of the thread's arena; 0 if there are none.
static vm_word vm_allocate(unsigned thread, vm_word size, int zeroed) {
  const vm_word region = 1ULL << vm_settings.region_bits;
  vm_word found = vm_arena_of(thread) + vm_stack_bytes();
  unsigned blocks = 0;
  for (vm_word at = found; at < found + vm_regions_for(size) * region; at += region) {
    if (at >= vm_arena_of(thread + 1)) return 0;
    if (!vm_find(at + 1)) continue;
    at += (vm_regions_for(vm_block_size(at)) - 1) * region;
    found = at + region;
    if (++blocks >= vm_settings.most_blocks) return 0;
  }
  vm_reset_block(found, size, zeroed);
  return found;
}

// The object that may be written at an address. It is empty if there is none.
static void vm_object_at(vm_word address, vm_word* begin, vm_word* end) {
  *begin = *end = address;
  if (!vm_first_page(address)) return;
  if (vm_is_in_heap(address)) {
    const vm_word size = vm_block_size(*begin = vm_region_of(address));
    *end = *begin + (size == VM_UNKNOWN_SIZE ? 1 << 16 : size);
  } else if (!vm_is_static(address)) {
    *end = (*begin = address & ~vm_mask(vm_settings.local_bits)) + (1ULL << vm_settings.local_bits);
  }
  for (unsigned index = 0; vm_is_static(address) && index < vm_settings.objects; index++) {
    if (address - VM_FIRST_STATIC < vm_objects[index].begin ||
        address - VM_FIRST_STATIC >= vm_objects[index].end)
      continue;
    *begin = VM_FIRST_STATIC + (vm_word)vm_objects[index].begin;
    *end = VM_FIRST_STATIC + (vm_word)vm_objects[index].end;
  }
}
