#include "frontend/clang/gcc_code.h"

#include "frontend/clang/gcc_names.h"
#include "frontend/clang/invocation.h"
#include "source/lexer.h"

namespace weft::frontend {
namespace {

using clang::dyn_cast;
using ir::VariableId;

constexpr const char* kCodeForGcc = "<code for gcc>";

/// Whether two texts share a byte. They may lie in different buffers.
bool overlap(std::string_view first, std::string_view second) {
  return std::less<>()(first.begin(), second.end()) && std::less<>()(second.begin(), first.end());
}

/// Whether a block has more than macros and pragmas.
bool hasCode(std::string_view block) { return source::skipTrivia(block, 0) < block.size(); }

bool hasInclusion(std::string_view block) {
  for (std::uint32_t at = 0, end = 0; at < block.size(); at = end) {
    end = source::nextPiece(block, at).end;
    if (block[at] == '#' && source::isInclusion(source::tokensOfDirective(block.substr(at, end - at))))
      return true;
  }
  return false;
}

/// Whether some branch of a block stops in the middle of a declaration, as a lone attribute does.
bool runsOn(std::string_view block) {
  char last = ';';
  for (std::uint32_t at = 0; at < block.size();) {
    const source::Piece piece = source::nextPiece(block, at);
    if (piece.kind == source::Lexeme::Directive && last != ';' && last != '}') return true;
    if (piece.kind == source::Lexeme::Token) last = block[at];
    at = piece.end;
  }
  return false;
}

class GccCode {
 public:
  GccCode(UnitLowering& unit, const GccText& text, const clang::Preprocessor& preprocessor)
      : unit_(&unit),
        program_(&unit.unit().program),
        sources_(&unit.context().getSourceManager()),
        text_(&text),
        names_(text, preprocessor, unit.context()),
        builder_(*program_) {}

  void run() {
    readDeclarations();
    readBlocks();
    for (const clang::FileID file : text_->files) readMacroArguments(file);
    findDifferences();
    // What only gcc's code names must be declared first, to be lowered with the rest.
    Tokens unprompted = names_.unprompted();
    for (Declaration& it : declarations_) {
      if (it.differs && it.isFunction()) it.named = variablesNamedIn(it);
      const auto* global = dyn_cast<clang::VarDecl>(it.declaration);
      if (it.differs && global != nullptr && global->hasInit() && global->isExternallyVisible())
        llvm::append_range(unprompted, it.words);
    }
    const std::vector<VariableId> roots = variablesOf(names_.declarationsBehind(unprompted));
    unit_->run();
    for (const Declaration& it : declarations_) {
      if (it.differs) keepWhole(it);
      if (it.differs && it.isFunction()) addAlternative(it);
    }
    if (llvm::any_of(text_->blocks, [](const GccText::Block& block) {
          return block.text.find("nonnull") != std::string_view::npos;
        })) {
      for (const Declaration& it : declarations_) relyOnPointers(it);
    }
    if (!roots.empty()) addConstructor(roots);
    for (const clang::FileID file : text_->files) noteMacroUses(file);
    for (const GccText::Block& block : text_->blocks) {
      pin(source::tokensOf(block.text));
      if (hasCode(block.text)) report(block.location);
    }
  }

 private:
  /// A file-scope declaration and its text.
  struct Declaration {
    const clang::Decl* declaration = nullptr;
    std::string_view text;
    Tokens words;
    /// gcc may read it differently from Clang.
    bool differs = false;
    std::vector<VariableId> named;

    bool isFunction() const {
      const auto* function = dyn_cast<clang::FunctionDecl>(declaration);
      return function != nullptr && function->doesThisDeclarationHaveABody();
    }
  };

  void readDeclarations() {
    llvm::DenseMap<clang::FileID, std::uint32_t> previousEnds;
    for (const clang::Decl* declaration : unit_->context().getTranslationUnitDecl()->decls()) {
      const clang::CharSourceRange range = sources_->getExpansionRange(declaration->getSourceRange());
      if (declaration->isImplicit() || range.isInvalid() || sources_->isInSystemHeader(range.getBegin()))
        continue;
      const auto [file, begin] = sources_->getDecomposedLoc(range.getBegin());
      const std::string_view text = sources_->getBufferData(file);
      Declaration& it = declarations_.emplace_back(Declaration{declaration});
      std::uint32_t end =
          sources_->isInFileID(range.getEnd(), file) ? sources_->getFileOffset(range.getEnd()) : begin;
      // A tag in a function's result ends before the body, and what a macro declares may have no semicolon.
      if (!it.isFunction() && clang::isa<clang::DeclaratorDecl>(declaration) &&
          declaration->getEndLoc().isFileID())
        end = source::findOutsideBrackets(text, end, ";");
      if (end < text.size()) end = source::nextPiece(text, end).end;
      const std::uint32_t start =
          source::startWithPrefix(text, std::exchange(previousEnds[file], end), begin);
      it.text = text.substr(start, std::max(end, start) - start);
      it.words = source::tokensOf(it.text);
    }
  }

