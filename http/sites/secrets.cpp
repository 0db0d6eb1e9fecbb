#include "http/sites/secrets.h"

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <set>

#include "base/digest.h"
#include "base/text.h"
#include "http/sites/url.h"

namespace troth::http {
namespace {

constexpr size_t kQuotedCodePoints = 200;
constexpr size_t kShortestInValues = 8;
constexpr const char* kBlank = "[secret]";
// JSON text never holds this byte, so no reply can pose as a concealed secret.
constexpr char kMark = '\x01';

// A site may echo its request in an error, and whoever knows the reply_to address can answer the call.
std::string without_reply_signatures(std::string text) {
  constexpr size_t kDigits = 32;
  constexpr size_t kFurthest = 64;
  for (size_t route = 0; (route = text.find("replies", route)) != std::string::npos; ++route) {
    for (size_t at = route; at < route + kFurthest && at + kDigits <= text.size(); ++at) {
      if (std::string_view(text).substr(at, kDigits).find_first_not_of("0123456789abcdef") ==
          std::string_view::npos)
        text.replace(at, kDigits, kBlank);
    }
  }
  return text;
}

}  // namespace

Secrets::Secrets(const std::vector<Secret>& secrets) {
  for (const auto& [variable, value] : secrets) {
    if (value.empty()) continue;
    const std::string quoted = json_string(value);
    const std::string in_json = quoted.substr(1, quoted.size() - 2);
    const std::set spellings{value, in_json, boost::replace_all_copy(in_json, "/", "\\/"),
                             percent_encoded(value)};
    for (const std::string& spelling : spellings) {
      in_quotes_.push_back({spelling, kBlank});
      if (value.size() >= kShortestInValues) in_values_.push_back({spelling, kBlank});
    }
    if (value.size() < kShortestInValues) continue;
    // Enough of a digest to notice a new value, and too little to find the old one by.
    const std::string stand_in =
        kMark + variable + ":" + to_hex(sha256({variable, "=", value}).substr(0, 2)) + kMark;
    concealing_.push_back({in_json, stand_in});
    revealing_.push_back({stand_in, in_json});
  }
  // One secret may be the start of another.
  for (auto* list : {&in_quotes_, &in_values_, &concealing_}) {
    std::ranges::sort(*list, std::greater(), [](const Replacement& one) { return one.from.size(); });
  }
}

std::string Secrets::replace(std::string_view text, const std::vector<Replacement>& replacements) {
  std::vector<const Replacement*> present;
  for (const Replacement& one : replacements) {
    if (text.find(one.from) != std::string_view::npos) present.push_back(&one);
  }
  if (present.empty()) return std::string(text);
  std::string out;
  while (!text.empty()) {
    const auto found = std::ranges::find_if(present, [&](auto* one) { return text.starts_with(one->from); });
    out += found == present.end() ? text.substr(0, 1) : (*found)->to;
    text.remove_prefix(found == present.end() ? 1 : (*found)->from.size());
  }
  return out;
}

std::string Secrets::quote(std::string_view text) const {
  // Before cutting, or the cut could leave half a secret.
  const std::string blanked =
      without_reply_signatures(replace(text, in_quotes_).substr(0, kQuotedCodePoints * 8));
  std::string_view rest = std::string_view(blanked).substr(0, blanked.find_last_not_of(" \t\r\n") + 1);
  std::string start;
  for (size_t count = 0; count < kQuotedCodePoints && !rest.empty(); ++count) {
    const CodePoint next = first_code_point(rest);
    append_utf8(start, next.value);
    rest.remove_prefix(next.bytes);
  }
  return printable(start) + (rest.empty() ? "" : "...");
}

void Secrets::blank(Json& value) const {
  if (in_values_.empty()) return;
  value.key = blank(value.key);
  if (value.kind == Json::Kind::String || value.kind == Json::Kind::Number) {
    std::string blanked = blank(value.text);
    if (blanked != value.text) value.kind = Json::Kind::String;
    value.text = std::move(blanked);
  }
  for (Json& item : value.items) blank(item);
}

std::string Secrets::blank(std::string_view text) const { return replace(text, in_values_); }
std::string Secrets::conceal(std::string_view json) const { return replace(json, concealing_); }
std::optional<std::string> Secrets::reveal(std::string_view concealed) const {
  std::string json = replace(concealed, revealing_);
  return json.find(kMark) == std::string::npos ? std::optional(std::move(json)) : std::nullopt;
}

}  // namespace troth::http
