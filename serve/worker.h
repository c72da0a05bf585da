#pragma once

#include <condition_variable>
#include <thread>

#include "serve/answers.h"
#include "serve/diagnostics.h"
#include "serve/progress.h"

namespace weft::serve {

/// A request about the program, with the state of the editor when it came.
struct Question {
  Json id;
  Answers::Method method = nullptr;
  Json params;
  Documents documents;
  Settings settings;
};

/// The thread that has the program, so that the one that reads messages never waits for it. It loads first,
/// then answers questions in their order, and then publishes diagnostics. Its public functions return at
/// once.
class Worker {
 public:
  Worker(Channel& channel, Input input, bool showsProgress);
  Worker(const Worker&) = delete;
  Worker(Worker&&) = delete;
  Worker& operator=(const Worker&) = delete;
  Worker& operator=(Worker&&) = delete;
  /// Waits for the stage or the question that is running.
  ~Worker();

  /// Gives up a load that is running.
  void reload();
  void ask(Question question);
  /// Brings the diagnostics in line with the editor's text and settings.
  void update(Documents documents, const Settings& settings);
  /// Refuses a question now, whether it waits or runs.
  void cancel(const Json& id);
  /// Refuses all questions, gives up a load, and starts nothing more.
  void stop();

  /// The editor's two messages about the progress with this token.
  void showProgress(const Json& token);
  void cancelLoad(const Json& token);

 private:
  void run();
  void load(const std::shared_ptr<LoadProgress>& progress, Follow follow);
  void answer(const Question& question);
  void refuseIf(const std::function<bool(const Json& id)>& isMeant);

  Channel* channel_;
  Input input_;
  bool showsProgress_;

  // Only the worker's thread uses these two.
  std::unique_ptr<Snapshot> snapshot_;
  Diagnostics diagnostics_;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Question> questions_;
  /// The id of the question that is being answered, until it is cancelled.
  std::optional<Json> running_;
  Documents documents_;
  Settings settings_;
  bool mustLoad_ = false;
  bool mustPublish_ = false;
  bool isStopped_ = false;
  std::size_t loads_ = 0;
  std::shared_ptr<LoadProgress> progress_;
  /// Those that the editor has been asked to create.
  std::map<Json, std::shared_ptr<LoadProgress>> unshown_;
  std::thread thread_;
};

}  // namespace weft::serve
