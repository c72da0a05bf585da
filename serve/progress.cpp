#include "serve/progress.h"

namespace weft::serve {

LoadProgress::LoadProgress(Channel* channel, std::string token)
    : channel_(channel), token_(std::move(token)) {
  if (channel_ != nullptr) channel_->request(token_, "window/workDoneProgress/create", {{"token", token_}});
}

void LoadProgress::send(Json value) {
  value["message"] = message_;
  if (isShown_) channel_->notify("$/progress", {{"token", token_}, {"value", std::move(value)}});
}

void LoadProgress::show() {
  const std::scoped_lock lock(mutex_);
  if (channel_ == nullptr || std::exchange(isShown_, true)) return;
  send({{"kind", "begin"}, {"title", "weft"}, {"cancellable", true}});
  if (hasEnded_) send({{"kind", "end"}});
}

void LoadProgress::report(const std::string& stage) {
  const std::scoped_lock lock(mutex_);
  if (hasEnded_) return;
  if (isCancelled_) throw Cancelled();
  message_ = stage;
  send({{"kind", "report"}});
}

void LoadProgress::cancel() {
  const std::scoped_lock lock(mutex_);
  isCancelled_ = true;
}

void LoadProgress::end(const std::string& outcome) {
  const std::scoped_lock lock(mutex_);
  hasEnded_ = true;
  message_ = outcome;
  send({{"kind", "end"}});
}

}  // namespace weft::serve
