// The requests about the program. Each takes the protocol's parameters, and gives its result.
#pragma once

#include "serve/settings.h"
#include "serve/translator.h"

namespace weft::serve {

/// For one request. Its functions throw `Failure`, and `Json::exception` for parameters of the wrong shape.
class Answers {
 public:
  using Method = Json (Answers::*)(const Json&);

  /// Null for a request that is not about the program.
  static Method methodNamed(const std::string& name);

  Answers(Snapshot& snapshot, const Documents& documents, const Settings& settings)
      : snapshot_(&snapshot), settings_(settings), translator_(snapshot, documents) {}

 private:
  Json root(const Json& params);
  Json sources(const Json& params);
  Json uses(const Json& params);
  Json highlights(const Json& params);
  Json hover(const Json& params);

  std::optional<Expression> expressionAt(const Json& params);
  Json itemOf(Expression expression);
  Expression expressionOf(const Json& item);

  Snapshot* snapshot_;
  Settings settings_;
  Translator translator_;
};

}  // namespace weft::serve
