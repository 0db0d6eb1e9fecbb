#pragma once

// The readers of troth.toml's parts. Each throws UsageError.

#include "cli/config/config.h"
#include "cli/config/variables.h"
#include "http/sites/url.h"

namespace troth::cli {

// [site_defaults], [sites] and the flags about sites.
void read_sites(const Entry& root, const Arguments& arguments, Config& config);
// The keys of a site's table that belong to its adapter.
const std::vector<std::string>& adapter_keys();
// Null for a site that speaks the site protocol.
std::shared_ptr<const http::Adapter> read_adapter(const Entry& site, Variables& variables);
// [server] and its flags. The tokens are checked, but kept only if `serving`.
void read_server(const Entry& root, const Arguments& arguments, bool serving, Config& config);

// `text` is the entry's, with any variables expanded.
http::Url check_url(const Entry& entry, const std::string& text);
// Refuses a key that is no header's name, or that of a header which only Troth may set.
void check_header_name(const Entry& header);

}  // namespace troth::cli
