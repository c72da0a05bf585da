#include "tpdg/concurrency/protection.h"

#include "tpdg/concurrency/held_values.h"

namespace weft::tpdg {

using ir::NodeId;
using ir::Op;
using tcfg::Symbol;
using tcfg::Value;

namespace {

/// A way to describe an access, such that the byte which it touches determines the values of the
/// placeholders.
struct Shape {
  /// The member whose address is the first placeholder. With none, it is the address of a scalar of `size`.
  ir::FieldId member;
  std::int64_t size = 0;
  /// If not 0, the access is within the element, of this size, that the second placeholder picks: from the
  /// member, or else from the array at `array`.
  std::int64_t scale = 0;
  Value array;

  auto operator<=>(const Shape&) const = default;
};

struct Anchor {
  Shape shape;
  tcfg::Values::Bindings bindings;
};

struct Relation {
  Shape shape;
  /// The lock's address, or the token, in terms of the placeholders.
  Value value;
  /// For a token, its kind; 0 for a lock.
  std::uint32_t owner = 0;

  auto operator<=>(const Relation&) const = default;
};

class Relater {
 public:
  Relater(const tcfg::ThreadedCfg& cfg, tcfg::Values& values)
      : cfg_(&cfg),
        program_(&cfg.program),
        values_(&values),
        self_(values.make({.kind = Symbol::Placeholder})),
        index_(values.make({.kind = Symbol::Placeholder, .number = 1})) {}

  Protections run() {
    HeldValues found = findHeldValues(*cfg_, *values_);
    auto& all = found.atNodes;
    for (auto& entry : all)
      std::erase_if(entry.second, [&](const Held& it) { return found.misused.contains(it.kind); });
    for (const auto& [node, set] : all) {
      const std::vector<Anchor> anchors = set.empty() ? std::vector<Anchor>() : anchorsOf(node);
      for (const Held& held : set) relate(node, anchors, held);
    }
    for (const auto& [relation, id] : relations_) {
      if (relation.shape.scale != 0 && !relation.shape.member && relation.owner == 0)
        indexed_.push_back(relation);
    }
    for (const auto& [node, set] : all) {
      for (const Held& held : set) relateConstant(node, held);
    }
    return std::move(result_);
  }

 private:
  bool isToken(const Held& held) const { return held.kind >= cfg_->synchronisation.ids().size(); }

  void add(NodeId node, const Held& held, const Shape& shape, const Value& value) {
    const Relation relation{shape, value, isToken(held) ? held.kind + 1 : 0};
    const auto next = static_cast<std::uint32_t>(cfg_->synchronisation.ids().size() + relations_.size());
    const std::uint32_t id = relations_.try_emplace(relation, next).first->second;
    Protection& protection = result_[node];
    (isToken(held) ? protection.owned : protection.held).insert(id);
    if (!isToken(held) && held.exclusive) protection.heldExclusively.insert(id);
  }

  static void bind(Anchor& anchor, const Value& value, const Value& placeholder) {
    if (value.base) anchor.bindings.emplace_back(value.base, placeholder.minus(value.offset));
  }

  bool isAligned(NodeId id) const {
    const std::int64_t size = program_->nodes[id].size;
    return std::ranges::all_of(cfg_->pointsTo.targetsOf(id), [&](const memory::Target& target) {
      const bool placed = !program_->variables[target.object].selfPointing;
      return !placed || (target.first % size == 0 && target.stride % size == 0);
    });
  }

  /// The element of the array at `array` that an access stays in.
  std::optional<Anchor> elementOf(const Value& address, std::int64_t size, const Value& array) const {
    if (!address.base || size <= 0) return std::nullopt;
    const Symbol& symbol = (*values_)[address.base];
    const std::int64_t scale = symbol.number;
    const std::int64_t offset = address.minus(array.offset).offset;
    if (symbol.kind != Symbol::Index || symbol.operands[0].base != array.base || scale <= 0 ||
        scale > INT32_MAX)
      return std::nullopt;
    const std::int64_t within = ((offset % scale) + scale) % scale;
    if (size > scale - within) return std::nullopt;
    Anchor anchor{{.scale = scale}};
    bind(anchor, symbol.operands[1].plus(Value{{}, offset}.minus(within).offset / scale), index_);
    return anchor;
  }

  /// The innermost and outer member arrays that an access is taken to stay in.
  std::vector<ir::ExprId> arraysAround(const ir::Node& node) const {
    std::vector<ir::ExprId> arrays;
    for (ir::ExprId id = node.address;;) {
      const ir::Expr& it = program_->expressions[id];
      const bool stays =
          it.op == Op::Decay
              ? it.field && (it.number > 0 || (!node.call && id != node.address))
              : (it.op == Op::Offset && it.field) ||
                    (it.op == Op::Index && program_->expressions[it.operands[0]].op == Op::Decay);
      if (!stays) return arrays;
      if (it.op == Op::Decay) arrays.push_back(id);
      id = it.operands[0];
    }
  }

