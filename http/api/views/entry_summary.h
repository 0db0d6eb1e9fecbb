#pragma once

#include "base/json.h"

namespace troth::http {

// One line for an entry of a history, as the API gives it: its time, its type, and its other members
// but those that are empty or `omitted`.
std::string summarize_entry(const Json& entry, const std::vector<std::string_view>& omitted);

}  // namespace troth::http
