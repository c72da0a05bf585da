// What a program may ask of its libraries at all. An effect that cannot happen in it is left out.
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

  /// Whether a `$state` may come to hold anything.
  bool fills(const std::string& state) const { return filled_.contains(state); }
  /// Whether an effect with this guard takes place in a call.
  bool allows(const Guard& guard, const ir::Call& call) const;
  /// Of all string literals. A format that is computed is taken to be made of them.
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
