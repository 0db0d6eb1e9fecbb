#include "http/api/route.h"

#include "base/digest.h"

namespace troth::http {
namespace {

std::string_view content_type_of(std::string_view name) {
  constexpr std::pair<std::string_view, std::string_view> kTypes[] = {
      {".html", "text/html; charset=utf-8"},
      {".css", "text/css; charset=utf-8"},
      {".js", "text/javascript; charset=utf-8"},
      {".json", "application/json"},
      {".svg", "image/svg+xml"},
      {".png", "image/png"},
  };
  for (const auto& [ending, type] : kTypes) {
    if (name.ends_with(ending)) return type;
  }
  return "application/octet-stream";
}

// Calls `found` with each parameter, until the two differ.
template <class Found>
bool walk(std::string_view pattern, std::string_view path, Found found) {
  for (size_t brace = pattern.find('{'); brace != std::string_view::npos; brace = pattern.find('{')) {
    if (!path.starts_with(pattern.substr(0, brace))) return false;
    const std::string_view segment = path.substr(brace, path.find('/', brace) - brace);
    if (segment.empty()) return false;
    found(segment);
    path.remove_prefix(brace + segment.size());
    pattern.remove_prefix(pattern.find('}') + 1);
  }
  return pattern == path;
}

}  // namespace

std::optional<std::vector<std::string>> match_path(std::string_view pattern, std::string_view path) {
  if (!walk(pattern, path, [](std::string_view) {})) return std::nullopt;
  std::vector<std::string> parameters;
  walk(pattern, path, [&](std::string_view segment) { parameters.push_back(percent_decode(segment)); });
  return parameters;
}

Route file_route(std::string path, const EmbeddedFile& file,
                 std::vector<std::pair<std::string, std::string>> headers) {
  const std::string tag = '"' + to_hex(sha256({file.content}).substr(0, 12)) + '"';
  headers.emplace_back("ETag", tag);
  headers.emplace_back("Cache-Control", "no-cache");
  return {"GET", std::move(path), Role::Anyone, std::nullopt,
          [file, tag, headers](Services&, const ApiRequestPtr& request) {
            const bool fresh = request->header("if-none-match") == tag;
            request->exchange.respond({fresh ? 304 : 200, content_type_of(file.name),
                                       std::string(fresh ? "" : file.content), headers});
          }};
}

}  // namespace troth::http
