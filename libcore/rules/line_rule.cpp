#include "rules/line_rule.h"

#include <algorithm>
#include <boost/math/special_functions/zeta.hpp>
#include <cmath>

#include "rules/differences.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

void check_exponent(const LineSingularity& singularity) {
  if (singularity.kind != LineSingularity::power) return;
  const double s = singularity.exponent;
  if (!(std::abs(s) <= limits::kPower))
    throw InputError("power {} is outside |power| <= {:g}", s, limits::kPower);
  if (std::fmod(s, 2) == 1 && s > 2 * singularity.offset) {
    throw InputError(
        "power {} diverges logarithmically on a line (the pole of zeta); odd positive powers have "
        "no rule unless the numerator cancels them",
        s);
  }
}

/// The sum of w_j j^2m that the weights must have.
Extended even_moment(const LineSingularity& singularity, int m) {
  if (singularity.kind == LineSingularity::power) {
    return m < singularity.offset ? 0
                                  : -2 * boost::math::zeta(Extended(singularity.exponent) - 2 * m);
  }
  // -2 zeta'(-2m), by the functional equation.
  if (m == 0) return std::log(2 * kExtendedPi);
  Extended value = m % 2 == 0 ? -1 : 1;
  for (int k = 1; k <= 2 * m; ++k) value *= k / (2 * kExtendedPi);
  return value * boost::math::zeta(Extended(2 * m + 1));
}

}  // namespace

const std::vector<std::string>& line_names() {
  static const std::vector<std::string> names{"log", "power", "cauchy"};
  return names;
}

void check_curve_order(int order) {
  if (order < 2 || order > limits::kCurveOrder) {
    throw InputError("order {} is outside 2 to {}, the range on curves", order,
                     limits::kCurveOrder);
  }
}

int half_width_for(const LineSingularity& singularity, int order) {
  check_curve_order(order);
  check_exponent(singularity);
  const double loss = singularity.kind == LineSingularity::power    ? singularity.exponent
                      : singularity.kind == LineSingularity::cauchy ? 2
                                                                    : 0;
  const int half_width = std::max(0, static_cast<int>(std::ceil((order + loss - 3) / 2)));
  if (half_width > limits::kHalfWidth) {
    throw InputError(
        "order {} with power {} needs a half-width of {}, above the limit of {}; lower the order",
        order, loss, half_width, limits::kHalfWidth);
  }
  return half_width;
}

std::vector<double> line_weights(const LineSingularity& singularity, int half_width) {
  check_exponent(singularity);
  // In the Lagrange basis in j^2 the terms of the logarithm's weights share one sign.
  std::vector<Extended> squares;
  std::vector<Extended> moments;
  const bool odd = singularity.kind == LineSingularity::cauchy;
  const int first = odd ? 1 : 0;
  for (int j = first; j <= half_width; ++j) {
    squares.push_back(j * j);
    moments.push_back(odd ? (j == 1 ? 1 : 0) : even_moment(singularity, j));
  }
  const auto basis = lagrange_basis(squares);
  std::vector<double> weights(2 * half_width + 1);
  for (int j = first; j <= half_width; ++j) {
    Extended sum = 0;
    for (std::size_t m = 0; m < moments.size(); ++m) sum += basis[j - first][m] * moments[m];
    const auto weight = static_cast<double>(odd ? sum / (2 * j) : j == 0 ? sum : sum / 2);
    weights[half_width - j] = odd ? -weight : weight;
    weights[half_width + j] = weight;
  }
  return weights;
}

}  // namespace zq
