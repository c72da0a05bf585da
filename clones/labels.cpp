#include "clones/labels.h"

#include <map>

namespace weft::clones {

using ir::NodeKind;
using ir::Op;

namespace {

/// The parts of a shape, beside the IR's operators.
enum class Part : std::uint8_t { Variable, Constant, Address, Member, Read, Write, Call, Test, Jump };

constexpr Hash hashOf(Part part) { return mix(UINT32_MAX, static_cast<Hash>(part)); }

Hash hashOf(const std::string& text) {
  Hash hash = 0;
  for (const char letter : text) hash = mix(hash, static_cast<unsigned char>(letter));
  return hash;
}

bool commutes(Op op) {
  return op == Op::Add || op == Op::Multiply || op == Op::And || op == Op::Or || op == Op::Xor ||
         op == Op::Equal || op == Op::NotEqual;
}

class Labeller {
 public:
  Labeller(const ir::Program& program, source::StatementKind kind) : program_(&program), kind_(kind) {}

  Label run(std::span<const ir::NodeId> nodes) {
    for (const ir::NodeId id : nodes) {
      if (isOwnNode(*program_, program_->nodes[id])) add(program_->nodes[id]);
    }
    return std::move(label_);
  }

 private:
  void add(const ir::Node& node) {
    switch (node.kind) {
      case NodeKind::Assign: define(node.result, shapeOf(node.value)); break;
      case NodeKind::Load: define(node.result, contentsOf(node.address)); break;
      case NodeKind::Store: {
        const Hash value = shapeOf(node.value);
        addWrite(contentsOf(node.address), value);
        break;
      }
      case NodeKind::Call:
      case NodeKind::Library: addCall(node); break;
      case NodeKind::Branch:
      case NodeKind::Switch:
      case NodeKind::Case: addEffect(mix(hashOf(Part::Test), shapeOf(node.value))); break;
      case NodeKind::Jump: addEffect(mix(hashOf(Part::Jump), static_cast<Hash>(kind_))); break;
      default: break;
    }
  }

  void addEffect(Hash effect) { label_.shape = mix(label_.shape, effect); }
  void addWrite(Hash place, Hash value) { addEffect(mix(mix(hashOf(Part::Write), place), value)); }

  void addName(const std::string& name) {
    label_.names.push_back(hashOf(name));
    label_.wording = mix(label_.wording, label_.names.back());
  }

  void addVariable(const ir::Variable& variable) {
    if (variable.storage == ir::Storage::Register || variable.storage == ir::Storage::Local) {
      label_.locals = mix(label_.locals, hashOf(variable.name));
    } else if (variable.storage == ir::Storage::Literal) {
      label_.wording = mix(label_.wording, hashOf(variable.name));
    } else {
      addName(variable.name);
    }
  }

  /// A temporary stands for its value, so that the shape is that of the source's expression.
  void define(ir::VariableId id, Hash value) {
    if (!id) return;
    const ir::Variable& variable = program_->variables[id];
    if (variable.name.empty()) {
      const auto [entry, isNew] = temporaries_.emplace(id, value);
      if (!isNew) entry->second = mix(entry->second, value);
      if (kind_ == source::StatementKind::Return) addEffect(value);
      return;
    }
    addVariable(variable);
    addWrite(hashOf(Part::Variable), value);
  }

  void addCall(const ir::Node& node) {
    const ir::Call& call = program_->calls[node.call];
    Hash shape = hashOf(Part::Call);
    if (call.name.empty()) {
      shape = mix(shape, shapeOf(call.callee));
    } else if (node.kind == NodeKind::Library && !node.ofUnknownCode) {
      shape = mix(shape, hashOf(call.name));
    } else {
      addName(call.name);
    }
    for (const ir::Argument& argument : call.arguments) shape = mix(shape, shapeOf(argument.value));
    addEffect(shape);
    for (const ir::VariableId result : call.results) define(result, hashOf(Part::Call));
  }

  /// A variable looks the same in memory as in a register.
  Hash contentsOf(ir::ExprId address) {
    const Hash shape = shapeOf(address);
    return shape == hashOf(Part::Address) ? hashOf(Part::Variable) : mix(hashOf(Part::Read), shape);
  }

  // The recursion is bounded: expressions are shallow.
  Hash shapeOf(ir::ExprId id) {
    if (!id) return 0;
    const ir::Expr& expression = program_->expressions[id];
    const Hash shape = shapeOfOperator(expression);
    const ir::ExprId base = expression.operands[0];
    if (!expression.field || (base && program_->expressions[base].field == expression.field)) return shape;
    addName(program_->types.fields[expression.field].name);
    return mix(shape, hashOf(Part::Member));
  }

  Hash shapeOfOperator(const ir::Expr& expression) {
    switch (expression.op) {
      case Op::Constant:
        label_.wording = mix(label_.wording, static_cast<Hash>(expression.number));
        return hashOf(Part::Constant);
      case Op::Register:
        if (const auto found = temporaries_.find(expression.variable()); found != temporaries_.end())
          return found->second;
        addVariable(program_->variables[expression.variable()]);
        return hashOf(Part::Variable);
      case Op::Address: {
        const ir::Variable& variable = program_->variables[expression.variable()];
        addVariable(variable);
        return hashOf(variable.storage == ir::Storage::Literal ? Part::Constant : Part::Address);
      }
      case Op::Cast:
      case Op::Decay:
      case Op::Offset: return shapeOf(expression.operands[0]);
      default: break;
    }
    Hash first = shapeOf(expression.operands[0]);
    Hash second = shapeOf(expression.operands[1]);
    if (commutes(expression.op) && second < first) std::swap(first, second);
    return mix(mix(static_cast<Hash>(expression.op), first), second);
  }

  const ir::Program* program_;
  source::StatementKind kind_;
  std::map<ir::VariableId, Hash> temporaries_;
  Label label_;
};

}  // namespace

Label labelOf(const ir::Program& program, source::StatementId statement, std::span<const ir::NodeId> nodes) {
  return Labeller(program, program.source.statements[statement].kind).run(nodes);
}

}  // namespace weft::clones