  void readBlocks() {
    for (const GccText::Block& block : text_->blocks) {
      const bool code = hasCode(block.text);
      if (!code && !hasInclusion(block.text)) continue;
      std::string_view reach = block.text;
      const std::string_view file = sources_->getBufferData(sources_->getFileID(block.location));
      if (overlap(file, reach) && runsOn(reach)) {
        const std::size_t next =
            source::skipTrivia(file, static_cast<std::uint32_t>(reach.end() - file.begin()));
        reach = {reach.begin(), file.substr(0, next + 1).end()};
      }
      Declaration* around = nullptr;
      for (Declaration& it : declarations_) {
        it.differs |= overlap(it.text, reach);
        if (overlap(it.text, {sources_->getCharacterData(block.location), 1})) around = &it;
      }
      if (around == nullptr) {
        names_.addDefinitions(source::tokensOf(block.text));
      } else if (!overlap(around->text, block.text)) {
        llvm::append_range(around->words, source::tokensOf(block.text));
      }
    }
  }

  /// At file scope, a macro may pass definitions on to gcc alone: `GCC_ONLY(int f(void) { ... })`.
  void readMacroArguments(clang::FileID file) {
    const Tokens tokens = source::tokensOf(sources_->getBufferData(file));
    for (std::size_t at = 0; at < tokens.size(); at = std::max(afterBrackets(tokens, at), at + 1)) {
      if (at == 0 || tokens[at] != "(" || !names_.isDisputed(tokens[at - 1])) continue;
      const auto call = std::span(tokens).subspan(at, afterBrackets(tokens, at) - at);
      if (call.size() > 2) names_.addDefinitions({call.begin() + 1, call.end() - 1});
    }
  }

  /// Propagates `differs` to a fixed point: a declaration differs if it names something that does, and an
  /// initialised global or an enumerator then passes that on to its own users.
  void findDifferences() {
    for (bool changed = true; std::exchange(changed, false);) {
      for (Declaration& it : declarations_) {
        it.differs = it.differs || names_.anyDiffers(it.words);
        if (!it.differs) continue;
        if (const auto* global = dyn_cast<clang::VarDecl>(it.declaration);
            global != nullptr && global->hasInit())
          changed |= names_.addValue(global->getName(), it.words);
        if (const auto* enumeration = dyn_cast<clang::EnumDecl>(it.declaration)) {
          for (const clang::EnumConstantDecl* constant : enumeration->enumerators())
            changed |= names_.addValue(constant->getName(), {});
        }
      }
    }
  }

  std::vector<VariableId> variablesOf(const std::vector<const clang::ValueDecl*>& declarations) const {
    std::vector<VariableId> variables;
    variables.reserve(declarations.size());
    for (const clang::ValueDecl* declaration : declarations)
      variables.push_back(unit_->addressable(declaration));
    return variables;
  }

  /// The functions and static variables that a function's text may name, starting with the function itself.
  std::vector<VariableId> variablesNamedIn(const Declaration& it) const {
    const auto* function = clang::cast<clang::FunctionDecl>(it.declaration);
    Tokens words = it.words;
    words.emplace_back(function->getName());
    std::vector<const clang::ValueDecl*> named{function};
    llvm::copy_if(names_.declarationsBehind(words), std::back_inserter(named),
                  [&](const clang::Decl* other) { return !clang::declaresSameEntity(other, function); });
    for (const clang::Decl* local : function->decls()) {
      const auto* variable = dyn_cast<clang::VarDecl>(local);
      if (variable != nullptr ? variable->hasGlobalStorage() : clang::isa<clang::FunctionDecl>(local))
        named.push_back(clang::cast<clang::ValueDecl>(local));
    }
    return variablesOf(named);
  }

  void pin(const Tokens& words) {
    for (const clang::ValueDecl* named : names_.declarationsBehind(words))
      unit_->outline().noteMention(named, {});
  }

  void keepWhole(const Declaration& it) {
    pin(it.words);
    source::StatementId id = unit_->outline().find(it.declaration);
    if (!id) return;
    while (program_->source.statements[id].parent) id = program_->source.statements[id].parent;
    program_->source.statements[id].fixed = true;
  }

  /// Adds a call of unknown code that gets the addresses of `named`. Its result has a `strict` use, so a
  /// reduction preserves all that the code reads: any other value might crash it.
  void callUnknownCode(std::span<const VariableId> named, ir::Call call) {
    call.name = kCodeForGcc;
    // This state stands for the variables that only gcc has.
    call.arguments.push_back({.value = builder_.address(unit_->state("$variables for gcc"))});
    for (const VariableId variable : named) call.arguments.push_back({.value = builder_.address(variable)});
    const VariableId outcome = call.results.emplace_back(builder_.temporary(ir::kInt));
    builder_.call(std::move(call));
    builder_.assign(builder_.temporary(ir::kInt), builder_.read(outcome));
    builder_.last().strict = true;
  }

