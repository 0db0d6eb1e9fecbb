// The World's remote calls and settlements.

#include "base/json.h"
#include "engine/tokens/walker.h"
#include "engine/values/print.h"
#include "engine/values/read.h"
#include "engine/world.h"

namespace troth::engine {

Value World::call_remote(Invocation& call) {
  const RemoteSite& site = *call.self.as<RemoteSite>();
  PendingCall pending{
      {last_call_ + 1, site.name, site.url, to_json(heap_, make_list(heap_, call.arguments), Opaque::Refuse),
       source_of(call.origin), time, !site.is_constant},
      &call.token,
      call.self.keep()};
  for (const Value argument : call.arguments) pending.argument_keeps.push_back(whole_keep(heap_, argument));
  heap_.hold(pending.bytes());
  if (last_call_ + 1 == kFirstEdgeMember) throw SiteError("a run can make at most 2,147,483,647 calls");
  calls_.emplace_hint(calls_.end(), ++last_call_, std::move(pending));
  call.token.state = Token::State::Calling;
  call.token.ticket = last_call_;
  if (observer_ != nullptr) {
    observer_->origin(call.origin);
    observer_->called(call.token.place, call.token.parent->clone, last_call_);
  }
  return Value::unbound();
}

World::PendingCall World::take_call(txn::CallNumber number) {
  PendingCall pending = std::move(calls_.extract(number).mapped());
  heap_.hold(-pending.bytes());
  return pending;
}

void World::handle(const event::Replied& reply) {
  const std::vector<Keep*>& argument_keeps = calls_.at(reply.call).argument_keeps;
  Keep* keep = calls_.at(reply.call).site_keep;
  if (reply.pledge && reply.pledge->pertinent) {
    for (const uint32_t index : *reply.pledge->pertinent) {
      if (index >= argument_keeps.size()) {
        return handle(event::CallFailed{reply.call, "its pledge names argument " + std::to_string(index) +
                                                        " as pertinent, but the call has no such argument"});
      }
      keep = unite(heap_, keep, argument_keeps[index]);
    }
  } else {
    for (Keep* argument : argument_keeps) keep = unite(heap_, keep, argument);
  }
  Json value;
  try {
    value = parse_json(reply.value, heap_.limits);
  } catch (const std::runtime_error& error) {
    return handle(event::CallFailed{reply.call, std::string("its reply is unreadable: ") + error.what()});
  }
  PendingCall pending = take_call(reply.call);
  // Booked first: if the value breaks a limit, the pledge must still be taken back.
  if (reply.pledge) {
    const uint32_t via = pending.token->via;
    coordinator_.receive(std::move(pending.call), *reply.pledge,
                         via == fsa::kNone ? "" : program_.automata[via].name);
    keep = unite(heap_, keep, keep_only(heap_, reply.call));
  }
  tokens_.resume(*pending.token, from_json(heap_, value).with_keep(keep));
}

void World::handle(const event::Silenced& silence) { tokens_.halt(*take_call(silence.call).token); }

void World::handle(const event::CallFailed& failure) {
  PendingCall pending = take_call(failure.call);
  raise(pending.call.site + ": " + failure.message, pending.call.source);
  if (!failure.outcome_known) {
    coordinator_.cancel_call(std::move(pending.call), "its call's outcome is unknown: " + failure.message);
  }
  tokens_.halt(*pending.token);
}

// A call that is pruned in the round that made it has not left, and never does.
void World::cancel(txn::Call call, const std::string& reason) {
  if (call.number > last_announced_) return;
  actions.emplace_back(action::DropCall{call.number});
  coordinator_.cancel_call(std::move(call), reason);
}

Value World::settle(Invocation& call, txn::Coordinator::Purpose purpose) {
  Keep* keep = whole_keep(heap_, call.arguments);
  std::vector<txn::CallNumber> kept = members_of(keep);
  heap_.spend(kept.size());
  std::erase_if(kept, [](uint32_t member) { return member >= kFirstEdgeMember; });
  Token& token = call.token;
  token.published =
      Value::boolean(true).with_keep(purpose == txn::Coordinator::Purpose::Commit ? keep : nullptr);
  token.state = Token::State::Settling;
  token.ticket = ++last_request_;
  requests_.emplace(last_request_, &token);
  coordinator_.request(last_request_, purpose, std::move(kept), source_of(call.origin));
  deliver_verdicts();
  return Value::unbound();
}

void World::deliver_verdicts() {
  for (const txn::Verdict& verdict : coordinator_.take_verdicts()) {
    const auto request = requests_.extract(verdict.request);
    if (!request) continue;
    Token& token = *request.mapped();
    if (!verdict.error) {
      tokens_.resume(token, token.published);
      continue;
    }
    const bool in_prelude = program_.edges[token.place].position.file == fsa::kNone;
    raise("the settlement did not go through: " + *verdict.error, in_prelude ? token.origin : token.place);
    tokens_.halt(token);
  }
}

void World::end_round() {
  for (const auto& [state, ticket] : tokens_.take_pruned()) {
    if (state == Token::State::Calling) {
      cancel(take_call(ticket).call, "its call was pruned before it answered");
    } else {
      requests_.erase(ticket);
      coordinator_.withdraw_request(ticket);
    }
  }
  for (auto fresh = calls_.upper_bound(last_announced_); fresh != calls_.end(); ++fresh) {
    actions.emplace_back(action::CallSite{fresh->second.call});
  }
  last_announced_ = last_call_;
  for (const NewTimer& timer : std::exchange(new_timers_, {})) {
    if (timer.token->state != Token::State::Dead)
      actions.emplace_back(action::TimerSet{timer.due, source_of(timer.origin)});
  }
  recorded_ = 0;
}

void World::stop(const std::string& reason) {
  while (!calls_.empty()) cancel(take_call(calls_.begin()->first).call, reason);
  requests_.clear();
  timers_.clear();
  new_timers_.clear();
  mailboxes_.clear();
  interrupt_ = nullptr;
  input = {};
  result.reset();
}

}  // namespace troth::engine
