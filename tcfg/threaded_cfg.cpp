#include "tcfg/threaded_cfg.h"

#include "tcfg/absences.h"
#include "tcfg/loop_joins.h"
#include "tcfg/privacy.h"

namespace weft::tcfg {

ThreadedCfg::ThreadedCfg(const ir::Program& linked, memory::PointsTo pointers)
    : program(linked),
      pointsTo(std::move(pointers)),
      calls(pointsTo.calls),
      memory(memory::partitionMemory(program, pointsTo)),
      functions(calls.reachable.members()),
      flows(buildFlows(program, functions)),
      privateAccesses(findPrivateAccesses(program, pointsTo, flows)),
      threads(program, pointsTo, memory, flows),
      synchronisation(program, pointsTo, memory, flows, threads) {
  // The search for these needs a first idea of which threads are alive.
  Values values(*this);
  std::vector<LoopJoin> loops = findLoopJoins(*this, values);
  threads.refine(std::move(loops), findAbsences(*this, values));
}

}  // namespace weft::tcfg
