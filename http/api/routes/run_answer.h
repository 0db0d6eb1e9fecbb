#pragma once

#include "http/api/services.h"

namespace troth::http {

struct RunAnswer {
  std::string run;
  int status = 200;
  Millis wait = 0;  // for a final status
  // The run was just started, so its first update is on its way and the store need not be read.
  bool is_new = false;
};

// Responds with the run, once its status is final or the wait is over.
void answer_with_run(Services& services, const ApiRequestPtr& request, RunAnswer answer);

}  // namespace troth::http
