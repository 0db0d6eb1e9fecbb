// A run's journal: its input, pages of it, and a stream of it.

#include "http/api/views/history.h"

#include "base/text.h"
#include "http/api/routes/routes.h"
#include "http/api/services.h"

namespace troth::http {
namespace {

constexpr Millis kHeartbeat = 15'000;
constexpr size_t kBatchBytes = 256 << 10;

runtime::RunRecord read_record(runtime::StoreReader& store, const std::string& id) {
  // Unlike run(), a page of one leaves the run's pledges unread.
  auto found = store.runs({.before = id + "0", .limit = 1});
  if (found.empty() || found[0].id != id) throw no_such_run(id);
  return std::move(found[0]);
}

void read_input(Services& services, const ApiRequestPtr& request) {
  services.reports.unless_busy().answer(request, [id = request->run_id()](runtime::StoreReader& store) {
    std::optional<std::string> input;
    for_each_entry(store, id, 0, [&](uint64_t, const runtime::Entry& entry) {
      const auto* started = std::get_if<engine::event::Started>(std::get_if<engine::Event>(&entry.what));
      if (started != nullptr) input = started->input;
      return false;
    });
    if (!input) throw no_such_run(id);
    return Response{.body = *input + "\n"};
  });
}

void read_history(Services& services, const ApiRequestPtr& request) {
  const uint64_t first = request->query.integer("cursor", 0, INT64_MAX).value_or(0);
  const uint32_t limit = request->query.limit();
  services.reports.unless_busy().answer(
      request, [id = request->run_id(), first, limit](runtime::StoreReader& store) {
        read_record(store, id);
        std::optional<uint64_t> next;
        JsonWriter out;
        out.begin_object().key("entries").begin_array();
        for_each_entry(store, id, first, [&](uint64_t number, const runtime::Entry& entry) {
          if (number - first >= limit || out.size() >= kPageBytes) next = number;
          if (!next) write_entry(out, id, number, entry);
          return !next;
        });
        out.end_array().key("next");
        next ? out.string(std::to_string(*next)) : out.null();
        return json_response(out.end_object());
      });
}

// An update only prompts a read from where the stream stands, so nothing is missed or sent twice, and
// a slow client costs one batch of memory.
class EventStream final : public Watcher, public std::enable_shared_from_this<EventStream> {
 public:
  EventStream(Services& services, ApiRequestPtr request, uint64_t first)
      : Watcher(request->run_id()), services_(services), request_(std::move(request)), next_(first) {}

  void begin() {
    request_->exchange.on_hang_up([self = shared_from_this()] { self->leave(); });
    services_.watchers.add(shared_from_this());
    catch_up();
  }

  void stored(const runtime::RunUpdate&) override { catch_up(); }

  void wind_down() override {
    leave();
    began_ ? request_->exchange.end_stream()
           : request_->exchange.respond(problem(503, "the server is stopping"));
  }

 private:
  struct Batch {
    std::string text;
    uint64_t next = 0;
    bool full = false;
    std::optional<txn::Status> ended;
  };

  void catch_up() {
    stale_ = true;
    if (busy_ || !request_->exchange.open()) return;
    busy_ = true;
    stale_ = false;
    const auto batch = std::make_shared<Batch>(Batch{.next = next_});
    services_.reports.run([batch, id = run()](runtime::StoreReader& store) { fill(*batch, store, id); },
                          [self = shared_from_this(), batch](const std::optional<Response>& failure) {
                            failure ? self->finish_with(*failure) : self->send(*batch);
                          });
  }

  static void fill(Batch& batch, runtime::StoreReader& store, const std::string& id) {
    const runtime::RunRecord record = read_record(store, id);
    for_each_entry(store, id, batch.next, [&](uint64_t number, const runtime::Entry& entry) {
      JsonWriter out;
      write_entry(out, id, number, entry);
      batch.text.append("id: ")
          .append(std::to_string(number))
          .append("\ndata: ")
          .append(out.take())
          .append("\n\n");
      batch.next = number + 1;
      batch.full = batch.text.size() >= kBatchBytes;
      return !batch.full;
    });
    if (record.finished && !batch.full) batch.ended = record.status;
  }

  void send(const Batch& batch) {
    Exchange& exchange = request_->exchange;
    if (!began_) {
      // A 204 is what stops a browser from connecting again.
      if (batch.ended && batch.text.empty()) return finish_with({.status = 204});
      began_ = true;
      exchange.begin_stream({.content_type = "text/event-stream", .headers = {{"X-Accel-Buffering", "no"}}});
    }
    next_ = batch.next;
    stale_ = stale_ || batch.full;
    if (batch.ended) {
      exchange.write(batch.text + "event: end\ndata: {\"status\":" + json_string(name_of(*batch.ended)) +
                     "}\n\n");
      exchange.end_stream();
    }
    write(batch.text);
  }

  void write(std::string_view text) {
    if (!request_->exchange.open()) return leave();
    busy_ = true;
    services_.loop.cancel(heartbeat_);
    request_->exchange.write(text, [this, self = shared_from_this()] {
      busy_ = false;
      if (stale_) return catch_up();
      // It keeps proxies from closing a quiet stream.
      heartbeat_ = services_.loop.after(kHeartbeat, [self] {
        if (!self->busy_) self->write(":\n\n");
      });
    });
  }

  void finish_with(const Response& response) {
    leave();
    began_ ? request_->exchange.abort() : request_->exchange.respond(response);
  }

  void leave() {
    services_.loop.cancel(heartbeat_);
    services_.watchers.remove(*this);
  }

  Services& services_;
  ApiRequestPtr request_;
  uint64_t next_;
  bool began_ = false;
  bool busy_ = false;   // reading or sending
  bool stale_ = false;  // there may be more than the last read saw
  runtime::Clock::TimerId heartbeat_ = 0;
};

void stream_events(Services& services, const ApiRequestPtr& request) {
  uint64_t first = request->query.integer("cursor", 0, INT64_MAX).value_or(0);
  if (const auto last = request->header("last-event-id")) {
    const auto number = parse_integer(*last);
    if (!number || *number < 0) throw Problem(400, "Last-Event-ID must be the number of an entry");
    first = static_cast<uint64_t>(*number) + 1;
  }
  services.reports.unless_busy();
  std::make_shared<EventStream>(services, request, std::min<uint64_t>(first, INT64_MAX))->begin();
}

}  // namespace

Routes history_routes() {
  return {
      {"GET", "/v1/runs/{id}/input", Role::Read, takes(), read_input},
      {"GET", "/v1/runs/{id}/history", Role::Read, takes({"cursor", "limit"}), read_history},
      {"GET", "/v1/runs/{id}/events", Role::Read, takes({"cursor"}), stream_events},
  };
}

}  // namespace troth::http
