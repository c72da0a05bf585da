#include "api/session.h"

namespace weft {

std::vector<Result> Program::remember(const std::string& question, const std::vector<std::string>& files,
                                      const std::function<std::vector<Result>()>& ask) const {
  return session_->remember(question, files, ask);
}

}  // namespace weft
