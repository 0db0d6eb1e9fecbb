#include "storage/postgres/connection.h"

#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "base/bytes.h"
#include "runtime/store.h"

namespace troth::storage::postgres {
namespace {

using runtime::StoreError;

constexpr int kBinary = 1;
constexpr int kOldestServer = 140000;
// After a failed attempt, the calls that queued up behind it fail at once.
constexpr std::chrono::milliseconds kBetweenAttempts(100);
// The server is given this much longer for a large write.
constexpr size_t kBytesPerMilli = 2000;

// Each statement is written for one index and planned once, perhaps while the tables are still empty.
// The time-outs let the server end the session of a node whose machine is gone, or that has given up waiting.
constexpr const char* kSettings = R"sql(
SET search_path = troth; SET default_transaction_isolation = 'read committed';
SET plan_cache_mode = force_generic_plan; SET jit = off; SET max_parallel_workers_per_gather = 0;
SET enable_seqscan = off; SET enable_bitmapscan = off; SET enable_hashjoin = off; SET enable_mergejoin = off;
SET idle_session_timeout = 0; SET idle_in_transaction_session_timeout = '30s';
SET client_connection_check_interval = '2s';
SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'
)sql";

std::string first_line(const char* message) {
  const std::string_view text = message == nullptr ? "" : message;
  return std::string(text.substr(0, text.find('\n')));
}

}  // namespace

Rows::Rows(pg_result* result) : result_(result, PQclear) {}

bool Rows::next() {
  column_ = 0;
  return ++row_ < PQntuples(handle());
}

int64_t Rows::integer() {
  const std::string bytes = text();
  uint64_t number = !bytes.empty() && (bytes[0] & 0x80) != 0 ? UINT64_MAX : 0;
  for (const char byte : bytes) number = number << 8 | static_cast<uint8_t>(byte);
  return static_cast<int64_t>(number);
}

std::string Rows::text() {
  const int column = column_++;
  if (column >= PQnfields(handle())) throw CorruptData("a table lacks one of its columns");
  return {PQgetvalue(handle(), row_, column), static_cast<size_t>(PQgetlength(handle(), row_, column))};
}

bool Rows::skips_null() {
  if (PQgetisnull(handle(), row_, column_) == 0) return false;
  ++column_;
  return true;
}

// The first error that the server sent. Its detail may quote users' data, and is left out.
struct Connection::Refusal {
  void note(const Rows& result) {
    if (PQresultStatus(result.handle()) != PGRES_FATAL_ERROR || !message.empty()) return;
    const char* primary = PQresultErrorField(result.handle(), PG_DIAG_MESSAGE_PRIMARY);
    message = first_line(primary != nullptr ? primary : PQresultErrorMessage(result.handle()));
    const std::string state = first_line(PQresultErrorField(result.handle(), PG_DIAG_SQLSTATE));
    is_corruption = state == "XX001" || state == "XX002";
    const std::string severity =
        first_line(PQresultErrorField(result.handle(), PG_DIAG_SEVERITY_NONLOCALIZED));
    ends_session = severity != "ERROR";
  }

  std::string message;
  bool is_corruption = false;
  bool ends_session = false;
};

void Connection::open() {
  close();
  if (Steady::now() < next_attempt_) require_open();
  // The URL overrides what comes before it.
  const char* keywords[] = {"connect_timeout", "dbname", "application_name", "client_encoding", nullptr};
  const char* values[] = {"5", address_.url.c_str(), address_.node.c_str(), "UTF8", nullptr};
  handle_ = PQconnectdbParams(keywords, values, 1);
  if (PQstatus(handle_) != CONNECTION_OK || PQsetnonblocking(handle_, 1) != 0) {
    next_attempt_ = Steady::now() + kBetweenAttempts;
    hang_up(PQerrorMessage(handle_));
  }
  if (PQserverVersion(handle_) < kOldestServer) hang_up("Troth needs PostgreSQL 14 or later");
  PQsetNoticeProcessor(handle_, [](void*, const char*) {}, nullptr);
  try {
    run_script(kSettings);
  } catch (const StoreError&) {
    close();
    throw;
  }
}

void Connection::close() {
  PQfinish(std::exchange(handle_, nullptr));
  prepared_.clear();
}

void Connection::notice_hang_up() {
  try {
    while (is_open() && wait_for_socket(false, 0)) continue;
  } catch (const StoreError&) {
    close();
  }
}

void Connection::require_open() const {
  if (!is_open()) throw StoreError(address_.shown + ": " + why_closed_);
}

void Connection::hang_up(const std::string& why) {
  why_closed_ = first_line(why.c_str());
  close();
  throw StoreError(address_.shown + ": " + why_closed_);
}

