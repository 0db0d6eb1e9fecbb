#include "storage/postgres/store.h"
#include "storage/rows.h"

namespace troth::storage::postgres {

using namespace runtime;

namespace {

constexpr Millis kAuditPatience = 3'600'000;
constexpr const char* kSelectRun = "SELECT * FROM runs WHERE id = $1";

template <class Enum>
Value names_of(std::optional<Enum> filter) {
  return array_of(choices(filter), [](Enum value) { return Word{txn::name_of(value)}; });
}

}  // namespace

std::optional<ProgramRecord> PostgresStore::program(const std::string& name, uint32_t version) {
  return first(query("SELECT * FROM programs WHERE name = $1 AND version BETWEEN $2 AND $3"
                     " ORDER BY version DESC LIMIT 1",
                     {name, version, version == 0 ? UINT32_MAX : version}),
               read_program);
}

std::vector<ProgramRecord> PostgresStore::programs() {
  return all(query("SELECT DISTINCT ON (name) name, version, created, '', '' FROM programs"
                   " ORDER BY name, version DESC"),
             read_program);
}

std::vector<ProgramRecord> PostgresStore::versions(const std::string& name) {
  return all(
      query("SELECT name, version, created, '', '' FROM programs WHERE name = $1 ORDER BY version DESC",
            {name}),
      read_program);
}

std::optional<RunView> PostgresStore::run(const std::string& id) {
  const std::vector<Rows> rows = query_together(
      {{kSelectRun, {Word{id}}}, {"SELECT * FROM pledges WHERE run = $1 ORDER BY call", {Word{id}}}});
  auto found = first(rows[0], read_run);
  if (!found) return std::nullopt;
  return RunView{std::move(*found), all(rows[1], read_standing)};
}

std::optional<StoredRun> PostgresStore::load(const std::string& id) {
  const std::vector<Rows> rows =
      query_together({{kSelectRun, {Word{id}}},
                      {"SELECT entries, state FROM checkpoints WHERE run = $1", {Word{id}}},
                      {"SELECT first_entry, entries, hash FROM journal WHERE run = $1"
                       " AND first_entry >= coalesce((SELECT entries FROM checkpoints WHERE run = $1), 0)"
                       " AND (SELECT NOT finished FROM runs WHERE id = $1) ORDER BY first_entry",
                       {Word{id}}}});
  auto found = first(rows[0], read_run);
  if (!found) return std::nullopt;
  return StoredRun{std::move(*found), first(rows[1], read_checkpoint), all(rows[2], read_page)};
}

std::vector<RunRecord> PostgresStore::runs(const RunFilter& filter) {
  const auto [low, high] = id_range(filter);
  if (filter.needs_attention == true) {
    return all(query(R"(SELECT * FROM runs WHERE needs_attention
                          AND id COLLATE "POSIX" >= $1 AND id COLLATE "POSIX" < $2
                          AND program = coalesce($4, program) AND array_position($5, status) IS NOT NULL
                        ORDER BY id COLLATE "POSIX" DESC LIMIT $3)",
                     {Word{low}, Word{high}, filter.limit, filter.program, names_of(filter.status)}),
               read_run);
  }
  const bool any_attention = !filter.needs_attention;
  if (!filter.program && !filter.status) {
    return all(query("SELECT * FROM runs WHERE id >= $1 AND id < $2 AND ($4 OR NOT needs_attention)"
                     " ORDER BY id DESC LIMIT $3",
                     {Word{low}, Word{high}, filter.limit, any_attention}),
               read_run);
  }
  // One range of the index for each status and program, merged.
  return all(
      query(R"(SELECT * FROM runs WHERE id = ANY (ARRAY(
                        SELECT found.id FROM unnest($6) AS wanted,
                          (SELECT $5 WHERE $5 IS NOT NULL UNION SELECT name FROM programs WHERE $5 IS NULL)
                            AS named (name),
                          LATERAL (SELECT id FROM runs WHERE status = wanted AND program = name
                                     AND id COLLATE "POSIX" >= $1 AND id COLLATE "POSIX" < $2
                                     AND ($4 OR NOT needs_attention)
                                   ORDER BY id COLLATE "POSIX" DESC LIMIT $3) AS found
                        ORDER BY found.id DESC LIMIT $3))
                      ORDER BY id DESC)",
            {Word{low}, Word{high}, filter.limit, any_attention, filter.program, names_of(filter.status)}),
      read_run);
}

