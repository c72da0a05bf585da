// Values, and the choices that a test of an unknown one makes. A value has known bits and unknown ones, or is
// a symbol: some number in an interval that tests narrow, cut to the width in which it is used.

struct vm_value {
  // An unknown bit is 0 in `bits`.
  vm_word bits, unknown;
  // Counts from 1.
  unsigned symbol;
};

struct vm_symbol {
  vm_wide low, high;
  // What it has cost to take values off the ends one by one, as a loop up to an input does, and who did that
  // last.
  unsigned peeled, peeler;
};

// An operator is applied to each value of a symbol with at most VM_FEW. An index takes each value of one with
// at most VM_MANY.
enum { VM_MOST_SYMBOLS = 32, VM_FEW = 8, VM_MANY = 256, VM_PEEL_COST = 8 };
static struct vm_symbol vm_symbols[VM_MOST_SYMBOLS + 1];
static unsigned vm_symbols_in_use;

// A step makes at most one choice: `vm_choice`, out of `vm_choices`. If it needs a second, `vm_halts` is set,
// and the step ends before the instruction. So an instruction must change nothing but intervals before it has
// made its choices.
static unsigned vm_choice, vm_choices, vm_halts;
// Set if the instruction cannot be carried out.
static enum vm_status vm_trouble;
static const struct vm_instruction* vm_now;

static void vm_note(enum vm_status limit);

static unsigned vm_choose(unsigned count) {
  if (vm_choices) vm_halts = 1;
  if (vm_halts) return 0;
  vm_choices = count;
  return vm_choice;
}

static inline struct vm_value vm_known(vm_word bits) { return (struct vm_value){bits, 0, 0}; }
static inline struct vm_value vm_anything(void) { return (struct vm_value){0, ~0ULL, 0}; }
static inline struct vm_value vm_uninitialised(void) {
  return vm_settings.options & VM_STANDS_ALONE ? vm_known(0) : vm_anything();
}
static inline vm_wide vm_lowest(unsigned bits, int is_signed) {
  return is_signed ? -((vm_wide)1 << (bits - 1)) : 0;
}
static inline vm_wide vm_number(vm_word value, unsigned bits, int is_signed) {
  return is_signed ? (vm_wide)((long long)(value << (64 - bits)) >> (64 - bits)) : (vm_wide)value;
}

static struct vm_value vm_between(vm_wide low, vm_wide high) {
  if (!~vm_symbols_in_use) return vm_anything();
  const unsigned index = __builtin_ctz(~vm_symbols_in_use);
  vm_symbols_in_use |= 1U << index;
  memset(&vm_symbols[index + 1], 0, sizeof *vm_symbols);
  vm_symbols[index + 1].low = low;
  vm_symbols[index + 1].high = high;
  return (struct vm_value){0, ~0ULL, index + 1};
}

static struct vm_value vm_fresh(unsigned bits, int is_signed) {
  return vm_between(vm_lowest(bits, is_signed), vm_lowest(bits, is_signed) + vm_mask(bits));
}

static inline struct vm_value vm_cut(struct vm_value it, unsigned bits) {
  if (it.symbol && vm_symbols[it.symbol].low == vm_symbols[it.symbol].high)
    it = vm_known(vm_symbols[it.symbol].low);
  it.bits &= vm_mask(bits);
  it.unknown &= vm_mask(bits);
  return it;
}

static void vm_narrow(struct vm_symbol* it, vm_wide low, vm_wide high) {
  if (vm_halts) return;
  const unsigned here = vm_now - vm_code;
  if (high - low < VM_MANY) {
    it->peeled = it->peeler = 0;
  } else if ((it->high - it->low) - (high - low) <= 2) {
    it->peeled += it->peeler == here ? VM_PEEL_COST : 1;
    it->peeler = here;
    if (it->peeled > VM_PEEL_COST * (abs(vm_settings.highest_input) + 3)) vm_trouble = VM_TOO_MANY_VALUES;
  }
  it->low = low;
  it->high = high;
}

static int vm_is_below(struct vm_symbol* it, vm_wide bound) {
  if (it->high < bound || it->low >= bound) return it->high < bound;
  const int below = vm_choose(2) == 0;
  vm_narrow(it, below ? it->low : bound, below ? bound - 1 : it->high);
  return below;
}

static int vm_is_exactly(struct vm_symbol* it, vm_wide value) {
  if (value < it->low || value > it->high || it->low == it->high)
    return value == it->low && value == it->high;
  const unsigned side = vm_choose(1 + (it->low < value) + (value < it->high));
  const int above = side == 1 && value < it->high;
  vm_narrow(it,
            side == 0 ? value
            : above   ? value + 1
                      : it->low,
            side == 0 ? value
            : above   ? it->high
                      : value - 1);
  return side == 0;
}

// Whether the symbol, in a type, is its own value less one constant, which is `shift`. It may choose to make
// that so.
static int vm_fits(struct vm_symbol* it, unsigned bits, int is_signed, int may_choose, vm_wide* shift) {
  const vm_wide span = (vm_wide)1 << bits;
  *shift = (it->low - vm_lowest(bits, is_signed)) & -span;
  const vm_wide wraps_at = *shift + vm_lowest(bits, is_signed) + span;
  if (it->high < wraps_at) return 1;
  if (!may_choose || it->high >= wraps_at + span) return 0;
  if (!vm_is_below(it, wraps_at)) *shift += span;
  return 1;
}

