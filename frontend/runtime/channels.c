// Pipes, socket pairs, eventfds and message queues, which connect the threads of the program. Any other
// descriptor gives and takes unknown bytes. A real buffer fills up much later than these do, so a full one is
// a bound of the search.

enum { FIRST_DESCRIPTOR = 1000, MOST_DESCRIPTORS = 32, QUEUE_BYTES = 256, QUEUE_MESSAGES = 16 };
enum {
  NONBLOCK = 04000,
  DONTWAIT = 0x40,
  WAITALL = 0x100,
  NOSIGNAL = 0x4000,
  STREAM = 1,
  COUNTS_DOWN = 1,
  EXCLUSIVE = 0200,
  CREATES = 0100
};

struct queue {
  byte is_stream, writers, readers, messages, most_messages;
  unsigned size;
  unsigned short sizes[QUEUE_MESSAGES], priorities[QUEUE_MESSAGES];
  byte bytes[QUEUE_BYTES];
  // Only for a message queue.
  const char* name;
  size_t longest;
};
static struct descriptor {
  struct queue *in, *out;
  // Only for an eventfd.
  unsigned long long counter;
  byte is_counter, counts_down, never_waits;
} descriptors[MOST_DESCRIPTORS];
static struct queue queues[MOST_DESCRIPTORS];
static int descriptor_count, queue_count;

static int add_descriptor(struct descriptor it) {
  vm_begin();
  const int index = descriptor_count++;
  if (index == MOST_DESCRIPTORS) vm_overflow();
  descriptors[index] = it;
  if (it.in) it.in->readers++;
  if (it.out) it.out->writers++;
  vm_end();
  return FIRST_DESCRIPTOR + index;
}
static struct queue* add_queue(int is_stream) {
  vm_begin();
  if (queue_count == MOST_DESCRIPTORS) vm_overflow();
  struct queue* it = &queues[queue_count++];
  it->is_stream = is_stream;
  vm_end();
  return it;
}
static struct descriptor* descriptor_at(int number) {
  return number >= FIRST_DESCRIPTOR && number < FIRST_DESCRIPTOR + MOST_DESCRIPTORS
             ? &descriptors[number - FIRST_DESCRIPTOR]
             : 0;
}

static int pipe2(int ends[2], int flags) {
  struct queue* it = add_queue(1);
  ends[0] = add_descriptor((struct descriptor){.in = it, .never_waits = (flags & NONBLOCK) != 0});
  ends[1] = add_descriptor((struct descriptor){.out = it});
  return 0;
}
static int pipe(int ends[2]) { return pipe2(ends, 0); }
static int socketpair(int domain, int type, int protocol, int ends[2]) {
  struct queue* there = add_queue((type & 15) == STREAM);
  struct queue* back = add_queue((type & 15) == STREAM);
  ends[0] = add_descriptor((struct descriptor){back, there, .never_waits = (type & NONBLOCK) != 0});
  ends[1] = add_descriptor((struct descriptor){there, back, .never_waits = (type & NONBLOCK) != 0});
  return 0;
}
static int eventfd(unsigned first, int flags) {
  return add_descriptor((struct descriptor){.counter = first,
                                            .is_counter = 1,
                                            .counts_down = flags & COUNTS_DOWN,
                                            .never_waits = (flags & NONBLOCK) != 0});
}
static int close(int number) {
  struct descriptor* it = descriptor_at(number);
  if (!it) return vm_unknown();
  vm_begin();
  if (it->in) it->in->readers--;
  if (it->out) it->out->writers--;
  *it = (struct descriptor){0};
  vm_end();
  return 0;
}

// Inside a section, as is `dequeue`. A message goes behind those of at least its priority.
static void enqueue(struct queue* it, const void* bytes, size_t size, unsigned priority) {
  if (size > QUEUE_BYTES - it->size || it->messages == QUEUE_MESSAGES) vm_overflow();
  unsigned at = it->size;
  if (!it->is_stream) {
    int index = it->messages++;
    for (; index > 0 && it->priorities[index - 1] < priority; index--) {
      at -= it->sizes[index] = it->sizes[index - 1];
      it->priorities[index] = it->priorities[index - 1];
    }
    it->sizes[index] = size;
    it->priorities[index] = priority;
  }
  vm_copy(it->bytes + at + size, it->bytes + at, it->size - at);
  vm_copy(it->bytes + at, bytes, size);
  it->size += size;
}
static size_t dequeue(struct queue* it, void* bytes, size_t room) {
  const size_t there = it->is_stream ? it->size : it->sizes[0];
  const size_t given = there < room ? there : room;
  const size_t taken = it->is_stream ? given : there;
  vm_copy(bytes, it->bytes, given);
  it->size -= taken;
  vm_copy(it->bytes, it->bytes + taken, it->size);
  bzero(it->bytes + it->size, taken);
  if (!it->messages) return given;
  it->messages--;
  for (int index = 0; index < it->messages; index++) {
    it->sizes[index] = it->sizes[index + 1];
    it->priorities[index] = it->priorities[index + 1];
  }
  it->sizes[it->messages] = it->priorities[it->messages] = 0;
  return given;
}

