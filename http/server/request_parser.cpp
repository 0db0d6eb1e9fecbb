#include "http/server/request_parser.h"

#include <boost/beast/http/basic_parser.hpp>

namespace troth::http {
namespace {

namespace beast = boost::beast;
using beast::error_code;
using Text = beast::string_view;

// Fills a Request directly, which spares Beast's allocation for each header.
class Parser final : public beast::http::basic_parser<true> {
 public:
  explicit Parser(uint64_t most_body_bytes) {
    eager(true);
    header_limit(RequestParser::kMaxHeadBytes);
    body_limit(most_body_bytes);
  }

  Request request;
  int version = 11;

 private:
  void on_request_impl(beast::http::verb, Text method, Text target, int number, error_code&) override {
    request.method = method;
    request.target = target;
    version = number;
  }
  void on_field_impl(beast::http::field, Text name, Text value, error_code& error) override {
    if (head_ended_) return;  // a trailer must not pass for a header
    request.add_header(name, value);
    if (request.head_bytes() > RequestParser::kMaxHeadBytes) error = beast::http::error::header_limit;
  }
  void on_header_impl(error_code& error) override {
    head_ended_ = true;
    // Beast would read the body of any other coding as the next request.
    const auto coding = request.header("transfer-encoding");
    if (coding && lower_case(*coding) != "chunked") error = beast::http::error::bad_transfer_encoding;
  }
  size_t on_body_impl(Text bytes, error_code&) override {
    request.body.append(bytes.data(), bytes.size());
    return bytes.size();
  }
  size_t on_chunk_body_impl(uint64_t, Text bytes, error_code& error) override {
    return on_body_impl(bytes, error);
  }
  void on_response_impl(int, Text, int, error_code&) override {}
  void on_body_init_impl(const boost::optional<uint64_t>&, error_code&) override {}
  void on_chunk_header_impl(uint64_t, Text, error_code&) override {}
  void on_finish_impl(error_code&) override {}

  bool head_ended_ = false;
};

}  // namespace

struct RequestParser::State {
  const Limits& limits;
  std::optional<Parser> parser;
};

RequestParser::RequestParser(const Limits& limits) : state_(new State{limits}) {
  state_->parser.emplace(limits.message_bytes);
}
RequestParser::~RequestParser() = default;

size_t RequestParser::put(std::string_view bytes) {
  using beast::http::error;
  Parser& parser = *state_->parser;
  size_t used = 0;
  error_code fault;
  while (used < bytes.size() && !fault && !parser.is_done()) {
    used += parser.put(boost::asio::buffer(bytes.data() + used, bytes.size() - used), fault);
  }
  if (fault == error::body_limit) {
    throw Problem(413, LimitExceeded(state_->limits, &Limits::message_bytes).what());
  }
  if (fault == error::header_limit || (fault == error::need_more && bytes.size() - used > kMaxHeadBytes)) {
    throw Problem(431, "the request's head is longer than " + std::to_string(kMaxHeadBytes) + " bytes");
  }
  if (fault && fault != error::need_more) throw Problem(400, "this is not HTTP/1.1: " + fault.message());
  return used;
}

bool RequestParser::has_head() const { return state_->parser->is_header_done(); }
bool RequestParser::done() const { return state_->parser->is_done(); }
bool RequestParser::keep_alive() const { return state_->parser->keep_alive(); }
bool RequestParser::is_http_1_0() const { return state_->parser->version == 10; }
const Request& RequestParser::request() const { return state_->parser->request; }

Request RequestParser::take() {
  Request request = std::move(state_->parser->request);
  state_->parser.emplace(state_->limits.message_bytes);
  return request;
}

}  // namespace troth::http
