#include "accuracy/direction_rule.h"

#include "rules/gauss.h"

namespace zq {

DirectionRule::DirectionRule(int dimension, Index degree, const Rotation& frame, Index sectors) {
  const Index each = sectors == 0 ? 1 : ceil_div(2 * degree + 1, sectors);
  const double share = 2 * kPi / static_cast<double>(each);
  const double step = share / static_cast<double>(std::max<Index>(sectors, 1));
  for (const GaussNode ring :
       dimension == 2 ? std::vector{GaussNode{kPi / 2, 1}} : gauss_nodes(degree + 1)) {
    for (Index k = 0; k < each; ++k) {
      const Complex level = std::polar(std::sin(ring.angle), step * static_cast<double>(k));
      directions.push_back(rotated_back(
          frame, {level.real(), level.imag(), dimension == 2 ? 0 : std::cos(ring.angle)}));
      weights.push_back(share * ring.weight);
    }
  }
}

}  // namespace zq
