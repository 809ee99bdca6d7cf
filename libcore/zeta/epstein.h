#pragma once

#include <optional>
#include <vector>

#include "zeta/wigner.h"

namespace zq {

struct EpsteinValues {
  /// List k holds the 2k + 1 derivatives of order k: d/dE^k first, then more and more d/(2 dF),
  /// then d/dG^k last. List 0 is Z itself.
  std::vector<std::vector<Complex>> partials;
  /// (L d/dE + M d/dF + N d/dG)^k Z; empty without a direction.
  std::vector<Complex> directional;
};

/// Refuses the pole, if there is one, and any s outside the domain in support/limits.h.
void check_epstein_exponent(Complex s, std::optional<int> pole = 2);

/// Z(s; E, F, G) and its derivatives up to order `derivatives`. The direction is (L, M, N).
EpsteinValues epstein_zeta(const Form& form, Complex s, int derivatives = 0,
                           const std::optional<Form>& direction = std::nullopt);

/// The limits (s + 2k, 2k) from list k of the partials of Z(s), by Theorem 3 of the paper. Where
/// that reads 0 / 0, at s = 0, -2, ..., 2 - 2k, they are computed from the form.
WignerLimits wigner_from_partials(const Form& form, double s, const std::vector<double>& partials);

}  // namespace zq
