#include <map>

#include "storage/postgres/store.h"
#include "storage/rows.h"

namespace troth::storage::postgres {

const char* const kInsertRuns =
    "INSERT INTO runs SELECT * FROM"
    " unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19)";
const char* const kInsertPages = "INSERT INTO journal SELECT * FROM unnest($1, $2, $3, $4)";
const char* const kPutCheckpoints =
    "INSERT INTO checkpoints SELECT * FROM unnest($1, $2, $3)"
    " ON CONFLICT (run) DO UPDATE SET entries = excluded.entries, state = excluded.state";
const char* const kPutPledges =
    "INSERT INTO pledges SELECT * FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)"
    " ON CONFLICT (run, call) DO UPDATE SET (site, id, kind, state, reason, source, deadline, time) ="
    " (excluded.site, excluded.id, excluded.kind, excluded.state, excluded.reason, excluded.source,"
    " excluded.deadline, excluded.time)";
const char* const kInsertKeys = "INSERT INTO idempotency_keys SELECT * FROM unnest($1, $2, $3, $4)";

namespace {

// PostgreSQL sees for itself when no indexed column changes, so RunWrite::reindex is not needed.
constexpr const char* kUpdateRuns = R"(
UPDATE runs SET (status, needs_attention, wake_at, paused, cleanup_pending, finished, updated, entries, head,
                 error, result) = (b, c, d, e, f, g, h, i, j, k, l)
FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12) AS changed (a, b, c, d, e, f, g, h, i, j, k, l)
WHERE id = a)";

std::vector<Value> row_of(const runtime::RunRecord& run, bool is_new) {
  std::vector<Value> row{Word{run.id}};
  if (is_new) {
    row.insert(row.end(), {run.program, run.version, run.created, Word{run.parent_call}, run.depth,
                           run.bindings, run.traceparent});
  }
  row.insert(row.end(),
             {Word{txn::name_of(run.status)}, run.needs_attention, run.wake_at, run.paused,
              run.cleanup_pending, run.finished, run.updated, run.entries, run.head, run.error, run.result});
  return row;
}

// One statement may not change a row twice.
void add_pledges(Bulk& rows, const runtime::RunWrite& write) {
  std::map<txn::CallNumber, const txn::Standing*> latest;
  for (const txn::Standing& pledge : write.pledges) latest[pledge.call] = &pledge;
  for (const auto& [call, pledge] : latest) {
    rows.add({Word{write.run.id}, call, pledge->site, pledge->id, Word{txn::name_of(pledge->kind)},
              Word{txn::name_of(pledge->state)}, pledge->reason, pledge->source, pledge->deadline,
              pledge->time});
  }
}

}  // namespace

// One round trip, and one statement for each table, however many runs there are.
void PostgresStore::commit(const std::vector<runtime::RunWrite>& batch) {
  Connection& db = connection();
  if (batch.empty()) needs_probe_ = false;
  if (needs_probe_) throw runtime::StoreError(db.address().shown + ": the connection was lost for a while");
  runtime::Partitions written;
  for (const runtime::RunWrite& write : batch) written.set(runtime::partition_of(write.run.id));
  Statements statements{fence(written)};
  Bulk new_runs(statements, kInsertRuns);
  Bulk old_runs(statements, kUpdateRuns);
  Bulk pages(statements, kInsertPages);
  Bulk dropped(statements, "DELETE FROM checkpoints WHERE run = ANY ($1)");
  Bulk checkpoints(statements, kPutCheckpoints);
  Bulk pledges(statements, kPutPledges);
  Bulk keys(statements, kInsertKeys);
  for (const runtime::RunWrite& write : batch) {
    const Word id{write.run.id};
    (write.is_new ? new_runs : old_runs).add(row_of(write.run, write.is_new));
    if (const auto& page = write.page) pages.add({id, page->first_entry, page->hash, page->bytes});
    if (write.checkpoint) checkpoints.add({id, write.checkpoint->entries, write.checkpoint->bytes});
    if (write.drop_checkpoint && !write.checkpoint) dropped.add({id});
    add_pledges(pledges, write);
    for (const runtime::KeyRecord& key : write.keys)
      keys.add({key.scope, key.key, Word{key.run}, key.fingerprint});
  }
  for (Bulk* rows : {&new_runs, &old_runs, &pages, &dropped, &checkpoints, &pledges, &keys}) rows->finish();
  db.run_all(statements);
}

runtime::Store::Deployed PostgresStore::add_program(const runtime::ProgramRecord& added) {
  constexpr const char* kAdd = R"(
WITH latest AS (SELECT version, source = $3 AND automata = $4 AS is_same FROM programs WHERE name = $1
                ORDER BY version DESC LIMIT 1),
  added AS (INSERT INTO programs SELECT $1, coalesce((SELECT version FROM latest), 0) + 1, $2, $3, $4
            WHERE NOT EXISTS (SELECT FROM latest WHERE is_same) RETURNING version)
SELECT version, true FROM added UNION ALL SELECT version, false FROM latest WHERE is_same)";
  return *first(write({{"SELECT pg_advisory_xact_lock(1416787048, -1)"},
                       {kAdd, {added.name, added.created, added.source, added.automata}}}),
                [](Rows& row) { return Deployed{read_count(row), row.integer() != 0}; });
}

void PostgresStore::put_schedule(const runtime::ScheduleRecord& schedule) {
  write(
      {{"INSERT INTO schedules VALUES ($1, $2, $3)"
        " ON CONFLICT (name) DO UPDATE SET definition = $2, progress = $3",
        {schedule.name, schedule.definition, schedule.progress}}});
}

bool PostgresStore::replace_schedule(const runtime::ScheduleRecord& old,
                                     const runtime::ScheduleRecord& next) {
  return write({{"UPDATE schedules SET definition = $4, progress = $5"
                 " WHERE name = $1 AND definition = $2 AND progress = $3 RETURNING 1",
                 {old.name, old.definition, old.progress, next.definition, next.progress}}})
      .next();
}

bool PostgresStore::remove_schedule(const std::string& name) {
  return write({{"DELETE FROM schedules WHERE name = $1 RETURNING 1", {name}}}).next();
}

// Nodes that do this together skip each other's rows.
uint32_t PostgresStore::remove_finished(Millis cutoff, uint32_t limit) {
  constexpr const char* kRemove = R"(
WITH old AS MATERIALIZED (SELECT ARRAY(
    SELECT id FROM unnest('{committed,aborted,halted,cancelled,failed,mixed}'::text[]) AS final,
      (SELECT DISTINCT name FROM programs) AS named,
      LATERAL (SELECT id FROM runs AS run WHERE status = final AND program = name AND id COLLATE "POSIX" < $1
                 AND finished AND updated < $2
                 AND NOT EXISTS (SELECT FROM runs WHERE id = left(run.parent_call, length(run.id)))
               ORDER BY id COLLATE "POSIX" LIMIT $3 FOR UPDATE SKIP LOCKED) AS found
    LIMIT $3) AS ids),
  a AS (DELETE FROM runs USING old WHERE id = ANY (ids)),
  b AS (DELETE FROM journal USING old WHERE run = ANY (ids)),
  c AS (DELETE FROM checkpoints USING old WHERE run = ANY (ids)),
  d AS (DELETE FROM pledges USING old WHERE run = ANY (ids)),
  e AS (DELETE FROM idempotency_keys USING old WHERE run = ANY (ids))
SELECT cardinality(ids) FROM old)";
  return *first(write({{kRemove, {Word{runtime::first_run_id_at(cutoff)}, cutoff, limit}}}), read_count);
}

}  // namespace troth::storage::postgres
