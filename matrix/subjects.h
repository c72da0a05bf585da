// Functions and globals as the ends of chops (thesis 10.4.1).
#pragma once

#include <map>

#include "slicer/criteria/statement_index.h"
#include "tpdg/graph.h"
#include "weft/matrix.h"

namespace weft::matrix {

/// A function or a global. Its place tells it from a `static` one of the same name.
using Subject = std::pair<Location, std::string>;

struct SubjectEnds {
  std::vector<tpdg::VertexId> sources;
  std::vector<tpdg::VertexId> targets;
};

/// The functions that can run and have statements, outside the system's headers, each with its statements. Or
/// the globals that those use, each with its writes as sources and its reads as targets; if it has only one
/// kind, that serves as both.
std::map<Subject, SubjectEnds> findSubjects(const tpdg::Graph& graph, MatrixOf of, Follow follow);

}  // namespace weft::matrix
