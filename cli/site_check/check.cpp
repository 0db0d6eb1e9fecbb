#include "cli/site_check/check.h"

#include <csignal>
#include <iomanip>
#include <random>
#include <thread>

#include "cli/command.h"
#include "cli/site_check/rules.h"
#include "kits/cpp/site.h"
#include "runtime/ids.h"

namespace troth::cli::site_check {
namespace {

// Past a deadline, for the site's clock and for a site that looks for expired holds only now and then.
constexpr Millis kGrace = 1'000;

std::atomic<bool> interrupted = false;

// A second signal ends the process at once.
void interrupt(int signal) {
  interrupted = true;
  std::signal(signal, SIG_DFL);
}

void wait_until(Millis instant, Millis patience) {
  const Millis left = instant - kit::system_time();
  if (left > patience) {
    throw Skip("the deadline is " + format_duration((left + 999) / 1000 * 1000) +
               " away; a longer --wait tries it");
  }
  while (kit::system_time() < instant + kGrace) {
    if (interrupted) throw Skip("interrupted");
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
}

std::string new_run_id() {
  std::random_device source;
  return runtime::make_run_id(kit::system_time(), std::uniform_int_distribution<uint64_t>()(source), 0);
}

class Check {
 public:
  Check(const Subject& subject, Millis patience, std::ostream& out)
      : subject_(subject), patience_(patience), out_(out) {}

  bool run() {
    for (const Rule& rule : rules()) {
      attempt(rule);
      // Every other rule builds on the first.
      if (interrupted || passed_ == 0) break;
    }
    out_ << '\n'
         << passed_ << " kept, " << broken_ << " broken, " << rules().size() - passed_ - broken_
         << " not tried\n";
    for (const std::string& line : left_behind_) out_ << "Left at the site: " << line << '\n';
    return broken_ == 0 && !interrupted;
  }

 private:
  void attempt(const Rule& rule) {
    Probe probe(subject_, new_run_id());
    Trial trial{probe, sample_, subject_.client.signs(),
                [&](Millis instant) { wait_until(instant, patience_); }};
    try {
      rule.attempt(trial);
      sample_ = trial.sample;
      ++passed_;
      show("ok", rule, rule.statement);
    } catch (const Skip& skip) {
      show("skip", rule, skip.what());
    } catch (const Breach& breach) {
      show_breach(rule, probe, breach.what());
    } catch (const NoAnswer& silence) {
      if (passed_ == 0) {
        throw UsageError(std::string("the site does not answer: ") + silence.what() + " (call " + probe.id() +
                         ")");
      }
      show_breach(rule, probe, "a message got no answer");
    } catch (const UsageError&) {
      clean_up(probe);
      throw;
    }
    clean_up(probe);
  }

  void clean_up(Probe& probe) {
    try {
      probe.clean_up();
    } catch (const std::runtime_error& error) {
      left_behind_.push_back("call " + probe.id() + ": " + error.what());
    }
  }

  void show(const char* outcome, const Rule& rule, std::string_view text) {
    out_ << std::left << std::setw(6) << outcome << std::setw(18) << rule.name << text << '\n' << std::flush;
  }

  void show_breach(const Rule& rule, const Probe& probe, const std::string& how) {
    ++broken_;
    show("FAIL", rule, rule.statement);
    out_ << "      But " << how << ". The messages of call " << probe.id() << ":\n";
    for (const std::string& line : probe.transcript()) out_ << "        " << line << '\n';
  }

  const Subject& subject_;
  Millis patience_;
  std::ostream& out_;
  txn::Terms sample_;
  size_t passed_ = 0;
  size_t broken_ = 0;
  std::vector<std::string> left_behind_;
};

}  // namespace

bool check_site(const Subject& subject, Millis patience, std::ostream& out) {
  std::signal(SIGINT, interrupt);
  std::signal(SIGTERM, interrupt);
  return Check(subject, patience, out).run();
}

}  // namespace troth::cli::site_check
