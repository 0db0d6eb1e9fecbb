#pragma once

#include <string>
#include <unordered_map>
#include <vector>

namespace troth::fsa {

// Names in nested scopes. Every operation takes constant time for each name that it touches.
template <class Meaning>
class Scope {
 public:
  void bind(const std::string& name, Meaning meaning) {
    std::vector<Meaning>& meanings = by_name_[name];
    meanings.push_back(std::move(meaning));
    order_.push_back(&meanings);
  }

  // Valid until the next bind().
  Meaning* find(const std::string& name) {
    const auto found = by_name_.find(name);
    return found == by_name_.end() || found->second.empty() ? nullptr : &found->second.back();
  }

  size_t mark() const { return order_.size(); }
  void unwind(size_t mark) {
    for (; order_.size() > mark; order_.pop_back()) order_.back()->pop_back();
  }

  std::vector<std::string> names() const {
    std::vector<std::string> all;
    for (const auto& [name, meanings] : by_name_) {
      if (!meanings.empty()) all.push_back(name);
    }
    return all;
  }

 private:
  std::unordered_map<std::string, std::vector<Meaning>> by_name_;
  std::vector<std::vector<Meaning>*> order_;
};

}  // namespace troth::fsa
