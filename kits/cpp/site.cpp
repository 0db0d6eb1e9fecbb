#include "kits/cpp/site.h"

#include <algorithm>
#include <condition_variable>
#include <iostream>
#include <set>
#include <thread>

#include "base/text.h"
#include "kits/cpp/protocol.h"

namespace troth::kit {
namespace {

constexpr size_t kLongestId = 256;
constexpr Millis kRestAfterFailure = 10'000;

class BadRequest : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

Json read_body(const Request& request, const Limits& limits) {
  try {
    return parse_json(request.body, limits);
  } catch (const std::runtime_error& error) {
    throw BadRequest(error.what());
  }
}

const std::string& text_field(const Json& body, const std::string& name) {
  const Json* field = body.find(name);
  if (field == nullptr || field->kind != Json::Kind::String || field->text.empty()) {
    throw BadRequest('"' + name + "\" must be a string that is not empty");
  }
  return field->text;
}

Response answer_call(Protocol& protocol, const Json& body) {
  const Json* args = body.find("args");
  if (args == nullptr || args->kind != Json::Kind::Array) throw BadRequest("\"args\" must be an array");
  return protocol.call(text_field(body, "run"), args->dump());
}

Response answer_settle(Protocol& protocol, const Json& body) {
  const std::string& op = text_field(body, "op");
  const Intent intent = op.starts_with("commit") ? Intent::Commit : Intent::Revoke;
  try {
    if (op == "commit_init" || op == "revoke_init") {
      protocol.vote(intent, text_field(body, "pledge"), text_field(body, "settlement"));
    } else if (op == "commit_final" || op == "revoke_final") {
      protocol.finish(intent, text_field(body, "settlement"));
    } else if (op == "abort_final") {
      protocol.abort(text_field(body, "settlement"));
    } else if (op == "cancel") {
      protocol.cancel();
    } else {
      throw BadRequest("\"op\" is not one of the protocol's");
    }
  } catch (const Refusal& refusal) {
    return {200, R"({"ack":false,"reason":)" + json_string(refusal.what()) + "}"};
  }
  return {200, R"({"ack":true})"};
}

// Lets one thread at a time work on a call.
class Turns {
 public:
  class Turn {
   public:
    Turn(Turns& turns, const std::string& call) : turns_(turns), call_(call) {}
    Turn(const Turn&) = delete;
    ~Turn() {
      const std::lock_guard lock(turns_.mutex_);
      turns_.busy_.erase(call_);
      turns_.freed_.notify_all();
    }

   private:
    Turns& turns_;
    const std::string& call_;
  };

  Turn wait_for(const std::string& call) {
    std::unique_lock lock(mutex_);
    freed_.wait(lock, [&] { return busy_.insert(call).second; });
    return {*this, call};
  }

  std::optional<Turn> take_if_free(const std::string& call) {
    const std::lock_guard lock(mutex_);
    if (!busy_.insert(call).second) return std::nullopt;
    return std::optional<Turn>(std::in_place, *this, call);
  }

 private:
  std::mutex mutex_;
  std::condition_variable freed_;
  std::set<std::string> busy_;
};

void validate(const SiteOptions& options, const Handlers& handlers) {
  const auto plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-' || c == '_';
  };
  if (options.name.empty() || !std::ranges::all_of(options.name, plain)) {
    throw std::invalid_argument("a site's name is made of ASCII letters, digits, '-' and '_'");
  }
  if (!options.store || !handlers.reserve || !handlers.undo) {
    throw std::invalid_argument("the site " + options.name + " needs a store, reserve and undo");
  }
}

}  // namespace

Millis system_time() {
  const auto since_epoch = std::chrono::system_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::milliseconds>(since_epoch).count();
}

class Site::Core {
 public:
  Core(SiteOptions options, Handlers handlers) : options(std::move(options)), handlers_(std::move(handlers)) {
    validate(this->options, handlers_);
    if (this->options.secret) key_.emplace(*this->options.secret);
    if (this->options.sweep_every > 0) {
      sweeper_ = std::jthread([this](const std::stop_token& stop) { keep_sweeping(stop); });
    }
  }

  Response answer(const Request& request, Response (*step)(Protocol&, const Json&)) {
    if (request.body.size() > options.limits.message_bytes) {
      return error_response(413, LimitExceeded(options.limits, &Limits::message_bytes).what());
    }
    if (key_ && !key_->accepts(request.signature, options.now(), request.body)) {
      return error_response(401, "the signature is missing, wrong or over five minutes off");
    }
    std::string call;
    try {
      const Json body = read_body(request, options.limits);
      call = text_field(body, "call");
      if (call.size() > kLongestId) throw BadRequest("\"call\" is longer than 256 bytes");
      const auto turn = turns_.wait_for(call);
      Protocol protocol(options, handlers_, call);
      return step(protocol, body);
    } catch (const BadRequest& error) {
      return error_response(400, error.what());
    } catch (...) {
      report_failure("call " + call);
      return error_response(500, "the site failed; its log has the cause");
    }
  }

  void sweep() {
    const std::lock_guard lock(sweeping_);
    try {
      const Millis now = options.now();
      std::erase_if(resting_, [&](const auto& entry) { return entry.second <= now; });
      for (const std::string& call : options.store->due(options.name, now)) {
        if (!resting_.contains(call)) sweep(call);
      }
    } catch (...) {
      report_failure("looking for expired holds");
    }
  }

  const SiteOptions options;

 private:
  void sweep(const std::string& call) {
    try {
      if (const auto turn = turns_.take_if_free(call)) Protocol(options, handlers_, call).undo_if_due();
    } catch (...) {
      resting_[call] = options.now() + kRestAfterFailure;
      report_failure("undoing call " + call);
    }
  }

  void keep_sweeping(const std::stop_token& stop) {
    std::mutex mutex;
    std::condition_variable_any never;
    std::unique_lock lock(mutex);
    while (!stop.stop_requested()) {
      sweep();
      never.wait_for(lock, stop, std::chrono::milliseconds(options.sweep_every), [] { return false; });
    }
  }

  // Reports the exception that is being handled.
  void report_failure(const std::string& task) const {
    std::string message = options.name + ": " + task + ": ";
    try {
      throw;
    } catch (const std::exception& error) {
      message += error.what();
    } catch (...) {
      message += "an exception of unknown type";
    }
    if (options.on_failure) {
      options.on_failure(printable(message));
    } else {
      std::cerr << printable(message) + '\n';
    }
  }

  Handlers handlers_;
  std::optional<SigningKey> key_;
  Turns turns_;
  std::mutex sweeping_;
  std::map<std::string, Millis> resting_;  // calls whose undo failed, and when to try again
  std::jthread sweeper_;                   // last, so that it ends first
};

Site::Site(SiteOptions options, Handlers handlers)
    : core_(std::make_unique<Core>(std::move(options), std::move(handlers))) {}
Site::~Site() = default;

const SiteOptions& Site::options() const { return core_->options; }
Response Site::call(const Request& request) { return core_->answer(request, answer_call); }
Response Site::settle(const Request& request) { return core_->answer(request, answer_settle); }
void Site::sweep() { core_->sweep(); }

}  // namespace troth::kit
