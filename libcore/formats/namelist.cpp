#include "formats/namelist.h"

#include <algorithm>
#include <deque>

#include "formats/numbers.h"
#include "formats/text.h"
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
    for (; rest_.find(closer) == std::string_view::npos; next_line()) text += rest_;
    text += rest_.substr(0, rest_.find(closer));
    rest_.remove_prefix(rest_.find(closer) + 1);
    return text;
  }

  Token scan() {
    for (;; next_line()) {
      rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t"), rest_.size()));
      if (!rest_.empty() && rest_[0] != '!') break;
    }
    const char c = rest_[0];
    const Index line = input_.line();
    ended_ = c == '/' || c == '&' || c == '$';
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
    const std::size_t length =
        mark ? 1 : std::min(rest_.find_first_of(" \t,=(/!&'\""), rest_.size());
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

Assignment read_assignment(Input& input, Tokens& tokens) {
  Assignment assignment{lower_case(tokens.take().text), {}, {}};
  if (tokens.peek().kind == Token::parentheses)
    assignment.subscripts = split(tokens.peek().text, ',');
  while (tokens.take().kind != Token::equals) {
  }
  for (bool expecting = true; tokens.peek().kind != Token::end && !tokens.at_assignment();) {
    const Token token = tokens.take();
    located([&] { return input.place(token.line); },
            [&] {
              if (token.kind == Token::equals) throw InputError("'=' without a name before it");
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

void read_namelist(Input& input, std::string_view group,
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
    const Assignment assignment = read_assignment(input, tokens);
    located([&] { return input.place(start) + ", " + excerpt(assignment.name); },
            [&] { visit(assignment); });
  }
}

}  // namespace zq
