#pragma once

#include <optional>
#include <stdexcept>

#include "weft/program.h"
#include "weft/render.h"

namespace weft::cli {

/// The command line is wrong, whatever the files hold.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Arguments {
  std::string command;
  Input input;
  Criterion criterion;
  std::vector<std::string> properties;
  Options options;
  SliceOptions slice;
  ChopOptions chop;
  ThreadsOptions threads;
  ModelOptions model;
  VerifyOptions verify;
  CloneOptions clones;
  MatrixOf matrix = MatrixOf::Functions;
  std::string witness;
  std::vector<Place> from;
  std::vector<Place> to;
  ControlDependence relation = ControlDependence::TerminationInsensitive;
  bool intoCallers = false;
  GraphKind graph = GraphKind::Dependence;
  DumpKind dump = DumpKind::Ir;
  /// For `dump`: the object that the pointer at `to` may lead to.
  std::string object;
  std::string function;
  Format format = Format::Text;
  std::string output;
  std::string smtlib;
  bool each = false;
  bool statistics = false;
  /// 0 for all cores.
  unsigned jobs = 0;
  /// The command with all the options that its results depend on, as the cache's name for them.
  std::string question;
};

/// Gives nothing if it has printed the help or the version. Throws `UsageError`.
std::optional<Arguments> parseArguments(std::vector<std::string> words);

}  // namespace weft::cli
