// Cytron et al.'s SSA construction, over three kinds of variable: registers, memory regions, and one
// pseudo-variable for each kind of `Stall`. A node that may stall defines that variable and every node uses
// it, so a node depends on the stalls that may come just before it.
#include "tpdg/function_graph.h"

namespace weft::tpdg {

using ir::ExprId;
using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::VariableId;
using memory::RegionId;

namespace {

constexpr std::array kStalls{Stall::Waits, Stall::Diverges};

EdgeKind kindFor(Slot slot) {
  if (slot.kind != Slot::Progress) return EdgeKind::Data;
  return slot == Slot::of(Stall::Waits) ? EdgeKind::Waiting : EdgeKind::Termination;
}

class FunctionGraphBuilder {
 public:
  FunctionGraphBuilder(const FunctionGraphInputs& inputs, FunctionId function)
      : in_(&inputs),
        program_(&inputs.cfg.program),
        function_(function),
        flow_(&inputs.cfg.flows[function]),
        phis_(flow_->nodes.size()),
        layouts_(flow_->nodes.size()) {}

  FunctionGraph run(const Digraph& control) {
    placePhis();
    for (const NodeId node : flow_->nodes) addVertices(node);
    const NodeId exit = program_->functions[function_].exit;
    if (!flow_->nodes.contains(exit)) {
      result_.ports.outs = addPorts(VertexKind::FormalOut, exit, formalOuts());
      link(Graph::of(exit), Graph::of(flow_->nodes[0]), EdgeKind::Control);
      for (const VertexId out : result_.ports.outs) link(out, Graph::of(exit), EdgeKind::Control);
    }
    for (const NodeId node : flow_->nodes) {
      for (const std::uint32_t position : control[flow_->at(node)]) {
        const NodeId test = flow_->nodes[position];
        link(Graph::of(node), Graph::of(test), EdgeKind::Control,
             computesTruth(at(test), at(node)) ? Role::Value : Role::Execution);
      }
    }
    rename();
    return std::move(result_);
  }

 private:
  struct Name {
    std::vector<std::uint32_t> definitions;
    /// A register with one definition needs no phi if that dominates all its uses.
    bool needsPhis = true;
    VertexId current;
  };
  struct Layout {
    IdRange<VertexId> phis;
    Ports ports;
  };

  const ir::Node& at(NodeId node) const { return program_->nodes[node]; }
  const Vertex& vertex(VertexId id) const { return result_.extras[id.index() - in_->firstExtra.index()]; }
  std::span<const RegionId> regionsOf(NodeId node) const {
    const memory::AccessId access = in_->cfg.memory.ofNode[node];
    return access ? std::span(in_->tracked[access]) : std::span<const RegionId>();
  }
  void link(VertexId target, VertexId source, EdgeKind kind, Slot slot = {}) {
    result_.links.push_back({target, {source, slot, kind}});
  }
  void link(VertexId target, VertexId source, EdgeKind kind, Role role, Slot slot = {}) {
    result_.links.push_back({target, {source, slot, kind, role}});
  }

  /// Whether a test is an operand of the `&&` or `||` whose next test or result `decided` is.
  bool computesTruth(const ir::Node& test, const ir::Node& decided) const {
    if (test.kind != NodeKind::Branch || test.call || !test.statement || test.statement != decided.statement)
      return false;
    if (decided.kind != NodeKind::Assign) return decided.kind == NodeKind::Branch && !decided.call;
    const ir::Variable& result = program_->variables[decided.result];
    const auto value = program_->constantOf(decided.value);
    return result.name.empty() && result.type == ir::kInt && (value == 0 || value == 1);
  }

  static void addRegions(const BitSet& regions, std::vector<Slot>& slots) {
    regions.forEach([&](std::uint32_t region) { slots.push_back(Slot::of(RegionId(region))); });
  }
  static std::vector<Slot> positions(std::size_t count) {
    std::vector<Slot> slots;
    slots.reserve(count);
    for (std::size_t position = 0; position < count; ++position) slots.push_back(Slot::at(position));
    return slots;
  }

  std::vector<Slot> formalIns() const {
    std::vector<Slot> slots = positions(program_->functions[function_].parameters.size());
    addRegions(in_->modRef.used[function_], slots);
    return slots;
  }
  std::vector<Slot> formalOuts() const {
    std::vector<Slot> slots = positions(program_->functions[function_].results.size());
    slots.push_back(Slot::of(Stall::Waits));
    addRegions(in_->modRef.modified[function_], slots);
    return slots;
  }

