#include "runtime/ids.h"
#include "storage/sqlite/store.h"

namespace troth::storage::sqlite {

using Access = Connection::Access;

void SqliteStore::commit(const std::vector<runtime::RunWrite>& batch) {
  db_.transaction(Access::Write, [&] {
    if (batch.empty()) db_.run("UPDATE meta SET value = value + 1 WHERE name = 'probes'");
    for (const runtime::RunWrite& one : batch) write(one);
    return true;
  });
}

void SqliteStore::write(const runtime::RunWrite& write) {
  const runtime::RunRecord& run = write.run;
  const auto entries = static_cast<int64_t>(run.entries);
  if (write.is_new) {
    db_.run("INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", run.id,
            run.program, run.version, run.created, run.parent_call, run.depth, run.bindings, run.traceparent,
            txn::name_of(run.status), run.needs_attention, run.wake_at, run.paused, run.cleanup_pending,
            run.finished, run.updated, entries, Bytes{run.head}, run.error, run.result);
  } else if (write.reindex) {
    db_.run(
        "UPDATE runs SET status = ?, needs_attention = ?, wake_at = ?, paused = ?, cleanup_pending = ?, "
        "finished = ?,"
        " updated = ?, entries = ?, head = ?, error = ?, result = ? WHERE id = ?",
        txn::name_of(run.status), run.needs_attention, run.wake_at, run.paused, run.cleanup_pending,
        run.finished, run.updated, entries, Bytes{run.head}, run.error, run.result, run.id);
  } else {
    db_.run(
        "UPDATE runs SET paused = ?, cleanup_pending = ?, finished = ?, updated = ?, entries = ?, head = ?, "
        "error = ?,"
        " result = ? WHERE id = ?",
        run.paused, run.cleanup_pending, run.finished, run.updated, entries, Bytes{run.head}, run.error,
        run.result, run.id);
  }
  if (const auto& page = write.page) {
    db_.run("INSERT INTO journal VALUES (?, ?, ?, ?)", run.id, static_cast<int64_t>(page->first_entry),
            Bytes{page->hash}, Bytes{page->bytes});
  }
  if (write.drop_checkpoint) db_.run("DELETE FROM checkpoints WHERE run = ?", run.id);
  if (const auto& checkpoint = write.checkpoint) {
    db_.run("INSERT INTO checkpoints VALUES (?1, ?2, ?3) ON CONFLICT DO UPDATE SET entries = ?2, state = ?3",
            run.id, static_cast<int64_t>(checkpoint->entries), Bytes{checkpoint->bytes});
  }
  for (const txn::Standing& pledge : write.pledges) {
    db_.run("REPLACE INTO pledges VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", run.id, pledge.call, pledge.site,
            pledge.id, txn::name_of(pledge.kind), txn::name_of(pledge.state), pledge.reason, pledge.source,
            pledge.deadline, pledge.time);
  }
  for (const runtime::KeyRecord& key : write.keys) {
    db_.run("INSERT INTO idempotency_keys VALUES (?, ?, ?, ?)", key.scope, key.key, key.run,
            Bytes{key.fingerprint});
  }
}

runtime::Store::Deployed SqliteStore::add_program(const runtime::ProgramRecord& added) {
  return db_.transaction(Access::Write, [&] {
    const auto latest = program(added.name, 0);
    if (latest && latest->source == added.source && latest->automata == added.automata)
      return Deployed{latest->version, false};
    const uint32_t version = latest ? latest->version + 1 : 1;
    db_.run("INSERT INTO programs VALUES (?, ?, ?, ?, ?)", added.name, version, added.created, added.source,
            Bytes{added.automata});
    return Deployed{version, true};
  });
}

void SqliteStore::put_schedule(const runtime::ScheduleRecord& schedule) {
  db_.run("REPLACE INTO schedules VALUES (?, ?, ?)", schedule.name, schedule.definition, schedule.progress);
}

bool SqliteStore::replace_schedule(const runtime::ScheduleRecord& old, const runtime::ScheduleRecord& next) {
  return db_.run(
             "UPDATE schedules SET definition = ?, progress = ? WHERE name = ? AND definition = ? AND "
             "progress = ?",
             next.definition, next.progress, old.name, old.definition, old.progress) > 0;
}

bool SqliteStore::remove_schedule(const std::string& name) {
  return db_.run("DELETE FROM schedules WHERE name = ?", name) > 0;
}

uint32_t SqliteStore::remove_finished(Millis cutoff, uint32_t limit) {
  return db_.transaction(Access::Write, [&] {
    std::vector<std::string> ids;
    const std::string started_before = runtime::first_run_id_at(cutoff);
    for (Query row =
             db_.query("SELECT id FROM runs AS run INDEXED BY runs_by_status"
                       " WHERE status IN ('committed', 'aborted', 'halted', 'cancelled', 'failed', 'mixed')"
                       " AND program IN (SELECT name FROM programs) AND id < ? AND finished AND updated < ?"
                       " AND NOT EXISTS (SELECT 1 FROM runs WHERE id = substr(run.parent_call, 1, "
                       "length(run.id))) LIMIT ?",
                       started_before, cutoff, limit);
         row.next();) {
      ids.push_back(row.text());
    }
    for (const std::string& id : ids) {
      for (const char* sql : {"DELETE FROM runs WHERE id = ?", "DELETE FROM journal WHERE run = ?",
                              "DELETE FROM checkpoints WHERE run = ?", "DELETE FROM pledges WHERE run = ?",
                              "DELETE FROM idempotency_keys WHERE run = ?"}) {
        db_.run(sql, id);
      }
    }
    return static_cast<uint32_t>(ids.size());
  });
}

}  // namespace troth::storage::sqlite