// Chooses one value for a symbol. Of very many, only those near the range of inputs are tried.
static void vm_pin(struct vm_symbol* it) {
  if (it->high - it->low >= VM_MANY) {
    const vm_wide lowest = vm_settings.lowest_input, highest = vm_settings.highest_input;
    const vm_wide low = it->low > highest   ? it->low
                        : it->high < lowest ? it->high - (highest - lowest)
                                            : lowest;
    if (highest - lowest < it->high - it->low && !(vm_settings.options & VM_STANDS_ALONE))
      vm_note(VM_TOO_MANY_VALUES);
    if (it->high > low + (highest - lowest)) it->high = low + (highest - lowest);
    if (it->low < low) it->low = low;
  }
  while (it->low < it->high && !vm_halts) {
    const vm_wide count = it->high - it->low + 1, parts = count == 2 ? 2 : 3, part = vm_choose(parts);
    vm_narrow(it, it->low + count * part / parts, it->low + count * (part + 1) / parts - 1);
  }
}

static double vm_real(vm_word value, unsigned bits) {
  union {
    vm_word bits;
    double wide;
  } wide = {value};
  union {
    unsigned bits;
    float narrow;
  } narrow = {(unsigned)value};
  return bits == 32 ? narrow.narrow : wide.wide;
}

static struct vm_value vm_of_real(double value, unsigned bits) {
  union {
    double wide;
    vm_word bits;
  } wide = {value};
  union {
    float narrow;
    unsigned bits;
  } narrow = {(float)value};
  return vm_known(bits == 32 ? narrow.bits : wide.bits);
}

static int vm_compare(unsigned op, struct vm_value a, struct vm_value b) {
  const unsigned bits = vm_now->bits, is_signed = vm_now->flags & VM_SIGNED;
  if (op == VM_NOT_EQUAL) return !vm_compare(VM_EQUAL, a, b);
  if (vm_now->flags & VM_FLOAT) {
    const double left = vm_real(a.bits, bits), right = vm_real(b.bits, bits);
    return a.unknown | b.unknown ? vm_choose(2)
           : op == VM_EQUAL      ? left == right
           : op == VM_LESS       ? left < right
                                 : left <= right;
  }
  const vm_wide left = vm_number(a.bits, bits, is_signed), right = vm_number(b.bits, bits, is_signed);
  if (!(a.unknown | b.unknown) || (a.symbol && a.symbol == b.symbol))
    return op == VM_EQUAL ? left == right : op == VM_LESS ? left < right : left <= right;
  struct vm_symbol *first = &vm_symbols[a.symbol], *second = &vm_symbols[b.symbol];
  vm_wide shift = 0, other = 0;
  if (a.symbol && !b.unknown && vm_fits(first, bits, is_signed, 1, &shift))
    return op == VM_EQUAL ? vm_is_exactly(first, right + shift)
                          : vm_is_below(first, right + shift + (op == VM_LESS_EQUAL));
  if (b.symbol && !a.unknown && vm_fits(second, bits, is_signed, 1, &shift))
    return op == VM_EQUAL ? vm_is_exactly(second, left + shift)
                          : !vm_is_below(second, left + shift + (op == VM_LESS));
  if (a.symbol && b.symbol && vm_fits(first, bits, is_signed, 0, &shift) &&
      vm_fits(second, bits, is_signed, 0, &other)) {
    if (first->high - shift < second->low - other) return op != VM_EQUAL;
    if (first->low - shift > second->high - other) return 0;
  }
  if (op == VM_EQUAL && (a.bits ^ b.bits) & ~(a.unknown | b.unknown)) return 0;
  return vm_choose(2);
}

static struct vm_value vm_cast(struct vm_value a) {
  const unsigned from = vm_now->from, to = vm_now->bits, flags = vm_now->flags, is_signed = flags & VM_SIGNED;
  if (flags & (VM_FLOAT | VM_TO_FLOAT)) {
    if (a.unknown) return vm_anything();
    const vm_wide number = vm_number(a.bits, from, is_signed);
    if (!(flags & VM_FLOAT)) return vm_of_real(to == 32 ? (float)number : (double)number, to);
    const double real = vm_real(a.bits, from), lowest = vm_lowest(to, flags & VM_TO_SIGNED);
    if (flags & VM_TO_FLOAT) return vm_of_real(real, to);
    return real >= lowest && real < lowest + (double)((vm_wide)1 << to) ? vm_known((vm_wide)real)
           : real > lowest - 1 && real < lowest                         ? vm_known((vm_wide)lowest)
                                                                        : vm_anything();
  }
  if (!a.symbol)
    return (struct vm_value){vm_number(a.bits, from, is_signed), vm_number(a.unknown, from, is_signed), 0};
  vm_wide shift = 0;
  if (to <= from || (vm_fits(&vm_symbols[a.symbol], from, is_signed, 0, &shift) && shift == 0))
    return (struct vm_value){0, ~0ULL, a.symbol};
  return vm_fresh(from, is_signed);
}

