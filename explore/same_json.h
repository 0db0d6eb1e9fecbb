#pragma once

#include <string_view>

namespace troth::explore {

// Whether two valid documents are the same value: members in any order, and numbers by their exact value.
bool same_json(std::string_view a, std::string_view b);

}  // namespace troth::explore
