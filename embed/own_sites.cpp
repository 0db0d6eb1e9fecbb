#include "embed/own_sites.h"

#include "base/digest.h"

namespace troth::embed {

OwnSites::OwnSites(const Options& options, const std::string& signing_key) {
  const auto bind = [&](const std::string& name, http::SiteSettings site) {
    site.bound_by_flag = true;
    if (!settings_.sites.emplace(name, std::move(site)).second)
      throw Error("the site " + name + " is bound twice");
  };
  for (const auto& [name, url] : options.urls) bind(name, {.url = url});
  std::vector<std::pair<std::string, kit::Handlers>> own(options.sites.begin(), options.sites.end());
  for (const auto& [name, function] : options.functions) {
    const auto reserve = [call_it = function](const kit::Call& call) {
      return kit::Offer{.value = call_it(call), .kind = kit::Offer::Kind::Plain};
    };
    own.emplace_back(name, kit::Handlers{.reserve = reserve, .undo = [](const kit::Call&) {}});
  }
  if (own.empty()) return;
  const std::shared_ptr<kit::Store> store = kit::open_sqlite_store(options.db + "-sites");
  // In hexadecimal, since an Orc name may hold letters that a path may not.
  for (const auto& [name, handlers] : own) {
    server_.add(sites_.emplace_back(kit::SiteOptions{.name = to_hex(name),
                                                     .store = store,
                                                     .secret = "whsec_" + to_base64(signing_key),
                                                     .on_failure = options.on_trouble,
                                                     .limits = options.limits},
                                    handlers));
  }
  const std::string origin = "http://127.0.0.1:" + std::to_string(server_.start("127.0.0.1", 0)) + "/";
  for (const auto& [name, handlers] : own)
    bind(name, {.url = origin + to_hex(name), .signing_key = signing_key});
}

}  // namespace troth::embed
