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
#include "verify/trace.h"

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
          variant == Variant::WithDeadBranches || variant == Variant::WithAllCode,
          tcfg::findCancellable,
          variant == Variant::WithAllCode};
}

/// Notes the files that weft reads itself, and makes the jobs note those that Clang uses.
void watch(const Input& input, std::vector<frontend::CompileJob>& jobs, cache::FileLog& log) {
  for (const std::string& path : input.models) log.note(path, frontend::FileUse::Read);
  for (frontend::CompileJob& job : jobs) {
    log.note(job.path, frontend::FileUse::Read);
    job.onFile = [&log](const std::string& path, frontend::FileUse use) { log.note(path, use); };
  }
}

/// A search that was cut short may get further the next time.
bool isFinal(const Result& result) {
  return result.kind != Result::Kind::Verify || result.verification.verdict == Verification::Verdict::Holds ||
         result.verification.verdict == Verification::Verdict::Violated;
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

void Analysis::note(const std::string& stage, std::chrono::steady_clock::time_point start) const {
  const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
  const std::scoped_lock lock(stagesMutex_);
  stages_.push_back({stage, taken.count(), peakMemory()});
}

template <class Work>
auto Analysis::measure(const std::string& stage, const Work& work) const {
  const auto start = std::chrono::steady_clock::now();
  auto made = work();
  note(stage, start);
  return made;
}

template <class Work>
auto Analysis::restore(const std::string& entry, const Work& work) const {
  const auto start = std::chrono::steady_clock::now();
  auto found = store_ ? work(*store_) : decltype(work(*store_))();
  if (found) note("loading " + entry, start);
  return found;
}

template <class Work>
void Analysis::save(const std::string& entry, const Work& work) const {
  const auto start = std::chrono::steady_clock::now();
  if (store_) note((work(*store_) ? "saving " : "cannot save ") + entry, start);
}

ir::Program Analysis::load() {
  std::vector<std::string> remarks;
  const auto start = std::chrono::steady_clock::now();
  std::vector<frontend::CompileJob> jobs = jobsOf(input_, variant_, remarks);
  if (!input_.cache.empty())
    store_ = std::make_unique<cache::Store>(input_, static_cast<unsigned>(variant_), jobs, remarks);
  if (auto saved = restore("program", [](cache::Store& store) { return store.loadProgram(); }))
    return *std::move(saved);
  cache::FileLog files;
  if (store_) watch(input_, jobs, files);
  announce("parsing");
  ir::Program program = frontend::load(jobs, loadModels(input_.models), linkOptionsOf(input_, variant_));
  for (std::string& remark : remarks) program.assumptions.push_back({{}, std::move(remark)});
  note("front end", start);
  save("program", [&](cache::Store& store) { return store.save(program, files); });
  return program;
}

ir::Executable Analysis::loadExecutable() const {
  if (auto saved = restore("executable", [](cache::Store& store) { return store.loadExecutable(); }))
    return *std::move(saved);
  announce("compiling for the model");
  std::vector<std::string> remarks;
  ir::Executable made = frontend::loadExecutable(jobsOf(input_, variant_, remarks), loadModels(input_.models),
                                                 linkOptionsOf(input_, variant_));
  save("executable", [&](cache::Store& store) { return store.save(made); });
  return made;
}

slicer::Paths Analysis::loadPaths(bool liveness, Follow follow) const {
  if (auto saved =
          restore("summaries", [&](cache::Store& store) { return store.loadSummaries(liveness, follow); }))
    return {*graph_, liveness, follow, *std::move(saved)};
  slicer::Paths paths(*graph_, liveness, follow);
  save("summaries", [&](cache::Store& store) { return store.save(liveness, follow, paths.summaries()); });
  return paths;
}

std::vector<Result> Analysis::remember(const std::string& question, const std::vector<std::string>& files,
                                       const std::function<std::vector<Result>()>& ask) const {
  if (!store_) return ask();
  if (auto saved =
          restore("answer", [&](cache::Store& store) { return store.loadAnswer(question, sources()); })) {
    for (Result& result : *saved) {
      for (Level& level : result.levels) level.seconds = 0;
    }
    return *std::move(saved);
  }
  cache::FileLog log;
  for (const std::string& path : files) log.note(path, frontend::FileUse::Read);
  std::vector<Result> answer = ask();
  if (std::ranges::all_of(answer, isFinal))
    save("answer", [&](cache::Store& store) { return store.save(question, answer, log); });
  if (hasSlicer_ && slicer_->refutations().takeChange())
    save("refutations", [&](cache::Store& store) { return store.save(slicer_->refutations()); });
  return answer;
}

std::vector<Statistics::Stage> Analysis::stages() const {
  const std::scoped_lock lock(stagesMutex_);
  return stages_;
}

Analysis::Analysis(Input input, Variant variant)
    : input_(std::move(input)), variant_(variant), program_(load()), index_(program_) {}

void Analysis::announce(const std::string& stage) const {
  if (input_.progress) input_.progress(stage);
}

const tcfg::ThreadedCfg& Analysis::cfg() const {
  std::call_once(built_[0], [&] {
    cfg_ = restore("threads", [&](cache::Store& store) { return store.loadCfg(program_); });
    if (cfg_) return;
    announce("following pointers and threads");
    // Points-to analysis has one worker, and every result needs the sources.
    const auto build = [&] {
      memory::PointsTo pointers = measure(
          "points-to", [&] { return memory::analysePointers(program_, variant_ == Variant::WithNumbers); });
      cfg_ = measure("regions, threads, locks",
                     [&] { return std::make_unique<tcfg::ThreadedCfg>(program_, std::move(pointers)); });
    };
    inParallel({build, [&] { sources(); }});
    save("threads", [&](cache::Store& store) { return store.save(*cfg_); });
  });
  return *cfg_;
}

const slicer::Slicer& Analysis::slicer() const {
  std::call_once(built_[1], [&] {
    const tcfg::ThreadedCfg& threaded = cfg();
    graph_ = restore("graph", [&](cache::Store& store) { return store.loadGraph(threaded); });
    if (!graph_) {
      announce("building the dependence graph");
      graph_ = measure("dependence graph", [&] { return std::make_unique<tpdg::Graph>(threaded); });
      save("graph", [&](cache::Store& store) { return store.save(*graph_); });
    }
    slicer_ = std::make_unique<slicer::Slicer>(
        *graph_, index_, [this](bool liveness, Follow follow) { return loadPaths(liveness, follow); });
    restore("refutations",
            [&](cache::Store& store) { return store.loadRefutations(slicer_->refutations()); });
    slicer_->refutations().takeChange();
    hasSlicer_ = true;
    announce("slicing");
  });
  return *slicer_;
}

const machine::Layout& Analysis::layout() const {
  std::call_once(built_[4], [&] {
    executable_ = std::make_unique<ir::Executable>(loadExecutable());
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
  return verify::locationOf(source(), statement);
}

Location Analysis::locate(ir::NodeId node) const {
  const ir::Node& it = program().nodes[node];
  const source::StatementId statement = program().statementOf(it);
  return locate(statement ? statement : program().functions[it.function].statement);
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