void Connection::refuse(const Refusal& refusal) {
  if (refusal.ends_session) hang_up(refusal.message);
  if (PQtransactionStatus(handle_) != PQTRANS_IDLE) run_script("ROLLBACK");
  if (refusal.is_corruption) throw CorruptData(address_.shown + ": " + refusal.message);
  throw StoreError(address_.shown + ": " + refusal.message);
}

// Reads what has come. False if the time ran out.
bool Connection::wait_for_socket(bool to_write, Millis patience) {
  pollfd socket{PQsocket(handle_), static_cast<short>(to_write ? POLLIN | POLLOUT : POLLIN), 0};
  const int ready = poll(&socket, 1, static_cast<int>(patience));
  if (ready == 0) return false;
  if (ready < 0 && errno != EINTR) hang_up("the connection cannot be polled");
  if (PQconsumeInput(handle_) == 0) hang_up(PQerrorMessage(handle_));
  return true;
}

Rows Connection::next_result(Millis patience) {
  while (PQisBusy(handle_) != 0) {
    const int unsent = PQflush(handle_);
    if (unsent < 0) hang_up(PQerrorMessage(handle_));
    // Flushing also reads.
    if (PQisBusy(handle_) != 0 && !wait_for_socket(unsent > 0, patience)) {
      next_attempt_ = Steady::now() + kBetweenAttempts;
      hang_up("no answer in " + std::to_string(patience / 1000) + " s");
    }
  }
  return Rows(PQgetResult(handle_));
}

std::string Connection::prepare(const Statement& statement, std::vector<const char*>& awaited) {
  const auto [known, is_new] = prepared_.try_emplace(statement.sql);
  if (!is_new) return known->second;
  known->second = "s" + std::to_string(++statements_named_);
  std::vector<Oid> types;
  types.reserve(statement.values.size());
  for (const Value& value : statement.values) types.push_back(value.type);
  const auto count = static_cast<int>(types.size());
  if (PQsendPrepare(handle_, known->second.c_str(), statement.sql, count, types.data()) == 0)
    hang_up(PQerrorMessage(handle_));
  awaited.push_back(statement.sql);
  return known->second;
}

std::vector<Rows> Connection::run_all(const Statements& statements, Millis patience) {
  require_open();
  if (PQenterPipelineMode(handle_) == 0) hang_up(PQerrorMessage(handle_));
  std::vector<const char*> awaited;  // for each result: the SQL that it prepares, or null
  for (const Statement& statement : statements) {
    const std::string name = prepare(statement, awaited);
    std::vector<const char*> values;
    std::vector<int> lengths;
    for (const Value& value : statement.values) {
      values.push_back(value.is_null ? nullptr : value.bytes.data());
      lengths.push_back(static_cast<int>(value.bytes.size()));
      patience += static_cast<Millis>(value.bytes.size() / kBytesPerMilli);
    }
    const std::vector<int> formats(values.size(), kBinary);
    if (PQsendQueryPrepared(handle_, name.c_str(), static_cast<int>(values.size()), values.data(),
                            lengths.data(), formats.data(), kBinary) == 0) {
      hang_up(PQerrorMessage(handle_));
    }
    awaited.push_back(nullptr);
  }
  if (PQpipelineSync(handle_) == 0) hang_up(PQerrorMessage(handle_));

  std::vector<Rows> results;
  Refusal refusal;
  for (const char* preparing : awaited) {
    const Rows result = next_result(patience);
    refusal.note(result);
    if (refusal.ends_session) refuse(refusal);
    if (preparing == nullptr) results.push_back(result);
    if (preparing != nullptr && !refusal.message.empty()) prepared_.erase(preparing);
    next_result(patience);  // the null that ends each statement's results
  }
  // The commit comes last, and can fail too.
  if (const Rows end = next_result(patience); PQresultStatus(end.handle()) != PGRES_PIPELINE_SYNC) {
    refusal.note(end);
    hang_up(refusal.message);
  }
  if (PQexitPipelineMode(handle_) == 0) hang_up(PQerrorMessage(handle_));
  if (!refusal.message.empty()) refuse(refusal);
  return results;
}

Rows Connection::run(const char* sql, std::vector<Value> values) {
  return run_all({{sql, std::move(values)}}).front();
}

void Connection::run_script(const std::string& sql, Millis patience) {
  require_open();
  if (PQsendQuery(handle_, sql.c_str()) == 0) hang_up(PQerrorMessage(handle_));
  Refusal refusal;
  while (!refusal.ends_session) {
    const Rows result = next_result(patience);
    if (result.handle() == nullptr) break;
    refusal.note(result);
  }
  if (!refusal.message.empty()) refuse(refusal);
}

std::vector<std::string> Connection::notifications(Millis wait) {
  require_open();
  wait_for_socket(false, wait);
  std::vector<std::string> payloads;
  while (PGnotify* notification = PQnotifies(handle_)) {
    payloads.emplace_back(notification->extra);
    PQfreemem(notification);
  }
  return payloads;
}

}  // namespace troth::storage::postgres