  std::vector<Slot> actualIns(NodeId id) const {
    if (at(id).kind == NodeKind::Join) return {};
    std::vector<Slot> slots = positions(program_->calls[at(id).call].arguments.size());
    const BitSet used = in_->modRef.usedByCall(function_, in_->cfg.calls.calleesOf(at(id)));
    addRegions(at(id).kind == NodeKind::Spawn ? used.intersection(in_->cfg.threads.sharedRegions()) : used,
               slots);
    return slots;
  }
  std::vector<Slot> actualOuts(NodeId id) const {
    std::vector<Slot> slots;
    BitSet modified;
    if (at(id).kind == NodeKind::Call) {
      slots = positions(program_->calls[at(id).call].results.size());
      // A callee has a single formal-out for "it returns", always in the slot of `Stall::Waits`. The call's
      // own `Stall` decides whether `Waiting` or `Termination` edges leave the actual-out: see `definedBy`.
      if (in_->progress.at(id) != Stall::Never) slots.push_back(Slot::of(Stall::Waits));
      modified = in_->modRef.modifiedByCall(function_, in_->cfg.calls.calleesOf(at(id)));
    } else if (at(id).kind == NodeKind::Join) {
      if (at(id).result) slots = positions(1);
      for (const FunctionId entry : in_->cfg.threads.endedAt(id))
        modified.insertAll(in_->modRef.modified[entry]);
      modified = modified.intersection(in_->cfg.threads.sharedRegions());
    }
    addRegions(modified, slots);
    return slots;
  }
  bool onlyReads(NodeId id) const {
    return at(id).kind == NodeKind::Load || in_->cfg.synchronisation.isOnPlainLock(id);
  }
  bool hasPorts(NodeId id) const {
    return at(id).kind == NodeKind::Call || at(id).kind == NodeKind::Spawn || at(id).kind == NodeKind::Join;
  }

  /// The SSA variable that an `ActualOut` defines.
  Slot definedBy(NodeId id, Slot port) const {
    if (port.kind == Slot::Progress) return Slot::of(in_->progress.at(id));
    if (port.kind != Slot::Position) return port;
    return Slot::of(at(id).kind == NodeKind::Join ? at(id).result
                                                  : program_->calls[at(id).call].results[port.index]);
  }

  void findDefinitions() {
    for (const NodeId id : flow_->nodes) {
      const auto define = [&](Slot slot) { names_[slot.key()].definitions.push_back(flow_->at(id)); };
      if (at(id).result && at(id).kind != NodeKind::Join) define(Slot::of(at(id).result));
      if (at(id).kind != NodeKind::Call && in_->progress.at(id) != Stall::Never)
        define(Slot::of(in_->progress.at(id)));
      if (hasPorts(id)) {
        for (const Slot port : actualOuts(id)) define(definedBy(id, port));
      }
      if (onlyReads(id)) continue;
      for (const RegionId region : regionsOf(id)) define(Slot::of(region));
    }
    for (auto& [key, name] : names_)
      name.needsPhis = Slot::fromKey(key).kind != Slot::Register || name.definitions.size() > 1;
    const auto noteUse = [&](VariableId used, NodeId user) {
      const auto entry = names_.find(Slot::of(used).key());
      if (entry == names_.end() || entry->second.needsPhis) return;
      const std::uint32_t definition = entry->second.definitions[0];
      entry->second.needsPhis =
          definition == flow_->at(user) || !flow_->dominators.dominates(definition, flow_->at(user));
    };
    for (const NodeId id : flow_->nodes) {
      program_->forEachOperand(at(id), [&](ExprId operand) {
        program_->forEachRegister(operand, [&](VariableId used) { noteUse(used, id); });
      });
      if (at(id).kind != NodeKind::Exit) continue;
      for (const VariableId result : program_->functions[function_].results) noteUse(result, id);
    }
  }

  void placePhis() {
    findDefinitions();
    const Digraph frontiers = flow_->dominanceFrontiers();
    std::vector<std::uint32_t> keys;
    for (const auto& [key, name] : names_) {
      if (name.needsPhis) keys.push_back(key);
    }
    std::ranges::sort(keys);
    std::vector<std::uint32_t> stamps(flow_->nodes.size(), kNoNode);
    for (const std::uint32_t key : keys) {
      for (std::vector<std::uint32_t> open = std::move(names_[key].definitions); !open.empty();) {
        for (const std::uint32_t meeting : frontiers[pop(open)]) {
          if (std::exchange(stamps[meeting], key) == key) continue;
          phis_[meeting].push_back(Slot::fromKey(key));
          open.push_back(meeting);
        }
      }
    }
  }

  IdRange<VertexId> addPorts(VertexKind kind, NodeId node, const std::vector<Slot>& slots) {
    const std::size_t first = in_->firstExtra.index() + result_.extras.size();
    for (const Slot slot : slots) result_.extras.push_back({kind, node, slot});
    return {first, first + slots.size()};
  }

