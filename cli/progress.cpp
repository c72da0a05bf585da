#include "cli/progress.h"

#include <unistd.h>

#include <iostream>

namespace weft::cli {

ProgressDisplay::ProgressDisplay() : watcher_([this] { watch(); }) {}

void ProgressDisplay::begin(const std::string& stage) {
  const std::scoped_lock lock(mutex_);
  stage_ = stage;
}

void ProgressDisplay::stop() {
  if (!watcher_.joinable()) return;
  {
    const std::scoped_lock lock(mutex_);
    stopped_ = true;
  }
  changed_.notify_one();
  watcher_.join();
}

void ProgressDisplay::watch() {
  const bool terminal = isatty(STDERR_FILENO) != 0;
  const char* const clear = "\r\x1b[K";
  std::string shown;
  std::unique_lock lock(mutex_);
  for (int seconds = 1; !changed_.wait_for(lock, std::chrono::seconds(1), [&] { return stopped_; });
       ++seconds) {
    if (terminal) std::cerr << clear << "weft: " << stage_ << " (" << seconds << " s)" << std::flush;
    // What follows a colon is a count that changes all the time.
    const std::string name = stage_.substr(0, stage_.find(':'));
    if (!terminal && shown != name) std::cerr << "weft: " << name << "...\n";
    shown = name;
  }
  if (terminal && !shown.empty()) std::cerr << clear << std::flush;
}

}  // namespace weft::cli
