#include "cli/client/output.h"

#include <algorithm>
#include <iostream>

#include "base/text.h"

namespace troth::cli {
namespace {

std::string heading_of(std::string key) {
  for (char& letter : key) letter = letter == '_' ? ' ' : static_cast<char>(std::toupper(letter));
  return key;
}

void print_row(const std::vector<std::string>& cells, const std::vector<size_t>& widths) {
  std::string line;
  for (size_t i = 0; i < cells.size(); ++i) {
    line.append(cells[i]).append(widths[i] + 2 - count_code_points(cells[i]), ' ');
  }
  std::cout << line.substr(0, line.find_last_not_of(' ') + 1) << '\n';
}

}  // namespace

std::string member_text(const Json& object, std::string_view key) {
  const Json* member = object.find(key);
  if (member == nullptr || member->kind == Json::Kind::Null) return {};
  return printable(member->kind == Json::Kind::String ? member->text : member->dump());
}

void Listing::add(const Json& object) {
  if (as_json_) return void(std::cout << object.dump() << '\n');
  std::vector<std::string>& row = rows_.emplace_back();
  for (const std::string& key : keys_) row.push_back(member_text(object, key));
}

void Listing::finish(std::string_view if_empty) const {
  if (as_json_) return;
  if (rows_.empty()) return void(std::cerr << if_empty);
  std::vector<std::string> headings;
  std::vector<size_t> widths;
  for (size_t i = 0; i < keys_.size(); ++i) {
    headings.push_back(heading_of(keys_[i]));
    widths.push_back(keys_[i].size());
    for (const auto& row : rows_) widths[i] = std::max(widths[i], count_code_points(row[i]));
  }
  print_row(headings, widths);
  for (const auto& row : rows_) print_row(row, widths);
}

void print_run(const Json& run, bool as_json) {
  if (as_json) return void(std::cout << run.dump() << '\n');
  const auto line = [](const std::string& label, const std::string& text) {
    if (!text.empty()) std::cout << label << std::string(9 - label.size(), ' ') << text << '\n';
  };
  const std::string status = member_text(run, "status");
  const std::string pending = member_text(run, "cleanup_pending");
  line("run", member_text(run, "id"));
  line("program", member_text(run, "program") + ", version " + member_text(run, "version"));
  line("status", status + (member_text(run, "paused") == "true" ? ", paused" : "") +
                     (member_text(run, "needs_attention") == "true" ? ", needs attention" : "") +
                     (pending == "0" ? "" : ", clean-up pending: " + pending));
  const Json* result = run.find("result");
  if (result != nullptr && (status == "committed" || status == "mixed"))
    line("result", printable(result->dump()));
  line("error", member_text(run, "error"));
  const Json* pledges = run.find("pledges");
  if (pledges == nullptr || pledges->items.empty()) return;
  std::cout << '\n';
  Listing table({"call", "site", "state", "source", "reason"}, false);
  for (const Json& pledge : pledges->items) table.add(pledge);
  table.finish("");
}

void print_diagnostics(const Json& answer) {
  const Json* diagnostics = answer.find("diagnostics");
  if (diagnostics == nullptr) return;
  for (const Json& diagnostic : diagnostics->items) {
    if (const Json* text = diagnostic.find("text")) std::cerr << text->text;
  }
}

}  // namespace troth::cli
