// Allocation, which never fails, and the functions on bytes, strings and bits.

static void* malloc(size_t size) { return vm_allocate(size, 0); }
static void* calloc(size_t count, size_t size) { return vm_allocate(count * size, 1); }
static void* aligned_alloc(size_t alignment, size_t size) { return malloc(size); }
static void* memalign(size_t alignment, size_t size) { return malloc(size); }
static void* alloca(size_t size) { return malloc(size); }
static int posix_memalign(void** block, size_t alignment, size_t size) {
  *block = malloc(size);
  return 0;
}
static void free(void* block) {
  if (block) vm_free(block);
}
static void* realloc(void* old, size_t size) {
  if (!old) return malloc(size);
  void* block = size ? malloc(size) : 0;
  if (block) vm_copy(block, old, size < vm_size(old) ? size : vm_size(old));
  free(old);
  return block;
}
static void* reallocarray(void* old, size_t count, size_t size) { return realloc(old, count * size); }
static void check_array_size(size_t size) {
  if (size > vm_room()) vm_overflow();
}

static void* memmove(void* to, const void* from, size_t size) {
  vm_copy(to, from, size);
  return to;
}
static void* memcpy(void* to, const void* from, size_t size) { return memmove(to, from, size); }
static void* memset(void* to, int value, size_t size) {
  vm_fill(to, value, size);
  return to;
}
static void bzero(void* to, size_t size) { vm_fill(to, 0, size); }
static int memcmp(const byte* left, const byte* right, size_t size) {
  for (; size > 0; size--, left++, right++)
    if (*left != *right) return *left - *right;
  return 0;
}
static const byte* memchr(const byte* bytes, int wanted, size_t size) {
  for (; size > 0; size--, bytes++)
    if (*bytes == (byte)wanted) return bytes;
  return 0;
}

static size_t strnlen(const char* text, size_t most) {
  size_t length = 0;
  while (length < most && text[length]) length++;
  return length;
}
static size_t strlen(const char* text) { return strnlen(text, -1); }
static int strncmp(const byte* left, const byte* right, size_t most) {
  for (; most > 0; most--, left++, right++)
    if (*left != *right || !*left) return *left - *right;
  return 0;
}
static int strcmp(const byte* left, const byte* right) { return strncmp(left, right, -1); }
static const byte* strchr(const char* text, int wanted) {
  return memchr((const byte*)text, wanted, strlen(text) + 1);
}
static char* strcpy(char* to, const char* from) { return memmove(to, from, strlen(from) + 1); }
static char* strncpy(char* to, const char* from, size_t size) {
  return memmove(memset(to, 0, size), from, strnlen(from, size));
}
static char* strcat(char* to, const char* from) {
  strcpy(to + strlen(to), from);
  return to;
}
static char* strdup(const char* text) { return strcpy(malloc(strlen(text) + 1), text); }

static void qsort(byte* items, size_t count, size_t size, int (*compare)(const void*, const void*)) {
  for (size_t sorted = 1; sorted < count; sorted++) {
    for (byte* at = items + sorted * size; at > items && compare(at - size, at) > 0; at -= size) {
      for (byte* part = at; part < at + size; part++) {
        const byte moved = *part;
        *part = *(part - size);
        *(part - size) = moved;
      }
    }
  }
}

static int abs(int value) { return value < 0 ? -value : value; }
static long labs(long value) { return value < 0 ? -value : value; }
static int popcountll(unsigned long long bits) {
  int count = 0;
  for (; bits; bits &= bits - 1) count++;
  return count;
}
static int ctzll(unsigned long long bits) { return popcountll(~bits & (bits - 1)); }
static int clzll(unsigned long long bits) {
  int count = 64;
  for (; bits; bits >>= 1) count--;
  return count;
}
static int ffsll(unsigned long long bits) { return bits ? ctzll(bits) + 1 : 0; }
static int popcount(unsigned bits) { return popcountll(bits); }
static int popcountl(unsigned long bits) { return popcountll(bits); }
static int ctz(unsigned bits) { return ctzll(bits); }
static int ctzl(unsigned long bits) { return ctzll(bits); }
static int clz(unsigned bits) { return clzll(bits) - 32; }
static int clzl(unsigned long bits) { return clzll(bits) - (64 - 8 * sizeof bits); }
static int ffs(unsigned bits) { return ffsll(bits); }
static int ffsl(unsigned long bits) { return ffsll(bits); }
static unsigned short bswap16(unsigned short bits) { return bits << 8 | bits >> 8; }
static unsigned bswap32(unsigned bits) { return (unsigned)bswap16(bits) << 16 | bswap16(bits >> 16); }
static unsigned long long bswap64(unsigned long long bits) {
  return (unsigned long long)bswap32(bits) << 32 | bswap32(bits >> 32);
}

static _Bool test_and_set(byte* flag) { return __atomic_exchange_n(flag, 1, __ATOMIC_SEQ_CST); }
static void clear(byte* flag) { __atomic_store_n(flag, 0, __ATOMIC_SEQ_CST); }

// On an infinite run, it does not fail for no reason twice in a row. Otherwise no loop around it would surely
// end.
static int weak_exchange_succeeds(int equal) {
  static _Thread_local byte has_failed;
  if (!equal) return 0;
  if (!vm_is_temporal()) return vm_choose();
  has_failed = !has_failed && vm_choose();
  return !has_failed;
}
