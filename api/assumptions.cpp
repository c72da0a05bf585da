#include "api/assumptions.h"

#include <fmt/format.h>

#include <set>

#include "tcfg/handlers.h"
#include "tcfg/odd_mutexes.h"

namespace weft::api {

using ir::NodeId;
using source::StatementId;

namespace {

class Collector {
 public:
  Collector(const Analysis& analysis, const IdSet<StatementId>& kept, bool alsoDropped)
      : analysis_(&analysis),
        cfg_(&analysis.cfg()),
        program_(&analysis.program()),
        kept_(&kept),
        alsoDropped_(alsoDropped),
        callers_(program_->functions.size()) {
    for (const ir::FunctionId id : cfg_->functions) {
      const ir::FunctionId original = program_->functions[id].original;
      std::ranges::copy(cfg_->calls.callers[id], std::back_inserter(callers_[original ? original : id]));
    }
  }

  void add(const ir::Assumption& assumption) {
    if (assumption.statement) {
      if (assumption.onlyIfKept ? isKept(assumption.statement) : touches(assumption.statement))
        add(assumption.statement, assumption.message);
    } else if (!assumption.function) {
      add({}, assumption.message);
    } else if (alsoDropped_) {
      // A function with no text is shown where the program itself calls it.
      for (const NodeId site : callers_[assumption.function]) {
        const ir::Node& node = program_->nodes[site];
        add(program_->calls[node.call].outer ? StatementId() : node.statement, assumption.message);
      }
    }
  }

  /// See `frontend::attributeStubs`.
  void addSharedStubs() {
    for (const ir::FunctionId id : cfg_->functions) {
      if (!alsoDropped_ || program_->functions[id].caller) continue;
      for (const NodeId site : cfg_->calls.callers[id]) {
        const ir::Node& node = program_->nodes[site];
        if (program_->functions[id].isStub || program_->calls[node.call].foreign == id)
          add(program_->statementOf(node),
              "a library function may be called through a pointer: its effects are followed, but places, "
              "barriers and chops do not count them as any line's");
      }
    }
  }

  /// If a pointer does lead somewhere, a store or a call through it is just what the result lacks.
  void addLostPointers() {
    for (const NodeId id : cfg_->memory.stray) {
      const ir::Node& node = program_->nodes[id];
      if (node.statement && (isKept(node.statement) || node.kind == ir::NodeKind::Store))
        add(node.statement,
            "a pointer leads to no known object: it is taken to be null, or to lead to a device");
    }
    for (const ir::FunctionId function : cfg_->functions) {
      for (const NodeId id : cfg_->flows[function].nodes) {
        const ir::Node& node = program_->nodes[id];
        if (node.kind == ir::NodeKind::Call && node.statement && !program_->calls[node.call].outer &&
            cfg_->calls.calleesOf(node).empty())
          add(node.statement, "a pointer leads to no known function: the call is taken not to happen");
      }
    }
  }

  /// A format that the program does not hold as a constant may come from input.
  void addFormatsFromInput() {
    const auto isWritable = [&](const memory::Target& target) {
      const ir::Variable& object = program_->variables[target.object];
      return object.storage != ir::Storage::Literal && !object.readOnly;
    };
    for (const NodeId id : program_->nodes.ids()) {
      const ir::Node& node = program_->nodes[id];
      if (node.isListFormat && node.statement && cfg_->canRun(id) &&
          std::ranges::any_of(cfg_->pointsTo.targetsOf(id), isWritable))
        add(node.statement,
            "this format may be computed: it is taken to have no %n, and so to write no argument");
    }
  }

  void addOddMutexes() {
    for (const NodeId id : tcfg::findForeignMutexes(*cfg_)) {
      add(program_->nodes[id].statement,
          "the program does not initialise this mutex: it is taken to be neither robust nor error-checking");
    }
    for (const NodeId id : tcfg::findDoubtfulReleases(*cfg_)) {
      add(program_->nodes[id].statement,
          "this thread may not hold the mutex that it releases: it is taken not to release another thread's");
    }
  }

