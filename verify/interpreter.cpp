// Threads, frames and memory.
#include "verify/interpreter.h"

namespace weft::verify {

Interpreter::Interpreter(const machine::Layout& layout, const machine::Code& code, Path& path)
    : layout_(&layout),
      code_(&code),
      path_(&path),
      memory_(layout, path),
      threads_{{.frames = {frameFor(layout.header().start, layout.header().thread_locals)}}} {}

Interpreter::Frame Interpreter::frameFor(std::uint32_t function, std::uint32_t base) const {
  return {code_->functions[function].entry, function, base,
          std::vector<TermId>(code_->functions[function].registers)};
}

std::vector<const vm_instruction*> Interpreter::stackOf(std::size_t thread) const {
  std::vector<const vm_instruction*> stack;
  for (const Frame& it : threads_[thread].frames) {
    if (code_->instructions[it.at].place != 0) stack.insert(stack.begin(), &code_->instructions[it.at]);
  }
  return stack;
}

source::StatementId Interpreter::statementOf(std::size_t thread) const {
  const std::vector<const vm_instruction*> stack = stackOf(thread);
  return stack.empty() ? source::StatementId()
                       : layout_->program().nodes[ir::NodeId(stack[0]->node)].statement;
}

void Interpreter::record(Record::Kind kind, TermId value, std::uint64_t detail) {
  const std::vector<Frame>& frames = threads_[thread_].frames;
  const auto own = std::find_if(frames.rbegin(), frames.rend(), [&](const Frame& it) {
    return (code_->instructions[it.at].flags & VM_LIBRARY) == 0;
  });
  if (own == frames.rend() || (code_->instructions[own->at].place == 0 && kind != Record::Reads)) return;
  const Record made{kind, threads_[thread_].number, ir::NodeId(code_->instructions[own->at].node), value,
                    detail};
  if (kind != Record::Passes || records_.empty() || records_.back().thread != made.thread ||
      records_.back().node != made.node)
    records_.push_back(made);
}

TermId Interpreter::raw(int index) {
  if (index < 0) return path_->number(64, code_->constants[static_cast<std::size_t>(-1 - index)]);
  if (index == 0) return path_->unknown(64, ir::NodeId(now_->node));
  TermId& held = frame().registers[static_cast<std::size_t>(index)];
  if (!held) held = path_->input(64, {});
  return held;
}

TermId Interpreter::operand(int index, unsigned bits) {
  return path_->terms().cast({ir::Type::Unsigned, static_cast<std::uint8_t>(bits)}, raw(index));
}

std::optional<std::uint64_t> Interpreter::address(int index) {
  const TermId pointer = operand(index, layout_->header().pointer_bits);
  const auto known = path_->constantOf(pointer);
  if (!known && (now_->flags & VM_LENIENT) == 0) path_->dependOn(pointer);
  return known && memory_.isValid(*known) ? known : std::nullopt;
}

// The recursion below is bounded: each level overwrites the pointer that it has followed, and there is a
// limit.
void Interpreter::forget(std::uint64_t at, unsigned depth) {
  constexpr unsigned kDeepest = 64;
  auto [begin, end] = memory_.objectAt(at);
  if (now_->from == VM_TO_END) begin = at;
  const unsigned width = layout_->header().pointer_bits / 8;
  threads_[thread_].touched.emplace_back(begin, end);
  for (std::uint64_t word = begin; word < std::min(end, begin + VM_LONGEST_COPY); word += width) {
    const auto pointer = now_->from == VM_REACHABLE && depth < kDeepest
                             ? path_->constantOf(memory_.load(word, width))
                             : std::nullopt;
    memory_.store(word, std::min<std::uint64_t>(width, end - word),
                  path_->unknown(8 * width, ir::NodeId(now_->node)));
    if (pointer) forget(*pointer, depth + 1);
  }
}

TermId Interpreter::access() {
  const bool isScalar = now_->op == VM_LOAD || now_->op == VM_STORE;
  const auto size = now_->op == VM_COPY || now_->op == VM_FILL ? path_->constantOf(raw(now_->c))
                                                               : (isScalar ? now_->bits / 8 : 1);
  const TermId done = path_->number(now_->bits, 0);
  // A function without a body need not write, and a run in which it does not is surely real.
  if (size == 0 || (now_->flags & VM_FOREIGN) != 0) return done;
  const auto at = address(now_->a);
  // An access may race with the `free` that has made it invalid.
  const std::uint64_t first = path_->constantOf(operand(now_->a, layout_->header().pointer_bits)).value_or(0);
  threads_[thread_].touched = {{first, first + size.value_or(0)}};
  threads_[thread_].mayNotTouch = (now_->flags & VM_VAGUE) != 0 || now_->op == VM_FORGET
                                      ? std::optional(ir::NodeId(now_->node))
                                      : std::nullopt;
  if (at && (now_->flags & VM_VAGUE) != 0)
    threads_[thread_].touched = {{first, std::max(first + 1, memory_.objectAt(first).second)}};
  if (!at || !size || *size > VM_LONGEST_COPY) return (now_->flags & VM_LENIENT) != 0 ? unknown() : TermId();
  if (now_->op == VM_LOAD) return memory_.load(*at, now_->bits / 8);
  if (now_->op == VM_STORE) {
    memory_.store(*at, now_->bits / 8, operand(now_->b, now_->bits));
    if (now_->place != 0) record(Record::Stores, operand(now_->b, now_->bits), *at);
  } else if (now_->op == VM_FILL) {
    const TermId byte = operand(now_->b, 8);
    memory_.fill(*at, byte, *size);
  } else if (now_->op == VM_FORGET) {
    forget(*at, 0);
  } else if (now_->op == VM_FREE) {
    if (!memory_.sizeOf(*at)) return {};
    threads_[thread_].touched = {{*at, memory_.release(*at)}};
  } else {
    const auto from = address(now_->b);
    if (!from) return {};
    threads_[thread_].touched.emplace_back(*from, *from + *size);
    memory_.copy(*at, *from, *size);
  }
  return done;
}

TermId Interpreter::coordinate() {
  Thread& self = threads_[thread_];
  const std::uint64_t first = now_->a != 0 ? path_->constantOf(raw(now_->a)).value_or(0) : 0;
  if (now_->op == VM_BEGIN) ++self.depth;
  if ((now_->op == VM_END || now_->op == VM_BLOCK) && self.depth > 0) --self.depth;
  if (now_->op == VM_BLOCK) self.holder = first;
  if (now_->op == VM_RELEASE && first - 1 < threads_.size() && threads_[first - 1].frames.empty())
    threads_[first - 1].number = 0;
  if (now_->op != VM_SPAWN) return path_->number(now_->bits, 0);
  Thread made{.frames = {frameFor((first - VM_FIRST_FUNCTION) / VM_FUNCTION_SPACING,
                                  layout_->header().thread_locals)},
              .number = ++created_};
  made.frames[0].registers[code_->list(code_->functions[made.frames[0].function].parameters)[0]] =
      raw(now_->b);
  record(Record::Creates, {}, made.number);
  youngest_ = 1;
  while (youngest_ < threads_.size() && threads_[youngest_].number != 0) ++youngest_;
  if (youngest_ == VM_MOST_THREADS) return {};
  threads_.resize(std::max(threads_.size(), youngest_ + 1));
  threads_[youngest_] = std::move(made);
  return path_->number(now_->bits, youngest_ + 1);
}

bool Interpreter::call() {
  const TermId callee = operand(now_->a, now_->bits);
  const std::uint64_t index =
      (path_->constantOf(callee).value_or(0) - VM_FIRST_FUNCTION) / VM_FUNCTION_SPACING;
  if (index >= code_->functions.size() || code_->functions[index].registers == 0) {
    // A library that is given no function calls none.
    for (const std::uint32_t result : code_->list(now_->from)) frame().registers[result] = unknown();
    if ((now_->flags & VM_LENIENT) != 0) frame().at = now_->next;
    return (now_->flags & VM_LENIENT) != 0;
  }
  const vm_function& function = code_->functions[index];
  Frame made = frameFor(index, frame().base + code_->functions[frame().function].locals);
  const auto parameters = code_->list(function.parameters);
  std::size_t position = 0;
  for (const std::uint32_t argument : code_->list(now_->other)) {
    if (position < parameters.size()) {
      made.registers[parameters[position]] = raw(static_cast<int>(argument));
    } else if (function.variadic != 0) {
      memory_.store(
          memory_.localAt(thread_, made.base + function.variadic - 1) + (8 * (position - parameters.size())),
          8, operand(static_cast<int>(argument), 64));
    }
    ++position;
  }
  threads_[thread_].frames.push_back(std::move(made));
  return threads_[thread_].frames.size() <= VM_DEEPEST_CALL;
}

void Interpreter::popFrame() {
  memory_.clear(memory_.localAt(thread_, frame().base),
                memory_.localAt(thread_, frame().base + code_->functions[frame().function].locals));
  threads_[thread_].frames.pop_back();
}

bool Interpreter::leave() {
  Thread& self = threads_[thread_];
  if (now_->op == VM_FINISH) {
    self = {.number = path_->constantOf(raw(now_->a)) == 0 ? self.number : 0};
    memory_.clear(memory_.localAt(thread_, 0),
                  memory_.localAt(thread_, 0) + (std::uint64_t{1} << (layout_->header().arena_bits - 2)));
    return true;
  }
  std::vector<TermId> values;
  std::vector<std::uint32_t> results;
  if (now_->op == VM_RETURN) {
    for (const std::uint32_t result : code_->list(now_->other))
      values.push_back(raw(static_cast<int>(result)));
    popFrame();
    if (self.frames.empty()) return true;
    std::ranges::copy(code_->list(next(thread_).from), std::back_inserter(results));
  } else {
    const auto buffer = address(now_->a);
    const auto saved = buffer ? path_->constantOf(memory_.load(*buffer, 8)) : std::nullopt;
    const auto at = static_cast<std::uint32_t>(saved.value_or(UINT32_MAX));
    if (!saved || at >= code_->instructions.size() || code_->instructions[at].op != VM_SET_JUMP ||
        *saved >> 32U >= self.frames.size())
      return false;
    values = {raw(now_->b)};
    while (self.frames.size() > (*saved >> 32U) + 1) popFrame();
    frame().at = at;
    results = {static_cast<std::uint32_t>(next(thread_).result)};
  }
  values.resize(results.size());
  for (std::size_t index = 0; index < results.size(); ++index)
    frame().registers[results[index]] = values[index];
  frame().at = next(thread_).next;
  return true;
}

Interpreter::Progress Interpreter::step(std::size_t thread, std::optional<std::uint64_t> forced,
                                        const Decide& decide) {
  now_ = &next(thread_ = thread);
  // The runtime shows only where it does something that other threads can tell.
  if (now_->place != 0 || (now_->flags & VM_EVENT) != 0) record(Record::Passes);
  if (now_->op == VM_STOP) return Progress::Stopped;
  if (now_->op == VM_CALL) return call() ? Progress::Moved : Progress::Stuck;
  if (now_->op == VM_RETURN || now_->op == VM_LONG_JUMP || now_->op == VM_FINISH)
    return leave() ? Progress::Moved : Progress::Stuck;
  const TermId value = evaluate(forced, decide);
  if (!value) return Progress::Stuck;
  if ((now_->flags & VM_NAMED) != 0 && now_->place != 0) record(Record::Assigns, value);
  frame().registers[static_cast<std::size_t>(now_->result)] = value;
  frame().at = (now_->op == VM_BRANCH || now_->op == VM_CHOOSE) && path_->constantOf(value) == 0 ? now_->other
                                                                                                 : now_->next;
  return now_->op == VM_BLOCK ? Progress::Blocked : Progress::Moved;
}

}  // namespace weft::verify
