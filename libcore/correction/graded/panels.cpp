#include "correction/graded/panels.h"

#include <cmath>

#include "support/error.h"
#include "support/orthogonal.h"

namespace zq {

namespace {

/// A panel that would need more nodes is halved.
constexpr double kMostOrder = 44;
/// A panel about a pole reaches so many of its heights to each side. One beside a pole is so many
/// times as long as its distance. Both then have ellipses of about 2, which takes the fewest nodes
/// for each factor in the distance.
constexpr double kReachAbout = 1.3;
constexpr double kReachBeside = 7;
/// Tangents at a panel's middle misplace a pole within this ellipse, and may hide one at its end.
/// So that is sought again from beside it.
constexpr double kTrustedEllipse = 4.8;
/// Of a cell, beyond which its places no longer differ.
constexpr int kMostCuts = 80;

double modulus(Complex z) { return std::sqrt(z.real() * z.real() + z.imag() * z.imag()); }

/// The sum of the half axes of the ellipse through a point, with its foci at an interval's ends,
/// over half the interval.
double ellipse_through(Complex point, double from, double to) {
  const double major = (modulus(point - from) + modulus(point - to)) / (to - from);
  return major + std::sqrt(std::max(major * major - 1, 0.0));
}

// The odd parts cancel between t and -t. On Gauss's nodes, the weights that are exact for t^-2,
// t^2k and t^2k log t are chosen least relative to t, which keeps the pole's round-off small.
std::vector<UnitNode> fit_singular_rule(Index count, int even_powers) {
  const std::vector<UnitNode>& nodes = unit_gauss_rule(count);
  OrthogonalBasis basis;
  OrthogonalBasis::Vector integrals;
  const auto add = [&](int power, bool logarithm) {
    OrthogonalBasis::Vector values;
    for (const UnitNode& node : nodes) {
      const Extended t = node.place;
      values.push_back(std::pow(t, power + 1) * (logarithm ? std::log(t) : 1));
    }
    basis.add(std::move(values));
    integrals.push_back((logarithm ? -1.0L / (power + 1) : 1) / (power + 1));
  };
  add(-2, false);
  for (int k = 0; k < 2 * even_powers; ++k) add(k - k % 2, k % 2 == 1);
  const OrthogonalBasis::Vector relative = basis.with_products(integrals);
  std::vector<UnitNode> rule(2 * count);
  for (std::size_t k = 0; k < rule.size(); ++k) {
    const double t = nodes[k / 2].place / 2;
    rule[k] = {k % 2 == 0 ? t : -t, static_cast<double>(relative[k / 2] * t)};
  }
  return rule;
}

}  // namespace

// On an ellipse the wave is at most exp(phase (ellipse - 1 / ellipse) / 2), and each degree gains
// the ellipse's size. The bound is least near this size, where it is within a tenth of
// J_degree(phase).
double wave_degree(double decays, double phase, double ellipse) {
  constexpr double kLeastPhase = 1e-3;
  ellipse = std::min(ellipse, 2 + 0.8 * decays / std::max(phase, kLeastPhase));
  return (decays + phase * (ellipse - 1 / ellipse) / 2) / std::log(ellipse);
}

// On a short panel the density is like a wave, and on a long one its degree is the lower bound.
double PanelRule::order_for(double from, double to, double ellipse) const {
  const double half = (to - from) / 2;
  const double middle = base_ + from + half;
  const double rate =
      std::max({axis_.rate(middle - half), axis_.rate(middle), axis_.rate(middle + half)});
  const double waves = needs_.phase * rate * half;
  const double density = needs_.band * kPi * half / axis_.step(middle);
  return std::ceil(
      std::min(wave_degree(needs_.decays, waves + density, ellipse),
               wave_degree(needs_.decays, waves, ellipse) + static_cast<double>(degree_)) /
      2);
}

std::optional<Complex> PanelRule::nearest_pole(double from, double to) const {
  constexpr int kMostMoves = 4;
  double start = (from + to) / 2;
  for (int move = 0; move < kMostMoves; ++move) {
    const Complex pole = std::ranges::min(
        poles_(start), {}, [&](Complex each) { return ellipse_through(each, from, to); });
    const double beside = std::clamp(pole.real(), from, to);
    if (std::abs(beside - start) <= modulus(pole - beside) ||
        (move == 0 && ellipse_through(pole, from, to) >= kTrustedEllipse))
      return pole;
    start = beside;
  }
  return std::nullopt;
}

void PanelRule::cover(double from, double to, std::vector<UnitNode>& nodes, int depth) const {
  if (!(from < to)) return;
  if (depth > kMostCuts)
    throw NotReached("a target lies on two parts of the boundary, which touch there");
  // Where tangents disagree, a pole all over the panel has it halved.
  const Complex pole = nearest_pole(from, to).value_or(Complex((from + to) / 2, (to - from) / 5));
  const double ellipse = ellipse_through(pole, from, to);
  if (const double order = order_for(from, to, ellipse);
      ellipse >= needs_.least_ellipse && order <= kMostOrder) {
    for (const UnitNode& node : unit_gauss_rule(std::lround(order)))
      nodes.push_back({from + node.place * (to - from), node.weight * (to - from)});
    return;
  }
  const double reach = kReachAbout * std::abs(pole.imag());
  const double half = (to - from) / 2;
  std::array<double, 2> cuts{pole.real() - reach, pole.real() + reach};
  if (!(ellipse < needs_.least_ellipse) || 2 * reach > half) {
    cuts.fill(from + half);
  } else if (cuts[0] <= from) {
    cuts.fill(from + std::min(kReachBeside * modulus(pole - from), half));
  } else if (cuts[1] >= to) {
    cuts.fill(to - std::min(kReachBeside * modulus(pole - to), half));
  }
  cover(from, cuts[0], nodes, depth + 1);
  cover(cuts[0], cuts[1], nodes, depth + 1);
  cover(cuts[1], to, nodes, depth + 1);
}

// The fine rule misses the next even power by 2e-6 of its size, whose coefficient is below 1e-9.
// The coarse one leaves 1e-7.
const std::vector<UnitNode>& singular_rule(double decays) {
  constexpr double kMostCoarseDecays = 15;
  static const std::array rules{fit_singular_rule(8, 3), fit_singular_rule(16, 6)};
  return rules[decays <= kMostCoarseDecays ? 0 : 1];
}

}  // namespace zq
