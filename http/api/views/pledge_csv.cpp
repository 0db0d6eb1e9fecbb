#include "http/api/views/pledge_csv.h"

#include "http/api/views/entry_summary.h"
#include "runtime/ids.h"

namespace troth::http {
namespace {

// A line for each entry: its time, its type, and whatever the other columns do not say.
std::string history_lines(const PledgeAudit& audit) {
  std::string lines;
  for (const auto& [number, entry] : audit.history) {
    JsonWriter out;
    write_entry(out, audit.run, number, entry);
    const Json members = parse_json(out.take(), {.nesting = kDeepestStoredJson});
    lines.append(lines.empty() ? "" : "\n")
        .append(summarize_entry(members, {"call", "site", "source", "args", "value", "pledge"}));
  }
  return lines;
}

}  // namespace

void append_csv_cell(std::string& out, std::string_view text) {
  const size_t first = text.find_first_not_of(" \t\r\n");
  out += '"';
  if (first != std::string_view::npos &&
      std::string_view("=+-@").find(text[first]) != std::string_view::npos) {
    out += '\'';
  }
  for (const char letter : text) out.append(letter == '"' ? 2 : 1, letter);
  out += '"';
}

void append_csv_row(std::string& out, const PledgeAudit& audit) {
  const txn::Standing& pledge = audit.standing;
  const std::string cells[] = {format_rfc3339(pledge.time),
                               audit.run,
                               runtime::call_id(audit.run, pledge.call),
                               pledge.site,
                               pledge.id,
                               std::string(name_of(pledge.kind)),
                               std::string(name_of(pledge.state)),
                               pledge.reason,
                               pledge.source,
                               pledge.deadline ? format_rfc3339(*pledge.deadline) : "",
                               audit.args,
                               audit.value,
                               history_lines(audit)};
  for (const std::string& cell : cells) {
    if (&cell != cells) out += ',';
    append_csv_cell(out, cell);
  }
  out += "\r\n";
}

}  // namespace troth::http
