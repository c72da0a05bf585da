#include "emit/c/reducer.h"

#include "emit/c/line_directives.h"
#include "emit/c/stand_ins.h"
#include "emit/c/text_editor.h"
#include "source/text.h"
#include "support/digraph.h"
#include "support/parallel.h"

namespace weft::emit {

using source::Statement;
using source::StatementId;
using source::StatementKind;

namespace {

/// Decides which text is printed, as a fixed point: the kept statements, the statements that enclose them,
/// and the declarations and labels that printed text names. A statement can be printed without being kept: an
/// `if` that only encloses the target of a `goto` is printed as `if (0)`.
class Liveness {
 public:
  Liveness(const source::Source& source, const IdSet<StatementId>& kept,
           const std::vector<source::Choice>& choices)
      : source_(&source),
        kept_(&kept),
        printed_(source.statements.size()),
        targeted_(source.statements.size()),
        called_(source.statements.size()),
        symbols_(source.symbols.size()),
        declaring_(source.symbols.size()) {
    std::vector<Digraph::Edge> edges;
    for (const StatementId id : source.statements.ids()) {
      if (at(id).parent) edges.emplace_back(at(id).parent.index(), id.index());
      if (at(id).symbol) declaring_[at(id).symbol].push_back(id);
    }
    children_ = Digraph(source.statements.size(), edges);
    for (const source::SymbolId id : source.symbols.ids()) {
      if (source.symbols[id].pinned) mentioned_.push_back(id);
    }
    for (const StatementId id : source.statements.ids()) {
      const bool unedited =
          !at(id).parent && source.files[at(id).file].isIncluded && at(id).kind != StatementKind::Function;
      if (kept.contains(id) || unedited || (!at(id).parent && staysWithParent(id))) open_.push_back(id);
    }
    for (const source::Choice& choice : choices) {
      if (at(choice.statement).kind != StatementKind::Value) open_.push_back(choice.statement);
      // It still names `pthread_create`, which a preprocessed file declares itself.
      if (choice.calls && choice.calls->spawns) useText(choice.statement);
      for (const StatementId function : choice.calls ? choice.calls->functions : std::vector<StatementId>())
        called_.insert(open_.emplace_back(function));
    }
    while (!open_.empty() || !mentioned_.empty()) {
      if (!open_.empty()) print(pop(open_));
      if (!mentioned_.empty()) mention(pop(mentioned_));
    }
  }

  const Statement& at(StatementId id) const { return source_->statements[id]; }
  std::span<const std::uint32_t> childrenOf(StatementId id) const { return children_[id.index()]; }
  bool isPrinted(StatementId id) const { return printed_.contains(id); }
  /// Whether printed text jumps to this label, or takes its address.
  bool isTargeted(StatementId id) const { return targeted_.contains(id); }
  /// Whether a stand-in may call this function.
  bool hasCaller(StatementId function) const { return called_.contains(function); }
  /// Whether a function, if it is printed at all, is printed unedited.
  bool isVerbatim(StatementId function) const {
    return at(function).modelled || !source_->isEditable(function);
  }

 private:
  /// Whether a statement is printed whenever its parent is (at file scope: always), even if nothing uses it.
  /// Examples are a type definition, and the braces of a loop's body.
  bool staysWithParent(StatementId id) const {
    if (at(id).kind == StatementKind::Function)
      return isVerbatim(id) && (at(id).fixed || source_->files[at(id).file].isIncluded);
    if (at(id).kind == StatementKind::Declaration) return at(id).fixed;
    return at(id).kind == StatementKind::Block && at(at(id).parent).kind != StatementKind::Block &&
           at(at(id).parent).kind != StatementKind::Label;
  }

  /// Prints the declarations of a symbol. A block-scope `extern` declaration is printed only if its block is.
  void mention(source::SymbolId symbol) {
    if (!symbols_.insert(symbol)) return;
    for (const StatementId id : declaring_[symbol]) {
      const StatementId scope =
          at(id).kind == StatementKind::Declarator ? at(at(id).parent).parent : StatementId();
      if (!scope || !source_->symbols[symbol].external || printed_.contains(scope)) open_.push_back(id);
    }
  }

  void useText(StatementId id) {
    std::ranges::copy(at(id).mentions, std::back_inserter(mentioned_));
    for (const StatementId label : at(id).labels) {
      targeted_.insert(label);
      open_.push_back(label);
    }
  }

