#include <algorithm>

#include "cli/config/sections.h"
#include "http/sites/adapters/adapter.h"

namespace troth::cli {
namespace {

using http::Adapter;
using http::RequestTemplate;

std::set<int> read_statuses(const Entry& list) {
  std::set<int> statuses;
  for (const Entry& item : list.list()) {
    if (item.kind != Entry::Kind::Text) {
      statuses.insert(static_cast<int>(item.integer(200, 599)));
      continue;
    }
    const int first = 200 + 100 * static_cast<int>(item.choice({"2xx", "3xx", "4xx", "5xx"}));
    for (int status = first; status < first + 100; ++status) statuses.insert(status);
  }
  return statuses;
}

// Reads the table of one request.
class RequestReader {
 public:
  RequestReader(Variables& variables, bool may_use_reply)
      : variables_(variables), may_use_reply_(may_use_reply) {}

  RequestTemplate read(const Entry& table) && {
    if (const Entry* entry = table.find("method")) {
      entry->choice({"GET", "POST", "PUT", "PATCH", "DELETE"});
      request_.method = entry->text();
    }
    if (const Entry* entry = table.find("path")) request_.path = read_path(*entry);
    if (const Entry* entry = table.find("query")) request_.query = read_fields(*entry);
    if (const Entry* entry = table.find("headers")) {
      std::ranges::for_each(entry->members(), check_header_name);
      request_.headers = read_fields(*entry);
    }
    if (const Entry* entry = table.find("json")) request_.json = read_json(*entry);
    if (const Entry* entry = table.find("form")) request_.form = read_fields(*entry);
    if (const Entry* entry = table.find("silent")) request_.silent = read_statuses(*entry);
    if (const Entry* entry = table.find("done")) request_.done = read_statuses(*entry);
    if (const Entry* entry = table.find("retry")) request_.retry = read_statuses(*entry);
    if (request_.json && request_.form) table.fail("has both json and form");
    if ((request_.json || request_.form) && request_.method == "GET")
      table.fail("is a GET, which has no body");
    for (const int status : request_.silent) {
      if (request_.done.contains(status))
        table.fail("has " + std::to_string(status) + " as both silent and done");
    }
    return std::move(request_);
  }

 private:
  http::Template read_text(const Entry& entry) {
    http::Template text = variables_.with_holes(entry);
    for (const std::string& hole : text.reply_holes()) {
      if (!may_use_reply_)
        entry.fail("cannot use {" + hole + "}: this request may be sent with no reply at hand");
      request_.reply_holes.insert(hole);
    }
    return text;
  }

  http::Template read_path(const Entry& entry) {
    http::Template path = read_text(entry);
    if (!entry.text().starts_with('/')) entry.fail("must start with /; it goes after the site's url");
    std::string sample;
    for (const auto& part : path.parts)
      sample += part.kind == http::Template::Part::Kind::Literal ? part.text : "x";
    if (sample.find('?') != std::string::npos)
      entry.fail("must not hold a query; put that in a `query` table");
    check_url(entry, "http://host" + sample);
    return path;
  }

  http::FieldTemplates read_fields(const Entry& table) {
    http::FieldTemplates fields;
    for (const Entry& field : table.members()) {
      if (field.kind == Entry::Kind::Table || field.kind == Entry::Kind::List) {
        field.fail(R"(must be text, a number or a boolean; write a nested name in quotes, as in "a[b]")");
      }
      fields.emplace_back(field.key, field.kind == Entry::Kind::Text
                                         ? read_text(field)
                                         : http::Template{{{.text = field.content}}});
    }
    return fields;
  }

  http::JsonTemplate read_json(const Entry& entry) {
    http::JsonTemplate json{.key = entry.key};
    switch (entry.kind) {
      case Entry::Kind::Table: json.kind = Json::Kind::Object; break;
      case Entry::Kind::List: json.kind = Json::Kind::Array; break;
      case Entry::Kind::Boolean: json.kind = entry.boolean() ? Json::Kind::True : Json::Kind::False; break;
      case Entry::Kind::Text:
        json.kind = Json::Kind::String;
        json.string = read_text(entry);
        break;
      case Entry::Kind::Integer:
      case Entry::Kind::Decimal:
        json.kind = Json::Kind::Number;
        json.number = entry.content;
        break;
    }
    for (const Entry& item : entry.items) json.items.push_back(read_json(item));
    return json;
  }

