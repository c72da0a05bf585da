#include "cli/command.h"

#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <iostream>

#include "cli/output.h"

namespace weft::cli {

namespace fs = std::filesystem;

Command::Command(Arguments arguments) : arguments_(std::move(arguments)) {
  arguments_.input.progress = [this](const std::string& stage) { progress_.begin(stage); };
}

void Command::readTask() {
  std::vector<std::string>& files = arguments_.input.files;
  const auto isTask = [](const std::string& path) {
    return path.ends_with(".yml") || path.ends_with(".yaml");
  };
  if (std::ranges::none_of(files, isTask)) return;
  if (files.size() > 1) throw UsageError("a task file must be the only input");
  Task& task = task_.emplace(Task::read(taskPath_ = files[0]));
  files = task.files;
  arguments_.input.flags.insert(arguments_.input.flags.begin(), task.dataModel == "ILP32" ? "-m32" : "-m64");
  // The task that is written lists only the properties that the reduction preserves.
  const bool chosen = !arguments_.properties.empty() || !arguments_.criterion.empty() || arguments_.each;
  std::erase_if(task.properties, [&](const Task::Property& property) {
    Criterion needed;
    try {
      addProperty(property.path, needed);
    } catch (const Error& refusal) {
      if (!chosen) notes_.emplace_back(refusal.what());
      return true;
    }
    std::error_code ignored;
    const auto isSame = [&](const std::string& path) { return fs::equivalent(path, property.path, ignored); };
    const bool byAsserts = (arguments_.criterion.asserts || arguments_.each) &&
                           needed.violations == std::vector<std::string>{"reach_error"};
    return chosen && std::ranges::none_of(arguments_.properties, isSame) && !byAsserts &&
           !(needed.races && arguments_.criterion.races);
  });
  const bool needsCriterion =
      arguments_.command == "slice" || arguments_.command == "reduce" || arguments_.command == "model";
  if (chosen || !needsCriterion) return;
  if (task.properties.empty())
    throw Error(notes_.empty() ? taskPath_ + ": lists no property" : notes_.front());
  for (const Task::Property& property : task.properties) arguments_.properties.push_back(property.path);
}

void Command::readProperties() {
  for (const std::string& path : arguments_.properties) {
    const std::string entry = addProperty(path, arguments_.criterion);
    if (arguments_.input.entry.empty()) arguments_.input.entry = entry;
  }
}

void Command::checkUsage() const {
  const Arguments& it = arguments_;
  const bool makesProgram = it.command == "reduce" || it.command == "model";
  if ((makesProgram || it.command == "slice") && it.criterion.empty() && !it.each) {
    throw UsageError(
        "give a criterion: --at, --call, --watch, --asserts, --deadlock, --races, --ltl or --property");
  }
  Criterion others = it.criterion;
  others.asserts = false;
  others.violations.clear();
  if (it.each && !others.empty()) throw UsageError("--each goes with --asserts only");
  if (!it.output.empty()) return;
  if (it.each) throw UsageError("--each needs -o FOLDER");
  if (makesProgram && it.format != Format::Text)
    throw UsageError("with --format, the program needs -o, since the report goes to standard output");
  if (it.command == "reduce" && it.input.files.size() > 1) throw UsageError("several inputs need -o FOLDER");
}

Result Command::ask(const Program& program) const {
  const Arguments& it = arguments_;
  if (it.command == "slice") return program.slice(it.criterion, it.options, it.slice);
  if (it.command == "reduce") return program.reduce(it.criterion, it.options);
  if (it.command == "chop") return program.chop(it.from, it.to, it.options, it.chop);
  if (it.command == "why")
    return program.why(it.from.empty() ? std::nullopt : std::optional(it.from[0]), it.to[0], it.options);
  if (it.command == "controls") return program.controls(it.to[0], it.relation);
  if (it.command == "threads") return program.threads();
  return it.command == "graph" ? program.graph(it.graph, it.function)
                               : program.model(it.criterion, it.options, it.model);
}

std::vector<std::string> Command::inputsOf(const Result& result) const {
  std::vector<std::string> inputs = program_->headers();
  for (const SourceFile& file : *result.sources) inputs.push_back(file.path);
  for (const std::vector<std::string>* more :
       {&arguments_.properties, &arguments_.input.models, &arguments_.input.files})
    inputs.insert(inputs.end(), more->begin(), more->end());
  inputs.insert(inputs.end(), {taskPath_, arguments_.options.coverage});
  return inputs;
}

void Command::addTask(std::vector<OutputFile>& files, std::size_t sources, bool keepVerdicts) const {
  if (!task_ || arguments_.command != "reduce") return;
  Task reduced = *task_;
  reduced.files.clear();
  for (std::size_t index = 0; index < sources; ++index) reduced.files.push_back(files[index].path);
  // That some assertion fails says nothing of one of them.
  for (Task::Property& property : reduced.properties) {
    if (!keepVerdicts && property.expectedVerdict != "true") property.expectedVerdict.clear();
  }
  const std::string path = fs::path(files[0].path).replace_extension(".yml").string();
  files.push_back({path, reduced.write(path)});
}

void Command::deliverProgram(const Result& result) {
  const std::string& output = arguments_.output;
  if (output.empty()) {
    if (result.files.size() > 1) throw UsageError("several inputs need -o FOLDER");
    writeStandardOutput(result.files[0].bytes);
  } else {
    std::error_code ignored;
    const bool toFolder =
        result.kind == Result::Kind::Reduction &&
        (result.files.size() > 1 || output.ends_with('/') || fs::is_directory(output, ignored));
    std::vector<OutputFile> files{{output, result.files[0].bytes}};
    if (toFolder) files = placeInFolder(result.files, program_->headers(), output);
    addTask(files, result.files.size(), true);
    writeFiles(files, inputsOf(result), toFolder);
  }
  if (arguments_.format == Format::Text) {
    std::cerr << render(result, Format::Text, wantsColour(STDERR_FILENO));
  } else {
    writeStandardOutput(render(result, arguments_.format));
  }
}

void Command::deliverEach(const std::vector<Result>& results) {
  std::vector<OutputFile> all;
  std::vector<std::string> names;
  std::string listing;
  for (const Result& result : results) {
    const fs::path source(result.assertion.file);
    std::string name = source.stem().string() + "-" + std::to_string(result.assertion.line);
    names.push_back(name);
    if (const auto namesakes = std::ranges::count(names, name); namesakes > 1)
      name += "-" + std::to_string(namesakes);
    const bool single = result.files.size() == 1;
    const std::string path = (fs::path(arguments_.output) /
                              (name + (single ? fs::path(result.files[0].path).extension().string() : "")))
                                 .string();
    std::vector<OutputFile> files{{path, result.files[0].bytes}};
    if (!single) files = placeInFolder(result.files, program_->headers(), path);
    addTask(files, result.files.size(), false);
    std::ranges::move(files, std::back_inserter(all));
    listing += path + ": " + summary(result) + "\n";
    if (arguments_.statistics) std::cerr << path << "\n" << statistics(result);
  }
  writeFiles(all, results.empty() ? std::vector<std::string>() : inputsOf(results[0]), true);
  writeStandardOutput(arguments_.format == Format::Json ? renderEach(results) : listing);
}

void Command::report(const Result& result) {
  std::vector<OutputFile> files;
  if (!arguments_.smtlib.empty()) {
    std::string queries;
    for (const Explanation& explanation : result.explanations)
      queries += (queries.empty() ? "" : "(reset)\n") + explanation.smtlib;
    files.push_back({arguments_.smtlib, queries});
  }
  const std::string text =
      render(result, arguments_.format, arguments_.output.empty() && wantsColour(STDOUT_FILENO));
  if (!arguments_.output.empty()) files.push_back({arguments_.output, text});
  writeFiles(files, inputsOf(result), false);
  if (arguments_.output.empty()) writeStandardOutput(text);
}

void Command::run() {
  readTask();
  readProperties();
  checkUsage();
  if (arguments_.each && arguments_.format != Format::Text && arguments_.format != Format::Json)
    throw UsageError("--each reports as text or json");
  const Program& program = program_.emplace(arguments_.input);
  if (arguments_.each) {
    const std::vector<Result> results = program.reduceEach(arguments_.options);
    progress_.stop();
    deliverEach(results);
    return;
  }
  Result result = ask(program);
  progress_.stop();
  for (const std::string& note : notes_) result.notes.push_back("left out of the task: " + note);
  if (result.files.empty()) {
    report(result);
  } else {
    deliverProgram(result);
  }
  if (arguments_.statistics) std::cerr << statistics(result);
}

}  // namespace weft::cli
