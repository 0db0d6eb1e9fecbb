#include "runtime/run_json.h"

#include "runtime/ids.h"

namespace troth::runtime {
namespace {

void write_or_null(JsonWriter& out, bool is_there, std::string_view text) {
  if (is_there) {
    out.string(text);
  } else {
    out.null();
  }
}

}  // namespace

void write_run_fields(JsonWriter& out, const RunRecord& run) {
  out.key("id").string(run.id).key("program").string(run.program).key("version").integer(run.version);
  out.key("status").string(txn::name_of(run.status)).key("result").raw(run.result ? *run.result : "null");
  write_or_null(out.key("error"), run.error.has_value(), run.error.value_or(""));
  out.key("cleanup_pending").integer(run.cleanup_pending).key("needs_attention").boolean(run.needs_attention);
  out.key("paused").boolean(run.paused);
  out.key("created_at")
      .string(format_rfc3339(run.created))
      .key("updated_at")
      .string(format_rfc3339(run.updated));
  const auto parent = parse_call_id(run.parent_call);
  write_or_null(out.key("parent"), parent.has_value(), parent ? parent->run : "");
}

void write_pledge_fields(JsonWriter& out, std::string_view run, const txn::Standing& pledge) {
  out.key("site").string(pledge.site).key("call").string(call_id(run, pledge.call));
  write_or_null(out.key("id"), pledge.kind != txn::PledgeKind::Unknown, pledge.id);
  out.key("kind").string(txn::name_of(pledge.kind)).key("state").string(txn::name_of(pledge.state));
  out.key("reason").string(pledge.reason).key("source").string(pledge.source);
  write_or_null(out.key("deadline"), pledge.deadline.has_value(),
                pledge.deadline ? format_rfc3339(*pledge.deadline) : "");
}

std::string run_json(const RunRecord& run, std::span<const txn::Standing> pledges) {
  JsonWriter out;
  write_run_fields(out.begin_object(), run);
  out.key("pledges").begin_array();
  for (const txn::Standing& pledge : pledges) {
    write_pledge_fields(out.begin_object(), run.id, pledge);
    out.end_object();
  }
  return out.end_array().end_object().take();
}

}  // namespace troth::runtime
