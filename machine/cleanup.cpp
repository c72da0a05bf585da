#include "machine/cleanup.h"

#include <boost/container/flat_set.hpp>

namespace weft::machine {
namespace {

using LiveSet = boost::container::flat_set<std::uint32_t>;

bool isTest(const vm_instruction& it) { return it.op == VM_BRANCH || it.op == VM_CHOOSE; }

/// What a replay needs to follow a run: the choices, and the order of all that threads share.
bool isEvent(const vm_instruction& it) {
  if (it.op == VM_BRANCH || it.op == VM_PIN) return (it.flags & VM_LIBRARY) == 0;
  if (it.op == VM_STOP) return it.from == VM_FAILED || it.from == VM_ENDED;
  if (it.op >= VM_LOAD && it.op <= VM_FREE) return it.op != VM_ALLOCATE && (it.flags & VM_PRIVATE) == 0;
  return it.op == VM_CHOOSE || it.op == VM_BEGIN || it.op == VM_SPAWN;
}

class Cleaner {
 public:
  Cleaner(Code& code, const CleanupOptions& options) : code_(&code), options_(options) {}

  void run() {
    compact();
    for (const auto& [begin, end] : ranges_) findLive(begin, end);
    compact();
    for (vm_instruction& it : code_->instructions) {
      if (isEvent(it)) it.flags |= VM_EVENT;
    }
  }

 private:
  /// An empty loop keeps one jump.
  std::uint32_t pastJumps(std::uint32_t index) const {
    std::set<std::uint32_t> seen;
    while (code_->instructions[index].op == VM_JUMP && seen.insert(index).second)
      index = code_->instructions[index].next;
    return index;
  }

  std::vector<std::uint32_t> postorderFrom(std::uint32_t entry, std::vector<bool>& seen) {
    std::vector<std::uint32_t> order;
    for (std::vector<std::pair<std::uint32_t, bool>> open{{entry, false}}; !open.empty();) {
      const auto [index, isDone] = pop(open);
      if (isDone) order.push_back(index);
      if (isDone || seen[index]) continue;
      seen[index] = true;
      open.emplace_back(index, true);
      vm_instruction& it = code_->instructions[index];
      if (!successorsOf(it).empty()) it.next = pastJumps(it.next);
      if (isTest(it)) it.other = pastJumps(it.other);
      // The exit of a loop is visited first, and so comes after its body.
      for (const std::uint32_t next : successorsOf(it)) open.emplace_back(next, false);
    }
    return order;
  }

  void compact() {
    std::vector<vm_instruction> kept;
    std::vector<bool> seen(code_->instructions.size());
    std::vector<std::uint32_t> moved(seen.size());
    ranges_.clear();
    for (vm_function& function : code_->functions) {
      if (function.registers == 0) continue;
      std::vector<std::uint32_t> order = postorderFrom(pastJumps(function.entry), seen);
      function.entry = static_cast<std::uint32_t>(kept.size());
      while (!order.empty()) {
        moved[order.back()] = static_cast<std::uint32_t>(kept.size());
        kept.push_back(code_->instructions[pop(order)]);
      }
      ranges_.emplace_back(function.entry, kept.size());
    }
    for (std::uint32_t index = 0; index < kept.size(); ++index) {
      vm_instruction& it = kept[index];
      it.next = successorsOf(it).empty() ? index : moved[it.next];
      if (isTest(it)) it.other = moved[it.other];
      for (const std::uint32_t next : successorsOf(it)) kept[next].flags |= next <= index ? VM_LOOP : 0U;
    }
    code_->instructions = std::move(kept);
  }

  bool isRemovable(const vm_instruction& it) const {
    return !options_.keepsUnused &&
           (it.op < VM_LOAD || (it.op == VM_LOAD && (!options_.keepsLoads || (it.flags & VM_PRIVATE) != 0)));
  }

  /// Turns what is live after an instruction into what is live before it. Returns whether the instruction is
  /// needed.
  bool transfer(const vm_instruction& it, LiveSet& live) const {
    if (live.erase(static_cast<std::uint32_t>(it.result)) == 0 && isRemovable(it)) return false;
    for (const std::uint32_t result : code_->list(it.op == VM_CALL ? it.from : 0)) live.erase(result);
    const auto use = [&](int operand) {
      if (operand > 0) live.insert(static_cast<std::uint32_t>(operand));
    };
    for (const int operand : {it.a, it.b, it.c}) use(operand);
    for (const std::uint32_t operand : code_->list(it.op == VM_CALL || it.op == VM_RETURN ? it.other : 0))
      use(static_cast<int>(operand));
    return true;
  }

  void findLive(std::uint32_t begin, std::uint32_t end) {
    std::vector<LiveSet> before(end - begin);
    std::vector<bool> needed(before.size());
    // A `longjmp` may come from anywhere, so what is live after a `setjmp` is live everywhere.
    LiveSet everywhere;
    for (bool changed = true; std::exchange(changed, false);) {
      for (std::uint32_t index = end; index-- > begin;) {
        const vm_instruction& it = code_->instructions[index];
        LiveSet live = everywhere;
        for (const std::uint32_t next : successorsOf(it))
          live.insert(boost::container::ordered_unique_range, before[next - begin].begin(),
                      before[next - begin].end());
        if (it.op == VM_SET_JUMP) changed |= std::exchange(everywhere, live) != live;
        needed[index - begin] = transfer(it, live);
        live.insert(boost::container::ordered_unique_range, everywhere.begin(), everywhere.end());
        changed |= live != before[index - begin];
        before[index - begin] = std::move(live);
      }
    }
    for (std::uint32_t index = begin; index < end; ++index) {
      const LiveSet& live = before[index - begin];
      const auto [entry, isNew] = lists_.try_emplace(live, code_->lists.size());
      if (isNew) code_->lists.push_back(static_cast<std::uint32_t>(live.size()));
      if (isNew) code_->lists.insert(code_->lists.end(), live.begin(), live.end());
      vm_instruction& it = code_->instructions[index];
      it.live = entry->second;
      if (!needed[index - begin])
        it = {.op = VM_JUMP,
              .bits = it.bits,
              .next = it.next,
              .live = it.live,
              .node = it.node,
              .place = it.place};
    }
  }

  Code* code_;
  CleanupOptions options_;
  /// The instructions of each function.
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ranges_;
  std::map<LiveSet, std::uint32_t> lists_;
};

}  // namespace

boost::container::small_vector<std::uint32_t, 2> successorsOf(const vm_instruction& instruction) {
  if (isTest(instruction)) return {instruction.next, instruction.other};
  if (contains(std::array{VM_RETURN, VM_STOP, VM_FINISH, VM_LONG_JUMP}, static_cast<vm_op>(instruction.op)))
    return {};
  return {instruction.next};
}

void cleanUp(Code& code, const CleanupOptions& options) { Cleaner(code, options).run(); }

}  // namespace weft::machine
