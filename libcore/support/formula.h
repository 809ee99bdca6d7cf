#pragma once

#include <span>
#include <string>
#include <string_view>

#include "support/types.h"

namespace zq {

/// A value and its derivative along one direction.
template <class Number>
struct Sloped {
  Number value{};
  Number slope{};
};

/// A user's formula, as steps that each apply one operation to earlier steps. The parser is in
/// formats/text/formula_text.h.
struct Formula {
  // clang-format off
  enum class Operation {
    constant, variable,
    add, subtract, multiply, divide, power,
    atan2, min, max,
    negate, sqrt, exp, log, log10, sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh,
    atanh, erf, erfc, abs, sign, real, imag, conj,
  };
  // clang-format on
  /// As they are written, in the order of Operation.
  static std::span<const std::string_view> operation_names();
  static constexpr int operands_of(Operation operation) {
    return operation < Operation::add ? 0 : operation < Operation::negate ? 2 : 1;
  }

  struct Step {
    Operation operation = Operation::constant;
    /// Places among the steps; a variable has its own place among the variables.
    std::array<int, 2> operands{};
    Complex constant = 0;
    /// The item that it is written in.
    int item = 0;
  };

  /// What messages call it, and the text that it came from.
  std::string name;
  std::string text;
  std::vector<std::string> items;
  std::vector<std::string> variables;
  /// The names and values of the parameters that it uses.
  std::vector<std::pair<std::string, double>> parameters;
  std::vector<Step> steps;
  /// The step of each component.
  std::vector<int> results;

  [[nodiscard]] int components() const { return static_cast<int>(results.size()); }
  [[nodiscard]] bool uses(std::string_view variable) const;
  /// Whether it has an imaginary number. If not, it is evaluated in real numbers.
  [[nodiscard]] bool complex() const;

  /// At `count` points: `values` has all of the first variable, then all of the second, and so on,
  /// and `to` gets the components likewise. Number is double or Complex, or either Sloped.
  template <class Number>
  void evaluate_unchecked(const Number* values, Index count, Number* to) const;
  /// The same, but a result that is not finite is refused, with the operation that made it so.
  template <class Number>
  void evaluate(const Number* values, Index count, Number* to) const;
};

}  // namespace zq
