#include "formats/arrays/braced_list.h"

#include <cmath>

#include "formats/text/numbers.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

constexpr std::string_view kBlanks = " \t\r\n";

/// Drops blanks, the backslash that continues a line, and the digits of precision after a backtick.
Complex listed_number(std::string_view item) {
  std::string text;
  bool precision = false;
  for (const char c : item) {
    precision = c == '`' || (precision && (c == '.' || (c >= '0' && c <= '9')));
    if (!precision && c != '\\' && kBlanks.find(c) == std::string_view::npos) text += c;
  }
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) return parse_complex(text);
  const double ratio = parse_real(text.substr(0, slash)) / parse_real(text.substr(slash + 1));
  if (!std::isfinite(ratio)) throw InputError("{} is not a finite number", excerpt(text));
  return ratio;
}

class ListReader {
 public:
  explicit ListReader(std::string_view text) : text_(text) {}

  Array read() {
    read_list(0);
    if (next() != '\0') throw InputError("{} follows the list", excerpt(text_));
    array_.columns = shape_.size() == 1 ? 1 : shape_.back();
    array_.rows = std::ssize(array_.values) / array_.columns;
    array_.complex = !is_real(array_.values);
    if (shape_.size() > 2) array_.shape = shape_;
    return std::move(array_);
  }

 private:
  char next() {
    text_.remove_prefix(std::min(text_.find_first_not_of(kBlanks), text_.size()));
    return text_.empty() ? '\0' : text_.front();
  }

  void read_list(std::size_t depth) {
    if (depth == limits::kJsonDepth)
      throw InputError("the lists are nested deeper than the limit of {}", limits::kJsonDepth);
    if (depth == shape_.size()) {
      if (!array_.values.empty()) refuse_ragged();
      shape_.push_back(0);
    }
    Index count = 0;
    for (char before = '{'; next() == before; before = ',', ++count) {
      text_.remove_prefix(1);
      if (next() == '{') {
        read_list(depth + 1);
        continue;
      }
      if (depth + 1 != shape_.size()) refuse_ragged();
      const std::size_t end = std::min(text_.find_first_of(",{}"), text_.size());
      check_array_size(std::ssize(array_.values) + 1, 1);
      array_.values.push_back(listed_number(text_.substr(0, end)));
      text_.remove_prefix(end);
    }
    if (next() != '}') throw InputError("a list in braces is truncated, or lacks a comma");
    text_.remove_prefix(1);
    if (shape_[depth] != 0 && shape_[depth] != count) refuse_ragged();
    shape_[depth] = count;
  }

  [[noreturn]] static void refuse_ragged() { throw InputError("the lists differ in length"); }

  std::string_view text_;
  std::vector<Index> shape_;
  Array array_;
};

}  // namespace

Array read_braced_list(Input& input) {
  return located([&] { return input.name(); }, [&] { return ListReader(input.rest()).read(); });
}

}  // namespace zq
