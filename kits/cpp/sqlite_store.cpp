#include <sqlite3.h>

#include <mutex>
#include <stdexcept>
#include <variant>

#include "kits/cpp/store.h"

namespace troth::kit {
namespace {

// The exclusive lock keeps out a second process, which would not see this one's calls in progress.
constexpr const char* kSetUp = R"(
  PRAGMA locking_mode = EXCLUSIVE;
  PRAGMA journal_mode = WAL;
  PRAGMA synchronous = FULL;
  BEGIN EXCLUSIVE;
  CREATE TABLE IF NOT EXISTS troth_calls (
    site TEXT NOT NULL, call TEXT NOT NULL, record TEXT NOT NULL, due INTEGER, PRIMARY KEY (site, call));
  CREATE INDEX IF NOT EXISTS troth_calls_due ON troth_calls (site, due) WHERE due IS NOT NULL;
  COMMIT;
)";

class SqliteStore final : public Store {
 public:
  explicit SqliteStore(std::string path) : path_(std::move(path)) {
    if (path_.empty()) throw std::invalid_argument("the site's database needs a path");
    sqlite3* opened = nullptr;
    const int status = sqlite3_open(path_.c_str(), &opened);
    database_.reset(opened);
    check(status);
    check(sqlite3_exec(opened, kSetUp, nullptr, nullptr, nullptr));
  }

  std::optional<std::string> load(const std::string& site, const std::string& call) override {
    auto rows = query("SELECT record FROM troth_calls WHERE site = ? AND call = ?", {site, call});
    return rows.empty() ? std::nullopt : std::optional(std::move(rows.front()));
  }

  void save(const std::string& site, const std::string& call, const std::string& record,
            std::optional<Millis> due) override {
    query("INSERT OR REPLACE INTO troth_calls VALUES (?, ?, ?, ?)",
          {site, call, record, due ? Parameter(*due) : Parameter()});
  }

  std::vector<std::string> due(const std::string& site, Millis now) override {
    return query("SELECT call FROM troth_calls WHERE site = ? AND due <= ? ORDER BY due", {site, now});
  }

 private:
  using Parameter = std::variant<std::monostate, std::string_view, Millis>;

  void check(int status) const {
    if (status == SQLITE_OK || status == SQLITE_DONE) return;
    throw std::runtime_error(
        path_ + ": " +
        (status == SQLITE_BUSY ? "another process is using it" : sqlite3_errmsg(database_.get())));
  }

  // The first column of each row.
  std::vector<std::string> query(const char* sql, std::initializer_list<Parameter> parameters) {
    const std::lock_guard lock(mutex_);
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(database_.get(), sql, -1, &statement, nullptr));
    const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owner(statement, sqlite3_finalize);
    int place = 0;
    for (const Parameter& parameter : parameters) {
      ++place;
      if (const auto* text = std::get_if<std::string_view>(&parameter)) {
        check(sqlite3_bind_text64(statement, place, text->data(), text->size(), SQLITE_STATIC, SQLITE_UTF8));
      } else if (const auto* number = std::get_if<Millis>(&parameter)) {
        check(sqlite3_bind_int64(statement, place, *number));
      }
    }
    std::vector<std::string> rows;
    int status = sqlite3_step(statement);
    for (; status == SQLITE_ROW; status = sqlite3_step(statement)) {
      const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(statement, 0));
      rows.emplace_back(text, static_cast<size_t>(sqlite3_column_bytes(statement, 0)));
    }
    check(status);
    return rows;
  }

  std::string path_;
  std::mutex mutex_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> database_{nullptr, sqlite3_close};
};

}  // namespace

std::shared_ptr<Store> open_sqlite_store(const std::string& path) {
  return std::make_shared<SqliteStore>(path);
}

}  // namespace troth::kit
