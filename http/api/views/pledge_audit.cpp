#include "http/api/views/pledge_audit.h"

#include "base/bytes.h"
#include "runtime/run_json.h"

namespace troth::http {
namespace {

template <class Kind, class Family>
const Kind* as(const runtime::Entry& entry) {
  return std::get_if<Kind>(std::get_if<Family>(&entry.what));
}

void note(PledgeAudit& audit, uint64_t number, const runtime::Entry& entry) {
  if (const auto* call = as<engine::action::CallSite, engine::Action>(entry)) audit.args = call->call.args;
  if (const auto* reply = as<engine::event::Replied, engine::Event>(entry)) audit.value = reply->value;
  if (const auto* stands = as<engine::action::PledgeStands, engine::Action>(entry))
    audit.standing = stands->pledge;
  audit.history.emplace_back(number, entry);
}

}  // namespace

std::map<txn::CallNumber, PledgeAudit> audit_run(runtime::StoreReader& store, const std::string& run,
                                                 const std::vector<txn::CallNumber>& calls) {
  std::map<txn::CallNumber, PledgeAudit> audits;
  for (const txn::CallNumber call : calls) audits[call].run = run;
  for_each_entry(store, run, 0, [&](uint64_t number, const runtime::Entry& entry) {
    if (const auto found = audits.find(call_of(entry)); found != audits.end())
      note(found->second, number, entry);
    return true;
  });
  std::erase_if(audits, [](const auto& audit) { return audit.second.standing.call == 0; });
  return audits;
}

std::optional<runtime::PledgeCursor> audit_page(runtime::StoreReader& store, runtime::PledgeFilter filter,
                                                const std::function<bool(const PledgeAudit&)>& visit) {
  const size_t wanted = filter.limit++;  // one more tells whether there is a next page
  const std::vector<runtime::PledgeRecord> rows = store.pledges(filter);
  const size_t count = std::min(wanted, rows.size());
  std::map<std::string, std::vector<txn::CallNumber>> calls;
  for (size_t i = 0; i < count; ++i) calls[rows[i].run].push_back(rows[i].pledge.call);

  std::map<std::string, std::map<txn::CallNumber, PledgeAudit>> audits;
  for (size_t i = 0; i < count; ++i) {
    const auto& [run, pledge] = rows[i];
    const auto [of_run, unread] = audits.try_emplace(run);
    try {
      if (unread) of_run->second = audit_run(store, run, calls[run]);
    } catch (const CorruptData&) {
      of_run->second.clear();
    }
    // One damaged journal must hide neither its own pledges nor the others on the page.
    auto found = of_run->second.extract(pledge.call);
    const bool go_on = visit(found ? std::move(found.mapped()) : PledgeAudit{run, pledge});
    if ((!go_on || i + 1 == count) && i + 1 < rows.size()) return {{pledge.time, run, pledge.call}};
  }
  return std::nullopt;
}

void write_audit(JsonWriter& out, const PledgeAudit& audit) {
  const txn::Standing& pledge = audit.standing;
  out.begin_object().key("run").string(audit.run);
  runtime::write_pledge_fields(out, audit.run, pledge);
  write_time(out, "time", pledge.time);
  out.key("args").raw(audit.args).key("value").raw(audit.value).key("history").begin_array();
  for (const auto& [number, entry] : audit.history) write_entry(out, audit.run, number, entry);
  out.end_array().end_object();
}

}  // namespace troth::http
