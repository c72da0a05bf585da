#include <fmt/format.h>

#include <unordered_map>

#include "frontend/linker.h"
#include "frontend/renaming.h"
#include "weft/error.h"

namespace weft::frontend {

using ir::VariableId;

namespace {

class Merger {
 public:
  /// Growing these tables costs more than filling them. Later stages add to them, hence twice the room.
  explicit Merger(const std::vector<Unit>& units) : alone_(units.size() == 1) {
    const auto reserve = [&](const auto& tableOf) {
      std::size_t size = 0;
      for (const Unit& unit : units) size += tableOf(unit.program).size();
      if (!alone_) tableOf(whole_.program).reserve(2 * size);
    };
    reserve([](auto& it) -> auto& { return it.variables; });
    reserve([](auto& it) -> auto& { return it.expressions; });
    reserve([](auto& it) -> auto& { return it.nodes; });
    reserve([](auto& it) -> auto& { return it.source.statements; });
  }

  void append(Unit unit) {
    ir::Program& part = unit.program;
    if (whole_.program.source.files.size() > 0 && part.pointerBits != whole_.program.pointerBits) {
      throw Error(part.source.files[ir::FileId(0)].path +
                  ": compiled for another pointer width than the files before it");
    }
    whole_.program.pointerBits = part.pointerBits;
    shareFilesAndSymbols(unit);
    ir::Program& program = whole_.program;
    bases_ = {program.variables.ids(), program.expressions.ids(), program.nodes.ids(),
              program.calls.ids(),     program.functions.ids(),   program.source.statements.ids()};
    move(part.variables, program.variables);
    move(part.expressions, program.expressions);
    move(part.nodes, program.nodes);
    move(part.calls, program.calls);
    move(part.functions, program.functions);
    move(part.source.statements, program.source.statements);
    for (ir::Assumption& assumption : part.source.assumptions) {
      (*this)(program.source.assumptions.emplace_back(std::move(assumption)).statement);
    }
    std::ranges::copy(part.source.headers, std::back_inserter(program.source.headers));
    program.source.constants.merge(part.source.constants);
    for (auto& pointee : unit.pointees) (*this)(whole_.pointees.emplace_back(std::move(pointee)).first);
    for (const auto& names : unit.aliases) {
      auto& [alias, target] = whole_.aliases.emplace_back(names);
      (*this)(alias);
      (*this)(target);
    }
  }

  Unit finish() {
    resolveNames();
    sortUnique(whole_.program.source.headers);
    return std::move(whole_);
  }

  template <class Tag>
  void operator()(Id<Tag>& id) const {
    if (id) id = Id<Tag>(id.index() + std::get<IdRange<Id<Tag>>>(bases_).size());
  }
  void operator()(ir::FileId& id) const { id = files_[id]; }
  void operator()(ir::SymbolId& id) const {
    if (id) id = symbols_[id];
  }

 private:
  template <class Records>
  void move(Records& from, Records& to) {
    for (auto& record : from) renameIn(record, *this);
    if (alone_) {
      to = std::move(from);
    } else {
      for (auto& record : from) to.add(std::move(record));
    }
  }

  void shareFilesAndSymbols(Unit& unit) {
    ir::Source& source = whole_.program.source;
    files_ = {};
    for (const ir::FileId id : unit.program.source.files.ids()) {
      ir::File& file = unit.program.source.files[id];
      const auto [entry, isNew] =
          filesByPath_.try_emplace(unit.realPaths[id], ir::FileId(source.files.size()));
      files_.add(entry->second);
      if (isNew) {
        source.files.add(std::move(file));
      } else if (file.isInput && source.files[entry->second].isInput) {
        throw Error(file.path + ": given twice");
      } else {
        source.files[entry->second].isInput |= file.isInput;
        source.files[entry->second].isIncluded |= file.isIncluded;
      }
    }
    symbols_ = {};
    for (const ir::Symbol& symbol : unit.program.source.symbols) {
      ir::SymbolId id(source.symbols.size());
      if (symbol.external) id = symbolsByName_.try_emplace(symbol.name, id).first->second;
      if (id.index() == source.symbols.size()) source.symbols.add(symbol);
      source.symbols[id].pinned |= symbol.pinned;
      symbols_.add(id);
    }
  }

  /// Higher for a better definition of a name; 3 for one that tolerates no other.
  int strength(const ir::Variable& variable) const {
    const ir::Program& program = whole_.program;
    if (variable.storage != ir::Storage::Code) {
      const bool initialised =
          variable.partlyKnown || !variable.initial.empty() ||
          (variable.statement && program.source.statements[variable.statement].executable);
      return int{variable.defined} + int{initialised};
    }
    const ir::Function& function = program.functions[variable.function];
    if (!function.entry) return 0;
    return function.onlyForInlining ? 1 : (function.weak ? 2 : 3);
  }

  void resolveNames() {
    ir::Program& program = whole_.program;
    Table<ir::SymbolId, VariableId> chosen(program.source.symbols.size());
    std::unordered_map<std::string, VariableId> states;
    for (const VariableId id : program.variables.ids()) {
      const ir::Variable& variable = program.variables[id];
      if (variable.storage == ir::Storage::Library) states.try_emplace(variable.name, id);
      if (!variable.symbol) continue;
      VariableId& best = chosen[variable.symbol];
      if (best && strength(variable) == 3 && strength(program.variables[best]) == 3) {
        const auto placeOf = [&](VariableId code) {
          return program.source.placeOf(program.functions[program.variables[code].function].statement);
        };
        throw Error(fmt::format("{}: {} is already defined at {}; name only the files of one program",
                                placeOf(id), variable.name, placeOf(best)));
      }
      if (!best || strength(variable) > strength(program.variables[best])) best = id;
    }
    for (const auto& [alias, target] : whole_.aliases) {
      VariableId& best = chosen[program.variables[program.functions[alias].code].symbol];
      if (strength(program.variables[best]) == 0) best = program.functions[target].code;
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
      // Nothing names a definition that lost, but its text may stay with the symbol.
      if (variable.storage == ir::Storage::Code && program.functions[variable.function].statement) {
        program.source.statements[program.functions[variable.function].statement].modelled = true;
        program.functions[variable.function].entry = {};
      }
      variable.symbol = {};
      variable.statement = {};
    }
  }

  bool alone_;
  Unit whole_;
  std::tuple<IdRange<VariableId>, IdRange<ir::ExprId>, IdRange<ir::NodeId>, IdRange<ir::CallId>,
             IdRange<ir::FunctionId>, IdRange<ir::StatementId>>
      bases_;
  Table<ir::FileId, ir::FileId> files_;
  Table<ir::SymbolId, ir::SymbolId> symbols_;
  std::unordered_map<std::string, ir::FileId> filesByPath_;
  std::unordered_map<std::string, ir::SymbolId> symbolsByName_;
};

}  // namespace

Unit merge(std::vector<Unit> units) {
  Merger merger(units);
  for (Unit& unit : units) merger.append(std::move(unit));
  return merger.finish();
}

}  // namespace weft::frontend
