#include "frontend/single_file/concatenate.h"

#include <fmt/format.h>

#include <unordered_set>

#include "source/lexer.h"
#include "source/renaming.h"

namespace weft::frontend {
namespace {

using Entity = FileScope::Entity;

/// For each name, the different things that have it, by the text of their definitions. Thing 0 keeps the
/// name. An empty text is of a tag that no file has defined yet.
using Meanings = std::map<std::string, std::vector<std::string>>;

/// Stands for a definition that equals no other.
constexpr const char* kUnique = "#";
/// Aliases of external names are numbered from here, apart from the statics of the same name.
constexpr std::size_t kFirstAlias = 9999;

/// Decides what the entities of one file are called.
class Renamer {
 public:
  Renamer(const FlatFile& file, Meanings& meanings)
      : file_(&file), scope_(&file.scope), chosen_(file.scope.entities.size()) {
    text_.text = joinLines(file.text.lines);
    text_.indexLines();
    // Each is first taken to be the first thing of its name. It moves on while its text, with the names
    // chosen so far, differs from that thing's.
    for (bool moved = true; std::exchange(moved, false);) {
      for (std::size_t index = 0; index < chosen_.size(); ++index) {
        if (!isRenamable(index)) continue;
        const std::vector<std::string>& known = meanings[scope_->entities[index].name];
        for (; chosen_[index] < known.size() && !mayBe(index, known[chosen_[index]]); ++chosen_[index])
          moved = true;
      }
    }
    for (std::size_t index = 0; index < chosen_.size(); ++index) {
      if (!isRenamable(index)) continue;
      std::vector<std::string>& known = meanings[scope_->entities[index].name];
      known.resize(std::max(known.size(), chosen_[index] + 1));
      known[chosen_[index]] = definitionOf(index);
    }
  }

  /// The type of an external name, with the names that tags and typedefs have got.
  std::string typeOf(const Entity& external) const {
    std::string type;
    bool isTag = false;
    for (const std::string_view token : source::tokensOf(external.type)) {
      const std::string name = (isTag ? " " : "") + std::string(token);
      const auto renamed = renamedTypes().find(name);
      type += name + (renamed != renamedTypes().end() ? std::to_string(renamed->second) : "") + ' ';
      isTag = token == "struct" || token == "union" || token == "enum";
    }
    return type;
  }

  /// Gives an external name another one in this file, which leads to the same symbol.
  void alias(std::size_t index, std::size_t number) {
    chosen_[index] = number;
    aliases_.push_back(
        fmt::format("#pragma redefine_extname {} {}", nameOf(index), scope_->entities[index].name));
  }
  void dropBody(const Entity& entity) {
    replaced_[entity.body.begin] = {entity.body.end, entity.isFunction ? ";" : ""};
  }

  /// The lines, without the declarations that are in `written`. It adds the others there.
  std::vector<FlatLine> finish(std::unordered_set<std::string>& written) {
    std::vector<std::string> own;
    for (const source::Range declaration : scope_->declarations) {
      own.push_back(keyOf(declaration));
      if (written.contains(own.back())) replaced_[declaration.begin] = {declaration.end, ""};
    }
    written.insert(own.begin(), own.end());
    for (const auto& [offset, index] : scope_->uses) {
      if (chosen_[index] != 0)
        replaced_.try_emplace(offset, source::nextPiece(text_.text, offset).end, nameOf(index));
    }
    std::vector<FlatLine> lines;
    for (const std::string& alias : aliases_) lines.push_back({alias, "", 0, {}, true});
    std::uint32_t skippedTo = 0;
    for (std::size_t number = file_->features; number < file_->text.lines.size(); ++number) {
      FlatLine line = file_->text.lines[number];
      if (!line.isSetup) line.text = edited(text_.lineStarts[number], line.text.size(), skippedTo);
      if (!source::trim(line.text).empty()) lines.push_back(std::move(line));
    }
    return lines;
  }

 private:
  bool isRenamable(std::size_t index) const {
    const Entity& entity = scope_->entities[index];
    return !entity.isExternal && !entity.isInSystem && entity.definition != 0;
  }
  bool mayBe(std::size_t index, const std::string& known) const {
    return known.empty() || (known != kUnique && known == definitionOf(index));
  }
  std::string nameOf(std::size_t index) const {
    return source::renamed(std::string(source::trim(scope_->entities[index].name)), chosen_[index]);
  }
  const std::map<std::string, std::size_t>& renamedTypes() const {
    if (renamedTypes_) return *renamedTypes_;
    renamedTypes_.emplace();
    for (std::size_t index = 0; index < chosen_.size(); ++index) {
      if (chosen_[index] != 0 && !scope_->entities[index].isExternal)
        renamedTypes_->emplace(scope_->entities[index].name, chosen_[index]);
    }
    return *renamedTypes_;
  }

  std::string keyOf(source::Range range) const {
    std::string key;
    for (std::uint32_t at = range.begin; at < range.end;) {
      const std::uint32_t end = source::nextPiece(text_.text, at).end;
      const auto use = scope_->uses.find(at);
      key += (use != scope_->uses.end() ? nameOf(use->second) : text_.text.substr(at, end - at)) + ' ';
      at = source::skipTrivia(text_.text, end);
    }
    return key;
  }

