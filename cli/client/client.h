#pragma once

#include <functional>

#include "base/json.h"
#include "cli/command.h"

namespace troth::cli {

// A path and query, with each part that a user gave escaped.
class Target {
 public:
  explicit Target(std::string path) : text_(std::move(path)) {}

  // Appends a segment, before any parameter.
  Target operator/(std::string_view segment) const;
  // Appends a parameter if it has a value.
  Target with(std::string_view name, const std::optional<std::string>& value) const;
  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

struct ClientRequest {
  std::string method;
  Target target;
  std::string body;
  std::optional<std::string> idempotency_key;
  std::optional<Millis> wait;  // sent as ?wait
};

// The server answered with a problem, whose detail is the message.
class Refusal : public std::runtime_error {
 public:
  Refusal(const std::string& message, Json problem)
      : std::runtime_error(message), problem(std::move(problem)) {}

  Json problem;
};

// Talks to `troth serve`. Requests throw Refusal, or std::runtime_error if no answer came.
class Client {
 public:
  // `ca_file` may be empty, and so may `token`. Throws UsageError for a URL that is none.
  Client(std::string url, std::string token, std::string ca_file);
  // From client_flags(), TROTH_SERVER and TROTH_TOKEN.
  explicit Client(const Arguments& arguments);

  Json send(const ClientRequest& request) const;
  // Hands over a successful answer's body piece by piece.
  void stream(const ClientRequest& request, const std::function<void(std::string_view)>& take) const;
  // Follows `next` from page to page, for up to `most` items of the array named `key`.
  void for_each(const Target& target, std::string_view key, int64_t most,
                const std::function<void(const Json&)>& take) const;

 private:
  std::string origin_;
  std::string prefix_;  // where a proxy puts the API
  std::string token_;
  std::string ca_file_;
};

std::vector<Flag> client_flags();  // --server, --ca-file

}  // namespace troth::cli
