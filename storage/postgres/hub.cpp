#include <thread>

#include "base/text.h"
#include "storage/postgres/postgres.h"
#include "storage/postgres/store.h"
#include "storage/rows.h"

namespace troth::storage::postgres {
namespace {

using namespace runtime::cluster;
using runtime::Partitions;
using runtime::StoreError;

// How soon the listening thread sees that it is to stop, or tries to connect again.
constexpr Millis kListenTurn = 100;

constexpr const char* kPostLetters = R"(
WITH posted AS (INSERT INTO mail (sender, ticket, partition, expires, request)
                SELECT sender, ticket, partition, clock_timestamp() + millis * interval '1 ms', request
                FROM unnest($1, $2, $3, $4, $5) AS letter (sender, ticket, partition, millis, request)
                RETURNING partition)
SELECT pg_notify('troth', lease::text) FROM partitions
WHERE lease IS NOT NULL AND number IN (SELECT partition FROM posted))";

constexpr const char* kPostAnswers = R"(
UPDATE mail SET outcome = c, request = '' FROM unnest($1, $2, $3) AS answer (a, b, c)
WHERE sender = a AND ticket = b RETURNING pg_notify('troth', sender::text))";

// A sender that has lost its lease has told its client so.
constexpr const char* kTakeLetters = R"(
WITH due AS MATERIALIZED (
    SELECT sender AS a, ticket AS b FROM mail
    WHERE taker IS NULL AND expires > statement_timestamp() AND ($2 >> partition::integer) & 1 = 1
      AND sender IN (SELECT epoch FROM leases)
    ORDER BY expires LIMIT $3 FOR UPDATE SKIP LOCKED),
  taken AS (UPDATE mail SET taker = $1 FROM due WHERE sender = a AND ticket = b RETURNING mail.*)
SELECT ticket, partition, request, sender FROM taken ORDER BY sender, ticket)";

constexpr const char* kCollectAnswers = R"(
DELETE FROM mail WHERE sender = $1 AND ticket = ANY (ARRAY(
  SELECT ticket FROM mail WHERE sender = $1
    AND CASE WHEN taker IS NULL THEN expires <= statement_timestamp()
             ELSE outcome IS NOT NULL OR taker NOT IN (SELECT epoch FROM leases) END
  FOR UPDATE SKIP LOCKED))
RETURNING sender, ticket, outcome, taker IS NOT NULL)";

class PostgresHub final : public Hub {
 public:
  PostgresHub(PostgresStore& store, const Address& address) : store_(store), db_(address) {}

  Epoch join() override { return store_.join(); }
  void leave() override { store_.leave(); }

  Holding renew(Epoch lease, bool claiming) override {
    return *first(connection().run("SELECT * FROM renew_lease($1, $2, $3)", {lease, kLeaseTime, claiming}),
                  [](Rows& row) { return Holding{read_entry(row), read_count(row)}; });
  }

  void release(Epoch lease, Partitions partitions) override {
    connection().run("UPDATE partitions SET lease = NULL WHERE lease = $1 AND ($2 >> number) & 1 = 1",
                     {lease, partitions.to_ullong()});
  }

  Mail exchange(Epoch lease, const Mail& out, Partitions taking) override {
    Statements statements;
    Bulk letters(statements, kPostLetters);
    for (const Letter& letter : out.letters)
      letters.add({lease, letter.ticket, letter.partition, letter.good_for, letter.request});
    letters.finish();
    Bulk answers(statements, kPostAnswers);
    for (const Answer& answer : out.answers) answers.add({answer.sender, answer.ticket, answer.outcome});
    answers.finish();
    statements.push_back({kTakeLetters, {lease, taking.to_ullong(), kMostLettersAtOnce}});
    statements.push_back({kCollectAnswers, {lease}});
    const std::vector<Rows> rows = connection().run_all(statements);
    return {
        all(rows[rows.size() - 2],
            [](Rows& row) { return Letter{row.integer(), read_count(row), row.text(), 0, row.integer()}; }),
        all(rows.back(), [](Rows& row) {
          return Answer{row.integer(), row.integer(), row.optional_text(), row.integer() != 0};
        })};
  }

  std::vector<uint32_t> latest_versions(const std::vector<std::string>& programs) override {
    return all(connection().run("SELECT (SELECT version FROM programs WHERE name = wanted"
                                " ORDER BY version DESC LIMIT 1)"
                                " FROM unnest($1) WITH ORDINALITY AS asked (wanted, place) ORDER BY place",
                                {array_of(programs, [](const std::string& name) { return name; })}),
               read_count);
  }

  std::vector<runtime::RunRecord> changed(
      const std::vector<std::pair<std::string, uint64_t>>& runs) override {
    return all(connection().run("SELECT runs.* FROM unnest($1, $2) AS seen (run, length)"
                                " JOIN runs ON id = run AND entries <> length",
                                {array_of(runs, [](const auto& run) { return Value(Word{run.first}); }),
                                 array_of(runs, [](const auto& run) { return run.second; })}),
               read_run);
  }

  void listen(std::function<void(Epoch)> ring) override {
    listener_ = std::jthread([address = db_.address(), ring = std::move(ring)](const std::stop_token& stop) {
      for (Connection db(address); !stop.stop_requested();) listen_once(db, ring);
    });
  }

 private:
  static void listen_once(Connection& db, const std::function<void(Epoch)>& ring) {
    try {
      if (!db.is_open()) {
        db.open();
        db.run_script("LISTEN troth");
      }
      for (const std::string& payload : db.notifications(kListenTurn))
        ring(parse_integer(payload).value_or(0));
    } catch (const StoreError&) {
      // The node's other connections report it.
      db.close();
      std::this_thread::sleep_for(std::chrono::milliseconds(kListenTurn));
    }
  }

  Connection& connection() {
    db_.notice_hang_up();
    if (!db_.is_open()) db_.open();
    return db_;
  }

  PostgresStore& store_;
  Connection db_;
  std::jthread listener_;
};

}  // namespace

Served open_for_serving(const std::string& url) {
  const Address address(url);
  auto store = std::make_unique<PostgresStore>(address, Role::Member);
  auto hub = std::make_unique<PostgresHub>(*store, address);
  const Epoch lease = store->lease();
  return {std::move(store), std::move(hub), lease};
}

}  // namespace troth::storage::postgres
