// Chooses the functions that are worth a copy for each call. See "Calling context" in docs/design/memory.md.
#pragma once

#include "ir/program.h"

namespace weft::frontend {

class Wrappers {
 public:
  struct Summary {
    std::vector<ir::NodeId> nodes;
    /// The `Call` and `Spawn` nodes among them.
    std::vector<ir::NodeId> calls;
    std::vector<ir::NodeId> spawnSites;
    /// The nodes that one copy adds, with the copies of the wrappers that it calls.
    std::size_t weight = 0;
    /// The same, but of its callees only those count that create blocks or threads.
    std::size_t coreWeight = 0;
    /// How many nodes of the program call it directly.
    std::size_t callers = 0;
    bool addressTaken = false;
    /// It hands out a new block.
    bool allocates = false;
    bool spawns = false;
    /// It writes, locks or calls through a pointer, or returns one.
    bool usesPointers = false;
    bool wrapper = false;
    /// It is small and calls through a pointer, as the function does that a wrapper starts its threads in.
    bool trampoline = false;

    bool creates() const { return allocates || spawns; }
  };

  /// Adds to `Program::capsHit`.
  explicit Wrappers(ir::Program& program);

  const Summary& operator[](ir::FunctionId function) const { return summaries_[function]; }
  /// The function that a node calls directly, or none.
  ir::FunctionId calleeOf(ir::NodeId node) const;
  /// The allocators that a call through a pointer may reach, as far as its type tells.
  std::vector<ir::FunctionId> hooksOf(ir::NodeId node) const;

 private:
  void findAddressTaken();
  void summarise(ir::FunctionId function);
  bool handsOutBlock(ir::FunctionId function) const;
  bool isWorthCopies(ir::FunctionId function) const;

  const ir::Program* program_;
  Table<ir::FunctionId, Summary> summaries_;
  /// The allocators whose address is taken.
  std::vector<ir::FunctionId> hooks_;
};

}  // namespace weft::frontend
