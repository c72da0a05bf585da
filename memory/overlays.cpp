#include "memory/overlays.h"

#include <boost/pending/disjoint_sets.hpp>
#include <map>
#include <span>

#include "memory/target.h"

namespace weft::memory {

using ir::FieldId;
using ir::RecordId;

namespace {

/// A layout with more pieces keeps each member once, over the whole record. The value is a judgement: structs
/// that each hold two of the one before have exponentially many.
constexpr std::size_t kMostPieces = 4096;

/// The bytes of a record that a scalar member lies in. Inside an array, that is the whole array.
struct Piece {
  std::int64_t begin = 0;
  std::int64_t end = 0;
  FieldId field;

  auto operator<=>(const Piece&) const = default;
};

class OverlayFinder {
 public:
  explicit OverlayFinder(const ir::Types& types)
      : types_(&types),
        layouts_(types.records.size()),
        exposed_(types.records.size()),
        withStorage_(types.records.size()),
        overScalars_(types.records.size()) {
    for (const RecordId record : types.records.ids()) {
      byName_[types.records[record].name].push_back(record);
      layOut(record);
    }
  }

  std::vector<std::vector<FieldId>> run() {
    for (const RecordId record : types_->records.ids()) {
      if (types_->records[record].isUnion) overlay({record});
    }
    followConversions();
    overlayStorage();
    matchBeginnings();
    sortUnique(groups_);
    return std::move(groups_);
  }

 private:
  void layOut(RecordId record) {
    std::vector<Piece>& layout = layouts_[record];
    for (const FieldId id : types_->records[record].fields) {
      const ir::Field& field = types_->fields[id];
      const std::int64_t end = field.size > 0 || !field.isArray ? field.offset + field.size : kEndless;
      if (!field.record) {
        layout.push_back({field.offset, end, id});
        continue;
      }
      for (const Piece& inner : layouts_[field.record]) {
        layout.push_back(field.isArray
                             ? Piece{field.offset, end, inner.field}
                             : Piece{field.offset + inner.begin, field.offset + inner.end, inner.field});
      }
    }
    if (layout.size() > kMostPieces) {
      for (Piece& piece : layout) piece = {0, kEndless, piece.field};
    }
    sortUnique(layout);
  }

  void addGroup(std::vector<FieldId> group) {
    // Bytes overlap everything anyway.
    std::erase_if(group, [&](FieldId field) { return types_->fields[field].isBytes(); });
    sortUnique(group);
    if (group.size() > 1) groups_.push_back(std::move(group));
  }

  /// Groups the members that share a byte when all these records start at one address.
  void overlay(const std::vector<RecordId>& records) {
    std::vector<Piece> pieces;
    for (const RecordId record : records) {
      for (Piece piece : layouts_[record]) {
        // An array at the end may be longer than it is declared.
        if (types_->fields[piece.field].isArray && piece.end == layouts_[record].back().end)
          piece.end = kEndless;
        pieces.push_back(piece);
      }
    }
    sortUnique(pieces);
    std::vector<Piece> open;
    for (std::size_t next = 0; next < pieces.size();) {
      const std::int64_t at = pieces[next].begin;
      std::erase_if(open, [&](const Piece& piece) { return piece.end <= at; });
      for (; next < pieces.size() && pieces[next].begin == at; ++next) open.push_back(pieces[next]);
      std::vector<FieldId> group(open.size());
      std::ranges::transform(open, group.begin(), &Piece::field);
      addGroup(std::move(group));
    }
  }

  // The recursion below is bounded by the nesting of types.
  bool startsWith(RecordId outer, RecordId inner) const {
    if (outer == inner) return true;
    for (const FieldId id : types_->records[outer].fields) {
      const ir::Field& field = types_->fields[id];
      if (field.offset > 0) break;
      if (field.record && startsWith(field.record, inner)) return true;
    }
    return false;
  }
  bool contains(RecordId outer, RecordId inner) const {
    return std::ranges::any_of(layouts_[outer], [&](const Piece& piece) {
      return !layouts_[inner].empty() && piece.field == layouts_[inner].front().field;
    });
  }

  std::span<const RecordId> named(const std::string& name) const {
    const auto entry = byName_.find(name);
    return entry == byName_.end() ? std::span<const RecordId>() : entry->second;
  }

