#pragma once

#include <list>

#include "embed/engine.h"
#include "http/sites/settings.h"
#include "kits/cpp/server.h"

namespace troth::embed {

// The host program's functions, served by the site kit on a loopback port, so that they get its care
// with repeats, votes and expiry. Only requests signed with a key made for this process are taken.
class OwnSites {
 public:
  OwnSites(const Options& options, const std::string& signing_key);

  // With the options' URLs as well.
  const http::TransportSettings& settings() const { return settings_; }

 private:
  http::TransportSettings settings_;
  std::list<kit::Site> sites_;
  kit::Server server_;
};

}  // namespace troth::embed
