#include "machine/capacity.h"

#include "machine/cleanup.h"

namespace weft::machine {
namespace {

class Estimator {
 public:
  Estimator(const Code& code, vm_op op, std::uint32_t repeats, bool countsLoops, std::uint32_t most)
      : code_(&code),
        op_(op),
        repeats_(repeats),
        countsLoops_(countsLoops),
        most_(most),
        counts_(code.functions.size()),
        called_(code.functions.size()) {
    for (const vm_instruction& it : code.instructions) {
      if (const auto callee = it.op == VM_CALL ? functionAt(it.a) : std::nullopt) called_[*callee] = true;
    }
    findTurns();
  }

  /// A function that nothing calls by name is the start, a thread's or a callback. Those others are taken to
  /// create threads `repeats` times over. Blocks are counted for each thread.
  std::uint32_t run(std::size_t start) {
    std::uint64_t others = 0;
    for (std::size_t index = 0; index < counts_.size(); ++index) {
      if (code_->functions[index].registers != 0 && !called_[index] && index != start)
        others += countOf(index, 0);
    }
    return static_cast<std::uint32_t>(
        std::min(countOf(start, 0) + (op_ == VM_SPAWN ? others * repeats_ : others), most_));
  }

 private:
  std::optional<std::size_t> functionAt(int operand) const {
    const std::uint64_t index =
        operand < 0 ? (code_->constants[static_cast<std::size_t>(-1 - operand)] - VM_FIRST_FUNCTION) /
                          VM_FUNCTION_SPACING
                    : UINT64_MAX;
    return index < code_->functions.size() && code_->functions[index].registers != 0 ? std::optional(index)
                                                                                     : std::nullopt;
  }

  std::uint64_t turnsOf(std::uint32_t first, std::uint32_t last) const {
    for (std::uint32_t index = first; countsLoops_ && index <= last; ++index) {
      const vm_instruction& it = code_->instructions[index];
      if (it.op < VM_NOT_EQUAL || it.op > VM_LESS_EQUAL) continue;
      const std::uint64_t bound = it.b < 0 ? code_->constants[static_cast<std::size_t>(-1 - it.b)] : 0;
      return bound > 0 && bound <= most_ ? bound + (it.op == VM_LESS_EQUAL ? 1 : 0) : repeats_;
    }
    return repeats_;
  }

  /// In reverse postorder, a loop lies between its first instruction and its last jump back.
  void findTurns() {
    std::map<std::uint32_t, std::uint32_t> loops;
    for (std::uint32_t index = 0; index < code_->instructions.size(); ++index) {
      for (const std::uint32_t next : successorsOf(code_->instructions[index])) {
        if (next <= index && (code_->instructions[index].flags & VM_LIBRARY) == 0) loops[next] = index;
      }
    }
    turns_.assign(code_->instructions.size(), 1);
    for (const auto& [first, last] : loops) {
      const std::uint64_t turns = turnsOf(first, last);
      for (std::uint32_t index = first; index <= last; ++index)
        turns_[index] = std::min(turns_[index] * turns, most_);
    }
  }

  // The recursion below is bounded by `kDeepest`.
  std::uint64_t countOf(std::size_t function, std::size_t depth) {
    constexpr std::size_t kDeepest = 1000;
    if (counts_[function] || depth > kDeepest) return counts_[function].value_or(0);
    if (!active_.insert(function).second) {
      recursive_.insert(function);
      return 0;
    }
    std::uint64_t count = 0;
    for (std::uint32_t index = code_->functions[function].entry, end = index + 1; index < end; ++index) {
      const vm_instruction& it = code_->instructions[index];
      for (const std::uint32_t next : successorsOf(it)) end = std::max(end, next + 1);
      const auto callee = it.op == VM_CALL ? functionAt(it.a) : std::nullopt;
      const std::uint64_t own = callee ? countOf(*callee, depth + 1) : (it.op == op_ ? 1 : 0);
      count = std::min(count + (own * turns_[index]), most_);
    }
    active_.erase(function);
    return *(counts_[function] = std::min(count * (recursive_.contains(function) ? repeats_ : 1), most_));
  }

  const Code* code_;
  vm_op op_;
  std::uint64_t repeats_;
  bool countsLoops_;
  std::uint64_t most_;
  std::vector<std::optional<std::uint64_t>> counts_;
  std::vector<bool> called_;
  std::vector<std::uint64_t> turns_;
  std::set<std::size_t> active_;
  std::set<std::size_t> recursive_;
};

}  // namespace

std::uint32_t estimate(const Code& code, ir::FunctionId start, vm_op op, std::uint32_t repeats,
                       bool countsLoops, std::uint32_t most) {
  return Estimator(code, op, repeats, countsLoops, most).run(start.index());
}

}  // namespace weft::machine