  void addVertices(NodeId id) {
    Layout& layout = layouts_[flow_->at(id)];
    layout.phis = addPorts(VertexKind::Phi, id, phis_[flow_->at(id)]);
    if (at(id).kind == NodeKind::Entry) result_.ports.ins = addPorts(VertexKind::FormalIn, id, formalIns());
    if (at(id).kind == NodeKind::Exit) result_.ports.outs = addPorts(VertexKind::FormalOut, id, formalOuts());
    if (hasPorts(id)) {
      layout.ports.ins = addPorts(VertexKind::ActualIn, id, actualIns(id));
      layout.ports.outs = addPorts(VertexKind::ActualOut, id, actualOuts(id));
      result_.calls.emplace_back(id, layout.ports);
    } else if (at(id).kind == NodeKind::Store && !in_->cfg.overwrites(id)) {
      std::vector<Slot> slots;
      for (const RegionId region : regionsOf(id)) slots.push_back(Slot::of(region));
      layout.ports.outs = addPorts(VertexKind::Merge, id, slots);
    }
    if (at(id).kind == NodeKind::Library) libraryCalls_[at(id).call] = id;
  }

  VertexId current(Slot slot) const {
    const auto entry = names_.find(slot.key());
    return entry == names_.end() ? VertexId() : entry->second.current;
  }
  void define(Slot slot, VertexId definition) {
    Name& name = names_[slot.key()];
    undo_.emplace_back(&name, std::exchange(name.current, definition));
  }
  void use(VertexId user, Slot slot, EdgeKind kind) {
    if (const VertexId definition = current(slot)) link(user, definition, kind, slot);
  }
  void use(VertexId user, ExprId id, EdgeKind kind) { use(user, id, kind, usualRole(kind)); }
  // The recursion below is bounded: expressions are shallow.
  void use(VertexId user, ExprId id, EdgeKind kind, Role role) {
    if (!id) return;
    const ir::Expr& expression = program_->expressions[id];
    if (expression.op == ir::Op::Register) {
      const Slot slot = Slot::of(expression.variable());
      if (const VertexId definition = current(slot)) link(user, definition, kind, role, slot);
    }
    if (program_->mayTrap(expression)) kind = EdgeKind::Address;
    for (const ExprId operand : expression.operands) use(user, operand, kind, role);
  }

  void visitPorts(NodeId id) {
    const Ports& ports = layouts_[flow_->at(id)].ports;
    for (const VertexId in : ports.ins) {
      const Slot slot = vertex(in).slot;
      if (slot.kind == Slot::Position) {
        use(in, program_->calls[at(id).call].arguments[slot.index].value, EdgeKind::Data);
      } else {
        use(in, slot, EdgeKind::Data);
      }
    }
    for (const VertexId out : ports.outs) {
      const Slot slot = vertex(out).slot;
      // A result is assigned by the call's statement. Memory only passes through it.
      link(out, Graph::of(id), EdgeKind::Control,
           slot.kind == Slot::Position ? Role::Value : Role::Execution);
      if (slot.kind == Slot::Region) {
        const tcfg::Join* join = at(id).kind == NodeKind::Join ? &in_->cfg.threads.joins().at(id) : nullptr;
        const std::span<const FunctionId> callees =
            join != nullptr ? in_->cfg.threads[join->threads[0]].entries : in_->cfg.calls.calleesOf(at(id));
        const auto leavesAlone = [&](FunctionId callee) {
          return !in_->modRef.modified[callee].contains(slot.index);
        };
        if ((join != nullptr && !join->sure) || std::ranges::any_of(callees, leavesAlone))
          use(out, slot, EdgeKind::Data);
      }
      define(definedBy(id, slot), out);
    }
  }

  void visitMemory(NodeId id) {
    const VertexId self = Graph::of(id);
    if (const std::span<const NodeId> stores = in_->forwarding.sourcesOf(id); !stores.empty()) {
      const Slot slot = Slot::of(in_->cfg.memory.touchedBy(id).front());
      for (const NodeId store : stores) link(self, Graph::of(store), EdgeKind::Data, slot);
      return;
    }
    const IdRange<VertexId>& merges = layouts_[flow_->at(id)].ports.outs;
    std::size_t index = 0;
    for (const RegionId region : regionsOf(id)) {
      const Slot slot = Slot::of(region);
      if (at(id).kind != NodeKind::Store) use(self, slot, EdgeKind::Data);
      if (onlyReads(id)) continue;
      const VertexId definition = merges.empty() ? self : merges[index++];
      if (definition != self) {
        link(definition, self, EdgeKind::Data, slot);
        use(definition, slot, EdgeKind::Data);
      }
      define(slot, definition);
    }
  }

