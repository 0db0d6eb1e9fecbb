#pragma once

#include <memory>

#include "http/server/message.h"
#include "runtime/clock.h"

namespace troth::http {

class Connection;

// One request, and the right to answer it, now or later. Use it on the loop's thread alone. Once it
// has been answered or the client has gone, its methods do nothing. If it is destroyed before its
// answer is whole, the connection is cut, so that half a stream never passes for all of it.
class Exchange {
 public:
  Exchange(std::weak_ptr<Connection> connection, Request request)
      : connection_(std::move(connection)), request_(std::move(request)) {}
  Exchange(Exchange&&) = default;
  ~Exchange();

  const Request& request() const { return request_; }
  bool open() const;

  void respond(const Response& response);

  // Sends the status and headers, and `head.body` as the start of the body.
  void begin_stream(const Response& head);
  // Calls `sent` once the client has taken everything so far; never, if it has gone or a later write
  // brings a `sent` of its own.
  void write(std::string_view bytes, runtime::Task sent = nullptr);
  void end_stream();
  void abort();

  // For an answer that may be long in coming: `task` runs if the client closes its end first.
  void on_hang_up(runtime::Task task);

 private:
  std::weak_ptr<Connection> connection_;
  Request request_;
};

}  // namespace troth::http
