// Gives calls their own copies of wrappers (`cloneWrappers` in passes.h).
#include <deque>
#include <unordered_map>

#include "frontend/passes/cloner.h"
#include "frontend/passes/passes.h"
#include "frontend/passes/wrappers.h"

namespace weft::frontend {

using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

namespace {

/// Cloning stops once the program has doubled and grown by this many more nodes; the remaining calls share
/// their wrappers. The value is a judgement: it lets a program that is cheap anyway clone freely.
constexpr std::size_t kLeastGrowth = 50000;

/// Makes a call direct if it goes through a global function pointer that is never changed. Allocators are
/// often called that way.
void callThroughConstantPointers(ir::Program& program) {
  IdSet<ir::ExprId> onlyRead(program.expressions.size());
  std::unordered_map<VariableId, VariableId> loadedFrom;
  for (const ir::Node& node : program.nodes) {
    const bool reads = node.kind == NodeKind::Load && !node.isVolatile;
    if (!(reads || node.initialises) || program.expressions[node.address].op != Op::Address) continue;
    onlyRead.insert(node.address);
    if (reads) loadedFrom[node.result] = program.expressions[node.address].variable();
  }
  IdSet<VariableId> changeable(program.variables.size());
  for (const ir::ExprId id : program.expressions.ids()) {
    const ir::Expr& expression = program.expressions[id];
    if (expression.op == Op::Address && !onlyRead.contains(id)) changeable.insert(expression.variable());
  }
  for (ir::Call& call : program.calls) {
    if (!call.callee || program.expressions[call.callee].op != Op::Register) continue;
    const auto source = loadedFrom.find(program.expressions[call.callee].variable());
    if (source == loadedFrom.end() || changeable.contains(source->second)) continue;
    const ir::Variable& pointer = program.variables[source->second];
    if (pointer.type.kind == ir::Type::Pointer && pointer.initial.size() == 1 &&
        program.functionAt(pointer.initial[0].value)) {
      call.callee = pointer.initial[0].value;
    }
  }
}

/// Goes down the call graph from the functions that can run.
class Cloning {
 public:
  explicit Cloning(ir::Program& program)
      : program_(&program),
        wrappers_(program),
        entered_(program.functions.size()),
        limit_((2 * program.nodes.size()) + kLeastGrowth) {}

  void run() {
    for (const FunctionId id : program_->functions.ids()) {
      const ir::Function& function = program_->functions[id];
      if (wrappers_[id].addressTaken || wrappers_[id].callers == 0 || function.markedAsHandler) enter(id);
    }
    while (!urgent_.empty() || !others_.empty()) {
      std::deque<Site>& sites = urgent_.empty() ? others_ : urgent_;
      const Site site = sites.front();
      sites.pop_front();
      visit(site);
    }
  }

 private:
  struct Site {
    NodeId node;
    /// It is in or under the copy of a hook, and so gets no copies of hooks: those might never end.
    bool inHook = false;
  };

  /// Allocators and spawners come first, so that the limit costs them last.
  void add(const Site& site) {
    const FunctionId callee = wrappers_.calleeOf(site.node);
    const bool helper = callee && wrappers_[callee].wrapper && !wrappers_[callee].creates();
    (helper ? others_ : urgent_).push_back(site);
  }

  void enter(FunctionId function) {
    if (!entered_.insert(function)) return;
    for (const NodeId call : wrappers_[function].calls) add({call});
    for (const NodeId spawn : wrappers_[function].spawnSites) urgent_.push_back({spawn});
  }

  void redirect(ir::CallId call, FunctionId callee) {
    program_->calls[call].callee = ir::Builder(*program_).address(program_->functions[callee].code);
  }

  /// Gives a spawn its own trampoline, and its own copy of the function that ends the thread.
  void visitSpawn(const Site& site) {
    const ir::CallId call = program_->nodes[site.node].call;
    const FunctionId start = program_->functionAt(program_->calls[call].callee);
    if (!start || program_->nodes[site.node].many) return;
    const bool isCopy = static_cast<bool>(program_->functions[program_->nodes[site.node].function].original);
    if (!wrappers_[start].trampoline && !(isCopy && program_->functions[start].wrapsThread)) return;
    if (const FunctionId copy = copyOf(start, site.inHook)) redirect(call, copy);
  }

  void visit(const Site& site) {
    if (program_->nodes[site.node].kind == NodeKind::Spawn) {
      visitSpawn(site);
      return;
    }
    const ir::CallId call = program_->nodes[site.node].call;
    const FunctionId callee = wrappers_.calleeOf(site.node);
    if (!callee) {
      for (const FunctionId hook : site.inHook ? std::vector<FunctionId>() : wrappers_.hooksOf(site.node)) {
        if (const FunctionId copy = copyOf(hook, true)) program_->calls[call].clones.push_back(copy);
      }
      return;
    }
    const bool starts = program_->functions[program_->nodes[site.node].function].wrapsThread;
    const bool copied = (wrappers_[callee].wrapper || (starts && wrappers_[callee].trampoline)) &&
                        !program_->calls[call].block;
    const FunctionId copy = copied ? copyOf(callee, site.inHook) : FunctionId();
    if (copy) {
      redirect(call, copy);
    } else {
      enter(callee);
    }
  }

  /// None at the limit.
  FunctionId copyOf(FunctionId function, bool inHook) {
    const std::size_t first = program_->nodes.size();
    if (first >= limit_) {
      ++program_->capsHit["calls of wrappers that got no copy, since the program had doubled"];
      return {};
    }
    const FunctionId copy = cloneFunction(*program_, function, wrappers_[function].nodes);
    for (const NodeId id : IdRange<NodeId>(first, program_->nodes.size())) {
      if (program_->nodes[id].kind != NodeKind::Call && program_->nodes[id].kind != NodeKind::Spawn) continue;
      ir::Call& call = program_->calls[program_->nodes[id].call];
      // The original may have got its own copies by now.
      call.clones.clear();
      if (const FunctionId callee = program_->functionAt(call.callee);
          callee && program_->functions[callee].original)
        redirect(program_->nodes[id].call, program_->functions[callee].original);
      add({id, inHook});
    }
    return copy;
  }

  ir::Program* program_;
  Wrappers wrappers_;
  IdSet<FunctionId> entered_;
  std::size_t limit_;
  std::deque<Site> urgent_;
  std::deque<Site> others_;
};

}  // namespace

void cloneWrappers(ir::Program& program) {
  callThroughConstantPointers(program);
  Cloning(program).run();
}

}  // namespace weft::frontend
