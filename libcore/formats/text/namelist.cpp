#include "formats/text/namelist.h"

#include <algorithm>
#include <deque>

#include "formats/text/numbers.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

struct Token {
  enum Kind { word, quoted, parentheses, equals, comma, end };
  Kind kind = end;
  std::string text;
  Index line = 0;
};

/// A slash with a word right after it is part of a path that lacks its quotes.
bool ends_group(std::string_view text) {
  if (text[0] != '/') return text[0] == '&' || text[0] == '$';
  return text.size() == 1 || text.find_first_of(" \t!#&$,/", 1) == 1 ||
         same_word(trim(text.substr(1)), "end");
}

/// The length of the word at the start.
std::size_t word_length(std::string_view text) {
  std::size_t end = 0;
  for (;; ++end) {
    end = std::min(text.find_first_of(" \t,=(/!#&'\"", end), text.size());
    if (end == text.size() || text[end] != '/' || ends_group(text.substr(end))) return end;
    // A fraction is refused on its own.
    if (try_real(text.substr(0, end))) return end;
  }
}

class Tokens {
 public:
  /// `rest` is what follows the group's name on its line.
  Tokens(Input& input, std::string_view rest) : input_(input), rest_(rest) {}

  const Token& peek(std::size_t ahead = 0) {
    while (queue_.size() <= ahead) queue_.push_back(ended_ ? Token{} : scan());
    return queue_[ahead];
  }

  Token take() {
    Token token = peek();
    queue_.pop_front();
    return token;
  }

  /// A word starts an assignment if '=' follows it, after any subscripts.
  bool at_assignment() {
    if (peek().kind != Token::word) return false;
    std::size_t ahead = 1;
    while (ahead < 3 && peek(ahead).kind == Token::parentheses) ++ahead;
    return peek(ahead).kind == Token::equals;
  }

 private:
  void next_line() {
    if (!input_.read_line(rest_)) {
      throw InputError("{}: the namelist is truncated: it has no closing '/' or &END",
                       input_.place());
    }
  }

  /// The text up to `closer`, which may be on a later line.
  std::string until(char closer) {
    std::string text;
    rest_.remove_prefix(1);
    const Index start = input_.line();
    for (; rest_.find(closer) == std::string_view::npos; next_line()) text += rest_;
    text += rest_.substr(0, rest_.find(closer));
    if (input_.line() > start && text.find('=') != std::string::npos)
      throw InputError("{}: the closing {} is missing", input_.place(start), closer);
    rest_.remove_prefix(rest_.find(closer) + 1);
    return text;
  }

  Token scan() {
    for (;; next_line()) {
      rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size()));
      if (!rest_.empty() && rest_[0] != '!' && rest_[0] != '#') break;
    }
    const char c = rest_[0];
    const Index line = input_.line();
    ended_ = ends_group(rest_);
    // RBC(0,1) = 1/2 would end the group early, and drop the rest without a word.
    if (c == '/' && rest_.find_first_of("0123456789") == 1) {
      throw InputError("{}: a namelist cannot hold a fraction; write a decimal number",
                       input_.place());
    }
    if (ended_) return {Token::end, "", line};
    // A doubled quote reads as two strings, which serves as well, since no string is used.
    if (c == '\'' || c == '"') return {Token::quoted, until(c), line};
    if (c == '(') return {Token::parentheses, until(')'), line};
    const bool mark = c == '=' || c == ',';
    const std::size_t length = mark ? 1 : word_length(rest_);
    Token token{!mark      ? Token::word
                : c == '=' ? Token::equals
                           : Token::comma,
                std::string(rest_.substr(0, length)), line};
    rest_.remove_prefix(length);
    return token;
  }

  Input& input_;
  std::string_view rest_;
  std::deque<Token> queue_;
  bool ended_ = false;
};

