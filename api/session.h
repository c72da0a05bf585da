// What the functions of `Program` share: they turn options into requests, and outcomes into results.
#pragma once

#include "api/analysis.h"
#include "machine/code.h"
#include "slicer/explain/why.h"

namespace weft {

class Program::Session : public api::Analysis {
 public:
  using Analysis::Analysis;

  /// The session that answers a question about what these vertices influence.
  const Session& forSources(const std::vector<tpdg::VertexId>& sources) const;
  /// The session that makes a reduction with these options.
  const Session& forReduction(const Options& options) const;

  std::vector<tpdg::VertexId> verticesOf(const std::vector<source::StatementId>& statements) const;
  std::vector<tpdg::VertexId> ends(const std::vector<Place>& places, bool source, Follow follow) const;
  /// Adds notes on the places that cannot run.
  void noteIdle(const std::vector<Place>& places, std::vector<std::string>& notes) const;
  slicer::Request request(const Options& options, Preserve byDefault) const;
  void limitDistance(std::uint32_t limit, const std::vector<tpdg::VertexId>& seeds,
                     slicer::Direction direction, const slicer::Request& asked, slicer::Slice& slice) const;

  Result emptyResult(Result::Kind kind) const;
  Result finish(Result::Kind kind, slicer::Outcome outcome, const std::vector<tpdg::VertexId>& seeds,
                slicer::Direction direction, const slicer::Request& asked, const Options& options) const;
  Explanation explanationOf(const slicer::Reasoning& reasoning, const std::vector<tpdg::VertexId>& sources,
                            const std::vector<tpdg::VertexId>& targets) const;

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
