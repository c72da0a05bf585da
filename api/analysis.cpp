#include "api/analysis.h"

#include <fmt/format.h>

#include <boost/locale/utf.hpp>
#include <chrono>
#include <filesystem>

#include "frontend/build/compile_commands.h"
#include "frontend/library/bundled.h"
#include "frontend/link/linker.h"
#include "source/text.h"
#include "support/parallel.h"
#include "support/suggestions.h"
#include "support/usage.h"
#include "tcfg/cancellation.h"

namespace weft::api {
namespace {

frontend::Models loadModels(const std::vector<std::string>& paths) {
  frontend::Models models = frontend::Models::standard();
  for (const std::string& path : paths) {
    const auto bundled = frontend::bundledFiles().find(path + ".models");
    const bool byName = bundled != frontend::bundledFiles().end() && !std::filesystem::is_regular_file(path);
    models.add(byName ? source::decode(bundled->first, std::string(bundled->second)) : source::readFile(path),
               byName ? frontend::ModelOrigin::Named : frontend::ModelOrigin::File);
  }
  return models;
}

std::vector<frontend::CompileJob> jobsOf(const Input& input, Variant variant,
                                         std::vector<std::string>& remarks) {
  std::vector<frontend::CompileJob> jobs;
  if (input.buildFolder.empty()) {
    for (const std::string& path : input.files) jobs.push_back({.path = path});
  } else {
    jobs = frontend::readCompileCommands(input.buildFolder, input.trustedCompilers, remarks);
    for (const std::string& path : input.files) {
      if (std::ranges::none_of(jobs,
                               [&](const auto& job) { return source::hasPathSuffix(job.path, path); })) {
        throw Error(path + ": not in the compilation database of " + input.buildFolder);
      }
    }
    const auto isLeftOut = [&](const frontend::CompileJob& job) {
      return std::ranges::none_of(
          input.files, [&](const std::string& path) { return source::hasPathSuffix(job.path, path); });
    };
    if (!input.files.empty()) std::erase_if(jobs, isLeftOut);
  }
  if (jobs.empty()) throw Error("no input file");
  for (frontend::CompileJob& job : jobs) {
    job.flags.insert(job.flags.end(), input.flags.begin(), input.flags.end());
    job.outlinesNumbers = variant == Variant::WithNumbers;
  }
  return jobs;
}

frontend::LinkOptions linkOptionsOf(const Input& input, Variant variant) {
  return {{input.entry, input.mainFile, input.linked, input.interrupts,
           !input.buildFolder.empty() && input.files.empty()},
          input.singleFile,
          variant == Variant::WithDeadBranches,
          tcfg::findCancellable};
}

ir::Program load(const Input& input, Variant variant) {
  std::vector<std::string> remarks;
  const std::vector<frontend::CompileJob> jobs = jobsOf(input, variant, remarks);
  if (input.progress) input.progress("parsing");
  ir::Program program = frontend::load(jobs, loadModels(input.models), linkOptionsOf(input, variant));
  for (std::string& remark : remarks) program.assumptions.push_back({{}, std::move(remark)});
  return program;
}

}  // namespace

std::string asUtf8(std::string_view bytes) {
  using Traits = boost::locale::utf::utf_traits<char>;
  std::string text;
  text.reserve(bytes.size());
  for (const auto* at = bytes.begin(); at != bytes.end();) {
    const auto* next = at;
    boost::locale::utf::code_point point = Traits::decode(next, bytes.end());
    if (point == boost::locale::utf::illegal || point == boost::locale::utf::incomplete) {
      point = static_cast<unsigned char>(*at);
      next = at + 1;
    }
    Traits::encode(point, std::back_inserter(text));
    at = next;
  }
  return text;
}

template <class Work>
auto Analysis::measure(const char* stage, const Work& work) const {
  const auto start = std::chrono::steady_clock::now();
  auto made = work();
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  const std::scoped_lock lock(stagesMutex_);
  stages_.push_back({stage, taken.count(), peakMemory()});
  return made;
}

std::vector<Statistics::Stage> Analysis::stages() const {
  const std::scoped_lock lock(stagesMutex_);
  return stages_;
}

Analysis::Analysis(Input input, Variant variant)
    : input_(std::move(input)),
      variant_(variant),
      program_(measure("front end", [&] { return load(input_, variant); })),
      index_(program_) {}

void Analysis::announce(const std::string& stage) const {
  if (input_.progress) input_.progress(stage);
}

const tcfg::ThreadedCfg& Analysis::cfg() const {
  std::call_once(built_[0], [&] {
    announce("following pointers and threads");
    // Points-to analysis has one worker, and every result needs the sources.
    const auto build = [&] {
      memory::PointsTo pointers = measure(
          "points-to", [&] { return memory::analysePointers(program_, variant_ == Variant::WithNumbers); });
      cfg_ = measure("regions, threads, locks",
                     [&] { return std::make_unique<tcfg::ThreadedCfg>(program_, std::move(pointers)); });
    };
    inParallel({build, [&] { sources(); }});
  });
  return *cfg_;
}

const slicer::Slicer& Analysis::slicer() const {
  std::call_once(built_[1], [&] {
    const tcfg::ThreadedCfg& threaded = cfg();
    announce("building the dependence graph");
    graph_ = measure("dependence graph", [&] { return std::make_unique<tpdg::Graph>(threaded); });
    slicer_ = std::make_unique<slicer::Slicer>(*graph_, index_);
    announce("slicing");
  });
  return *slicer_;
}

const machine::Layout& Analysis::layout() const {
  std::call_once(built_[4], [&] {
    announce("compiling for the model");
    std::vector<std::string> remarks;
    executable_ = std::make_unique<ir::Executable>(frontend::loadExecutable(
        jobsOf(input_, variant_, remarks), loadModels(input_.models), linkOptionsOf(input_, variant_)));
    // A reduction names statements by their ids.
    const source::Source& again = executable_->program.source;
    for (const source::StatementId id : source().statements.ids()) {
      if (id.index() >= again.statements.size() ||
          again.statements[id].range.begin != source().statements[id].range.begin)
        throw Error(source().placeOf(id) + ": has changed since it was first read");
    }
    layout_ = std::make_unique<machine::Layout>(*executable_);
  });
  return *layout_;
}

const std::shared_ptr<const std::vector<SourceFile>>& Analysis::sources() const {
  std::call_once(built_[2], [&] {
    std::vector<SourceFile> files;
    for (const source::File& file : source().files) {
      SourceFile& shown = files.emplace_back(SourceFile{.path = file.path, .isSystem = file.isSystem});
      for (std::uint32_t line = 1; line <= file.lineCount(); ++line)
        shown.lines.push_back(asUtf8(file.line(line)));
    }
    for (const source::StatementId id : source().statements.ids()) {
      const source::Statement& it = source().statements[id];
      if (it.kind != source::StatementKind::Function) continue;
      files[source().fileOf(id).index()].functions.push_back(
          {source().symbols[it.symbol].name, source().lineOf(id), source().lastLineOf(id)});
    }
    if (!source().files[source::FileId(0)].origins.empty()) files.erase(files.begin());
    sources_ = std::make_shared<const std::vector<SourceFile>>(std::move(files));
  });
  return sources_;
}

Location Analysis::locate(source::StatementId statement) const {
  if (!statement) return {};
  return {source().files[source().fileOf(statement)].path, source().lineOf(statement)};
}

std::vector<ir::FunctionId> Analysis::functionsNamed(const std::string& name) const {
  std::vector<ir::FunctionId> found;
  std::vector<std::string> names;
  for (const ir::FunctionId id : cfg().functions) {
    if (id == program_.start && !name.empty()) continue;
    names.push_back(program_.functions[id].name);
    // The body of an OpenMP region in `f` is `f.parallel`.
    if (name.empty() || names.back() == name || names.back().starts_with(name + ".")) found.push_back(id);
  }
  if (found.empty()) throw Error("no function '" + name + "' can run" + nearestNames(name, names));
  return found;
}

const ThreadOrigin& Analysis::originOf(tcfg::ThreadId thread) const {
  std::call_once(built_[3], [&] { origins_ = findThreadOrigins(cfg()); });
  return origins_[thread];
}

std::string Analysis::threadsOf(ir::FunctionId function) const {
  constexpr std::size_t kMostNames = 3;
  std::vector<std::string> names;
  for (const tcfg::ThreadId thread : cfg().threads.running(function)) {
    if (!contains(names, nameOf(thread))) names.push_back(nameOf(thread));
    if (names.size() > kMostNames) return "several threads";
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

}  // namespace weft::api
