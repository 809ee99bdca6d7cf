#include "rules/surface_rule.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "rules/moment_fit.h"
#include "support/error.h"
#include "support/limits.h"

namespace zq {
namespace {

const WignerLimits* find_limits(const std::vector<WignerLimits>& known, const WignerKey& key) {
  // A non-integer s that came through another sum may differ in its last bits.
  const auto found = std::find_if(known.begin(), known.end(), [&](const WignerLimits& entry) {
    return entry.key.degree == key.degree && std::abs(entry.key.s - key.s) <= 1e-14;
  });
  return found == known.end() ? nullptr : &*found;
}

}  // namespace

double binomial(double top, int m) {
  Extended value = 1;
  for (int j = 0; j < m; ++j) value = value * (Extended(top) - j) / (j + 1);
  return static_cast<double>(value);
}

int surface_order(int order) {
  if (order < 1 || order > limits::kSurfaceOrder) {
    throw InputError("order {} is outside 1 to {}, the range on surfaces", order,
                     limits::kSurfaceOrder);
  }
  return order | 1;
}

std::vector<RuleTerm> surface_rule(int order, Singularity singularity) {
  const auto [power, offset] = singularity;
  if (!(std::abs(power) <= limits::kPower) || offset < 0 || offset > limits::kOffset) {
    throw InputError("power {} with offset {} is outside |power| <= {:g}, 0 <= offset <= {}", power,
                     offset, limits::kPower, limits::kOffset);
  }
  const int first_k2 = static_cast<int>(std::ceil((surface_order(order) + power) / 2)) - 2;
  std::vector<RuleTerm> rule;
  for (int m = 0; m <= 2 * (first_k2 - offset); ++m) {
    rule.push_back(
        {m, power + 2 * m, offset + (3 * m + 1) / 2, first_k2 + m, binomial(-power / 2, m)});
  }
  if (!rule.empty() && rule.back().k2 > limits::kStencilRadius) {
    throw InputError(
        "order {} with power {} and offset {} needs a stencil of radius {}, above the limit of {}; "
        "lower the order",
        order, power, offset, rule.back().k2, limits::kStencilRadius);
  }
  for (const WignerKey& key : wigner_keys(rule)) {
    if (key.at_pole()) {
      throw InputError(
          "power {} with offset {} diverges logarithmically on a surface (a pole of the Wigner "
          "limits); an even power needs an offset of at least half of it",
          power, offset);
    }
  }
  return rule;
}

Stencil rule_stencil(const std::vector<RuleTerm>& rule) {
  Stencil stencil;
  for (const RuleTerm& term : rule)
    stencil = stencil_union(stencil, diamond_stencil(term.k1, term.k2));
  return stencil;
}

std::vector<WignerKey> wigner_keys(const std::vector<RuleTerm>& rule) {
  std::vector<WignerKey> keys;
  for (const RuleTerm& term : rule) {
    for (int k = term.k1; k <= term.k2; ++k) keys.push_back({term.s, 2 * k});
  }
  return keys;
}

std::vector<std::vector<double>> stencil_weights(const Form& form,
                                                 const std::vector<RuleTerm>& rule,
                                                 std::vector<WignerLimits> known) {
  std::vector<WignerKey> missing = wigner_keys(rule);
  std::erase_if(missing, [&](const WignerKey& key) { return find_limits(known, key) != nullptr; });
  std::vector<WignerLimits> computed = wigner_limits(Lattice(form), missing);
  std::move(computed.begin(), computed.end(), std::back_inserter(known));

  std::vector<std::vector<double>> tables;
  for (const RuleTerm& term : rule) {
    std::vector<Extended> limits;
    for (const WignerKey& key : wigner_keys({term})) {
      const std::vector<Extended>& values = find_limits(known, key)->limits;
      limits.insert(limits.end(), values.begin(), values.end());
    }
    const MomentFit& fit = MomentFit::get(term.k1, term.k2);
    std::vector<Extended> scratch(fit.moment_count() + 1);
    std::vector<Extended> weights(fit.stencil().size());
    fit.apply(limits.data(), scratch.data(), weights.data());
    tables.push_back(to_double(weights));
  }
  return tables;
}

}  // namespace zq
