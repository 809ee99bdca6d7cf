#include "files/equilibria/desc_input.h"

#include <cmath>

#include "formats/text/numbers.h"
#include "formats/text/row_layout.h"
#include "formats/text/text.h"
#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

/// The words of a line without its comment, in lower case. A name keeps its = or : after it.
Cells desc_words(std::string_view line) {
  std::string text;
  for (const char c : lower_case(line.substr(0, line.find_first_of("#!")))) {
    // A colon after a digit belongs to a range, such as 0:2:8.
    const std::size_t last = c == ':' ? text.find_last_not_of(" \t") : std::string::npos;
    const bool ends_name =
        c == '=' || (last != std::string::npos && text[last] >= 'a' && text[last] <= 'z');
    if (ends_name) text.resize(text.find_last_not_of(" \t") + 1);
    text += c;
    if (ends_name) text += ' ';
  }
  std::vector<std::string_view> words;
  split_words(text, words, " \t,;");
  return {words.begin(), words.end()};
}

/// Of a list with an entry for each stage of a run, where 0:2:8 is a range and 4x3 repeats 4.
double last_stage(const std::string& word) {
  const Cells range = split(word, ':');
  if (range.size() != 3) return parse_real(word.substr(0, word.find('x')));
  const double first = parse_real(range[0]);
  const double step = parse_real(range[1]);
  if (step == 0) throw InputError("the range {} has a step of 0", excerpt(word));
  // DESC goes on until it has reached or passed the end.
  constexpr double kRounding = 1e-9;
  return first + step * std::ceil((parse_real(range[2]) - first) / step - kRounding);
}

class DescReader {
 public:
  void read(const Cells& words) {
    std::map<std::string, std::string> values;
    for (std::size_t k = 0; k < words.size(); ++k) {
      if (!words[k].ends_with('=') && !words[k].ends_with(':')) continue;
      if (k + 1 == words.size()) throw InputError("{} has no value", excerpt(words[k]));
      values[words[k]] = words[k + 1];
    }
    if (values.empty() && !words.empty())
      throw InputError("{} is no setting of DESC's input", excerpt(join(words, " ")));
    const auto index = [&](const char* name) {
      return values.contains(name) ? mode_number(values[name]) : 0;
    };
    const auto resolution = [&] {
      return mode_number(fmt::format("{}", last_stage(words.back())));
    };
    if (values.contains("sym=")) boundary_.asymmetric = index("sym=") == 0;
    if (values.contains("nfp=")) boundary_.periods = period_count(values["nfp="]);
    if (values.contains("m_pol=")) boundary_.most_m = resolution();
    if (values.contains("n_tor=")) boundary_.most_n = resolution();
    if (values.contains("bdry_ratio=")) ratio_ = last_stage(words.back());
    for (const char* const name : {"r1=", "z1="}) {
      if (!values.contains(name)) continue;
      if (index("l:") != 0)
        throw InputError("with l above 0 this is a cross section, and no closed boundary");
      terms_[{name[0], index("m:"), index("n:")}] = parse_real(values[name]);
    }
    if (std::ssize(terms_) > limits::kFourierModes)
      throw InputError("more than the limit of {} modes", limits::kFourierModes);
  }

  // A term is a cosine of |m| theta, or for m < 0 a sine, times the same of |n| NFP phi. It splits
  // into halves at the angles |m| theta -+ |n| NFP phi.
  BoundaryModes take() {
    std::map<std::tuple<std::string, int, int>, double> sums;
    for (const auto& [key, value] : terms_) {
      const auto [letter, m, n] = key;
      const std::string array = std::string(1, letter) + ((m < 0) == (n < 0) ? "bc" : "bs");
      const double half = (n == 0 ? 1 : ratio_) * value / 2;
      sums[{array, std::abs(n), std::abs(m)}] += m >= 0 && n < 0 ? -half : half;
      sums[{array, -std::abs(n), std::abs(m)}] += m < 0 && n < 0 ? -half : half;
    }
    for (const auto& [key, sum] : sums)
      boundary_.set(std::get<0>(key), std::get<1>(key), std::get<2>(key), sum);
    return boundary_;
  }

 private:
  /// DESC refuses to run without M_pol, so a file that lacks it drops no poloidal mode.
  BoundaryModes boundary_{.code = "DESC", .most_m = limits::kFourierMode, .asymmetric = true};
  std::map<std::tuple<char, int, int>, double> terms_;
  /// The last stage scales the terms that vary around the torus by this.
  double ratio_ = 1;
};

}  // namespace

BoundaryModes read_desc_input(Input& input) {
  DescReader reader;
  for (std::string_view line; input.read_line(line);)
    located([&] { return input.place(); }, [&] { reader.read(desc_words(line)); });
  return reader.take();
}

}  // namespace zq
