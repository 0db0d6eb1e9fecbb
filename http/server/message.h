#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace troth::http {

class Request {
 public:
  std::string method;
  std::string target;  // the path and query, still percent-encoded
  std::string body;

  std::string_view path() const { return std::string_view(target).substr(0, target.find('?')); }
  std::string_view query() const;
  // The first header of that name, which must be given in lower case.
  std::optional<std::string_view> header(std::string_view name) const;
  void add_header(std::string_view name, std::string_view value);
  size_t head_bytes() const { return target.size() + headers_.size(); }

 private:
  std::string headers_;  // "name:value\n" for each, in one allocation
};

struct Response {
  int status = 200;
  std::string_view content_type = "application/json";  // of a string that outlives the response
  std::string body;
  // Neither part may hold a line break. Cache-Control is no-store unless it is given here.
  std::vector<std::pair<std::string, std::string>> headers;
};

std::string_view reason_phrase(int status);

// An application/problem+json response. `members` is more of its JSON object, as in "\"line\":3".
Response problem(int status, std::string_view detail, std::string_view members = {});

// Thrown by a handler, it becomes a problem().
class Problem : public std::runtime_error {
 public:
  Problem(int status, const std::string& detail) : std::runtime_error(detail), status(status) {}

  int status;
};

std::string lower_case(std::string_view ascii);

}  // namespace troth::http
