#pragma once

#include "tests/unit/support.h"

namespace weft::testing {

/// A C program and its threaded CFG, in which a test names nodes by their source text.
class Analysed {
 public:
  /// `text` can use <pthread.h>, <stdlib.h>, <string.h> and `int input(void)` without declaring them.
  explicit Analysed(const std::string& text, const std::vector<std::string>& flags = {});

  const ir::Program& program() const { return analysis_->program(); }
  const tcfg::ThreadedCfg& cfg() const { return analysis_->cfg(); }

  /// The first node of that kind that can run, on the line that contains `snippet`. Throws unless exactly one
  /// line has both the snippet and such a node.
  ir::NodeId node(const std::string& snippet, ir::NodeKind kind) const;
  ir::NodeId store(const std::string& snippet) const { return node(snippet, ir::NodeKind::Store); }
  ir::NodeId load(const std::string& snippet) const { return node(snippet, ir::NodeKind::Load); }
  /// Throws if there is none.
  ir::FunctionId function(const std::string& name) const;
  /// The source line of a node, without its indentation. Empty for a node that has no text.
  std::string lineOf(ir::NodeId node) const;

 private:
  std::unique_ptr<api::Analysis> analysis_;
};

}  // namespace weft::testing
