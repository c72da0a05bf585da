// A private object is known only to registers. The variables that may pass a pointer to each other form a
// *web*, and a forward analysis finds those that may be *shared*. When one variable's value escapes, its
// whole web becomes shared. The address of a local and the block of an allocation count as variables too.
#include "tcfg/privacy.h"

#include <bitset>
#include <boost/pending/disjoint_sets.hpp>

namespace weft::tcfg {

using ir::ExprId;
using ir::FunctionId;
using ir::NodeId;
using ir::NodeKind;
using ir::Op;
using ir::VariableId;

namespace {

/// For one function. Further webs are always shared. The value is a judgement: it keeps a state in four
/// words.
constexpr std::size_t kMostVariables = 256;
using Bits = std::bitset<kMostVariables>;

struct Summary {
  /// By parameter: the function may store it, return it or pass it to a thread; some caller's is shared.
  BitSet publishes;
  BitSet getsShared;
  bool returnsPrivate = false;
};
using Summaries = Table<FunctionId, Summary>;

/// The variables whose pointers an expression may give.
struct Sources {
  boost::container::small_vector<VariableId, 2> variables;
  /// It may give another pointer too.
  bool others = false;
};

class Webs {
 public:
  Webs(const ir::Program& program, const memory::PointsTo& pointsTo, const Flow& flow, Summaries& summaries)
      : program_(&program),
        pointsTo_(&pointsTo),
        flow_(&flow),
        summaries_(&summaries),
        function_(&program.functions[program.nodes[flow.nodes[0]].function]) {
    findWebs();
  }

  void summarise(Summary& summary) {
    Bits escaped;
    for (const NodeId node : flow_->nodes) escape(program_->nodes[node], escaped);
    for (const VariableId result : function_->results) escaped |= webOf(result);
    for (std::uint32_t index = 0; index < function_->parameters.size(); ++index) {
      if (isShared({{function_->parameters[index]}}, escaped)) summary.publishes.insert(index);
    }
    if (function_->results.size() != 1 || webOf(function_->results[0]).none() ||
        !flow_->nodes.contains(function_->exit))
      return;
    solve([](std::uint32_t /*parameter*/) { return true; });
    summary.returnsPrivate = !isShared({{function_->results[0]}}, before_[flow_->at(function_->exit)]);
  }

  /// Also tells the callees which of their arguments are shared.
  void findPrivate(const Summary& summary, IdSet<NodeId>& found) {
    solve([&](std::uint32_t parameter) { return summary.getsShared.contains(parameter); });
    for (const NodeId id : flow_->nodes) {
      const ir::Node& node = program_->nodes[id];
      const Bits& shared = before_[flow_->at(id)];
      if (node.address && !isShared(sourcesOf(node.address), shared) &&
          !pointsTo_->sets[pointsTo_->ofNode[id]].empty())
        found.insert(id);
      if (node.kind == NodeKind::Spawn && !program_->calls[node.call].arguments.empty() &&
          !isShared(sourcesOf(program_->calls[node.call].arguments[0].value), shared))
        found.insert(id);
      for (const FunctionId callee : pointsTo_->calls.calleesOf(node)) {
        for (std::uint32_t index = 0; index < program_->functions[callee].parameters.size(); ++index) {
          if (!passesPrivate(node, index, shared)) (*summaries_)[callee].getsShared.insert(index);
        }
      }
    }
  }

 private:
  // The recursion below is bounded: expressions are shallow.

  /// `lost` gets the variables whose pointers go where they are not followed, as into arithmetic.
  void collect(ExprId id, Sources& sources, Sources& lost) const {
    if (!id) return;
    const ir::Expr& it = program_->expressions[id];
    if (it.namesVariable()) {
      const ir::Variable& variable = program_->variables[it.variable()];
      sources.variables.push_back(it.variable());
      sources.others |= it.op == Op::Address && (variable.storage != ir::Storage::Local || variable.captured);
    } else if (it.op == Op::Either) {
      for (const ExprId operand : it.operands) {
        if (operand && program_->expressions[operand].op != Op::Unknown) collect(operand, sources, lost);
      }
    } else if (it.op == Op::Offset || it.op == Op::Decay || it.op == Op::Cast || it.op == Op::Index ||
               it.op == Op::Within) {
      collect(it.operands[0], sources, lost);
      collect(it.operands[1], lost, lost);
      // Null plus a number may be any address.
      sources.others |= it.op == Op::Index && program_->constantOf(it.operands[0]) == 0;
    } else {
      sources.others |= it.op != Op::Constant || it.number != 0;
      if (it.op == Op::Unknown || it.isComparison()) return;
      for (const ExprId operand : it.operands) collect(operand, lost, lost);
    }
  }