static int can_read(const struct descriptor* it, size_t least) {
  if (it->is_counter) return it->counter > 0;
  return !it->in || !it->in->writers || (it->in->is_stream ? it->in->size >= least : it->in->messages > 0);
}
static long recv(int number, void* bytes, size_t room, int flags) {
  struct descriptor* it = descriptor_at(number);
  if (!it) {
    pthread_testcancel();
    vm_fill(bytes, vm_unknown(), room);
    return vm_unknown();
  }
  if (flags & ~(DONTWAIT | WAITALL)) vm_refuse();
  const size_t least = flags & WAITALL ? room : room > 0;
  AWAIT(it->never_waits || (flags & DONTWAIT) || can_read(it, least) || is_cancelled(), 0);
  long result = sizeof it->counter;
  if (is_cancelled() || !can_read(it, least)) {
    result = fail_with(EAGAIN);
  } else if (it->is_counter ? room < sizeof it->counter : !it->in) {
    result = fail_with(EINVAL);
  } else if (it->is_counter) {
    const unsigned long long value = it->counts_down ? 1 : it->counter;
    it->counter -= value;
    vm_copy(bytes, &value, sizeof value);
  } else {
    result = dequeue(it->in, bytes, room);
  }
  end_at_cancellation_point();
  return result;
}
static long send(int number, const void* bytes, size_t size, int flags) {
  struct descriptor* it = descriptor_at(number);
  pthread_testcancel();
  if (!it) return vm_unknown();
  long result = size;
  vm_begin();
  if (it->is_counter ? size < sizeof it->counter : !it->out) {
    result = fail_with(EINVAL);
  } else if (it->is_counter) {
    unsigned long long value;
    vm_copy(&value, bytes, result = sizeof value);
    it->counter += value;
  } else if (it->out->readers) {
    enqueue(it->out, bytes, size, 0);
  } else {
    // What SIGPIPE does is not known.
    if (!(flags & NOSIGNAL)) vm_refuse();
    result = fail_with(EPIPE);
  }
  vm_end();
  return result;
}
static long read(int number, void* bytes, size_t room) { return recv(number, bytes, room, 0); }
static long write(int number, const void* bytes, size_t size) { return send(number, bytes, size, 0); }
static int eventfd_read(int number, unsigned long long* value) {
  return read(number, value, sizeof *value) < 0 ? -1 : 0;
}
static int eventfd_write(int number, unsigned long long value) {
  return write(number, &value, sizeof value) < 0 ? -1 : 0;
}

// No queue exists before the program starts. The defaults are Linux's.
static int mq_open(const char* name, int flags, unsigned mode, const long* attributes) {
  enum { ENOENT = 2, EEXIST = 17, DEFAULT_MESSAGES = 10, DEFAULT_LENGTH = 8192 };
  vm_begin();
  struct queue* it = 0;
  for (int index = 0; index < queue_count; index++)
    if (queues[index].name && !strcmp((const byte*)queues[index].name, (const byte*)name))
      it = &queues[index];
  const int error = it ? (flags & CREATES) && (flags & EXCLUSIVE) ? EEXIST : 0 : flags & CREATES ? 0 : ENOENT;
  if (!it && !error) {
    it = add_queue(0);
    it->name = strdup(name);
    it->most_messages = attributes ? attributes[1] : DEFAULT_MESSAGES;
    it->longest = attributes ? attributes[2] : DEFAULT_LENGTH;
  }
  vm_end();
  return error ? fail_with(error)
               : add_descriptor((struct descriptor){it, it, .never_waits = (flags & NONBLOCK) != 0});
}
static int mq_close(int number) { return close(number); }
static int mq_unlink(const char* name) {
  vm_begin();
  for (int index = 0; index < queue_count; index++)
    if (queues[index].name && !strcmp((const byte*)queues[index].name, (const byte*)name))
      queues[index].name = 0;
  vm_end();
  return 0;
}
static int send_message(int number, const void* bytes, size_t size, unsigned priority, int busy) {
  struct descriptor* it = descriptor_at(number);
  if (!it) return fail_with(EINVAL);
  AWAIT(busy || it->never_waits || size > it->out->longest || it->out->messages < it->out->most_messages ||
            is_cancelled(),
        0);
  const int error = size > it->out->longest                      ? EMSGSIZE
                    : it->out->messages < it->out->most_messages ? 0
                    : busy                                       ? busy
                                                                 : EAGAIN;
  if (!error && !is_cancelled()) enqueue(it->out, bytes, size, priority);
  end_at_cancellation_point();
  return error ? fail_with(error) : 0;
}
static long receive_message(int number, void* bytes, size_t room, unsigned* priority, int busy) {
  struct descriptor* it = descriptor_at(number);
  if (!it) return fail_with(EINVAL);
  AWAIT(busy || it->never_waits || room < it->in->longest || it->in->messages > 0 || is_cancelled(), 0);
  const int error = room < it->in->longest ? EMSGSIZE : it->in->messages > 0 ? 0 : busy ? busy : EAGAIN;
  const unsigned first = it->in->priorities[0];
  const long size = error || is_cancelled() ? fail_with(error) : dequeue(it->in, bytes, room);
  end_at_cancellation_point();
  if (priority && !error) *priority = first;
  return size;
}
static int mq_send(int number, const void* bytes, size_t size, unsigned priority) {
  return send_message(number, bytes, size, priority, 0);
}
static int mq_timedsend(int number, const void* bytes, size_t size, unsigned priority) {
  return send_message(number, bytes, size, priority, ETIMEDOUT);
}
static long mq_receive(int number, void* bytes, size_t room, unsigned* priority) {
  return receive_message(number, bytes, room, priority, 0);
}
static long mq_timedreceive(int number, void* bytes, size_t room, unsigned* priority) {
  return receive_message(number, bytes, room, priority, ETIMEDOUT);
}
