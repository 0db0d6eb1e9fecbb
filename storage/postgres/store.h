#pragma once

#include "runtime/cluster/hub.h"
#include "storage/postgres/connection.h"

namespace troth::storage::postgres {

enum class Role : uint8_t {
  Reader,  // it is handed out as a StoreReader alone
  // The only engine. After losing its session it takes the database again, but commits no run until
  // a probe has shown that its caller knows of the failure.
  Sole,
  Member,  // of a cluster; it has a session, and a lease, only through join()
};

class PostgresStore final : public runtime::Store {
 public:
  PostgresStore(const Address& address, Role role);

  // reads.cpp
  std::optional<runtime::ProgramRecord> program(const std::string& name, uint32_t version) override;
  std::vector<runtime::ProgramRecord> programs() override;
  std::vector<runtime::ProgramRecord> versions(const std::string& name) override;
  std::optional<runtime::RunView> run(const std::string& id) override;
  std::optional<runtime::StoredRun> load(const std::string& id) override;
  std::vector<runtime::RunRecord> runs(const runtime::RunFilter& filter) override;
  std::vector<runtime::PledgeRecord> pledges(const runtime::PledgeFilter& filter) override;
  std::vector<runtime::JournalPage> journal(const std::string& run, uint64_t entry,
                                            uint32_t most_pages) override;
  std::optional<runtime::KeyRecord> key(const std::string& scope, const std::string& key) override;
  std::vector<runtime::Wake> wakes(const runtime::Wake& after, uint32_t limit) override;
  std::vector<runtime::ScheduleRecord> schedules() override;
  std::vector<std::string> run_ids(const std::string& after, uint32_t limit) override;
  std::vector<std::string> orphans() override;

  // writes.cpp
  void commit(const std::vector<runtime::RunWrite>& batch) override;
  Deployed add_program(const runtime::ProgramRecord& program) override;
  void put_schedule(const runtime::ScheduleRecord& schedule) override;
  bool replace_schedule(const runtime::ScheduleRecord& old, const runtime::ScheduleRecord& next) override;
  bool remove_schedule(const std::string& name) override;
  uint32_t remove_finished(Millis cutoff, uint32_t limit) override;

  // store.cpp
  const std::string& reply_key() const override { return reply_key_; }
  std::unique_ptr<runtime::StoreReader> open_reader() const override;
  // As in runtime::cluster::Hub.
  runtime::cluster::Epoch join();
  void leave() { db_.close(); }
  runtime::cluster::Epoch lease() const { return lease_; }
  // With a session, if its role lets it begin one.
  Connection& connection();

 private:
  Rows query(const char* sql, std::vector<Value> values = {});
  // The statements' results, from one snapshot.
  std::vector<Rows> query_together(Statements statements);
  Statement fence(runtime::Partitions written = {}) const;
  // The last statement's result.
  Rows write(Statements statements);

  const Role role_;
  Connection db_;
  runtime::cluster::Epoch lease_ = 0;
  bool needs_probe_ = false;
  std::string reply_key_;
};

// Each takes its table's columns as arrays.
extern const char* const kInsertRuns;
extern const char* const kInsertPages;
extern const char* const kPutCheckpoints;
extern const char* const kPutPledges;
extern const char* const kInsertKeys;

}  // namespace troth::storage::postgres