  Sources sourcesOf(ExprId id) const {
    Sources sources;
    Sources lost;
    collect(id, sources, lost);
    return sources;
  }

  /// A call with no callee goes through a null pointer, and returns nothing.
  bool returnsPrivate(const ir::Node& node) const {
    const auto callees = pointsTo_->calls.calleesOf(node);
    return node.kind == NodeKind::Call && program_->calls[node.call].results.size() == 1 &&
           std::ranges::all_of(callees, [&](FunctionId id) { return (*summaries_)[id].returnsPrivate; });
  }

  /// The variables that may start with a private pointer; blocks come first, so that the limit costs them
  /// last.
  std::vector<VariableId> findRoots() {
    std::vector<VariableId> blocks;
    std::vector<VariableId> others = function_->parameters;
    for (const NodeId id : flow_->nodes) {
      const ir::Node& node = program_->nodes[id];
      if (returnsPrivate(node)) blocks.push_back(program_->calls[node.call].results[0]);
      program_->forEachOperand(node, [&](ExprId operand) {
        program_->forEachSubexpression(operand, [&](const ir::Expr& part) {
          if (part.op == Op::Allocate && node.call) {
            blocks.push_back(part.variable());
            allocations_.emplace_back(node.call, part.variable());
          }
          if (part.op == Op::Address && program_->variables[part.variable()].storage == ir::Storage::Local &&
              pointsTo_->escaping.contains(part.variable()))
            others.push_back(part.variable());
        });
      });
    }
    sortUnique(allocations_);
    blocks.insert(blocks.end(), others.begin(), others.end());
    return blocks;
  }

  void findWebs() {
    using Key = Id<struct WebTag>;
    Interner<Key, VariableId> keys;
    const std::vector<VariableId> roots = findRoots();
    for (const VariableId root : roots) keys.intern(root);
    std::vector<std::pair<std::size_t, std::size_t>> copies;
    for (const NodeId id : flow_->nodes) {
      const ir::Node& node = program_->nodes[id];
      if (node.kind != NodeKind::Assign) continue;
      for (const VariableId source : sourcesOf(node.value).variables) {
        const std::size_t from = keys.intern(source).index();
        copies.emplace_back(from, keys.intern(node.result).index());
      }
    }
    boost::disjoint_sets_with_storage<> sets(keys.size());
    for (const auto& [from, to] : copies) sets.union_set(from, to);
    std::vector<std::vector<VariableId>> members(keys.size());
    for (const Key key : keys.ids()) members[sets.find_set(std::size_t{key.index()})].push_back(keys[key]);
    for (const VariableId root : roots) {
      const std::vector<VariableId> web =
          std::exchange(members[sets.find_set(std::size_t{keys.find(root).index()})], {});
      if (web.empty() || bits_.size() + web.size() > kMostVariables) continue;
      Bits& all = webs_.emplace_back();
      for (const VariableId member : web) {
        all.set(bits_.size());
        bits_.emplace(member, Bit{bits_.size(), webs_.size() - 1});
      }
    }
  }

  Bits webOf(VariableId id) const {
    const auto bit = bits_.find(id);
    return bit == bits_.end() ? Bits() : webs_[bit->second.web];
  }
  Bits websOf(const Sources& sources) const {
    Bits all;
    for (const VariableId id : sources.variables) all |= webOf(id);
    return all;
  }
  bool isShared(const Sources& sources, const Bits& shared) const {
    return sources.others || std::ranges::any_of(sources.variables, [&](VariableId id) {
             const auto bit = bits_.find(id);
             return bit == bits_.end() || shared[bit->second.position];
           });
  }
  void define(VariableId id, bool isShared, Bits& shared) const {
    if (const auto bit = bits_.find(id); bit != bits_.end()) shared[bit->second.position] = isShared;
  }

  /// Two arguments from one web may be the same pointer, which the callee would not know.
  bool passesPrivate(const ir::Node& node, std::size_t position, const Bits& shared) const {
    const std::vector<ir::Argument>& arguments = program_->calls[node.call].arguments;
    if (node.kind != NodeKind::Call || position >= arguments.size()) return false;
    const Sources sources = sourcesOf(arguments[position].value);
    return !isShared(sources, shared) && std::ranges::none_of(arguments, [&](const ir::Argument& other) {
      return &other != &arguments[position] && (websOf(sources) & websOf(sourcesOf(other.value))).any();
    });
  }

