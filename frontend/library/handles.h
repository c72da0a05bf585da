// Hands out the slots that keep open files, sockets and thread-specific keys apart (ir/handles.h).
#pragma once

#include <map>
#include <optional>
#include <string>

#include "ir/builder.h"

namespace weft::frontend {

/// The last part of a quoted path, which is the same however the folder is written. None if the path may lead
/// to a file of another name, as `/dev/stdin` does.
std::optional<std::string> fileNameIn(const std::string& literal);

class Handles {
 public:
  static ir::ExprId standardInput(ir::Builder& builder);
  /// A handle that is no other.
  ir::ExprId fresh(ir::Builder& builder);
  ir::ExprId fileNamed(ir::Builder& builder, const std::string& name);
  /// What a computed path may open: standard input, or a file of any name.
  ir::ExprId anyFile(ir::Builder& builder);

 private:
  /// The variable that starts with all that `anyFile` may be.
  ir::VariableId paths(ir::Builder& builder);

  /// Slot 0 is any handle, and slot 1 is standard input.
  std::int64_t nextSlot_ = 2;
  std::map<std::string, std::int64_t> slotsByName_;
  ir::VariableId paths_;
};

}  // namespace weft::frontend
