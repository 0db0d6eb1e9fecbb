#include "http/server/connection.h"

#include <charconv>
#include <utility>

#include "base/check.h"

namespace troth::http {
namespace {

constexpr Millis kNever = INT64_MAX;
constexpr Millis kLinger = 5000;
constexpr uint64_t kBodyStep = 64 << 10;
constexpr size_t kMaxReadAhead = 64 << 10;
constexpr size_t kMaxIdleBuffer = 16 << 10;
// All connections together may hold this many bodies of the largest size while they arrive.
constexpr uint64_t kLargestBodies = 64;

}  // namespace

Connection::Connection(Shared& shared) : shared_(shared), parser_(shared.options.limits) {
  allow(shared.options.stall_timeout);
}

void Connection::start(const std::optional<Response>& refusal) {
  if (closed()) return;
  if (refusal) refuse(*refusal);
  read();
}

// A read stays pending while a handler works, which is how a hang-up is seen.
void Connection::read() {
  if (reading_ || input_ended_ || closed() || input_.size() > kMaxReadAhead) return;
  reading_ = true;
  read_some(buffer_);
}

void Connection::did_read(size_t bytes) {
  reading_ = false;
  if (closed()) return;
  if (bytes == 0) {
    input_ended_ = true;
    // A client may close its own half and still expect the answer.
    if (hung_up_ || (phase_ != Phase::Answering && phase_ != Phase::Answered)) close();
    return;
  }
  if (phase_ != Phase::Lingering) input_.append(buffer_.data(), bytes);
  if (phase_ == Phase::Idle || phase_ == Phase::Receiving) parse();
  read();
}

void Connection::parse() {
  if (phase_ == Phase::Idle) {
    // Some clients end a body with a line break that its length leaves out.
    input_.erase(0, input_.find_first_not_of("\r\n"));
    if (input_.empty()) return;
    phase_ = Phase::Receiving;
    allow(shared_.options.stall_timeout);
  }
  try {
    input_.erase(0, parser_.put(input_));
    if (!parser_.done()) return receive_body();
  } catch (const Problem& fault) {
    return refuse(problem(fault.status, fault.what()));
  }
  dispatch();
}

void Connection::receive_body() {
  if (!parser_.has_head()) return;
  const Request& request = parser_.request();
  if (!std::exchange(screened_, true)) {
    if (const auto refusal = shared_.handler->screen(request)) return refuse(*refusal);
    if (const auto expected = request.header("expect"); expected && !parser_.is_http_1_0()) {
      if (lower_case(*expected) != "100-continue") throw Problem(417, "Expect can only be 100-continue");
      queued_ += "HTTP/1.1 100 Continue\r\n\r\n";
      flush();
    }
  }
  if (request.body.size() / kBodyStep != body_bytes_ / kBodyStep) allow(shared_.options.stall_timeout);
  count_body_bytes(request.body.size());
  if (shared_.unfinished_body_bytes > kLargestBodies * shared_.options.limits.message_bytes) {
    throw Problem(503, "too many large requests are arriving at once");
  }
}

void Connection::count_body_bytes(uint64_t bytes) {
  shared_.unfinished_body_bytes += bytes - std::exchange(body_bytes_, bytes);
}

void Connection::dispatch() {
  phase_ = Phase::Answering;
  deadline_ = kNever;
  screened_ = false;
  count_body_bytes(0);
  keep_alive_ = keep_alive_ && parser_.keep_alive();
  http_1_0_ = parser_.is_http_1_0();
  head_only_ = parser_.request().method == "HEAD";
  shared_.handler->handle(Exchange(weak_from_this(), parser_.take()));
}

void Connection::refuse(const Response& response) {
  keep_alive_ = false;
  head_only_ = parser_.take().method == "HEAD";
  count_body_bytes(0);
  respond(response);
}

void Connection::append_head(const Response& response, std::optional<size_t> length) {
  ++shared_.counters.responses.at(response.status / 100);
  const auto add = [&](std::string_view name, std::string_view value) {
    queued_.append(name).append(": ").append(value).append("\r\n");
  };
  queued_.append("HTTP/1.1 ").append(std::to_string(response.status)).append(" ");
  queued_.append(reason_phrase(response.status)).append("\r\n");
  if (response.status != 204 && response.status != 304) {
    add("Content-Type", response.content_type);
    if (length) add("Content-Length", std::to_string(*length));
    if (!length && !http_1_0_) add("Transfer-Encoding", "chunked");
  }
  if (!keep_alive_ || http_1_0_) add("Connection", keep_alive_ ? "keep-alive" : "close");
  bool says_how_to_cache = false;
  for (const auto& [name, value] : response.headers) {
    TROTH_CHECK(value.find_first_of("\r\n") == std::string::npos);
    says_how_to_cache = says_how_to_cache || name == "Cache-Control";
    add(name, value);
  }
  if (!says_how_to_cache) add("Cache-Control", "no-store");
  queued_ += "X-Content-Type-Options: nosniff\r\n\r\n";
}

void Connection::respond(const Response& response) {
  if (closed()) return;
  append_head(response, response.body.size());
  if (!head_only_) queued_ += response.body;
  finish_answer();
}

void Connection::begin_stream(const Response& head) {
  if (closed()) return;
  if (http_1_0_) keep_alive_ = false;
  append_head(head, std::nullopt);
  append_piece(head.body);
  flush();
}

void Connection::append_piece(std::string_view bytes) {
  if (bytes.empty() || head_only_) return;
  if (http_1_0_) return void(queued_ += bytes);
  char digits[16];
  queued_.append(digits, std::to_chars(digits, std::end(digits), bytes.size(), 16).ptr);
  queued_.append("\r\n").append(bytes).append("\r\n");
}

void Connection::write(std::string_view bytes, runtime::Task sent) {
  if (closed()) return;
  append_piece(bytes);
  flush();
  if (!sent) return;
  if (sending_.empty()) return shared_.clock.post(std::move(sent));
  sent_ = std::move(sent);
}

void Connection::end_stream() {
  if (closed()) return;
  if (!http_1_0_ && !head_only_) queued_ += "0\r\n\r\n";
  finish_answer();
}

void Connection::finish_answer() {
  phase_ = Phase::Answered;
  // These may own the caller, so they go last.
  const runtime::Task spent[] = {std::exchange(hung_up_, nullptr), std::exchange(sent_, nullptr)};
  flush();
  if (sending_.empty()) {
    shared_.clock.post([self = shared_from_this()] {
      if (!self->closed()) self->did_send_all();
    });
  }
}

void Connection::on_hang_up(runtime::Task task) {
  if (closed()) return;
  hung_up_ = std::move(task);
  if (input_ended_) close();
}

void Connection::flush() {
  if (!sending_.empty() || queued_.empty()) return;
  sending_.swap(queued_);
  sent_bytes_ = 0;
  allow(shared_.options.stall_timeout);
  write_some(sending_);
}

void Connection::did_write(size_t bytes) {
  if (closed()) return;
  if (bytes == 0) return close();
  sent_bytes_ += bytes;
  if (sent_bytes_ < sending_.size()) {
    allow(shared_.options.stall_timeout);
    return write_some(std::string_view(sending_).substr(sent_bytes_));
  }
  sending_.clear();
  if (sending_.capacity() > kMaxIdleBuffer) sending_.shrink_to_fit();
  if (queued_.empty()) return did_send_all();
  flush();
}

void Connection::did_send_all() {
  if (phase_ == Phase::Answering) {
    deadline_ = kNever;
    if (sent_) std::exchange(sent_, nullptr)();
  } else if (phase_ == Phase::Answered) {
    await_next_request();
  }
}

void Connection::await_next_request() {
  if (keep_alive_) {
    phase_ = Phase::Idle;
    allow(shared_.options.idle_timeout);
    parse();
  } else {
    phase_ = Phase::Lingering;
    allow(std::min(kLinger, shared_.options.stall_timeout));
    input_.clear();
    stop_sending();
  }
  if (input_ended_ && phase_ != Phase::Answering && phase_ != Phase::Answered) close();
  read();
}

void Connection::check_deadline(Millis steady) {
  if (steady < deadline_) return;
  if (phase_ != Phase::Receiving) return close();
  refuse(problem(408, "the request stalled for " + format_duration(shared_.options.stall_timeout)));
  allow(shared_.options.stall_timeout);
}

void Connection::wind_down() {
  keep_alive_ = false;
  if (phase_ == Phase::Idle) close();
}

void Connection::close() {
  if (std::exchange(phase_, Phase::Closed) == Phase::Closed) return;
  const auto self = shared_from_this();
  close_stream();
  count_body_bytes(0);
  // Later, so that no handler is called from inside its own call.
  shared_.clock.post([hung_up = std::exchange(hung_up_, nullptr), sent = std::exchange(sent_, nullptr)] {
    if (hung_up) hung_up();
  });
  shared_.closed(*this);
}

}  // namespace troth::http