  /// Adds a nondeterministic branch at a function's entry, between the body that Clang read and unknown code.
  void addAlternative(const Declaration& it) {
    if (unit_->isExecutable()) return;
    const ir::Function function = program_->functions[program_->variables[it.named.front()].function];
    const ir::NodeId asClang = builder_.insertAfter(function.entry);
    const ir::NodeId asGcc = builder_.label();
    builder_.setStatement(function.statement);
    builder_.branch(builder_.unknown(ir::kInt), asGcc, asClang);
    builder_.place(asGcc);
    ir::Call call{.results = function.results};
    for (const VariableId parameter : function.parameters)
      call.arguments.push_back({.value = builder_.read(parameter)});
    callUnknownCode(std::span(it.named).subspan(1), std::move(call));
    builder_.flowTo(function.exit);
    program_->assumptions.push_back(
        {function.statement, function.name +
                                 "() differs between compilers: it stays whole, and gcc's version is "
                                 "taken to use only its arguments and what its text names"});
  }

  /// Adds `strict` uses of a function's pointer parameters and result, if its declaration has a disputed
  /// macro. Under gcc that macro may expand to `nonnull` or `returns_nonnull`.
  void relyOnPointers(const Declaration& it) {
    const auto* declared = dyn_cast<clang::FunctionDecl>(it.declaration);
    if (declared == nullptr || !declared->hasBody() || !unit_->outline().find(declared->getDefinition()) ||
        llvm::none_of(it.words, [&](std::string_view word) { return names_.isDisputed(word); }))
      return;
    const ir::FunctionId id = program_->variables[unit_->addressable(declared)].function;
    const ir::Function function = program_->functions[id];
    if (!function.entry) return;
    const auto relyOn = [&](const std::vector<VariableId>& registers) {
      for (const VariableId value : registers) {
        if (program_->variables[value].type.kind == ir::Type::Pointer) builder_.relyOn(builder_.read(value));
      }
    };
    const ir::NodeId first = builder_.insertAfter(function.entry);
    relyOn(function.parameters);
    builder_.flowTo(first);
    builder_.replace(function.exit);
    relyOn(function.results);
    program_->functions[id].exit = builder_.add({.kind = ir::NodeKind::Exit});
  }

  /// Adds unknown code that runs before and after `main`, for the definitions that only gcc sees and that can
  /// be used without any mention in this unit.
  void addConstructor(const std::vector<VariableId>& named) {
    if (unit_->isExecutable()) return;
    const ir::FunctionId id = builder_.declareFunction("<start for gcc>");
    program_->functions[id].constructor = program_->functions[id].destructor = true;
    builder_.beginFunction(id);
    callUnknownCode(named, {});
    builder_.endFunction();
  }

  /// Records what each use of a disputed macro names, so that its declaration stays. Even a macro that
  /// expands only to attributes may name something, as `DEALLOCATED_BY(release)` does.
  void noteMacroUses(clang::FileID file) {
    const std::string_view text = sources_->getBufferData(file);
    const Tokens tokens = source::tokensOf(text);
    for (std::size_t at = 0; at < tokens.size(); ++at) {
      if (!names_.isDisputed(tokens[at])) continue;
      const clang::SourceLocation location =
          sources_->getComposedLoc(file, tokens[at].begin() - text.begin());
      const auto use = std::span(tokens).subspan(at, afterBrackets(tokens, at + 1) - at);
      for (const clang::ValueDecl* named : names_.declarationsBehind({use.begin(), use.end()}))
        unit_->outline().noteMention(named, location);
      report(location);
    }
  }

  /// Adds an assumption that every result reports, at most once for each file.
  void report(clang::SourceLocation location) {
    if (!reported_.insert(sources_->getFilename(location)).second) return;
    program_->assumptions.push_back({{},
                                     placeOf(location, *sources_) +
                                         " has code that differs between compilers: what is for gcc alone is "
                                         "not analysed, and what it names stays"});
  }

  UnitLowering* unit_;
  ir::Program* program_;
  const clang::SourceManager* sources_;
  const GccText* text_;
  GccNames names_;
  ir::Builder builder_;
  std::vector<Declaration> declarations_;
  std::set<llvm::StringRef> reported_;
};

}  // namespace

void lowerWithGccCode(UnitLowering& unit, const GccText& text, const clang::Preprocessor& preprocessor) {
  if (text.blocks.empty() && text.versionMacros.empty()) {
    unit.run();
  } else {
    GccCode(unit, text, preprocessor).run();
  }
}

}  // namespace weft::frontend
