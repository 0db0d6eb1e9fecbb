#include "http/api/views/entry_summary.h"

#include <algorithm>

#include "base/text.h"

namespace troth::http {

std::string summarize_entry(const Json& entry, const std::vector<std::string_view>& omitted) {
  std::string line;
  for (const Json& member : entry.items) {
    const bool is_text = member.kind == Json::Kind::String;
    if (member.key == "entry" || member.kind == Json::Kind::Null || (is_text && member.text.empty()))
      continue;
    if (std::ranges::find(omitted, member.key) != omitted.end()) continue;
    if (!line.empty()) line += ' ';
    if (member.key != "time" && member.key != "type") line += member.key + "=";
    const bool one_word = is_text && member.text.find_first_of(" \"") == std::string::npos;
    line += one_word ? member.text : member.dump();
  }
  return printable(line);
}

}  // namespace troth::http
