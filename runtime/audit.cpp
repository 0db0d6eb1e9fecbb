#include "runtime/audit.h"

#include <algorithm>
#include <map>

#include "base/bytes.h"
#include "runtime/journal.h"

namespace troth::runtime {
namespace {

constexpr uint32_t kPage = 256;

// What a run's journal says of it.
struct Account {
  engine::action::StatusChanged status;
  std::map<txn::CallNumber, txn::Standing> pledges;

  void add(const Entry& entry) {
    const auto* action = std::get_if<engine::Action>(&entry.what);
    if (const auto* changed = std::get_if<engine::action::StatusChanged>(action)) status = *changed;
    if (const auto* stands = std::get_if<engine::action::PledgeStands>(action))
      pledges[stands->pledge.call] = stands->pledge;
  }
};

// Up to the record's last entry: an engine may have written more since it was read.
Account read_chain(StoreReader& store, const RunRecord& run) {
  Account account;
  std::string head;
  for (uint64_t next = 0; next < run.entries;) {
    const uint64_t before = next;
    for (const JournalPage& page : store.journal(run.id, next, kPage)) {
      if (page.first_entry != next || next >= run.entries) break;
      head = page_hash(head, run.id, page);
      if (head != page.hash)
        throw CorruptData("the entries from " + std::to_string(next) + " have been edited");
      for (const Entry& entry : decode_entries(page.bytes)) {
        account.add(entry);
        ++next;
      }
    }
    if (next == before) throw CorruptData("entry " + std::to_string(next) + " is missing");
  }
  if (head != run.head || run.entries == 0)
    throw CorruptData("its chain does not end at the hash in its record");
  return account;
}

void verify_run(StoreReader& store, const RunView& view) {
  Account account = read_chain(store, view.run);
  if (account.status.status != view.run.status) throw CorruptData("its status is not the one in its ledger");
  if (account.status.result != view.run.result) throw CorruptData("its result is not the one in its ledger");
  for (const txn::Standing& pledge : view.pledges) {
    if (pledge.state == txn::PledgeState::Stuck && !view.run.needs_attention) {
      throw CorruptData("it has a stuck pledge, but is not marked as needing attention");
    }
    const auto recorded = account.pledges.extract(pledge.call);
    if (!recorded || recorded.mapped() != pledge) {
      throw CorruptData("the pledge of call " + std::to_string(pledge.call) + " is not as its ledger has it");
    }
  }
  if (!account.pledges.empty()) {
    throw CorruptData("the pledge of call " + std::to_string(account.pledges.begin()->first) + " is missing");
  }
}

}  // namespace

LedgerTotals verify_ledger(
    StoreReader& store, const std::function<void(const std::string& run, const std::string& fault)>& report) {
  LedgerTotals totals;
  const auto fault = [&](const std::string& run, const std::string& what) {
    ++totals.faults;
    report(run, what);
  };
  for (auto ids = store.run_ids("", kPage); !ids.empty(); ids = store.run_ids(ids.back(), kPage)) {
    for (const std::string& id : ids) {
      try {
        const std::optional<RunView> view = store.run(id);
        if (!view) continue;
        ++totals.runs;
        totals.entries += view->run.entries;
        verify_run(store, *view);
      } catch (const CorruptData& error) {
        // Retention may have removed it meanwhile.
        const std::vector<std::string> still = store.run_ids(id.substr(0, id.size() - 1), kPage);
        if (std::ranges::count(still, id) > 0) fault(id, error.what());
      }
    }
  }
  for (const std::string& id : store.orphans())
    fault(id, "its record is missing, though it has ledger entries");
  return totals;
}

}  // namespace troth::runtime
