#pragma once

#include <string>
#include <string_view>

namespace zq {

enum class Language { c, fortran };

/// The body of a function, from a text that serves both languages. Each of its lines is one of
///
///     # a comment                   const NAME = WHOLE NUMBER
///     real a, b[2][3]               int i, j
///     a = EXPRESSION                return WHOLE NUMBER
///     for i = FIRST to LAST         while CONDITION          if CONDITION
///     else                          end
///
/// Expressions are C's, with indices from 0, and without ?: and %. They may call floor and ceiling,
/// which give whole numbers, and odd, abs, pow, sqrt, exp and erfc. Arrays that the text does not
/// declare start at 1 in Fortran, where `status` is the result. Names must differ in more than
/// their letter case.
std::string routine_in(Language language, std::string_view text);

}  // namespace zq
