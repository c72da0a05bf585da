// Merges translation units: renumbers their ids, and resolves external symbols.
#include <fmt/format.h>

#include <unordered_map>

#include "frontend/link/linker.h"
#include "frontend/link/merge_types.h"
#include "frontend/passes/renaming.h"
#include "support/parallel.h"
#include "weft/error.h"

namespace weft::frontend {

using ir::VariableId;

namespace {

/// Maps the ids of one unit to those of the whole program.
struct Relocation {
  using Places = std::tuple<IdRange<VariableId>, IdRange<ir::ExprId>, IdRange<ir::NodeId>,
                            IdRange<ir::CallId>, IdRange<ir::FunctionId>, IdRange<source::StatementId>>;

  Table<source::FileId, source::FileId> files;
  Table<source::SymbolId, source::SymbolId> symbols;
  TypeMerger::Relocation types;
  Places places;

  template <class Tag>
  void operator()(Id<Tag>& id) const {
    if (id) id = std::get<IdRange<Id<Tag>>>(places)[id.index()];
  }
  void operator()(source::FileId& id) const { id = files[id]; }
  void operator()(source::SymbolId& id) const {
    if (id) id = symbols[id];
  }
  void operator()(ir::RecordId& id) const {
    if (id) id = types.records[id];
  }
  void operator()(ir::FieldId& id) const {
    if (id) id = types.fields[id];
  }
};

/// Calls `visit` with an accessor for each table that is merged by concatenation. Files and symbols are not
/// among them, since units share those.
template <class Visit>
void forEachTable(const Visit& visit) {
  visit([](ir::Program& it) -> auto& { return it.variables; });
  visit([](ir::Program& it) -> auto& { return it.expressions; });
  visit([](ir::Program& it) -> auto& { return it.nodes; });
  visit([](ir::Program& it) -> auto& { return it.calls; });
  visit([](ir::Program& it) -> auto& { return it.functions; });
  visit([](ir::Program& it) -> auto& { return it.source.statements; });
}

class Merger {
 public:
  explicit Merger(std::vector<Unit> units) : units_(std::move(units)), relocations_(units_.size()) {}

  Unit run() {
    forEachTable([&](const auto& tableOf) {
      std::size_t size = 0;
      for (std::size_t index = 0; index < units_.size(); ++index) {
        auto places = tableOf(units_[index].program).ids();
        places = {size, size + places.size()};
        size += (std::get<decltype(places)>(relocations_[index].places) = places).size();
      }
    });
    whole_.program.pointerBits = units_.front().program.pointerBits;
    for (std::size_t index = 0; index < units_.size(); ++index) share(units_[index], relocations_[index]);
    whole_.program.types = types_.take();
    std::vector<std::function<void()>> moves;
    forEachTable([&](const auto& tableOf) { moves.emplace_back([this, tableOf] { join(tableOf); }); });
    inParallel(moves);
    parallelFor(units_.size(), [&](std::size_t index) { units_[index] = {}; });
    resolveNames();
    sortUnique(whole_.program.source.headers);
    sortUnique(whole_.program.source.disabledAssertions);
    return std::move(whole_);
  }

 private:
  template <class TableOf>
  void join(const TableOf& tableOf) {
    auto& whole = tableOf(whole_.program);
    std::size_t size = 0;
    for (Unit& unit : units_) size += tableOf(unit.program).size();
    // Growing a table costs more than filling it. Later stages add to it, hence twice the room.
    if (units_.size() > 1) whole.reserve(2 * size);
    for (std::size_t index = 0; index < units_.size(); ++index) {
      auto part = std::move(tableOf(units_[index].program));
      for (auto& record : part) renameIn(record, relocations_[index]);
      if (units_.size() == 1) {
        whole = std::move(part);
      } else {
        for (auto& record : part) whole.add(std::move(record));
      }
    }
  }

  /// Moves into the whole program everything of a unit that `forEachTable` does not cover.
  void share(Unit& unit, Relocation& relocation) {
    source::Source& part = unit.program.source;
    source::Source& source = whole_.program.source;
    if (unit.program.pointerBits != whole_.program.pointerBits)
      throw Error(part.files[source::FileId(0)].path +
                  ": compiled for another pointer width than the files before it");
    shareFilesAndSymbols(unit, relocation);
    relocation.types = types_.add(unit.program.types);
    for (ir::Assumption& assumption : unit.program.assumptions)
      relocation(whole_.program.assumptions.emplace_back(std::move(assumption)).statement);
    std::ranges::copy(part.headers, std::back_inserter(source.headers));
    source.constants.merge(part.constants);
    source.choiceNames.merge(part.choiceNames);
    for (const source::Origin& use : part.disabledAssertions)
      relocation(source.disabledAssertions.emplace_back(use).file);
    for (auto& pointee : unit.pointees) relocation(whole_.pointees.emplace_back(std::move(pointee)).first);
    for (const VariableId parameter : unit.outParameters)
      relocation(whole_.outParameters.emplace_back(parameter));
    for (auto& [unitCall, prototype] : unit.prototypes) {
      ir::CallId call = unitCall;
      relocation(call);
      whole_.prototypes.emplace_hint(whole_.prototypes.end(), call, std::move(prototype));
    }
    for (const auto& names : unit.aliases) {
      auto& [alias, target] = whole_.aliases.emplace_back(names);
      relocation(alias);
      relocation(target);
    }
  }

