#include "machine/layout.h"

#include <bit>

#include "weft/error.h"

namespace weft::machine {

using ir::Op;
using ir::Storage;
using ir::VariableId;

namespace {

/// The room for an object whose size is not known, and the least for an array of variable length. Both are
/// judgements.
constexpr std::uint64_t kUnknownObjectBytes = 256;
constexpr std::uint64_t kVariableArrayBytes = 16384;
/// A smaller local still takes this much, so that a store just past its end spoils nothing.
constexpr unsigned kFewestLocalBits = 8;

bool keepsObject(Op op) { return op == Op::Offset || op == Op::Decay || op == Op::Index || op == Op::Cast; }

}  // namespace

std::uint64_t bitsOf(const ir::Expr& constant) {
  if (constant.type == ir::Type{ir::Type::Float, 32})
    return std::bit_cast<std::uint32_t>(static_cast<float>(std::bit_cast<double>(constant.number)));
  return static_cast<std::uint64_t>(ir::wrap(constant.number, {ir::Type::Unsigned, constant.type.bits}));
}

Layout::Layout(const ir::Executable& executable)
    : executable_(&executable),
      addresses_(program().variables.size()),
      indices_(program().variables.size()),
      locals_(program().functions.size()),
      named_(program().variables.size()),
      escaping_(program().variables.size()),
      written_(program().variables.size()) {
  const std::string& path = program().source.files[source::FileId(0)].path;
  const bool isWide = program().pointerBits == 64;
  if (!isWide && program().pointerBits != 32)
    throw Error(path + ": a model needs a target with pointers of 32 or 64 bits");
  header_ = {.start = program().start.index(),
             .pointer_bits = program().pointerBits,
             .region_bits = isWide ? 32U : 16U,
             .arena_bits = isWide ? 44U : 24U,
             .local_bits = kFewestLocalBits};
  findUses();
  for (const VariableId id : named_.members()) place(id);
  if (end_ >> std::min(header_.arena_bits, 32U) != 0)
    throw Error(path + ": the static objects are too large for a model");
  for (const VariableId id : named_.members()) initialise(id);
  header_.static_pages = static_cast<std::uint32_t>((end_ - VM_FIRST_STATIC) / VM_PAGE);
  header_.thread_locals = static_cast<std::uint32_t>(threadLocals_.size());
}

VariableId Layout::baseOf(ir::ExprId address) const {
  while (keepsObject(program().expressions[address].op)) address = program().expressions[address].operands[0];
  return program().expressions[address].op == Op::Address ? program().expressions[address].variable()
                                                          : VariableId();
}

void Layout::noteEscapes(ir::ExprId value) {
  program().forEachSubexpression(value, [&](const ir::Expr& part) {
    if (part.op == Op::Address) escaping_.insert(part.variable());
  });
}

void Layout::findUses() {
  for (const ir::Expr& expression : program().expressions) {
    if (expression.op == Op::Address) named_.insert(expression.variable());
  }
  for (const VariableId id : program().variables.ids()) {
    const ir::Variable& variable = program().variables[id];
    for (const ir::InitialValue& part : variable.initial) noteEscapes(part.value);
    if (variable.storage == Storage::Global && variable.symbol) named_.insert(id);
    if (variable.captured) escaping_.insert(id);
  }
  for (const ir::Function& function : program().functions) {
    named_.insert(function.code);
    if (function.variadic) named_.insert(function.variadic);
  }
  for (const ir::Node& node : program().nodes) {
    const bool accesses = node.kind == ir::NodeKind::Load || node.kind == ir::NodeKind::Store;
    const VariableId base = accesses ? baseOf(node.address) : VariableId();
    if (base && node.kind == ir::NodeKind::Store && !node.initialises) written_.insert(base);
    program().forEachOperand(node, [&](ir::ExprId operand) {
      if (operand != node.address || !base || operand == node.value) noteEscapes(operand);
    });
  }
}

bool Layout::isPrivate(ir::ExprId address) const {
  const VariableId base = baseOf(address);
  if (!base) return false;
  const ir::Variable& it = program().variables[base];
  if (it.storage == Storage::Literal || it.readOnly) return true;
  return !escapes(base) &&
         (it.storage == Storage::Local || it.storage == Storage::ThreadLocal || !written_.contains(base));
}

std::uint64_t Layout::sizeOf(VariableId variable) const {
  const ir::Variable& it = program().variables[variable];
  if (it.size > 0) return static_cast<std::uint64_t>(it.size);
  if (it.storage == Storage::Local) return kVariableArrayBytes;
  std::int64_t last = 0;
  for (const ir::InitialValue& part : it.initial) last = std::max(last, part.offset);
  return static_cast<std::uint64_t>(last) + kUnknownObjectBytes;
}

void Layout::place(VariableId variable) {
  const ir::Variable& it = program().variables[variable];
  if (it.storage == Storage::Code) {
    byAddress_[addresses_[variable] =
                   VM_FIRST_FUNCTION + (std::uint64_t{VM_FUNCTION_SPACING} * it.function.index())] = variable;
    return;
  }
  if (it.storage == Storage::Local || it.storage == Storage::ThreadLocal) {
    std::vector<VariableId>& list = it.storage == Storage::Local ? locals_[it.function] : threadLocals_;
    // An OpenMP section keeps a link to the frame of its parent in its first local.
    if (list.empty() && it.storage == Storage::Local && program().functions[it.function].outlined)
      list.emplace_back();
    indices_[variable] = static_cast<std::uint32_t>(list.size());
    list.push_back(variable);
    header_.local_bits = std::max<unsigned>(header_.local_bits, std::bit_width(sizeOf(variable)));
    if (it.storage == Storage::Local) return;
  }
  // Programs test the low bits of the addresses of aligned objects.
  constexpr std::uint64_t kAlignment = 128;
  byAddress_[addresses_[variable] = end_] = variable;
  if (it.storage != Storage::Literal && !it.readOnly)
    objects_.push_back({static_cast<std::uint32_t>(end_ - VM_FIRST_STATIC),
                        static_cast<std::uint32_t>(end_ + sizeOf(variable) - VM_FIRST_STATIC)});
  end_ = (((end_ + sizeOf(variable)) / kAlignment) + 1) * kAlignment;
}

VariableId Layout::objectAt(std::uint64_t address) const {
  const auto after = byAddress_.upper_bound(address);
  return after == byAddress_.begin() || address >= end_ ? VariableId() : std::prev(after)->second;
}

// The recursion below is bounded by the depth of expressions.
std::optional<std::uint64_t> Layout::valueOf(ir::ExprId constant) const {
  const ir::Expr& it = program().expressions[constant];
  if (it.op == Op::Constant) return bitsOf(it);
  // Nothing is known of the library's objects.
  if (it.op == Op::Address)
    return program().isLibraryState(constant) ? std::nullopt : std::optional(addresses_[it.variable()]);
  const auto inner = it.op == Op::Offset || it.op == Op::Cast ? valueOf(it.operands[0]) : std::nullopt;
  return inner ? std::optional(*inner + static_cast<std::uint64_t>(it.number)) : std::nullopt;
}

void Layout::write(std::uint64_t address, std::uint64_t size, std::optional<std::uint64_t> value) {
  for (std::uint64_t done = 0; done < size; ++done) {
    const auto index = static_cast<std::uint32_t>((address + done - VM_FIRST_STATIC) / VM_PAGE);
    vm_static_page& page = pages_.try_emplace(index, vm_static_page{.index = index}).first->second;
    std::span(page.bytes)[(address + done) % VM_PAGE] =
        static_cast<std::uint8_t>(value ? *value >> (8 * done) : 0);
    std::span(page.unknown)[(address + done) % VM_PAGE] = value ? 0 : UINT8_MAX;
  }
}

void Layout::initialise(VariableId variable) {
  const ir::Variable& it = program().variables[variable];
  const std::uint64_t address = addresses_[variable];
  if (it.storage == Storage::Code || it.storage == Storage::Local) return;
  if (it.partlyKnown || it.storage == Storage::Heap || (it.storage == Storage::Literal && it.name.empty()))
    write(address, sizeOf(variable), std::nullopt);
  // The name of a literal is its bytes, in quotes.
  for (std::size_t at = 1; it.storage == Storage::Literal && at + 1 < it.name.size(); ++at)
    write(address + at - 1, 1, static_cast<std::uint8_t>(it.name[at]));
  for (const ir::InitialValue& part : it.initial) {
    const unsigned bits = program().expressions[part.value].type.bits;
    write(address + static_cast<std::uint64_t>(part.offset), (bits + 7) / 8, valueOf(part.value));
  }
}

}  // namespace weft::machine
