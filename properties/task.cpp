// Reads and writes SV-COMP task definitions (`.yml`). The paths in one are relative to its own folder.
#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <filesystem>

#include "source/text.h"
#include "weft/error.h"
#include "weft/svcomp.h"

namespace weft {

namespace fs = std::filesystem;

Task Task::read(const std::string& path) {
  const auto beside = [&](const YAML::Node& name) {
    return (fs::path(path).parent_path() / name.as<std::string>()).lexically_normal().string();
  };
  const auto fail = [&](const YAML::Mark& mark, const std::string& problem) {
    return Error(fmt::format("{}:{}: {}", path, std::max(mark.line, 0) + 1, problem));
  };
  try {
    const YAML::Node root = YAML::Load(source::readFile(path).text);
    if (!root.IsMap() || !root["input_files"]) throw fail(root.Mark(), "not a task: it has no input_files");
    Task task{.dataModel = "ILP32"};
    if (root["input_files"].IsScalar()) task.files.push_back(beside(root["input_files"]));
    for (const YAML::Node& file : root["input_files"]) task.files.push_back(beside(file));
    for (const YAML::Node& property : root["properties"]) {
      if (!property.IsMap() || !property["property_file"])
        throw fail(property.Mark(), "a property needs a property_file");
      task.properties.push_back(
          {beside(property["property_file"]), property["expected_verdict"].as<std::string>("")});
    }
    if (const YAML::Node options = root["options"]) {
      if (options["language"].as<std::string>("C") != "C")
        throw fail(options.Mark(), "the language is not C");
      task.dataModel = options["data_model"].as<std::string>(task.dataModel);
      if (task.dataModel != "ILP32" && task.dataModel != "LP64")
        throw fail(options["data_model"].Mark(), "the data model is neither ILP32 nor LP64");
    }
    return task;
  } catch (const YAML::Exception& error) {
    throw fail(error.mark, error.msg);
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
