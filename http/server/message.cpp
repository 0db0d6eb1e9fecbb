#include "http/server/message.h"

#include "base/json.h"

namespace troth::http {
namespace {

void append_lower_case(std::string& out, std::string_view ascii) {
  for (const char letter : ascii)
    out += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter + 32) : letter;
}

}  // namespace

std::string lower_case(std::string_view ascii) {
  std::string out;
  append_lower_case(out, ascii);
  return out;
}

std::string_view Request::query() const {
  const size_t mark = target.find('?');
  return mark == std::string::npos ? std::string_view() : std::string_view(target).substr(mark + 1);
}

std::optional<std::string_view> Request::header(std::string_view name) const {
  for (std::string_view rest = headers_; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    if (line.starts_with(name) && line[name.size()] == ':') return line.substr(name.size() + 1);
    rest.remove_prefix(line.size() + 1);
  }
  return std::nullopt;
}

void Request::add_header(std::string_view name, std::string_view value) {
  if (headers_.empty()) headers_.reserve(256);
  append_lower_case(headers_, name);
  headers_.append(":").append(value).append("\n");
}

std::string_view reason_phrase(int status) {
  switch (status) {
    case 200: return "OK";
    case 201: return "Created";
    case 202: return "Accepted";
    case 204: return "No Content";
    case 304: return "Not Modified";
    case 400: return "Bad Request";
    case 401: return "Unauthorized";
    case 403: return "Forbidden";
    case 404: return "Not Found";
    case 405: return "Method Not Allowed";
    case 408: return "Request Timeout";
    case 409: return "Conflict";
    case 413: return "Content Too Large";
    case 415: return "Unsupported Media Type";
    case 417: return "Expectation Failed";
    case 422: return "Unprocessable Content";
    case 429: return "Too Many Requests";
    case 431: return "Request Header Fields Too Large";
    case 500: return "Internal Server Error";
    case 501: return "Not Implemented";
    case 503: return "Service Unavailable";
    default: return "";
  }
}

Response problem(int status, std::string_view detail, std::string_view members) {
  JsonWriter out;
  out.begin_object().key("type").string("about:blank").key("title").string(reason_phrase(status));
  out.key("status").integer(status).key("detail").string(detail);
  if (!members.empty()) out.raw(members);
  Response response{status, "application/problem+json", out.end_object().take() + "\n"};
  if (status == 429 || status == 503) response.headers.emplace_back("Retry-After", "1");
  if (status == 401) response.headers.emplace_back("WWW-Authenticate", "Bearer");
  return response;
}

}  // namespace troth::http
