// The saved analysis of one input. See docs/design/cache.md.
#pragma once

#include "cache/codec.h"
#include "cache/entries.h"

namespace weft::cache {

/// Each `load` gives nothing if the entry is missing, damaged or outdated. Each `save` tells whether it has
/// written one. The program comes first: until it is loaded or saved, nothing else can be. After that, any
/// number of threads may use the store at once.
class Store {
 public:
  /// `variant` tells apart the ways to load one input. `jobs` and `remarks` are what has been read from the
  /// input's build. Throws `Error` if `Input::cache` cannot be made a folder.
  Store(const Input& input, unsigned variant, const std::vector<frontend::CompileJob>& jobs,
        const std::vector<std::string>& remarks);

  /// `files` is the log of the front end. Nothing is saved if one of them has changed since.
  std::optional<ir::Program> loadProgram();
  bool save(const ir::Program& program, const FileLog& files);

  /// It is made from the same files as the program.
  std::optional<ir::Executable> loadExecutable() const;
  bool save(const ir::Executable& executable) const;
  std::unique_ptr<tcfg::ThreadedCfg> loadCfg(const ir::Program& program) const;
  bool save(const tcfg::ThreadedCfg& cfg) const;
  std::unique_ptr<tpdg::Graph> loadGraph(const tcfg::ThreadedCfg& cfg) const;
  bool save(const tpdg::Graph& graph) const;
  std::optional<slicer::SavedSummaries> loadSummaries(bool liveness, Follow follow) const;
  bool save(bool liveness, Follow follow, const slicer::SavedSummaries& summaries) const;
  bool loadRefutations(slicer::RefutationMemory& memory) const;
  bool save(const slicer::RefutationMemory& memory) const;

  /// `files` is the log of what the question has read, beyond the program.
  std::optional<std::vector<Result>> loadAnswer(const std::string& question,
                                                const decltype(Result::sources)& sources) const;
  bool save(const std::string& question, const std::vector<Result>& answer, const FileLog& files) const;

 private:
  /// For the entries that were made from the program.
  std::optional<Entries::Entry> read(const std::string& name) const;
  bool write(const std::string& name, std::string_view payload) const;

  Entries entries_;
  /// The stamp of the program.
  Digest setting_;
  /// The program's checksum, which is the stamp of all other entries; and the files that it was made from.
  std::optional<Digest> program_;
  std::vector<FileState> files_;
};

}  // namespace weft::cache