  /// A cast to or from a first member needs no overlay, unless that member is cast to something else too.
  void followConversions() {
    // The classes are of names, since an opaque handle has no record.
    std::map<std::string, std::size_t> names;
    for (const auto& [name, records] : byName_) names.try_emplace(name, names.size());
    for (const ir::Conversion& it : types_->conversions) {
      names.try_emplace(it.from, names.size());
      names.try_emplace(it.to, names.size());
    }
    boost::disjoint_sets_with_storage<> classes(names.size());
    std::vector<bool> punned(names.size());
    std::vector<std::pair<std::size_t, std::size_t>> nestings;
    for (const ir::Conversion& it : types_->conversions) {
      if (it.to.empty()) {
        for (const RecordId record : named(it.from)) (it.shifted ? withStorage_ : exposed_).insert(record);
      } else if (it.from.empty()) {
        for (const RecordId record : named(it.to)) overScalars_.insert(record);
      } else if (it.shifted) {
        overlayAnyhow(it);
      } else if (anyStartsWith(it.from, it.to)) {
        nestings.emplace_back(names[it.from], names[it.to]);
      } else if (anyStartsWith(it.to, it.from)) {
        nestings.emplace_back(names[it.to], names[it.from]);
      } else {
        classes.union_set(names[it.from], names[it.to]);
        punned[names[it.from]] = punned[names[it.to]] = true;
      }
    }
    for (const auto& [outer, inner] : nestings) {
      if (punned[inner]) classes.union_set(outer, inner);
    }
    std::map<std::size_t, std::vector<RecordId>> members;
    for (const auto& [name, index] : names)
      std::ranges::copy(named(name), std::back_inserter(members[classes.find_set(index)]));
    for (const auto& [root, records] : members) {
      if (records.size() > 1) overlay(records);
    }
  }

  bool anyStartsWith(const std::string& outer, const std::string& inner) const {
    return named(outer).size() == 1 && named(inner).size() == 1 &&
           startsWith(named(outer)[0], named(inner)[0]);
  }

  void overlayAnyhow(const ir::Conversion& conversion) {
    for (const RecordId from : named(conversion.from)) {
      for (const RecordId to : named(conversion.to)) {
        // That is `container_of`, or its inverse.
        if (contains(from, to) || contains(to, from)) continue;
        // Groups of two keep the members of each record apart.
        for (const Piece& one : layouts_[from]) {
          for (const Piece& other : layouts_[to]) addGroup({one.field, other.field});
        }
      }
    }
  }

  /// An array that has lost its type may be the storage of any member. A record that is laid over scalars may
  /// cover any such array, and its links may be any other member that points to it: the head of its list.
  void overlayStorage() {
    std::vector<FieldId> arrays;
    std::vector<FieldId> storage;
    std::map<ir::Pointee, std::vector<FieldId>> pointers;
    for (const FieldId id : types_->fields.ids()) {
      const ir::Field& field = types_->fields[id];
      pointers[field.pointee].push_back(id);
      if (!field.isNumbers()) continue;
      (withStorage_.contains(field.parent) ? storage : arrays).push_back(id);
    }
    for (const FieldId id : storage.empty() ? IdRange<FieldId>() : types_->fields.ids()) {
      std::vector<FieldId> group = storage;
      if (!types_->fields[id].record) group.push_back(id);
      addGroup(std::move(group));
    }
    for (const RecordId record : overScalars_.members()) {
      const ir::Pointee self = ir::pointeeNamed(types_->records[record].name);
      for (const Piece& piece : layouts_[record]) {
        for (const FieldId other : types_->fields[piece.field].pointee == self ? pointers[self] : arrays) {
          if (types_->fields[other].parent != record) addGroup({piece.field, other});
        }
      }
    }
  }

  /// Two structs that begin with the same kinds of scalar may be mixed through `void *`, with no cast between
  /// them. That is taken to happen if one of them is converted to `void *`, or where the names agree too.
  void matchBeginnings() {
    struct Position {
      std::vector<FieldId> fields;
      std::vector<FieldId> exposed;
    };
    std::vector<Position> trie(1);
    std::map<std::tuple<std::size_t, std::int64_t, std::int64_t, bool>, std::size_t> children;
    for (const RecordId record : types_->records.ids()) {
      std::size_t at = 0;
      for (const Piece& piece : layouts_[record]) {
        const ir::Field& field = types_->fields[piece.field];
        const bool isFloat = field.type.kind == ir::Type::Float;
        at = children.try_emplace({at, piece.begin, field.elementSize, isFloat}, trie.size()).first->second;
        if (at == trie.size()) trie.emplace_back();
        (exposed_.contains(record) ? trie[at].exposed : trie[at].fields).push_back(piece.field);
      }
    }
    for (Position& position : trie) {
      sortUnique(position.fields);
      sortUnique(position.exposed);
      std::map<std::string, std::vector<FieldId>> byName;
      for (const FieldId field : position.fields) byName[types_->fields[field].name].push_back(field);
      addGroup(position.exposed);
      for (auto& [name, group] : byName) {
        group.insert(group.end(), position.exposed.begin(), position.exposed.end());
        addGroup(std::move(group));
      }
    }
  }

  const ir::Types* types_;
  std::map<std::string, std::vector<RecordId>> byName_;
  /// Ascending.
  Table<RecordId, std::vector<Piece>> layouts_;
  IdSet<RecordId> exposed_;
  IdSet<RecordId> withStorage_;
  IdSet<RecordId> overScalars_;
  std::vector<std::vector<FieldId>> groups_;
};

}  // namespace

std::vector<std::vector<FieldId>> findOverlays(const ir::Types& types) { return OverlayFinder(types).run(); }

}  // namespace weft::memory
