#pragma once

#include <chrono>
#include <memory>
#include <unordered_map>

#include "base/time.h"
#include "storage/postgres/address.h"
#include "storage/postgres/statement.h"

struct pg_conn;
struct pg_result;

namespace troth::storage::postgres {

// A statement's result.
class Rows {
 public:
  explicit Rows(pg_result* result);

  // Moves to the next row, whose columns the readers then take from left to right.
  bool next();
  int64_t integer();  // of any width, or a boolean
  std::string text();
  std::optional<int64_t> optional_integer() { return skips_null() ? std::nullopt : std::optional(integer()); }
  std::optional<std::string> optional_text() { return skips_null() ? std::nullopt : std::optional(text()); }

  pg_result* handle() const { return result_.get(); }

 private:
  bool skips_null();

  std::shared_ptr<pg_result> result_;
  int row_ = -1;
  int column_ = 0;
};

// One session at a time, for one thread at a time. It throws runtime::StoreError, or CorruptData if
// the server finds its files damaged. An error that leaves the outcome unknown closes the session.
class Connection {
 public:
  // How long the server may be silent.
  static constexpr Millis kPatience = 10'000;

  explicit Connection(Address address) : address_(std::move(address)) {}
  Connection(const Connection&) = delete;
  ~Connection() { close(); }

  // Begins a new session.
  void open();
  void close();
  bool is_open() const { return handle_ != nullptr; }
  // Closes a session that the server is known to have ended, as by a restart. Does not block.
  void notice_hang_up();

  // In one round trip and, unless they say otherwise, in one transaction. An error rolls it back.
  std::vector<Rows> run_all(const Statements& statements, Millis patience = kPatience);
  Rows run(const char* sql, std::vector<Value> values = {});
  void run_script(const std::string& sql, Millis patience = kPatience);
  // The payloads that have come for LISTEN, after waiting at most this long for one.
  std::vector<std::string> notifications(Millis wait);

  const Address& address() const { return address_; }

 private:
  using Steady = std::chrono::steady_clock;
  struct Refusal;

  void require_open() const;
  std::string prepare(const Statement& statement, std::vector<const char*>& awaited);
  bool wait_for_socket(bool to_write, Millis patience);
  Rows next_result(Millis patience);
  [[noreturn]] void refuse(const Refusal& refusal);
  [[noreturn]] void hang_up(const std::string& why);

  Address address_;
  pg_conn* handle_ = nullptr;
  std::unordered_map<const char*, std::string> prepared_;
  uint64_t statements_named_ = 0;
  std::string why_closed_ = "not connected";
  Steady::time_point next_attempt_;
};

}  // namespace troth::storage::postgres
