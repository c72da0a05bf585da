#include "api/steps.h"

#include <fmt/format.h>

#include "api/lvalues.h"
#include "api/names.h"
#include "api/results.h"
#include "slicer/criteria/occurrences.h"

namespace weft::api {

using ir::NodeId;
using slicer::Doubt;
using slicer::ExplainedStep;
using source::StatementId;
using tpdg::EdgeKind;
using tpdg::Slot;
using tpdg::VertexKind;

namespace {

/// The edges between two statements, from the last vertex of one to the first of the next.
using Hop = std::span<const ExplainedStep>;

class StepWriter {
 public:
  explicit StepWriter(const Analysis& analysis)
      : analysis_(&analysis), graph_(&analysis.graph()), program_(&analysis.program()) {}

  std::vector<PathStep> run(const std::vector<ExplainedStep>& witness) const {
    std::vector<PathStep> steps;
    EdgeName name;
    Doubt doubt;
    Doubt ofThread;
    std::size_t left = 0;
    for (std::size_t index = 0; index < witness.size(); ++index) {
      const ExplainedStep& step = witness[index];
      if (const StatementId statement = statementOf(step, index == 0 || index + 1 == witness.size())) {
        PathStep next{analysis_->locate(statement), analysis_->nameOf(step.thread), stackOf(step),
                      steps.empty() ? "source" : name.str()};
        if (steps.empty() || steps.back().location != next.location || steps.back().thread != next.thread) {
          if (!steps.empty()) describeHop(Hop(witness).subspan(left, index - left + 1), steps, next);
          // A thread that needs an assumption is doubted where the path comes to it.
          if (std::exchange(ofThread, step.threadDoubt).node != step.threadDoubt.node &&
              step.threadDoubt.kind > doubt.kind)
            doubt = step.threadDoubt;
          next.certainty = doubt.certainty();
          next.doubt = asUtf8(describe(std::exchange(doubt, {})));
          steps.push_back(std::move(next));
        }
        name = {};
        left = index;
      }
      // No text makes the call that takes the initial values to main.
      if (graph_->functionOf(step.vertex) != program_->start) name.add(*graph_, step.edge, step.vertex);
      if (step.doubt.kind > doubt.kind) doubt = step.doubt;
    }
    return steps;
  }

 private:
  const ir::Node& nodeOf(const ExplainedStep& step) const {
    return program_->nodes[(*graph_)[step.vertex].node];
  }

  /// At an end of the path, a port is shown as its call, and a parameter as its function.
  StatementId statementOf(const ExplainedStep& step, bool isEnd) const {
    StatementId statement = graph_->statementOf(step.vertex);
    if (!statement && isEnd && (*graph_)[step.vertex].node) {
      statement = nodeOf(step).statement;
      if (!statement) statement = program_->functions[nodeOf(step).function].statement;
    }
    return program_->source.whole(statement);
  }

  std::vector<std::string> stackOf(const ExplainedStep& step) const {
    std::vector<std::string> stack;
    for (const NodeId call : step.calls) {
      const ir::FunctionId caller = program_->nodes[call].function;
      if (caller != program_->start && !program_->functions[caller].wrapsThread)
        stack.push_back(program_->functions[caller].name);
    }
    if (nodeOf(step).function != program_->start && !program_->functions[nodeOf(step).function].caller)
      stack.push_back(program_->functions[nodeOf(step).function].name);
    return stack;
  }

  void describeHop(Hop hop, std::vector<PathStep>& steps, PathStep& next) const {
    next.through = asUtf8(carrierOf(hop));
    if (next.through.empty()) next.through = steps.back().through;
    if (next.through.empty()) next.through = asUtf8(textOf(statementOf(hop.front(), true)));
    if (steps.size() > 1) return;
    const bool writes = (*graph_)[hop.front().vertex].kind == VertexKind::Node &&
                        nodeOf(hop.front()).kind == ir::NodeKind::Store;
    if (writes) steps[0].through = asUtf8(lvalueOf(*program_, (*graph_)[hop.front().vertex].node));
    if (steps[0].through.empty()) steps[0].through = next.through;
  }

  /// Its own text, cut to a length that leaves room on the line.
  std::string textOf(StatementId statement) const {
    constexpr std::size_t kLongest = 60;
    const std::string text =
        slicer::textOf(program_->source, statement, slicer::ownTextOf(program_->source, statement));
    return text.size() > kLongest ? text.substr(0, text.rfind(' ', kLongest)) + " ..." : text;
  }

  std::string callOf(NodeId id) const {
    const ir::Node& node = program_->nodes[id];
    if (!node.call) return "";
    const ir::Call* call = &program_->calls[node.call];
    while (call->outer && call->name.empty()) call = &program_->calls[call->outer];
    return call->name.empty() ? "" : call->name + "()";
  }

