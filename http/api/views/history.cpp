#include "http/api/views/history.h"

#include "base/check.h"
#include "runtime/ids.h"

namespace troth::http {
namespace {

namespace event = engine::event;
namespace action = engine::action;

constexpr uint32_t kPagesAtOnce = 16;

template <class Visitor>
auto visit_entry(const runtime::Entry& entry, Visitor&& visitor) {
  return std::visit(Overloaded{[&](const runtime::AttemptFailed& failed) { return visitor(failed); },
                               [&](const auto& either) { return std::visit(visitor, either); }},
                    entry.what);
}

// Writes the members that each kind of entry has, after `entry`, `time` and `call`.
struct Members {
  JsonWriter& type(std::string_view name) const { return out.key("type").string(name); }

  void message(const txn::Message& message) const {
    out.key("op").string(name_of(message.op)).key("settlement");
    message.settlement == 0 ? out.null() : out.string(runtime::settlement_id(run, message.settlement));
  }
  void ending(const std::optional<std::string>& result, const std::optional<std::string>& error) const {
    out.key("result").raw(result ? std::string_view(*result) : "null").key("error");
    error ? out.string(*error) : out.null();
  }
  void terms(const txn::Terms& terms) const {
    out.begin_object().key("id").string(terms.id).key("kind").string(name_of(terms.kind));
    write_time(out, "deadline", terms.deadline);
    out.key("revocable").boolean(terms.revocable);
    if (terms.pertinent) {
      out.key("pertinent").begin_array();
      for (const uint32_t argument : *terms.pertinent) out.integer(argument);
      out.end_array();
    }
    out.end_object();
  }

  void operator()(const event::Started& it) const { type("started").key("input").raw(it.input); }
  void operator()(const event::Replied& it) const {
    type("replied").key("value").raw(it.value).key("pledge");
    it.pledge ? terms(*it.pledge) : void(out.null());
  }
  void operator()(const event::RepliedLate& it) const {
    type("replied_late").key("pledge");
    terms(it.pledge);
  }
  void operator()(const event::Silenced&) const { type("silenced"); }
  void operator()(const event::CallFailed& it) const {
    type("call_failed").key("reason").string(it.message).key("outcome_known").boolean(it.outcome_known);
  }
  void operator()(const event::Accepted&) const { type("accepted"); }
  void operator()(const event::Withheld& it) const { type(it.withheld ? "call_queued" : "call_departing"); }
  void operator()(const event::TimerFired&) const { type("timer_fired"); }
  void operator()(const event::Signalled& it) const {
    type("signalled").key("name").string(it.name).key("value").raw(it.value).key("by").string(it.by);
  }
  void operator()(const event::Cancelled& it) const { type("cancelled").key("by").string(it.by); }
  void operator()(const event::Paused& it) const { type("paused").key("by").string(it.by); }
  void operator()(const event::Resumed& it) const { type("resumed").key("by").string(it.by); }
  void operator()(const event::Answered& it) const {
    type("answered");
    message(it.message);
    out.key("ack").boolean(it.ack).key("reason").string(it.reason);
  }
  void operator()(const event::Retried& it) const {
    type("retried").key("by").string(it.by).key("note").string(it.note);
  }
  void operator()(const event::Resolved& it) const {
    type("resolved")
        .key("state")
        .string(name_of(it.state))
        .key("by")
        .string(it.by)
        .key("note")
        .string(it.note);
  }
  void operator()(const event::ParentAsked& it) const {
    type("parent_asked").key("op").string(name_of(it.message.op));
  }
  void operator()(const event::Reported&) const { type("report_taken"); }

  void operator()(const action::CallSite& it) const {
    type("called").key("site").string(it.call.site).key("args").raw(it.call.args);
    out.key("source").string(it.call.source);
    if (!it.call.url.empty()) out.key("url").string(it.call.url);
  }
  void operator()(const action::DropCall&) const { type("pruned"); }
  void operator()(const action::Send& it) const {
    type("sent");
    message(it.message);
  }
  void operator()(const action::Withdraw& it) const {
    type("withdrawn");
    message(it.message);
  }
  void operator()(const action::PledgeStands& it) const {
    type("pledge").key("site").string(it.pledge.site).key("state").string(name_of(it.pledge.state));
    out.key("reason").string(it.pledge.reason);
  }
  void operator()(const action::StatusChanged& it) const {
    type("status").key("status").string(name_of(it.status));
    ending(it.result, it.error);
  }
  void operator()(const action::TimerSet& it) const {
    type("timer_set").key("source").string(it.source);
    write_time(out, "due", it.due);
  }
  void operator()(const action::Published& it) const { type("published").key("text").string(it.text); }
  void operator()(const action::Printed& it) const { type("printed").key("text").string(it.text); }
  void operator()(const action::ErrorRaised& it) const {
    type("error").key("reason").string(it.message).key("source").string(it.source);
  }
  void operator()(const action::Report& it) const {
    type("report_sent");
    ending(it.result, it.error);
  }

  void operator()(const runtime::AttemptFailed& it) const {
    type("attempt_failed");
    if (it.message) message(*it.message);
    out.key("attempt").integer(it.attempt).key("reason").string(it.reason);
  }

  JsonWriter& out;
  const std::string& run;
};

}  // namespace

void for_each_entry(runtime::StoreReader& store, const std::string& run, uint64_t first,
                    const std::function<bool(uint64_t, const runtime::Entry&)>& visit) {
  for (bool more = true; more;) {
    const uint64_t before = first;
    const std::vector<runtime::JournalPage> pages = store.journal(run, first, kPagesAtOnce);
    for (const runtime::JournalPage& page : pages) {
      uint64_t number = page.first_entry;
      for (const runtime::Entry& entry : runtime::decode_entries(page.bytes)) {
        if (number >= first && !visit(number, entry)) return;
        first = std::max(first, ++number);
      }
    }
    more = pages.size() == kPagesAtOnce && first > before;
  }
}

txn::CallNumber call_of(const runtime::Entry& entry) {
  return visit_entry(entry, Overloaded{[](const action::CallSite& it) { return it.call.number; },
                                       [](const action::PledgeStands& it) { return it.pledge.call; },
                                       [](const event::ParentAsked&) {
                                         return txn::CallNumber{0};
                                       },  // the call is the parent's
                                       [](const auto& it) -> txn::CallNumber {
                                         if constexpr (requires { it.call; }) {
                                           return it.call;
                                         } else if constexpr (requires { it.message.call; }) {
                                           return it.message.call;
                                         }
                                         return 0;
                                       }});
}

void write_entry(JsonWriter& out, const std::string& run, uint64_t number, const runtime::Entry& entry) {
  out.begin_object().key("entry").integer(static_cast<int64_t>(number));
  write_time(out, "time", entry.time);
  if (const txn::CallNumber call = call_of(entry)) out.key("call").string(runtime::call_id(run, call));
  visit_entry(entry, Members{out, run});
  out.end_object();
}

void write_time(JsonWriter& out, std::string_view key, std::optional<Millis> time) {
  out.key(key);
  time ? out.string(format_rfc3339(*time)) : out.null();
}

}  // namespace troth::http
