#include "accuracy/sample.h"

#include "support/fields.h"

namespace zq {
namespace {

/// Of each kind of place. A sample costs as much as a few hundred places that share their tiles.
constexpr Index kHalfSample = 24;
/// The estimates that rank the nodes are fitted to the compact scheme. The unified one errs at
/// single nodes that they miss, by up to 13 times the sample's largest on a wobbly torus. So
/// does a finite part beside the poles of a long ellipsoid.
constexpr Index kHalfWideSample = 1024;
/// Errors oscillate from place to place. If they were Gaussian, the largest of a million would be
/// 4.9 deviations, and the largest of 48 would be 2.2. The sweep tests this factor.
constexpr double kBeyondSample = 2.5;
/// For the stricter rule's own error, and the round-off that both share.
constexpr double kBeyondCheck = 1.5;

}  // namespace

std::vector<Index> sample_of(const std::vector<double>& suspicion, const std::vector<double>& ties,
                             bool wide) {
  const Index half = wide ? kHalfWideSample : kHalfSample;
  const Index count = std::ssize(suspicion);
  std::vector<Index> sample = every(1, count);
  if (count <= 2 * half) return sample;
  const auto rank = [&](Index k) {
    return std::tuple(suspicion[k], ties.empty() ? 0 : ties[k], k);
  };
  std::partial_sort(sample.begin(), sample.begin() + half, sample.end(),
                    [&](Index a, Index b) { return rank(a) > rank(b); });
  sample.resize(half);
  for (Index k = 1; k <= half; ++k) {
    const double turns = static_cast<double>(k) * std::numbers::phi;
    sample.push_back(static_cast<Index>((turns - std::floor(turns)) * static_cast<double>(count)));
  }
  std::ranges::sort(sample);
  sample.erase(std::unique(sample.begin(), sample.end()), sample.end());
  return sample;
}

bool needs_wide_sample(const Boundary& boundary, const ZetaChoice& rule,
                       const std::vector<Kernel>& kernels) {
  const bool beside_poles =
      boundary.has_sphere() && std::ranges::any_of(kernels, &Kernel::hypersingular);
  return kernels[0].dimension == 3 &&
         (beside_poles || rule.scheme == Scheme::unified || has_numerator(kernels));
}

double beyond_sample(Index sample, Index all) {
  return sample < all ? kBeyondSample : kBeyondCheck;
}

Columns rows_at(const Columns& values, Index components, const std::vector<Index>& points) {
  return {values.count, selected(values.values, components * values.count, points)};
}

std::vector<double> differences(Columns a, const Columns& b) {
  a.add(-1, b);
  return a.largest_sizes();
}

}  // namespace zq
