#include "cli/command.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "cli/folder.h"
#include "cli/interrupts.h"
#include "cli/output.h"
#include "serve/server.h"

namespace weft::cli {

namespace fs = std::filesystem;

Command::Command(Arguments arguments) : arguments_(std::move(arguments)) {
  arguments_.input.progress = [this](const std::string& stage) { progress_.begin(stage); };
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
  if (it.command == "verify" && it.criterion.empty() && !it.each)
    throw UsageError("give a property: --asserts, --deadlock, --races, --ltl or --property");
  if (it.command == "verify" && it.format == Format::Dot)
    throw UsageError("verify reports as text, json, html or sarif");
  if (!it.witness.empty() && it.witness == it.output) throw UsageError("--witness and -o need a file each");
  Criterion others = it.criterion;
  others.asserts = false;
  others.violations.clear();
  if (it.each && !others.empty()) throw UsageError("--each goes with --asserts only");
  if (it.each && it.format != Format::Text && it.format != Format::Json)
    throw UsageError("--each reports as text or json");
  if (it.command == "clones" && it.format == Format::Dot)
    throw UsageError("clones reports as text, json, html or sarif");
  if (it.command == "matrix" && (it.format == Format::Dot || it.format == Format::Sarif))
    throw UsageError("matrix reports as text, json or html");
  if (it.command == "dump" && it.format != Format::Text && it.format != Format::Json)
    throw UsageError("dump prints text or json");
  if (it.command == "dump" && !it.to.empty() && it.dump != DumpKind::PointsTo)
    throw UsageError("--at and --object go with --kind points-to");
  if (!it.smtlib.empty() && it.smtlib == it.output) throw UsageError("--smtlib and -o need a file each");
  if (!it.output.empty() || it.command == "verify") return;
  if (it.each) throw UsageError("--each needs -o FOLDER");
  if (makesProgram && it.format != Format::Text)
    throw UsageError("with --format, the program needs -o, since the report goes to standard output");
  if (it.command == "reduce" && !it.input.singleFile) checkRoomFor(it.input.files.size());
}

void Command::checkRoomFor(std::size_t programs) const {
  if (programs > 1 && arguments_.output.empty()) throw UsageError("several inputs need -o FOLDER");
}

Result Command::ask(const Program& program) const {
  const Arguments& it = arguments_;
  if (it.command == "slice") return program.slice(it.criterion, it.options, it.slice);
  if (it.command == "reduce") return program.reduce(it.criterion, it.options);
  if (it.command == "chop") return program.chop(it.from, it.to, it.options, it.chop);
  if (it.command == "why")
    return program.why(it.from.empty() ? std::nullopt : std::optional(it.from[0]), it.to[0], it.options);
  if (it.command == "controls") return program.controls(it.to[0], it.relation, it.intoCallers);
  if (it.command == "threads") return program.threads(it.threads);
  if (it.command == "clones") return program.clones(it.clones);
  if (it.command == "matrix") return program.matrix(it.matrix, it.options);
  if (it.command == "dump")
    return it.to.empty() ? program.dump(it.dump, it.function) : program.whyPointsTo(it.to[0], it.object);
  return it.command == "graph" ? program.graph(it.graph, it.function)
                               : program.model(it.criterion, it.options, it.model);
}

std::vector<std::string> Command::filesOfQuestion() const {
  std::vector<std::string> files = arguments_.options.moreCoverage;
  files.insert(files.end(), arguments_.properties.begin(), arguments_.properties.end());
  if (task_) files.push_back(task_->path());
  return files;
}

std::vector<Result> Command::remember(const std::function<std::vector<Result>()>& ask) const {
  // A task picks its properties by what their files say.
  std::string question = arguments_.question;
  for (const std::string& path : arguments_.properties) question += '\0' + path;
  return program_->remember(question, filesOfQuestion(), ask);
}

std::vector<std::string> Command::inputsOf(const Result& result) const {
  std::vector<std::string> inputs = program_->headers();
  for (const SourceFile& file : *result.sources) inputs.push_back(file.path);
  for (const std::vector<std::string>* more : {&arguments_.properties, &arguments_.input.models,
                                               &arguments_.input.files, &arguments_.options.moreCoverage})
    inputs.insert(inputs.end(), more->begin(), more->end());
  const std::string& build = arguments_.input.buildFolder;
  inputs.insert(inputs.end(),
                {task_ ? task_->path() : "", build, build.empty() ? "" : build + "/compile_commands.json"});
  return inputs;
}

std::vector<std::string> Command::headersFor(const Result& result) const {
  const bool standsAlone = arguments_.input.singleFile || result.kind == Result::Kind::Model;
  return standsAlone ? std::vector<std::string>() : program_->headers();
}

void Command::addTask(std::vector<OutputFile>& files, std::size_t sources) const {
  if (task_ && arguments_.command == "reduce")
    files.push_back(task_->reduced(std::span(files).first(sources), arguments_));
}

void Command::deliverProgram(const Result& result) {
  const std::string& output = arguments_.output;
  checkRoomFor(result.files.size());
  if (output.empty()) {
    writeStandardOutput(result.files[0].bytes);
  } else {
    std::error_code ignored;
    const bool toFolder =
        result.kind == Result::Kind::Reduction &&
        (result.files.size() > 1 || output.ends_with('/') || fs::is_directory(output, ignored));
    std::vector<OutputFile> files{{output, result.files[0].bytes}};
    if (toFolder) files = placeInFolder(result.files, headersFor(result), output);
    addTask(files, result.files.size());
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
  std::vector<std::string> paths;
  for (const Result& result : results) {
    const fs::path source(result.assertion.file);
    std::string name = source.stem().string() + "-" + std::to_string(result.assertion.line);
    names.push_back(name);
    if (const auto namesakes = std::ranges::count(names, name); namesakes > 1)
      name += "-" + std::to_string(namesakes);
    const bool single = result.files.size() == 1;
    fs::path path = fs::path(arguments_.output) / name;
    std::vector<OutputFile> files =
        placeInFolder(result.files, headersFor(result), single ? arguments_.output : path.string());
    if (single) {
      if (result.kind == Result::Kind::Model)
        files[0].path = fs::path(files[0].path).replace_extension(".pml").string();
      path = fs::path(files[0].path).replace_filename(name + fs::path(files[0].path).extension().string());
      files[0].path = path.string();
      // The programs share one copy of the headers.
      if (!all.empty()) files.resize(1);
    }
    addTask(files, result.files.size());
    std::ranges::move(files, std::back_inserter(all));
    paths.push_back(path.string());
    if (arguments_.format == Format::Text && !(result.assumptions.empty() && result.notes.empty()))
      std::cerr << path.string() << "\n" << render(result, Format::Text, wantsColour(STDERR_FILENO));
    if (arguments_.statistics) std::cerr << path.string() << "\n" << statistics(result);
  }
  writeFiles(all, results.empty() ? std::vector<std::string>() : inputsOf(results[0]), true);
  writeStandardOutput(arguments_.format == Format::Json ? renderEach(results) : tableOfEach(results, paths));
}

void Command::report(const Result& result) {
  std::vector<OutputFile> files;
  if (!arguments_.smtlib.empty()) {
    std::string queries;
    for (const Explanation& explanation : result.explanations)
      queries += (queries.empty() ? "" : "(reset)\n") + explanation.smtlib;
    files.push_back({arguments_.smtlib, queries});
  }
  if (!arguments_.witness.empty() && result.verification.verdict == Verification::Verdict::Violated) {
    std::string specification;
    if (arguments_.properties.size() == 1)
      std::getline(std::ifstream(arguments_.properties[0]), specification);
    files.push_back({arguments_.witness, renderWitness(result, specification)});
  }
  const std::string text =
      render(result, arguments_.format, arguments_.output.empty() && wantsColour(STDOUT_FILENO));
  if (!arguments_.output.empty()) files.push_back({arguments_.output, text});
  writeFiles(files, inputsOf(result), false);
  if (arguments_.output.empty()) writeStandardOutput(text);
}

void Command::printStatistics(std::chrono::steady_clock::time_point start) const {
  if (!arguments_.statistics) return;
  Statistics all = program_->statistics();
  double rest = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  for (const Statistics::Stage& stage : all.stages) rest -= stage.seconds;
  all.stages.push_back({"answer and output", rest, all.peakBytes});
  std::cerr << statistics(all);
}

void Command::noteRefusals(Result& result) const {
  for (const std::string& note : task_ ? task_->refusals() : std::vector<std::string>())
    result.notes.push_back("left out of the task: " + note);
}

int Command::verify() {
  std::vector<Result> results;
  {
    const HeldInterrupts held;
    arguments_.verify.mustStop = HeldInterrupts::isPending;
    results = remember([&] {
      return arguments_.each ? program_->verifyEach(arguments_.verify)
                             : std::vector{program_->verify(arguments_.criterion, arguments_.verify)};
    });
  }
  progress_.stop();
  auto verdict = Verification::Verdict::Holds;
  std::vector<std::string> places;
  for (Result& result : results) {
    noteRefusals(result);
    verdict = std::min(verdict, result.verification.verdict);
    places.push_back(result.assertion.file + ":" + std::to_string(result.assertion.line));
    if (!arguments_.each) report(result);
    if (arguments_.each && arguments_.format == Format::Text)
      std::cerr << places.back() << "\n" << render(result, Format::Text, wantsColour(STDERR_FILENO));
  }
  if (arguments_.each) {
    const std::string text =
        arguments_.format == Format::Json ? renderEach(results) : tableOfEach(results, places);
    arguments_.output.empty() ? writeStandardOutput(text)
                              : writeFiles({{arguments_.output, text}}, inputsOf(results.at(0)), false);
  }
  // In the order of the verdicts.
  constexpr std::array kStatuses{3, 5, 4, 0};
  return kStatuses.at(static_cast<std::size_t>(verdict));
}

void Command::serve() {
  progress_.stop();
  // Only the server's own lock may flush its output.
  std::cin.tie(nullptr);
  std::cerr.tie(nullptr);
  serve::Server server(arguments_.input, {arguments_.options.follow, arguments_.slice}, std::cin, std::cout);
  // Destroying the server would wait for the stage that it is loading.
  std::quick_exit(server.run());
}

int Command::run() {
  if (TaskInput::isNamedIn(arguments_)) task_.emplace(arguments_);
  readProperties();
  checkUsage();
  if (arguments_.command == "serve") serve();
  const auto start = std::chrono::steady_clock::now();
  const Program& program = program_.emplace(arguments_.input);
  if (arguments_.command == "verify") {
    const int status = verify();
    printStatistics(start);
    return status;
  }
  if (arguments_.each) {
    const std::vector<Result> results = remember([&] {
      return arguments_.command == "model" ? program.modelEach(arguments_.options, arguments_.model)
                                           : program.reduceEach(arguments_.options);
    });
    progress_.stop();
    deliverEach(results);
    printStatistics(start);
    return 0;
  }
  std::vector<Result> answer = remember([&] { return std::vector{ask(program)}; });
  Result& result = answer.front();
  progress_.stop();
  noteRefusals(result);
  if (result.files.empty()) {
    report(result);
  } else {
    deliverProgram(result);
  }
  printStatistics(start);
  if (arguments_.statistics && !result.levels.empty()) std::cerr << statistics(result);
  return 0;
}

}  // namespace weft::cli
