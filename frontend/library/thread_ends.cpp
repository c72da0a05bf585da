#include "frontend/library/thread_ends.h"

namespace weft::frontend {

using ir::FunctionId;
using ir::NodeId;

namespace {

/// Adds the place where `pthread_exit` and cancellation stop unwinding, and goes on from there.
void land(ir::Builder& builder, FunctionId function, LibraryState& state, NonLocalFlow& flow) {
  const NodeId landing = flow.landings.emplace_back(builder.program().nodes.add({.function = function}));
  builder.replace(landing);
  builder.store(builder.address(state["$$unwinding"]), builder.constant(ir::kInt, 0), 4);
}

/// A function that is not known by name is passed to the wrapper as one more argument.
void wrapThread(ir::Builder& builder, ir::CallId spawn, LibraryState& state, NonLocalFlow& flow) {
  ir::Program& program = builder.program();
  const FunctionId wrapper = builder.declareFunction("<thread>");
  program.functions[wrapper].wrapsThread = true;
  builder.beginFunction(wrapper);
  const auto addParameter = [&] {
    const ir::VariableId parameter = builder.temporary(program.pointerType());
    return builder.read(program.functions[wrapper].parameters.emplace_back(parameter));
  };
  ir::Call& start = program.calls[spawn];
  ir::Call call{.callee = start.callee,
                .results = {builder.temporary(program.pointerType())},
                .foreign = std::exchange(start.foreign, {})};
  while (call.arguments.size() < start.arguments.size()) call.arguments.push_back({.value = addParameter()});
  if (!program.functionAt(start.callee)) {
    start.arguments.push_back({.value = start.callee});
    call.callee = addParameter();
  }
  start.callee = builder.address(program.functions[wrapper].code);
  program.functions[wrapper].results = call.results;
  builder.call(std::move(call));
  const NodeId end = builder.label();
  builder.flowTo(end);
  land(builder, wrapper, state, flow);
  builder.place(end);
  builder.call({.name = "end-of-thread"});
  builder.endFunction();
}

}  // namespace

void addThreadEnds(ir::Builder& builder, LibraryState& state, const LibraryUse& use, NonLocalFlow& flow) {
  ir::Program& program = builder.program();
  const bool destroys = use.fills("$destructors");
  for (const NodeId id : destroys ? program.nodes.ids() : IdRange<NodeId>()) {
    const ir::Node node = program.nodes[id];
    // Signal handlers borrow a thread, and OpenMP keeps its own.
    if (node.kind == ir::NodeKind::Spawn && !node.many && program.calls[node.call].outer)
      wrapThread(builder, node.call, state, flow);
  }
  if (!(destroys && flow.cancels) && !(flow.exitsThread && (destroys || use.fills("$exit_handlers")))) return;
  land(builder, program.start, state, flow);
  builder.call({.name = "end-of-thread"});
  builder.call({.name = "end-of-main-thread"});
  builder.endFunction();
}

}  // namespace weft::frontend
