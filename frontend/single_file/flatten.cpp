#include "frontend/single_file/flatten.h"

#include <clang/Frontend/CompilerInstance.h>
#include <clang/Lex/HeaderSearchOptions.h>

#include <filesystem>

#include "frontend/clang/invocation.h"
#include "frontend/single_file/system_macros.h"

namespace weft::frontend {

using clang::SourceLocation;
using clang::Token;

namespace {

constexpr std::array kGccIdentity{"-fgnuc-version=12.2.0",  "-U__clang__",
                                  "-U__clang_major__",      "-U__clang_minor__",
                                  "-U__clang_patchlevel__", "-U__llvm__"};
/// The beginnings of the builtins that `__has_builtin` must deny, since gcc 12 lacks them.
constexpr std::array kOnlyInClang{"__builtin_addc",
                                  "__builtin_align_",
                                  "__builtin_bitreverse",
                                  "__builtin_clzg",
                                  "__builtin_ctzg",
                                  "__builtin_debugtrap",
                                  "__builtin_elementwise",
                                  "__builtin_is_aligned",
                                  "__builtin_memcpy_inline",
                                  "__builtin_memset_inline",
                                  "__builtin_nontemporal",
                                  "__builtin_popcountg",
                                  "__builtin_readcyclecounter",
                                  "__builtin_reduce",
                                  "__builtin_rotate",
                                  "__builtin_subc",
                                  "__builtin_unpredictable",
                                  "__c11_atomic"};

class Flattener : public clang::PPCallbacks {
 public:
  Flattener(const CompileJob& job, clang::CompilerInstance& compiler, FlatText& flat)
      : job_(&job),
        preprocessor_(&compiler.getPreprocessor()),
        sources_(&compiler.getSourceManager()),
        flat_(&flat),
        system_(*preprocessor_) {
    for (const auto& entry : compiler.getHeaderSearchOpts().UserEntries) {
      const bool isProjects = entry.Group == clang::frontend::Angled ||
                              entry.Group == clang::frontend::Quoted || isBundledFolder(entry.Path);
      if (!isProjects) systemFolders_.insert(entry.Path);
    }
    // What a build adds with -isystem is missing where the output is compiled.
    for (const std::string& flag : job.flags) {
      const auto added =
          flag.starts_with("-isystem") ? systemFolders_.find(flag.substr(8)) : systemFolders_.end();
      if (added != systemFolders_.end()) systemFolders_.erase(added);
    }
  }

  void run() {
    preprocessor_->EnterMainSourceFile();
    SystemMacros::Sequence sequence;
    Token token{};
    for (preprocessor_->Lex(token); token.isNot(clang::tok::eof); preprocessor_->Lex(token)) {
      if (token.isAnnotation() || isInSystemText(token.getLocation())) continue;
      if (const auto word = system_.wordOf(token, sequence)) addWord(*word);
    }
    if (llvm::any_of(flat_->lines, [](const FlatLine& it) { return it.text.starts_with("#pragma pack"); }))
      addDirective("#pragma pack()", {});
    for (const auto& [name, macro] : exported_) addDirective("#undef " + name, {});
  }

  /// `token` is the first after the pragma's namespace.
  void addPragma(const std::string& space, SourceLocation location, Token& token) {
    FlatLine line = lineAt(location);
    line.text = "#pragma " + space + (space.empty() ? "" : " ");
    for (SystemMacros::Sequence sequence; token.isNot(clang::tok::eod);) {
      if (const auto word = system_.wordOf(token, sequence))
        SystemMacros::append(*word, line.text, line.macros);
      space == "omp" ? preprocessor_->Lex(token) : preprocessor_->LexUnexpandedToken(token);
    }
    if (!isInSystemText(location) && !system_.isFolded(location)) flat_->lines.push_back(std::move(line));
  }

