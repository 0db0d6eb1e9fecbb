// The string methods that take a regular expression.

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <memory>
#include <utility>

#include "base/text.h"
#include "engine/sites/builtin.h"
#include "engine/values/print.h"

namespace troth::engine {
namespace {

// A search cannot yield, and at this price a round's steps last about a second.
constexpr uint64_t kUnitsPerAttempt = 4 * Heap::kUnitsPerStep;

template <class T, void (*Free)(T*)>
using Owned = std::unique_ptr<T, std::integral_constant<void (*)(T*), Free>>;

PCRE2_SPTR code_units(std::string_view text) { return reinterpret_cast<PCRE2_SPTR>(text.data()); }

// A method's search of its receiver for its first argument. All backtracking counts against the run's limits.
class Search {
 public:
  explicit Search(Invocation& call, uint32_t options = 0)
      : call_(call), text_(receiver(call)), pattern_(call.text(0)) {
    call.heap.spend(kUnitsPerAttempt * pattern_.size());
    // The optimised start of a search makes no callouts, so its work could not be counted.
    options |= PCRE2_UTF | PCRE2_NEVER_BACKSLASH_C | PCRE2_AUTO_CALLOUT | PCRE2_NO_START_OPTIMIZE;
    int error = 0;
    size_t offset = 0;
    code_.reset(pcre2_compile(code_units(pattern_), pattern_.size(), options, &error, &offset, nullptr));
    if (!code_) fail(error);
    pcre2_pattern_info(code_.get(), PCRE2_INFO_BACKREFMAX, &last_back_reference_);
    match_.reset(pcre2_match_data_create_from_pattern(code_.get(), nullptr));
    if (!match_ || !context_) throw std::bad_alloc();
    pcre2_set_callout(context_.get(), count_attempt, this);
    pcre2_set_match_limit(context_.get(), UINT32_MAX);
    pcre2_set_depth_limit(context_.get(), UINT32_MAX);
    pcre2_set_heap_limit(context_.get(), std::min<uint64_t>(call.heap.limits.run_memory >> 10, UINT32_MAX));
  }

  // Moves on to the next match.
  bool next() {
    if (from_ > text_.size()) return false;
    // The first search has checked the whole text.
    const uint32_t options = from_ > 0 ? PCRE2_NO_UTF_CHECK : 0;
    const int result = pcre2_match(code_.get(), code_units(text_), text_.size(), from_, options, match_.get(),
                                   context_.get());
    call_.heap.spend(group_count());
    if (result == PCRE2_ERROR_NOMATCH) return false;
    if (result == PCRE2_ERROR_HEAPLIMIT) throw LimitExceeded(call_.heap.limits, &Limits::run_memory);
    if (result < 0) fail(result);
    if (begin() < from_ || end() < begin()) fail(PCRE2_ERROR_BADSUBSPATTERN);
    from_ = end();
    if (begin() == end()) from_ += end() < text_.size() ? first_code_point(text_.substr(end())).bytes : 1;
    return true;
  }

  std::string_view text() const { return text_; }
  size_t begin() const { return bounds()[0]; }
  size_t end() const { return bounds()[1]; }

  // Adds the second argument to `out`, with each $1 or ${name} filled in from the match.
  void expand(std::string_view replacement, std::string& out) const {
    call_.heap.spend(replacement.size());
    while (!replacement.empty()) {
      const char first = replacement.front();
      replacement.remove_prefix(1);
      if (first == '$') {
        out += group(take_group_number(replacement));
      } else if (first == '\\' && !replacement.empty()) {
        out += replacement.front();
        replacement.remove_prefix(1);
      } else {
        out += first;
      }
      call_.heap.require(out.size());
    }
  }

 private:
  // An exception may not cross PCRE2's frames; next() meets the same limit again.
  static int count_attempt(pcre2_callout_block* attempt, void* self) {
    Search& search = *static_cast<Search*>(self);
    const size_t before = std::exchange(search.position_, attempt->current_position);
    const size_t advance = std::max(before, search.position_) - before;
    try {
      search.call_.heap.spend(kUnitsPerAttempt + advance + search.reach_of(*attempt));
      return 0;
    } catch (const LimitExceeded&) {
      return PCRE2_ERROR_CALLOUT;
    }
  }

