#include "explore/verify/cycles.h"

#include <ranges>

namespace troth::explore {
namespace {

using Neighbours = std::vector<std::vector<uint32_t>>;

// Adds each unseen state that `root` reaches to `finished`, after all that it reaches. Uses up `next`.
void search(uint32_t root, Neighbours& next, std::vector<bool>& seen, std::vector<uint32_t>& finished) {
  if (seen[root]) return;
  seen[root] = true;
  for (std::vector<uint32_t> path = {root}; !path.empty();) {
    std::vector<uint32_t>& untried = next[path.back()];
    if (untried.empty()) {
      finished.push_back(path.back());
      path.pop_back();
      continue;
    }
    if (!seen[untried.back()]) path.push_back(untried.back());
    seen[untried.back()] = true;
    untried.pop_back();
  }
}

// Kosaraju's strongly connected components, each named by one of its states.
std::vector<uint32_t> components(uint32_t states, const std::vector<Transition>& transitions) {
  Neighbours next(states);
  std::vector<bool> seen(states);
  std::vector<uint32_t> order;
  for (const Transition& transition : transitions) next[transition.from].push_back(transition.to);
  for (uint32_t state = 0; state < states; ++state) search(state, next, seen, order);

  seen.assign(states, false);
  for (const Transition& transition : transitions) next[transition.to].push_back(transition.from);
  std::vector<uint32_t> component(states);
  for (const uint32_t root : std::views::reverse(order)) {
    std::vector<uint32_t> members;
    search(root, next, seen, members);
    for (const uint32_t member : members) component[member] = root;
  }
  return component;
}

}  // namespace

std::vector<bool> states_on_cycles(uint32_t states, const std::vector<Transition>& transitions) {
  const std::vector<uint32_t> component = components(states, transitions);
  std::vector<bool> is_endless(states);
  for (const auto& [from, to, lets_time_pass] : transitions) {
    if (lets_time_pass && component[from] == component[to]) is_endless[component[from]] = true;
  }
  std::vector<bool> on_cycle(states);
  for (uint32_t state = 0; state < states; ++state) on_cycle[state] = is_endless[component[state]];
  return on_cycle;
}

}  // namespace troth::explore
