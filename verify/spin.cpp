#include "verify/spin.h"

#include <fmt/format.h>

#include <cstring>
#include <sstream>

#include "emit/promela/export.h"
#include "weft/error.h"

namespace weft::verify {
namespace {

constexpr const char* kModelFile = "model.pml";
/// A verifier is compiled for one of these numbers of threads, so that most searches share one.
constexpr std::array<std::uint32_t, 4> kThreadCounts{8, 24, 64, VM_MOST_THREADS};

std::string requireProgram(const std::string& name) {
  const auto path = findProgram(name);
  if (!path)
    throw Error(fmt::format(
        "verify needs {0}, which is not on the PATH; install it with 'sudo apt-get install {0}'", name));
  return *path;
}

/// Reads the numbers after a word, if the line starts with that.
template <class... Numbers>
bool readLine(std::string_view line, std::string_view word, Numbers&... numbers) {
  if (!line.starts_with(word)) return false;
  std::istringstream rest{std::string(line.substr(word.size()))};
  return static_cast<bool>((rest >> ... >> numbers));
}

bool mentions(std::string_view line, std::string_view words) {
  return line.find(words) != std::string_view::npos;
}

}  // namespace

Spin::Spin(std::function<bool()> mustStop, std::function<void(std::uint64_t)> onStates)
    : mustStop_(std::move(mustStop)),
      onStates_(std::move(onStates)),
      spin_(requireProgram("spin")),
      compiler_(requireProgram("gcc")) {}

bool Spin::runTool(std::vector<std::string> words) const {
  std::string output;
  const Process tool{.words = std::move(words),
                     .folder = folder_.path(),
                     .environment = {"TMPDIR=" + folder_.path().string()},
                     .onLine = [&](std::string_view line) { output.append("\n").append(line); },
                     .mustStop = mustStop_};
  const std::optional<int> status = tool.run();
  constexpr std::size_t kLongestMessage = 1000;
  if (status.value_or(0) != 0)
    throw Error(tool.words[0] + " has failed on the model:" + output.substr(0, kLongestMessage));
  return status.has_value();
}

std::string Spin::verifierFor(const machine::Code& code, const machine::Property& property,
                              const vm_header& header, bool isOptimised) {
  const std::uint32_t threads = *std::ranges::lower_bound(kThreadCounts, header.most_threads);
  const std::string model = emit::promela::modelForImages(code, property, threads);
  std::vector<std::string> words = emit::promela::definitionsFor(property, threads);
  if (!property.isTemporal()) words.insert(words.end(), {"-DSAFETY", "-DNOFAIR", "-DNOREDUCE"});
  // The machine takes the other three quarters.
  words.insert(words.end(), {fmt::format("-DMEMLIM={}", header.megabytes / 4), "-DXUSAFE", "-w", "-pipe",
                             isOptimised ? "-O2" : "-O0", "pan.c"});
  std::string& name = verifiers_[fmt::format("{} {}", fmt::join(words, " "), model)];
  if (!name.empty()) return name;
  const std::string path = (folder_.path() / fmt::format("pan{}", verifiers_.size())).string();
  words.insert(words.begin(), {compiler_, "-o", path});
  folder_.write(kModelFile, model);
  if (runTool({spin_, "-a", kModelFile}) && runTool(words)) name = path;
  return name;
}

Pass Spin::searchOnce(const std::vector<std::string>& command, std::vector<std::uint64_t>& conflicts) const {
  Pass pass;
  std::optional<Pass::Outcome> outcome;
  std::string last;
  const auto onLine = [&](std::string_view line) {
    unsigned limit = 0;
    std::uint64_t number = 0;
    double stored = 0;
    if (readLine(line, "@limit", limit, number)) pass.limits.emplace(static_cast<vm_status>(limit), number);
    if (readLine(line, "@conflict", number)) conflicts.push_back(number);
    if (readLine(line, "@states", pass.states)) onStates_(pass.states);
    if (mentions(line, "states, stored") && readLine(line, "", stored))
      pass.states = static_cast<std::uint64_t>(stored);
    pass.wasPreempted |= line == "@preempted";
    if (outcome) return;
    if (!line.empty()) last = line;
    if (mentions(line, "enough states")) outcome = Pass::Outcome::TooManyStates;
    if (mentions(line, "depth too small")) outcome = Pass::Outcome::TooDeep;
    if (mentions(line, "out of memory") || mentions(line, "MEMLIM")) outcome = Pass::Outcome::OutOfMemory;
    if (mentions(line, "errors: "))
      outcome = line.ends_with("errors: 0") ? Pass::Outcome::Clean : Pass::Outcome::Error;
  };
  const auto isOver = [&] { return outcome == Pass::Outcome::TooDeep || mustStop_(); };
  const std::optional<int> status =
      Process{.words = command, .folder = folder_.path(), .onLine = onLine, .mustStop = isOver}.run();
  if (status && !outcome)
    throw Error(fmt::format("SPIN's verifier has ended with status {}: {}", *status, last));
  pass.outcome = status || outcome == Pass::Outcome::TooDeep ? *outcome : Pass::Outcome::Stopped;
  return pass;
}

std::optional<Run> Spin::replay(std::vector<std::string> command) const {
  Run run;
  const auto onLine = [&](std::string_view line) {
    Event event;
    std::uint32_t node = 0;
    unsigned number = 0;
    if (readLine(line, "@event", event.thread, node, number, event.value))
      run.events.push_back({event.thread, ir::NodeId(node), static_cast<vm_op>(number), event.value});
    if (readLine(line, "@end", number)) run.ending = static_cast<vm_status>(number);
    if (line == "@racer") run.racers.push_back(run.events.size());
    if (mentions(line, "START OF CYCLE")) run.cycle = run.events.size();
  };
  command.insert(command.end(), {"-r", "-n", "-w10"});
  const Process verifier{.words = std::move(command),
                         .folder = folder_.path(),
                         .environment = {"WEFT_LOG=1"},
                         .onLine = onLine,
                         .mustStop = mustStop_};
  return verifier.run() ? std::optional(std::move(run)) : std::nullopt;
}

Pass Spin::search(const machine::Layout& layout, const machine::Code& code, const machine::Property& property,
                  const vm_header& header, const Effort& effort, std::vector<std::uint64_t>& conflicts) {
  const std::string verifier = verifierFor(code, property, header, effort.isOptimised);
  if (verifier.empty()) return {Pass::Outcome::Stopped};
  // SPIN's table grows by itself, and clearing a large one takes longer than a small search.
  std::vector<std::string> command{verifier, "-n", fmt::format("-m{}", effort.depth),
                                   effort.isOptimised ? "-w22" : "-w16"};
  if (property.isTemporal()) command.insert(command.end(), {"-a", "-f"});
  for (;;) {
    const std::vector<std::uint32_t> image = machine::imageOf(layout, code, header, conflicts);
    std::string bytes(std::span(image).size_bytes(), 0);
    std::memcpy(bytes.data(), image.data(), bytes.size());
    folder_.write(emit::promela::kImageFile, bytes);
    const std::size_t known = conflicts.size();
    Pass pass = searchOnce(command, conflicts);
    if (conflicts.size() > known && pass.outcome != Pass::Outcome::Stopped) continue;
    if (pass.outcome != Pass::Outcome::Error) return pass;
    std::optional<Run> run = replay(command);
    if (!run) return {Pass::Outcome::Stopped};
    pass.run = std::move(*run);
    return pass;
  }
}

}  // namespace weft::verify
