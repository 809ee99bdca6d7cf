#include "formats/text/numbers.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "formats/text/text.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/messages.h"

namespace zq {
namespace {

std::optional<double> imaginary_factor(std::string_view text) {
  if (text.empty() || text == "+") return 1;
  return text == "-" ? -1 : try_real(text);
}

[[noreturn]] void refuse_number(std::string_view text) {
  const bool comma = text.find(',') != std::string_view::npos;
  throw InputError("{} is not a number{}", excerpt(text),
                   comma ? "; write a decimal point, and no thousands separator" : "");
}

}  // namespace

std::optional<double> try_real(std::string_view text) {
  text = trim(text);
  constexpr std::string_view kUnicodeMinus = "\u2212";
  if (text.starts_with(kUnicodeMinus))
    return try_real("-" + std::string(text.substr(kUnicodeMinus.size())));
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  double value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status == std::errc::invalid_argument) return std::nullopt;
  const std::string_view mantissa = text.substr(0, end - text.data());
  const std::string_view rest = text.substr(mantissa.size());
  if (rest.empty())
    return status == std::errc() ? value : std::strtod(std::string(text).c_str(), nullptr);

  if (rest.starts_with("*^"))
    return try_real(std::string(mantissa) + "e" + std::string(rest.substr(2)));
  // Fortran writes 1.0D-3, and 1.0-100 when the exponent has three digits.
  if (mantissa.find_first_of("eEnN") != std::string_view::npos) return std::nullopt;
  const bool letter = lower(rest[0]) == 'd';
  const bool bare = rest.size() == 4 && (rest[0] == '-' || rest[0] == '+') &&
                    mantissa.find('.') != std::string_view::npos;
  const std::string_view exponent = rest.substr(letter ? 1 : 0);
  if ((!letter && !bare) || exponent.empty() ||
      exponent.find_first_not_of("+-0123456789") != std::string_view::npos)
    return std::nullopt;
  return try_real(std::string(mantissa) + "e" + std::string(exponent));
}

std::optional<Complex> try_complex(std::string_view text) {
  text = trim(text);
  if (const auto real = try_real(text)) return *real;
  if (text.size() > 2 && text.front() == '(' && text.back() == ')') {
    text = trim(text.substr(1, text.size() - 2));
    if (const std::size_t comma = text.find(','); comma != std::string_view::npos) {
      const auto real = try_real(text.substr(0, comma));
      const auto imaginary = try_real(text.substr(comma + 1));
      return real && imaginary ? std::optional(Complex(*real, *imaginary)) : std::nullopt;
    }
  }
  if (text.ends_with("im")) text.remove_suffix(1);
  if (text.empty() || (lower(text.back()) != 'i' && lower(text.back()) != 'j')) return std::nullopt;
  std::string digits(
      text.substr(0, text.size() - (text.size() > 2 && text[text.size() - 2] == '*' ? 2 : 1)));
  // NumPy has written a negative imaginary part after a plus.
  if (const std::size_t both = digits.find("+-"); both != std::string::npos) digits.erase(both, 1);
  std::size_t sign = digits.find_last_of("+-");
  if (sign != std::string::npos && sign > 0 &&
      (digits[sign - 1] == '^' || lower(digits[sign - 1]) == 'e' ||
       lower(digits[sign - 1]) == 'd')) {
    sign = digits.find_last_of("+-", sign - 1);
  }
  if (sign == std::string::npos) sign = 0;
  const auto real = sign == 0 ? 0.0 : try_real(digits.substr(0, sign));
  // MATLAB puts a space after the sign.
  const std::string_view tail = std::string_view(digits).substr(sign);
  const auto imaginary =
      imaginary_factor(sign == 0 ? std::string(tail) : tail[0] + std::string(trim(tail.substr(1))));
  return real && imaginary ? std::optional(Complex(*real, *imaginary)) : std::nullopt;
}

std::vector<std::string_view> leading_numbers(std::string_view line) {
  std::vector<std::string_view> words;
  split_words(line, words, " \t,");
  words.erase(std::ranges::find_if_not(
                  words, [](std::string_view word) { return try_real(word).has_value(); }),
              words.end());
  return words;
}

double parse_real(std::string_view text) {
  const std::optional<double> value = try_real(text);
  if (!value) refuse_number(text);
  if (!std::isfinite(*value)) throw InputError("{} is not a finite number", excerpt(text));
  return *value;
}

Complex parse_complex(std::string_view text) {
  const std::optional<Complex> value = try_complex(text);
  if (!value) refuse_number(text);
  if (!std::isfinite(value->real()) || !std::isfinite(value->imag()))
    throw InputError("{} is not a finite number", excerpt(text));
  return *value;
}

Index to_integer(double value, Index least, Index most) {
  if (value != std::round(value)) throw InputError("{} is not a whole number", value);
  if (!(value >= static_cast<double>(least) && value <= static_cast<double>(most))) {
    throw InputError("{} is outside the limits {} to {}", value, least, most);
  }
  return static_cast<Index>(value);
}

Index parse_integer(std::string_view text, Index least, Index most) {
  return to_integer(parse_real(text), least, most);
}

Size parse_size(std::string_view text) {
  const std::vector<std::string> counts = split(lower_case(text), 'x');
  if (counts.size() > 2 || !try_real(counts.front()) || !try_real(counts.back())) {
    throw InputError("{} is not a size; write N or NUxNV, such as 200 or 160x80", excerpt(text));
  }
  return {parse_integer(counts[0], 1, limits::kNodes),
          counts.size() == 2 ? parse_integer(counts[1], 1, limits::kNodes) : 0};
}

double without_round_off(double value) {
  return try_real(fmt::format("{:.15g}", value)).value_or(value);
}

char* write_number(char* to, double value) {
  return std::to_chars(to, to + kNumberChars, value).ptr;
}

void append_number(std::string& text, double value) {
  std::array<char, kNumberChars> digits;
  text.append(digits.data(), write_number(digits.data(), value));
}

void append_json_value(std::string& text, Complex value, bool complex) {
  if (!complex) return append_number(text, value.real());
  text += '[';
  append_number(text, value.real());
  text += ',';
  append_number(text, value.imag());
  text += ']';
}

std::string complex_text(Complex value) {
  return value.imag() == 0 ? fmt::format("{}", value.real())
                           : fmt::format("{}{:+}i", value.real(), value.imag());
}

}  // namespace zq
