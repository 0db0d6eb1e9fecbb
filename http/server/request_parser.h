#pragma once

#include <memory>

#include "base/limits.h"
#include "http/server/message.h"

namespace troth::http {

// Reads one request after another from bytes as they come.
class RequestParser {
 public:
  static constexpr size_t kMaxHeadBytes = 16 << 10;

  // The limits must outlive it.
  explicit RequestParser(const Limits& limits);
  ~RequestParser();

  // Returns how many bytes it used; give the rest again, with what follows. Throws Problem.
  size_t put(std::string_view bytes);

  bool has_head() const;
  bool done() const;
  // Once it has the head.
  bool keep_alive() const;
  bool is_http_1_0() const;
  const Request& request() const;
  // Starts on the next request.
  Request take();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace troth::http
