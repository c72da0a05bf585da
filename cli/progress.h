#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace weft::cli {

/// Names the stage on standard error, once the work has taken a second.
class ProgressDisplay {
 public:
  ProgressDisplay();
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay(ProgressDisplay&&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(ProgressDisplay&&) = delete;
  ~ProgressDisplay() { stop(); }

  void begin(const std::string& stage);
  /// Clears the line. Nothing is shown afterwards.
  void stop();

 private:
  void watch();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::string stage_;
  bool stopped_ = false;
  std::thread watcher_;
};

}  // namespace weft::cli