  void print(StatementId id) {
    if (!printed_.insert(id)) return;
    const Statement& statement = at(id);
    if (statement.parent) open_.push_back(statement.parent);
    if (statement.symbol) mentioned_.push_back(statement.symbol);
    const bool declares =
        statement.kind == StatementKind::Declaration || statement.kind == StatementKind::Declarator;
    if (kept_->contains(id) || declares || statement.kind == StatementKind::Function ||
        statement.kind == StatementKind::Block)
      useText(id);
    if (statement.kind == StatementKind::Function && isVerbatim(id)) {
      for (std::vector<StatementId> inside{id}; !inside.empty();) {
        useText(inside.back());
        for (const std::uint32_t child : childrenOf(pop(inside))) inside.emplace_back(child);
      }
    }
    for (const std::uint32_t index : childrenOf(id)) {
      const StatementId child(index);
      const bool inseparable =
          at(child).kind == StatementKind::Declarator && (statement.fixed || at(child).fixed);
      if (inseparable || staysWithParent(child)) open_.push_back(child);
      for (const std::uint32_t declarator : at(child).kind == StatementKind::Declaration
                                                ? childrenOf(child)
                                                : std::span<const std::uint32_t>()) {
        if (symbols_.contains(at(StatementId(declarator)).symbol)) open_.emplace_back(declarator);
      }
    }
  }

  const source::Source* source_;
  const IdSet<StatementId>* kept_;
  Digraph children_;
  IdSet<StatementId> printed_;
  IdSet<StatementId> targeted_;
  IdSet<StatementId> called_;
  IdSet<source::SymbolId> symbols_;
  Table<source::SymbolId, std::vector<StatementId>> declaring_;
  std::vector<StatementId> open_;
  std::vector<source::SymbolId> mentioned_;
};

/// Applies the decisions of `Liveness` to one file, and repairs the syntax around what it removes.
class FileReducer {
 public:
  FileReducer(const source::Source& source, const IdSet<StatementId>& kept, const Liveness& liveness,
              source::FileId file, const std::vector<source::Choice>& choices, ChoiceStyle style)
      : source_(&source),
        kept_(&kept),
        live_(&liveness),
        choices_(&choices),
        writer_(source, style),
        editor_(source.files[file]) {}

  /// Returns the edited text. `open` holds the file's top-level statements.
  std::string run(std::vector<StatementId> open) {
    while (!open.empty()) {
      const StatementId id = pop(open);
      if (!live_->isPrinted(id)) {
        remove(id);
      } else if (at(id).kind != StatementKind::Function || !live_->isVerbatim(id)) {
        edit(id);
        for (const std::uint32_t child : live_->childrenOf(id)) open.emplace_back(child);
      }
    }
    if (firstChoosing_) {
      // `#pragma omp declare simd`, which is only a hint, would now apply to the first of these.
      editor_.removePragmasBefore(*firstChoosing_);
      editor_.insert(*firstChoosing_, writer_.declarations());
    }
    return editor_.finish();
  }

 private:
  /// What stands in for a test or a value that is not kept: a choice, or else `zero`.
  std::string replacementOf(StatementId id, const std::string& zero) {
    const auto choice = std::ranges::lower_bound(*choices_, id, {}, &source::Choice::statement);
    if (choice == choices_->end() || choice->statement != id) return zero;
    const std::uint32_t function = at(source_->functionOf(id)).range.begin;
    firstChoosing_ = std::min(firstChoosing_.value_or(function), function);
    return writer_.write(*choice);
  }

  const Statement& at(StatementId id) const { return source_->statements[id]; }
  bool keepsHead(StatementId id) const {
    return at(id).kind == StatementKind::Label ? live_->isTargeted(id) : kept_->contains(id);
  }
  StatementId lastChild(StatementId id) const {
    return live_->childrenOf(id).empty() ? StatementId() : StatementId(live_->childrenOf(id).back());
  }

  /// Whether a removed statement must leave a `;` behind, as the body of `while (c) f();` must.
  bool needsPlaceholder(StatementId id) const {
    StatementId parent = at(id).parent;
    while (parent && (at(parent).kind == StatementKind::Label || at(parent).kind == StatementKind::Case) &&
           !keepsHead(parent))
      parent = at(parent).parent;
    return (parent && at(parent).kind != StatementKind::Block) || emptiesSections(id);
  }

  /// Whether this is the last section of an OpenMP `sections` block that loses all of them. gcc rejects an
  /// empty one.
  bool emptiesSections(StatementId id) const {
    const StatementId block = at(id).parent;
    if (at(id).kind != StatementKind::Directive || at(at(block).parent).kind != StatementKind::Directive ||
        lastChild(block) != id) {
      return false;
    }
    return std::ranges::none_of(live_->childrenOf(block), [&](std::uint32_t section) {
      return live_->isPrinted(StatementId(section));
    });
  }

  /// Whether the `else` keyword can go with its branch. It cannot if the `if` would then capture the `else`
  /// of an enclosing one (the dangling else), or if a macro encloses it and may hide such an `else`.
  bool elseMayGo(StatementId test) const {
    for (StatementId inner = test, outer = at(test).parent; at(outer).kind != StatementKind::Block;
         inner = std::exchange(outer, at(outer).parent)) {
      if (at(outer).kind == StatementKind::Simple ||
          (!at(outer).elseKeyword.empty() && inner != lastChild(outer)))
        return false;
    }
    return true;
  }