  /// A compiler deletes the call of a `pure` function once a reduction has dropped the uses of its result.
  void addPureCallsThatHalt() {
    std::vector<ir::FunctionId> halting;
    for (const ir::FunctionId function : cfg_->functions) {
      for (const NodeId id : cfg_->flows[function].nodes) {
        if (program_->nodes[id].kind == ir::NodeKind::Halt) halting.push_back(function);
      }
    }
    const IdSet<ir::FunctionId> mayHalt = cfg_->calls.withCallers(*program_, std::move(halting));
    for (const ir::FunctionId function : cfg_->functions) {
      if (!mayHalt.contains(function)) continue;
      for (const NodeId site : cfg_->calls.callers[function]) {
        const ir::Node& node = program_->nodes[site];
        const ir::Call& call = program_->calls[node.call];
        if (call.purity != ir::Call::Impure && node.statement && isKept(node.statement))
          add(node.statement, fmt::format("{}() is declared pure or const, but may end the process: "
                                          "a compiler is taken not to delete this call",
                                          call.name));
      }
    }
  }

  void addUncalledHandlers() {
    for (const tcfg::SuspectedHandler& handler : tcfg::findSuspectedHandlers(*cfg_)) {
      const ir::Function& function = program_->functions[handler.function];
      add(function.statement, fmt::format("nothing calls {0}(), so it is taken never to run, but {1}; "
                                          "--interrupt {0} lets it run at any time",
                                          function.name, handler.reason));
    }
  }

  std::vector<Assumption> take() const {
    std::vector<Assumption> all;
    all.reserve(found_.size());
    for (const auto& [location, message] : found_) all.push_back({location, message});
    return all;
  }

 private:
  void add(StatementId statement, const std::string& message) {
    found_.emplace(
        statement ? analysis_->locate(statement) : Location{program_->source.files[source::FileId(0)].path},
        message);
  }

  bool isKept(StatementId id) const {
    return kept_->contains(id) || kept_->contains(program_->source.whole(id));
  }

  bool touches(StatementId id) const {
    if (isKept(id) || !alsoDropped_) return isKept(id);
    if (program_->source.statements[id].kind == source::StatementKind::Function) {
      return std::ranges::any_of(cfg_->functions, [&](ir::FunctionId function) {
        return program_->functions[function].statement == id;
      });
    }
    return std::ranges::any_of(analysis_->index().nodesOf(id),
                               [&](std::uint32_t node) { return cfg_->canRun(NodeId(node)); });
  }

  const Analysis* analysis_;
  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  const IdSet<StatementId>* kept_;
  bool alsoDropped_;
  /// The calls of each function and of its copies.
  Table<ir::FunctionId, std::vector<NodeId>> callers_;
  std::set<std::pair<Location, std::string>> found_;
};

}  // namespace

std::vector<Assumption> assumptionsOf(const Analysis& analysis, Result::Kind kind,
                                      const IdSet<StatementId>& kept,
                                      const std::vector<ir::Assumption>& own) {
  const bool followsDependences = kind != Result::Kind::Controls && kind != Result::Kind::Threads &&
                                  kind != Result::Kind::Graph && kind != Result::Kind::Dump &&
                                  kind != Result::Kind::Clones;
  Collector collector(analysis, kept, followsDependences);
  for (const ir::Assumption& assumption : analysis.program().assumptions) collector.add(assumption);
  for (const ir::Assumption& assumption : analysis.cfg().pointsTo.assumptions) collector.add(assumption);
  for (const ir::Assumption& assumption : own) collector.add(assumption);
  collector.addLostPointers();
  collector.addSharedStubs();
  collector.addFormatsFromInput();
  collector.addOddMutexes();
  collector.addPureCallsThatHalt();
  collector.addUncalledHandlers();
  return collector.take();
}

}  // namespace weft::api
