#include "tests/unit/analysed.h"

#include "source/lexer.h"

namespace weft::testing {

Analysed::Analysed(const std::string& text, const std::vector<std::string>& flags)
    : analysis_(
          analyse("#include <pthread.h>\n#include <stdlib.h>\n#include <string.h>\nint input(void);\n" + text,
                  flags)) {}

ir::NodeId Analysed::node(const std::string& snippet, ir::NodeKind kind) const {
  ir::NodeId found;
  for (const ir::NodeId id : program().nodes.ids()) {
    const ir::Node& it = program().nodes[id];
    if (it.kind != kind || it.initialises || !cfg().canRun(id)) continue;
    if (lineOf(id).find(snippet) == std::string::npos) continue;
    if (!found) found = id;
    if (lineOf(id) != lineOf(found)) throw std::invalid_argument("more than one line has " + snippet);
  }
  if (!found) throw std::invalid_argument("no such node at " + snippet);
  return found;
}

ir::FunctionId Analysed::function(const std::string& name) const {
  for (const ir::FunctionId id : program().functions.ids()) {
    if (program().functions[id].name == name) return id;
  }
  throw std::invalid_argument("no function " + name);
}

std::string Analysed::lineOf(ir::NodeId node) const {
  const source::StatementId statement = program().nodes[node].statement;
  if (!statement) return "";
  const source::Source& text = program().source;
  return std::string(source::trim(text.files[text.statements[statement].file].line(text.lineOf(statement))));
}

}  // namespace weft::testing