  bool publishes(const ir::Node& node, std::uint32_t position) const {
    if (node.kind == NodeKind::Library) return node.ofUnknownCode;
    const auto callees = pointsTo_->calls.calleesOf(node);
    return node.kind == NodeKind::Spawn || callees.empty() ||
           std::ranges::any_of(callees, [&](FunctionId id) {
             const ir::Function& callee = program_->functions[id];
             return pointsTo_->calls.recursive.contains(id) || callee.variadic ||
                    (*summaries_)[id].publishes.contains(position);
           });
  }

  void escape(const ir::Node& node, Bits& shared) const {
    Sources lost;
    Sources followed;
    collect(node.address, followed, lost);
    collect(node.value, node.kind == NodeKind::Store ? lost : followed, lost);
    if (node.kind == NodeKind::Call || node.kind == NodeKind::Spawn || node.kind == NodeKind::Library) {
      const std::vector<ir::Argument>& arguments = program_->calls[node.call].arguments;
      for (std::uint32_t index = 0; index < arguments.size(); ++index)
        collect(arguments[index].value, publishes(node, index) ? lost : followed, lost);
    }
    shared |= websOf(lost);
  }

  void pass(const ir::Node& node, Bits& shared) const {
    escape(node, shared);
    if (node.result)
      define(node.result, node.kind != NodeKind::Assign || isShared(sourcesOf(node.value), shared), shared);
    if (node.kind == NodeKind::Call) {
      for (const VariableId result : program_->calls[node.call].results)
        define(result, !returnsPrivate(node), shared);
    }
    if (node.kind != NodeKind::Library) return;
    for (const auto& [call, block] :
         std::ranges::equal_range(allocations_, node.call, {}, &std::pair<ir::CallId, VariableId>::first))
      define(block, false, shared);
  }

  template <class StartsShared>
  void solve(const StartsShared& startsShared) {
    before_.assign(flow_->nodes.size(), {});
    for (std::uint32_t index = 0; index < function_->parameters.size(); ++index)
      define(function_->parameters[index], startsShared(index), before_[0]);
    std::vector<bool> stale(flow_->nodes.size(), true);
    for (bool again = !bits_.empty(); std::exchange(again, false);) {
      for (std::uint32_t at = 0; at < flow_->nodes.size(); ++at) {
        if (!stale[at]) continue;
        stale[at] = false;
        Bits shared = before_[at];
        pass(program_->nodes[flow_->nodes[at]], shared);
        for (const std::uint32_t next : flow_->successors[at]) {
          if ((shared & ~before_[next]).none()) continue;
          before_[next] |= shared;
          stale[next] = true;
          again |= next <= at;
        }
      }
    }
  }

  struct Bit {
    std::size_t position;
    std::size_t web;
  };

  const ir::Program* program_;
  const memory::PointsTo* pointsTo_;
  const Flow* flow_;
  Summaries* summaries_;
  const ir::Function* function_;
  /// Each library call with its blocks, ascending.
  std::vector<std::pair<ir::CallId, VariableId>> allocations_;
  std::unordered_map<VariableId, Bit> bits_;
  std::vector<Bits> webs_;
  /// By position.
  std::vector<Bits> before_;
};

}  // namespace

IdSet<NodeId> findPrivateAccesses(const ir::Program& program, const memory::PointsTo& pointsTo,
                                  const Flows& flows) {
  IdSet<NodeId> found(program.nodes.size());
  if (std::ranges::none_of(program.nodes, [](const ir::Node& node) { return node.kind == NodeKind::Spawn; }))
    return found;
  Summaries summaries(program.functions.size());
  std::vector<std::pair<FunctionId, Webs>> all;
  for (const std::vector<FunctionId>& cycle : pointsTo.calls.bottomUp) {
    for (const FunctionId function : cycle) {
      Webs& webs = all.emplace_back(function, Webs(program, pointsTo, flows[function], summaries)).second;
      if (!pointsTo.calls.recursive.contains(function)) {
        webs.summarise(summaries[function]);
        continue;
      }
      for (std::uint32_t index = 0; index < program.functions[function].parameters.size(); ++index)
        summaries[function].getsShared.insert(index);
    }
  }
  for (; !all.empty(); all.pop_back()) all.back().second.findPrivate(summaries[all.back().first], found);
  return found;
}

}  // namespace weft::tcfg