  void InclusionDirective(SourceLocation hash, const Token& /*keyword*/, llvm::StringRef name,
                          bool /*isAngled*/, clang::CharSourceRange /*range*/,
                          clang::OptionalFileEntryRef /*file*/, llvm::StringRef folder,
                          llvm::StringRef /*relative*/, const clang::Module* /*module*/, bool /*imported*/,
                          clang::SrcMgr::CharacteristicKind /*kind*/) override {
    entersSystem_ = system_.isInSystem(hash) || systemFolders_.contains(folder.str());
    if (entersSystem_ && !system_.isInSystem(hash)) addDirective("#include <" + name.str() + ">", hash);
  }
  void LexedFileChanged(clang::FileID file, LexedFileChangeReason reason,
                        clang::SrcMgr::CharacteristicKind /*kind*/, clang::FileID /*before*/,
                        SourceLocation /*location*/) override {
    if (std::exchange(entersSystem_, false) && reason == LexedFileChangeReason::EnterFile)
      system_.addSystemFile(file);
  }
  void MacroDefined(const Token& name, const clang::MacroDirective* /*macro*/) override {
    if (system_.isInSystem(name.getLocation()))
      flat_->systemMacros.insert(name.getIdentifierInfo()->getName().str());
  }
  void MacroUndefined(const Token& name, const clang::MacroDefinition& /*macro*/,
                      const clang::MacroDirective* /*undefinition*/) override {
    const SourceLocation location = name.getLocation();
    if (!system_.isInSystem(location) &&
        sources_->getFileID(location) != preprocessor_->getPredefinesFileID())
      undefined_.insert(name.getIdentifierInfo()->getName().str());
  }
  void MacroExpands(const Token& name, const clang::MacroDefinition& macro, clang::SourceRange range,
                    const clang::MacroArgs* arguments) override {
    noteUse(name, macro);
    if (!isInSystemText(name.getLocation()) &&
        system_.isOfSystem(*name.getIdentifierInfo(), macro.getMacroInfo()))
      system_.addUse(name, *macro.getMacroInfo(), range.getEnd(), arguments);
  }
  void Defined(const Token& name, const clang::MacroDefinition& macro,
               clang::SourceRange /*range*/) override {
    noteUse(name, macro);
  }
  void Ifdef(SourceLocation /*location*/, const Token& name, const clang::MacroDefinition& macro) override {
    noteUse(name, macro);
  }
  void Ifndef(SourceLocation /*location*/, const Token& name, const clang::MacroDefinition& macro) override {
    noteUse(name, macro);
  }

 private:
  bool isInSystemText(SourceLocation location) const {
    return system_.isInSystem(sources_->getExpansionLoc(location));
  }

  FlatLine lineAt(SourceLocation location) const {
    location = sources_->getFileLoc(location);
    const auto file =
        location.isValid() ? sources_->getFileEntryRefForID(sources_->getFileID(location)) : std::nullopt;
    if (!file) return {.path = job_->path, .line = 1};
    return {.path = sources_->isWrittenInMainFile(location) ? job_->path : file->getName().str(),
            .line = sources_->getSpellingLineNumber(location)};
  }

  void addDirective(std::string text, SourceLocation location) {
    FlatLine& line = flat_->lines.emplace_back(lineAt(location));
    line.text = std::move(text);
    line.isSetup = true;
  }

  void addWord(const SystemMacros::Word& word) {
    FlatLine next = lineAt(word.location);
    std::vector<FlatLine>& lines = flat_->lines;
    if (lines.empty() || lines.back().line != next.line || lines.back().path != next.path ||
        lines.back().text.starts_with('#')) {
      next.text.assign(sources_->getSpellingColumnNumber(sources_->getFileLoc(word.location)) - 1, ' ');
      lines.push_back(std::move(next));
    }
    SystemMacros::append(word, lines.back().text, lines.back().macros);
  }

  bool isOfProject(const clang::MacroInfo& macro) const {
    const SourceLocation location = macro.getDefinitionLoc();
    return location.isValid() && !system_.isInSystem(location) && !sources_->isWrittenInBuiltinFile(location);
  }

  /// What follows a macro's name in its definition.
  std::string definitionOf(const clang::MacroInfo& macro) const {
    const clang::CharSourceRange range =
        clang::CharSourceRange::getTokenRange(macro.getDefinitionLoc(), macro.getDefinitionEndLoc());
    const llvm::StringRef whole = clang::Lexer::getSourceText(range, *sources_, preprocessor_->getLangOpts());
    const std::size_t name =
        clang::Lexer::MeasureTokenLength(macro.getDefinitionLoc(), *sources_, preprocessor_->getLangOpts());
    std::string text = macro.isFunctionLike() ? whole.slice(name, whole.find(')') + 1).str() : "";
    llvm::erase_if(text, [](char letter) { return letter == '\\' || letter == '\n' || letter == '\r'; });
    for (const Token& token : macro.tokens())
      text += (token.hasLeadingSpace() || &token == macro.tokens_begin() ? " " : "") +
              preprocessor_->getSpelling(token);
    return text;
  }

