#include "matrix/contexts.h"

#include <ranges>

namespace weft::matrix {

using ir::FunctionId;

namespace {

/// Each context costs a pass over its function, and there can be exponentially many. Any beyond this number
/// are merged into one.
constexpr std::size_t kMostContexts = 128;

/// All that a function can tell of its call stack: the rows that come in at each of its entries, and the
/// columns that each of its exits leads to.
struct Context {
  std::vector<MaskId> rows;
  std::vector<MaskId> columns;
  bool visited = false;
};

struct Callee {
  /// The nodes at which calls enter and leave it. Ascending.
  std::vector<std::uint32_t> entries;
  std::vector<std::uint32_t> exits;
  /// None includes another.
  std::vector<Context> contexts;
};

class ContextWalk {
 public:
  ContextWalk(const StepGraph& steps, const Reach& always, Masks& masks)
      : steps_(&steps), always_(&always), masks_(&masks), now_(always), callees_(steps.functions.size()) {
    for (const StepGraph::Function& function : steps.functions) {
      for (const StepGraph::Site& site : function.sites) {
        for (const Digraph::Edge& edge : site.calls) callees_[site.callee].entries.push_back(edge.second);
        for (const Digraph::Edge& edge : site.returns) callees_[site.callee].exits.push_back(edge.first);
      }
    }
    for (Callee& callee : callees_) {
      sortUnique(callee.entries);
      sortUnique(callee.exits);
      callee.contexts.push_back(leastContext(callee));
    }
  }

  /// Moves to a context of the function that it has not visited, if there is one, and passes that on to the
  /// function's callees.
  bool visitNext(FunctionId id) {
    Callee& callee = callees_[id];
    const auto context = std::ranges::find(callee.contexts, false, &Context::visited);
    if (context == callee.contexts.end()) return false;
    context->visited = true;
    const StepGraph::Function& function = steps_->functions[id];
    for (const std::uint32_t node : function.nodes) {
      now_.rows[node] = always_->rows[node];
      now_.columns[node] = always_->columns[node];
    }
    for (std::size_t at = 0; at < callee.entries.size(); ++at)
      now_.rows[callee.entries[at]] = context->rows[at];
    for (std::size_t at = 0; at < callee.exits.size(); ++at)
      now_.columns[callee.exits[at]] = context->columns[at];
    for (const std::uint32_t node : function.nodes)
      spread(node, steps_->successors, always_->rows, now_.rows);
    for (const std::uint32_t node : std::views::reverse(function.nodes))
      spread(node, steps_->predecessors, always_->columns, now_.columns);
    for (const StepGraph::Site& site : function.sites) add(site.callee, contextAt(site));
    return true;
  }

  const Reach& now() const { return now_; }
  std::vector<FunctionId> takeBlurred() {
    sortUnique(blurred_);
    return std::move(blurred_);
  }

 private:
  /// What always holds has been spread before.
  void spread(std::uint32_t node, const Digraph& edges, const std::vector<MaskId>& always,
              std::vector<MaskId>& now) {
    if (now[node] == always[node]) return;
    for (const std::uint32_t next : edges[node]) masks_->add(now[next], now[node]);
  }

  Context leastContext(const Callee& callee) const {
    Context context;
    for (const std::uint32_t node : callee.entries) context.rows.push_back(always_->rows[node]);
    for (const std::uint32_t node : callee.exits) context.columns.push_back(always_->columns[node]);
    return context;
  }

  Context contextAt(const StepGraph::Site& site) {
    const Callee& callee = callees_[site.callee];
    const auto positionIn = [](const std::vector<std::uint32_t>& nodes, std::uint32_t node) {
      return static_cast<std::size_t>(std::ranges::lower_bound(nodes, node) - nodes.begin());
    };
    Context context = leastContext(callee);
    for (const auto& [actual, formal] : site.calls)
      masks_->add(context.rows[positionIn(callee.entries, formal)], now_.rows[actual]);
    for (const auto& [formal, actual] : site.returns)
      masks_->add(context.columns[positionIn(callee.exits, formal)], now_.columns[actual]);
    return context;
  }

  bool includes(const Context& whole, const Context& part) {
    const auto has = [&](MaskId all, MaskId some) { return masks_->includes(all, some); };
    return std::ranges::equal(whole.rows, part.rows, has) &&
           std::ranges::equal(whole.columns, part.columns, has);
  }

  void absorb(Context& context, const Context& other) {
    for (std::size_t at = 0; at < other.rows.size(); ++at) masks_->add(context.rows[at], other.rows[at]);
    for (std::size_t at = 0; at < other.columns.size(); ++at)
      masks_->add(context.columns[at], other.columns[at]);
  }

  void add(FunctionId callee, Context context) {
    std::vector<Context>& known = callees_[callee].contexts;
    if (std::ranges::any_of(known, [&](const Context& other) { return includes(other, context); })) return;
    // Two contexts that agree on one side lose nothing by being merged.
    const auto twin = std::ranges::find_if(known, [&](const Context& other) {
      return other.rows == context.rows || other.columns == context.columns;
    });
    if (twin != known.end()) absorb(context, *twin);
    std::erase_if(known, [&](const Context& other) { return includes(context, other); });
    if (known.size() == kMostContexts) {
      absorb(context, pop(known));
      blurred_.push_back(callee);
    }
    known.push_back(std::move(context));
  }

  const StepGraph* steps_;
  const Reach* always_;
  Masks* masks_;
  Reach now_;
  Table<FunctionId, Callee> callees_;
  std::vector<FunctionId> blurred_;
};

}  // namespace

std::vector<FunctionId> forEachContext(const StepGraph& steps, const memory::CallGraph& calls,
                                       const Reach& always, Masks& masks,
                                       const std::function<void(FunctionId, const Reach&)>& visit) {
  ContextWalk walk(steps, always, masks);
  for (const std::vector<FunctionId>& cycle : std::views::reverse(calls.bottomUp)) {
    for (bool changed = true; std::exchange(changed, false);) {
      for (const FunctionId function : cycle) {
        while (walk.visitNext(function)) {
          visit(function, walk.now());
          changed = true;
        }
      }
    }
  }
  return walk.takeBlurred();
}

}  // namespace weft::matrix
