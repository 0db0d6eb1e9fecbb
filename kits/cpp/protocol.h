#pragma once

#include "kits/cpp/record.h"
#include "kits/cpp/site.h"

namespace troth::kit {

Response error_response(int status, std::string_view message);

// The site protocol for one call. It loads the call's record, and saves each change before it
// answers. Its user sees to it that a call has one Protocol at a time. Failures are thrown.
class Protocol {
 public:
  Protocol(const SiteOptions& options, const Handlers& handlers, std::string call);

  Response call(const std::string& run, const std::string& args);

  // These throw a Refusal where the answer is no.
  void vote(Intent intent, const std::string& pledge, const std::string& settlement);
  void finish(Intent intent, const std::string& settlement);
  void abort(const std::string& settlement);
  void cancel();

  // Undoes a hold that has run out, or what an interrupted reserve left behind.
  void undo_if_due();

 private:
  void reserve();
  void accept(const Offer& offer);
  void require(Record::State state) const;
  void require_revocable() const;
  bool past_deadline() const;
  Call describe() const;
  void save();

  const SiteOptions& options_;
  const Handlers& handlers_;
  std::string call_;
  Record record_;
};

}  // namespace troth::kit
