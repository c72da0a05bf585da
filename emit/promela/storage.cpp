#include "emit/promela/storage.h"

#include <fmt/format.h>

namespace weft::emit::promela {

using ir::NodeId;
using ir::NodeKind;
using ir::VariableId;
using memory::Span;

namespace {

/// Addresses start well away from null and from small integers that are cast to pointers.
constexpr std::int64_t kFirstAddress = 1 << 20;
/// An access to an object of more bytes is refused. The value is a judgement: each cell is part of every
/// state that SPIN stores, and 16 KiB of `int`s is already 16 times its default size for a state.
constexpr std::int64_t kLargestObject = 1 << 14;
/// `WEFT_CHANNEL_CAPACITY` of weft.h: its channels hold this many messages, and then block their senders.
constexpr int kWeftChannelCapacity = 4;
/// The size of `pthread_mutex_t` on 32-bit x86 Linux, which covers glibc's field for the mutex's kind on
/// x86-64 too. A non-zero initial value in these bytes marks a mutex that is not of the default kind.
constexpr std::int64_t kMutexBytes = 24;

}  // namespace

std::string identifier(const std::string& name) {
  std::string plain;
  std::ranges::copy_if(name, std::back_inserter(plain), [](char letter) {
    return letter == '_' || (letter > 0 && std::isalnum(letter) != 0);
  });
  return plain;
}

Storage::Storage(const Plan& plan, const std::vector<Span>& watched)
    : plan_(&plan), program_(&plan.program()), nextBase_(kFirstAddress) {
  for (const Span& span : watched)
    addCell(span.object, span.first, span.width, program_->functions[program_->start].entry);
  for (const NodeId id : program_->nodes.ids()) {
    if (!plan.cfg().canRun(id) || !plan.usesCells(id) || fills(id)) continue;
    for (const memory::Target& target : plan.cfg().pointsTo.targetsOf(id)) {
      const Span span = target.accessed(widthOf(id));
      for (const std::int64_t offset : offsetsOf(span, id)) addCell(span.object, offset, widthOf(id), id);
    }
  }
  checkForeignWrites();
}

std::int64_t Storage::widthOf(NodeId id) const {
  const ir::Node& node = program_->nodes[id];
  if (plan_->roleOf(node) == Role::Initialiser) return 1;
  if (node.size == 0 && node.function == program_->start)
    plan_->refuse(id, "the callers of an entry other than main");
  if (node.size <= 0 || (node.partial && !node.call))
    plan_->refuse(id, node.partial && !node.call ? "a bit-field" : "an access of unknown length");
  return node.size;
}

/// Whether a store gives one value to all the cells that it covers.
bool Storage::fills(NodeId id) const {
  const ir::Node& node = program_->nodes[id];
  if (node.kind != NodeKind::Store || plan_->roleOf(node) == Role::Initialiser) return false;
  const ir::Expr& value = program_->expressions[node.value];
  return plan_->roleOf(node) == Role::Pipe ||
         (program_->constantOf(node.value) == 0 && (node.call || value.type.bits != node.size * 8) &&
          !program_->isLibraryState(node.address));
}

std::int64_t Storage::sizeOf(VariableId object) const {
  // The address range of an object whose size is not a constant; a judgement, with room for a typical struct.
  // No cells lie past it, so an access there fails `weft_valid_pointer`.
  constexpr std::int64_t kUnknownSize = 256;
  return program_->variables[object].size > 0 ? program_->variables[object].size : kUnknownSize;
}

std::vector<std::int64_t> Storage::offsetsOf(const Span& span, NodeId node) const {
  const ir::Variable& object = program_->variables[span.object];
  if (object.storage == ir::Storage::Code || object.storage == ir::Storage::Thread) return {};
  if (object.storage == ir::Storage::Literal) plan_->refuse(node, "the characters of a string");
  // The model would run the pool's code, whose addresses lie in another object than this one.
  if (object.carved) plan_->refuse(node, "a block from the pool of " + object.name);
  if (object.selfPointing && object.name != "$$unwinding")
    plan_->refuse(node, "memory that a library or the environment owns");
  if (object.size == 0 && span.stride != 0) plan_->refuse(node, "an array whose size is not a constant");
  if (std::max(object.size, span.first) > kLargestObject)
    plan_->refuse(node, "an object of more than 16 KiB");
  const std::int64_t width = widthOf(node);
  std::vector<std::int64_t> offsets;
  const std::int64_t last = std::min(span.last, sizeOf(span.object) - width);
  // A pointer that may be anywhere in an object is taken to be aligned; the model asserts that.
  const std::int64_t stride =
      span.stride == 1 && !fills(node) ? width : std::max<std::int64_t>(span.stride, 1);
  for (std::int64_t start = span.first; start <= last; start += stride) {
    for (std::int64_t inner = 0; inner + width <= span.width; inner += width)
      offsets.push_back(start + inner);
  }
  return offsets;
}

Storage::Object& Storage::objectFor(VariableId id, NodeId user) {
  const auto [entry, isNew] = objects_.try_emplace(id);
  if (!isNew) return entry->second;
  const ir::Variable& variable = program_->variables[id];
  if (variable.partlyKnown) plan_->refuse(user, "the initial value of " + variable.name);
  if (variable.storage == ir::Storage::ThreadLocal && !isPrivate(id))
    plan_->refuse(user, "a thread-local variable that other threads can reach");
  // The prefix keeps names apart from the words of Promela, and from those of the verifier's C.
  std::string name = "c_" + identifier(variable.name);
  const bool taken =
      std::ranges::any_of(objects_, [&](const auto& other) { return other.second.name == name; });
  const bool reserved =
      name == "c_code" || name == "c_decl" || name == "c_expr" || name == "c_state" || name == "c_track";
  entry->second = {taken || reserved ? fmt::format("{}_{}", name, id.index()) : name, {}, user};
  return entry->second;
}

void Storage::addCell(VariableId object, std::int64_t offset, std::int64_t width, NodeId node) {
  auto& cells = objectFor(object, node).cells;
  const auto cell = cells.try_emplace(offset, width).first;
  const bool clashes = cell->second != width ||
                       (std::next(cell) != cells.end() && std::next(cell)->first < offset + width) ||
                       (cell != cells.begin() && std::prev(cell)->first + std::prev(cell)->second > offset);
  if (clashes || width > 8)
    plan_->refuse(node, "accesses of different sizes to the same bytes of " +
                            program_->variables[object].name + ", or a copy of a long array");
  const auto isKind = [&](const ir::InitialValue& initial) {
    return initial.offset >= offset && initial.offset < offset + kMutexBytes;
  };
  const ir::Node& user = program_->nodes[node];
  if (user.kind == NodeKind::Lock && user.call &&
      program_->calls[user.call].name.starts_with("pthread_mutex_") &&
      std::ranges::any_of(program_->variables[object].initial, isKind)) {
    plan_->refuse(node, "a mutex that is not of the default kind");
  }
}

void Storage::checkForeignWrites() const {
  for (const NodeId id : program_->nodes.ids()) {
    const ir::Node& node = program_->nodes[id];
    if (node.kind != NodeKind::Store || !node.call || !plan_->cfg().canRun(id) || plan_->usesCells(id) ||
        plan_->movesMessage(id))
      continue;
    for (const memory::Target& target : plan_->cfg().pointsTo.targetsOf(id)) {
      const auto object = objects_.find(target.object);
      const auto isHit = [&](const auto& cell) {
        return target.accessed(node.size).overlaps({target.object, cell.first, cell.first, 0, cell.second});
      };
      if (object != objects_.end() && std::ranges::any_of(object->second.cells, isHit)) {
        plan_->refuse(id, fmt::format("what {}() writes to {}", program_->calls[node.call].name,
                                      program_->variables[target.object].name));
      }
    }
  }
}

bool Storage::isPrivate(VariableId object) const {
  const ir::Storage storage = program_->variables[object].storage;
  return (storage == ir::Storage::Local || storage == ir::Storage::ThreadLocal) &&
         !plan_->cfg().pointsTo.escaping.contains(object);
}

std::uint32_t Storage::copiesOf(VariableId object) const {
  const ir::Variable& variable = program_->variables[object];
  const tcfg::Threads& threads = plan_->cfg().threads;
  if (variable.storage == ir::Storage::Local && !isPrivate(object)) {
    const std::vector<tcfg::ThreadId>& owners = threads.running(variable.function);
    return owners.size() == 1 && plan_->processesOf(owners[0]) == 1 ? 1 : plan_->processCount();
  }
  if (!variable.function ||
      (variable.storage != ir::Storage::Heap && variable.storage != ir::Storage::Channel))
    return 1;
  for (const NodeId node : plan_->cfg().flows[variable.function].nodes) {
    if (program_->nodes[node].statement == variable.statement && !threads.runsAtMostOnce(node))
      return plan_->options().mostBlocks;
  }
  return 1;
}

std::int64_t Storage::baseOf(VariableId object) {
  const auto [entry, isNew] = bases_.try_emplace(object, nextBase_);
  if (isNew) nextBase_ += (((std::min(sizeOf(object), kLargestObject) * copiesOf(object)) / 16) + 1) * 16;
  return entry->second;
}

std::string Storage::cell(VariableId id, const std::string& copy, std::int64_t offset) const {
  const Object& object = objects_.at(id);
  if (object.cells.size() * copiesOf(id) == 1) return object.name;
  const auto index = std::distance(object.cells.begin(), object.cells.find(offset));
  return copiesOf(id) == 1 ? fmt::format("{}[{}]", object.name, index)
                           : fmt::format("{}[{} * {} + {}]", object.name, copy, object.cells.size(), index);
}

std::string Storage::cellAt(const Span& span) const { return cell(span.object, "0", span.first); }

void Storage::addAlternatives(NodeId node, const Span& span, const std::string& address,
                              std::vector<Alternative>& found) {
  const std::int64_t base = baseOf(span.object);
  const std::int64_t size = sizeOf(span.object);
  const std::uint32_t copies = copiesOf(span.object);
  const std::string inside = fmt::format("{0} >= {1} && {0} < {2}", address, base, base + (size * copies));
  const std::vector<std::int64_t> offsets = offsetsOf(span, node);
  const auto object = objects_.find(span.object);
  const std::int64_t width = widthOf(node);
  // An array of scalars is indexed by the address. Any other object gets one alternative for each offset.
  if (!fills(node) && offsets.size() > 2 && std::ssize(offsets) * width == size &&
      offsets.size() == object->second.cells.size()) {
    found.push_back({inside, {fmt::format("{}[({} - {}) / {}]", object->second.name, address, base, width)}});
    return;
  }
  for (const std::int64_t offset : offsets) {
    Alternative alternative{
        copies == 1 ? fmt::format("{} == {}", address, base + offset)
                    : fmt::format("{} && ({} - {}) % {} == {}", inside, address, base, size, offset)};
    for (const auto& entry :
         object == objects_.end() ? std::map<std::int64_t, std::int64_t>() : object->second.cells) {
      if (entry.first + entry.second <= offset || entry.first >= offset + width) continue;
      if (entry.first < offset || entry.first + entry.second > offset + width)
        plan_->refuse(node, "a write of part of a scalar");
      alternative.cells.push_back(
          cell(span.object, fmt::format("(({} - {}) / {})", address, base, size), entry.first));
    }
    if (std::ranges::count(found, alternative.guard, &Alternative::guard) == 0)
      found.push_back(std::move(alternative));
  }
}

std::vector<Alternative> Storage::alternatives(NodeId node, const std::string& address) {
  std::vector<Alternative> found;
  for (const memory::Target& target : plan_->cfg().pointsTo.targetsOf(node))
    addAlternatives(node, target.accessed(widthOf(node)), address, found);
  if (found.size() == 1 && found[0].guard == address + " == " + address) found[0].guard.clear();
  return found;
}

std::vector<Alternative> Storage::channels(NodeId node, const std::string& address) {
  std::vector<Alternative> found;
  for (const memory::Target& target : plan_->cfg().pointsTo.targetsOf(node)) {
    if (target.object == program_->files) plan_->refuse(node, "a descriptor that may be a channel or a file");
    if (copiesOf(target.object) > 1) plan_->refuse(node, "channels that are created again and again");
    const bool ofWeft = program_->calls[program_->nodes[node].call].name.starts_with("weft_");
    const Span span = target.accessed(1);
    for (std::int64_t offset = span.first; offset <= std::min(span.last, sizeOf(span.object) - 1);
         offset += std::max<std::int64_t>(span.stride, 1)) {
      const std::string name =
          fmt::format("q{}_{}", channels_.size(), identifier(program_->variables[span.object].name));
      const auto channel =
          channels_.try_emplace({span.object, offset}, name, ofWeft ? kWeftChannelCapacity : kChannelCapacity)
              .first;
      found.push_back(
          {fmt::format("{} == {}", address, baseOf(span.object) + offset), {channel->second.first}});
    }
  }
  return found;
}

std::vector<std::string> Storage::initialValues(VariableId id,
                                                const std::function<std::string(ir::ExprId)>& valueOf) const {
  const Object& object = objects_.at(id);
  const std::vector<ir::InitialValue>& initial = program_->variables[id].initial;
  std::vector<std::string> values;
  for (const auto& cell : object.cells) {
    std::string& value = values.emplace_back("0");
    for (const ir::InitialValue& given : initial) {
      const std::int64_t width = std::max(program_->expressions[given.value].type.bits / 8, 1);
      if (given.offset >= cell.first + cell.second || given.offset + width <= cell.first) continue;
      if (given.offset != cell.first || width != cell.second)
        plan_->refuse(object.user, "the initial value of " + program_->variables[id].name);
      value = valueOf(given.value);
    }
  }
  return values;
}

std::vector<std::string> Storage::resetThreadLocals(
    const std::function<std::string(ir::ExprId)>& valueOf) const {
  std::vector<std::string> steps;
  for (const auto& [id, object] : objects_) {
    if (program_->variables[id].storage != ir::Storage::ThreadLocal) continue;
    const std::vector<std::string> values = initialValues(id, valueOf);
    auto value = values.begin();
    for (const auto& entry : object.cells) steps.push_back(cell(id, "0", entry.first) + " = " + *value++);
  }
  return steps;
}

std::string Storage::declare(tcfg::ThreadId thread,
                             const std::function<std::string(ir::ExprId)>& valueOf) const {
  std::string text;
  for (const auto& [id, object] : objects_) {
    const ir::FunctionId owner = program_->variables[id].function;
    const bool here = thread
                          ? isPrivate(id) && (!owner || contains(plan_->cfg().threads.running(owner), thread))
                          : !isPrivate(id);
    if (!here) continue;
    const std::size_t count = object.cells.size() * copiesOf(id);
    std::string initial;
    if (!program_->variables[id].initial.empty()) {
      const std::vector<std::string> values = initialValues(id, valueOf);
      initial = values.size() == 1 ? " = " + values[0] : fmt::format(" = {{ {} }}", fmt::join(values, ", "));
    }
    text += fmt::format("{}int {}{}{};\n", thread ? "  " : "", object.name,
                        count == 1 ? "" : fmt::format("[{}]", count), initial);
  }
  for (const auto& channel : thread ? decltype(channels_)() : channels_)
    text += fmt::format("chan {} = [{}] of {{ int }};\n", channel.second.first, channel.second.second);
  return text;
}

std::size_t Storage::cellCount() const {
  std::size_t count = channels_.size() * (kChannelCapacity + 2);
  for (const auto& [id, object] : objects_)
    count += object.cells.size() * (isPrivate(id) ? plan_->processCount() : copiesOf(id));
  return count;
}

}  // namespace weft::emit::promela
