#include "engine/sites/builtin.h"
#include "engine/sites/objects.h"

namespace troth::engine {
namespace {

Channel& channel_of(Invocation& call) { return *call.self.as<Channel>(); }

Value make_bounded(Invocation& call) {
  auto* channel = call.heap.make<Channel>();
  channel->bound = call.count(0);
  return channel;
}

template <bool kWaits>
Value put(Invocation& call) {
  Channel& channel = channel_of(call);
  if (channel.is_closed) return Value::halted();
  if (channel.items.size() < channel.bound || channel.getters.any()) {
    channel.put(call.heap, call.tokens, call.arguments[0]);
    return {};
  }
  call.token.published = call.arguments[0];
  return wait_in(channel.putters, kWaits ? &call.token : nullptr);
}

// Items that are waiting to be put can still be got.
template <bool kWaits>
Value close(Invocation& call) {
  Channel& channel = channel_of(call);
  channel.is_closed = true;
  while (Token* getter = channel.getters.pop()) call.tokens.halt(*getter);
  return !kWaits || (channel.items.empty() && !channel.putters.any()) ? Value()
                                                                      : wait_in(channel.closers, &call.token);
}

Value get_all(Invocation& call) {
  Channel& channel = channel_of(call);
  std::vector<Value> items;
  while (!channel.items.empty() || channel.putters.any()) items.push_back(channel.get(call.tokens, nullptr));
  return make_list(call.heap, items);
}

Value room(Invocation& call, uint64_t taken) {
  const uint64_t bound = channel_of(call).bound;
  return bound == Channel::kUnbounded ? Value(Value::Tag::Infinity, 1)
                                      : Value::integer(static_cast<int64_t>(bound - taken));
}

constexpr Builtin kChannelSites[] = {
    {"Channel", 0, 0, kPure, [](Invocation& call) -> Value { return call.heap.make<Channel>(); }},
    {"BoundedChannel", 1, 1, kPure, make_bounded},
};

constexpr Builtin kChannelMethods[] = {
    {"get", 0, 0, kEffect, [](Invocation& call) { return channel_of(call).get(call.tokens, &call.token); }},
    {"getD", 0, 0, kEffect, [](Invocation& call) { return channel_of(call).get(call.tokens, nullptr); }},
    {"put", 1, 1, kEffect, put<true>},
    {"putD", 1, 1, kEffect, put<false>},
    {"close", 0, 0, kEffect, close<true>},
    {"closeD", 0, 0, kEffect, close<false>},
    {"isClosed", 0, 0, kEffect, [](Invocation& call) { return Value::boolean(channel_of(call).is_closed); }},
    {"getAll", 0, 0, kEffect, get_all},
    {"getOpen", 0, 0, kEffect, [](Invocation& call) { return room(call, channel_of(call).items.size()); }},
    {"getBound", 0, 0, kEffect, [](Invocation& call) { return room(call, 0); }},
};

}  // namespace

void Channel::visit(Visitor& visitor) {
  // One more, so that no bound is stored as the short number 0.
  uint64_t stored_bound = bound + 1;
  visitor.natural(stored_bound, UINT64_MAX);
  bound = stored_bound - 1;
  visitor.scalar(is_closed);
  visitor.all(items.compact());
  getters.visit(visitor);
  putters.visit(visitor);
  closers.visit(visitor);
}

Value Channel::get(Tokens& tokens, Token* token) {
  if (Token* putter = putters.pop()) {
    items.push(putter->published);
    tokens.resume(*putter, {});
  }
  if (items.empty()) return wait_in(getters, is_closed ? nullptr : token);
  const Value item = items.pop();
  if (is_closed && items.empty() && !putters.any()) resume_all(tokens, closers);
  return item;
}

void Channel::put(Heap& heap, Tokens& tokens, Value item) {
  if (Token* getter = getters.pop()) return tokens.resume(*getter, item);
  heap.charge(sizeof(Value));
  items.push(item);
}

Builtins channel_sites() { return kChannelSites; }
Builtins channel_methods() { return kChannelMethods; }

}  // namespace troth::engine
