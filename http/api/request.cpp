#include "http/api/request.h"

#include <algorithm>

#include "base/text.h"
#include "runtime/ids.h"

namespace troth::http {
namespace {

constexpr size_t kLongestKey = 255;
constexpr size_t kLongestName = 100;

int status_of(runtime::Outcome::Code code) {
  using Code = runtime::Outcome::Code;
  switch (code) {
    case Code::Done:
    case Code::Repeated: return 200;
    case Code::NotFound: return 404;
    case Code::Conflict: return 409;
    case Code::Mismatch: return 422;
    case Code::Overloaded: return 429;
    case Code::Unavailable: return 503;
  }
  return 500;
}

std::string unquote(std::string_view text) {
  if (text.size() < 2 || !text.starts_with('"') || !text.ends_with('"')) return std::string(text);
  std::string bare;
  for (size_t i = 1; i + 1 < text.size(); ++i)
    bare += text[i] == '\\' && i + 2 < text.size() ? text[++i] : text[i];
  return bare;
}

}  // namespace

Json ApiRequest::json_body(const Limits& limits, std::string_view if_blank) const {
  try {
    const std::string text = decode_text(exchange.request().body);
    return parse_json(text.find_first_not_of(" \t\n") == std::string::npos ? if_blank : text, limits);
  } catch (const EncodingError& error) {
    throw Problem(400, "the body is not text: line " + std::to_string(error.line) + ", column " +
                           std::to_string(error.column) + ": " + error.what());
  } catch (const JsonError& error) {
    throw Problem(400, std::string("the body is ") + error.what());
  } catch (const LimitExceeded& error) {
    throw Problem(400, error.what());
  }
}

std::string ApiRequest::idempotency_key() const {
  const auto given = header("idempotency-key");
  if (!given) return {};
  std::string key = unquote(*given);
  if (key.empty() || key.size() > kLongestKey || !is_utf8(key)) {
    throw Problem(400, "an Idempotency-Key is 1 to " + std::to_string(kLongestKey) + " bytes of text");
  }
  return key;
}

const std::string& ApiRequest::run_id() const {
  if (!runtime::is_run_id(parameters.front())) throw no_such_run(parameters.front());
  return parameters.front();
}

bool ApiRequest::refused(const runtime::Outcome& outcome) {
  const int status = status_of(outcome.code);
  if (status != 200) exchange.respond(problem(status, outcome.message));
  return status != 200;
}

Response json_response(JsonWriter& body, int status) {
  return {.status = status, .body = body.take() + "\n"};
}

Response response_for(const std::exception_ptr& failure, Log& log) {
  try {
    std::rethrow_exception(failure);
  } catch (const Problem& refusal) {
    return problem(refusal.status, refusal.what());
  } catch (const runtime::StoreError& error) {
    log.write(Log::Level::Warning, "", std::string("a read failed: ") + error.what());
    return problem(503, std::string("the database cannot be read: ") + error.what());
  } catch (const std::exception& error) {
    log.write(Log::Level::Error, "", std::string("a request failed: ") + error.what());
    return problem(500, error.what());
  }
}

Problem no_such_run(const std::string& id) { return {404, "there is no run '" + id + "'"}; }

void check_name(std::string_view kind, const std::string& name) {
  const auto plain = [](unsigned char letter) {
    return letter < 0x80 && (std::isalnum(letter) != 0 || letter == '_' || letter == '-' || letter == '.');
  };
  if (name.empty() || name.size() > kLongestName || !std::ranges::all_of(name, plain) || name[0] == '.' ||
      name[0] == '-') {
    throw Problem(400,
                  "a " + std::string(kind) + "'s name is at most " + std::to_string(kLongestName) +
                      " ASCII letters, digits, '_', '-' and '.', and starts with neither of the last two");
  }
}

}  // namespace troth::http
