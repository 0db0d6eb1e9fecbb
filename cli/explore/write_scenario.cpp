#include <boost/algorithm/string/join.hpp>
#include <boost/algorithm/string/replace.hpp>

#include "base/json.h"
#include "cli/explore/scenario_file.h"

namespace troth::cli {
namespace {

using explore::Reply;
using explore::Step;

// A JSON string is a TOML one, except that TOML wants DEL escaped.
std::string toml_string(std::string_view text) {
  return boost::replace_all_copy(json_string(text), "\x7f", "\\u007f");
}

std::string json_member(const std::string& key, const std::string& json) {
  const bool is_plain = json.find_first_of("'\x7f") == std::string::npos;
  return key + "_json = " + (is_plain ? "'" + json + "'" : toml_string(json));
}

std::string list_of(const std::vector<std::string>& items) { return "[" + boost::join(items, ", ") + "]"; }

std::string members_of(const Reply& reply) {
  if (reply.kind != Reply::Kind::Value) return "halt = true";
  std::string text = json_member("value", reply.text);
  if (reply.pledge != txn::PledgeKind::Deferred)
    text += ", pledge = " + toml_string(reply.pledge ? txn::name_of(*reply.pledge) : "none");
  if (!reply.revocable) text += ", revocable = false";
  if (reply.pertinent) {
    std::vector<std::string> indices;
    for (const uint32_t index : *reply.pertinent) indices.push_back(std::to_string(index));
    text += ", pertinent = " + list_of(indices);
  }
  return text;
}

}  // namespace

std::string to_toml(const Step& step) {
  if (step.kind == Step::Kind::Timer) return "{ timer = true }";
  std::string text = "{ at = " + toml_string(format_duration(step.at)) + ", ";
  const std::string name =
      toml_string(step.name) + (step.nth == 1 ? "" : ", nth = " + std::to_string(step.nth));
  if (step.kind == Step::Kind::Call) text += "call = " + name + ", " + members_of(step.reply);
  if (step.kind == Step::Kind::Signal)
    text += "signal = " + name + ", " + json_member("value", step.reply.text);
  if (step.kind == Step::Kind::Settle) {
    text += "settle = " + name + ", op = " + toml_string(txn::name_of(step.op));
    text += step.ack ? ", ack = true" : ", ack = false";
  }
  return text + " }";
}

std::string trace_to_toml(const std::string& program, const explore::Scenario& trace,
                          const explore::Outcome& outcome) {
  const explore::Scenario usual;
  std::string text = "# A trace that `troth verify` found, and the outcome that it leads to.\n";
  if (!program.empty()) text += "program = " + toml_string(program) + "\n";
  if (trace.input != usual.input) text += json_member("input", trace.input) + "\n";
  if (trace.seed != usual.seed) text += "seed = " + toml_string(trace.seed) + "\n";
  if (trace.start != usual.start) text += "start = " + toml_string(format_rfc3339(trace.start)) + "\n";
  text += "steps = [\n";
  for (const Step& step : *trace.steps) {
    const bool is_timer = step.kind == Step::Kind::Timer;
    text += "  " + to_toml(step) + "," + (is_timer ? "  # at " + format_duration(step.at) : "") + "\n";
  }
  text += "]\n\n[expect]\nstatus = " + toml_string(txn::name_of(outcome.status)) + "\n";
  for (const auto& [key, state] : kSiteLists) {
    std::vector<std::string> sites = outcome.sites_that_are(state);
    for (std::string& site : sites) site = toml_string(site);
    if (!sites.empty() || state == txn::PledgeState::Committed) text += key + (" = " + list_of(sites)) + "\n";
  }
  return text;
}

}  // namespace troth::cli
