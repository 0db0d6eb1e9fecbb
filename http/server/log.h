#pragma once

#include <cstdint>
#include <string_view>

namespace troth::http {

// The server's log. A message may hold others' text, which the log escapes, but never a secret.
class Log {
 public:
  enum class Level : uint8_t { Debug, Info, Warning, Error };

  virtual ~Log() = default;

  // Lets a hot path skip making its message.
  virtual bool wants(Level level) const = 0;
  // `run` is empty if the message is about no one run.
  virtual void write(Level level, std::string_view run, std::string_view message) = 0;
};

}  // namespace troth::http
