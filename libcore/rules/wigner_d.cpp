#include "rules/wigner_d.h"

#include <utility>

namespace zq {

// The first is a monomial in the half angle's sine and cosine. The others follow by a recurrence
// that is stable upward.
std::vector<double> wigner_d(Index m, Index n, double angle, Index degree) {
  std::vector<double> values(degree + 1);
  const Index first = std::max(std::abs(m), std::abs(n));
  const Complex half = std::polar(1.0, angle / 2);
  const Index sines = std::abs(m - n);
  double value = std::pow((m > n ? -1 : 1) * half.imag(), sines);
  for (Index k = 1; k <= std::abs(m + n); ++k)
    value *= half.real() * std::sqrt(1 + static_cast<double>(sines) / static_cast<double>(k));
  const auto product = static_cast<double>(m * n);
  const auto coupling = [&](Index l) {
    return std::sqrt(static_cast<double>((l * l - m * m) * (l * l - n * n))) /
           static_cast<double>(l);
  };
  const double cosine = std::cos(angle);
  double before = 0;
  for (Index l = first; l <= degree; ++l) {
    values[l] = value;
    const double diagonal = l == 0 ? 0 : product / static_cast<double>(l * (l + 1));
    const double next = coupling(l + 1);
    const double own =
        (static_cast<double>(2 * l + 1) * (cosine - diagonal) * value - before) / next;
    before = next * std::exchange(value, own);
  }
  return values;
}

}  // namespace zq