  Variables& variables_;
  bool may_use_reply_;
  RequestTemplate request_;
};

void refuse_keys(const Entry& site, const std::vector<std::string>& keys, const std::string& why) {
  for (const std::string& key : keys) {
    if (const Entry* entry = site.find(key)) entry->fail(why);
  }
}

void read_plain_requests(const Entry& site, Variables& variables, Adapter& adapter) {
  const auto read = [&](const std::string& name) -> std::optional<RequestTemplate> {
    const Entry* table = site.find(name);
    if (table == nullptr) return std::nullopt;
    std::vector<std::string> keys{"method", "path", "query", "headers", "json", "form", "done", "retry"};
    if (name == "call") keys.emplace_back("silent");
    table->allow_only(keys);
    return RequestReader(variables, name != "call").read(*table);
  };
  if (site.find("call") == nullptr)
    site.fail("needs a [" + site.name + ".call] table that describes its request");
  adapter.call = *read("call");
  adapter.undo = read("undo");
  adapter.confirm = read("confirm");
  adapter.cancel = read("cancel");
  if (adapter.confirm) return;
  refuse_keys(site, {"cancel"}, "needs a confirm beside it; a call that takes effect at once has an undo");
  refuse_keys(site, {"deadline", "ttl", "margin"}, "is for a hold, which needs a confirm request");
}

void read_tcc_requests(const Entry& site, Variables& variables, Adapter& adapter) {
  refuse_keys(site, {"undo", "idempotent"}, R"(needs protocol = "http")");
  const auto read = [&](const std::string& name, RequestTemplate otherwise) {
    const Entry* table = site.find(name);
    if (table == nullptr) return otherwise;
    table->allow_only(name == "call" ? std::vector<std::string>{"path", "json"}
                                     : std::vector<std::string>{"path"});
    RequestTemplate request = RequestReader(variables, false).read(*table);
    // All three carry the same body.
    if (name != "call") request.json = std::move(otherwise.json);
    return request;
  };
  adapter.kind = Adapter::Kind::DtmTcc;
  adapter.call = read("call", {});
  adapter.confirm = read("confirm", adapter.call);
  adapter.cancel = read("cancel", adapter.call);
}

void read_terms(const Entry& site, Variables& variables, Adapter& adapter) {
  if (const Entry* entry = site.find("pledge_id")) adapter.id = variables.with_holes(*entry);
  if (const Entry* entry = site.find("deadline")) adapter.deadline = variables.with_holes(*entry);
  if (const Entry* entry = site.find("margin")) adapter.margin = entry->duration();
  const Entry* ttl = site.find("ttl");
  if (ttl == nullptr) return;
  if (adapter.deadline) site.fail("has both a deadline and a ttl");
  adapter.ttl = variables.with_holes(*ttl);
  if (ttl->text().find('{') == std::string::npos && ttl->duration() <= adapter.margin) {
    ttl->fail("must be longer than the margin of " + format_duration(adapter.margin));
  }
}

}  // namespace

const std::vector<std::string>& adapter_keys() {
  static const std::vector<std::string> keys{"call",     "undo", "confirm", "cancel",    "pledge_id",
                                             "deadline", "ttl",  "margin",  "idempotent"};
  return keys;
}

std::shared_ptr<const Adapter> read_adapter(const Entry& site, Variables& variables) {
  enum Protocol : uint8_t { Troth, Http, DtmTcc };
  const Entry* named = site.find("protocol");
  const size_t protocol = named != nullptr ? named->choice({"troth", "http", "dtm-tcc"}) : size_t{Troth};
  if (protocol == Troth) {
    refuse_keys(site, adapter_keys(),
                R"(is for an adapter, so the site needs protocol = "http" or "dtm-tcc")");
    return nullptr;
  }
  refuse_keys(site, {"program"}, "cannot go with an adapter's protocol");
  auto adapter = std::make_shared<Adapter>();
  (protocol == Http ? read_plain_requests : read_tcc_requests)(site, variables, *adapter);
  read_terms(site, variables, *adapter);
  return adapter;
}

}  // namespace troth::cli
