#pragma once

// What both stores share: their tables have the same columns in the same order, and their lists the
// same bounds. A `Row` hands out its columns from left to right, as a braced list asks for them.

#include <algorithm>

#include "base/bytes.h"
#include "runtime/ids.h"
#include "runtime/store.h"

namespace troth::storage {

template <class Enum, class Row>
Enum read_name(Row& row) {
  const auto value = txn::from_name<Enum>(row.text());
  if (!value) throw CorruptData("a stored status, kind or state is unknown");
  return *value;
}

inline constexpr auto read_count = [](auto& row) { return static_cast<uint32_t>(row.integer()); };
inline constexpr auto read_entry = [](auto& row) { return static_cast<uint64_t>(row.integer()); };
inline constexpr auto read_text = [](auto& row) { return row.text(); };

inline constexpr auto read_program = [](auto& row) {
  return runtime::ProgramRecord{row.text(), read_count(row), row.integer(), row.text(), row.text()};
};
inline constexpr auto read_page = [](auto& row) {
  return runtime::JournalPage{read_entry(row), row.text(), row.text()};
};
inline constexpr auto read_checkpoint = [](auto& row) {
  return runtime::CheckpointRecord{read_entry(row), row.text()};
};
inline constexpr auto read_key = [](auto& row) {
  return runtime::KeyRecord{row.text(), row.text(), row.text(), row.text()};
};
inline constexpr auto read_wake = [](auto& row) { return runtime::Wake{row.integer(), row.text()}; };
inline constexpr auto read_schedule = [](auto& row) {
  return runtime::ScheduleRecord{row.text(), row.text(), row.text()};
};

inline constexpr auto read_run = [](auto& row) {
  runtime::RunRecord run{row.text(), row.text(),      read_count(row), row.integer(),
                         row.text(), read_count(row), row.text(),      row.text()};
  run.status = read_name<txn::Status>(row);
  run.needs_attention = row.integer() != 0;
  run.wake_at = row.optional_integer();
  run.paused = row.integer() != 0;
  run.cleanup_pending = read_count(row);
  run.finished = row.integer() != 0;
  run.updated = row.integer();
  run.entries = read_entry(row);
  run.head = row.text();
  run.error = row.optional_text();
  run.result = row.optional_text();
  return run;
};

inline constexpr auto read_pledge = [](auto& row) {
  return runtime::PledgeRecord{
      row.text(),
      {read_count(row), row.text(), row.text(), read_name<txn::PledgeKind>(row),
       read_name<txn::PledgeState>(row), row.text(), row.text(), row.optional_integer(), row.integer()}};
};
inline constexpr auto read_standing = [](auto& row) { return read_pledge(row).pledge; };

template <class Rows, class Read>
auto all(Rows rows, Read read) {
  std::vector<decltype(read(rows))> found;
  while (rows.next()) found.push_back(read(rows));
  return found;
}

template <class Rows, class Read>
auto first(Rows row, Read read) {
  return row.next() ? std::optional(read(row)) : std::nullopt;
}

// The values that a filter lets through: its one, or all.
template <class Enum>
std::vector<Enum> choices(std::optional<Enum> filter) {
  if (filter) return {*filter};
  std::vector<Enum> every;
  for (int i = 0; i <= static_cast<int>(last_of(Enum{})); ++i) every.push_back(static_cast<Enum>(i));
  return every;
}

// A page's ids are at least the first and less than the second.
inline std::pair<std::string, std::string> id_range(const runtime::RunFilter& filter) {
  const std::string high = filter.until ? runtime::first_run_id_at(*filter.until) : "~";
  return {filter.since ? runtime::first_run_id_at(*filter.since) : "",
          filter.before.empty() ? high : std::min(high, filter.before)};
}

struct PledgeRange {
  explicit PledgeRange(const runtime::PledgeFilter& filter)
      : since(filter.since.value_or(INT64_MIN)), before{filter.until.value_or(INT64_MAX)} {
    if (filter.before) before = std::min(before, *filter.before);
    if (before.run == filter.run) last_call = before.call;
  }

  Millis since;
  runtime::PledgeCursor before;
  // For a filter by run, within which a later call is never earlier in time.
  int64_t last_call = INT64_MAX;
};

}  // namespace troth::storage
