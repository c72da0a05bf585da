#include "api/thread_names.h"

#include <fmt/format.h>

#include "tcfg/symbolic_values.h"

namespace weft::api {

using ir::FunctionId;
using ir::NodeId;

namespace {

/// The one function that a copy of a trampoline finds in its argument, and calls; or none.
FunctionId startedThrough(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, FunctionId trampoline) {
  const ir::Program& program = cfg.program;
  if (!program.functions[trampoline].original || program.functions[trampoline].parameters.empty()) return {};
  const tcfg::Value argument = values.parameter(trampoline, 0);
  std::vector<FunctionId> found;
  for (const NodeId site : cfg.calls.sites[trampoline]) {
    const ir::Call& call = program.calls[program.nodes[site].call];
    if (program.functionAt(call.callee) || call.outer) continue;
    tcfg::Value from = values.of(call.callee, site);
    if (const NodeId load = from.base && from != argument ? values.loadOf(from.base) : NodeId())
      from = values.of(program.nodes[load].address, load);
    if (from.base != argument.base) continue;
    std::ranges::copy_if(cfg.calls.calleesOf(program.nodes[site]), std::back_inserter(found),
                         [&](FunctionId id) { return static_cast<bool>(program.functions[id].statement); });
  }
  return found.size() == 1 ? found[0] : FunctionId();
}

/// A wrapper has a copy for each call, and the call is what tells its threads apart.
NodeId siteOf(const tcfg::ThreadedCfg& cfg, tcfg::Values& values, NodeId spawn, bool isPassed) {
  const ir::Program& program = cfg.program;
  const auto namesFunction = [&](NodeId site) {
    const ir::FunctionId caller = program.nodes[site].function;
    return std::ranges::any_of(
        program.calls[program.nodes[site].call].arguments, [&](const ir::Argument& argument) {
          const tcfg::Value value = argument.value ? values.of(argument.value, site) : tcfg::Value();
          bool found = value.base && values[value.base].kind == tcfg::Symbol::Address &&
                       program.variables[values[value.base].variable].storage == ir::Storage::Code;
          for (std::size_t index = 0; index < program.functions[caller].parameters.size(); ++index)
            found &= values.parameter(caller, index) != value;
          return found;
        });
  };
  NodeId site = spawn;
  while (isPassed && program.functions[program.nodes[site].function].original &&
         (site == spawn || !namesFunction(site)))
    site = cfg.calls.callers[program.nodes[site].function].front();
  return site;
}

}  // namespace

Table<tcfg::ThreadId, ThreadOrigin> findThreadOrigins(const tcfg::ThreadedCfg& cfg) {
  const ir::Program& program = cfg.program;
  tcfg::Values values(cfg);
  Table<tcfg::ThreadId, ThreadOrigin> origins;
  std::map<std::string, std::vector<source::StatementId>> namesakes;
  for (const tcfg::ThreadId id : cfg.threads.ids()) {
    const NodeId spawn = cfg.threads[id].spawn;
    ThreadOrigin origin{"main"};
    if (spawn) {
      FunctionId function = cfg.threads[id].entries[0];
      const ir::Call* start = &program.calls[program.nodes[spawn].call];
      const bool ofLibrary = static_cast<bool>(start->outer);
      if (program.functions[function].wrapsThread && !cfg.calls.sites[function].empty()) {
        const ir::Node& inner = program.nodes[cfg.calls.sites[function].front()];
        start = &program.calls[inner.call];
        function = cfg.calls.calleesOf(inner).front();
      }
      const FunctionId passed = startedThrough(cfg, values, function);
      origin = {
          program.functions[passed ? passed : function].name,
          program
              .nodes[siteOf(cfg, values, spawn, ofLibrary && (passed || !program.functionAt(start->callee)))]
              .statement};
    }
    if (!contains(namesakes[origin.name], origin.statement))
      namesakes[origin.name].push_back(origin.statement);
    origins.add(std::move(origin));
  }
  for (ThreadOrigin& origin : origins) {
    const std::vector<source::StatementId>& all = namesakes[origin.name];
    if (all.size() > 1)
      origin.name += fmt::format("#{}", std::ranges::find(all, origin.statement) - all.begin() + 1);
  }
  return origins;
}

}  // namespace weft::api
