#include "zeta/wigner_plan.h"

#include <algorithm>
#include <cmath>

#include "zeta/gamma.h"

namespace zq {
namespace {

/// Where the terms (x / pi)^h e^-x / x fall below round-off in the term at |z| = 1.
double cutoff_for(int homogeneity, int h) {
  const double larger = h + 0.5 * std::max(homogeneity + 2, -homogeneity);
  const double log_size = std::max(-3.0, std::lgamma(larger) - larger * std::log(kPi));
  double x = 40;
  for (int step = 0; step < 8; ++step) {
    x = std::max(larger + 20,
                 35.5 - log_size + h * std::log(x / kPi) - std::log(std::max(x - larger, 1.0)));
  }
  return x;
}

template <class Groups>
auto find_group(Groups& groups, const WignerKey& key) {
  return std::find_if(groups.begin(), groups.end(), [&](const WignerPlan::Group& group) {
    return group.homogeneity == key.degree - key.s;
  });
}

}  // namespace

double half_lattice_factor(Extended homogeneity, int h) {
  const Extended a = h - homogeneity / 2;
  return static_cast<double>((h == 0 ? 2 : 4) * std::pow(kExtendedPi, a) * reciprocal_gamma(a));
}

int WignerPlan::add(const WignerKey& key) {
  const auto known = std::find(keys.begin(), keys.end(), key);
  if (known != keys.end()) return starts[known - keys.begin()];
  keys.push_back(key);
  starts.push_back(size);
  size += key.degree + 1;
  largest_degree = std::max(largest_degree, key.degree);

  // Below -5 the downward recurrence for the incomplete gamma function loses digits.
  const double homogeneity = key.degree - key.s;
  vectorised =
      vectorised && std::abs(std::fmod(key.s, 2)) == 1 && homogeneity >= -5 && homogeneity <= 21;
  if (vectorised) {
    if (find_group(groups, key) == groups.end())
      groups.push_back({static_cast<int>(homogeneity), 0, 0, {}});
    Group& group = *find_group(groups, key);
    for (int& h = group.harmonics; h <= key.degree / 2; ++h)
      group.factors.push_back(half_lattice_factor(group.homogeneity, h));
    cutoff = std::max(cutoff, cutoff_for(group.homogeneity, key.degree / 2));
    sum_count = 0;
    for (Group& each : groups) {
      each.first_sum = sum_count;
      sum_count += each.harmonics;
    }
  }
  return starts.back();
}

std::vector<int> WignerPlan::add(const std::vector<WignerKey>& more) {
  std::vector<int> places;
  places.reserve(more.size());
  for (const WignerKey& key : more) places.push_back(add(key));
  return places;
}

const WignerPlan::Group& WignerPlan::group_of(const WignerKey& key) const {
  return *find_group(groups, key);
}

const std::vector<double>& scaled_erfc_series() {
  static const std::vector<double> series = [] {
    constexpr int kNodes = 32;
    constexpr int kTerms = 25;
    IncompleteGamma<Extended> half(0.5L);
    std::vector<Extended> sums(kTerms);
    for (int node = 0; node < kNodes; ++node) {
      const Extended angle = kExtendedPi * (node + 0.5L) / kNodes;
      const Extended y = kErfcShift * (1 + std::cos(angle)) / (1 - std::cos(angle));
      // Past y = 50, e^(y^2) nears overflow and the asymptotic series is exact to round-off.
      Extended scaled = 1;
      for (int k = 8; k > 0; --k) scaled = 1 - scaled * (2 * k - 1) / (2 * y * y);
      scaled = y > 50 ? scaled / y : std::exp(y * y) * y * half(y * y);
      for (int k = 0; k < kTerms; ++k) {
        sums[k] += (y + kErfcShift) * scaled * std::cos(k * angle) * (k == 0 ? 1 : 2) / kNodes;
      }
    }
    return std::vector<double>(sums.begin(), sums.end());
  }();
  return series;
}

}  // namespace zq
