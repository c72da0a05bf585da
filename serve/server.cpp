#include "serve/server.h"

#include <iostream>

namespace weft::serve {
namespace {

/// The protocol's `TextDocumentSyncKind` with which each change brings the whole text.
constexpr int kWholeText = 1;

/// Null if there is none. Editors differ in what they leave out, and Lua writes an empty object as a list.
Json memberAt(const Json& object, const char* pointer) {
  const Json::json_pointer path(pointer);
  return object.contains(path) ? object.at(path) : Json();
}

}  // namespace

int Server::run() {
  while (!mustExit_) {
    try {
      const std::optional<Json> message = channel_.read();
      if (!message) break;
      handle(*message);
    } catch (const Failure& failure) {
      channel_.refuse(Json(), failure);
    }
  }
  return isShutDown_ ? 0 : 1;
}

void Server::handle(const Json& message) {
  const Json id = memberAt(message, "/id");
  const Json method = memberAt(message, "/method");
  const bool hasId = id.is_string() || id.is_number();
  if (method.is_null() && (message.contains("result") || message.contains("error"))) {
    // The server's only request creates a display of progress.
    if (worker_ && message.contains("result")) worker_->showProgress(id);
    return;
  }
  if (!method.is_string() || (message.contains("id") && !hasId)) {
    channel_.refuse(hasId ? id : Json(),
                    Failure(Failure::InvalidRequest, "this is no request or notification"));
    return;
  }
  const Json params = memberAt(message, "/params");
  try {
    hasId ? handleRequest(id, method, params) : handleNotification(method, params);
  } catch (const std::exception& error) {
    if (hasId) channel_.refuse(id, Failure::current());
    if (!hasId) std::cerr << "weft: ignored " << method << ": " << error.what() << "\n";
  }
}

void Server::handleRequest(const Json& id, const std::string& method, const Json& params) {
  if (isShutDown_) throw Failure(Failure::InvalidRequest, "the server is shut down");
  if (method == "initialize") {
    if (worker_) throw Failure(Failure::InvalidRequest, "the server is initialised already");
    channel_.reply(id, initialize(params));
  } else if (!worker_) {
    throw Failure(Failure::ServerNotInitialized, "'initialize' must come first");
  } else if (method == "shutdown") {
    worker_->stop();
    isShutDown_ = true;
    channel_.reply(id, Json());
  } else if (const Answers::Method answer = Answers::methodNamed(method)) {
    worker_->ask({id, answer, params, documents_, settings_});
  } else {
    throw Failure(Failure::MethodNotFound, "weft does not answer '" + method + "'");
  }
}

void Server::handleNotification(const std::string& method, const Json& params) {
  mustExit_ = method == "exit";
  if (!worker_ || isShutDown_) return;
  if (method == "initialized" || method == "textDocument/didSave") {
    worker_->update(documents_, settings_);
    worker_->reload();
  } else if (method == "textDocument/didOpen") {
    setText(params.at("textDocument").at("uri"), &params.at("textDocument").at("text"));
  } else if (method == "textDocument/didChange") {
    for (const Json& change : params.at("contentChanges")) {
      if (change.contains("range"))
        throw Failure(Failure::InvalidParams, "a change must bring the whole text");
      setText(params.at("textDocument").at("uri"), &change.at("text"));
    }
  } else if (method == "textDocument/didClose") {
    setText(params.at("textDocument").at("uri"), nullptr);
  } else if (method == "workspace/didChangeConfiguration") {
    configure(memberAt(params, "/settings/weft"));
    worker_->update(documents_, settings_);
  } else if (method == "$/cancelRequest") {
    worker_->cancel(params.at("id"));
  } else if (method == "window/workDoneProgress/cancel") {
    worker_->cancelLoad(params.at("token"));
  }
}

Json Server::initialize(const Json& params) {
  configure(memberAt(params, "/initializationOptions"));
  worker_.emplace(channel_, input_, memberAt(params, "/capabilities/window/workDoneProgress") == true);
  return {{"serverInfo", {{"name", "weft"}, {"version", version()}}},
          {"capabilities",
           {{"positionEncoding", "utf-16"},
            {"textDocumentSync",
             {{"openClose", true}, {"change", kWholeText}, {"save", {{"includeText", false}}}}},
            {"callHierarchyProvider", true},
            {"documentHighlightProvider", true},
            {"hoverProvider", true}}}};
}

void Server::configure(const Json& changes) {
  static const std::map<Json, Follow> kFollows{
      {"values", Follow::Values}, {"data", Follow::Data}, {"all", Follow::All}};
  static const std::map<Json, std::optional<Likelihood>> kRaces{{"none", std::nullopt},
                                                                {"likely", Likelihood::Likely},
                                                                {"possible", Likelihood::Possible},
                                                                {"all", Likelihood::Unlikely}};
  if (!changes.is_object()) return;
  for (const auto& [name, value] : changes.items()) {
    if (name == "follow" && kFollows.contains(value)) {
      settings_.follow = kFollows.at(value);
    } else if (name == "races" && kRaces.contains(value)) {
      settings_.races = kRaces.at(value);
    } else if (name == "forward" && value.is_boolean()) {
      settings_.slice.forward = value;
    } else if (name == "distance" && value.is_number_unsigned() && value <= UINT32_MAX) {
      settings_.slice.distance = value.get<std::uint32_t>();
    } else if (name == "distance" && (value.is_null() || value == false)) {
      settings_.slice.distance.reset();
    } else {
      channel_.complain("the setting " + name + " = " + value.dump() +
                        " is ignored: follow is values, data or all; races is none, likely, possible or all; "
                        "forward is true or false; and distance is a whole number, or false");
    }
  }
}

void Server::setText(const std::string& uri, const Json* text) {
  const std::string path = pathOfUri(uri);
  if (path.empty()) return;
  if (text == nullptr) {
    documents_.erase(path);
  } else {
    documents_.insert_or_assign(path,
                                std::make_shared<const Document>(uri, text->get_ref<const std::string&>()));
  }
  worker_->update(documents_, settings_);
}

}  // namespace weft::serve
