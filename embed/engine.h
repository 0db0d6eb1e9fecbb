#pragma once

#include <map>
#include <memory>

#include "kits/cpp/handlers.h"
#include "runtime/store.h"

namespace troth::embed {

// A request that was refused; the message says why. A program's is its diagnostics.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Returns JSON text. It gives no pledge, so it should have nothing to undo; it may be called again
// for the same Call::id after a crash. It throws kit::Refusal to fail the call, and anything else to
// be retried.
using Function = std::function<std::string(const kit::Call&)>;

struct Options {
  // A SQLite file. The functions and sites below keep their own notes beside it, in "<db>-sites".
  std::string db = "troth.db";
  // Each of these binds `site Name`. Functions and handlers run on threads of the engine's.
  std::map<std::string, Function> functions;
  std::map<std::string, kit::Handlers> sites;
  std::map<std::string, std::string> urls;
  Limits limits;
  // Hears of a failing database, or a run that cannot be loaded. By default, standard error does.
  std::function<void(const std::string& message)> on_trouble;
};

using Run = runtime::RunView;

// Troth inside another program: the runtime and the store of `troth serve`, on threads of their own.
// It takes up the database's unfinished runs as it opens. Every method is safe on any thread, returns
// once its effect is on disk, and throws Error.
class Engine {
 public:
  explicit Engine(Options options);
  // Unfinished runs go on when the database is next opened. No other call may be under way.
  ~Engine();

  // Returns the version.
  uint32_t deploy(const std::string& name, std::string_view source);
  // Returns the run's id: with a `key` that was used before, that run's.
  std::string start(const std::string& program, std::string_view input = "{}", const std::string& key = "");
  void signal(const std::string& run, const std::string& name, std::string_view value = "null");
  void cancel(const std::string& run);
  // For a stuck pledge, by its Standing::call. The audit records `by` and `note`.
  void retry(const std::string& run, txn::CallNumber call, const std::string& by,
             const std::string& note = "");
  // `state` is where it ended: committed, revoked or released.
  void resolve(const std::string& run, txn::CallNumber call, txn::PledgeState state, const std::string& by,
               const std::string& note);
  // The run once its status is final and its clean-up is answered, or as it stands after `patience`.
  Run wait(const std::string& run, Millis patience);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace troth::embed
