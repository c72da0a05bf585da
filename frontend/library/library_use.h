// A flow-insensitive scan of which library features a program uses. It decides the guards of models, so that
// an effect is left out if it cannot happen, such as running exit handlers in a program that registers none.
#pragma once

#include <set>

#include "frontend/library/models.h"
#include "ir/program.h"

namespace weft::frontend {

/// The letters of the conversions in a `printf` format.
std::string conversionsIn(std::string_view format);

class LibraryUse {
 public:
  LibraryUse(const ir::Program& program, const Models& models);

  /// Whether any call in the program may store something in this `$state`.
  bool fills(const std::string& state) const { return filled_.contains(state); }
  /// Whether an effect with this guard takes place in a call.
  bool allows(const Guard& guard, const ir::Call& call) const;
  /// The `printf` conversion letters in all string literals. A computed format is taken to use only these.
  const std::string& conversions() const { return conversions_; }

 private:
  void noteCall(const Model& model, const ir::Call& call);
  void noteStates(const Term& term);
  std::optional<std::int64_t> constantArgument(const ir::Call& call, std::size_t position) const;

  const ir::Program* program_;
  std::set<std::string> filled_;
  std::string conversions_;
};

}  // namespace weft::frontend
