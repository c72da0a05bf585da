// A *cursor* is a member that the program moves through a buffer with `++`. Its `--` puts a byte back, as
// `ungetc` does. Any other step back may leave the array, and so reach every member around it.
#pragma once

#include "ir/program.h"

namespace weft::memory {

class Cursors {
 public:
  explicit Cursors(const ir::Program& program);

  /// Whether a node is the store of `cursor--`.
  bool stepsBack(ir::NodeId store) const;

 private:
  /// For the store of `s.m++` or `s.m--` on a pointer to bytes, the bytes that it adds. Otherwise 0.
  std::int64_t stepOf(ir::NodeId store) const;
  ir::FieldId memberOf(ir::NodeId access) const {
    return program_->expressions[program_->nodes[access].address].field;
  }

  const ir::Program* program_;
  IdSet<ir::FieldId> advanced_;
};

}  // namespace weft::memory
