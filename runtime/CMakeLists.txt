troth_library(runtime
  SOURCES
    audit.cpp ids.cpp journal.cpp replay.cpp run_json.cpp runtime.cpp
    core/children.cpp core/commits.cpp core/core.cpp core/loading.cpp core/requests.cpp core/rounds.cpp
    core/sharing.cpp core/waking.cpp
    cluster/follower.cpp cluster/lease.cpp cluster/mailbox.cpp cluster/node.cpp
    delivery/courier.cpp delivery/line.cpp delivery/outbox.cpp
  PUBLIC troth_engine)
