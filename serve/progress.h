#pragma once

#include "serve/channel.h"

namespace weft::serve {

/// The editor's display of one load, with its button to cancel. Any thread may call.
class LoadProgress {
 public:
  /// Thrown out of the load, by `report`.
  struct Cancelled {};

  /// With no channel, nothing is shown. `token` is also the id of the request that creates the display.
  LoadProgress(Channel* channel, std::string token);

  const std::string& token() const { return token_; }
  /// The editor has created the display. Nothing may be sent to it before.
  void show();
  void report(const std::string& stage);
  void cancel();
  void end(const std::string& outcome);

 private:
  void send(Json value);

  Channel* channel_;
  std::string token_;
  std::mutex mutex_;
  std::string message_;
  bool isShown_ = false;
  bool isCancelled_ = false;
  bool hasEnded_ = false;
};

}  // namespace weft::serve
