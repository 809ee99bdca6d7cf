#pragma once

#include <vector>

#include "rules/stencil.h"
#include "zeta/wigner.h"

namespace zq {

/// The singularity phi / r^power with phi = O(u^(2 offset)).
struct Singularity {
  double power = 1;
  int offset = 0;
  bool operator==(const Singularity&) const = default;
};

/// Term m of Theorem 4: binomial (r^2 - Q)^m phi / Q^(s/2), corrected on U(k1, k2).
struct RuleTerm {
  int m = 0;
  double s = 0;
  int k1 = 0;
  int k2 = 0;
  double binomial = 1;
};

/// The binomial coefficient of a real number.
double binomial(double top, int m);

inline constexpr int kDefaultSurfaceOrder = 5;

/// The odd order that `order` acts as on a surface. Refuses one outside the limits.
int surface_order(int order);

/// The terms that reach an error of O(h^order); none where the punctured rule already does.
/// Refuses a singularity outside the limits, or one that has no finite part.
std::vector<RuleTerm> surface_rule(int order, Singularity singularity);

/// The union of the terms' stencils.
Stencil rule_stencil(const std::vector<RuleTerm>& rule);

/// The Wigner limits that the terms need, term by term and by rising degree.
std::vector<WignerKey> wigner_keys(const std::vector<RuleTerm>& rule);

/// tau for each term, on diamond_stencil(k1, k2). Limits come from `known` where they are present,
/// and from the form otherwise.
std::vector<std::vector<double>> stencil_weights(const Form& form,
                                                 const std::vector<RuleTerm>& rule,
                                                 std::vector<WignerLimits> known = {});

}  // namespace zq
