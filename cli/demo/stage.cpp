#include "cli/demo/stage.h"

#include <cstdlib>

#include "base/text.h"
#include "kits/cpp/server.h"

namespace troth::cli {
namespace {

std::filesystem::path make_temporary_folder() {
  const char* chosen = std::getenv("TMPDIR");
  const std::string parent = chosen != nullptr && *chosen != '\0' ? chosen : "/tmp";
  std::string name = parent + "/troth-demo-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    const std::string cause = std::generic_category().message(errno);
    throw UsageError("cannot make a folder in " + printable(parent) + ": " + cause +
                     "; set TMPDIR to another");
  }
  return name;
}

}  // namespace

std::unique_ptr<demo::Sites> start_demo_sites(uint16_t port) {
  try {
    return std::make_unique<demo::Sites>(port);
  } catch (const kit::ListenError& error) {
    throw UsageError(std::string(error.what()) + "; choose another with --port");
  }
}

Stage::Stage(uint16_t port) : sites_(start_demo_sites(port)), folder_(make_temporary_folder()) {
  config_.db = folder_ / "troth.db";
  for (const auto& [name, url] : sites_->urls()) config_.transport.sites[name].url = url;
}

Stage::~Stage() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

}  // namespace troth::cli
