#include "tests/simulation/checks/reckoning.h"

#include <algorithm>

#include "base/digest.h"
#include "runtime/audit.h"
#include "runtime/ids.h"
#include "tests/simulation/checks/healthiness.h"
#include "tests/simulation/programs.h"

namespace troth::simulation {
namespace {

namespace event = engine::event;
using txn::PledgeState;
using State = Booking::State;

bool agrees(PledgeState shown, const Booking& booking) {
  switch (shown) {
    case PledgeState::Committed: return booking.state == State::Committed;
    case PledgeState::Stranded: return booking.state == State::Committed && !booking.is_revocable;
    case PledgeState::Revoked: return booking.state == State::Undone;
    case PledgeState::Released: return booking.state == State::Undone || booking.state == State::Nothing;
    default: return false;
  }
}

}  // namespace

Reckoning::Reckoning(World& world, runtime::StoreReader& store) : world_(world), store_(store) {
  for (const std::string& id : store.run_ids("", UINT32_MAX)) {
    const Run& run = runs_[id] = {store.run(id).value(), read_journal(store, id)};
    world.trace(id + " ends at " + to_hex(run.run.head));
  }
}

const Journal& Reckoning::journal_of(const std::string& run) const {
  static const Journal none;
  const auto found = runs_.find(run);
  return found == runs_.end() ? none : found->second.journal;
}

void Reckoning::check_ledger(Executables& executables) {
  runtime::verify_ledger(
      store_, [&](const std::string& run, const std::string& fault) { world_.violate(run + ": " + fault); });
  for (const auto& [id, run] : runs_) {
    if (const auto broken = check_healthiness(executables.of(store_, run.run), run.run, run.journal))
      world_.violate(id + ": " + *broken);
    check_journal(run);
  }
}

void Reckoning::check_journal(const Run& run) {
  std::map<txn::CallNumber, bool> withheld;
  std::map<txn::CallNumber, bool> half_done;
  for (const runtime::Entry& entry : run.journal) {
    if (const auto* change = as<event::Withheld>(entry)) withheld[change->call] = change->withheld;
    const auto* failed = as<event::CallFailed>(entry);
    if (failed != nullptr && withheld[failed->call] &&
        failed->message.find("not idempotent") != std::string::npos)
      world_.violate(run.run.id + " gives up on a call that had not left");
    if (const auto* stands = as<engine::action::PledgeStands>(entry)) {
      const txn::Standing& pledge = stands->pledge;
      half_done[pledge.call] =
          pledge.state == PledgeState::Stuck &&
          (pledge.reason.starts_with("commit_final") || pledge.reason.starts_with("revoke_final"));
    }
    const auto* changed = as<engine::action::StatusChanged>(entry);
    if (changed != nullptr && changed->status == txn::Status::Committed &&
        std::ranges::any_of(half_done, [](const auto& pledge) { return pledge.second; }))
      world_.violate(run.run.id + " is committed though a final stands refused");
  }
}

void Reckoning::check_clients(const Clients& clients) {
  for (const runtime::ProgramRecord& program : clients.deployed()) {
    const auto stored = store_.program(program.name, program.version);
    if (!stored || stored->source != program.source) world_.violate("a deployed version is lost or changed");
  }
  for (const Clients::Start& start : clients.starts()) {
    std::vector<std::string> made;
    for (const auto& [id, run] : runs_) {
      if (run.run.parent_call.empty() && as<event::Started>(run.journal.at(0))->input == start.input)
        made.push_back(id);
    }
    if (made.size() > 1) world_.violate("start " + start.input + " made more than one run");
    if (!start.run.empty() && made != std::vector{start.run})
      world_.violate("the acknowledged start of " + start.run + " is lost");
  }
  for (const Clients::Signal& signal : clients.signals()) {
    const auto copies = std::ranges::count_if(journal_of(signal.run), [&](const runtime::Entry& entry) {
      const auto* signalled = as<event::Signalled>(entry);
      return signalled != nullptr && signalled->value == signal.value;
    });
    if (copies > 1) world_.violate("the signal " + signal.value + " was taken twice");
    if (copies == 0 && signal.is_acknowledged)
      world_.violate("the acknowledged signal " + signal.value + " is lost");
  }
  for (const auto& [id, run] : runs_) {
    if (clients.cancelled().contains(id) && run.run.status != txn::Status::Cancelled)
      world_.violate("the acknowledged cancel of " + id + " is lost");
    if (run.run.program == "Gather" && run.run.result) check_gathered(run, clients);
  }
}

void Reckoning::check_gathered(const Run& run, const Clients& clients) {
  for (const Clients::Signal& signal : clients.signals()) {
    if (signal.run != run.run.id || !signal.is_acknowledged || !signal.value.starts_with("[\"note")) continue;
    world_.reached("client: all signals gathered");
    if (run.run.result->find(signal.value) == std::string::npos)
      world_.violate("the acknowledged signal " + signal.value + " was never received");
  }
}

void Reckoning::check_causes(const Network& network) {
  for (const auto& [what, sent] : network.sent()) {
    if (std::ranges::none_of(journal_of(sent.run), std::bind_front(&Network::Sent::is_caused_by, &sent)))
      world_.violate(what + " has left, but its cause is not in the journal");
  }
}

void Reckoning::check_settlements(const Sites& sites) {
  for (const auto& [id, settlement] : sites.settlements()) {
    for (const std::string& voter : settlement.voters) {
      const Booking& booking = sites.bookings().at(voter);
      if (!booking.by_hand && booking.finished.contains(settlement.number) != (settlement.goes_ahead == true))
        world_.violate(id + " was not all or none: see " + voter);
    }
  }
  for (const auto& [call, booking] : sites.bookings()) {
    if (booking.state == State::Held) world_.violate(call + " stays held");
    if (!booking.votes.empty()) world_.violate(call + " is left with a vote");
  }
}

bool Reckoning::descends_from(std::string run, const std::set<std::string>& ancestors) const {
  while (!ancestors.contains(run)) {
    const auto found = runs_.find(run);
    if (found == runs_.end() || found->second.run.parent_call.empty()) return false;
    run = runtime::parse_call_id(found->second.run.parent_call)->run;
  }
  return true;
}

void Reckoning::check_kept(const Sites& sites, const Operator& staff) {
  std::set<std::string> kept;
  for (const auto& [id, run] : runs_) {
    if (run.run.parent_call.empty() && run.run.result) kept.merge(names_in(*run.run.result));
  }
  for (const std::string& child : staff.children_left_standing()) {
    const auto is_excuse = [&](const auto& booking) {
      return sites.is_adamant(booking.first, txn::Op::RevokeInit) &&
             descends_from(runtime::parse_call_id(booking.first)->run, {child});
    };
    if (std::ranges::none_of(sites.bookings(), is_excuse))
      world_.violate(child + " cannot be taken back, though none of its pledges has expired");
  }
  for (const auto& [call, booking] : sites.bookings()) {
    const bool stands = booking.state == State::Committed;
    if (kept.contains(call) && !stands && !booking.may_be_revoked)
      world_.violate(call + " is kept by a result, but does not stand");
    const bool cannot_be_helped =
        !booking.is_revocable || booking.by_hand ||
        descends_from(runtime::parse_call_id(call)->run, staff.children_left_standing());
    if (!kept.contains(call) && stands && !cannot_be_helped)
      world_.violate(call + " stands, but no result keeps it");
  }
}

void Reckoning::check_audit(const Sites& sites) {
  std::set<std::string> shown;
  for (const auto& [id, run] : runs_) {
    for (const txn::Standing& pledge : run.pledges) {
      const std::string call = runtime::call_id(id, pledge.call);
      shown.insert(call);
      if (pledge.site == "Child" || pledge.site == "Grandchild") {
        check_child(call, pledge);
        continue;
      }
      // A call to a site that cannot be told of a cancel may have been dropped before it left.
      const auto found = sites.bookings().find(call);
      if (!agrees(pledge.state, found == sites.bookings().end() ? Booking() : found->second))
        world_.violate("the audit shows " + call + " as " + std::string(txn::name_of(pledge.state)) +
                       "; its site does not");
    }
  }
  for (const auto& [call, booking] : sites.bookings()) {
    if (booking.state != State::Nothing && !shown.contains(call)) world_.violate("the audit lacks " + call);
  }
}

void Reckoning::check_child(const std::string& call, const txn::Standing& pledge) {
  const auto is_its_child = [&](const auto& run) { return run.second.run.parent_call == call; };
  if (std::ranges::count_if(runs_, is_its_child) > 1) world_.violate(call + " has started two children");
  const auto child = std::ranges::find_if(runs_, is_its_child);
  const bool has_committed = child != runs_.end() && child->second.run.result;
  const bool is_over = pledge.state != PledgeState::Held && pledge.state != PledgeState::Stuck;
  if (!is_over || has_committed == (pledge.state == PledgeState::Released))
    world_.violate("the audit shows " + call + " as " + std::string(txn::name_of(pledge.state)) +
                   "; its child does not");
  if (pledge.state == PledgeState::Committed) world_.reached("child: committed");
  if (pledge.state == PledgeState::Released) world_.reached("child: released");
  if (pledge.state == PledgeState::Revoked) world_.reached("child: revoked");
}

}  // namespace troth::simulation
