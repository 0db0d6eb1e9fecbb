#pragma once

#include <optional>
#include <set>

#include "base/time.h"
#include "http/sites/adapters/template.h"

namespace troth::http {

struct RequestTemplate {
  std::string method = "POST";
  Template path;  // below the site's URL
  FieldTemplates query;
  FieldTemplates headers;
  std::optional<JsonTemplate> json;
  std::optional<FieldTemplates> form;
  std::set<int> silent;
  std::set<int> done;                  // mean that it had been done already
  std::optional<std::set<int>> retry;  // absent for the usual ones
  std::set<std::string> reply_holes;   // of all the above
};

// How to use a service that does not speak the site protocol.
struct Adapter {
  enum class Kind : uint8_t { Plain, DtmTcc };

  Kind kind = Kind::Plain;
  RequestTemplate call;
  std::optional<RequestTemplate> undo;
  std::optional<RequestTemplate> confirm;
  std::optional<RequestTemplate> cancel;
  std::optional<Template> id;  // of the pledge, for the audit; absent for the call's id
  std::optional<Template> deadline;
  std::optional<Template> ttl;
  // Troth votes against a commit this long before the deadline. It outlasts the other sites' votes.
  Millis margin = 15'000;

  bool gives_pledges() const { return undo || confirm; }
};

}  // namespace troth::http
