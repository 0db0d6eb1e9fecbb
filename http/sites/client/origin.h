#pragma once

#include "base/time.h"
#include "http/sites/url.h"

namespace troth::http {

// Where a request goes, and how long it may take.
struct Origin {
  Url url;
  std::string ca_file;
  std::string key;  // equal for origins that may share connections
  Millis request_timeout = 0;
  Millis connect_timeout = 0;
  Millis idle_timeout = 0;
};

}  // namespace troth::http
