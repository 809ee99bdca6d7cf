#include "support/formula.h"

#include <algorithm>

#include "support/error.h"
#include "support/messages.h"

namespace zq {
namespace {

using Operation = Formula::Operation;

constexpr double kNoNumber = std::numeric_limits<double>::quiet_NaN();

/// For functions that only real numbers have.
double as_real(Complex value) { return value.imag() == 0 ? value.real() : kNoNumber; }

// Whole powers are products, which are quicker, and exact for a complex base of 0.
template <class Number>
Number raised(Number base, Number exponent) {
  constexpr double kMostProducts = 64;
  const double whole = as_real(exponent);
  if (!(std::abs(whole) <= kMostProducts) || whole != static_cast<int>(whole))
    return std::pow(base, exponent);
  Number product = 1;
  for (int left = std::abs(static_cast<int>(whole)); left > 0; left /= 2, base *= base) {
    if (left % 2 != 0) product *= base;
  }
  return whole < 0 ? 1.0 / product : product;
}

template <class Number>
Number applied(Operation operation, Number a, Number b) {
  // clang-format off
  switch (operation) {
    case Operation::constant:
    case Operation::variable: return a;
    case Operation::add: return a + b;
    case Operation::subtract: return a - b;
    case Operation::multiply: return a * b;
    case Operation::divide: return a / b;
    case Operation::power: return raised(a, b);
    case Operation::atan2: return std::atan2(as_real(a), as_real(b));
    case Operation::min: return as_real(a) < as_real(b) ? a : as_real(a) >= as_real(b) ? b : kNoNumber;
    case Operation::max: return as_real(a) > as_real(b) ? a : as_real(a) <= as_real(b) ? b : kNoNumber;
    // A plain sign would put sqrt(-1) below the branch cut.
    case Operation::negate: return Number(0) - a;
    case Operation::sqrt: return std::sqrt(a);
    case Operation::exp: return std::exp(a);
    case Operation::log: return std::log(a);
    case Operation::log10: return std::log10(a);
    case Operation::sin: return std::sin(a);
    case Operation::cos: return std::cos(a);
    case Operation::tan: return std::tan(a);
    case Operation::asin: return std::asin(a);
    case Operation::acos: return std::acos(a);
    case Operation::atan: return std::atan(a);
    case Operation::sinh: return std::sinh(a);
    case Operation::cosh: return std::cosh(a);
    case Operation::tanh: return std::tanh(a);
    case Operation::asinh: return std::asinh(a);
    case Operation::acosh: return std::acosh(a);
    case Operation::atanh: return std::atanh(a);
    case Operation::erf: return std::erf(as_real(a));
    case Operation::erfc: return std::erfc(as_real(a));
    case Operation::abs: return std::abs(a);
    case Operation::sign: return a == 0.0 ? a : a / std::abs(a);
    case Operation::real: return std::real(a);
    case Operation::imag: return std::imag(a);
    case Operation::conj: return 2 * std::real(a) - a;
  }
  // clang-format on
  return kNoNumber;
}

/// Of the value `f` that the operation gave.
template <class Number>
Number slope_of(Operation operation, Sloped<Number> first, Sloped<Number> second, Number f) {
  const auto [a, da] = first;
  const auto [b, db] = second;
  // clang-format off
  switch (operation) {
    case Operation::multiply: return da * b + a * db;
    case Operation::divide: return (da - f * db) / b;
    case Operation::power:
      return (b == 0.0 ? b : b * raised(a, b - 1.0) * da) + (db == 0.0 ? db : f * std::log(a) * db);
    case Operation::atan2: return (da * b - a * db) / (a * a + b * b);
    case Operation::min:
    case Operation::max: return f == a ? da : db;
    case Operation::sqrt: return da / (2.0 * f);
    case Operation::exp: return da * f;
    case Operation::log: return da / a;
    case Operation::log10: return da / (a * std::numbers::ln10);
    case Operation::sin: return da * std::cos(a);
    case Operation::cos: return -da * std::sin(a);
    case Operation::tan: return da * (1.0 + f * f);
    case Operation::asin: return da / std::cos(f);
    case Operation::acos: return -da / std::sin(f);
    case Operation::atan: return da / (1.0 + a * a);
    case Operation::sinh: return da * std::cosh(a);
    case Operation::cosh: return da * std::sinh(a);
    case Operation::tanh: return da * (1.0 - f * f);
    case Operation::asinh: return da / std::cosh(f);
    case Operation::acosh: return da / std::sinh(f);
    case Operation::atanh: return da / (1.0 - a * a);
    case Operation::erf: return da * 2.0 * std::numbers::inv_sqrtpi * std::exp(-a * a);
    case Operation::erfc: return -da * 2.0 * std::numbers::inv_sqrtpi * std::exp(-a * a);
    case Operation::abs: return a == 0.0 ? a : f * std::real(da / a);
    case Operation::sign: return a == 0.0 ? a : f * (da / a - std::real(da / a));
    // The others are linear.
    default: return applied(operation, da, db);
  }
  // clang-format on
}

template <class Number>
Sloped<Number> applied(Operation operation, Sloped<Number> a, Sloped<Number> b) {
  const Number value = applied(operation, a.value, b.value);
  if (a.slope == 0.0 && b.slope == 0.0) return {value};
  return {value, slope_of(operation, a, b, value)};
}

bool is_number(Complex value) { return std::isfinite(value.real()) && std::isfinite(value.imag()); }
template <class Number>
bool is_number(Sloped<Number> value) {
  return is_number(value.value) && is_number(value.slope);
}

Complex value_of(Complex value) { return value; }
template <class Number>
Complex value_of(Sloped<Number> value) {
  return value.value;
}

void set_to(Complex value, double& to) { to = value.real(); }
void set_to(Complex value, Complex& to) { to = value; }
template <class Number>
void set_to(Complex value, Sloped<Number>& to) {
  set_to(value, to.value);
  to.slope = 0;
}

std::string shown(Complex value) {
  return value.imag() == 0 ? fmt::format("{:.6g}", value.real())
                           : fmt::format("{:.6g}{:+.6g}i", value.real(), value.imag());
}

/// All steps' values, one step after the other. They last until the thread's next call.
template <class Number>
const Number* run_steps(const Formula& formula, const Number* values, Index count) {
  thread_local std::vector<Number> all;
  all.resize(std::max(all.size(), formula.steps.size() * count));
  Number* to = all.data();
  for (const Formula::Step& step : formula.steps) {
    const bool variable = step.operation == Operation::variable;
    const Number* const a = (variable ? values : all.data()) + step.operands[0] * count;
    const Number* const b = all.data() + step.operands[1] * count;
    // The commonest operations get loops without a branch.
    const auto each = [&](Operation operation) __attribute__((always_inline)) {
      for (Index k = 0; k < count; ++k) to[k] = applied(operation, a[k], b[k]);
    };
    if (variable) {
      std::copy_n(a, count, to);
    } else if (step.operation == Operation::constant) {
      for (Index k = 0; k < count; ++k) set_to(step.constant, to[k]);
    } else if (step.operation == Operation::add) {
      each(Operation::add);
    } else if (step.operation == Operation::multiply) {
      each(Operation::multiply);
    } else {
      each(step.operation);
    }
    to += count;
  }
  return all.data();
}

/// Names the operation from which the step `last` got its fault at point k.
template <class Number>
[[noreturn]] void refuse_value(const Formula& formula, const Number* values, Index count, Index k,
                               int last) {
  const Number* const all = run_steps(formula, values, count);
  const auto at = [&](int step) { return all[step * count + k]; };
  const auto faulty = [&](int step) { return !is_number(at(step)); };
  while (Formula::operands_of(formula.steps[last].operation) > 0 &&
         std::ranges::any_of(formula.steps[last].operands, faulty))
    last = *std::ranges::find_if(formula.steps[last].operands, faulty);
  const Formula::Step& step = formula.steps[last];
  const std::string_view name = Formula::operation_names()[static_cast<int>(step.operation)];
  const std::string a = shown(value_of(at(step.operands[0])));
  const std::string b = shown(value_of(at(step.operands[1])));
  const std::string written =
      step.operation < Operation::atan2    ? fmt::format("({}) {} ({})", a, name, b)
      : step.operation < Operation::negate ? fmt::format("{}({}, {})", name, a, b)
                                           : fmt::format("{}({})", name, a);
  std::vector<std::string> place;
  for (Index v = 0; v < std::ssize(formula.variables); ++v) {
    if (formula.uses(formula.variables[v]))
      place.push_back(formula.variables[v] + " = " + shown(value_of(values[v * count + k])));
  }
  throw InputError("{}: in {}, {} {}{}{}", formula.name, excerpt(formula.items[step.item]), written,
                   is_number(value_of(at(last))) ? "has no derivative"
                   : formula.complex()           ? "is not a finite number"
                                                 : "is not a finite real number",
                   place.empty() ? "" : ", at ", join(place));
}

}  // namespace

std::span<const std::string_view> Formula::operation_names() {
  static constexpr auto kNames = std::to_array<std::string_view>(
      {"",     "",     "+",    "-",    "*",    "/",     "^",     "atan2", "min",
       "max",  "-",    "sqrt", "exp",  "log",  "log10", "sin",   "cos",   "tan",
       "asin", "acos", "atan", "sinh", "cosh", "tanh",  "asinh", "acosh", "atanh",
       "erf",  "erfc", "abs",  "sign", "real", "imag",  "conj"});
  static_assert(kNames.size() == static_cast<std::size_t>(Operation::conj) + 1);
  return kNames;
}

bool Formula::uses(std::string_view variable) const {
  return std::ranges::any_of(steps, [&](const Step& step) {
    return step.operation == Operation::variable && variables[step.operands[0]] == variable;
  });
}

bool Formula::complex() const {
  return std::ranges::any_of(steps, [](const Step& step) { return step.constant.imag() != 0; });
}

template <class Number>
void Formula::evaluate_unchecked(const Number* values, Index count, Number* to) const {
  const Number* const all = run_steps(*this, values, count);
  for (const int result : results) to = std::copy_n(all + result * count, count, to);
}

template <class Number>
void Formula::evaluate(const Number* values, Index count, Number* to) const {
  evaluate_unchecked(values, count, to);
  for (Index k = 0; k < components() * count; ++k) {
    if (!is_number(to[k])) refuse_value(*this, values, count, k % count, results[k / count]);
  }
}

template void Formula::evaluate_unchecked(const Complex*, Index, Complex*) const;
template void Formula::evaluate(const double*, Index, double*) const;
template void Formula::evaluate(const Sloped<double>*, Index, Sloped<double>*) const;
template void Formula::evaluate(const Sloped<Complex>*, Index, Sloped<Complex>*) const;

}  // namespace zq
