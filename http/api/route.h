#pragma once

#include <span>

#include "base/embedded.h"
#include "http/api/request.h"

namespace troth::http {

struct Services;

struct Route {
  std::string method;  // a GET also answers HEAD
  std::string path;    // each {name} stands for one segment
  Role role = Role::Read;
  // The query parameters that it takes. If absent, the query is ignored.
  std::optional<std::vector<std::string>> query;
  // Answers now or later, and may throw Problem.
  std::function<void(Services&, const ApiRequestPtr&)> handle;
};

using Routes = std::vector<Route>;

// For Route::query.
inline std::vector<std::string> takes(std::initializer_list<const char*> names = {}) {
  return {names.begin(), names.end()};
}

// The values of the pattern's parameters, if the path fits it. Throws Problem.
std::optional<std::vector<std::string>> match_path(std::string_view pattern, std::string_view path);

// Serves an embedded file at `path` to anyone, with a type from its name, an ETag, and `headers`.
Route file_route(std::string path, const EmbeddedFile& file,
                 std::vector<std::pair<std::string, std::string>> headers = {});

}  // namespace troth::http
