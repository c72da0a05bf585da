#pragma once

#include <deque>
#include <map>

#include "serve/accesses.h"
#include "weft/program.h"

namespace weft::serve {

/// The program as it was when it was last loaded, and the expressions that the editor has been told of.
class Snapshot {
 public:
  /// Does all the work that questions share. Throws `Error`, and whatever `Input::progress` throws. Its
  /// expressions are numbered from `firstNumber`.
  Snapshot(const Input& input, Follow follow, std::uint64_t firstNumber);

  const Program& program() const { return program_; }
  const Accesses& accesses() const { return accesses_; }
  /// Null for a file that is no part of the program.
  const SourceFile* fileAt(const std::string& realPath) const;

  /// Gives the number by which the editor can ask for the next step from an expression.
  std::uint64_t remember(Expression expression);
  /// Null if it is of an earlier snapshot, or very old.
  const Expression* recall(std::uint64_t number) const;
  std::uint64_t nextNumber() const { return firstNumber_ + expressions_.size(); }

 private:
  Program program_;
  std::map<std::string, const SourceFile*> files_;
  Accesses accesses_;
  std::deque<Expression> expressions_;
  std::uint64_t firstNumber_;
};

}  // namespace weft::serve
