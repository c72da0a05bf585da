#pragma once

#include "slicer/reach/paths.h"

namespace weft::slicer {

/// A slicer to which criteria can be added as the result grows.
class Search {
 public:
  Search() = default;
  Search(const Search&) = delete;
  Search(Search&&) = delete;
  Search& operator=(const Search&) = delete;
  Search& operator=(Search&&) = delete;
  virtual ~Search() = default;

  /// Adds a criterion, in every calling context.
  virtual void require(VertexId vertex) = 0;
  /// Goes on until nothing is left to do, and returns the vertices that it had not found before.
  virtual std::vector<VertexId> run() = 0;
};

}  // namespace weft::slicer
