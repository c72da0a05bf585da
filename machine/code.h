// A program for weft's machine, and what it is made from. See docs/design/machine.md.
#pragma once

#include <set>
#include <span>

#include "machine/layout.h"
#include "properties/ltl.h"
#include "source/choice.h"

namespace weft::machine {

/// What a search looks for.
struct Property {
  bool asserts = false;
  /// If set, the one assertion that counts.
  source::StatementId only;
  /// Functions whose call is a violation.
  std::vector<std::string> violations;
  bool deadlock = false;
  bool races = false;
  bool termination = false;
  std::vector<properties::Formula> formulas;

  bool isTemporal() const { return termination || !formulas.empty(); }
};

/// A reduction or an abstraction.
struct Reduction {
  IdSet<source::StatementId> kept;
  /// Ascending.
  std::vector<source::Choice> choices;
};

struct Translation {
  /// Null for the whole program.
  const Reduction* reduction = nullptr;
  /// The nodes of the inputs that take their values one by one. With `pinsAll`, all do.
  std::set<ir::NodeId> pinned;
  bool pinsAll = false;
  /// Also computes the values that nothing uses, for a trace to show.
  bool keepsUnused = false;
};

struct Refusal {
  source::StatementId statement;
  std::string reason;
};

struct Code {
  std::vector<vm_instruction> instructions;
  /// By `ir::FunctionId`, and then the one that evaluates the atoms.
  std::vector<vm_function> functions;
  /// Each is its length, and then its items. List 0 is empty.
  std::vector<std::uint32_t> lists{0};
  std::vector<std::uint64_t> constants;
  /// A statement on each line that `vm_instruction::place` names.
  std::vector<source::StatementId> places{source::StatementId()};
  /// What the machine cannot run. A run stops there.
  std::vector<Refusal> refusals;
  /// The formulas, in SPIN's syntax, over `atom[0]` and so on.
  std::vector<std::string> claims;
  std::uint32_t atoms = 0;

  std::span<const std::uint32_t> list(std::uint32_t index) const {
    return std::span(lists).subspan(index + 1, lists[index]);
  }
};

/// Throws `Error` for a formula that names no integer global.
Code translate(const Layout& layout, const Property& property, const Translation& how);

}  // namespace weft::machine
