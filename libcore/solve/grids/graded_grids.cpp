// The grids of a curve with corners. Each comes from the outline.
#include <numeric>

#include "geometry/patches/patches.h"
#include "geometry/symmetry/symmetry.h"
#include "solve/grids/body_grids.h"

namespace zq {
namespace {

/// For each digit, an edge needs about so many nodes for ends at right angles, and so many more for
/// each wavelength. From the square and the L of share/doc/guides/corners.md.
constexpr double kEndNodesADigit = 16;
constexpr double kWaveNodesADigit = 2;
/// From one grid to the next.
constexpr double kGradedGrowth = 1.35;
/// A twin also ends this much farther from the corners. That error grows at least like the root of
/// the distance, and so by a factor of 3.
constexpr double kTwinClearance = 9;

Counts scaled_counts(Counts counts, double factor) {
  for (Index& count : counts.along)
    count = std::max<Index>(std::lround(factor * static_cast<double>(count)), Grading::kLeastNodes);
  return counts;
}

/// How often the outline repeats in a turn. Its coarsest grid shows that, with equal counts.
Index order_of(const Outline& outline) {
  const std::vector<Index> counts(outline.edges.size(), Grading::kLeastNodes);
  return std::gcd(order_of_shapes(Body(graded_samples(outline, counts, 1, true))),
                  std::ssize(counts));
}

class GradedGrids final : public BodyGrids {
 public:
  explicit GradedGrids(const Body& own)
      : own_(own), outline_(own.patches()->outline), order_(order_of(outline_)) {}

  [[nodiscard]] Counts given() const override { return {own_.patches()->counts()}; }
  [[nodiscard]] Body body_on(const Counts& counts) const override {
    return counts == given()
               ? own_
               : Body(graded_samples(outline_, counts.along, counts.clearance, order_ > 1));
  }
  [[nodiscard]] double nodes_of(const Counts& counts) const override {
    return std::reduce(counts.along.begin(), counts.along.end(), 0.0);
  }

  // A corner's singularity is as weak as its turn is slight, and needs as many fewer digits.
  [[nodiscard]] Counts first(const Chart&, const Needs& needs) const override {
    Counts counts = given();
    const double digits = -std::log10(needs.tolerance);
    const auto turn = [&](std::size_t corner) {
      return std::abs(outline_.opening(corner % outline_.edges.size()) - kPi) / (kPi / 2);
    };
    for (std::size_t k = 0; k < counts.along.size(); ++k) {
      const double strength = std::min(std::max(turn(k), turn(k + 1)), 1.0);
      const double waves =
          std::abs(needs.wavenumber) * outline_.edges[k].rough_length() / (2 * kPi);
      const double needed = kEndNodesADigit * std::max(digits + std::log10(strength), 1.0) +
                            kWaveNodesADigit * std::max(digits, kPi) * waves;
      counts.along[k] = std::max<Index>(needs.data_at_nodes ? counts.along[k] : 0,
                                        std::lround(std::min(needed, 1e9)));
    }
    // Edges that are copies of one another get the largest of their counts.
    const std::size_t period = counts.along.size() / order_;
    for (std::size_t k = period; k < counts.along.size(); ++k)
      counts.along[k % period] = std::max(counts.along[k % period], counts.along[k]);
    for (std::size_t k = period; k < counts.along.size(); ++k)
      counts.along[k] = counts.along[k % period];
    return counts;
  }

  [[nodiscard]] Counts twin_of(const Counts& counts, double) const override {
    return {scaled_counts(counts, 1 / kGradedGrowth).along, kTwinClearance};
  }
  [[nodiscard]] Counts grown(const Counts& counts, Growth growth, double) const override {
    return growth[0] > 1 ? scaled_counts(counts, kGradedGrowth) : counts;
  }

  [[nodiscard]] Field from_own(const Field& field, const Body& to) const override {
    return interpolated(field, own_, to);
  }
  [[nodiscard]] Field to_own(const Field& field, const Body& from) const override {
    return interpolated(field, from, own_);
  }

 private:
  const Body& own_;
  const Outline& outline_;
  Index order_;
};

}  // namespace

std::unique_ptr<BodyGrids> graded_grids(const Body& own) {
  return std::make_unique<GradedGrids>(own);
}

}  // namespace zq
