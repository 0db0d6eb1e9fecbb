#include "storage/postgres/store.h"

#include "storage/postgres/schema.h"
#include "storage/rows.h"

namespace troth::storage::postgres {

using runtime::StoreError;

PostgresStore::PostgresStore(const Address& address, Role role) : role_(role), db_(address) {
  if (role != Role::Reader) {
    join();
    return;
  }
  db_.open();
  const size_t format = read_format(db_);
  if (format == 0) throw StoreError(address.shown + " is not a Troth database");
  if (format < migrations().size())
    throw StoreError(address.shown + " is in an older format; `troth resume` or `troth serve` migrates it");
}

runtime::cluster::Epoch PostgresStore::join() {
  const std::string& where = db_.address().shown;
  db_.open();
  try {
    migrate(db_);
    const auto millis = role_ == Role::Member ? std::optional(runtime::cluster::kLeaseTime) : std::nullopt;
    std::vector<Rows> rows =
        db_.run_all({{"SELECT take_lease($1)", {millis}}, {"SELECT reply_key, format FROM meta"}});
    lease_ = *first(rows[0], [](Rows& row) { return row.integer(); });
    if (lease_ == 0) {
      throw StoreError(where + (role_ == Role::Member
                                    ? " is in use by `troth run`, `resume` or `migrate`; wait for it to end"
                                    : " is in use by another Troth engine; stop that one or, if it is a "
                                      "server, start runs with `troth start`"));
    }
    const std::string key = rows[1].next() ? rows[1].text() : "";
    if (key.empty() || rows[1].integer() != std::ssize(migrations()) ||
        (!reply_key_.empty() && key != reply_key_)) {
      throw StoreError(where + " has been replaced or migrated since this process opened it; start it again");
    }
    // Other threads read it from here on.
    if (reply_key_.empty()) reply_key_ = key;
    return lease_;
  } catch (...) {
    db_.close();
    throw;
  }
}

Connection& PostgresStore::connection() {
  if (role_ == Role::Reader) {
    db_.notice_hang_up();
    if (!db_.is_open()) db_.open();
  } else if (role_ == Role::Sole && !db_.is_open()) {
    needs_probe_ = true;
    join();
  }
  return db_;
}

std::unique_ptr<runtime::StoreReader> PostgresStore::open_reader() const {
  return std::make_unique<PostgresStore>(db_.address(), Role::Reader);
}

Rows PostgresStore::query(const char* sql, std::vector<Value> values) {
  return connection().run(sql, std::move(values));
}

std::vector<Rows> PostgresStore::query_together(Statements statements) {
  statements.insert(statements.begin(), {"BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"});
  statements.push_back({"COMMIT"});
  const std::vector<Rows> results = connection().run_all(statements);
  return {results.begin() + 1, results.end() - 1};
}

Statement PostgresStore::fence(runtime::Partitions written) const {
  return {"SELECT fence($1, $2)", {lease_, written.to_ullong()}};
}

Rows PostgresStore::write(Statements statements) {
  Connection& db = connection();
  statements.insert(statements.begin(), fence());
  return db.run_all(statements).back();
}

}  // namespace troth::storage::postgres