  // How far the next item may read and then fail, which no later callout would show: x{n} and \1 can.
  size_t reach_of(const pcre2_callout_block& attempt) const {
    const std::string_view item = pattern_.substr(attempt.pattern_position, attempt.next_item_length);
    size_t repeats = 1;
    if (const size_t brace = item.rfind('{'); brace < item.size() && !item.substr(0, brace).ends_with("\\x"))
      std::from_chars(item.data() + brace + 1, item.data() + item.size(), repeats);
    size_t width = 1;
    for (size_t number = 1; number <= last_back_reference_ && number < attempt.capture_top; ++number)
      width += attempt.offset_vector[2 * number + 1] - attempt.offset_vector[2 * number];
    return std::min(repeats * width, text_.size() - attempt.current_position);
  }

  [[noreturn]] void fail(int error) const {
    std::array<PCRE2_UCHAR, 256> message{};
    pcre2_get_error_message(error, message.data(), message.size());
    throw SiteError("`" + std::string(call_.name) + "` cannot use " +
                    describe_value(call_.heap, call_.arguments[0]) +
                    " as a regular expression: " + reinterpret_cast<const char*>(message.data()));
  }

  const size_t* bounds() const { return pcre2_get_ovector_pointer(match_.get()); }
  size_t group_count() const { return pcre2_get_ovector_count(match_.get()); }

  std::string_view group(size_t number) const {
    const size_t* range = bounds() + 2 * number;
    return range[0] == PCRE2_UNSET ? "" : text_.substr(range[0], range[1] - range[0]);
  }

  // As in Java, a number takes as many digits as still name a group.
  size_t take_group_number(std::string_view& rest) const {
    int64_t number = -1;
    if (const size_t close = rest.starts_with('{') ? rest.find('}') : 0; close > 0 && close < rest.size()) {
      const std::string name(rest.substr(1, close - 1));
      number = pcre2_substring_number_from_name(code_.get(), code_units(name));
      rest.remove_prefix(close + 1);
    } else {
      for (; !rest.empty() && rest.front() >= '0' && rest.front() <= '9'; rest.remove_prefix(1)) {
        const int64_t longer = std::max<int64_t>(number, 0) * 10 + (rest.front() - '0');
        if (std::cmp_greater_equal(longer, group_count())) break;
        number = longer;
      }
    }
    if (number < 0)
      call_.refuse(call_.arguments[1],
                   "a replacement in which each `$` names a group or follows a backslash");
    return number;
  }

  Invocation& call_;
  std::string_view text_;
  std::string_view pattern_;
  uint32_t last_back_reference_ = 0;
  Owned<pcre2_code, pcre2_code_free> code_;
  Owned<pcre2_match_data, pcre2_match_data_free> match_;
  Owned<pcre2_match_context, pcre2_match_context_free> context_{pcre2_match_context_create(nullptr)};
  size_t from_ = 0;
  size_t position_ = 0;
};

Value replace_matches(Invocation& call, size_t most) {
  Search search(call);
  const std::string& replacement = call.text(1);
  std::string result;
  size_t copied = 0;
  for (; most > 0 && search.next(); --most) {
    result += search.text().substr(copied, search.begin() - copied);
    search.expand(replacement, result);
    copied = search.end();
  }
  result += search.text().substr(copied);
  call.heap.spend_on_bytes(result.size());
  return call.derived(make_text(call.heap, std::move(result)));
}

}  // namespace

Value matches_whole(Invocation& call) {
  return Value::boolean(Search(call, PCRE2_ANCHORED | PCRE2_ENDANCHORED).next());
}

Value replace_first_match(Invocation& call) { return replace_matches(call, 1); }
Value replace_every_match(Invocation& call) { return replace_matches(call, SIZE_MAX); }

Value split_at_matches(Invocation& call) {
  Search search(call);
  std::vector<Value> pieces;
  size_t start = 0;
  while (search.next()) {
    // An empty match at either end separates nothing.
    if (search.end() == 0 || search.begin() == search.text().size()) continue;
    pieces.push_back(make_text(call.heap, std::string(search.text().substr(start, search.begin() - start))));
    start = search.end();
  }
  pieces.push_back(make_text(call.heap, std::string(search.text().substr(start))));
  return call.derived(make_list(call.heap, pieces));
}

}  // namespace troth::engine
