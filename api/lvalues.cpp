#include "api/lvalues.h"

#include "source/lexer.h"

namespace weft::api {

using ir::NodeId;

namespace {

/// How many nodes away the other nodes of a statement are sought. A judgement: a longer statement only loses
/// a name.
constexpr std::uint32_t kNeighbourhood = 200;

/// The nearest node of the same function, after or before `from`, that is wanted.
template <class Wanted>
NodeId nearest(const ir::Program& program, NodeId from, bool after, const Wanted& isWanted) {
  const IdRange<NodeId>& nodes = program.functions[program.nodes[from].function].nodes;
  for (std::uint32_t distance = 1; distance <= kNeighbourhood; ++distance) {
    const NodeId id(after ? from.index() + distance : from.index() - distance);
    if (!nodes.contains(id)) break;
    if (isWanted(program.nodes[id])) return id;
  }
  return {};
}

/// In `x++` and `x += y`, only the store has the spelling.
std::string spellingOf(const ir::Program& program, NodeId id) {
  const ir::Node& node = program.nodes[id];
  const auto isTwin = [&](const ir::Node& it) {
    return it.statement == node.statement && it.address == node.address && it.spelling.end != 0;
  };
  if (node.spelling.end == 0 && node.kind == ir::NodeKind::Load && !node.call)
    id = nearest(program, id, true, isTwin);
  const std::string text = id ? program.source.spell(node.statement, program.nodes[id].spelling) : "";
  const bool isBracketed =
      text.starts_with('(') && source::findOutsideBrackets(text, 1, ")") + 1 == text.size();
  return isBracketed ? text.substr(1, text.size() - 2) : text;
}

/// The first lvalue in a node's statement that ends with this member, as `pool->locks[i].mutex`.
std::string endingWith(const ir::Program& program, const ir::Node& node, const std::string& member) {
  if (!node.statement) return "";
  const source::Statement& statement = program.source.statements[program.source.whole(node.statement)];
  const std::vector<std::string_view> tokens =
      source::tokensOf(std::string_view(program.source.files[statement.file].text)
                           .substr(statement.head.begin, statement.head.end - statement.head.begin));
  const auto selectorBefore = [&](std::size_t at) -> std::size_t {
    if (at > 1 && tokens[at - 1] == ".") return 1;
    return at > 2 && tokens[at - 1] == ">" && tokens[at - 2] == "-" ? 2 : 0;
  };
  std::size_t last = 0;
  while (last < tokens.size() && (tokens[last] != member || selectorBefore(last) == 0)) ++last;
  if (last == tokens.size()) return "";
  std::size_t first = last;
  for (bool more = true; more;) {
    first -= std::max<std::size_t>(selectorBefore(first), 1) + (selectorBefore(first) > 0 ? 1 : 0);
    const bool isIndex = tokens[first] == "]";
    for (int depth = 0;; --first) {
      depth += (tokens[first] == ")" || tokens[first] == "]" ? 1 : 0) -
               (tokens[first] == "(" || tokens[first] == "[" ? 1 : 0);
      if (depth <= 0 || first == 0) break;
    }
    more = first > 0 && (isIndex || selectorBefore(first) > 0);
  }
  std::string text;
  for (std::size_t at = first; at <= last; ++at) {
    if (!text.empty() && source::isIdentifierCharacter(text.back()) &&
        source::isIdentifierCharacter(tokens[at][0]))
      text += ' ';
    text += tokens[at];
  }
  return text;
}

/// What an address starts from.
struct Root {
  std::string text;
  /// The text is that of a pointer to the memory, and not of the memory itself.
  bool isPointer = false;
};

/// Follows an address through arithmetic and temporaries. With `byMember`, it stops at a member that the
/// statement names.
Root rootOf(const ir::Program& program, NodeId user, bool byMember) {
  for (ir::ExprId id = program.nodes[user].address; id;) {
    const ir::Expr& it = program.expressions[id];
    std::string member = byMember && it.field
                             ? endingWith(program, program.nodes[user], program.types.fields[it.field].name)
                             : "";
    if (!member.empty()) return {std::move(member)};
    if (!it.namesVariable()) {
      id = it.operands[0];
      continue;
    }
    const std::string& name = program.variables[it.variable()].name;
    if (program.variables[it.variable()].storage == ir::Storage::Literal) break;
    if (!name.empty() || it.op != ir::Op::Register)
      return {name.substr(std::min(name.find_first_not_of('$'), name.size())), it.op == ir::Op::Register};
    user = nearest(program, user, false, [&](const ir::Node& node) { return node.result == it.variable(); });
    if (user && program.nodes[user].kind == ir::NodeKind::Load) {
      if (std::string loaded = spellingOf(program, user); !loaded.empty()) return {std::move(loaded), true};
      id = program.nodes[user].address;
    } else {
      id = user ? program.nodes[user].value : ir::ExprId();
    }
  }
  return {};
}

}  // namespace

std::string lvalueOf(const ir::Program& program, NodeId access) {
  if (std::string spelled = spellingOf(program, access); !spelled.empty()) return spelled;
  const ir::Node& node = program.nodes[access];
  if (!node.address) return "";
  const Root root = rootOf(program, access, true);
  if (!root.isPointer || node.isSynchronisation() || program.isLibraryState(node.address)) return root.text;
  const ir::FieldId member = node.call ? ir::FieldId() : program.expressions[node.address].field;
  return member ? root.text + "->" + program.types.fields[member].name : "*" + root.text;
}

std::string pointerOf(const ir::Program& program, NodeId access) {
  Root root = rootOf(program, access, false);
  return root.isPointer ? std::move(root.text) : "";
}

}  // namespace weft::api
