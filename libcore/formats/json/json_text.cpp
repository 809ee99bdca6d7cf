#include "formats/json/json_text.h"

#include <algorithm>

#include "formats/text/row_layout.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

/// "[run 3]" is a title.
bool starts_json(std::string_view line) {
  line = trim(line);
  if (line.starts_with('{')) return true;
  if (!line.starts_with('[')) return false;
  line = trim(line.substr(1));
  return line.empty() || line.find_first_of("{[]-0123456789") == 0 || line.starts_with("NaN") ||
         line.starts_with("Inf") || line.starts_with("true") || line.starts_with("false");
}

bool only_numbers(const std::string& line) {
  return !trim(line).empty() &&
         line.find_first_not_of("+-.0123456789eEdD,; \t") == std::string::npos;
}

}  // namespace

bool find_json(Input& input) {
  const std::vector<std::string> lines = input.preview(kPreambleLines, starts_json);
  if (lines.empty() || !starts_json(lines.back()) ||
      std::any_of(lines.begin(), lines.end() - 1, only_numbers))
    return false;
  // A damaged first record must not pass for a title.
  const auto damaged = std::find_if(lines.begin(), lines.end() - 1, [](const std::string& line) {
    return !is_blank_or_comment(line) &&
           (line.find("\":") != std::string::npos || trim(line).ends_with('}'));
  });
  if (damaged != lines.end() - 1)
    throw InputError("{}: this is not the start of JSON", input.place(damaged - lines.begin() + 1));
  warn_of_title(input, std::span(lines).first(lines.size() - 1));
  std::string_view line;
  for (std::size_t k = 1; k < lines.size(); ++k) input.read_line(line);
  return true;
}

bool JsonText::refill() {
  chunk_ = input_.peek(1);
  input_.skip(chunk_.size());
  return !chunk_.empty();
}

int JsonText::interpret(int c) {
  if (c == '\r' || (c == '\n' && previous_ != '\r')) ++line_;
  switch (state_) {
    case State::outside:
      return interpret_outside(c);
    case State::string:
      if (c == '"') state_ = State::outside;
      if (c == '\\') state_ = State::escape;
      return c;
    case State::escape:
      state_ = State::string;
      return c;
    case State::comment:
      if (c != '\n' && c != '\r') return ' ';
      state_ = State::outside;
  }
  return c;
}

int JsonText::interpret_outside(int c) {
  const bool after_digit = previous_ >= '0' && previous_ <= '9';
  switch (c) {
    case '"':
      state_ = State::string;
      return c;
    case '#':
    case '/':
      // 1/2 is not 1 and a comment.
      if (c == '/' && !chunk_.empty() && chunk_.front() != '/') return c;
      state_ = State::comment;
      return ' ';
    case '[':
    case '{':
      if (++depth_ > limits::kJsonDepth) {
        throw InputError("{}: JSON is nested deeper than the limit of {}", place(),
                         limits::kJsonDepth);
      }
      return c;
    case ']':
    case '}':
      depth_ = std::max(depth_ - 1, 0);
      return c;
    case 'D':
    case 'd':
      return after_digit ? 'e' : c;
    case 'N':
    case 'I':
    case 'i':
      throw InputError("{}: NaN, infinity or an unquoted word; JSON allows only finite numbers",
                       place());
    case '\0':
      throw InputError("{}: a NUL byte; this is not JSON text", place());
    default:
      return c;
  }
}

std::string json_reason(const std::exception& error) {
  std::string_view message = error.what();
  for (const std::string_view lead : {"] ", " - "}) {
    const std::size_t place = message.find(lead);
    if (place != std::string_view::npos) message.remove_prefix(place + lead.size());
  }
  const bool truncated = message.starts_with("unexpected end of input");
  return truncated ? "the JSON is truncated"
                   : "bad or truncated JSON: " + printable(message.substr(0, 120));
}

}  // namespace zq
