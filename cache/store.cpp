#include "cache/store.h"

#include <fmt/format.h>

#include "cache/identity.h"
#include "weft/error.h"

namespace weft::cache {
namespace {

/// What the user has said picks the folder, so other flags get one of their own. Anything that may change
/// behind their back goes into the stamp, so its entries are replaced.
std::filesystem::path folderOf(Input input, unsigned variant) {
  const std::filesystem::path root = std::exchange(input.cache, {});
  std::error_code error;
  std::filesystem::create_directories(root, error);
  if (error) throw Error(root.string() + ": cannot be the folder of a cache: " + error.message());
  return root /
         digestOf(fmt::format("{}{}{}", bytesOf(input), variant, std::filesystem::current_path().string()))
             .hex();
}

/// For a payload that begins with the states of files: the rest of it, if they are unchanged.
std::optional<std::string_view> ifCurrent(const std::optional<Entries::Entry>& entry,
                                          std::vector<FileState>& files) {
  if (!entry) return std::nullopt;
  const std::string_view rest = decodeFiles(entry->payload(), files);
  return areUnchanged(files) ? std::optional(rest) : std::nullopt;
}

std::string nameOfSummaries(bool liveness, Follow follow) {
  return fmt::format("summaries-{:d}{}", liveness, static_cast<int>(follow));
}

std::string nameOfAnswer(const std::string& question) { return "answer-" + digestOf(question).hex(); }

}  // namespace

Store::Store(const Input& input, unsigned variant, const std::vector<frontend::CompileJob>& jobs,
             const std::vector<std::string>& remarks)
    : entries_(folderOf(input, variant)), setting_(digestOf(bytesOf(jobs, remarks) + identityOfTools())) {}

std::optional<Entries::Entry> Store::read(const std::string& name) const {
  return program_ ? entries_.read(name, *program_) : std::nullopt;
}

bool Store::write(const std::string& name, std::string_view payload) const {
  return program_ && entries_.write(name, *program_, payload);
}

std::optional<ir::Program> Store::loadProgram() {
  const std::optional<Entries::Entry> entry = entries_.read("program", setting_);
  const std::optional<std::string_view> bytes = ifCurrent(entry, files_);
  if (!entry || !bytes) return std::nullopt;
  program_ = entry->checksum;
  return decodeProgram(*bytes);
}

bool Store::save(const ir::Program& program, const FileLog& files) {
  files_ = files.states();
  if (!areUnchanged(files_)) return false;
  // Another command may have saved the same program in the meantime, and what it has added still holds.
  const std::string payload = bytesOf(files_) + bytesOf(program);
  if (const auto saved = entries_.read("program", setting_); saved && saved->payload() == payload) {
    program_ = saved->checksum;
  } else {
    entries_.clear();
    program_ = entries_.write("program", setting_, payload);
  }
  return program_.has_value();
}

std::optional<ir::Executable> Store::loadExecutable() const {
  const std::optional<Entries::Entry> entry = read("executable");
  return entry ? std::optional(decodeExecutable(entry->payload())) : std::nullopt;
}

bool Store::save(const ir::Executable& executable) const {
  return areUnchanged(files_) && write("executable", bytesOf(executable));
}

std::unique_ptr<tcfg::ThreadedCfg> Store::loadCfg(const ir::Program& program) const {
  const std::optional<Entries::Entry> entry = read("threads");
  return entry ? decodeCfg(entry->payload(), program) : nullptr;
}

bool Store::save(const tcfg::ThreadedCfg& cfg) const { return write("threads", bytesOf(cfg)); }

std::unique_ptr<tpdg::Graph> Store::loadGraph(const tcfg::ThreadedCfg& cfg) const {
  const std::optional<Entries::Entry> entry = read("graph");
  return entry ? decodeGraph(entry->payload(), cfg) : nullptr;
}

bool Store::save(const tpdg::Graph& graph) const { return write("graph", bytesOf(graph)); }

std::optional<slicer::SavedSummaries> Store::loadSummaries(bool liveness, Follow follow) const {
  const std::optional<Entries::Entry> entry = read(nameOfSummaries(liveness, follow));
  return entry ? std::optional(decodeSummaries(entry->payload())) : std::nullopt;
}

bool Store::save(bool liveness, Follow follow, const slicer::SavedSummaries& summaries) const {
  return write(nameOfSummaries(liveness, follow), bytesOf(summaries));
}

bool Store::loadRefutations(slicer::RefutationMemory& memory) const {
  const std::optional<Entries::Entry> entry = read("refutations");
  if (entry) decodeRefutations(entry->payload(), memory);
  return entry.has_value();
}

bool Store::save(const slicer::RefutationMemory& memory) const {
  return write("refutations", bytesOf(memory));
}

std::optional<std::vector<Result>> Store::loadAnswer(const std::string& question,
                                                     const decltype(Result::sources)& sources) const {
  const std::optional<Entries::Entry> entry = read(nameOfAnswer(question));
  std::vector<FileState> files;
  const std::optional<std::string_view> bytes = ifCurrent(entry, files);
  return bytes ? std::optional(decodeResults(*bytes, sources)) : std::nullopt;
}

bool Store::save(const std::string& question, const std::vector<Result>& answer, const FileLog& files) const {
  // A question may have read the sources once more, for another variant of the program.
  return areUnchanged(files_) && areUnchanged(files.states()) &&
         write(nameOfAnswer(question), bytesOf(files.states()) + bytesOf(answer));
}

}  // namespace weft::cache
