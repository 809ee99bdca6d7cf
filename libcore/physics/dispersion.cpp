#include "physics/dispersion.h"

#include <algorithm>
#include <cmath>

#include "support/error.h"

namespace zq {
namespace {

/// A wavelength that was converted between units may miss a table's end by this share.
constexpr double kConversionSlack = 1e-14;
/// The most coefficients of each formula, by its number.
constexpr std::array<std::size_t, 10> kMostCoefficients{0, 17, 17, 17, 17, 11, 11, 6, 4, 6};
/// The pole in Herzberger's formula, in square micrometres.
constexpr double kHerzbergerPole = 0.028;

/// The sum of c[k] term(c[k + 1]) over the pairs from `first` on.
template <class Term>
double sum_of_pairs(const std::vector<double>& c, std::size_t first, const Term& term) {
  double sum = 0;
  for (std::size_t k = first; k + 1 < c.size(); k += 2)
    sum += c[k] == 0 ? 0 : c[k] * term(c[k + 1]);
  return sum;
}

double index_by_formula(int number, const std::vector<double>& c, double wavelength) {
  const double square = wavelength * wavelength;
  const auto power = [&](double exponent) { return std::pow(wavelength, exponent); };
  const auto over = [](double factor, double divisor) {
    return factor == 0 ? 0 : factor / divisor;
  };
  const auto sellmeier = [&](double pole) { return square / (square - pole); };
  const auto resonance = [&](std::size_t k) {
    return over(c[k] * power(c[k + 1]), square - std::pow(c[k + 2], c[k + 3]));
  };
  switch (number) {
    case 1:
      return std::sqrt(1 + c[0] +
                       sum_of_pairs(c, 1, [&](double at) { return sellmeier(at * at); }));
    case 2:
      return std::sqrt(1 + c[0] + sum_of_pairs(c, 1, sellmeier));
    case 3:
      return std::sqrt(c[0] + sum_of_pairs(c, 1, power));
    case 4:
      return std::sqrt(c[0] + resonance(1) + resonance(5) + sum_of_pairs(c, 9, power));
    case 5:
      return c[0] + sum_of_pairs(c, 1, power);
    case 6:
      return 1 + c[0] + sum_of_pairs(c, 1, [&](double pole) { return 1 / (pole - 1 / square); });
    case 7: {
      const double near = 1 / (square - kHerzbergerPole);
      return c[0] + near * (c[1] + near * c[2]) + square * (c[3] + square * (c[4] + square * c[5]));
    }
    case 8: {
      const double lorenz = c[0] + over(c[1] * square, square - c[2]) + c[3] * square;
      return std::sqrt((1 + 2 * lorenz) / (1 - lorenz));
    }
    default: {
      const double off = wavelength - c[4];
      return std::sqrt(c[0] + over(c[1], square - c[2]) + over(c[3] * off, off * off + c[5]));
    }
  }
}

}  // namespace

OpticalCurve OpticalCurve::through(std::vector<std::array<double, 2>> rows) {
  const auto place = [](const std::array<double, 2>& row) { return row[0]; };
  std::vector<std::array<double, 2>> sorted = rows;
  std::ranges::stable_sort(sorted, {}, place);
  OpticalCurve curve{.least = sorted.front()[0], .most = sorted.back()[0], .rows = std::move(rows)};
  curve.at = [place, sorted = std::move(sorted)](double wavelength) {
    const auto above = std::ranges::lower_bound(sorted, wavelength, {}, place);
    if (place(*above) == wavelength) return (*above)[1];
    const std::array<double, 2>& below = above[-1];
    return std::lerp(below[1], (*above)[1], (wavelength - below[0]) / (place(*above) - below[0]));
  };
  return curve;
}

OpticalCurve OpticalCurve::formula(int number, std::vector<double> coefficients, double least,
                                   double most) {
  if (coefficients.empty() || coefficients.size() > kMostCoefficients.at(number)) {
    throw InputError("formula {} takes 1 to {} coefficients, and has {}", number,
                     kMostCoefficients.at(number), coefficients.size());
  }
  if (!(least > 0 && least <= most))
    throw InputError("the wavelengths from {} to {} are no range", least, most);
  coefficients.resize(kMostCoefficients.at(number));
  return {least, most, [number, c = std::move(coefficients)](double wavelength) {
            return index_by_formula(number, c, wavelength);
          }};
}

std::array<double, 2> Dispersion::range() const {
  const OpticalCurve& other = k ? *k : n.value();
  return {std::max(n.value().least, other.least), std::min(n.value().most, other.most)};
}

std::optional<Complex> Dispersion::at(double wavelength) const {
  const auto [least, most] = range();
  const double within = std::min(std::max(wavelength, least), most);
  if (least > most || std::abs(within - wavelength) > kConversionSlack * wavelength)
    return std::nullopt;
  return Complex(n.value().at(within), k ? k->at(within) : 0);
}

std::vector<std::pair<double, Complex>> Dispersion::rows() const {
  const auto& own = n.value().rows;
  const auto place = [](const std::array<double, 2>& row) { return row[0]; };
  // A table may have several indices at one wavelength, so each row keeps its own.
  const bool paired = !k || std::ranges::equal(own, k->rows, {}, place, place);
  std::vector<std::pair<double, Complex>> found;
  for (std::size_t row = 0; paired && row < own.size(); ++row)
    found.emplace_back(own[row][0], Complex(own[row][1], k ? k->rows[row][1] : 0));
  if (paired) return found;
  for (const auto& [wavelength, value] : own.empty() ? k->rows : own) {
    if (const std::optional<Complex> index = at(wavelength)) found.emplace_back(wavelength, *index);
  }
  return found;
}

Problem Colour::applied_to(Problem problem) const {
  problem.parameters.wavenumber = wavenumber;
  for (std::size_t body = 0; !indices.empty() && body < problem.materials.size(); ++body) {
    if (problem.materials[body].penetrable())
      problem.materials[body].index = indices[indices.size() == 1 ? 0 : body];
  }
  if (problem.substrate && substrate_index) problem.substrate->index = *substrate_index;
  return problem;
}

}  // namespace zq
