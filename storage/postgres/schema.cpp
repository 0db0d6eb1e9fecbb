#include "storage/postgres/schema.h"

#include "runtime/store.h"

namespace troth::storage::postgres {
namespace {

using runtime::StoreError;

constexpr Millis kMigrationPatience = 3'600'000;

// The tables of runs are SQLite's, column for column. Two indexes differ:
// - runs_by_status has a collation of its own, which sorts as "C" does. A query that names it cannot
//   be planned as a walk of the primary key.
// - pledges_by_state has only the start of a site's name, since an index entry must fit in a page.
//
// Advisory locks are (1416787048, n), the first being "Trth". The session that writes under a lease
// holds n = its epoch for life, so whoever can take that lock knows that the lease's last transaction
// is over. n = 0 is for joining and migrating, and n = -1 for adding a program.
constexpr const char* kMigrations[] = {
    R"sql(
CREATE TABLE meta (format integer NOT NULL, reply_key bytea NOT NULL);
INSERT INTO meta
  VALUES (0, sha256(uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid())));

CREATE TABLE programs (
  name bytea NOT NULL, version bigint NOT NULL, created bigint NOT NULL,
  source bytea NOT NULL, automata bytea NOT NULL,
  PRIMARY KEY (name, version));

CREATE TABLE runs (
  id text COLLATE "C" PRIMARY KEY, program bytea NOT NULL, version bigint NOT NULL, created bigint NOT NULL,
  parent_call text COLLATE "C" NOT NULL, depth bigint NOT NULL, bindings bytea NOT NULL,
  traceparent bytea NOT NULL, status text COLLATE "C" NOT NULL, needs_attention boolean NOT NULL,
  wake_at bigint, paused boolean NOT NULL, cleanup_pending bigint NOT NULL, finished boolean NOT NULL,
  updated bigint NOT NULL, entries bigint NOT NULL, head bytea NOT NULL, error bytea, result bytea);
CREATE INDEX runs_by_status ON runs (status, program, id COLLATE "POSIX");
CREATE INDEX runs_needing_attention ON runs (id COLLATE "POSIX") WHERE needs_attention;
CREATE INDEX runs_by_wake ON runs (wake_at, id) WHERE wake_at IS NOT NULL;

CREATE TABLE journal (
  run text COLLATE "C" NOT NULL, first_entry bigint NOT NULL, hash bytea NOT NULL, entries bytea NOT NULL,
  PRIMARY KEY (run, first_entry));

CREATE TABLE checkpoints (run text COLLATE "C" PRIMARY KEY, entries bigint NOT NULL, state bytea NOT NULL);

CREATE TABLE pledges (
  run text COLLATE "C" NOT NULL, call bigint NOT NULL, site bytea NOT NULL, id bytea NOT NULL,
  kind text COLLATE "C" NOT NULL, state text COLLATE "C" NOT NULL, reason bytea NOT NULL,
  source bytea NOT NULL, deadline bigint, time bigint NOT NULL,
  PRIMARY KEY (run, call));
CREATE INDEX pledges_by_state ON pledges (state, substr(site, 1, 256), time, run, call);

CREATE TABLE idempotency_keys (
  scope bytea NOT NULL, key bytea NOT NULL, run text COLLATE "C" NOT NULL, fingerprint bytea NOT NULL,
  PRIMARY KEY (scope, key));
CREATE INDEX idempotency_keys_by_run ON idempotency_keys (run);

CREATE TABLE schedules (name bytea PRIMARY KEY, definition bytea NOT NULL, progress bytea NOT NULL);

-- A lease that never expires is a sole engine's, and holds every partition.
CREATE TABLE leases (
  epoch integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, node text NOT NULL, pid integer NOT NULL,
  expires timestamptz NOT NULL);
CREATE TABLE partitions (number integer PRIMARY KEY, lease integer REFERENCES leases ON DELETE SET NULL);
INSERT INTO partitions SELECT generate_series(0, 63);

-- Requests on their way between nodes. No client has been told that they are stored.
CREATE UNLOGGED TABLE mail (
  sender bigint NOT NULL, ticket bigint NOT NULL, partition bigint NOT NULL, expires timestamptz NOT NULL,
  request bytea NOT NULL, taker bigint, outcome bytea,
  PRIMARY KEY (sender, ticket));
CREATE INDEX mail_to_take ON mail (expires) WHERE taker IS NULL;

-- A set of partitions is a bigint, with a bit for each.
CREATE FUNCTION partitions_of(holder bigint) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
  RETURN (SELECT coalesce(bit_or(1::bigint << number), 0) FROM partitions WHERE lease = holder);
END $$;

CREATE FUNCTION has_session(holder integer) RETURNS boolean LANGUAGE sql
  RETURN NOT pg_try_advisory_xact_lock_shared(1416787048, holder);

-- Begins each write. The row lock keeps the lease from ending until the transaction has.
CREATE FUNCTION fence(holder bigint, written bigint) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  PERFORM FROM leases WHERE epoch = holder AND pid = pg_backend_pid() FOR KEY SHARE;
  IF NOT FOUND THEN RAISE 'this node has lost its lease'; END IF;
  IF written & ~partitions_of(holder) <> 0 THEN RAISE 'this node does not hold the run''s partition'; END IF;
END $$;

-- Waits for no lock. A node that has let its lease expire may be stopped in the middle of a
-- transaction, so its sessions are ended, and a later call finds them gone.
CREATE FUNCTION end_dead_leases(own bigint) RETURNS void LANGUAGE plpgsql AS $$
DECLARE other leases;
BEGIN
  FOR other IN SELECT * FROM leases WHERE epoch <> own LOOP
    IF NOT has_session(other.epoch) THEN
      DELETE FROM leases WHERE epoch = (SELECT epoch FROM leases WHERE epoch = other.epoch FOR UPDATE SKIP LOCKED);
      IF FOUND THEN
        DELETE FROM mail WHERE (sender, ticket) IN (
          SELECT sender, ticket FROM mail WHERE sender NOT IN (SELECT epoch FROM leases) FOR UPDATE SKIP LOCKED);
        CONTINUE;
      END IF;
    END IF;
    CONTINUE WHEN other.expires > clock_timestamp() OR other.node = current_setting('application_name');
    BEGIN
      PERFORM pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = other.node;
    EXCEPTION WHEN insufficient_privilege THEN
      RAISE LOG 'Troth cannot end the sessions of %, which has another role', other.node;
    END;
  END LOOP;
END $$;

-- With no `millis`, for a sole engine. Returns the epoch, or null if the database is taken.
CREATE FUNCTION take_lease(millis bigint) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
  me text := current_setting('application_name');
  taken integer;
BEGIN
  PERFORM pg_terminate_backend(pid, 3000) FROM pg_stat_activity
    WHERE application_name = me AND pid <> pg_backend_pid() AND pid IN (SELECT pid FROM leases WHERE node = me);
  PERFORM pg_advisory_xact_lock(1416787048, 0);
  -- The session of a process that has just ended takes a moment to follow it.
  FOR attempt IN 1..40 LOOP
    PERFORM end_dead_leases(0);
    IF NOT EXISTS (SELECT FROM leases WHERE millis IS NULL OR expires = 'infinity') THEN
      INSERT INTO leases (node, pid, expires)
        VALUES (me, pg_backend_pid(), coalesce(clock_timestamp() + millis * interval '1 ms', 'infinity'))
        RETURNING epoch INTO taken;
      PERFORM pg_advisory_lock(1416787048, taken);
      UPDATE partitions SET lease = taken WHERE millis IS NULL;
      RETURN taken;
    END IF;
    PERFORM pg_sleep(0.025);
  END LOOP;
  RETURN NULL;
END $$;

CREATE FUNCTION renew_lease(holder bigint, millis bigint, claiming boolean, OUT held bigint, OUT share bigint)
LANGUAGE plpgsql AS $$
BEGIN
  UPDATE leases SET expires = clock_timestamp() + millis * interval '1 ms' WHERE epoch = holder;
  IF NOT FOUND OR NOT has_session(holder::integer) THEN RAISE 'this node has lost its lease'; END IF;
  PERFORM end_dead_leases(holder);
  -- What does not divide evenly goes to the oldest leases.
  SELECT 64 / count(*) + (count(*) FILTER (WHERE epoch < holder) < 64 % count(*))::integer INTO share FROM leases;
  UPDATE partitions SET lease = holder WHERE claiming AND number = ANY (ARRAY(
    SELECT number FROM partitions WHERE lease IS NULL
    LIMIT greatest(0, share - bit_count(partitions_of(holder)::bit(64))) FOR UPDATE SKIP LOCKED));
  held := partitions_of(holder);
END $$;
)sql",
};

