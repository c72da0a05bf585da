// Cuts off the code that constant tests never go to (`cutDeadBranches` in passes.h).
#include <fmt/format.h>

#include "frontend/passes/constants.h"
#include "frontend/passes/passes.h"
#include "support/bit_set.h"

namespace weft::frontend {

using ir::NodeId;

namespace {

/// Where control goes from a node if all dead statements are blanked.
NodeId firstLive(const ir::Program& program, const IdSet<NodeId>& live, NodeId id) {
  const NodeId exit = program.functions[program.nodes[id].function].exit;
  for (BitSet seen; id != exit && !live.contains(id); id = program.nodes[id].skip) {
    if (!seen.insert(id.index())) return exit;
  }
  return id;
}

/// A node that leads to `target`. Its skip edge keeps the dead code in the function, where criteria find it.
NodeId bypass(ir::Program& program, NodeId dead, NodeId target) {
  return program.nodes.add({.function = program.nodes[dead].function, .successors = {target}, .skip = dead});
}

/// An edge that is never taken, and its new target.
struct Cut {
  NodeId from;
  std::size_t index = 0;
  NodeId target;
};

void addCuts(const ir::Program& program, const IdSet<NodeId>& live, const DecidedTest& decided,
             std::vector<Cut>& cuts) {
  const ir::Node& test = program.nodes[decided.node];
  for (std::size_t index = 0; index < test.successors.size(); ++index) {
    if (index == decided.taken) continue;
    const NodeId dead = test.successors[index];
    if (test.kind == ir::NodeKind::Switch) {
      cuts.push_back({dead, 0, firstLive(program, live, test.skip)});
    } else {
      // If blanking the test leads the right way, both edges do, and nothing depends on it.
      const bool mayGo = test.successors[decided.taken] == test.skip;
      cuts.push_back({decided.node, index, mayGo ? test.skip : firstLive(program, live, dead)});
    }
  }
}

}  // namespace

void cutDeadBranches(ir::Program& program) {
  const Constants constants = propagateConstants(program);
  std::vector<Cut> cuts;
  for (const DecidedTest& decided : constants.tests) {
    addCuts(program, constants.live, decided, cuts);
    ir::Node& test = program.nodes[decided.node];
    test.strict = true;
    if (!decided.trusted) continue;
    program.assumptions.push_back(
        {test.statement,
         fmt::format("this test is taken to go one way only, since no code with a body changes {}",
                     program.variables[decided.trusted].name)});
  }
  for (const auto& [from, index, target] : cuts) {
    const NodeId dead = program.nodes[from].successors[index];
    if (dead == target) continue;
    const NodeId detour = bypass(program, dead, target);
    program.nodes[from].successors[index] = detour;
  }
}

}  // namespace weft::frontend
