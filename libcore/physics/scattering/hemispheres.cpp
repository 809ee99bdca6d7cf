#include "physics/scattering/hemispheres.h"

#include "correction/graded/panels.h"
#include "rules/gauss.h"

namespace zq {
namespace {

/// Of Gauss's rule on one panel.
constexpr Index kLeastPanelNodes = 6;
constexpr Index kMostPanelNodes = 32;

/// The rule over the angle from the normal, on one side of the plane.
class PolarRule {
 public:
  // Fresnel's factors have a branch point at the critical angle.
  PolarRule(const Fresnel& fresnel, bool below, Index degree, double tolerance)
      : fresnel_(fresnel),
        below_(below),
        degree_(static_cast<double>(degree)),
        tolerance_(tolerance) {
    const double sine = below ? 1 / fresnel.index().real() : std::abs(fresnel.index().real());
    const double critical = std::asin(std::min(sine, 1.0));
    cover(0, critical);
    cover(critical, kPi / 2);
  }

  [[nodiscard]] Vec3 direction(double angle, double around) const {
    Vec3 own{std::sin(angle) * std::cos(around), std::sin(angle) * std::sin(around), 0};
    own[fresnel_.up()] = below_ ? -std::cos(angle) : std::cos(angle);
    return own;
  }

  std::vector<UnitNode> nodes;

 private:
  /// The integral of the reflection's factors and their squares.
  [[nodiscard]] Complex test(double from, double to, Index count) const {
    Complex sum = 0;
    for (const UnitNode& node : unit_gauss_rule(count)) {
      const Components source = fresnel_.source_of(direction(std::lerp(from, to, node.place), 0));
      const Components field = {source[fresnel_.up()], 1, -source[0]};
      const Components own = fresnel_.split(PlaneRay::of(source, field), false)[0].amplitude;
      for (const Complex part : {own[0] / field[0], own[1]})
        sum += node.weight * (to - from) * (part + std::norm(part));
    }
    return sum;
  }

  void cover(double from, double to) {
    if (!(from < to)) return;
    const double middle = (from + to) / 2;
    const Index count = std::max<Index>(
        std::lround(wave_degree(-std::log(tolerance_), degree_ * (to - from)) / 2) + 1,
        kLeastPanelNodes);
    if (count > kMostPanelNodes ||
        std::abs(test(from, to, kLeastPanelNodes) - test(from, middle, kLeastPanelNodes) -
                 test(middle, to, kLeastPanelNodes)) > tolerance_) {
      cover(from, middle);
      cover(middle, to);
      return;
    }
    for (const UnitNode& node : unit_gauss_rule(count))
      nodes.push_back({std::lerp(from, to, node.place), node.weight * (to - from)});
  }

  const Fresnel& fresnel_;
  bool below_;
  double degree_;
  double tolerance_;
};

}  // namespace

Hemispheres::Hemispheres(const Fresnel& fresnel, Index degree, double tolerance,
                         const Symmetry& symmetry) {
  const Index order = symmetry.order();
  const bool flat = fresnel.up() == 1;
  const Index ring = flat ? 2 : order * ceil_div(2 * degree + 2, order);
  const double step = 2 * kPi / static_cast<double>(ring);
  for (const bool below : {false, true}) {
    if (below && !fresnel.clear()) break;
    const PolarRule rule(fresnel, below, degree, tolerance);
    for (const UnitNode& node : rule.nodes) {
      for (Index k = 0; k < ring; ++k) {
        const auto [first, copy] = std::div(k, order);
        directions.push_back(rotated(
            symmetry.turn(copy), rule.direction(node.place, step * static_cast<double>(first))));
        weights.push_back(node.weight * (flat ? 1 : step * std::sin(node.place)) *
                          (below ? fresnel.intensity() : 1));
      }
    }
  }
}

}  // namespace zq