Assignment::Value value_of(const Token& token) {
  const std::size_t star = token.kind == Token::word ? token.text.find('*') : std::string::npos;
  if (star == std::string::npos || star == 0) return {1, token.text};
  return {parse_integer(token.text.substr(0, star), 1, 1'000'000), token.text.substr(star + 1)};
}

bool is_value(const std::string& word) {
  const std::string text = lower_case(word.substr(word.find('*') + 1));
  return text.empty() || try_real(text) || text[0] == '.' || text == "t" || text == "f" ||
         text == "true" || text == "false";
}

/// Of a token among the values, which a first value that is text need not be.
void check_value(const Input& input, const Token& token, const Token& next, bool first,
                 const std::vector<std::string>& used) {
  if (token.kind != Token::word || is_value(token.text)) return;
  if (next.kind == Token::parentheses || contains(used, lower_case(token.text)))
    throw InputError("{} is not followed by '='", excerpt(token.text));
  if (!first)
    warn("{}: {} is neither a value nor followed by '=', and is skipped", input.place(token.line),
         excerpt(token.text));
}

/// Names the first line after the group that would have mattered within it.
void check_rest(Input& input, std::string_view group, const std::vector<std::string>& used) {
  for (std::string_view line; input.read_line(line);) {
    line = trim(line);
    const bool again = opens_group(line, group);
    if (!again && (line.starts_with('&') || line.starts_with('$')) &&
        !same_word(line.substr(1, 3), "end"))
      return;
    if (!again && !contains(used, lower_case(line.substr(0, line.find_first_of(" \t(=")))))
      continue;
    return warn("{}: {} and what follows stand after the end of the namelist, and are skipped",
                input.place(), excerpt(line));
  }
}

Assignment read_assignment(Input& input, Tokens& tokens, const std::vector<std::string>& used) {
  const Token name = tokens.take();
  Assignment assignment{lower_case(name.text), {}, {}, name.line};
  if (tokens.peek().kind == Token::parentheses)
    assignment.subscripts = split(tokens.peek().text, ',');
  while (tokens.take().kind != Token::equals) {
  }
  for (bool expecting = true; tokens.peek().kind != Token::end && !tokens.at_assignment();) {
    const Token token = tokens.take();
    const Token& next = tokens.peek();
    located([&] { return input.place(token.line); },
            [&] {
              if (token.kind == Token::equals) throw InputError("'=' without a name before it");
              check_value(input, token, next, assignment.values.empty(), used);
              if (token.kind != Token::comma) assignment.values.push_back(value_of(token));
              if (token.kind == Token::comma && expecting) assignment.values.emplace_back();
            });
    expecting = token.kind == Token::comma;
  }
  while (!assignment.values.empty() && assignment.values.back().text.empty())
    assignment.values.pop_back();
  return assignment;
}

}  // namespace

bool opens_group(std::string_view line, std::string_view group) {
  line = trim(line);
  if (!line.starts_with('&') && !line.starts_with('$')) return false;
  return same_word(line.substr(1, line.find_first_of(" \t,!/") - 1), group);
}

void read_namelist(Input& input, std::string_view group, const std::vector<std::string>& used,
                   const std::function<void(const Assignment&)>& visit) {
  std::string_view line;
  do {
    if (!input.read_line(line)) throw InputError("{} has no namelist &{}", input.name(), group);
  } while (!opens_group(line, group));

  Tokens tokens(input, trim(line).substr(group.size() + 1));
  while (tokens.peek().kind == Token::comma) tokens.take();
  while (tokens.peek().kind != Token::end) {
    const Index start = tokens.peek().line;
    if (!tokens.at_assignment()) {
      throw InputError("{}: expected NAME = VALUE, found {}", input.place(start),
                       excerpt(tokens.peek().text));
    }
    const Assignment assignment = read_assignment(input, tokens, used);
    located([&] { return input.place(start) + ", " + excerpt(assignment.name); },
            [&] { visit(assignment); });
  }
  check_rest(input, group, used);
}

}  // namespace zq
