// The grids of a body with corners or edges. Each comes from its faces.
#include <numeric>

#include "geometry/patches/patch_grids.h"
#include "geometry/symmetry/symmetry.h"
#include "solve/grids/body_grids.h"

namespace zq {

namespace {

/// For each digit, a curve's side needs about so many nodes for ends at right angles, and so many
/// more for each wavelength. From the square and the L of share/doc/guides/corners.md.
constexpr double kEndNodesADigit = 16;
constexpr double kWaveNodesADigit = 2;
/// From one grid to the next.
constexpr double kGradedGrowth = 1.35;
/// A twin also ends this much farther from the corners. That error grows at least like the root of
/// the distance, and so by a factor of 3.
constexpr double kTwinClearance = 9;

/// How often a curve repeats in a turn. Its coarsest grid shows that, with equal counts.
Index order_of(const Patches& curve) {
  const std::vector<Index> least(2 * curve.list.size());
  return std::gcd(order_of_shapes(Body(graded_samples(curve, least, {.alike = true}))),
                  std::ssize(curve.list));
}

/// A corner's singularity is as weak as its turn is slight, and needs as many fewer digits.
double digits_at_ends(const Face& face, int axis, double tolerance) {
  const double turn = kPi - std::ranges::min(face.openings[axis]);
  return std::log10(std::min(turn / (kPi / 2), 1.0) / tolerance);
}

class GradedGrids final : public BodyGrids {
 public:
  explicit GradedGrids(const Body& own)
      : own_(own), shape_(*own.patches()), order_(own.dimension() == 2 ? order_of(shape_) : 1) {}

  [[nodiscard]] Counts given() const override { return {shape_.counts()}; }

  [[nodiscard]] Body body_on(const Counts& counts) const override {
    return counts == given()
               ? own_
               : Body(graded_samples(shape_, counts.along, {counts.clearance, order_ > 1}));
  }

  [[nodiscard]] double nodes_of(const Counts& counts) const override {
    return nodes_with(shape_, counts.along);
  }

  [[nodiscard]] Counts first(const Chart&, const Needs& needs) const override {
    Counts counts = given();
    const double digits = -std::log10(needs.tolerance);
    for (std::size_t k = 0; k < shape_.list.size(); ++k) {
      const Face& face = shape_.list[k].face;
      const double waves = std::abs(needs.wavenumber) * face.edge.rough_length() / (2 * kPi);
      const double needed =
          kEndNodesADigit * std::max(digits_at_ends(face, 1, needs.tolerance), 1.0) +
          kWaveNodesADigit * std::max(digits, kPi) * waves;
      Index& count = counts.along[2 * k + 1];
      count = std::max<Index>(needs.data_at_nodes ? count : 0, std::lround(std::min(needed, 1e9)));
    }
    // Sides that are copies of one another get the largest of their counts.
    const std::size_t period = counts.along.size() / order_;
    for (std::size_t k = period; k < counts.along.size(); ++k)
      counts.along[k % period] = std::max(counts.along[k % period], counts.along[k]);
    for (std::size_t k = period; k < counts.along.size(); ++k)
      counts.along[k] = counts.along[k % period];
    return counts;
  }

  [[nodiscard]] Counts twin_of(const Counts& counts, double) const override {
    return {scaled(counts, 1 / kGradedGrowth).along, kTwinClearance};
  }

  [[nodiscard]] Counts grown(const Counts& counts, Growth growth, double) const override {
    return growth[0] > 1 ? scaled(counts, kGradedGrowth) : counts;
  }

  [[nodiscard]] Field from_own(const Field& field, const Body& to) const override {
    return interpolated(field, own_, to);
  }

  [[nodiscard]] Field to_own(const Field& field, const Body& from) const override {
    return interpolated(field, from, own_);
  }

 private:
  [[nodiscard]] Counts scaled(Counts counts, double factor) const {
    for (Index& count : counts.along) count = std::lround(factor * static_cast<double>(count));
    counts.along = counts_in_use(shape_, std::move(counts.along));
    return counts;
  }

  const Body& own_;
  const Patches& shape_;
  Index order_;
};

}  // namespace

std::unique_ptr<BodyGrids> graded_grids(const Body& own) {
  return std::make_unique<GradedGrids>(own);
}

}  // namespace zq
