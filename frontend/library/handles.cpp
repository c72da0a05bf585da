#include "frontend/library/handles.h"

#include "ir/handles.h"

namespace weft::frontend {

using ir::ExprId;

namespace {

ExprId handleOf(ir::Builder& builder, std::int64_t slot) {
  return builder.make(ir::Op::Descriptor, builder.program().pointerType(),
                      {builder.address(builder.program().files)}, slot * ir::kSlotBytes);
}

}  // namespace

std::optional<std::string> fileNameIn(const std::string& literal) {
  const std::string path = "/" + literal.substr(1, literal.size() - 2);
  const std::string name = path.substr(path.rfind('/') + 1);
  const bool isSpecial = path.find("/dev/") != std::string::npos || path.find("/proc/") != std::string::npos;
  if (isSpecial || name.empty() || name == "." || name == "..") return std::nullopt;
  return name;
}

ExprId Handles::standardInput(ir::Builder& builder) { return handleOf(builder, 1); }

ExprId Handles::fresh(ir::Builder& builder) { return handleOf(builder, nextSlot_++); }

ExprId Handles::fileNamed(ir::Builder& builder, const std::string& name) {
  const auto [entry, isNew] = slotsByName_.try_emplace(name, nextSlot_);
  if (isNew) {
    const ir::VariableId all = paths(builder);
    builder.program().variables[all].initial.push_back({0, fresh(builder)});
  }
  return handleOf(builder, entry->second);
}

ExprId Handles::anyFile(ir::Builder& builder) {
  const ir::Program& program = builder.program();
  return builder.load(program.pointerType(), builder.address(paths(builder)), program.pointerBits / 8);
}

ir::VariableId Handles::paths(ir::Builder& builder) {
  if (!paths_) {
    paths_ = builder.addVariable(ir::Storage::Library, "$paths");
    builder.program().variables[paths_].initial = {{0, standardInput(builder)}};
  }
  return paths_;
}

}  // namespace weft::frontend
