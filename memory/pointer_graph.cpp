#include "memory/pointer_graph.h"

#include "ir/handles.h"

namespace weft::memory {

using ir::Storage;
using ir::VariableId;

namespace {

constexpr std::uint32_t kNothing = UINT32_MAX;
/// From this many targets on, the watches of one rule share their work on equal sets. It is a judgement: for
/// fewer, looking the set up costs as much as applying the rule.
constexpr std::size_t kLeastSharedSet = 8;

}  // namespace

PointerGraph::PointerGraph(const ir::Program& program, TargetTable& targets, Crowds& crowds,
                           const MemberAliasing& aliasing, Hooks hooks)
    : program_(&program),
      targets_(&targets),
      crowds_(&crowds),
      aliasing_(&aliasing),
      hooks_(std::move(hooks)) {}

CellId PointerGraph::addressOf(VariableId object) {
  const TargetId start = targets_->intern({.object = object});
  CellId& cell = objects_[(*targets_)[start].object].address;
  if (!cell) {
    BitSet members;
    members.insert(start.index());
    solver_.insert(cell = addCell(), members);
  }
  return cell;
}

CellId PointerGraph::derived(const Rule& rule, CellId operand) {
  if (!operand) return {};
  const RuleId id = rules_.intern(rule);
  const auto [entry, isNew] = derived_.try_emplace(pairKey(id, operand));
  if (isNew) {
    watches_.push_back({id, operand, entry->second = addCell()});
    solver_.watch(operand, static_cast<InclusionSolver::Watcher>(watches_.size() - 1));
  }
  return entry->second;
}

CellId PointerGraph::unionOf(std::vector<CellId> cells) {
  std::erase(cells, CellId());
  sortUnique(cells);
  if (cells.size() <= 1) return cells.empty() ? CellId() : cells[0];
  const auto [entry, isNew] = unions_.try_emplace(std::move(cells));
  if (isNew) {
    entry->second = addCell();
    for (const CellId part : entry->first) include(part, entry->second);
  }
  return entry->second;
}

CellId PointerGraph::reachableFrom(CellId start) {
  if (!start) return {};
  const auto [entry, isNew] = reachable_.try_emplace(start);
  if (!isNew) return entry->second;
  const CellId found = addCell();
  const CellId whole = entry->second = derived({Rule::Extend}, found);
  include(start, found);
  include(derived({Rule::Load}, whole), found);
  return whole;
}

void PointerGraph::link(const Slot& written, const Slot& read) {
  if (!aliasing_->mayOverlap(written.place, read.place)) return;
  const Place& from = written.place;
  const Place& to = read.place;
  if (!from.asBytes && to.asBytes) {
    include(derived({Rule::Stamp, aliasing_->stampOf(from, to)}, written.cell), read.cell);
  } else if (from.asBytes &&
             (!to.asBytes || (to.kind == kNumber && to.span.width * 8 < program_->pointerBits))) {
    Sieve& sieve = sieves_[derived({Rule::Sift}, written.cell)];
    sieve.readers.push_back({aliasing_->classOfPointers(to), read.cell});
    for (const auto& [stamp, part] : sieve.parts) offer(stamp, part, sieve.readers.back());
  } else {
    include(written.cell, read.cell);
  }
}

void PointerGraph::offer(AccessClass stamp, CellId part, const Sieve::Reader& reader) {
  if (mayMix(stamp, reader.kind)) include(part, reader.cell);
}

void PointerGraph::sift(const Watch& watch, const BitSet& fresh) {
  std::map<AccessClass, BitSet> byStamp;
  fresh.forEach([&](std::uint32_t index) {
    const Target& target = (*targets_)[TargetId(index)];
    byStamp[target.storedAs].insert(target.storedAs == kAnyScalar ? index
                                                                  : answerFor(watch.rule, TargetId(index)));
  });
  Sieve& sieve = sieves_[watch.result];
  for (const auto& [stamp, pointers] : byStamp) {
    const auto [entry, isNew] = sieve.parts.try_emplace(stamp);
    if (isNew) {
      entry->second = addCell();
      for (const Sieve::Reader& reader : sieve.readers) offer(stamp, entry->second, reader);
    }
    solver_.insert(entry->second, pointers);
  }
}

void PointerGraph::relink() {
  for (const VariableId id : program_->variables.ids()) {
    const auto object = objects_.find(id);
    if (object == objects_.end()) continue;
    for (const auto& [from, to] : {std::pair(Written, Read), {Written, Scattered}, {Gathered, Read}}) {
      for (const Slot& written : object->second.slots.at(from)) {
        for (const Slot& read : object->second.slots.at(to)) link(written, read);
      }
    }
  }
}

// The recursion below is bounded: it initialises an object once, and mirrors only to a crowd.
PointerGraph::Object& PointerGraph::initialised(VariableId id) {
  Object& object = objects_[id];
  if (std::exchange(object.initialised, true)) return object;
  for (const ir::InitialValue& initial : program_->variables[id].initial) {
    if (const CellId value = hooks_.evaluate(initial.value))
      include(value, slot(aliasing_->placeOf(id, initial), Written));
  }
  return object;
}

CellId PointerGraph::slot(const Place& place, Side side) {
  Object& object = initialised(place.span.object);
  const auto [entry, isNew] = slots_.at(side).try_emplace(place);
  if (!isNew) return entry->second;
  const Slot added{place, entry->second = addCell()};
  const bool writes = side == Written || side == Gathered;
  for (const Side facing : {writes ? Read : Written, writes ? Scattered : Gathered}) {
    for (const Slot& other : object.slots.at(facing)) link(writes ? added : other, writes ? other : added);
    if (side == Gathered || side == Scattered) break;
  }
  object.slots.at(side).push_back(added);
  if (object.mirrored) mirror(added, side);
  return added.cell;
}

void PointerGraph::mirror(Slot own, Side side) {
  const bool readOnly = program_->variables[own.place.span.object].readOnly;
  own.place.span = {crowds_->crowdOf(own.place.span.object)};
  if (side == Written) include(own.cell, slot(own.place, Gathered));
  if (side == Read && !readOnly) include(slot(own.place, Scattered), own.cell);
}

/// Returns whether there were any.
bool PointerGraph::mirrorNewMembers() {
  const bool any = mirroredMembers_ < crowds_->members().size();
  while (mirroredMembers_ < crowds_->members().size()) {
    Object& object = initialised(crowds_->members()[mirroredMembers_++]);
    object.mirrored = true;
    for (const Side side : {Written, Read}) {
      for (const Slot& own : object.slots.at(side)) mirror(own, side);
    }
  }
  return any;
}

std::vector<CellId> PointerGraph::contentsOf(VariableId object) const {
  std::vector<CellId> cells;
  if (const auto entry = objects_.find(object); entry != objects_.end()) {
    for (const Slot& written : entry->second.slots[Written]) cells.push_back(written.cell);
  }
  return cells;
}

bool PointerGraph::isStream(VariableId object) const {
  return object == program_->files || program_->variables[object].name == "$console";
}

/// A pointer that is written to a file is not taken to come back.
bool PointerGraph::holdsPointers(VariableId object) const {
  const Storage storage = program_->variables[object].storage;
  return storage != Storage::Literal && storage != Storage::Code && storage != Storage::Thread &&
         !(storage == Storage::Library && isStream(object));
}

std::optional<Target> PointerGraph::moved(const Rule& rule, const Target& target) const {
  const ir::Variable& object = program_->variables[target.object];
  if (rule.field && object.storage == Storage::Code) return std::nullopt;
  if (rule.kind == Rule::Select) return target;
  if (object.selfPointing) return Target::anywhereIn(target.object);
  switch (rule.kind) {
    case Rule::Move: return target.moved(rule.number, object.size);
    case Rule::Step: return target.stepped(rule.number, object.size);
    case Rule::Decay: return target.decayed(rule.number);
    case Rule::Loosen: return target.loosened();
    case Rule::Pass: return target.pastHeader(rule.number);
    case Rule::Retreat: return (target.isAtStart() ? target.decayed(0) : target).indexed(rule.number);
    default: return target.indexed(rule.number);
  }
}

/// As ir/handles.h defines `ir::Op::Descriptor`.
Target PointerGraph::slotOf(const Rule& rule, const Target& handle) const {
  const std::int64_t byte = rule.number;
  if (byte >= ir::kSlotBytes) return {rule.table, byte, byte};
  if (handle.object == program_->files && handle.stride == 0 && handle.first >= ir::kSlotBytes) {
    const std::int64_t offset = handle.first - (handle.first % ir::kSlotBytes) + byte;
    return {rule.table, offset, offset};
  }
  const bool isItsOwn =
      handle.object != program_->files && rule.table == program_->files &&
      (isStream(handle.object) || program_->variables[handle.object].storage == Storage::Channel);
  return isItsOwn ? Target{handle.object, byte, byte} : Target{rule.table, byte, kEndless, ir::kSlotBytes};
}

ir::FieldId PointerGraph::memberAfter(const Rule& rule, ir::FieldId before) const {
  if (rule.field) return aliasing_->selected(rule.field);
  if (rule.kind == Rule::Index || rule.kind == Rule::Step) return aliasing_->indexed(before, rule.number);
  const ir::Field* outer = before && rule.reach > 0 ? &program_->types.fields[before] : nullptr;
  if (outer != nullptr && outer->record && rule.reach <= outer->elementSize) return before;
  return rule.kind == Rule::Decay && rule.number != 0 ? before : ir::FieldId();
}

/// Applies a rule to one target. Gives the index of a target if the rule computes a pointer, that of a cell
/// if it accesses memory, or `kNothing`.
std::uint32_t PointerGraph::answer(const Rule& rule, const Target& target) {
  const ir::Variable& object = program_->variables[target.object];
  if (rule.movesPointer()) {
    std::optional<Target> result = moved(rule, target);
    if (!result) return kNothing;
    result->field = memberAfter(rule, target.field);
    result->storedAs = kAnyScalar;
    return targets_->intern(*result).index();
  }
  switch (rule.kind) {
    case Rule::Widen: {
      // A pointer that was only copied along with other bytes is not taken back into its header.
      if (target.bounds == Target::Tail && target.storedAs != kAnyScalar)
        return targets_->intern(target).index();
      Target whole = Target::anywhereIn(target.object);
      whole.storedAs = target.storedAs;
      return targets_->intern(whole).index();
    }
    case Rule::Extend:
      return targets_
          ->intern(object.selfPointing ? Target::anywhereIn(target.object) : aliasing_->extentOf(target))
          .index();
    case Rule::Stamp:
    case Rule::Sift: {
      Target marked = target;
      marked.storedAs = static_cast<std::uint32_t>(rule.number);
      return targets_->intern(marked).index();
    }
    case Rule::KeepOwned: {
      const bool owned = object.selfPointing || object.foreign || object.storage == Storage::Channel;
      return owned ? targets_->intern(Target::anywhereIn(target.object)).index() : kNothing;
    }
    case Rule::Descriptor: return targets_->intern(slotOf(rule, target)).index();
    case Rule::Join:
      return object.storage == Storage::Thread ? threadResult(target.object).index() : kNothing;
    default: {
      const bool stores = rule.kind == Rule::Store;
      const bool holds = holdsPointers(target.object) && !(stores && object.readOnly);
      if (!holds) return kNothing;
      Place place = aliasing_->placeOf(target, rule.number, rule.accessClass);
      if (crowds_->isCrowd(target.object)) place.span = {target.object};
      return slot(place, stores ? Written : Read).index();
    }
  }
}

std::uint32_t PointerGraph::answerFor(RuleId rule, TargetId target) {
  return answers_.get(pairKey(rule, target), [&] { return answer(rules_[rule], (*targets_)[target]); });
}

void PointerGraph::leave(const Watch& watch, TargetId id, BitSet& pointers) {
  const Target& target = (*targets_)[id];
  const ir::Variable& object = program_->variables[target.object];
  const bool releases = rules_[watch.rule].number == 1;
  const bool atStart = target.first == 0 && target.stride == 0;
  const bool crowd = crowds_->isCrowd(target.object);
  if ((object.carved || crowd) && (releases || atStart)) solver_.include(pools_, watch.result);
  // A block of `malloc` has no header that the program could step back to.
  const bool gone =
      object.carved ? releases || atStart : releases && atStart && object.storage == Storage::Heap;
  if (crowd || !gone) pointers.insert(id.index());
}

BitSet PointerGraph::thinned(CellId cell, const BitSet& fresh) {
  const std::pair key(solver_.find(cell), solver_[cell].size());
  if (std::exchange(crowd_, key) != key) crowded_ = targets_->crowdedIn(solver_[cell]);
  return targets_->thinned(fresh, crowded_);
}

void PointerGraph::apply(Watch watch, const BitSet& fresh) {
  const Rule& rule = rules_[watch.rule];
  if (rule.kind == Rule::Sift) {
    sift(watch, fresh);
    return;
  }
  const BitSet targets = thinned(watch.operand, fresh);
  if (rule.kind == Rule::Call || targets.size() < kLeastSharedSet) {
    applyToEach(watch, targets);
    return;
  }
  // The same large set arrives in many cells. One cell between them and memory turns cells times targets
  // inclusions into cells plus targets.
  const bool stores = rule.kind == Rule::Store;
  const CellId shared = sharedResults_.get(pairKey(watch.rule, sharedSets_.intern(targets)), [&] {
    const CellId made = addCell();
    applyToEach({watch.rule, watch.operand, made}, targets);
    return made;
  });
  stores ? include(watch.result, shared) : include(shared, watch.result);
}

void PointerGraph::applyToEach(const Watch& watch, const BitSet& targets) {
  const Rule& rule = rules_[watch.rule];
  BitSet pointers;
  targets.forEach([&](std::uint32_t index) {
    const Target& target = (*targets_)[TargetId(index)];
    if (rule.kind == Rule::Call) {
      hooks_.call(ir::NodeId(static_cast<std::size_t>(rule.number)), target.object);
      return;
    }
    if (rule.kind == Rule::Leave) {
      leave(watch, TargetId(index), pointers);
      return;
    }
    const ir::Variable& object = program_->variables[target.object];
    // Arithmetic on a block's address may find its header, or its page.
    if (rule.kind == Rule::Widen && object.carved) solver_.include(pools_, watch.result);
    const bool fileData = rule.accessClass == kPlainBytes && isStream(target.object);
    if (rule.kind == Rule::LoadPointer && object.selfPointing && object.storage != Storage::ThreadLocal &&
        !fileData)
      pointers.insert(targets_->intern(Target::anywhereIn(target.object)).index());
    const std::uint32_t found = answerFor(watch.rule, TargetId(index));
    if (found == kNothing) return;
    if (rule.givesPointer()) {
      pointers.insert(found);
    } else if (rule.kind == Rule::Store) {
      solver_.include(watch.result, CellId(found));
    } else {
      solver_.include(CellId(found), watch.result);
    }
  });
  if (!pointers.empty()) solver_.insert(watch.result, pointers);
}

void PointerGraph::solve() {
  const InclusionSolver::Client client{
      [&](InclusionSolver::Watcher watcher, const BitSet& fresh) { apply(watches_[watcher], fresh); },
      [&](const BitSet& set) { return crowds_->condensed(set, *targets_); }};
  do {
    solver_.solve(client);
  } while (mirrorNewMembers());
}

}  // namespace weft::memory
