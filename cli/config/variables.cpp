#include "cli/config/variables.h"

#include <algorithm>
#include <boost/algorithm/string/trim.hpp>
#include <cstdlib>

namespace troth::cli {
namespace {

bool has_reached_path(const std::string& url) {
  const size_t scheme_end = url.find("://");
  return scheme_end != std::string::npos && url.find_first_of("/?", scheme_end + 3) != std::string::npos;
}

}  // namespace

http::Template Variables::read(const Entry& entry, bool holes, bool is_url) {
  const auto look_up = [&](const std::string& variable, const std::string& before) {
    const char* set = std::getenv(variable.c_str());
    // One that was read from a file often ends in a newline.
    std::string value = boost::trim_copy(std::string(set != nullptr ? set : ""));
    if (value.empty()) {
      note_fault(entry, "needs the environment variable " + variable + ", which is unset or empty");
    } else if ((!is_url || has_reached_path(before)) &&
               std::ranges::count(secrets_, variable, &http::Secret::variable) == 0) {
      secrets_.push_back({variable, value});
    }
    return value;
  };
  try {
    return http::Template::parse(entry.text(), look_up, holes);
  } catch (const http::TemplateError& error) {
    entry.fail(std::string("cannot be read: ") + error.what());
  }
}

std::string Variables::secret(const Entry& entry) {
  const http::Template parsed = read(entry, false, false);
  if (parsed.parts.size() != 1 || parsed.parts[0].kind != http::Template::Part::Kind::Variable) {
    entry.fail(R"(must come from the environment: write "${VARIABLE}")");
  }
  return parsed.constant();
}

void Variables::note_fault(const Entry& entry, const std::string& complaint) {
  if (fault_.empty()) fault_ = entry.message(complaint);
}

}  // namespace troth::cli
