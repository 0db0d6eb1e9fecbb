// Time, chance, output, signals and settlements: the sites that reach the World.

#include <bit>

#include "base/digest.h"
#include "engine/values/number.h"
#include "engine/values/print.h"
#include "engine/world.h"

namespace troth::engine {
namespace {

// A wait that is over already, such as one for a deadline that has passed, ends at once.
Value timer(Invocation& call) {
  const Value delay = call.number(0);
  const Value value = call.arguments.size() > 1 ? call.arguments[1] : Value();
  if (compare_numbers(call.heap, delay, Value::integer(0)) <= 0) return value;
  const bool for_ever = compare_numbers(call.heap, delay, Value::integer(kEndOfTime)) > 0;
  const Millis millis =
      for_ever ? kEndOfTime + 1 : round_number(call.heap, delay, Rounding::Ceiling).payload();
  return call.world.wait_until(call, call.world.time + millis, value);
}

Value parse_time(Invocation& call) {
  if (is_number(call.arguments[0])) return call.arguments[0];
  const auto instant = parse_rfc3339(call.text(0));
  if (!instant) call.refuse(call.arguments[0], "an RFC 3339 time such as \"2030-01-31T09:00:00Z\"");
  return call.derived(Value::integer(*instant));
}

Value format_time(Invocation& call) {
  const std::string text = format_rfc3339(call.integer(0));
  if (parse_rfc3339(text) != call.integer(0))
    call.refuse(call.arguments[0], "an instant in the years 0 to 9999");
  return call.derived(make_text(call.heap, text));
}

// With no arguments any 32-bit integer; else from 0, or the first, up to but not including the last.
Value random_integer(Invocation& call) {
  const size_t given = call.arguments.size();
  const int64_t low = given == 0 ? INT32_MIN : given == 1 ? 0 : call.integer(0);
  const int64_t high = given == 0 ? int64_t{INT32_MAX} + 1 : call.integer(given - 1);
  if (high <= low) call.refuse(call.arguments.back(), "a bound above " + std::to_string(low));
  const uint64_t span = static_cast<uint64_t>(high) - static_cast<uint64_t>(low);
  uint64_t drawn = 0;
  do {
    drawn = call.world.random() >> std::countl_zero(span);
  } while (drawn >= span);
  return Value::integer(static_cast<int64_t>(static_cast<uint64_t>(low) + drawn));
}

Value random_fraction(Invocation& call) {
  constexpr uint64_t kScale = 1'000'000'000'000'000;
  return parse_number(call.heap, "0." + std::to_string(kScale + call.world.random() % kScale).substr(1));
}

// Hashed, so that a published id tells nothing of the run's other chances.
Value uuid(Invocation& call) {
  std::string drawn;
  for (int i = 0; i < 4; ++i) drawn += std::to_string(call.world.random()) + ",";
  std::string bytes = sha256({drawn}).substr(0, 16);
  bytes[6] = static_cast<char>((bytes[6] & 0x0f) | 0x40);
  bytes[8] = static_cast<char>((bytes[8] & 0x3f) | 0x80);
  std::string text = to_hex(bytes);
  for (const size_t dash : {20, 16, 12, 8}) text.insert(dash, "-");
  return make_text(call.heap, text);
}

template <bool kEndsLine>
Value print(Invocation& call) {
  std::string text = call.arguments.empty() ? "" : to_plain_text(call.heap, call.arguments[0]);
  call.world.print(kEndsLine ? std::move(text += '\n') : std::move(text));
  return {};
}

Value await_interrupt(Invocation& call) { return call.world.interrupt().read(call.token); }

Value receive(Invocation& call) {
  if (call.text(0) == "Interrupt") return await_interrupt(call);
  return call.world.mailbox(call.text(0)).get(call.tokens, &call.token);
}

// It goes by its host and port in the audit; the path or query may hold what others should not see.
Value find_site(Invocation& call) {
  const std::string& url = call.text(0);
  if (!url.starts_with("http://") && !url.starts_with("https://"))
    call.refuse(call.arguments[0], "an http or https URL");
  const size_t host = url.find("//") + 2;
  auto* site = call.heap.make<RemoteSite>();
  site->url = url;
  site->name = url.substr(host, url.find_first_of("/?#", host) - host);
  site->name.erase(0, site->name.rfind('@') + 1);
  call.heap.charge(site->extra_bytes());
  return call.derived(site);
}

constexpr Builtin kWorldSites[] = {
    {"timer", 1, 2, kEffect, timer},
    {"Rtimer", 1, 1, kEffect, timer},
    {"Rwait", 1, 1, kEffect, timer},
    {"Rtime", 0, 0, kPure,
     [](Invocation& call) { return Value::integer(call.world.time - call.world.start_time); }},
    {"now", 0, 0, kPure, [](Invocation& call) { return Value::integer(call.world.time); }},
    {"parseTime", 1, 1, kPure, parse_time},
    {"formatTime", 1, 1, kPure, format_time},
    {"random", 0, 2, kEffect, random_integer},
    {"Random", 0, 1, kEffect, random_integer},
    {"URandom", 0, 0, kEffect, random_fraction},
    {"UUID", 0, 0, kEffect, uuid},
    {"Print", 1, 1, kEffect, print<false>},
    {"Println", 0, 1, kEffect, print<true>},
    {"Commit", 0, kAnyNumber, kEffect,
     [](Invocation& call) { return call.world.settle(call, txn::Coordinator::Purpose::Commit); }},
    {"Revoke", 0, kAnyNumber, kEffect,
     [](Invocation& call) { return call.world.settle(call, txn::Coordinator::Purpose::Revoke); }},
    {"Receive", 1, 1, kEffect, receive},
    {"Site", 1, 1, kPure, find_site},
    {"Interrupt", 0, kAnyNumber, kEffect,
     [](Invocation&) -> Value { throw SiteError("call `Interrupt.get()` or `Interrupt.set()`"); }},
};

constexpr Builtin kInterruptMethods[] = {
    {"get", 0, 0, kEffect, await_interrupt},
    {"set", 0, 0, kEffect,
     [](Invocation& call) {
       call.world.interrupt().write(call.tokens, Value());
       return Value();
     }},
};

}  // namespace

Builtins world_sites() { return kWorldSites; }
Builtins interrupt_methods() { return kInterruptMethods; }

}  // namespace troth::engine