  void addElement(const Value& address, std::int64_t size, std::vector<Anchor>& anchors) const {
    const Value array = address.base ? (*values_)[address.base].operands[0] : Value();
    if (std::optional<Anchor> element = elementOf(address, size, array);
        element && values_->isAbsolute(array)) {
      element->shape.array = array;
      anchors.push_back(*std::move(element));
    }
  }

  std::vector<Anchor> anchorsOf(NodeId id) {
    const ir::Node& node = program_->nodes[id];
    const Value address = values_->of(node.address, id);
    std::vector<Anchor> anchors{{}};
    const auto addAt = [&](const Shape& shape, const Value& start) {
      bind(anchors.emplace_back(Anchor{shape}), start, self_);
    };
    const ir::FieldId member = program_->expressions[node.address].field;
    if (node.size > 0 && node.size <= program_->pointerBits / 4 && isAligned(id))
      addAt({.size = node.size}, address);
    if (member && !program_->types.fields[member].isArray && node.size > 0 &&
        node.size <= program_->types.fields[member].size)
      addAt({member}, address);
    for (const ir::ExprId array : arraysAround(node)) {
      const Value start = values_->of(array, id);
      const Shape shape{program_->expressions[array].field, program_->expressions[array].number};
      addAt(shape, start);
      if (std::optional<Anchor> element = elementOf(address, node.size, start)) {
        element->shape = {shape.member, shape.size, element->shape.scale};
        bind(anchors.emplace_back(*std::move(element)), start, self_);
      }
    }
    addElement(address, node.size, anchors);
    // A row of a matrix.
    for (ir::ExprId row = node.address; !node.call && program_->expressions[row].op == Op::Index;) {
      row = program_->expressions[row].operands[0];
      if (program_->expressions[row].op != Op::Decay) break;
      addElement(values_->of(row, id), program_->expressions[row].number, anchors);
      row = program_->expressions[row].operands[0];
    }
    return anchors;
  }

  bool isOwned(NodeId id, const Held& token) {
    const ir::Node& node = program_->nodes[id];
    Value address = values_->of(node.address, id);
    std::int64_t size = node.size;
    if (const std::vector<ir::ExprId> arrays = arraysAround(node); !arrays.empty()) {
      address = values_->of(arrays.back(), id);
      size = std::abs(program_->expressions[arrays.back()].number);
    }
    if (token.extent == memory::kEndless) {
      while (address.base && address.base != token.value.base &&
             (*values_)[address.base].kind == Symbol::Index)
        address = (*values_)[address.base].operands[0];
      return address.base == token.value.base;
    }
    return size > 0 && token.value.isAtMost(address) &&
           address.minus(token.value.offset).offset <= token.extent - size;
  }

  void relate(NodeId node, const std::vector<Anchor>& anchors, const Held& held) {
    if (held.extent > 0) {
      if (isOwned(node, held)) add(node, held, {}, {});
      return;
    }
    for (const Anchor& anchor : anchors) {
      const std::optional<Value> value = values_->rewritten(held.value, anchor.bindings);
      const bool absolute = anchor.shape == Shape();
      if (value && (absolute ? !isToken(held) : *value != held.value)) add(node, held, anchor.shape, *value);
    }
  }

  /// `lock(&locks[3]); data[3]++` has the relation that `locks[i]` has to `data[i]` elsewhere.
  void relateConstant(NodeId id, const Held& held) {
    const ir::Node& node = program_->nodes[id];
    if (isToken(held) || node.size <= 0 || indexed_.empty()) return;
    const Value address = values_->of(node.address, id);
    for (const Relation& relation : indexed_) {
      const std::int64_t scale = relation.shape.scale;
      if (!relation.shape.array.isAtMost(address) || node.size > scale - (address.offset % scale)) continue;
      if (values_->rewritten(relation.value, {{index_.base, {{}, address.offset / scale}}}) == held.value)
        add(id, held, relation.shape, relation.value);
    }
  }

  const tcfg::ThreadedCfg* cfg_;
  const ir::Program* program_;
  tcfg::Values* values_;
  Value self_;
  Value index_;
  std::map<Relation, std::uint32_t> relations_;
  /// Those of locks to the elements of a fixed array.
  std::vector<Relation> indexed_;
  Protections result_;
};

}  // namespace

Protections findProtections(const tcfg::ThreadedCfg& cfg, tcfg::Values& values) {
  return Relater(cfg, values).run();
}

}  // namespace weft::tpdg
