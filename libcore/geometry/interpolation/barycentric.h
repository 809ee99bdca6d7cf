#pragma once

#include "support/types.h"

namespace zq {

/// Interpolates between two lists of angles by the barycentric formula: the value at t is the sum
/// of kernel(t, s) w f over the sources s, divided by that of kernel(t, s) w. Distant sources are
/// summed in groups, so n angles cost O(n log n), and the result is the same to round-off.
class Barycentric {
 public:
  /// Singular only where the angles are equal, modulo 2 pi, or at places that are farther away.
  using Kernel = double (*)(double target, double source);

  /// The sources rise, within one turn.
  Barycentric(const std::vector<double>& sources, const std::vector<double>& weights,
              const std::vector<double>& targets, Kernel kernel);

  /// From a row of any width for each source, to one for each target.
  [[nodiscard]] std::vector<double> operator()(const std::vector<double>& rows) const;
  [[nodiscard]] Field operator()(const Field& rows) const;

 private:
  /// One row gains a combination of consecutive others.
  struct Term {
    Index to = 0;
    Index from = 0;
    std::vector<double> weights;
  };
  struct Builder;
  void apply(const double* rows, Index width, double* results) const;

  Index sources_;
  Index targets_;
  /// A group of sources acts like a few proxies. These make their rows.
  std::vector<Term> proxies_;
  std::vector<Term> from_sources_;
  std::vector<Term> from_proxies_;
};

}  // namespace zq
