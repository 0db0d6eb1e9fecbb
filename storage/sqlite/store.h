#pragma once

#include "storage/sqlite/connection.h"
#include "storage/sqlite/file_guard.h"

namespace troth::storage::sqlite {

// With Access::Read it is handed out as a StoreReader alone.
class SqliteStore final : public runtime::Store {
 public:
  SqliteStore(const Location& location, Connection::Access access, std::shared_ptr<FileGuard> guard);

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
  void back_up(const std::string& destination);

 private:
  void prepare_for_writing();
  std::optional<runtime::RunRecord> record(const std::string& id);
  std::vector<std::string> sites_with(txn::PledgeState state);
  void write(const runtime::RunWrite& write);

  std::shared_ptr<FileGuard> guard_;
  Connection db_;
  std::string reply_key_;
};

}  // namespace troth::storage::sqlite
