#include "frontend/library/own_allocator.h"

namespace weft::frontend {

using ir::ExprId;
using ir::FunctionId;

namespace {

/// The functions that glibc lets a program replace.
std::vector<FunctionId> findParts(const ir::Program& program) {
  constexpr std::array kNames{"malloc",        "calloc",         "realloc", "free",   "memalign",
                              "aligned_alloc", "posix_memalign", "valloc",  "pvalloc"};
  std::vector<FunctionId> parts;
  for (const FunctionId id : program.functions.ids()) {
    const ir::Function& function = program.functions[id];
    const source::SymbolId symbol = program.variables[function.code].symbol;
    if (function.entry && function.statement && symbol && program.source.symbols[symbol].external &&
        contains(kNames, function.name))
      parts.push_back(id);
  }
  return parts;
}

/// Adds an optional call of one of the program's allocation functions, as the C library might make it: it may
/// pass a block that it got earlier, and makes a `strict` use of the block that it gets.
void maybeCall(ir::Builder& builder, FunctionId part, ExprId blocks) {
  ir::Program& program = builder.program();
  const ir::NodeId yes = builder.label();
  const ir::NodeId end = builder.label();
  builder.branch(builder.unknown(ir::kInt), yes, end);
  builder.place(yes);
  ir::Call call{.callee = builder.address(program.functions[part].code),
                .name = "<" + program.functions[part].name + ">"};
  for (const ir::VariableId parameter : std::vector(program.functions[part].parameters)) {
    const ir::Type type = program.variables[parameter].type;
    call.arguments.push_back(
        {.value = type.kind == ir::Type::Pointer ? builder.load(type, blocks, 0) : builder.unknown(type)});
  }
  const ir::VariableId block = builder.temporary(program.pointerType());
  const bool gives = !program.functions[part].results.empty();
  if (gives) call.results = {block};
  builder.call(std::move(call));
  if (gives) {
    builder.store(blocks, builder.read(block), 0);
    builder.relyOn(builder.load(ir::kOpaque, builder.read(block), 0));
  }
  builder.place(end);
}

}  // namespace

OwnAllocator addOwnAllocator(ir::Builder& builder, LibraryState& state) {
  ir::Program& program = builder.program();
  OwnAllocator allocator{.parts = findParts(program)};
  if (allocator.parts.empty()) return allocator;
  allocator.function = builder.declareFunction("<allocator>");
  builder.beginFunction(allocator.function);
  program.variables[state["$blocks"]].selfPointing = false;
  const ExprId blocks = builder.address(state["$blocks"]);
  for (const FunctionId part : allocator.parts) {
    program.source.symbols[program.variables[program.functions[part].code].symbol].pinned = true;
    program.assumptions.push_back(
        {{},
         "the program has its own " + program.functions[part].name +
             "(): the C library is taken to call it before main, and in each function that may fail"});
    maybeCall(builder, part, blocks);
  }
  const ir::VariableId result = builder.temporary(program.pointerType());
  builder.assign(result, builder.load(program.pointerType(), blocks, 0));
  program.functions[allocator.function].results = {result};
  builder.endFunction();

  // The runtime may allocate too, so the definitions stay in working order even if no call of them stays.
  ir::NodeId initialised = program.functions[program.start].entry;
  while (program.nodes[program.nodes[initialised].skip].initialises)
    initialised = program.nodes[initialised].skip;
  const ir::NodeId next = builder.insertAfter(initialised);
  builder.setStatement({});
  builder.call({.callee = builder.address(program.functions[allocator.function].code)});
  builder.flowTo(next);
  return allocator;
}

}  // namespace weft::frontend
