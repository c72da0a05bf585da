// The bytes of all that the cache holds. Each `decode` needs what the same build of weft has encoded.
#pragma once

#include "cache/file_log.h"
#include "ir/executable.h"
#include "slicer/pruning/refutation_memory.h"
#include "weft/input.h"
#include "weft/result.h"

namespace weft::cache {

/// These two are only compared. They leave callbacks out.
std::string bytesOf(const Input& input);
std::string bytesOf(const std::vector<frontend::CompileJob>& jobs, const std::vector<std::string>& remarks);

std::string bytesOf(const std::vector<FileState>& files);
/// Gives the bytes that follow.
std::string_view decodeFiles(std::string_view bytes, std::vector<FileState>& files);

std::string bytesOf(const ir::Program& program);
ir::Program decodeProgram(std::string_view bytes);

std::string bytesOf(const ir::Executable& executable);
ir::Executable decodeExecutable(std::string_view bytes);

std::string bytesOf(const tcfg::ThreadedCfg& cfg);
std::unique_ptr<tcfg::ThreadedCfg> decodeCfg(std::string_view bytes, const ir::Program& program);

std::string bytesOf(const tpdg::Graph& graph);
std::unique_ptr<tpdg::Graph> decodeGraph(std::string_view bytes, const tcfg::ThreadedCfg& cfg);

std::string bytesOf(const slicer::SavedSummaries& summaries);
slicer::SavedSummaries decodeSummaries(std::string_view bytes);

std::string bytesOf(const slicer::RefutationMemory& memory);
void decodeRefutations(std::string_view bytes, slicer::RefutationMemory& memory);

/// Without `Result::sources`.
std::string bytesOf(const std::vector<Result>& results);
std::vector<Result> decodeResults(std::string_view bytes, const decltype(Result::sources)& sources);

}  // namespace weft::cache