  /// The variable or the memory by which the last vertex of a hop gets its value; else the call that it comes
  /// through; else what the first vertex tests, calls or waits for.
  std::string carrierOf(Hop hop) const {
    const ExplainedStep& last = hop[hop.size() - 2];
    if (!last.probed.empty()) return last.probed;
    if (tpdg::decidesRunning(last.edge)) return deciderOf(hop);
    const tpdg::Vertex& user = (*graph_)[hop.back().vertex];
    const auto edges = graph_->incoming(hop.back().vertex);
    const auto edge = std::ranges::find_if(
        edges, [&](const tpdg::Edge& it) { return it.vertex == last.vertex && it.kind == last.edge; });
    const Slot slot = user.kind == VertexKind::FormalIn || edge == edges.end() ? user.slot : edge->slot;
    if (slot.kind == Slot::Region || last.edge == EdgeKind::Interference || last.edge == EdgeKind::Memory)
      return memoryOf(hop, slot);
    ir::VariableId variable = slot.kind == Slot::Register ? ir::VariableId(slot.index) : ir::VariableId();
    if (user.kind == VertexKind::FormalIn)
      variable = program_->functions[nodeOf(hop.back()).function].parameters[slot.index];
    if (variable && !program_->variables[variable].name.empty()) return program_->variables[variable].name;
    for (const ExplainedStep& step : hop.first(hop.size() - 1)) {
      if (step.edge == EdgeKind::Return || step.edge == EdgeKind::Join)
        return program_->functions[nodeOf(step).function].name + "()";
    }
    return deciderOf(hop);
  }

  /// The reader's words are the best, unless it is a library function and the writer is not.
  std::string memoryOf(Hop hop, Slot slot) const {
    std::vector<NodeId> accesses;
    for (const ExplainedStep& step : hop) {
      if ((*graph_)[step.vertex].kind == VertexKind::Node && nodeOf(step).address)
        accesses.insert(accesses.begin(), (*graph_)[step.vertex].node);
    }
    std::string best;
    for (const NodeId access : accesses) {
      const std::string text = lvalueOf(*program_, access);
      if (!text.empty() && (!program_->nodes[access].call || program_->nodes[access].isSynchronisation()))
        return text;
      if (best.empty()) best = text;
    }
    return best.empty() && slot.kind == Slot::Region ? regionName(*analysis_, memory::RegionId(slot.index))
                                                     : best;
  }

  std::string deciderOf(Hop hop) const {
    const NodeId id = (*graph_)[hop.front().vertex].node;
    const ir::Node& node = program_->nodes[id];
    if (std::string lock = node.isSynchronisation() ? lvalueOf(*program_, id) : ""; !lock.empty())
      return lock;
    if (std::string call = callOf(id); !call.empty()) return call;
    for (const ExplainedStep& step : hop.subspan(1)) {
      if ((*graph_)[step.vertex].node && nodeOf(step).kind == ir::NodeKind::Entry)
        return program_->functions[nodeOf(step).function].name + "()";
    }
    const StatementId statement = statementOf(hop.front(), true);
    const source::StatementKind kind = program_->source.statements[statement].kind;
    const bool tests = kind == source::StatementKind::If || kind == source::StatementKind::Loop ||
                       kind == source::StatementKind::Switch;
    return tests ? textOf(statement) : "";
  }

  /// As `line 12`, or with its file if `beside` is in another.
  std::string placeOf(NodeId id, NodeId beside = {}) const {
    const Location place = analysis_->locate(id);
    if (place.line == 0) return "start-up";
    return beside && analysis_->locate(beside).file == place.file
               ? fmt::format("line {}", place.line)
               : fmt::format("{}:{}", place.file, place.line);
  }

  std::string memoryAt(NodeId id) const {
    const std::string text = lvalueOf(*program_, id);
    return text.empty() ? "the memory of " + (callOf(id).empty() ? "the statement" : callOf(id)) : text;
  }

  /// What must be so, to follow an "if".
  std::string describe(const Doubt& doubt) const {
    const auto callee = [&] {
      const ir::Function& function = program_->functions[doubt.callee];
      return function.statement ? function.name + "()" : "code outside the program";
    };
    switch (doubt.kind) {
      case Doubt::None: break;
      case Doubt::Untraced:
        return fmt::format("the pointers inside the call at {} allow it; its way was not traced",
                           placeOf(doubt.node));
      case Doubt::Lock:
        return fmt::format("{} at {} is the same lock", memoryAt(doubt.node), placeOf(doubt.node));
      case Doubt::Callee:
        return fmt::format("the pointer that is called at {} leads to {}", placeOf(doubt.node), callee());
      case Doubt::Memory:
        if (doubt.other && memoryAt(doubt.node) == memoryAt(doubt.other))
          return fmt::format("{} is the same memory here and at {}", memoryAt(doubt.node),
                             placeOf(doubt.other, doubt.node));
        if (!doubt.other)
          return fmt::format("{} at {} is that memory", memoryAt(doubt.node), placeOf(doubt.node));
        return fmt::format("{} here is the same memory as {} at {}", memoryAt(doubt.node),
                           memoryAt(doubt.other), placeOf(doubt.other, doubt.node));
      case Doubt::Untracked:
        return fmt::format("nothing overwrites {} on the way; it is too costly to track",
                           memoryAt(doubt.node));
      case Doubt::AssumedCallee:
        return fmt::format("unknown code leads the call at {} to {}", placeOf(doubt.node), callee());
      case Doubt::UnknownCode: {
        const std::string call = callOf(doubt.node);
        return fmt::format("{}, which has no body and no model, does so",
                           call.empty() ? "a function at " + placeOf(doubt.node) : call);
      }
    }
    return "";
  }

  const Analysis* analysis_;
  const tpdg::Graph* graph_;
  const ir::Program* program_;
};

}  // namespace

std::vector<PathStep> stepsOf(const Analysis& analysis, const std::vector<ExplainedStep>& witness) {
  return StepWriter(analysis).run(witness);
}

}  // namespace weft::api
