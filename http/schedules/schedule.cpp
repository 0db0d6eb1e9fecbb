#include "http/schedules/schedule.h"

#include "base/text.h"

namespace troth::http {
namespace {

std::string text_of(const Json& member) {
  if (member.kind != Json::Kind::String) throw ScheduleError("'" + member.key + "' must be a string");
  return member.text;
}

bool truth_of(const Json& member) {
  if (!member.boolean()) throw ScheduleError("'" + member.key + "' must be true or false");
  return *member.boolean();
}

void read_member(Schedule& schedule, const Json& member) {
  if (member.key == "program") {
    schedule.program = text_of(member);
  } else if (member.key == "cron") {
    schedule.cron = text_of(member);
  } else if (member.key == "time_zone") {
    schedule.time_zone = text_of(member);
  } else if (member.key == "input") {
    schedule.input = member.dump();
  } else if (member.key == "catch_up") {
    schedule.catch_up = truth_of(member);
  } else if (member.key == "overlap") {
    schedule.overlap = truth_of(member);
  } else if (member.key == "paused") {
    schedule.paused = truth_of(member);
  } else {
    const auto near =
        closest_name(member.key, {"program", "cron", "time_zone", "input", "catch_up", "overlap", "paused"});
    throw ScheduleError("a schedule has no member '" + member.key + "'" +
                        (near ? "; did you mean '" + *near + "'?" : ""));
  }
}

void write_definition(JsonWriter& out, const Schedule& schedule) {
  out.key("program").string(schedule.program).key("cron").string(schedule.cron);
  out.key("time_zone").string(schedule.time_zone).key("input").raw(schedule.input);
  out.key("catch_up").boolean(schedule.catch_up).key("overlap").boolean(schedule.overlap);
  out.key("paused").boolean(schedule.paused);
}

ScheduleProgress parse_progress(const Json& stored) {
  const auto number = [&](std::string_view key) {
    const Json* member = stored.find(key);
    return member != nullptr ? member->integer() : std::nullopt;
  };
  const Json* last_run = stored.find("last_run");
  if (!number("after") || last_run == nullptr) throw ScheduleError("its stored progress is damaged");
  return {*number("after"), number("starting"), number("last_start"), last_run->text,
          number("skipped").value_or(0)};
}

}  // namespace

Schedule parse_schedule(const Json& definition) {
  if (definition.kind != Json::Kind::Object) throw ScheduleError("a schedule is a JSON object");
  Schedule schedule;
  for (const Json& member : definition.items) read_member(schedule, member);
  if (schedule.program.empty()) throw ScheduleError("a schedule needs a 'program'");
  [[maybe_unused]] const Cron checked(schedule.cron, schedule.time_zone);
  return schedule;
}

runtime::ScheduleRecord to_record(const std::string& name, const Schedule& schedule,
                                  const ScheduleProgress& progress) {
  JsonWriter definition;
  write_definition(definition.begin_object(), schedule);
  JsonWriter out;
  out.begin_object().key("after").integer(progress.after);
  if (progress.starting) out.key("starting").integer(*progress.starting);
  if (progress.last_start) out.key("last_start").integer(*progress.last_start);
  out.key("last_run").string(progress.last_run).key("skipped").integer(progress.skipped);
  return {name, definition.end_object().take(), out.end_object().take()};
}

std::pair<Schedule, ScheduleProgress> from_record(const runtime::ScheduleRecord& record) {
  try {
    return {parse_schedule(parse_json(record.definition, {.nesting = kDeepestStoredJson})),
            parse_progress(parse_json(record.progress))};
  } catch (const std::runtime_error& error) {
    throw ScheduleError(error.what());
  }
}

void write_schedule(JsonWriter& out, const runtime::ScheduleRecord& record) {
  const auto time = [&](std::string_view key, std::optional<Millis> instant) {
    instant ? out.key(key).string(format_rfc3339(*instant)) : out.key(key).null();
  };
  out.begin_object().key("name").string(record.name);
  try {
    const auto [schedule, progress] = from_record(record);
    write_definition(out, schedule);
    time("next_start",
         schedule.paused ? std::nullopt : Cron(schedule.cron, schedule.time_zone).next(progress.after));
    time("last_start", progress.last_start);
    progress.last_run.empty() ? out.key("last_run").null() : out.key("last_run").string(progress.last_run);
    out.key("skipped").integer(progress.skipped);
  } catch (const ScheduleError& error) {
    out.key("error").string(error.what());
  }
  out.end_object();
}

}  // namespace troth::http
