// Gives calls their own copies of stubs (`attributeStubs` in passes.h).
#include "frontend/passes/cloner.h"
#include "frontend/passes/passes.h"

namespace weft::frontend {

using ir::FunctionId;
using ir::NodeId;

namespace {

/// The most nodes that the copies may add. The value is a judgement: it bounds the cost of a program with
/// hundreds of bodiless functions in its tables.
constexpr std::size_t kMostGrowth = 50000;

class Attribution {
 public:
  explicit Attribution(ir::Program& program)
      : program_(&program), limit_(program.nodes.size() + kMostGrowth) {
    Table<NodeId, std::uint32_t> positions(program.nodes.size(), kNoNode);
    for (const FunctionId id : program.functions.ids()) {
      if (program.functions[id].isStub && !program.functions[id].original)
        stubs_[id] = collectNodes(program, id, positions);
    }
  }

  void run() {
    for (const NodeId id : program_->nodes.ids()) {
      const ir::Node node = program_->nodes[id];
      const bool calls = node.kind == ir::NodeKind::Call;
      if (!node.statement || !(calls || node.kind == ir::NodeKind::Spawn)) continue;
      visit(node.call, node.statement);
      // All spawns share one foreign stub, but a call has its own.
      if (const FunctionId foreign = calls ? program_->calls[node.call].foreign : FunctionId())
        program_->functions[foreign].caller = node.statement;
    }
  }

 private:
  void visit(ir::CallId id, source::StatementId statement) {
    const FunctionId direct = program_->functionAt(program_->calls[id].callee);
    if (!direct) {
      addCopies(id, statement);
    } else if (stubs_.contains(direct)) {
      const FunctionId copy = copyOf(direct, statement);
      if (copy) program_->calls[id].callee = ir::Builder(*program_).address(program_->functions[copy].code);
    } else if (program_->functions[direct].isStub) {
      program_->functions[direct].caller = statement;
    }
  }

  void addCopies(ir::CallId id, source::StatementId statement) {
    for (const auto& [stub, nodes] : stubs_) {
      if (const FunctionId hook = program_->cloneFor(program_->calls[id], stub); hook != stub) {
        program_->functions[hook].caller = statement;
      } else if (fits(program_->calls[id], stub)) {
        if (const FunctionId copy = copyOf(stub, statement)) program_->calls[id].clones.push_back(copy);
      }
    }
  }

  /// Whether the call has the function's type, or one that the function is cast to. A library's callbacks
  /// have no type, and so many copies would use up the budget for tracking memory.
  bool fits(const ir::Call& call, FunctionId stub) const {
    const ir::Signature own = program_->functions[stub].signature;
    return !call.outer &&
           (call.signature == 0 || own == 0 || call.signature == own ||
            std::ranges::binary_search(program_->types.signatureConversions, std::pair(own, call.signature)));
  }

  /// None at the limit.
  FunctionId copyOf(FunctionId stub, source::StatementId statement) {
    if (program_->nodes.size() >= limit_) {
      ++program_->capsHit["calls through pointers that got no copy of a library function"];
      return {};
    }
    const FunctionId copy = cloneFunction(*program_, stub, stubs_.at(stub));
    program_->functions[copy].caller = statement;
    return copy;
  }

  ir::Program* program_;
  std::size_t limit_;
  /// The originals, with their nodes.
  std::map<FunctionId, std::vector<NodeId>> stubs_;
};

}  // namespace

void attributeStubs(ir::Program& program) { Attribution(program).run(); }

}  // namespace weft::frontend
