#include "cache/codec.h"

#include "cache/archive.h"

namespace weft::cache {

/// A callback is left out of a key. Nothing can load one, so no saved structure can have one.
template <class Signature>
void save(Writer& /*archive*/, const std::function<Signature>& /*callback*/) {}

namespace {

Links linksOf(const tcfg::ThreadedCfg& cfg, const tpdg::Graph* graph = nullptr) {
  return {&cfg.program,
          &cfg.program.types,
          &cfg,
          &cfg.calls,
          &cfg.memory,
          &cfg.flows,
          graph != nullptr ? &graph->modRef_ : nullptr,
          graph != nullptr ? &graph->concurrency() : nullptr,
          nullptr};
}

// The next two classes have members that are not saved. They are bound by name, so that a new one does not
// compile until it is either passed on or left out here.

template <class Cfg, class Visit>
auto visitCfg(Cfg& cfg, const Visit& visit) {
  // The program and the calls are references.
  auto& [program, pointsTo, calls, memory, functions, flows, privateAccesses, threads, synchronisation] = cfg;
  return visit(pointsTo, memory, functions, flows, privateAccesses, threads, synchronisation);
}

template <class Graph, class Visit>
auto visitGraph(Graph& graph, const Visit& visit) {
  // The last two are made on first use.
  auto& [cfg, concurrency, modRef, control, progress, tracked, coarse, forwarding, vertices, functions, calls,
         incoming, outgoing, reversed] = graph;
  return visit(cfg, *concurrency, modRef, control, *progress, tracked, coarse, *forwarding, vertices,
               functions, calls, incoming);
}

template <class Value>
Value decoded(std::string_view bytes, const Links& links = {}) {
  Value value;
  decode(bytes, links, value);
  return value;
}

}  // namespace

std::string bytesOf(const Input& input) { return encode({}, input); }

std::string bytesOf(const std::vector<frontend::CompileJob>& jobs, const std::vector<std::string>& remarks) {
  return encode({}, jobs, remarks);
}

std::string bytesOf(const std::vector<FileState>& files) { return encode({}, files); }

std::string_view decodeFiles(std::string_view bytes, std::vector<FileState>& files) {
  return decode(bytes, {}, files);
}

std::string bytesOf(const ir::Program& program) { return encode({}, program); }

ir::Program decodeProgram(std::string_view bytes) { return decoded<ir::Program>(bytes); }

std::string bytesOf(const ir::Executable& executable) { return encode({}, executable); }

ir::Executable decodeExecutable(std::string_view bytes) { return decoded<ir::Executable>(bytes); }

std::string bytesOf(const tcfg::ThreadedCfg& cfg) {
  return visitCfg(cfg, [&](const auto&... members) { return encode(linksOf(cfg), members...); });
}

std::unique_ptr<tcfg::ThreadedCfg> decodeCfg(std::string_view bytes, const ir::Program& program) {
  auto cfg = std::make_unique<tcfg::ThreadedCfg>(program);
  visitCfg(*cfg, [&](auto&... members) { decode(bytes, linksOf(*cfg), members...); });
  return cfg;
}

std::string bytesOf(const tpdg::Graph& graph) {
  return visitGraph(graph,
                    [&](const auto&... members) { return encode(linksOf(graph.cfg(), &graph), members...); });
}

std::unique_ptr<tpdg::Graph> decodeGraph(std::string_view bytes, const tcfg::ThreadedCfg& cfg) {
  auto graph = std::make_unique<tpdg::Graph>();
  graph->concurrency_.emplace();
  graph->progress_.emplace();
  graph->forwarding_.emplace();
  visitGraph(*graph, [&](auto&... members) { decode(bytes, linksOf(cfg, graph.get()), members...); });
  return graph;
}

std::string bytesOf(const slicer::SavedSummaries& summaries) { return encode({}, summaries); }

slicer::SavedSummaries decodeSummaries(std::string_view bytes) {
  return decoded<slicer::SavedSummaries>(bytes);
}

std::string bytesOf(const slicer::RefutationMemory& memory) {
  std::string bytes;
  for (const auto& batch : memory.all()) bytes += encode({}, *batch);
  return bytes;
}

void decodeRefutations(std::string_view bytes, slicer::RefutationMemory& memory) {
  while (!bytes.empty()) {
    const auto batch = std::make_shared<slicer::RefutationBatch>();
    bytes = decode(bytes, {}, *batch);
    memory.add(batch);
  }
}

std::string bytesOf(const std::vector<Result>& results) { return encode({}, results); }

std::vector<Result> decodeResults(std::string_view bytes, const decltype(Result::sources)& sources) {
  Links links;
  std::get<decltype(Result::sources)>(links) = sources;
  return decoded<std::vector<Result>>(bytes, links);
}

}  // namespace weft::cache
