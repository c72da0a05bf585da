#pragma once

#include "serve/settings.h"
#include "serve/translator.h"

namespace weft::serve {

/// What the editor underlines: the races of the last snapshot, and the errors of a load that failed since.
class Diagnostics {
 public:
  explicit Diagnostics(Channel& channel) : channel_(&channel) {}

  /// The message of an `Error`, or nothing. Its lines without a place are shown as a message at once.
  void setErrors(const std::string& text);
  /// Sends the list of each file for which it has changed. `snapshot` may be null.
  void publish(const Snapshot* snapshot, const Documents& documents, const Settings& settings);

 private:
  struct Fault {
    std::string path;
    /// From 0.
    std::size_t line = 0;
    std::string message;
  };
  /// By URI.
  using Lists = std::map<std::string, Json>;

  void addErrors(const Documents& documents, Lists& lists);

  Channel* channel_;
  std::vector<Fault> errors_;
  /// The text that the errors are about, from when they were first published.
  std::optional<Documents> faulty_;
  Lists published_;
};

}  // namespace weft::serve
