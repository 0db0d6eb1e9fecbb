#include "http/api/routes/run_answer.h"

#include "runtime/run_json.h"

namespace troth::http {
namespace {

class RunWait final : public Watcher, public std::enable_shared_from_this<RunWait> {
 public:
  RunWait(Services& services, ApiRequestPtr request, RunAnswer answer)
      : Watcher(std::move(answer.run)),
        services_(services),
        request_(std::move(request)),
        answer_{{}, answer.status, answer.wait, answer.is_new} {}

  void begin() {
    if (answer_.wait == 0 && !answer_.is_new) return wind_down();
    timer_ = services_.loop.after(answer_.wait, [this] { wind_down(); });
    if (answer_.wait > 0) request_->exchange.on_hang_up([self = shared_from_this()] { self->leave(); });
    services_.watchers.add(shared_from_this());
    if (!answer_.is_new && !left_) read();
  }

  void stored(const runtime::RunUpdate& update) override {
    if (answer_.wait > 0 && !is_final(update.run.status)) return;
    if (update.pledges == nullptr) return wind_down();
    leave();
    request_->exchange.respond(response_with(update.run, *update.pledges));
  }

  void wind_down() override {
    const auto self = shared_from_this();
    leave();
    read();
  }

 private:
  struct Reading {
    bool is_final = false;
    Response response;
  };

  void leave() {
    left_ = true;
    services_.loop.cancel(timer_);
    services_.watchers.remove(*this);
  }

  // A read that began while the wait was still on answers only with a final status.
  void read() {
    const auto reading = std::make_shared<Reading>();
    services_.lookups.run(
        [this, reading](runtime::StoreReader& store) {
          const auto view = store.run(run());
          if (!view) throw no_such_run(run());
          *reading = {is_final(view->run.status), response_with(view->run, view->pledges)};
        },
        [this, self = shared_from_this(), reading, last = left_](const std::optional<Response>& failure) {
          if (!failure && !last && !reading->is_final) return;
          leave();
          request_->exchange.respond(failure ? explain(*failure) : reading->response);
        });
  }

  Response response_with(const runtime::RunRecord& record, const std::vector<txn::Standing>& pledges) const {
    Response response{.status = answer_.status, .body = runtime::run_json(record, pledges) + "\n"};
    if (answer_.status == 201) response.headers.emplace_back("Location", "/v1/runs/" + run());
    return response;
  }

  // A 503 would invite the client to do again what has been done.
  Response explain(const Response& failure) const {
    if (answer_.status == 200) return failure;
    return problem(500, "this was done, but run " + run() + " cannot be read now",
                   "\"run\":" + json_string(run()));
  }

  Services& services_;
  ApiRequestPtr request_;
  RunAnswer answer_;
  runtime::Clock::TimerId timer_ = 0;
  bool left_ = false;
};

}  // namespace

void answer_with_run(Services& services, const ApiRequestPtr& request, RunAnswer answer) {
  if (request->exchange.open()) std::make_shared<RunWait>(services, request, std::move(answer))->begin();
}

}  // namespace troth::http
