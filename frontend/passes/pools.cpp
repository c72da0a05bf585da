// Recognises pool allocators (`findPools` in passes.h). See "Calling context" in docs/design/memory.md.
#include <unordered_set>

#include "frontend/passes/passes.h"

namespace weft::frontend {

using ir::ExprId;
using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

namespace {

using RegisterSet = std::unordered_set<VariableId>;

/// What one function does with blocks.
class Body {
 public:
  Body(const ir::Program& program, FunctionId function, const std::vector<NodeId>& nodes)
      : program_(&program), function_(&program.functions[function]), nodes_(&nodes) {}

  /// Whether it returns either an untouched `malloc(n)`, for a parameter `n`, or a pointer that it computes
  /// from memory. Its callers then get no more than `malloc` promises.
  bool isPool() const {
    if (function_->results.size() != 1) return false;
    const RegisterSet blocks = mallocResults();
    if (blocks.empty()) return false;
    RegisterSet loaded;
    for (const NodeId id : *nodes_) {
      const ir::Node& node = program_->nodes[id];
      if (node.kind == NodeKind::Load && isPointer(node.result)) loaded.insert(node.result);
    }
    const VariableId result = function_->results[0];
    const RegisterSet computed = spread(loaded, true);
    return spread(blocks, false).contains(result) && computed.contains(result) &&
           !usesAny(spread(blocks, true)) && !passesOn(returnedAmong(computed)) && mayChangeState();
  }

  /// Whether it may hand a parameter to `free` or `realloc`, and also stores that or steps back from it.
  bool mayRelease() const {
    return std::ranges::any_of(function_->parameters, [&](VariableId parameter) {
      const RegisterSet block = spread({parameter}, false);
      const auto frees = [&](NodeId id) {
        return callsWith(id, "free", block) || callsWith(id, "realloc", block);
      };
      return std::ranges::any_of(*nodes_, frees) && keepsOrStepsBack(block);
    });
  }

 private:
  bool isPointer(VariableId id) const { return program_->variables[id].type.kind == ir::Type::Pointer; }
  /// Whether an expression is one of these registers, but for casts.
  bool isIn(ExprId id, const RegisterSet& registers) const {
    while (id && program_->expressions[id].op == Op::Cast) id = program_->expressions[id].operands[0];
    return id && program_->expressions[id].op == Op::Register &&
           registers.contains(program_->expressions[id].variable());
  }
  bool mentions(ExprId id, const RegisterSet& registers) const {
    bool found = false;
    program_->forEachRegister(id, [&](VariableId used) { found |= registers.contains(used); });
    return found;
  }

  /// Whether a node calls this library function with one of `registers` first.
  bool callsWith(NodeId id, std::string_view name, const RegisterSet& registers) const {
    const ir::Node& node = program_->nodes[id];
    if (node.kind != NodeKind::Call) return false;
    const ir::Call& call = program_->calls[node.call];
    const FunctionId callee = call.callee ? program_->functionAt(call.callee) : FunctionId();
    return callee && !program_->functions[callee].entry && program_->functions[callee].name == name &&
           !call.arguments.empty() && isIn(call.arguments[0].value, registers);
  }

  /// A function that changes nothing returns the same buffer again, as a cache does.
  bool mayChangeState() const {
    return std::ranges::any_of(*nodes_, [&](NodeId id) {
      const ir::Node& node = program_->nodes[id];
      if (node.kind != NodeKind::Call) return node.kind == NodeKind::Store;
      const ExprId callee = program_->calls[node.call].callee;
      const FunctionId target = callee ? program_->functionAt(callee) : FunctionId();
      return !target || program_->functions[target].entry;
    });
  }

  RegisterSet mallocResults() const {
    const RegisterSet parameters =
        spread({function_->parameters.begin(), function_->parameters.end()}, false);
    RegisterSet blocks;
    for (const NodeId id : *nodes_) {
      if (!callsWith(id, "malloc", parameters)) continue;
      const std::vector<VariableId>& results = program_->calls[program_->nodes[id].call].results;
      blocks.insert(results.begin(), results.end());
    }
    return blocks;
  }