bool holds(Connection& connection, const char* question) {
  Rows row = connection.run(question);
  return row.next() && row.integer() != 0;
}

}  // namespace

std::span<const char* const> migrations() { return kMigrations; }

size_t read_format(Connection& connection, size_t newest) {
  const std::string& where = connection.address().shown;
  Rows found = connection.run(
      "SELECT count(*), count(*) FILTER (WHERE relname = 'meta' AND EXISTS ("
      " SELECT FROM pg_attribute WHERE attrelid = pg_class.oid AND attname = 'reply_key'))"
      " FROM pg_class WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = 'troth')");
  if (!found.next() || found.integer() == 0) return 0;
  if (found.integer() == 0)
    throw StoreError(where + " has a schema `troth` that is not Troth's; it was left as it is");
  Rows row = connection.run("SELECT format FROM troth.meta");
  const auto format = static_cast<size_t>(row.next() ? row.integer() : 0);
  if (format > newest) {
    throw StoreError(where + " was written by a newer Troth (format " + std::to_string(format) +
                     "; this one reads up to " + std::to_string(newest) + "); it was left as it is");
  }
  return format;
}

void migrate(Connection& connection, std::span<const char* const> scripts) {
  if (read_format(connection, scripts.size()) == scripts.size()) return;
  try {
    connection.run_script("BEGIN; SELECT pg_advisory_xact_lock(1416787048, 0)", kMigrationPatience);
    const size_t format = read_format(connection, scripts.size());
    if (format > 0 && format < scripts.size() &&
        holds(connection, "SELECT bool_or(troth.has_session(epoch)) FROM troth.leases")) {
      throw StoreError(connection.address().shown +
                       " is in an older format, and in use; stop the older release's servers first");
    }
    // Even IF NOT EXISTS needs the right to make a schema.
    if (!holds(connection, "SELECT count(*) FROM pg_namespace WHERE nspname = 'troth'"))
      connection.run_script("CREATE SCHEMA troth");
    for (const char* script : scripts.subspan(format)) connection.run_script(script, kMigrationPatience);
    connection.run_script("UPDATE troth.meta SET format = " + std::to_string(scripts.size()) + "; COMMIT");
  } catch (...) {
    connection.close();
    throw;
  }
}

}  // namespace troth::storage::postgres