  void shareFilesAndSymbols(Unit& unit, Relocation& relocation) {
    source::Source& source = whole_.program.source;
    for (const source::FileId id : unit.program.source.files.ids()) {
      source::File& file = unit.program.source.files[id];
      const auto [entry, isNew] =
          filesByPath_.try_emplace(unit.realPaths[id], source::FileId(source.files.size()));
      relocation.files.add(entry->second);
      if (isNew) {
        source.files.add(std::move(file));
      } else if (file.isInput && source.files[entry->second].isInput) {
        throw Error(file.path + ": given twice");
      } else {
        source.files[entry->second].isInput |= file.isInput;
        source.files[entry->second].isIncluded |= file.isIncluded;
      }
    }
    for (const source::Symbol& symbol : unit.program.source.symbols) {
      source::SymbolId id(source.symbols.size());
      if (symbol.external) id = symbolsByName_.try_emplace(symbol.name, id).first->second;
      if (id.index() == source.symbols.size()) source.symbols.add(symbol);
      source.symbols[id].pinned |= symbol.pinned;
      relocation.symbols.add(id);
    }
  }

  Strength strength(const ir::Variable& variable) const { return strengthOf(whole_.program, variable); }

  /// A function that another unit declares with other parameters may be called through either type.
  void reconcileSignatures(const ir::Variable& declared, VariableId defined) {
    ir::Program& program = whole_.program;
    if (program.variables[defined].storage != ir::Storage::Code) return;
    ir::Signature& signature = program.functions[program.variables[defined].function].signature;
    if (signature != program.functions[declared.function].signature) signature = 0;
  }

  void resolveNames() {
    ir::Program& program = whole_.program;
    Table<source::SymbolId, VariableId> chosen(program.source.symbols.size());
    std::unordered_map<std::string, VariableId> states;
    for (const VariableId id : program.variables.ids()) {
      const ir::Variable& variable = program.variables[id];
      if (variable.storage == ir::Storage::Library) states.try_emplace(variable.name, id);
      if (!variable.symbol) continue;
      VariableId& best = chosen[variable.symbol];
      if (best && variable.storage == ir::Storage::Code && strength(variable) == Strength::Strong &&
          program.variables[best].storage == ir::Storage::Code &&
          strength(program.variables[best]) == Strength::Strong) {
        const auto placeOf = [&](VariableId code) {
          return program.source.placeOf(program.functions[program.variables[code].function].statement);
        };
        throw Error(fmt::format("{}: {} is already defined at {}; name only the files of one program",
                                placeOf(id), variable.name, placeOf(best)));
      }
      if (!best || strength(variable) > strength(program.variables[best])) best = id;
    }
    for (const auto& [alias, target] : whole_.aliases) {
      VariableId& best = chosen[program.variables[alias].symbol];
      if (strength(program.variables[best]) == Strength::Declaration) best = target;
    }
    for (ir::Expr& expression : program.expressions) {
      if (expression.op != ir::Op::Address) continue;
      const ir::Variable& variable = program.variables[expression.variable()];
      if (variable.symbol) expression.number = chosen[variable.symbol].index();
      if (variable.storage == ir::Storage::Library) expression.number = states[variable.name].index();
    }
    for (const VariableId id : program.variables.ids()) {
      ir::Variable& variable = program.variables[id];
      if (!variable.symbol || chosen[variable.symbol] == id) continue;
      if (variable.storage == ir::Storage::Code) reconcileSignatures(variable, chosen[variable.symbol]);
      // No IR refers to a losing definition any more. A losing function is still printed, unedited, if the
      // symbol is used.
      if (variable.storage == ir::Storage::Code && program.functions[variable.function].statement) {
        program.source.statements[program.functions[variable.function].statement].modelled = true;
        program.functions[variable.function].entry = {};
      }
      variable.symbol = {};
      variable.statement = {};
    }
  }

  std::vector<Unit> units_;
  std::vector<Relocation> relocations_;
  Unit whole_;
  TypeMerger types_;
  std::unordered_map<std::string, source::FileId> filesByPath_;
  std::unordered_map<std::string, source::SymbolId> symbolsByName_;
};

}  // namespace

Strength strengthOf(const ir::Program& program, const ir::Variable& variable) {
  if (variable.storage == ir::Storage::Code) {
    const ir::Function& function = program.functions[variable.function];
    if (!function.entry) return Strength::Declaration;
    if (function.onlyForInlining) return Strength::ForInlining;
    return function.weak ? Strength::Weak : Strength::Strong;
  }
  if (!variable.defined) return Strength::Declaration;
  if (variable.weak) return Strength::Weak;
  const bool initialised = variable.partlyKnown || !variable.initial.empty() ||
                           (variable.statement && program.source.statements[variable.statement].executable);
  return initialised ? Strength::Strong : Strength::Tentative;
}

Unit merge(std::vector<Unit> units) { return Merger(std::move(units)).run(); }

}  // namespace weft::frontend
