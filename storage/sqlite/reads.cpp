#include "storage/rows.h"
#include "storage/sqlite/store.h"

namespace troth::storage::sqlite {

using Access = Connection::Access;
using namespace runtime;

namespace {

// Merges one more range of keys into a page, which is newest first.
template <class Key>
void merge_into(std::vector<Key>& page, const std::vector<Key>& range, uint32_t limit) {
  std::vector<Key> merged(page.size() + range.size());
  std::merge(page.begin(), page.end(), range.begin(), range.end(), merged.begin(), std::greater<>());
  if (merged.size() > limit) merged.resize(limit);
  page = std::move(merged);
}

std::optional<std::string_view> name_if(const auto& value) {
  return value ? std::optional(txn::name_of(*value)) : std::nullopt;
}

}  // namespace

std::optional<ProgramRecord> SqliteStore::program(const std::string& name, uint32_t version) {
  if (version != 0)
    return first(db_.query("SELECT * FROM programs WHERE name = ? AND version = ?", name, version),
                 read_program);
  return first(db_.query("SELECT * FROM programs WHERE name = ? ORDER BY version DESC LIMIT 1", name),
               read_program);
}

std::vector<ProgramRecord> SqliteStore::programs() {
  return all(
      db_.query("SELECT name, max(version), created, '', '' FROM programs GROUP BY name ORDER BY name"),
      read_program);
}

std::vector<ProgramRecord> SqliteStore::versions(const std::string& name) {
  return all(
      db_.query("SELECT name, version, created, '', '' FROM programs WHERE name = ? ORDER BY version DESC",
                name),
      read_program);
}

std::optional<RunRecord> SqliteStore::record(const std::string& id) {
  return first(db_.query("SELECT * FROM runs WHERE id = ?", id), read_run);
}

std::optional<RunView> SqliteStore::run(const std::string& id) {
  return db_.transaction(Access::Read, [&]() -> std::optional<RunView> {
    auto found = record(id);
    if (!found) return std::nullopt;
    return RunView{std::move(*found),
                   all(db_.query("SELECT * FROM pledges WHERE run = ? ORDER BY call", id), read_standing)};
  });
}

std::optional<StoredRun> SqliteStore::load(const std::string& id) {
  return db_.transaction(Access::Read, [&]() -> std::optional<StoredRun> {
    auto found = record(id);
    if (!found) return std::nullopt;
    StoredRun stored{
        std::move(*found),
        first(db_.query("SELECT entries, state FROM checkpoints WHERE run = ?", id), read_checkpoint)};
    const auto from = static_cast<int64_t>(stored.checkpoint ? stored.checkpoint->entries : 0);
    if (stored.run.finished) return stored;
    stored.tail = all(db_.query("SELECT first_entry, entries, hash FROM journal WHERE run = ? AND "
                                "first_entry >= ? ORDER BY first_entry",
                                id, from),
                      read_page);
    return stored;
  });
}

std::vector<RunRecord> SqliteStore::runs(const RunFilter& filter) {
  const std::pair range = id_range(filter);
  const std::string& low = range.first;
  const std::string& high = range.second;
  if (filter.needs_attention == true) {
    return all(
        db_.query(
            "SELECT * FROM runs INDEXED BY runs_needing_attention WHERE needs_attention AND id >= ? AND id < "
            "?"
            " AND program = coalesce(?, program) AND status = coalesce(?, status) ORDER BY id DESC LIMIT ?",
            low, high, filter.program, name_if(filter.status), filter.limit),
        read_run);
  }
  const bool any_attention = !filter.needs_attention;
  if (!filter.program && !filter.status) {
    return all(db_.query("SELECT * FROM runs WHERE id >= ? AND id < ? AND (? OR NOT needs_attention) ORDER "
                         "BY id DESC LIMIT ?",
                         low, high, any_attention, filter.limit),
               read_run);
  }
  return db_.transaction(Access::Read, [&] {
    const auto names = filter.program ? std::vector{*filter.program}
                                      : all(db_.query("SELECT DISTINCT name FROM programs"), read_text);
    std::vector<std::string> ids;
    for (const txn::Status status : choices(filter.status)) {
      for (const std::string& name : names) {
        merge_into(ids,
                   all(db_.query("SELECT id FROM runs INDEXED BY runs_by_status WHERE status = ? AND program "
                                 "= ? AND id >= ?"
                                 " AND id < ? AND (? OR NOT needs_attention) ORDER BY id DESC LIMIT ?",
                                 txn::name_of(status), name, low, high, any_attention, filter.limit),
                       read_text),
                   filter.limit);
      }
    }
    std::vector<RunRecord> page;
    page.reserve(ids.size());
    for (const std::string& id : ids) page.push_back(record(id).value_or(RunRecord{id}));
    return page;
  });
}

// One seek for each, however many pledges it has.
std::vector<std::string> SqliteStore::sites_with(txn::PledgeState state) {
  return all(
      db_.query("WITH RECURSIVE found(site) AS (SELECT min(site) FROM pledges WHERE state = ?1 UNION ALL"
                " SELECT (SELECT min(site) FROM pledges WHERE state = ?1 AND site > found.site) FROM found "
                "WHERE site IS NOT NULL)"
                " SELECT site FROM found WHERE site IS NOT NULL",
                txn::name_of(state)),
      read_text);
}

std::vector<PledgeRecord> SqliteStore::pledges(const PledgeFilter& filter) {
  const PledgeRange range(filter);
  const PledgeCursor& before = range.before;
  if (filter.run) {
    return all(db_.query("SELECT * FROM pledges WHERE run = ? AND call <= ? AND +site = coalesce(?, site) "
                         "AND +state = coalesce(?, state)"
                         " AND time >= ? AND (time, run, call) < (?, ?, ?) ORDER BY call DESC LIMIT ?",
                         *filter.run, range.last_call, filter.site, name_if(filter.state), range.since,
                         before.time, before.run, before.call, filter.limit),
               read_pledge);
  }
  return db_.transaction(Access::Read, [&] {
    std::vector<PledgeCursor> keys;
    for (const txn::PledgeState state : choices(filter.state)) {
      for (const std::string& site : filter.site ? std::vector{*filter.site} : sites_with(state)) {
        merge_into(
            keys,
            all(db_.query(
                    "SELECT time, run, call FROM pledges INDEXED BY pledges_by_state WHERE state = ? AND "
                    "site = ? AND time >= ?"
                    " AND (time, run, call) < (?, ?, ?) ORDER BY time DESC, run DESC, call DESC LIMIT ?",
                    txn::name_of(state), site, range.since, before.time, before.run, before.call,
                    filter.limit),
                [](Query& row) { return PledgeCursor{row.integer(), row.text(), read_count(row)}; }),
            filter.limit);
      }
    }
    std::vector<PledgeRecord> page;
    for (const PledgeCursor& key : keys) {
      if (Query row = db_.query("SELECT * FROM pledges WHERE run = ? AND call = ?", key.run, key.call);
          row.next()) {
        page.push_back(read_pledge(row));
      }
    }
    return page;
  });
}

std::vector<JournalPage> SqliteStore::journal(const std::string& run, uint64_t entry, uint32_t most_pages) {
  return all(db_.query("SELECT first_entry, entries, hash FROM journal WHERE run = ?1 AND first_entry >="
                       " coalesce((SELECT max(first_entry) FROM journal WHERE run = ?1 AND first_entry <= "
                       "?2), 0) ORDER BY first_entry LIMIT ?3",
                       run, static_cast<int64_t>(std::min<uint64_t>(entry, INT64_MAX)), most_pages),
             read_page);
}

std::optional<KeyRecord> SqliteStore::key(const std::string& scope, const std::string& key) {
  return first(db_.query("SELECT * FROM idempotency_keys WHERE scope = ? AND key = ?", scope, key), read_key);
}

std::vector<Wake> SqliteStore::wakes(const Wake& after, uint32_t limit) {
  return all(db_.query("SELECT wake_at, id FROM runs INDEXED BY runs_by_wake WHERE wake_at IS NOT NULL AND "
                       "(wake_at, id) > (?, ?)"
                       " ORDER BY wake_at, id LIMIT ?",
                       after.at, after.run, limit),
             read_wake);
}

std::vector<ScheduleRecord> SqliteStore::schedules() {
  return all(db_.query("SELECT * FROM schedules ORDER BY name"), read_schedule);
}

std::vector<std::string> SqliteStore::run_ids(const std::string& after, uint32_t limit) {
  return all(db_.query("SELECT id FROM runs WHERE id > ? ORDER BY id LIMIT ?", after, limit), read_text);
}

std::vector<std::string> SqliteStore::orphans() {
  return all(
      db_.query(
          "SELECT run FROM journal UNION SELECT run FROM pledges EXCEPT SELECT id FROM runs ORDER BY 1"),
      read_text);
}

}  // namespace troth::storage::sqlite