  void visitBoundary(NodeId id) {
    const ir::Function& function = program_->functions[function_];
    const bool entering = at(id).kind == NodeKind::Entry;
    for (const VertexId port : entering ? result_.ports.ins : result_.ports.outs) {
      Slot slot = vertex(port).slot;
      if (slot.kind == Slot::Position)
        slot = Slot::of((entering ? function.parameters : function.results)[slot.index]);
      if (entering) {
        define(slot, port);
      } else if (slot.kind == Slot::Progress) {
        link(port, Graph::of(id), EdgeKind::Control);
      } else {
        use(port, slot, EdgeKind::Data);
      }
    }
  }

  void visit(NodeId id) {
    const ir::Node& node = at(id);
    const VertexId self = Graph::of(id);
    for (const VertexId phi : layouts_[flow_->at(id)].phis) define(vertex(phi).slot, phi);
    for (const Stall stall : kStalls) use(self, Slot::of(stall), kindFor(Slot::of(stall)));
    use(self, node.address, EdgeKind::Address);
    use(self, node.value, EdgeKind::Data);
    if (node.kind == NodeKind::Library) {
      for (const ir::Argument& argument : program_->calls[node.call].arguments)
        use(self, argument.value, EdgeKind::Data);
    } else if (const auto start = libraryCalls_.find(program_->libraryCallOf(node));
               start != libraryCalls_.end()) {
      // An effect may compute with any argument, unless it only moves bytes.
      const bool moves = node.kind == NodeKind::Load || node.blockCopy;
      link(self, Graph::of(start->second), EdgeKind::Data, moves ? Role::Address : Role::Value);
    }
    if (node.kind == NodeKind::Call || node.kind == NodeKind::Spawn)
      use(self, program_->calls[node.call].callee, EdgeKind::Address);
    if (node.kind == NodeKind::Entry || node.kind == NodeKind::Exit) visitBoundary(id);
    if (hasPorts(id)) visitPorts(id);
    if (node.address) visitMemory(id);
    if (node.result && node.kind != NodeKind::Join) define(Slot::of(node.result), self);
    if (node.kind != NodeKind::Call && in_->progress.at(id) != Stall::Never)
      define(Slot::of(in_->progress.at(id)), self);
  }

  void rename() {
    // The links of the phis are reserved first, so that they keep the order of the predecessors.
    std::vector<std::size_t> firstPhiLink(flow_->nodes.size());
    for (std::uint32_t meeting = 0; meeting < flow_->nodes.size(); ++meeting) {
      firstPhiLink[meeting] = result_.links.size();
      for (std::size_t edge = 0; edge < flow_->predecessors[meeting].size(); ++edge) {
        for (const VertexId phi : layouts_[meeting].phis)
          link(phi, in_->undefined, kindFor(vertex(phi).slot), vertex(phi).slot);
      }
    }
    std::vector<std::pair<std::uint32_t, std::size_t>> path;
    for (const std::uint32_t node : flow_->dominators.preorder()) {
      while (!path.empty() && path.back().first != flow_->dominators.parent(node)) {
        for (const std::size_t mark = pop(path).second; undo_.size() > mark; undo_.pop_back())
          undo_.back().first->current = undo_.back().second;
      }
      path.emplace_back(node, undo_.size());
      visit(flow_->nodes[node]);
      for (const std::uint32_t next : flow_->successors[node]) {
        const std::size_t phis = layouts_[next].phis.size();
        const auto predecessors = flow_->predecessors[next];
        for (auto edge = std::ranges::lower_bound(predecessors, node);
             edge != predecessors.end() && *edge == node; ++edge) {
          const auto position = static_cast<std::size_t>(edge - predecessors.begin());
          for (Link& reserved :
               std::span(result_.links).subspan(firstPhiLink[next] + (position * phis), phis)) {
            if (const VertexId definition = current(reserved.edge.slot)) reserved.edge.vertex = definition;
          }
        }
      }
    }
  }

  const FunctionGraphInputs* in_;
  const ir::Program* program_;
  FunctionId function_;
  const tcfg::Flow* flow_;
  FunctionGraph result_;
  std::unordered_map<std::uint32_t, Name> names_;
  std::vector<std::vector<Slot>> phis_;
  std::vector<Layout> layouts_;
  std::unordered_map<ir::CallId, NodeId> libraryCalls_;
  std::vector<std::pair<Name*, VertexId>> undo_;
};

}  // namespace

FunctionGraph buildFunctionGraph(const FunctionGraphInputs& inputs, FunctionId function,
                                 const Digraph& control) {
  return FunctionGraphBuilder(inputs, function).run(control);
}

}  // namespace weft::tpdg
