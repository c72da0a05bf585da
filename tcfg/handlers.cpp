#include "tcfg/handlers.h"

#include <fnmatch.h>

namespace weft::tcfg {

using ir::FunctionId;
using ir::NodeId;
using ir::VariableId;

namespace {

template <std::size_t kCount>
bool matches(const std::string& name, const std::array<const char*, kCount>& patterns) {
  return std::ranges::any_of(
      patterns, [&](const char* pattern) { return fnmatch(pattern, name.c_str(), FNM_CASEFOLD) == 0; });
}

/// Whether a name follows the conventions for handlers and hooks of CMSIS, avr-libc, vendors' libraries or
/// FreeRTOS.
bool isNamedAsHandler(const std::string& name) {
  constexpr std::array kPatterns{"*irq*",         "isr",         "isr_*",      "*_isr",
                                 "*_isr_*",       "*interrupt*", "__vector_*", "*_vect",
                                 "vApplication*", "*IntHandler", "SysTick*",   "HAL_*Callback"};
  return name.ends_with("_Handler") || name.ends_with("ISR") || matches(name, kPatterns);
}

class HandlerFinder {
 public:
  explicit HandlerFinder(const ThreadedCfg& cfg)
      : cfg_(&cfg), program_(&cfg.program), called_(cfg.program.functions.size()) {}

  std::vector<SuspectedHandler> run() {
    for (const FunctionId id : program_->functions.ids()) {
      const bool runs = cfg_->calls.reachable.contains(id);
      const ir::Function& function = program_->functions[id];
      if (runs) called_.insert(originalOf(id));
      for (const NodeId node : function.liveNodes) note(node, runs);
    }
    for (const ir::Variable& variable : program_->variables) noteTable(variable);
    std::vector<SuspectedHandler> found;
    for (const FunctionId id : program_->functions.ids()) {
      const ir::Function& function = program_->functions[id];
      if (!function.entry || !function.statement || function.original || called_.contains(id) ||
          function.name == "main")
        continue;
      if (std::string reason = reasonFor(id); !reason.empty()) found.push_back({id, std::move(reason)});
    }
    return found;
  }

 private:
  FunctionId originalOf(FunctionId id) const {
    return program_->functions[id].original ? program_->functions[id].original : id;
  }

  /// Visits the globals and functions whose addresses an expression has.
  template <class Visit>
  void forEachNamed(ir::ExprId expression, const Visit& visit) const {
    program_->forEachSubexpression(expression, [&](const ir::Expr& part) {
      if (part.op == ir::Op::Address) visit(part.variable(), program_->variables[part.variable()]);
    });
  }

  void list(ir::ExprId value, const std::string& reason) {
    forEachNamed(value, [&](VariableId /*id*/, const ir::Variable& named) {
      if (named.storage == ir::Storage::Code) listed_.emplace(named.function, reason);
    });
  }

  FunctionId calleeOf(const ir::Node& node) const {
    return node.kind == ir::NodeKind::Call ? program_->functionAt(program_->calls[node.call].callee)
                                           : FunctionId();
  }

  void note(NodeId id, bool runs) {
    const ir::Node& node = program_->nodes[id];
    if (const FunctionId callee = calleeOf(node)) helpers_.insert(originalOf(callee).index());
    if (!runs || !node.address) return;
    bool storesCode = false;
    forEachNamed(node.value, [&](VariableId /*id*/, const ir::Variable& named) {
      storesCode |= named.storage == ir::Storage::Code;
    });
    if (!node.isVolatile && !storesCode) return;
    const std::vector<memory::Target> targets = cfg_->pointsTo.targetsOf(id);
    if (targets.empty()) list(node.value, "its address is given to a device");
    for (const memory::Target& target : targets) {
      const ir::Variable& object = program_->variables[target.object];
      if (node.isVolatile && object.storage == ir::Storage::Global) volatiles_.insert(target.object.index());
      if (isVectorTable(object)) list(node.value, "it is in the table " + object.name);
    }
  }

  /// By `used`, by a section, or as the target of an alias.
  bool isPinned(const ir::Variable& variable) const {
    return variable.symbol && program_->source.symbols[variable.symbol].pinned;
  }

  bool isVectorTable(const ir::Variable& table) const {
    constexpr std::array kPatterns{"*vector*", "*isr*", "*irq*", "*interrupt*", "ivt", "idt"};
    return isPinned(table) || (table.symbol && matches(table.name, kPatterns));
  }

  void noteTable(const ir::Variable& table) {
    if (table.initial.empty() || !isVectorTable(table)) return;
    for (const ir::InitialValue& entry : table.initial) list(entry.value, "it is in the table " + table.name);
  }

  /// A global that the running program accesses as volatile, and that the function, or one that it calls by
  /// name, names itself or through the initial value of another.
  VariableId sharedVolatileOf(FunctionId root) const {
    VariableId found;
    const auto check = [&](VariableId id, const ir::Variable& /*named*/) {
      if (volatiles_.contains(id.index())) found = id;
    };
    const auto checkWithInitial = [&](VariableId id, const ir::Variable& named) {
      check(id, named);
      for (const ir::InitialValue& initial : named.initial) forEachNamed(initial.value, check);
    };
    BitSet seen;
    for (std::vector<FunctionId> open{root}; !open.empty() && !volatiles_.empty() && !found;) {
      for (const NodeId id : program_->functions[pop(open)].liveNodes) {
        const ir::Node& node = program_->nodes[id];
        program_->forEachOperand(node, [&](ir::ExprId operand) { forEachNamed(operand, checkWithInitial); });
        if (const FunctionId callee = calleeOf(node); callee && seen.insert(callee.index()))
          open.push_back(callee);
      }
    }
    return found;
  }

  std::string reasonFor(FunctionId id) const {
    const ir::Function& function = program_->functions[id];
    if (function.markedAsHandler) return "its attribute or section is that of an interrupt handler";
    if (const auto entry = listed_.find(id); entry != listed_.end()) return entry->second;
    if (isNamedAsHandler(function.name)) return "its name is that of an interrupt handler or a hook";
    if (helpers_.contains(id.index())) return "";
    if (isPinned(program_->variables[function.code]))
      return "an attribute or an alias keeps it for a caller outside the program, such as an interrupt";
    const VariableId shared = sharedVolatileOf(id);
    return shared ? "it shares the volatile " + program_->variables[shared].name +
                        " as an interrupt handler would"
                  : "";
  }

  const ThreadedCfg* cfg_;
  const ir::Program* program_;
  IdSet<FunctionId> called_;
  /// The functions that some other calls by name, whether or not that one runs.
  BitSet helpers_;
  BitSet volatiles_;
  /// The functions whose addresses are where hardware looks for them, with the reason to think so.
  std::map<FunctionId, std::string> listed_;
};

}  // namespace

std::vector<SuspectedHandler> findSuspectedHandlers(const ThreadedCfg& cfg) {
  return HandlerFinder(cfg).run();
}

}  // namespace weft::tcfg
