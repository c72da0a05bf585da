#include "ir/printer.h"

#include <fmt/format.h>

#include "ir/handles.h"

#include <bit>

namespace weft::ir {
namespace {

std::string printCall(const Program& program, const Call& call) {
  std::vector<std::string> results;
  std::vector<std::string> arguments;
  results.reserve(call.results.size());
  arguments.reserve(call.arguments.size());
  for (const VariableId result : call.results) results.push_back(print(program, result));
  for (const Argument& argument : call.arguments) arguments.push_back(print(program, argument.value));
  return fmt::format("{}{}{}({})", fmt::join(results, ", "), results.empty() ? "" : " = ",
                     call.name.empty() ? print(program, call.callee) : call.name, fmt::join(arguments, ", "));
}

}  // namespace

std::string print(const Program& program, VariableId variable) {
  const std::string& name = program.variables[variable].name;
  return name.empty() ? fmt::format("%{}", variable.index()) : name;
}

std::string print(const Program& program, ExprId expression) {
  if (!expression) return "";
  const Expr& it = program.expressions[expression];
  const std::string a = print(program, it.operands[0]);
  const std::string b = print(program, it.operands[1]);
  switch (it.op) {
    case Op::Constant:
      return it.type.kind == Type::Float ? fmt::to_string(std::bit_cast<double>(it.number))
                                         : fmt::to_string(it.number);
    case Op::Register: return print(program, it.variable());
    case Op::Address: return "&" + print(program, it.variable());
    case Op::Allocate: return fmt::format("new({})", a);
    case Op::Unknown: return fmt::format("unknown({}{}{})", a, a.empty() || b.empty() ? "" : ", ", b);
    case Op::Either: return fmt::format("either({}, {})", a, b);
    case Op::Within: return fmt::format("within({})", a);
    case Op::Reachable: return fmt::format("all({})", a);
    case Op::Descriptor:
      return it.number >= kSlotBytes ? fmt::format("handle#{}", it.number / kSlotBytes)
                                     : fmt::format("stream({})", a);
    case Op::Offset: return fmt::format("({} + {})", a, it.number);
    case Op::Index: return fmt::format("({} + {} * {})", a, b, it.number);
    case Op::Decay:
    case Op::Cast: return print(program, it.operands[0]);
    case Op::Negate:
    case Op::Complement: return spelling(it.op) + a;
    default: return fmt::format("({} {} {})", a, spelling(it.op), b);
  }
}

std::string print(const Program& program, NodeId node) {
  const Node& it = program.nodes[node];
  const std::string address = print(program, it.address);
  const std::string value = print(program, it.value);
  const std::string result = it.result ? print(program, it.result) + " = " : "";
  switch (it.kind) {
    case NodeKind::Entry: return "entry " + program.functions[it.function].name;
    case NodeKind::Exit: return "exit " + program.functions[it.function].name;
    case NodeKind::Nop: return "label";
    case NodeKind::Assign: return result + value;
    case NodeKind::Load: return result + "load " + address;
    case NodeKind::Store: return fmt::format("store {}, {}", address, value);
    case NodeKind::Branch: return "if " + value;
    case NodeKind::Switch: return "switch " + value;
    case NodeKind::Case: return value.empty() ? "default" : "case " + value;
    case NodeKind::Jump: return "jump";
    case NodeKind::Call:
    case NodeKind::Library: return printCall(program, program.calls[it.call]);
    case NodeKind::Spawn: return "spawn " + printCall(program, program.calls[it.call]);
    case NodeKind::Join: return result + "join " + value;
    case NodeKind::Lock: return result + "lock " + address;
    case NodeKind::Unlock: return "unlock " + address;
    case NodeKind::Wait: return result + "wait " + address;
    case NodeKind::Post: return "post " + address;
    case NodeKind::Send: return "send " + address;
    case NodeKind::Receive: return "receive " + address;
    case NodeKind::Fence: return "fence";
    case NodeKind::Claim: return "claim " + address;
    case NodeKind::Halt: return "halt";
  }
  return "";
}

}  // namespace weft::ir
