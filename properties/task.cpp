// Reads and writes SV-COMP task definitions (`.yml`). The paths in one are relative to its own folder.
#include <fmt/format.h>
#include <glob.h>
#include <yaml-cpp/yaml.h>

#include <filesystem>
#include <span>

#include "source/text.h"
#include "weft/error.h"
#include "weft/svcomp.h"

namespace weft {

namespace fs = std::filesystem;

namespace {

class TaskReader {
 public:
  explicit TaskReader(const std::string& path) : path_(&path) {}

  Error fail(const YAML::Mark& mark, const std::string& problem) const {
    return Error(fmt::format("{}:{}: {}", *path_, std::max(mark.line, 0) + 1, problem));
  }

  Task run() const {
    const YAML::Node root = YAML::Load(source::readFile(*path_).text);
    if (!root.IsMap() || !root["input_files"]) throw fail(root.Mark(), "not a task: it has no input_files");
    const auto version = root["format_version"].as<std::string>("2.0");
    if (!version.starts_with("0.") && !version.starts_with("1.") && !version.starts_with("2."))
      throw fail(root["format_version"].Mark(), "weft reads tasks up to format 2, and this is of " + version);
    Task task{.files = filesAt(root["input_files"]), .dataModel = "ILP32"};
    if (task.files.empty()) throw fail(root.Mark(), "input_files is empty");
    for (const YAML::Node& property : root["properties"]) task.properties.push_back(propertyAt(property));
    if (const YAML::Node options = root["options"]) {
      if (options["language"].as<std::string>("C") != "C")
        throw fail(options.Mark(), "the language is not C");
      task.dataModel = options["data_model"].as<std::string>(task.dataModel);
      if (task.dataModel != "ILP32" && task.dataModel != "LP64")
        throw fail(options["data_model"].Mark(), "the data model is neither ILP32 nor LP64");
    }
    return task;
  }

 private:
  /// The files that a pattern matches, sorted. A name with no wildcard stands for itself.
  std::vector<std::string> matchesOf(const YAML::Node& node) const {
    const auto pattern = node.as<std::string>();
    const fs::path folder = fs::path(*path_).parent_path();
    if (pattern.find_first_of("*?[") == std::string::npos)
      return {(folder / pattern).lexically_normal().string()};
    std::string escaped;
    for (const char letter : folder.string())
      escaped += std::string_view("*?[\\").find(letter) == std::string_view::npos ? std::string{letter}
                                                                                  : std::string{'\\', letter};
    glob_t found{};
    // NOLINTNEXTLINE(concurrency-mt-unsafe): it expands no `~`
    glob((fs::path(escaped) / pattern).c_str(), 0, nullptr, &found);
    std::vector<std::string> files;
    for (const char* file : std::span(found.gl_pathv, found.gl_pathc))
      files.push_back(fs::path(file).lexically_normal().string());
    globfree(&found);
    if (files.empty()) throw fail(node.Mark(), "no file matches " + pattern);
    return files;
  }

  std::vector<std::string> filesAt(const YAML::Node& node) const {
    if (node.IsScalar()) return matchesOf(node);
    std::vector<std::string> files;
    for (const YAML::Node& pattern : node) {
      for (std::string& file : matchesOf(pattern)) {
        if (!contains(files, file)) files.push_back(std::move(file));
      }
    }
    return files;
  }

  Task::Property propertyAt(const YAML::Node& node) const {
    if (!node.IsMap() || !node["property_file"]) throw fail(node.Mark(), "a property needs a property_file");
    const std::vector<std::string> files = matchesOf(node["property_file"]);
    if (files.size() > 1) throw fail(node.Mark(), "property_file matches more than one file");
    const YAML::Node verdict = node["expected_verdict"];
    if (!verdict || verdict.IsNull()) return {files[0], ""};
    bool holds = false;
    if (!YAML::convert<bool>::decode(verdict, holds))
      throw fail(verdict.Mark(), "expected_verdict is neither true nor false");
    return {files[0], holds ? "true" : "false"};
  }

  const std::string* path_;
};

}  // namespace

Task Task::read(const std::string& path) {
  const TaskReader reader(path);
  try {
    return reader.run();
  } catch (const YAML::Exception& error) {
    throw reader.fail(error.mark, error.msg);
  }
}

std::string Task::write(const std::string& path) const {
  const auto near = [&](const std::string& file) {
    return fs::proximate(file, fs::absolute(path).parent_path()).string();
  };
  YAML::Emitter out;
  out << YAML::BeginMap << "format_version" << YAML::SingleQuoted << "2.0" << "input_files";
  if (files.size() != 1) out << YAML::BeginSeq;
  for (const std::string& file : files) out << YAML::SingleQuoted << near(file);
  if (files.size() != 1) out << YAML::EndSeq;
  out << "properties" << YAML::BeginSeq;
  for (const Property& property : properties) {
    out << YAML::BeginMap << "property_file" << near(property.path);
    if (!property.expectedVerdict.empty()) out << "expected_verdict" << property.expectedVerdict;
    out << YAML::EndMap;
  }
  out << YAML::EndSeq << "options" << YAML::BeginMap << "language" << "C" << "data_model" << dataModel
      << YAML::EndMap << YAML::EndMap;
  return std::string(out.c_str()) + "\n";
}

}  // namespace weft
