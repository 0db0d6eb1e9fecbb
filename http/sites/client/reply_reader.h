#pragma once

#include <memory>
#include <string>

#include "base/limits.h"

namespace troth::http {

// What came of one request.
struct HttpReply {
  enum class Kind : uint8_t {
    Whole,
    Unreadable,  // too large or not HTTP; `status` is 0 unless that much was read
    Lost,        // the request may have arrived, and no whole reply did
    Unsent,
  };

  Kind kind = Kind::Whole;
  int status = 0;
  std::string body;
  bool is_text = false;  // by its Content-Type
  std::string retry_after;
  std::string failure;      // unless it is whole
  bool was_resent = false;  // after a connection broke, so the peer may have had the request twice
};

// Reads one HTTP/1.1 reply after another from a connection's bytes, passing over interim ones.
class ReplyReader {
 public:
  explicit ReplyReader(const Limits& limits);
  ~ReplyReader();

  // True once there is a reply to take().
  bool feed(std::string_view bytes);
  // The peer has closed. True if that ends a reply.
  bool feed_end();
  // Whether any byte has come since the last take().
  bool started() const;
  // Before take(): whether the connection can carry another request.
  bool reusable() const;
  HttpReply take();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace troth::http
