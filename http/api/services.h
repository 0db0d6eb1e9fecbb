#pragma once

#include "http/api/backend.h"
#include "http/api/reads.h"
#include "http/api/watchers.h"
#include "http/schedules/scheduler.h"
#include "http/server/server.h"
#include "http/sites/site_transport.h"

namespace troth::http {

// What the API is given. All of it must outlive the API.
struct Wiring {
  EventLoop& loop;
  Backend& backend;
  const runtime::Store& store;  // only for its key and for readers
  Scheduler& scheduler;
  const SiteTransport& transport;
  const TransportSettings& sites;
  const Limits& limits;
  const Server& server;
  Log& log;
};

// What routes work with, on the loop's thread.
struct Services : Wiring {
  Watchers watchers;
  bool stopping = false;
  // Apart, so that no report holds up an answer about one run.
  Reads lookups{loop, store.open_reader(), backend, log};  // one run or program, or one page of rows
  Reads reports{loop, store.open_reader(), backend, log};  // journals, and compiling
  Reads replays{loop, store.open_reader(), backend, log};  // traces, which can take seconds
};

}  // namespace troth::http
