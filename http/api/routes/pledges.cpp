// The audit, and what an operator does about a stuck pledge.

#include <algorithm>
#include <utility>

#include "base/text.h"
#include "http/api/routes/routes.h"
#include "http/api/services.h"
#include "http/api/views/pledge_csv.h"
#include "runtime/ids.h"

namespace troth::http {
namespace {

constexpr uint32_t kExportBatch = 500;

std::string format_cursor(const runtime::PledgeCursor& cursor) {
  return std::to_string(cursor.time) + "." + runtime::call_id(cursor.run, cursor.call);
}

std::optional<runtime::PledgeCursor> read_cursor(const Query& query) {
  const auto text = query.text("cursor");
  if (!text) return std::nullopt;
  const size_t dot = text->find('.');
  const auto time = parse_integer(text->substr(0, dot));
  const auto address = runtime::parse_call_id(text->substr(dot + 1));
  if (!time || !address) query.refuse("cursor", "a page's `next`");
  return {{*time, address->run, address->call}};
}

// Streams every pledge that passes the filter, or the first `left`, a batch at a time.
struct Export : std::enable_shared_from_this<Export> {
  Export(Services& services, ApiRequestPtr request, runtime::PledgeFilter filter, uint64_t left)
      : services(services), request(std::move(request)), filter(std::move(filter)), left(left) {}

  void read() {
    services.reports.run(
        [this](runtime::StoreReader& store) {
          filter.limit = std::min<uint64_t>(left, kExportBatch);
          filter.before = audit_page(store, filter, [&](const PledgeAudit& audit) {
            append_csv_row(rows, audit);
            return --left > 0 && rows.size() < kPageBytes;
          });
        },
        [self = shared_from_this()](const std::optional<Response>& failure) { self->send(failure); });
  }

  void send(const std::optional<Response>& failure) {
    Exchange& exchange = request->exchange;
    if (failure) return began ? exchange.abort() : exchange.respond(*failure);
    if (!std::exchange(began, true)) {
      exchange.begin_stream({.content_type = "text/csv; charset=utf-8",
                             .body = std::string(kPledgeCsvHeading),
                             .headers = {{"Content-Disposition", "attachment; filename=\"pledges.csv\""}}});
    }
    if (filter.before && left > 0) {
      return exchange.write(std::exchange(rows, {}), [self = shared_from_this()] { self->read(); });
    }
    exchange.write(rows);
    exchange.end_stream();
  }

  Services& services;
  ApiRequestPtr request;
  runtime::PledgeFilter filter;
  uint64_t left;
  std::string rows;
  bool began = false;
};

bool wants_csv(const ApiRequest& request) {
  if (const auto format = request.query.one_of("format", {"json", "csv"})) return *format == 1;
  return request.header("accept").value_or("").starts_with("text/csv");
}

void list_pledges(Services& services, const ApiRequestPtr& request) {
  const Query& query = request->query;
  const bool as_csv = wants_csv(*request);
  const runtime::PledgeFilter filter{.run = query.text("run"),
                                     .site = query.text("site"),
                                     .state = query.named<txn::PledgeState>("state"),
                                     .since = query.time("since"),
                                     .until = query.time("until"),
                                     .before = read_cursor(query),
                                     .limit = as_csv ? kExportBatch : query.limit()};
  Reads& reports = services.reports.unless_busy();
  if (as_csv) {
    return std::make_shared<Export>(services, request, filter,
                                    query.integer("limit", 1, INT64_MAX).value_or(INT64_MAX))
        ->read();
  }
  reports.answer(request, [filter](runtime::StoreReader& store) {
    JsonWriter out;
    out.begin_object().key("pledges").begin_array();
    const auto next = audit_page(store, filter, [&](const PledgeAudit& audit) {
      write_audit(out, audit);
      return out.size() < kPageBytes;
    });
    out.end_array().key("next");
    next ? out.string(format_cursor(*next)) : out.null();
    return json_response(out.end_object());
  });
}

Problem no_such_pledge(const ApiRequest& request) {
  return {404, "no pledge has the call '" + request.parameters[0] + "'"};
}

runtime::CallAddress address_of(const ApiRequest& request) {
  if (auto address = runtime::parse_call_id(request.parameters[0])) return *std::move(address);
  throw no_such_pledge(request);
}

void answer_with_pledge(Reads& reports, const ApiRequestPtr& request) {
  reports.answer(request, [request, address = address_of(*request)](runtime::StoreReader& store) {
    const auto audits = audit_run(store, address.run, {address.call});
    if (audits.empty()) throw no_such_pledge(*request);
    JsonWriter out;
    write_audit(out, audits.begin()->second);
    return json_response(out);
  });
}

void read_pledge(Services& services, const ApiRequestPtr& request) {
  answer_with_pledge(services.reports.unless_busy(), request);
}

// An object of strings, each with one of the given names.
std::map<std::string, std::string> read_form(const Json& body, const std::vector<std::string>& names) {
  if (body.kind != Json::Kind::Object) throw Problem(422, "the body must be a JSON object");
  std::map<std::string, std::string> form;
  for (const Json& member : body.items) {
    if (std::ranges::find(names, member.key) == names.end()) {
      throw Problem(422, "the body cannot have a member '" + member.key + "'");
    }
    if (member.kind != Json::Kind::String) throw Problem(422, "'" + member.key + "' must be a string");
    form[member.key] = member.text;
  }
  return form;
}

void intervene(Services& services, const ApiRequestPtr& request, engine::Event event,
               const std::string& deed) {
  const std::string run = address_of(*request).run;
  services.backend.submit(
      run, std::move(event), "", [&services, request, run, deed](const runtime::Outcome& outcome) {
        if (request->refused(outcome)) return;
        if (outcome.code == runtime::Outcome::Code::Done) {
          services.log.write(Log::Level::Info, run,
                             "pledge " + request->parameters[0] + " " + deed + " by " + request->caller.name);
        }
        answer_with_pledge(services.reports, request);
      });
}

void retry_pledge(Services& services, const ApiRequestPtr& request) {
  auto form = read_form(request->json_body(services.limits, "{}"), {"note"});
  intervene(services, request,
            engine::event::Retried{address_of(*request).call, request->caller.name, form["note"]}, "retried");
}

void resolve_pledge(Services& services, const ApiRequestPtr& request) {
  using State = txn::PledgeState;
  auto form = read_form(request->json_body(services.limits, "{}"), {"state", "note"});
  const auto state = txn::from_name<State>(form["state"]);
  if (state != State::Committed && state != State::Revoked && state != State::Released) {
    throw Problem(422, "'state' must say where the pledge ended: committed, revoked or released");
  }
  if (form["note"].empty()) throw Problem(422, "'note' must say how the pledge was resolved");
  intervene(services, request,
            engine::event::Resolved{address_of(*request).call, *state, request->caller.name, form["note"]},
            "resolved as " + form["state"]);
}

}  // namespace

Routes pledge_routes() {
  return {
      {"GET", "/v1/pledges", Role::Read,
       takes({"run", "site", "state", "since", "until", "cursor", "limit", "format"}), list_pledges},
      {"GET", "/v1/pledges/{call}", Role::Read, takes(), read_pledge},
      {"POST", "/v1/pledges/{call}/retry", Role::Admin, takes(), retry_pledge},
      {"POST", "/v1/pledges/{call}/resolve", Role::Admin, takes(), resolve_pledge},
  };
}

}  // namespace troth::http
