#include "correction/graded/cell_rules.h"

#include <cmath>

#include "rules/gauss.h"
#include "support/orthogonal.h"

namespace zq {
namespace {

template <std::size_t Count>
std::array<CellNode, Count> gauss_from_0_to_1() {
  std::array<CellNode, Count> rule;
  std::ranges::transform(gauss_nodes(Count), rule.begin(), [](GaussNode node) {
    return CellNode{std::pow(std::sin(node.angle / 2), 2), node.weight / 2};
  });
  return rule;
}

// The odd parts cancel between t and -t. On Gauss's nodes, the weights that are exact for t^-2,
// t^2k and t^2k log t are chosen least relative to t, which keeps the pole's round-off small.
std::array<CellNode, 32> fit_singular_rule() {
  // The next even power is then missed by 2e-6 of its size, and its coefficient is below 1e-9.
  constexpr int kEvenPowers = 6;
  const std::array nodes = gauss_from_0_to_1<16>();
  OrthogonalBasis basis;
  OrthogonalBasis::Vector integrals;
  const auto add = [&](int power, bool logarithm) {
    OrthogonalBasis::Vector values;
    for (const CellNode& node : nodes) {
      const Extended t = node.place;
      values.push_back(std::pow(t, power + 1) * (logarithm ? std::log(t) : 1));
    }
    basis.add(std::move(values));
    integrals.push_back((logarithm ? -1.0L / (power + 1) : 1) / (power + 1));
  };
  add(-2, false);
  for (int k = 0; k < 2 * kEvenPowers; ++k) add(k - k % 2, k % 2 == 1);
  const OrthogonalBasis::Vector relative = basis.with_products(integrals);
  std::array<CellNode, 32> rule;
  for (std::size_t k = 0; k < rule.size(); ++k) {
    const double t = nodes[k / 2].place / 2;
    rule[k] = {k % 2 == 0 ? t : -t, static_cast<double>(relative[k / 2] * t)};
  }
  return rule;
}

}  // namespace

const std::array<CellNode, kPanelNodes>& panel_rule() {
  static const std::array rule = gauss_from_0_to_1<kPanelNodes>();
  return rule;
}

const std::array<CellNode, 32>& singular_rule() {
  static const std::array rule = fit_singular_rule();
  return rule;
}

}  // namespace zq
