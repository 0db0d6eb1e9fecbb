#include "tests/properties/generators/sites.h"

#include "tests/properties/generators/random.h"

namespace troth::test {

std::string SiteCall::label() const {
  std::string text = site + "(";
  for (const std::string& arg : args) text += (text.ends_with('(') ? "" : ",") + arg;
  return text + ")@" + std::to_string(time);
}

Response Sites::respond(const SiteCall& call) const {
  Random random(seed, call.label());
  Response response{random.one_in(16) ? horizon + 1 : call.time + 1 + random.below(slowest)};
  if (random.one_in(8)) return response;
  response.value = std::to_string(random.below(100));
  if (random.one_in(6)) return response;
  response.pledge = txn::Terms{"p", random.one_in(2) ? txn::PledgeKind::Instant : txn::PledgeKind::Deferred};
  if (random.one_in(2)) return response;
  std::vector<uint32_t>& pertinent = response.pledge->pertinent.emplace();
  for (uint32_t index = 0; index < call.args.size(); ++index) {
    if (random.one_in(2)) pertinent.push_back(index);
  }
  return response;
}

std::string trace_line(Millis time, const std::string& what) {
  return (time < 10 ? "at 0" : "at ") + std::to_string(time) + " " + what;
}

std::string json_of(std::string_view orc_value) {
  constexpr std::string_view kSignal = "signal";
  std::string json;
  while (!orc_value.empty()) {
    const char first = orc_value.front();
    const bool is_signal = orc_value.starts_with(kSignal);
    if (is_signal) {
      json += "null";
    } else if (first != ' ') {
      json += first == '(' ? '[' : first == ')' ? ']' : first;
    }
    orc_value.remove_prefix(is_signal ? kSignal.size() : 1);
  }
  return json;
}

}  // namespace troth::test
