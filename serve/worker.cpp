#include "serve/worker.h"

namespace weft::serve {

Worker::Worker(Channel& channel, Input input, bool showsProgress)
    : channel_(&channel),
      input_(std::move(input)),
      showsProgress_(showsProgress),
      diagnostics_(channel),
      thread_([this] { run(); }) {}

Worker::~Worker() {
  stop();
  thread_.join();
}

void Worker::reload() {
  const std::scoped_lock lock(mutex_);
  mustLoad_ = true;
  if (progress_) progress_->cancel();
  changed_.notify_one();
}

void Worker::ask(Question question) {
  const std::scoped_lock lock(mutex_);
  questions_.push_back(std::move(question));
  changed_.notify_one();
}

void Worker::update(Documents documents, const Settings& settings) {
  const std::scoped_lock lock(mutex_);
  documents_ = std::move(documents);
  settings_ = settings;
  mustPublish_ = true;
  changed_.notify_one();
}

void Worker::refuseIf(const std::function<bool(const Json& id)>& isMeant) {
  const auto refuse = [&](const Json& id) {
    if (isMeant(id)) channel_->refuse(id, Failure(Failure::RequestCancelled, "cancelled"));
    return isMeant(id);
  };
  if (running_ && refuse(*running_)) running_.reset();
  std::erase_if(questions_, [&](const Question& question) { return refuse(question.id); });
}

void Worker::cancel(const Json& id) {
  const std::scoped_lock lock(mutex_);
  refuseIf([&](const Json& other) { return other == id; });
}

void Worker::stop() {
  const std::scoped_lock lock(mutex_);
  isStopped_ = true;
  refuseIf([](const Json& /*id*/) { return true; });
  if (progress_) progress_->cancel();
  changed_.notify_one();
}

void Worker::showProgress(const Json& token) {
  const std::scoped_lock lock(mutex_);
  if (const auto entry = unshown_.extract(token)) entry.mapped()->show();
}

void Worker::cancelLoad(const Json& token) {
  const std::scoped_lock lock(mutex_);
  if (progress_ && token == progress_->token()) progress_->cancel();
}

void Worker::run() {
  for (std::unique_lock lock(mutex_);; lock.lock()) {
    changed_.wait(lock, [&] { return isStopped_ || mustLoad_ || !questions_.empty() || mustPublish_; });
    if (isStopped_) return;
    if (std::exchange(mustLoad_, false)) {
      const Follow follow = settings_.follow;
      const auto progress = progress_ = std::make_shared<LoadProgress>(showsProgress_ ? channel_ : nullptr,
                                                                       "load " + std::to_string(++loads_));
      if (showsProgress_) unshown_[progress->token()] = progress;
      mustPublish_ = true;
      lock.unlock();
      load(progress, follow);
    } else if (!questions_.empty()) {
      const Question question = std::move(questions_.front());
      questions_.pop_front();
      running_ = question.id;
      lock.unlock();
      answer(question);
    } else {
      const Documents documents = documents_;
      const Settings settings = settings_;
      mustPublish_ = false;
      lock.unlock();
      diagnostics_.publish(snapshot_.get(), documents, settings);
    }
  }
}

/// Unless the load gets through, the last snapshot goes on answering.
void Worker::load(const std::shared_ptr<LoadProgress>& progress, Follow follow) {
  Input input = input_;
  input.progress = [progress](const std::string& stage) { progress->report(stage); };
  try {
    snapshot_ = std::make_unique<Snapshot>(input, follow, snapshot_ ? snapshot_->nextNumber() : 0);
    diagnostics_.setErrors("");
    progress->end("ready");
  } catch (const LoadProgress::Cancelled&) {
    progress->end("cancelled");
  } catch (const std::exception& error) {
    diagnostics_.setErrors(error.what());
    progress->end("the program has errors");
  }
}

void Worker::answer(const Question& question) {
  Json result;
  std::optional<Failure> failure;
  try {
    if (snapshot_) {
      Answers answers(*snapshot_, question.documents, question.settings);
      result = std::invoke(question.method, answers, question.params);
    }
  } catch (...) {
    failure = Failure::current();
  }
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(running_, std::nullopt)) return;
  failure ? channel_->refuse(question.id, *failure) : channel_->reply(question.id, std::move(result));
}

}  // namespace weft::serve
