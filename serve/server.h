// `weft serve`: the Language Server Protocol over two streams. See docs/design/serve.md.
#pragma once

#include "serve/worker.h"

namespace weft::serve {

/// Reads the editor's messages, keeps its documents and settings, and passes its questions on to the worker.
class Server {
 public:
  Server(Input input, const Settings& settings, std::istream& in, std::ostream& out)
      : input_(std::move(input)), settings_(settings), channel_(in, out) {}

  /// Until `exit` or the end of the input. Gives the exit status: 0 after `shutdown`, else 1.
  int run();

 private:
  void handle(const Json& message);
  void handleRequest(const Json& id, const std::string& method, const Json& params);
  void handleNotification(const std::string& method, const Json& params);
  Json initialize(const Json& params);
  void configure(const Json& changes);
  /// With no text, the document is closed.
  void setText(const std::string& uri, const Json* text);

  Input input_;
  Settings settings_;
  Channel channel_;
  Documents documents_;
  /// From `initialize` on.
  std::optional<Worker> worker_;
  bool isShutDown_ = false;
  bool mustExit_ = false;
};

}  // namespace weft::serve
