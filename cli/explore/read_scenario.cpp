#include <algorithm>

#include "base/json.h"
#include "cli/explore/scenario_file.h"

namespace troth::cli {
namespace {

using explore::Reply;
using explore::Step;
using Keys = std::vector<std::string>;

const Keys kTopKeys = {"program", "input", "input_json", "seed",  "start",
                       "until",   "sites", "signals",    "steps", "expect"};
const Keys kValueKeys = {"value", "value_json"};
const Keys kAnswerKeys = {"value", "value_json", "halt", "error", "pledge", "revocable", "pertinent"};

Keys both(Keys keys, const Keys& more) {
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

const Entry& required(const Entry& table, const std::string& key) {
  const Entry* entry = table.find(key);
  if (entry == nullptr) table.fail("needs `" + key + "`");
  return *entry;
}

// The one of these keys that the table has, if any.
const Entry* one_of(const Entry& table, const Keys& keys) {
  const Entry* found = nullptr;
  for (const std::string& key : keys) {
    const Entry* entry = table.find(key);
    if (entry != nullptr && found != nullptr) entry->fail("cannot go with `" + found->key + "`");
    if (entry != nullptr) found = entry;
  }
  return found;
}

template <class Enum>
Enum named(const Entry& entry) {
  Keys names;
  for (int i = 0; i <= static_cast<int>(last_of(Enum{})); ++i)
    names.emplace_back(name_of(static_cast<Enum>(i)));
  return static_cast<Enum>(entry.choice(names));
}

Millis duration_of(const Entry& table, const char* key) {
  const Entry* entry = table.find(key);
  return entry == nullptr ? 0 : entry->duration();
}

void require_true(const Entry& entry) {
  if (!entry.boolean()) entry.fail("must be true, or be left out");
}

void write_json(JsonWriter& out, const Entry& entry) {
  if (entry.kind == Entry::Kind::Table) {
    out.begin_object();
    for (const Entry& member : entry.items) write_json(out.key(member.key), member);
    out.end_object();
  } else if (entry.kind == Entry::Kind::List) {
    out.begin_array();
    for (const Entry& item : entry.items) write_json(out, item);
    out.end_array();
  } else if (entry.kind == Entry::Kind::Text) {
    out.string(entry.content);
  } else {
    out.raw(entry.content);
  }
}

class Reader {
 public:
  explicit Reader(const Limits& limits) : limits_(limits) {}

  ScenarioFile read(const Entry& root) {
    root.allow_only(kTopKeys);
    explore::Scenario& scenario = file_.scenario;
    if (const Entry* program = root.find("program")) file_.program = program->path();
    scenario.input = json(root, "input").value_or(scenario.input);
    if (const Entry* seed = root.find("seed"))
      scenario.seed = seed->kind == Entry::Kind::Integer ? seed->content : seed->text();
    if (const Entry* start = root.find("start")) {
      scenario.start = parse_rfc3339(start->text()).value_or(-1);
      if (scenario.start < 0) start->fail(R"(must be a time from 1970 on, such as "2030-01-31T09:00:00Z")");
    }
    for (const char* scripted : {"sites", "signals", "until"}) one_of(root, {"steps", scripted});
    if (const Entry* until = root.find("until")) scenario.until = until->duration();
    if (const Entry* sites = root.find("sites")) {
      for (const Entry& site : sites->members()) read_site(site);
    }
    if (const Entry* signals = root.find("signals")) {
      for (const Entry& signal : signals->list()) scenario.signals.push_back(read_signal(signal));
    }
    if (const Entry* steps = root.find("steps")) {
      scenario.steps.emplace();
      for (const Entry& step : steps->list()) scenario.steps->push_back(read_step(step));
    }
    if (const Entry* expect = root.find("expect")) file_.expected = read_expectation(*expect);
    return std::move(file_);
  }

 private:
  // KEY as TOML, or KEY_json as text, which can also say null and integers of over 64 bits.
  std::optional<std::string> json(const Entry& table, const std::string& key) const {
    const Entry* entry = one_of(table, {key, key + "_json"});
    if (entry == nullptr) return std::nullopt;
    JsonWriter out;
    if (entry->key == key) write_json(out, *entry);
    try {
      return parse_json(entry->key == key ? out.take() : entry->text(), limits_).dump();
    } catch (const JsonError& error) {
      entry->fail(std::string("is ") + error.what());
    } catch (const LimitExceeded& error) {
      entry->fail(std::string("is too deep: ") + error.what());
    }
  }

  void read_site(const Entry& site) {
    Entry name = Entry::of_flag("a site", site.key);
    name.file = site.file;
    name.line = site.line;
    file_.site_names.push_back(std::move(name));
    std::vector<Reply>& replies = file_.scenario.sites[site.key];
    for (const Entry& table : site.kind == Entry::Kind::List ? site.items : std::vector{site}) {
      table.allow_only(
          both(kAnswerKeys, {"never", "args", "args_json", "delay", "ttl", "refuse", "settle_delay"}));
      Reply& reply = replies.emplace_back(read_answer(table));
      reply.args = json(table, "args");
      if (reply.args && !reply.args->starts_with('['))
        table.fail("must have a list in [brackets] as its args");
      reply.delay = duration_of(table, "delay");
      reply.settle_delay = duration_of(table, "settle_delay");
      if (const Entry* ttl = table.find("ttl")) reply.ttl = ttl->duration();
      if (const Entry* refuse = table.find("refuse")) {
        for (const Entry& op : refuse->list()) reply.refuses.insert(named<txn::Op>(op));
      }
    }
    if (replies.empty()) site.fail("must have at least one reply");
  }

  Reply read_answer(const Entry& table) const {
    Reply reply;
    const Entry* answer = one_of(table, {"value", "value_json", "halt", "error", "never"});
    if (answer != nullptr && !answer->key.starts_with("value")) {
      for (const char* key : {"pledge", "revocable", "pertinent", "ttl", "refuse"})
        one_of(table, {answer->key, key});
      if (answer->key == "error") return {Reply::Kind::Error, answer->text()};
      require_true(*answer);
      return {answer->key == "halt" ? Reply::Kind::Halt : Reply::Kind::Never};
    }
    reply.text = json(table, "value").value_or(reply.text);
    if (const Entry* pledge = table.find("pledge")) {
      const size_t kind = pledge->choice({"deferred", "instant", "none"});
      if (kind == 1) reply.pledge = txn::PledgeKind::Instant;
      if (kind == 2) reply.pledge.reset();
    }
    for (const char* key : {"revocable", "pertinent", "ttl", "refuse"}) {
      if (const Entry* term = table.find(key); term != nullptr && !reply.pledge) term->fail("needs a pledge");
    }
    if (const Entry* revocable = table.find("revocable")) reply.revocable = revocable->boolean();
    if (const Entry* pertinent = table.find("pertinent")) {
      reply.pertinent.emplace();
      for (const Entry& index : pertinent->list()) reply.pertinent->push_back(index.integer(0, UINT32_MAX));
    }
    return reply;
  }

  explore::Signal read_signal(const Entry& table) const {
    table.allow_only(both(kValueKeys, {"name", "at"}));
    return {required(table, "name").text(), json(table, "value").value_or("null"), duration_of(table, "at")};
  }

  Step read_step(const Entry& table) const {
    const Entry* what = one_of(table, {"call", "settle", "signal", "timer"});
    if (what == nullptr) table.fail("needs one of `call`, `settle`, `signal` and `timer`");
    if (what->key == "timer") {
      table.allow_only({"timer"});
      require_true(*what);
      return {};
    }
    Step step{.at = duration_of(table, "at"), .name = what->text()};
    if (const Entry* nth = table.find("nth")) step.nth = nth->integer(1, UINT32_MAX);
    if (what->key == "call") {
      table.allow_only(both(kAnswerKeys, {"call", "nth", "at"}));
      step.kind = Step::Kind::Call;
      step.reply = read_answer(table);
    } else if (what->key == "settle") {
      table.allow_only({"settle", "nth", "at", "op", "ack"});
      step.kind = Step::Kind::Settle;
      step.op = named<txn::Op>(required(table, "op"));
      step.ack = required(table, "ack").boolean();
    } else {
      table.allow_only(both(kValueKeys, {"signal", "at"}));
      step.kind = Step::Kind::Signal;
      step.reply.text = json(table, "value").value_or("null");
    }
    return step;
  }

  Expectation read_expectation(const Entry& table) const {
    table.allow_only({"status", "result", "result_json", "error", "kept", "stranded", "stuck"});
    if (table.items.empty()) table.fail("must say something, such as `status`, or be left out");
    Expectation expected{.result = json(table, "result")};
    if (const Entry* status = table.find("status")) expected.status = named<txn::Status>(*status);
    if (const Entry* error = table.find("error")) expected.error = error->text();
    for (const auto& [key, state] : kSiteLists) {
      const Entry* list = table.find(key);
      if (list == nullptr) continue;
      std::vector<std::string>& sites = expected.sites[state];
      for (const Entry& site : list->list()) sites.push_back(site.text());
      std::ranges::sort(sites);
    }
    return expected;
  }

  const Limits& limits_;
  ScenarioFile file_;
};

}  // namespace

bool is_scenario(const Entry& root) {
  return std::ranges::any_of(kTopKeys, [&](const std::string& key) { return root.find(key) != nullptr; });
}

ScenarioFile read_scenario(const Entry& root, const Limits& limits) { return Reader(limits).read(root); }

}  // namespace troth::cli
