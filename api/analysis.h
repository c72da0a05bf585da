#pragma once

#include <atomic>
#include <chrono>
#include <mutex>

#include "api/thread_names.h"
#include "cache/store.h"
#include "machine/layout.h"
#include "slicer/slicer.h"
#include "weft/program.h"

namespace weft::api {

/// Bytes that are not UTF-8 are read as Latin-1.
std::string asUtf8(std::string_view bytes);

/// Some questions need a program that is loaded in another way than the usual one.
enum class Variant : std::uint8_t {
  Usual,
  /// With the code that constants switch off.
  WithDeadBranches,
  /// With `CompileJob::outlinesNumbers`.
  WithNumbers,
  /// With dead branches, and with calls of the functions that nothing names.
  WithAllCode,
};

/// A linked program, and each later stage from when it is first needed.
class Analysis {
 public:
  explicit Analysis(Input input, Variant variant = Variant::Usual);

  const Input& input() const { return input_; }
  const ir::Program& program() const { return program_; }
  const source::Source& source() const { return program_.source; }
  const slicer::StatementIndex& index() const { return index_; }
  const tcfg::ThreadedCfg& cfg() const;
  const slicer::Slicer& slicer() const;
  const tpdg::Graph& graph() const { return slicer().graph(); }
  /// The program as the machine runs it.
  const machine::Layout& layout() const;
  const std::shared_ptr<const std::vector<SourceFile>>& sources() const;
  /// The stages that have run so far.
  std::vector<Statistics::Stage> stages() const;
  void announce(const std::string& stage) const;
  /// As `Program::remember`.
  std::vector<Result> remember(const std::string& question, const std::vector<std::string>& files,
                               const std::function<std::vector<Result>()>& ask) const;

  Location locate(source::StatementId statement) const;
  /// A node with no text, such as the store of a parameter, is shown as its function.
  Location locate(ir::NodeId node) const;
  /// Those that can run, and have this name or are parts of a function that has; all, if it is empty.
  /// Ascending.
  std::vector<ir::FunctionId> functionsNamed(const std::string& name) const;
  /// `main`, or the name of its function, with a number if that is not unique.
  std::string nameOf(tcfg::ThreadId thread) const { return originOf(thread).name; }
  const ThreadOrigin& originOf(tcfg::ThreadId thread) const;
  /// Of all the threads that may run it.
  std::string threadsOf(ir::FunctionId function) const;

 private:
  /// Runs one stage, and notes what it cost.
  template <class Work>
  auto measure(const std::string& stage, const Work& work) const;
  void note(const std::string& stage, std::chrono::steady_clock::time_point start) const;
  /// These call `work` with the cache, if there is one, and note it as a stage. `restore` gives what `work`
  /// gives, which is false if the cache does not have it.
  template <class Work>
  auto restore(const std::string& entry, const Work& work) const;
  template <class Work>
  void save(const std::string& entry, const Work& work) const;
  ir::Program load();
  ir::Executable loadExecutable() const;
  slicer::Paths loadPaths(bool liveness, Follow follow) const;

  mutable std::mutex stagesMutex_;
  mutable std::vector<Statistics::Stage> stages_;
  Input input_;
  Variant variant_;
  /// Null without `Input::cache`.
  std::unique_ptr<cache::Store> store_;
  ir::Program program_;
  slicer::StatementIndex index_;
  mutable std::unique_ptr<tcfg::ThreadedCfg> cfg_;
  mutable std::unique_ptr<tpdg::Graph> graph_;
  mutable std::unique_ptr<slicer::Slicer> slicer_;
  mutable std::atomic<bool> hasSlicer_ = false;
  mutable std::shared_ptr<const std::vector<SourceFile>> sources_;
  mutable std::array<std::once_flag, 5> built_;
  mutable std::unique_ptr<ir::Executable> executable_;
  mutable std::unique_ptr<machine::Layout> layout_;
  mutable Table<tcfg::ThreadId, ThreadOrigin> origins_;
};

}  // namespace weft::api
