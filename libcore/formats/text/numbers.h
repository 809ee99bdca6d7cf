#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "support/size.h"

// Numbers to and from text.
namespace zq {

/// A decimal number, in C's, Fortran's or Mathematica's spelling; NaN and infinity too, so that
/// callers can name them.
std::optional<double> try_real(std::string_view text);
/// The same, or a complex number such as 25+1i, 25+i, 2j, (25+1j), 25 + 1im, 25+1*I or (25,1).
std::optional<Complex> try_complex(std::string_view text);

/// The leading words of a line that are real numbers, between blanks or commas.
std::vector<std::string_view> leading_numbers(std::string_view line);

// These refuse anything else, and NaN and infinity.
double parse_real(std::string_view text);
Complex parse_complex(std::string_view text);
Index parse_integer(std::string_view text, Index least, Index most);
/// N or NUxNV.
Size parse_size(std::string_view text);

/// A number that must be a whole one in a range.
Index to_integer(double value, Index least, Index most);

/// Rounded to 15 digits, so that a product of short numbers prints short.
double without_round_off(double value);

/// The longest text that write_number() makes.
inline constexpr int kNumberChars = 25;
/// Writes the shortest text that reads back exactly, and returns its end.
char* write_number(char* to, double value);
void append_number(std::string& text, double value);
/// A number, or with `complex` the pair [re,im].
void append_json_value(std::string& text, Complex value, bool complex);
/// 25 or 25+1i.
std::string complex_text(Complex value);

}  // namespace zq
