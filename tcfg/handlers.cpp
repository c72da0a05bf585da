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

/// As CMSIS, avr-libc, vendors' libraries and FreeRTOS name what they call.
bool isNamedAsHandler(const std::string& name) {
  constexpr std::array kPatterns{"*irq*",       "isr",        "isr_*",  "*_isr",         "*_isr_*",
                                 "*interrupt*", "__vector_*", "*_vect", "vApplication*", "HAL_*Callback"};
  return name.ends_with("_Handler") || name.ends_with("ISR") || matches(name, kPatterns);
}

class HandlerFinder {
 public:
  explicit HandlerFinder(const ThreadedCfg& cfg)
      : cfg_(&cfg), program_(&cfg.program), called_(cfg.program.functions.size()) {}

  std::vector<SuspectedHandler> run() {
    for (const FunctionId id : program_->functions.ids()) {
      const bool runs = cfg_->calls.reachable.contains(id);
      if (runs) called_.insert(originalOf(id));
      for (const NodeId node : program_->functions[id].liveNodes) note(node, runs);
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

  /// The global that a volatile or atomic access names.
  VariableId volatileGlobalOf(const ir::Node& node) const {
    VariableId found;
    program_->forEachSubexpression(node.isVolatile ? node.address : ir::ExprId(), [&](const ir::Expr& part) {
      if (part.op == ir::Op::Address && program_->variables[part.variable()].storage == ir::Storage::Global)
        found = part.variable();
    });
    return found;
  }

  FunctionId calleeOf(const ir::Node& node) const {
    return node.kind == ir::NodeKind::Call ? program_->functionAt(program_->calls[node.call].callee)
                                           : FunctionId();
  }

  void note(NodeId id, bool runs) {
    const ir::Node& node = program_->nodes[id];
    if (const FunctionId callee = calleeOf(node)) helpers_.insert(originalOf(callee).index());
    if (!runs || !node.address) return;
    if (const VariableId global = volatileGlobalOf(node)) volatiles_.insert(global.index());
    const FunctionId stored =
        node.kind == ir::NodeKind::Store ? program_->functionAt(node.value) : FunctionId();
    if (stored && cfg_->pointsTo.targetsOf(id).empty())
      listed_.emplace(stored, "its address is given to a device");
  }

  void noteTable(const ir::Variable& table) {
    if (table.initial.empty() || !table.symbol) return;
    constexpr std::array kPatterns{"*vector*", "*isr*", "*irq*", "*interrupt*", "ivt", "idt"};
    if (!program_->source.symbols[table.symbol].pinned && !matches(table.name, kPatterns)) return;
    for (const ir::InitialValue& entry : table.initial) {
      if (const FunctionId function = program_->functionAt(entry.value))
        listed_.emplace(function, "it is in the table " + table.name);
    }
  }

  /// A volatile that the running program uses too, in the function or in those that it calls by name.
  VariableId sharedVolatileOf(FunctionId root) const {
    BitSet seen;
    for (std::vector<FunctionId> open{root}; !open.empty() && !volatiles_.empty();) {
      for (const NodeId id : program_->functions[pop(open)].liveNodes) {
        const VariableId global = volatileGlobalOf(program_->nodes[id]);
        if (global && volatiles_.contains(global.index())) return global;
        if (const FunctionId callee = calleeOf(program_->nodes[id]); callee && seen.insert(callee.index()))
          open.push_back(callee);
      }
    }
    return {};
  }

  std::string reasonFor(FunctionId id) const {
    const ir::Function& function = program_->functions[id];
    if (function.markedAsHandler) return "its attribute or section is that of an interrupt handler";
    if (const auto entry = listed_.find(id); entry != listed_.end()) return entry->second;
    if (helpers_.contains(id.index())) return "";
    if (isNamedAsHandler(function.name)) return "its name is that of an interrupt handler or a hook";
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