  bool isElse(StatementId id) const {
    return at(id).parent && !at(at(id).parent).elseKeyword.empty() && lastChild(at(id).parent) == id;
  }

  void remove(StatementId id) {
    const Statement& statement = at(id);
    if (statement.kind == StatementKind::Declarator) return;
    if (statement.kind == StatementKind::Value) {
      if (kept_->contains(statement.parent))
        editor_.replace(statement.range, replacementOf(id, statement.zero));
    } else if (statement.kind == StatementKind::Initialiser || statement.kind == StatementKind::Clause) {
      editor_.blank(statement.range);
    } else if (isElse(id) && elseMayGo(statement.parent)) {
      editor_.blank({at(statement.parent).elseKeyword.begin, statement.range.end});
    } else {
      if (!statement.parent || at(statement.parent).kind != StatementKind::Directive)
        editor_.removePragmasBefore(statement.range.begin);
      editor_.replace(statement.range, needsPlaceholder(id) ? ";" : "");
    }
  }

  void edit(StatementId id) {
    const Statement& statement = at(id);
    switch (statement.kind) {
      case StatementKind::If:
      case StatementKind::Loop:
      case StatementKind::Switch:
        if (!keepsHead(id)) editor_.replace(statement.head, replacementOf(id, "0"));
        break;
      case StatementKind::Case:
      case StatementKind::Label:
        if (!keepsHead(id)) editor_.blank(statement.head);
        break;
      case StatementKind::Declaration: removeDeclarators(id); break;
      case StatementKind::Function:
        addReturn(id);
        if (live_->hasCaller(id)) editor_.insert(statement.range.end, defineCallerOf(*source_, id));
        break;
      default:
        if (const std::string standIn = replacementOf(id, ""); !standIn.empty())
          editor_.replace(statement.range, standIn);
    }
  }

  /// Blanks the unused declarators of a declaration. Each takes a comma with it: the one before it, or the
  /// one after it if no earlier declarator stays.
  void removeDeclarators(StatementId declaration) {
    const auto declarators = live_->childrenOf(declaration);
    bool anyBefore = false;
    for (std::size_t index = 0; index < declarators.size(); ++index) {
      const StatementId id(declarators[index]);
      if (live_->isPrinted(id)) {
        anyBefore = true;
      } else if (anyBefore) {
        editor_.blank({at(StatementId(declarators[index - 1])).range.end, at(id).range.end});
      } else {
        editor_.blank({at(id).range.begin, at(id).range.end + 1});
      }
    }
  }

  /// Inserts a `return` of zero before the closing brace of a non-void function other than `main`, unless it
  /// still ends in a `return`.
  void addReturn(StatementId function) {
    if (at(function).zero.empty() || source_->symbols[at(function).symbol].name == "main") return;
    StatementId last = function;
    while (last && (at(last).kind == StatementKind::Function || at(last).kind == StatementKind::Block ||
                    at(last).kind == StatementKind::Label))
      last = lastChild(last);
    if (!last || at(last).kind != StatementKind::Return || !kept_->contains(last))
      editor_.insert(at(function).head.begin, "return " + at(function).zero + "; ");
  }

  const source::Source* source_;
  const IdSet<StatementId>* kept_;
  const Liveness* live_;
  const std::vector<source::Choice>* choices_;
  ChoiceWriter writer_;
  /// Where the first function with a choice begins.
  std::optional<std::uint32_t> firstChoosing_;
  TextEditor editor_;
};

}  // namespace

std::vector<OutputFile> reduceText(const source::Source& source, IdSet<StatementId> kept,
                                   const std::vector<source::Choice>& choices, ChoiceStyle style) {
  for (const source::Choice& choice : choices) kept.erase(choice.statement);
  const Liveness liveness(source, kept, choices);
  Table<source::FileId, std::vector<StatementId>> outermost(source.files.size());
  for (const StatementId id : source.statements.ids()) {
    const Statement& statement = source.statements[id];
    if (!statement.parent && !source.files[statement.file].isIncluded)
      outermost[statement.file].push_back(id);
  }
  std::vector<source::FileId> inputs;
  for (const source::FileId id : source.files.ids()) {
    if (source.files[id].isInput) inputs.push_back(id);
  }
  std::vector<OutputFile> files(inputs.size());
  parallelFor(inputs.size(), [&](std::size_t index) {
    const source::FileId id = inputs[index];
    const std::string text = FileReducer(source, kept, liveness, id, choices, style).run(outermost[id]);
    files[index] = {source.files[id].path, source.files[id].origins.empty()
                                               ? source::encode(text, source.files[id].encoding)
                                               : withLineDirectives(source, id, text)};
  });
  return files;
}

}  // namespace weft::emit
