// JSON-RPC messages, each after a `Content-Length` header: the base protocol of LSP.
#pragma once

#include <iosfwd>
#include <mutex>
#include <nlohmann/json.hpp>
#include <optional>

namespace weft::serve {

using Json = nlohmann::json;

/// What a request is answered with if it fails. The codes are the protocol's.
class Failure : public std::runtime_error {
 public:
  enum Code : std::int32_t {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    ContentModified = -32801,
    RequestFailed = -32803,
  };

  Failure(Code code, const std::string& message) : std::runtime_error(message), code_(code) {}
  /// For the exception that is being handled.
  static Failure current();

  Code code() const { return code_; }

 private:
  Code code_;
};

/// One thread reads; any may write.
class Channel {
 public:
  Channel(std::istream& in, std::ostream& out) : in_(&in), out_(&out) {}

  /// None at the end of the input. Throws `Failure` for a message that cannot be read; the next call then
  /// looks for the next header.
  std::optional<Json> read();

  void reply(const Json& id, Json result);
  void refuse(const Json& id, const Failure& failure);
  void request(const Json& id, const std::string& method, Json params);
  void notify(const std::string& method, Json params);
  /// Has the editor show an error to the user.
  void complain(const std::string& message);

 private:
  bool readLine(std::string& line);
  void write(Json message);

  std::istream* in_;
  std::ostream* out_;
  std::mutex writing_;
};

}  // namespace weft::serve
