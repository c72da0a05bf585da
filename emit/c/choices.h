// Writes the nondeterministic choices of an abstraction as C.
#pragma once

#include <set>

#include "source/choice.h"
#include "weft/query.h"

namespace weft::emit {

/// The condition or the expression that a choice replaces, on one line and without comments.
std::string replacedText(const source::Source& source, source::StatementId statement);

/// Writes the choices of one file.
class ChoiceWriter {
 public:
  ChoiceWriter(const source::Source& source, ChoiceStyle style) : source_(&source), style_(style) {}

  /// The text that takes the place of the statement's `head`, on one line, and a comment with what it
  /// replaces.
  std::string write(const source::Choice& choice);
  /// Of the functions that the written choices call, on one line.
  std::string declarations() const;

 private:
  std::string nameOf(source::ChoiceType type) const;
  bool isTaken(source::ChoiceType type) const;
  std::string call(source::ChoiceType type);
  std::string test();
  std::string oneOf(const std::vector<std::string>& values);
  std::string callsOf(const source::Calls& calls);

  const source::Source* source_;
  ChoiceStyle style_;
  /// The statement whose choice is being written.
  source::StatementId current_;
  std::set<source::ChoiceType> used_;
  /// The functions that stand-ins call.
  std::set<source::StatementId> called_;
  /// An expression cannot loop, so each stand-in that repeats is a function. These are their bodies.
  std::vector<std::string> loops_;
};

}  // namespace weft::emit