std::vector<PledgeRecord> PostgresStore::pledges(const PledgeFilter& filter) {
  const PledgeRange range(filter);
  std::vector<Value> values{range.since,  range.before.time, Word{range.before.run}, range.before.call,
                            filter.limit, filter.site,       names_of(filter.state)};
  if (filter.run) {
    values.insert(values.end(), {Word{*filter.run}, range.last_call});
    return all(query(R"(SELECT * FROM pledges WHERE run = $8 AND call <= $9
                          AND site = coalesce($6, site) AND array_position($7, state) IS NOT NULL
                          AND time >= $1 AND (time, run, call) < ($2, $3, $4)
                        ORDER BY call DESC LIMIT $5)",
                     std::move(values)),
               read_pledge);
  }
  // One range of the index for each state and site, merged. Finding the next site takes one seek.
  return all(query(R"(WITH RECURSIVE ranges (wanted, prefix) AS (
                        SELECT wanted, coalesce(substr($6, 1, 256), (
                          SELECT substr(site, 1, 256) FROM pledges WHERE state = wanted ORDER BY 1 LIMIT 1))
                        FROM unnest($7) AS wanted
                        UNION ALL
                        SELECT wanted, (SELECT substr(site, 1, 256) FROM pledges
                                        WHERE state = wanted AND substr(site, 1, 256) > prefix ORDER BY 1 LIMIT 1)
                        FROM ranges WHERE prefix IS NOT NULL AND $6 IS NULL)
                      SELECT found.* FROM ranges,
                        LATERAL (SELECT * FROM pledges WHERE state = wanted AND substr(site, 1, 256) = prefix
                                   AND site = coalesce($6, site) AND time >= $1 AND (time, run, call) < ($2, $3, $4)
                                 ORDER BY time DESC, run DESC, call DESC LIMIT $5) AS found
                      ORDER BY time DESC, run DESC, call DESC LIMIT $5)",
                   std::move(values)),
             read_pledge);
}

std::vector<JournalPage> PostgresStore::journal(const std::string& run, uint64_t entry, uint32_t most_pages) {
  return all(
      query(R"(SELECT first_entry, entries, hash FROM journal WHERE run = $1 AND first_entry >= coalesce((
                        SELECT first_entry FROM journal WHERE run = $1 AND first_entry <= $2
                        ORDER BY first_entry DESC LIMIT 1), 0)
                      ORDER BY first_entry LIMIT $3)",
            {Word{run}, std::min<uint64_t>(entry, INT64_MAX), most_pages}),
      read_page);
}

std::optional<KeyRecord> PostgresStore::key(const std::string& scope, const std::string& key) {
  return first(query("SELECT * FROM idempotency_keys WHERE scope = $1 AND key = $2", {scope, key}), read_key);
}

std::vector<Wake> PostgresStore::wakes(const Wake& after, uint32_t limit) {
  return all(query("SELECT wake_at, id FROM runs WHERE wake_at IS NOT NULL AND (wake_at, id) > ($1, $2)"
                   " ORDER BY wake_at, id LIMIT $3",
                   {after.at, Word{after.run}, limit}),
             read_wake);
}

std::vector<ScheduleRecord> PostgresStore::schedules() {
  return all(query("SELECT * FROM schedules ORDER BY name"), read_schedule);
}

std::vector<std::string> PostgresStore::run_ids(const std::string& after, uint32_t limit) {
  return all(query("SELECT id FROM runs WHERE id > $1 ORDER BY id LIMIT $2", {Word{after}, limit}),
             read_text);
}

std::vector<std::string> PostgresStore::orphans() {
  constexpr const char* kSql =
      "SELECT run FROM journal UNION SELECT run FROM pledges EXCEPT SELECT id FROM runs ORDER BY 1";
  return all(connection().run_all({{kSql}}, kAuditPatience).front(), read_text);
}

}  // namespace troth::storage::postgres
