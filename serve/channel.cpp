#include "serve/channel.h"

#include <boost/algorithm/string.hpp>
#include <charconv>
#include <iostream>

namespace weft::serve {
namespace {

/// Twice the largest file that weft reads, for the escapes.
constexpr std::size_t kLongestMessage = std::size_t{512} << 20U;
constexpr std::size_t kLongestHeader = 1024;
/// Copying JSON recurses. No message of the protocol that we read comes near this.
constexpr int kDeepestNesting = 100;

}  // namespace

Failure Failure::current() {
  try {
    throw;
  } catch (const Failure& failure) {
    return failure;
  } catch (const Json::exception& error) {
    return {InvalidParams, error.what()};
  } catch (const std::exception& error) {
    return {RequestFailed, error.what()};
  }
}

/// Keeps only the end of a long line, since that is where a header follows the rest of a broken message.
bool Channel::readLine(std::string& line) {
  line.clear();
  for (char letter = 0; in_->get(letter);) {
    if (letter == '\n') {
      boost::trim(line);
      return true;
    }
    if (line.size() == 2 * kLongestHeader) line.erase(0, kLongestHeader);
    line += letter;
  }
  return false;
}

std::optional<Json> Channel::read() {
  std::optional<std::size_t> length;
  for (std::string line; !length || !line.empty();) {
    if (!readLine(line)) return std::nullopt;
    const auto name = boost::ifind_last(line, "Content-Length:");
    if (name.empty()) continue;
    const std::string number = boost::trim_copy(std::string(name.end(), line.end()));
    const auto [end, error] = std::from_chars(number.data(), number.data() + number.size(), length.emplace());
    if (error != std::errc() || *end != '\0' || *length > kLongestMessage)
      throw Failure(Failure::ParseError, "'" + number + "' is not the length of a message");
  }
  std::string body(*length, '\0');
  if (!in_->read(body.data(), std::ssize(body))) return std::nullopt;
  try {
    return Json::parse(body, [](int depth, Json::parse_event_t /*event*/, const Json& /*value*/) {
      if (depth > kDeepestNesting) throw Failure(Failure::ParseError, "the message is nested too deeply");
      return true;
    });
  } catch (const Json::exception& error) {
    throw Failure(Failure::ParseError, error.what());
  }
}

void Channel::write(Json message) {
  message["jsonrpc"] = "2.0";
  const std::string body = message.dump(-1, ' ', false, Json::error_handler_t::replace);
  const std::scoped_lock lock(writing_);
  *out_ << "Content-Length: " << body.size() << "\r\n\r\n" << body << std::flush;
}

void Channel::reply(const Json& id, Json result) { write({{"id", id}, {"result", std::move(result)}}); }

void Channel::refuse(const Json& id, const Failure& failure) {
  write({{"id", id}, {"error", {{"code", failure.code()}, {"message", failure.what()}}}});
}

void Channel::request(const Json& id, const std::string& method, Json params) {
  write({{"id", id}, {"method", method}, {"params", std::move(params)}});
}

void Channel::notify(const std::string& method, Json params) {
  write({{"method", method}, {"params", std::move(params)}});
}

void Channel::complain(const std::string& message) {
  notify("window/showMessage", {{"type", 1}, {"message", "weft: " + message}});
}

}  // namespace weft::serve