static struct vm_value vm_compute_reals(double left, double right) {
  const unsigned op = vm_now->op;
  return vm_of_real(op == VM_ADD        ? left + right
                    : op == VM_SUBTRACT ? left - right
                    : op == VM_MULTIPLY ? left * right
                                        : left / right,
                    vm_now->bits);
}

// An operator on unknown bits.
static struct vm_value vm_estimate(struct vm_value a, struct vm_value b) {
  const unsigned op = vm_now->op, bits = vm_now->bits, is_signed = vm_now->flags & VM_SIGNED;
  const vm_wide right = vm_number(b.bits, bits, is_signed);
  struct vm_value made = vm_anything();
  if (op == VM_AND)
    made = (struct vm_value){a.bits & b.bits,
                             (a.unknown | b.unknown) & (a.bits | a.unknown) & (b.bits | b.unknown), 0};
  if (op == VM_OR) made = (struct vm_value){a.bits | b.bits, (a.unknown | b.unknown) & ~(a.bits | b.bits), 0};
  if (op == VM_XOR)
    made = (struct vm_value){(a.bits ^ b.bits) & ~(a.unknown | b.unknown), a.unknown | b.unknown, 0};
  if (op == VM_SHIFT_LEFT && !b.unknown && b.bits < bits)
    made = (struct vm_value){a.bits << b.bits, a.unknown << b.bits, 0};
  if (op == VM_SHIFT_RIGHT && !b.unknown && b.bits < bits)
    made = (struct vm_value){vm_number(a.bits, bits, is_signed) >> b.bits,
                             vm_number(a.unknown, bits, is_signed) >> b.bits, 0};
  if (op == VM_MULTIPLY && (!(a.bits | a.unknown) || !(b.bits | b.unknown))) return vm_known(0);
  vm_wide shift = 0;
  const struct vm_symbol* left =
      a.symbol && vm_fits(&vm_symbols[a.symbol], bits, is_signed, 0, &shift) ? &vm_symbols[a.symbol] : 0;
  if (op == VM_REMAINDER && !b.unknown && right > 0)
    return vm_between(!is_signed || (left && left->low >= shift) ? 0 : 1 - right, right - 1);
  // A wide interval is not moved, or a loop that counts an input down would have a state for each value.
  if ((op == VM_ADD || op == VM_SUBTRACT) && !b.unknown && left && left->high - left->low < VM_MANY) {
    const vm_wide step = (op == VM_ADD ? right : -right) - shift;
    return vm_between(left->low + step, left->high + step);
  }
  made = vm_cut(made, bits);
  if (made.unknown == vm_mask(bits)) return vm_fresh(bits, is_signed);
  const int is_interval = made.unknown && (made.unknown & (made.unknown + 1)) == 0 && (a.symbol || b.symbol);
  return is_interval ? vm_between(made.bits, made.bits + made.unknown) : made;
}

static struct vm_value vm_compute(struct vm_value a, struct vm_value b) {
  const unsigned bits = vm_now->bits, is_signed = vm_now->flags & VM_SIGNED;
  if (vm_now->flags & VM_FLOAT)
    return a.unknown | b.unknown ? vm_anything()
                                 : vm_compute_reals(vm_real(a.bits, bits), vm_real(b.bits, bits));
  if (a.unknown | b.unknown) {
    if (a.symbol && vm_symbols[a.symbol].high - vm_symbols[a.symbol].low < VM_FEW)
      vm_pin(&vm_symbols[a.symbol]);
    if (b.symbol && vm_symbols[b.symbol].high - vm_symbols[b.symbol].low < VM_FEW)
      vm_pin(&vm_symbols[b.symbol]);
    a = vm_cut(a, bits);
    b = vm_cut(b, bits);
    if (vm_halts || a.unknown | b.unknown) return vm_halts ? a : vm_estimate(a, b);
  }
  switch (vm_now->op) {
    case VM_ADD: return vm_known(a.bits + b.bits);
    case VM_SUBTRACT: return vm_known(a.bits - b.bits);
    case VM_MULTIPLY: return vm_known(a.bits * b.bits);
    case VM_AND: return vm_known(a.bits & b.bits);
    case VM_OR: return vm_known(a.bits | b.bits);
    case VM_XOR: return vm_known(a.bits ^ b.bits);
    case VM_SHIFT_LEFT: return b.bits < bits ? vm_known(a.bits << b.bits) : vm_anything();
    case VM_SHIFT_RIGHT:
      return b.bits < bits ? vm_known(vm_number(a.bits, bits, is_signed) >> b.bits) : vm_anything();
    default: break;
  }
  if (b.bits == 0 && !(vm_now->flags & VM_LENIENT)) vm_trouble = VM_UNDEFINED;
  if (b.bits == 0) return b;
  const vm_wide left = vm_number(a.bits, bits, is_signed), right = vm_number(b.bits, bits, is_signed);
  return vm_known(vm_now->op == VM_DIVIDE ? left / right : left % right);
}
