// What the functions of `Program` share: they turn options into requests, and outcomes into results.
#pragma once

#include "api/analysis.h"
#include "machine/code.h"
#include "slicer/explain/why.h"

namespace weft {

/// Where the paths of a question start or end.
struct Ends {
  /// Those at the places themselves. Ascending.
  std::vector<tpdg::VertexId> vertices;
  std::vector<slicer::Probe> probes;

  Ends(std::vector<tpdg::VertexId> own = {}, std::vector<slicer::Probe> probed = {});
  explicit Ends(const slicer::Seeds& seeds) : Ends(seeds.all(), seeds.probes) {}
  /// With the vertices that stand in for the probes. Ascending.
  std::vector<tpdg::VertexId> all() const;
  /// `all`, without the tests that only decide whether a probe's place runs.
  std::vector<tpdg::VertexId> values() const;
  /// Adds the place of each probe whose vertex is in the slice.
  void showIn(const tpdg::Graph& graph, slicer::Slice& slice) const;
};

class Program::Session : public api::Analysis {
 public:
  using Analysis::Analysis;

  /// The session that answers a question about what these vertices influence.
  const Session& forSources(const std::vector<tpdg::VertexId>& sources) const;
  /// The session that makes a reduction with these options.
  const Session& forReduction(const Options& options) const;

  std::vector<tpdg::VertexId> verticesOf(const std::vector<source::StatementId>& statements) const;
  Ends sourcesAt(const std::vector<Place>& places, Follow follow) const;
  /// Only with the probes whose edges the request follows.
  Ends targetsAt(const std::vector<Place>& places, const slicer::Request& asked) const;
  /// Adds notes on the places that cannot run.
  void noteIdle(const std::vector<Place>& places, std::vector<std::string>& notes) const;
  slicer::Request request(const Options& options, Preserve byDefault) const;
  void limitDistance(std::uint32_t limit, const Ends& seeds, slicer::Direction direction,
                     const slicer::Request& asked, slicer::Slice& slice) const;

  Result emptyResult(Result::Kind kind) const;
  Result finish(Result::Kind kind, slicer::Outcome outcome, const Ends& seeds, slicer::Direction direction,
                const slicer::Request& asked, const Options& options) const;
  Explanation explanationOf(const slicer::Reasoning& reasoning, const Ends& sources,
                            const Ends& targets) const;

  // reductions.cpp
  /// Throws `Error` for a criterion that the options do not preserve.
  slicer::Seeds seedsOf(const Criterion& criterion, const Options& options) const;
  /// Makes the files of a reduction.
  using Writer = std::function<std::vector<OutputFile>(const slicer::Outcome&)>;
  /// `write` may be empty.
  Result reduce(Result::Kind kind, const slicer::Seeds& seeds, const Options& options,
                const Writer& write) const;
  Result reduceText(const slicer::Seeds& seeds, const Options& options) const;
  /// Calls `make` for each assertion, in parallel.
  std::vector<Result> forEachAssertion(const std::function<Result(const slicer::Seeds&)>& make) const;

  // verification.cpp
  Result model(const slicer::Seeds& seeds, const machine::Property& property, const Options& options,
               const ModelOptions& model) const;
  /// One result for each pair of a property and its seeds.
  std::vector<Result> verify(const std::vector<std::pair<machine::Property, slicer::Seeds>>& questions,
                             const VerifyOptions& options) const;

 private:
  Result wholeResult(Result::Kind kind) const;
  static std::vector<std::string> coverageOf(const Options& options);
  std::vector<source::StatementId> neverRan(const Options& options) const;

  mutable slicer::VertexSet origins_;
  mutable std::unique_ptr<Session> uncut_;
  mutable std::unique_ptr<Session> withNumbers_;
  mutable std::once_flag foundOrigins_;
  mutable std::once_flag builtUncut_;
  mutable std::once_flag builtWithNumbers_;
};

}  // namespace weft
