#include "emit/c/stand_ins.h"

#include <fmt/format.h>

namespace weft::emit {

using source::StatementKind;

/// The number of its file keeps apart the private functions that have one name.
std::string callerNameOf(const source::Source& source, source::StatementId function) {
  const source::Statement& it = source.statements[function];
  const source::Symbol& symbol = source.symbols[it.symbol];
  const bool isPlain = symbol.external || std::ranges::count_if(source.files, &source::File::isInput) == 1;
  return fmt::format("weft_call{}_{}", isPlain ? "" : std::to_string(it.file.index()), symbol.name);
}

std::string declareCallerOf(const source::Source& source, source::StatementId function) {
  return fmt::format("void *{}(void *weft_unused)", callerNameOf(source, function));
}

std::string defineCallerOf(const source::Source& source, source::StatementId function) {
  const source::Statement& it = source.statements[function];
  return fmt::format(" {} {{ ({})({}); return weft_unused; }}", declareCallerOf(source, function),
                     source.symbols[it.symbol].name, it.zeroArguments.value_or(""));
}

std::string standInFor(const source::Source& source, const source::Choice& choice, const std::string& calls) {
  const source::Statement& it = source.statements[choice.statement];
  switch (it.kind) {
    case StatementKind::Clause: return calls;
    case StatementKind::Return:
      return fmt::format("{{ {}; return {}; }}", calls,
                         source.statements[source.functionOf(choice.statement)].zero);
    case StatementKind::Initialiser:
      return fmt::format("= ({}, {})", calls, choice.calls ? choice.calls->value : "");
    default: return calls + ";";
  }
}

}  // namespace weft::emit
