#include "rules/lattice_rule.h"

#include <cmath>
#include <map>

#include "rules/differences.h"
#include "support/error.h"
#include "zeta/wigner.h"

namespace zq {
namespace {

/// The share of the largest weight that round-off may take.
constexpr Extended kWeightAccuracy = 1e-12;

/// A number, and a bound on its error.
using Bounded = std::array<Extended, 2>;
/// By the exponents of a monomial, the orders of a difference, or a point.
using ByExponents = std::map<Exponents, Bounded>;

/// Moves each entry along an axis. `shares(k)` lists the places that place k goes to, each with its
/// factor.
template <class Shares>
ByExponents spread(const ByExponents& from, int axis, const Shares& shares) {
  ByExponents to;
  for (auto [place, entry] : from) {
    Exponents next = place;
    for (const auto& [k, factor] : shares(place)) {
      next[axis] = k;
      Bounded& sum = to[next];
      sum = {sum[0] + factor * entry[0], sum[1] + std::abs(factor) * entry[1]};
    }
  }
  return to;
}

/// The coefficients of p(x + shift).
std::vector<Extended> shifted_polynomial(std::vector<Extended> p, Extended shift) {
  for (std::size_t done = 0; done < p.size(); ++done) {
    for (std::size_t k = p.size() - 1; k > done; --k) p[k - 1] += shift * p[k];
  }
  return p;
}

// Stirling's formula about the origin writes phi as polynomials times differences. The weights are
// each difference times the moment of its polynomial.
ByExponents weights_with_moments(ByExponents moments, int dimension, int degree,
                                 const LatticeLimits& found) {
  using Shares = std::vector<std::pair<int, Extended>>;
  std::vector<StirlingTerm> terms;
  for (int a = 0; a <= degree; ++a) terms.push_back(stirling_term(a));
  for (int axis = 0; axis < dimension; ++axis) {
    std::vector<std::vector<Extended>> about_x;
    about_x.reserve(terms.size());
    for (const StirlingTerm& term : terms)
      about_x.push_back(shifted_polynomial(term.polynomial, found.offset[axis]));
    moments = spread(moments, axis, [&](const Exponents& e) {
      Shares shares;
      for (int a = e[axis]; a <= e[axis] + degree - e[0] - e[1] - e[2]; ++a)
        shares.emplace_back(a, about_x[a][e[axis]]);
      return shares;
    });
  }
  for (int axis = 0; axis < dimension; ++axis) {
    moments = spread(moments, axis, [&](const Exponents& e) {
      const StirlingTerm& term = terms[e[axis]];
      Shares shares;
      for (int k = -term.reach; k <= term.reach; ++k) {
        if (term.difference[k + term.reach] != 0)
          shares.emplace_back(k, term.difference[k + term.reach]);
      }
      return shares;
    });
  }
  return moments;
}

}  // namespace

LatticeLimitsRequest limits_for_rule(int dimension, const LatticeRuleChoice& choice) {
  const double power = choice.singularity.power;
  if (!(std::abs(power) <= limits::kPower))
    throw InputError("power {} is outside |power| <= {:g}", power, limits::kPower);
  // A moment of degree n that is left out adds an error of h^(dimension + n - power).
  int degree = std::max(static_cast<int>(std::ceil(choice.order + power - dimension - 1)), 0);
  if (choice.shift.empty()) degree -= degree % 2;
  if (degree > limits::kLatticeDegree) {
    throw InputError("order {} needs moments of degree {}, above the limit of {}; lower the order",
                     choice.order, degree, limits::kLatticeDegree);
  }
  return {choice.singularity, choice.shift, {2 * choice.offset, degree}};
}

LatticeRule lattice_rule(const BravaisLattice& lattice, const LatticeRuleChoice& choice) {
  const int dimension = lattice.dimension();
  LatticeLimitsRequest request = limits_for_rule(dimension, choice);
  request.without_nearest = true;
  const int degree = request.degrees[1];
  const LatticeLimits found = lattice_limits(lattice, request);
  ByExponents moments;
  for (const LatticeLimits::Limit& limit : found.limits)
    moments[limit.exponents] = {-lattice.volume() * limit.value, lattice.volume() * limit.error};

  std::map<Exponents, Bounded> sorted;
  for (const auto& [point, weight] : weights_with_moments(moments, dimension, degree, found))
    sorted[{point[2], point[1], point[0]}] = weight;
  LatticeRule rule{found.nearest, {}, {}};
  std::vector<Extended> weights;
  // The plain rule's weights beside the origin are of this size.
  Extended largest =
      lattice.volume() * std::pow(Extended(lattice.length()), -choice.singularity.power);
  Extended error = 0;
  for (const auto& [reversed, weight] : sorted) {
    rule.points.push_back({reversed[2], reversed[1], reversed[0]});
    weights.push_back(weight[0]);
    largest = std::max(largest, std::abs(weight[0]));
    error = std::max(error, weight[1]);
  }
  if (error > kWeightAccuracy * largest) {
    throw NotReached(
        "round-off would take {:.0e} of the largest weight; lower the order, or take a basis that "
        "is nearer to a cube's",
        static_cast<double>(error / largest));
  }
  rule.weights = to_double(weights);
  return rule;
}

}  // namespace zq
