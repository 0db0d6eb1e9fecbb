#include "http/console/server/routes.h"

namespace troth {
std::span<const EmbeddedFile> console_files();
}

namespace troth::http {
namespace {

// Trusted Types with no policy: the browser refuses to make markup out of any string.
constexpr const char* kPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'";

}  // namespace

Routes console_routes() {
  Routes routes;
  for (const EmbeddedFile& file : console_files()) {
    routes.push_back(file_route(file.name == "console/index.html" ? "/" : "/" + std::string(file.name), file,
                                {{"Content-Security-Policy", kPolicy}, {"Referrer-Policy", "no-referrer"}}));
  }
  return routes;
}

}  // namespace troth::http
