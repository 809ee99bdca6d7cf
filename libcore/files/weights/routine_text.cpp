#include "files/weights/routine_text.h"

#include <cctype>
#include <map>
#include <set>

#include <algorithm>
#include "formats/text/text.h"
#include "support/messages.h"

namespace zq {
namespace {

/// Of Fortran's 132 columns, with room for the mark of a continued line.
constexpr std::size_t kFortranColumns = 120;

/// What each language writes for a construct, with {0} and so on for its parts.
using Spellings = std::map<std::string, std::array<std::string_view, 2>, std::less<>>;

const Spellings& spellings() {
  static const Spellings all{
      {"#", {"/* {0} */", "! {0}"}},
      {"const", {"enum {{ {0} }};", "integer, parameter :: {0}"}},
      {"real", {"double {0};", "double precision :: {0}"}},
      {"int", {"int {0};", "integer :: {0}"}},
      {"return", {"return {0};", "status = {0}; return"}},
      {"for", {"for ({0} = {1}; {0} <= {2}; ++{0}) {{", "do {0} = {1}, {2}"}},
      {"while", {"while ({0}) {{", "do while ({0})"}},
      {"if", {"if ({0}) {{", "if ({0}) then"}},
      {"else", {"}} else {{", "else"}},
      {"end for", {"}}", "end do"}},
      {"end while", {"}}", "end do"}},
      {"end if", {"}}", "end if"}},
      {"assignment", {"{0};", "{0}"}},
      {"floor", {"(int)floor({0})", "floor({0})"}},
      {"ceiling", {"(int)ceil({0})", "ceiling({0})"}},
      {"odd", {"(({0}) % 2 != 0)", "(mod({0}, 2) /= 0)"}},
      {"abs", {"fabs({0})", "abs({0})"}},
      {"pow", {"pow({0}, {1})", "({0})**({1})"}},
      {"&&", {"&&", ".and."}},
      {"||", {"||", ".or."}},
      {"!=", {"!=", "/="}},
      {"!", {"!", ".not. "}}};
  return all;
}

bool in_word(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '.';
}

class Translator {
 public:
  explicit Translator(Language language) : fortran_(language == Language::fortran) {}

  void add_line(std::string_view line) {
    const std::string word(line.substr(0, line.find(' ')));
    const std::string_view rest = line.substr(std::min(word.size() + 1, line.size()));
    declaring_ = word == "real" || word == "int";
    if (line.empty()) {
      text_ += '\n';
    } else if (word == "#") {
      write(spelled(word, {std::string(rest)}), blocks_.size());
    } else if (word == "end") {
      write(spelled("end " + blocks_.back(), {}), blocks_.size() - 1);
      blocks_.pop_back();
    } else if (word == "for") {
      const std::size_t equals = rest.find(" = ");
      const std::size_t to = rest.find(" to ");
      write(spelled(word, {std::string(rest.substr(0, equals)),
                           expression(rest.substr(equals + 3, to - equals - 3)),
                           expression(rest.substr(to + 4))}),
            blocks_.size());
    } else {
      const bool keyword = spellings().contains(word);
      write(spelled(keyword ? word : "assignment", {expression(keyword ? rest : line)}),
            blocks_.size() - (word == "else" ? 1 : 0));
    }
    if (word == "for" || word == "while" || word == "if") blocks_.push_back(word);
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  [[nodiscard]] std::string spelled(const std::string& construct,
                                    std::vector<std::string> parts) const {
    parts.resize(3);
    return fmt::format(fmt::runtime(spellings().at(construct)[fortran_ ? 1 : 0]), parts[0],
                       parts[1], parts[2]);
  }

  void write(const std::string& statement, std::size_t depth) {
    const std::string indent(2 * depth + (fortran_ ? 4 : 2), ' ');
    std::string line = indent + statement;
    while (fortran_ && line.size() > kFortranColumns) {
      const std::size_t blank = line.rfind(' ', kFortranColumns);
      text_ += line.substr(0, blank) + " &\n";
      line.replace(0, blank, indent + "   ");
    }
    text_ += line + '\n';
  }

  std::string expression(std::string_view source) { return until(source, ""); }

  /// Translates up to the first of the `ends` that is in no brackets, and takes that off too.
  std::string until(std::string_view& source, std::string_view ends) {
    std::string result;
    while (!source.empty() && ends.find(source.front()) == std::string_view::npos) {
      if (in_word(source.front())) {
        result += operand(source);
        continue;
      }
      const std::string pair(source.substr(0, 2));
      const std::string sign = spellings().contains(pair) ? pair : pair.substr(0, 1);
      source.remove_prefix(sign.size());
      result += sign == "("                  ? "(" + until(source, ")") + ")"
                : spellings().contains(sign) ? spelled(sign, {})
                                             : sign;
    }
    source.remove_prefix(std::min<std::size_t>(source.size(), 1));
    return result;
  }

  /// A number, a call, or a name with its indices.
  std::string operand(std::string_view& source) {
    std::string word(source.begin(), std::ranges::find_if_not(source, in_word));
    source.remove_prefix(word.size());
    if (std::isdigit(static_cast<unsigned char>(word[0])) != 0) {
      const std::size_t exponent = word.find('e');
      if (fortran_ && exponent != std::string::npos) word[exponent] = 'd';
      return fortran_ && exponent == std::string::npos && word.find('.') != std::string::npos
                 ? word + "d0"
                 : word;
    }
    if (source.starts_with('(') && spellings().contains(word)) {
      source.remove_prefix(1);
      const std::string first = word == "pow" ? until(source, ",") : "";
      const std::string last(trim(until(source, ")")));
      return spelled(word, first.empty() ? std::vector{last} : std::vector{first, last});
    }
    if (declaring_) own_.insert(word);
    std::vector<std::string> indices;
    while (source.starts_with('[')) {
      source.remove_prefix(1);
      indices.push_back(until(source, "]"));
    }
    return indices.empty() ? word : indexed(word, std::move(indices));
  }

  /// Fortran's first index runs fastest.
  [[nodiscard]] std::string indexed(const std::string& name,
                                    std::vector<std::string> indices) const {
    if (!fortran_) return name + "[" + join(indices, "][") + "]";
    std::ranges::reverse(indices);
    for (std::string& index : indices) {
      if (declaring_) {
        index = fmt::format("0:{} - 1", index);
      } else if (!own_.contains(name)) {
        index += " + 1";
      }
    }
    return name + "(" + join(indices) + ")";
  }

  bool fortran_;
  bool declaring_ = false;
  std::set<std::string> own_;
  /// The words that opened the blocks around the next line.
  std::vector<std::string> blocks_;
  std::string text_;
};

}  // namespace

std::string routine_in(Language language, std::string_view text) {
  Translator translator(language);
  for (const std::string& line : split(trim(text), '\n')) translator.add_line(line);
  return translator.text();
}

}  // namespace zq