  /// Adds the registers that get copies of these; with `moved`, also the pointers that are computed from
  /// them.
  RegisterSet spread(RegisterSet registers, bool moved) const {
    for (std::size_t before = 0; std::exchange(before, registers.size()) != registers.size();) {
      for (const NodeId id : *nodes_) {
        const ir::Node& node = program_->nodes[id];
        if (node.kind == NodeKind::Assign &&
            (isIn(node.value, registers) ||
             (moved && isPointer(node.result) && mentions(node.value, registers))))
          registers.insert(node.result);
      }
    }
    return registers;
  }

  RegisterSet returnedAmong(RegisterSet registers) const {
    std::erase_if(registers,
                  [&](VariableId id) { return !spread({id}, true).contains(function_->results[0]); });
    return registers;
  }

  /// Whether one of these goes to a call, which might fill the block, as `memset` does.
  bool passesOn(const RegisterSet& registers) const {
    return std::ranges::any_of(*nodes_, [&](NodeId id) {
      const ir::Node& node = program_->nodes[id];
      return node.kind == NodeKind::Call &&
             std::ranges::any_of(program_->calls[node.call].arguments, [&](const ir::Argument& argument) {
               return mentions(argument.value, registers);
             });
    });
  }

  bool usesAny(const RegisterSet& registers) const {
    return passesOn(registers) || std::ranges::any_of(*nodes_, [&](NodeId id) {
             const ir::Node& node = program_->nodes[id];
             return node.kind == NodeKind::Store &&
                    (mentions(node.address, registers) || mentions(node.value, registers));
           });
  }

  bool keepsOrStepsBack(const RegisterSet& block) const {
    return std::ranges::any_of(*nodes_, [&](NodeId id) {
      const ir::Node& node = program_->nodes[id];
      bool found = node.kind == NodeKind::Store && isIn(node.value, block);
      program_->forEachOperand(node, [&](ExprId operand) {
        program_->forEachSubexpression(operand, [&](const ir::Expr& part) {
          const auto count = part.op == Op::Index ? program_->constantOf(part.operands[1]) : std::nullopt;
          const bool back = count ? *count != 0 && (*count < 0) != (part.number < 0)
                                  : part.op == Op::Offset && part.number < 0;
          found |= back && isIn(part.operands[0], block);
        });
      });
      return found;
    });
  }

  const ir::Program* program_;
  const ir::Function* function_;
  const std::vector<NodeId>* nodes_;
};

}  // namespace

void findPools(ir::Program& program) {
  Table<FunctionId, std::vector<NodeId>> nodes(program.functions.size());
  for (const NodeId id : program.nodes.ids()) {
    if (program.nodes[id].function) nodes[program.nodes[id].function].push_back(id);
  }
  IdSet<FunctionId> pools(program.functions.size());
  // A pool and the function that takes its blocks back are defined in one file.
  const auto fileOf = [&](FunctionId id) {
    return program.source.statements[program.functions[id].statement].file;
  };
  const auto bodyOf = [&](FunctionId id) { return Body(program, id, nodes[id]); };
  for (const FunctionId pool : program.functions.ids()) {
    if (!program.functions[pool].statement || !bodyOf(pool).isPool()) continue;
    for (const FunctionId id : program.functions.ids()) {
      if (!program.functions[id].statement || fileOf(id) != fileOf(pool) || !bodyOf(id).mayRelease())
        continue;
      program.functions[id].releases = true;
      if (!pools.insert(pool)) continue;
      program.assumptions.push_back(
          {program.functions[pool].statement,
           program.functions[pool].name +
               "() is taken to be an allocator like malloc(): its blocks do not overlap, are "
               "written before they are read, and are reached only through what it returns",
           pool});
    }
  }
  ir::Builder builder(program);
  for (const ir::Node& node : program.nodes) {
    if (node.kind != NodeKind::Call || !program.calls[node.call].callee) continue;
    const FunctionId callee = program.functionAt(program.calls[node.call].callee);
    if (!callee || !pools.contains(callee)) continue;
    program.calls[node.call].block =
        builder.address(program.variables.add({.name = program.functions[callee].name + "()",
                                               .storage = ir::Storage::Heap,
                                               .function = node.function,
                                               .statement = node.statement,
                                               .carved = true}));
  }
}

}  // namespace weft::frontend
