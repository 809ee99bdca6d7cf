#pragma once

#include <vector>

#include "zeta/wigner.h"

namespace zq {

/// What turns the sum of the harmonic h over half the lattice into harmonic_sums().
double half_lattice_factor(Extended homogeneity, int h);

/// A list of Wigner limits of even degree to be computed for many forms, laid out in one table.
struct WignerPlan {
  /// The harmonic sums of one homogeneity, degree - s.
  struct Group {
    int homogeneity = 0;
    int harmonics = 0;
    int first_sum = 0;
    /// half_lattice_factor() for each harmonic.
    std::vector<double> factors;
  };

  std::vector<WignerKey> keys;
  /// Where each key's limits start in the table.
  std::vector<int> starts;
  int size = 0;

  /// Whether the vector code applies: every s is odd, as for all physical kernels.
  bool vectorised = true;
  std::vector<Group> groups;
  int sum_count = 0;
  int largest_degree = 0;
  /// Lattice points count up to pi |z|^2 = cutoff.
  double cutoff = 0;

  /// Adds the key unless it is there, and returns where its limits start.
  int add(const WignerKey& key);
  /// The same for each of several keys.
  std::vector<int> add(const std::vector<WignerKey>& more);
  [[nodiscard]] const Group& group_of(const WignerKey& key) const;
};

/// (y + kErfcShift) e^(y^2) erfc(y) sqrt(pi), as a Chebyshev series in
/// (y - kErfcShift) / (y + kErfcShift), for y >= 0.
inline constexpr double kErfcShift = 3.75;
const std::vector<double>& scaled_erfc_series();

}  // namespace zq
