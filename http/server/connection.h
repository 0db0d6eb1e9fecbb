#pragma once

#include <span>

#include "http/server/request_parser.h"
#include "http/server/server.h"

namespace troth::http {

// One client's HTTP, over a byte stream that a subclass supplies. It takes one request at a time.
class Connection : public std::enable_shared_from_this<Connection> {
 public:
  // What a server's connections share. A closed connection never touches it.
  struct Shared {
    runtime::Clock& clock;
    ServerOptions options;
    std::function<void(Connection&)> closed;
    Handler* handler = nullptr;
    ServerCounters counters;
    uint64_t unfinished_body_bytes = 0;
  };

  explicit Connection(Shared& shared);
  virtual ~Connection() = default;

  // Once the stream is ready. With a refusal, that is all that the client gets.
  void start(const std::optional<Response>& refusal);
  void check_deadline(Millis steady);
  // Closes now if it is idle, and otherwise after its answer.
  void wind_down();
  void close();
  bool closed() const { return phase_ == Phase::Closed; }

  // See Exchange.
  void respond(const Response& response);
  void begin_stream(const Response& head);
  void write(std::string_view bytes, runtime::Task sent);
  void end_stream();
  void on_hang_up(runtime::Task task);

 protected:
  // Each ends later in did_read() or did_write(), with 0 bytes for a stream that has ended or failed.
  virtual void read_some(std::span<char> buffer) = 0;
  virtual void write_some(std::string_view bytes) = 0;
  virtual void stop_sending() = 0;
  virtual void close_stream() = 0;

  void did_read(size_t bytes);
  void did_write(size_t bytes);

 private:
  enum class Phase : uint8_t {
    Idle,
    Receiving,
    Answering,  // a handler has the request
    Answered,   // the whole answer is queued
    Lingering,  // reading to the end, since a close with unread input could destroy the answer
    Closed,
  };

  void read();
  void parse();
  void receive_body();
  void dispatch();
  void refuse(const Response& response);
  void append_head(const Response& response, std::optional<size_t> length);
  void append_piece(std::string_view bytes);
  void flush();
  void finish_answer();
  void did_send_all();
  void await_next_request();
  void count_body_bytes(uint64_t bytes);
  void allow(Millis time) { deadline_ = shared_.clock.steady() + time; }

  Shared& shared_;
  RequestParser parser_;
  Phase phase_ = Phase::Idle;
  Millis deadline_ = 0;

  std::array<char, 4096> buffer_;
  std::string input_;
  bool reading_ = false;
  bool input_ended_ = false;
  bool screened_ = false;
  uint64_t body_bytes_ = 0;

  std::string queued_;
  std::string sending_;
  size_t sent_bytes_ = 0;
  bool keep_alive_ = true;
  bool head_only_ = false;
  bool http_1_0_ = false;
  runtime::Task sent_;
  runtime::Task hung_up_;
};

}  // namespace troth::http