  std::string definitionOf(std::size_t index) const {
    const Entity& entity = scope_->entities[index];
    const auto declaration =
        std::ranges::upper_bound(scope_->declarations, entity.definition, {}, &source::Range::end);
    if (entity.hasState || declaration == scope_->declarations.end()) return kUnique;
    const FlatLine& origin = file_->text.lines[text_.lineOf(entity.definition) - 1];
    return keyOf(*declaration) +
           (entity.isStatic ? fmt::format("{}:{}", origin.path, origin.line) : entity.type);
  }

  std::string edited(std::uint32_t begin, std::size_t length, std::uint32_t& skippedTo) const {
    std::string text;
    for (std::uint32_t at = std::max(begin, skippedTo); at < begin + length;
         at = std::max(at + 1, skippedTo)) {
      const auto edit = replaced_.find(at);
      text += edit != replaced_.end() ? edit->second.second : std::string(1, text_.text[at]);
      if (edit != replaced_.end()) skippedTo = edit->second.first;
    }
    return text;
  }

  const FlatFile* file_;
  const FileScope* scope_;
  source::File text_;
  /// For each entity, which thing of its name it is.
  std::vector<std::size_t> chosen_;
  mutable std::optional<std::map<std::string, std::size_t>> renamedTypes_;
  std::vector<std::string> aliases_;
  /// By where it begins: the end of some text, and what stands in for it.
  std::map<std::uint32_t, std::pair<std::uint32_t, std::string>> replaced_;
};

/// Leaves one definition of each external name. A file that declares the name with another type gets an
/// alias.
void settleExternals(const std::vector<FlatFile>& files, const std::set<std::string>& systemNames,
                     std::vector<Renamer>& renamers) {
  struct Declaration {
    std::size_t file;
    std::size_t index;
    const Entity* entity;
  };
  std::map<std::string, std::vector<Declaration>> byName;
  for (std::size_t file = 0; file < files.size(); ++file) {
    const std::vector<Entity>& entities = files[file].scope.entities;
    for (std::size_t index = 0; index < entities.size(); ++index) {
      if (entities[index].isExternal) byName[entities[index].name].push_back({file, index, &entities[index]});
    }
  }
  for (const auto& [name, all] : byName) {
    const Declaration best = *std::ranges::max_element(all, {}, [&](const Declaration& it) {
      return std::tuple(!it.entity->body.empty(), !files[it.file].shadowed.contains(it.entity->name),
                        !it.entity->isWeak, it.entity->isInSystem);
    });
    std::vector<std::string> types{renamers[best.file].typeOf(*best.entity)};
    // The system may declare it with another type, in a header that only some other file includes.
    if (systemNames.contains(name) && !best.entity->isInSystem && best.entity->body.empty()) types[0].clear();
    for (const Declaration& it : all) {
      if (it.file != best.file && !it.entity->body.empty()) renamers[it.file].dropBody(*it.entity);
      const std::string type = renamers[it.file].typeOf(*it.entity);
      if (type == types[0] || it.entity->isInSystem) continue;
      if (!contains(types, type)) types.push_back(type);
      renamers[it.file].alias(
          it.index, kFirstAlias + static_cast<std::size_t>(std::ranges::find(types, type) - types.begin()));
    }
  }
}

/// Of a level that files disagree on, the highest counts. The default features stay if some file has them.
std::vector<FlatLine> featuresOf(const std::vector<FlatFile>& files) {
  std::map<std::string, std::string> features;
  for (const FlatFile& file : files) {
    if (file.text.features != files.front().text.features) features.try_emplace("_DEFAULT_SOURCE", " 1");
    for (const auto& [name, value] : file.text.features) {
      std::string& highest = features[name];
      if (std::pair(value.size(), value) > std::pair(highest.size(), highest)) highest = value;
    }
  }
  return definitionsOf(features);
}

}  // namespace

std::vector<FlatLine> concatenate(const std::vector<FlatFile>& files) {
  Meanings meanings;
  std::set<std::string> systemNames;
  for (const FlatFile& file : files) {
    systemNames.insert(file.scope.systemNames.begin(), file.scope.systemNames.end());
    for (const Entity& entity : file.scope.entities) {
      if (entity.isExternal) meanings[entity.name] = {kUnique};
    }
  }
  for (const std::string& name : systemNames) meanings[name] = {kUnique};
  std::vector<Renamer> renamers;
  renamers.reserve(files.size());
  for (const FlatFile& file : files) renamers.emplace_back(file, meanings);
  settleExternals(files, systemNames, renamers);

  std::vector<FlatLine> all = featuresOf(files);
  std::unordered_set<std::string> written;
  std::set<std::string> macros;
  for (std::size_t index = 0; index < files.size(); ++index) {
    for (FlatLine& line : shielded(renamers[index].finish(written), macros)) {
      // Only <assert.h> means something else each time.
      if (!line.text.starts_with("#include") || line.text.ends_with("<assert.h>") ||
          written.insert(line.text).second)
        all.push_back(std::move(line));
    }
    macros.insert(files[index].text.systemMacros.begin(), files[index].text.systemMacros.end());
  }
  return all;
}

}  // namespace weft::frontend