  /// A macro of the project that the system's text asks for, as it does for `NDEBUG`, must be in the output.
  void noteUse(const Token& token, const clang::MacroDefinition& definition) {
    const std::string name = token.getIdentifierInfo()->getName().str();
    const clang::MacroInfo* macro = definition.getMacroInfo();
    if (!system_.isInSystem(sources_->getSpellingLoc(token.getLocation()))) {
      flat_->asksForCompiler |= name == "__clang__" && !isInSystemText(token.getLocation());
      return;
    }
    if (macro != nullptr ? !isOfProject(*macro) : !undefined_.contains(name)) return;
    if (macro != nullptr && name.starts_with('_') && (name.ends_with("_SOURCE") || name.ends_with("_BITS"))) {
      flat_->features.try_emplace(name, definitionOf(*macro));
      return;
    }
    const auto [entry, isNew] = exported_.try_emplace(name, macro);
    if (!isNew && std::exchange(entry->second, macro) == macro) return;
    // The last line is the #include, or the code with the macro of the system.
    const std::size_t count = flat_->lines.size();
    addDirective("#undef " + name, {});
    if (macro != nullptr) addDirective("#define " + name + definitionOf(*macro), {});
    const auto added = flat_->lines.begin() + static_cast<std::ptrdiff_t>(count);
    if (count > 0) std::rotate(added - 1, added, flat_->lines.end());
  }

  const CompileJob* job_;
  clang::Preprocessor* preprocessor_;
  const clang::SourceManager* sources_;
  FlatText* flat_;
  SystemMacros system_;
  std::multiset<std::string> systemFolders_;
  bool entersSystem_ = false;
  /// The names that the project has undefined, and the definitions that the output has at this point.
  std::set<std::string> undefined_;
  std::map<std::string, const clang::MacroInfo*> exported_;
};

/// Gets the pragmas of one namespace that the preprocessor does not carry out itself.
class PragmaCopier : public clang::PragmaHandler {
 public:
  PragmaCopier(Flattener& flattener, std::string space) : flattener_(&flattener), space_(std::move(space)) {}
  void HandlePragma(clang::Preprocessor& /*preprocessor*/, clang::PragmaIntroducer introducer,
                    Token& first) override {
    flattener_->addPragma(space_, introducer.Loc, first);
  }

 private:
  Flattener* flattener_;
  std::string space_;
};

class FlattenAction : public clang::PreprocessorFrontendAction {
 public:
  FlattenAction(const CompileJob& job, bool asGcc, FlatText& flat)
      : job_(&job), asGcc_(asGcc), flat_(&flat) {}

 protected:
  void ExecuteAction() override {
    clang::Preprocessor& preprocessor = getCompilerInstance().getPreprocessor();
    for (const auto& entry : preprocessor.getIdentifierTable()) {
      const llvm::StringRef name = entry.getKey();
      const bool isLacking = name == "__builtin_assume" || llvm::any_of(kOnlyInClang, [&](const char* start) {
                               return name.starts_with(start);
                             });
      if (asGcc_ && isLacking) entry.getValue()->clearBuiltinID();
    }
    auto owned = std::make_unique<Flattener>(*job_, getCompilerInstance(), *flat_);
    Flattener& flattener = *owned;
    preprocessor.addPPCallbacks(std::move(owned));
    for (const char* space : {"", "GCC", "clang", "omp"})
      preprocessor.AddPragmaHandler(space, std::make_unique<PragmaCopier>(flattener, space).release());
    flattener.run();
  }

 private:
  const CompileJob* job_;
  bool asGcc_;
  FlatText* flat_;
};

}  // namespace

FlatText flatten(const CompileJob& job, bool asGcc) {
  CompileJob viewed = job;
  if (asGcc) viewed.flags.insert(viewed.flags.begin(), kGccIdentity.begin(), kGccIdentity.end());
  FlatText flat;
  FlattenAction action(viewed, asGcc, flat);
  runClang(viewed, inputOf(job), action);
  std::map<std::string, std::string> shown{{job.path, job.path}};
  for (FlatLine& line : flat.lines) {
    const auto [entry, isNew] = shown.try_emplace(line.path);
    if (isNew) entry->second = shownPathIn(job.directory, line.path);
    line.path = entry->second;
  }
  flat.lines = shielded(std::move(flat.lines), flat.systemMacros);
  return flat;
}

CompileJob jobForFlatText(CompileJob job, std::string text) {
  job.contents = std::move(text);
  std::vector<std::string> flags;
  for (std::size_t at = 0; at < job.flags.size(); ++at) {
    const std::string& flag = job.flags[at];
    const auto startsFlag = [&](const char* start) { return flag.starts_with(start); };
    constexpr std::array kAppliedAlready{"-D", "-U", "-include", "--include", "-imacros", "-Wp,"};
    if (llvm::none_of(kAppliedAlready, startsFlag)) flags.push_back(flag);
    // Its value is the next word.
    if (llvm::is_contained(kAppliedAlready, flag)) ++at;
  }
  job.flags = std::move(flags);
  return job;
}

}  // namespace weft::frontend
