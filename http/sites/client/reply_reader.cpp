#include "http/sites/client/reply_reader.h"

#include <boost/beast/http/basic_parser.hpp>
#include <optional>

namespace troth::http {
namespace {

namespace beast = boost::beast;
using beast::error_code;
using Piece = beast::string_view;

// The most of a head, or of a chunk's, that may wait for its end.
constexpr uint32_t kHeadBytes = 64 << 10;

// Keeps only the fields that Troth reads, where Beast's own parser would allocate for each.
class Parser final : public beast::http::basic_parser<false> {
 public:
  Parser(HttpReply& reply, const Limits& limits) : reply_(reply) {
    header_limit(kHeadBytes);
    body_limit(limits.message_bytes);
  }

 private:
  void on_request_impl(beast::http::verb, Piece, Piece, int, error_code&) override {}
  void on_response_impl(int status, Piece, int, error_code&) override { reply_.status = status; }
  void on_field_impl(beast::http::field name, Piece, Piece value, error_code&) override {
    if (name == beast::http::field::retry_after) reply_.retry_after = value;
    if (name == beast::http::field::content_type)
      reply_.is_text = beast::iequals(value.substr(0, 5), "text/");
  }
  void on_header_impl(error_code&) override {}
  void on_body_init_impl(const boost::optional<uint64_t>&, error_code&) override {}
  size_t on_body_impl(Piece piece, error_code&) override {
    reply_.body.append(piece);
    return piece.size();
  }
  void on_chunk_header_impl(uint64_t, Piece, error_code&) override {}
  size_t on_chunk_body_impl(uint64_t, Piece piece, error_code& error) override {
    return on_body_impl(piece, error);
  }
  void on_finish_impl(error_code&) override {}

  HttpReply& reply_;
};

}  // namespace

struct ReplyReader::State {
  // Consumes what it can of `bytes`. True once the reply is whole or unreadable.
  bool parse(std::string_view& bytes) {
    while (!bytes.empty()) {
      if (!parser) parser.emplace(reply, limits);
      error_code error;
      bytes.remove_prefix(parser->put(boost::asio::const_buffer(bytes.data(), bytes.size()), error));
      if (error == beast::http::error::need_more && bytes.size() <= kHeadBytes) return false;
      if (error) {
        reply.kind = HttpReply::Kind::Unreadable;
        reply.failure = error == beast::http::error::body_limit
                            ? LimitExceeded(limits, &Limits::message_bytes).what()
                            : "not valid HTTP: " + error.message();
        return true;
      }
      if (!parser->is_done()) continue;
      if (reply.status >= 200) return true;
      parser.reset();
      reply = {};
    }
    return false;
  }

  const Limits& limits;
  HttpReply reply;
  std::optional<Parser> parser;
  std::string unparsed;
  bool started = false;
};

ReplyReader::ReplyReader(const Limits& limits) : state_(new State{limits}) {}
ReplyReader::~ReplyReader() = default;

bool ReplyReader::feed(std::string_view bytes) {
  state_->started = true;
  std::string& unparsed = state_->unparsed;
  if (!unparsed.empty()) bytes = unparsed.append(bytes);
  const bool done = state_->parse(bytes);
  unparsed = std::string(bytes);
  return done;
}

bool ReplyReader::feed_end() {
  return state_->parser && state_->parser->is_header_done() && state_->parser->need_eof() &&
         !state_->parser->chunked() && !state_->parser->content_length();
}

bool ReplyReader::started() const { return state_->started; }

bool ReplyReader::reusable() const {
  return state_->parser->is_done() && state_->parser->keep_alive() && state_->unparsed.empty();
}

HttpReply ReplyReader::take() {
  state_->parser.reset();
  state_->started = false;
  return std::exchange(state_->reply, {});
}

}  // namespace troth::http
