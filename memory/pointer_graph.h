// The constraints of the points-to analysis: cells that hold targets, the rules that derive one cell from
// another, and the cells that stand for the contents of memory.
#pragma once

#include <map>
#include <unordered_map>

#include "memory/crowds.h"
#include "memory/inclusion_solver.h"
#include "memory/member_aliasing.h"
#include "memory/target_table.h"

namespace weft::memory {

/// What is done with each target that arrives in a cell.
struct Rule {
  enum Kind : std::uint8_t {
    /// The address stays, and only `field` changes.
    Select,
    Move,
    Step,
    Decay,
    /// `Target::loosened` and `Target::pastHeader`.
    Loosen,
    Pass,
    /// As `Index`, but a pointer at the start of its array leaves it.
    Retreat,
    Index,
    Widen,
    /// To `MemberAliasing::extentOf`.
    Extend,
    /// Sets `Target::storedAs` to `number`.
    Stamp,
    /// Clears it, and passes the pointer to the readers of a `Sieve` that accept the stamp.
    Sift,
    /// Before a step back: a pointer to the start of a carved block becomes one into the pools. With a
    /// `number` of 1, any pointer into such a block does.
    Leave,
    /// As `Widen`, for the objects that a library owns. It drops the others.
    KeepOwned,
    Descriptor,
    Load,
    LoadPointer,
    Store,
    Call,
    Join
  };

  Kind kind = Select;
  /// Bytes; for a `Call`, the node.
  std::int64_t number = 0;
  /// The member that a moved pointer then leads to, if the program names one.
  ir::FieldId field;
  AccessClass accessClass = kAnyScalar;
  /// For a `Descriptor`, the variable that has the slots.
  ir::VariableId table;
  /// For a `Move` to where an access is made at once: how far from the old pointer that access ends.
  std::int64_t reach = 0;

  bool movesPointer() const {
    return kind == Select || kind == Move || kind == Step || kind == Decay || kind == Loosen ||
           kind == Pass || kind == Retreat || kind == Index;
  }
  /// The others access memory, or call or join what the target stands for.
  bool givesPointer() const {
    return movesPointer() || kind == Widen || kind == Extend || kind == Stamp || kind == Sift ||
           kind == Leave || kind == KeepOwned || kind == Descriptor;
  }

  auto fields() const { return std::tie(kind, number, field, accessClass, table, reach); }
  bool operator==(const Rule&) const = default;
};

/// Throughout, a cell that is none holds nothing.
class PointerGraph {
 public:
  /// Both may add constraints.
  struct Hooks {
    /// Gives the cell of a static initialiser.
    std::function<CellId(ir::ExprId)> evaluate;
    /// Reports that the call at this node may go to a pointer into this object.
    std::function<void(ir::NodeId, ir::VariableId)> call;
  };

  PointerGraph(const ir::Program& program, TargetTable& targets, Crowds& crowds,
               const MemberAliasing& aliasing, Hooks hooks);

  CellId addCell() { return solver_.addCell(); }
  void include(CellId from, CellId to) {
    if (from && to) solver_.include(from, to);
  }
  CellId addressOf(ir::VariableId object);
  /// The result of a rule on `operand`; for a `Store`, the cell to put the value into. Here and in `unionOf`,
  /// equal computations share a cell.
  CellId derived(const Rule& rule, CellId operand);
  CellId unionOf(std::vector<CellId> cells);
  /// As `ir::Op::Reachable`.
  CellId reachableFrom(CellId start);
  CellId threadResult(ir::VariableId thread) { return slot({{thread, 0, 0, 0, 1}}, Written); }
  /// Says what a pool allocator really returns.
  void addPool(CellId result) { include(derived({Rule::Widen}, result), pools_); }

  void solve();
  /// Takes up the overlaps that `MemberAliasing` has come to allow. `solve` must follow.
  void relink();

  CellId find(CellId cell) const { return solver_.find(cell); }
  const BitSet& operator[](CellId cell) const { return solver_[cell]; }
  /// The cells of all that is stored into an object.
  std::vector<CellId> contentsOf(ir::VariableId object) const;

 private:
  using RuleId = Id<struct RuleTag>;
  struct Watch {
    RuleId rule;
    CellId operand;
    CellId result;
  };
  /// A crowd has two more kinds of slot, which join it to its members: what they write is *gathered*, and
  /// what they read is *scattered*. These two are never linked to each other.
  enum Side : std::uint8_t { Written, Read, Gathered, Scattered };
  /// The pointers that are read from a place, or those that are written to it.
  struct Slot {
    Place place;
    CellId cell;
  };
  /// Sorts what is written as plain bytes by its stamps, for the typed reads of those bytes.
  struct Sieve {
    struct Reader {
      AccessClass kind = kAnyScalar;
      CellId cell;
    };

    std::vector<Reader> readers;
    std::map<AccessClass, CellId> parts;
  };
  struct Object {
    /// By side.
    std::array<std::vector<Slot>, 4> slots;
    CellId address;
    bool initialised = false;
    bool mirrored = false;
  };

  Object& initialised(ir::VariableId id);
  CellId slot(const Place& place, Side side);
  void link(const Slot& written, const Slot& read);
  void offer(AccessClass stamp, CellId part, const Sieve::Reader& reader);
  void sift(const Watch& watch, const BitSet& fresh);
  void mirror(Slot own, Side side);
  bool mirrorNewMembers();
  bool isStream(ir::VariableId object) const;
  bool holdsPointers(ir::VariableId object) const;
  std::optional<Target> moved(const Rule& rule, const Target& target) const;
  Target slotOf(const Rule& rule, const Target& handle) const;
  ir::FieldId memberAfter(const Rule& rule, ir::FieldId before) const;
  std::uint32_t answer(const Rule& rule, const Target& target);
  std::uint32_t answerFor(RuleId rule, TargetId target);
  void leave(const Watch& watch, TargetId id, BitSet& pointers);
  BitSet thinned(CellId cell, const BitSet& fresh);
  void apply(Watch watch, const BitSet& fresh);
  void applyToEach(const Watch& watch, const BitSet& targets);

  const ir::Program* program_;
  TargetTable* targets_;
  Crowds* crowds_;
  const MemberAliasing* aliasing_;
  Hooks hooks_;
  InclusionSolver solver_;
  Interner<RuleId, Rule, HashFields> rules_;
  std::vector<Watch> watches_;
  /// By rule and operand.
  std::unordered_map<std::uint64_t, CellId> derived_;
  std::unordered_map<std::vector<CellId>, CellId, boost::hash<std::vector<CellId>>> unions_;
  std::unordered_map<CellId, CellId> reachable_;
  /// By the result of its `Sift`.
  std::unordered_map<CellId, Sieve> sieves_;
  /// By rule and target: the result of `answer`.
  Memo<std::uint32_t> answers_;
  /// The large sets that rules were applied to, and by rule and set, the cell of the result.
  Interner<Id<struct SharedSetTag>, BitSet, BitSet::Hash> sharedSets_;
  Memo<CellId> sharedResults_;
  /// By side.
  std::array<std::unordered_map<Place, CellId, HashFields>, 4> slots_;
  std::size_t mirroredMembers_ = 0;
  CellId pools_ = solver_.addCell();
  std::unordered_map<ir::VariableId, Object> objects_;
  /// The last set that was thinned, by its cell and size, and its crowded families.
  std::pair<CellId, std::size_t> crowd_;
  BitSet crowded_;
};

}  // namespace weft::memory
