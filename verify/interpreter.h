// Runs the machine's instructions on terms. It has no schedule of its own: verify/replay.h tells it which
// thread moves, and which way a test goes.
#pragma once

#include "machine/code.h"
#include "verify/symbolic_memory.h"

namespace weft::verify {

class Interpreter {
 public:
  struct Frame {
    std::uint32_t at = 0;
    std::uint32_t function = 0;
    std::uint32_t base = 0;
    /// None for one that has not been written.
    std::vector<TermId> registers;
  };
  struct Thread {
    /// Empty once it has ended.
    std::vector<Frame> frames;
    /// In the order of creation. 0 means that the machine's number is free, or is that of the main thread.
    std::size_t number = 0;
    /// How deep it is in sections.
    unsigned depth = 0;
    /// The machine's number for the thread that held what it has last blocked on, from 1.
    std::uint64_t holder = 0;
    /// The bytes of its last access.
    std::vector<std::pair<std::uint64_t, std::uint64_t>> touched;
    /// The library call that may touch fewer of them, if it is one.
    std::optional<ir::NodeId> mayNotTouch;
  };
  /// What a thread has done, for the trace.
  struct Record {
    enum Kind : std::uint8_t { Passes, Assigns, Stores, Reads, Creates };

    Kind kind = Passes;
    std::size_t thread = 0;
    /// The innermost one of the program's own.
    ir::NodeId node;
    TermId value;
    /// The address of a store; the number of a new thread; or, for an input, 1 if it is signed.
    std::uint64_t detail = 0;
  };
  enum class Progress : std::uint8_t { Moved, Blocked, Stopped, Stuck };
  /// Says which way a test goes whose condition is not constant.
  using Decide = std::function<bool(TermId condition)>;

  Interpreter(const machine::Layout& layout, const machine::Code& code, Path& path);

  const std::vector<Thread>& threads() const { return threads_; }
  SymbolicMemory& memory() { return memory_; }
  const std::vector<Record>& records() const { return records_; }
  const vm_instruction& next(std::size_t thread) const {
    return code_->instructions[threads_[thread].frames.back().at];
  }
  /// The instructions of the program's own code that the thread is in, innermost first.
  std::vector<const vm_instruction*> stackOf(std::size_t thread) const;
  source::StatementId statementOf(std::size_t thread) const;
  /// The machine's number for the thread that was created last.
  std::size_t youngest() const { return youngest_; }

  /// With `forced`, a test must go that way, and a pin must give that value. `Stuck` means that the
  /// instruction cannot be carried out on this path.
  Progress step(std::size_t thread, std::optional<std::uint64_t> forced, const Decide& decide);

 private:
  Frame& frame() { return threads_[thread_].frames.back(); }
  TermId operand(int index, unsigned bits);
  TermId raw(int index);
  TermId unknown() { return path_->unknown(now_->bits, ir::NodeId(now_->node)); }
  /// None if it is not constant, or if there is no memory there.
  std::optional<std::uint64_t> address(int index);
  void record(Record::Kind kind, TermId value = {}, std::uint64_t detail = 0);
  Frame frameFor(std::uint32_t function, std::uint32_t base) const;
  void popFrame();

  // Each gives the result, or none if the thread is stuck.
  TermId compute();
  TermId computeReal();
  TermId pin(std::optional<std::uint64_t> forced);
  TermId test(std::optional<std::uint64_t> forced, const Decide& decide);
  TermId access();
  void forget(std::uint64_t at, unsigned depth);
  TermId coordinate();
  TermId evaluate(std::optional<std::uint64_t> forced, const Decide& decide);
  bool call();
  bool leave();

  const machine::Layout* layout_;
  const machine::Code* code_;
  Path* path_;
  SymbolicMemory memory_;
  std::vector<Thread> threads_;
  std::size_t created_ = 0;
  std::size_t youngest_ = 0;
  std::vector<Record> records_;
  std::size_t thread_ = 0;
  const vm_instruction* now_ = nullptr;
};

}  // namespace weft::verify
