// The grids of a body with corners or edges. Each comes from its faces.
#include <numeric>

#include "geometry/patches/patch_fields.h"
#include "geometry/symmetry/symmetry.h"
#include "solve/grids/body_grids.h"
#include "support/limits.h"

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

/// On a surface, each digit takes about so many of a twin's nodes along a cube's edge, beyond the
/// second number. From the cylinders and cubes of share/doc/guides/edges.md.
constexpr double kEdgeNodesADigit = 2.2;
constexpr double kLeastEdgeNodes = 0.5;
/// Gauss's nodes need one for each radian of half the length.
constexpr double kNodesARadian = 0.5;
/// Without crowding an error falls only like the square of the count, and this ratio halves it.
constexpr double kLightGrowth = 1.5;

/// A row has the nodes of about eight faces. With more than so many on each, it is longer than a
/// smooth body's, and its node counts as many times more toward the limit.
constexpr double kUsualNodesAFace = 125;

/// As next_count(), along a face. An axis that takes another cell has fewer nodes in each, and must
/// still bring the last one nearer to the edge by the ratio's square.
Index next_gauss_count(Index count, Index unit, double ratio, bool up) {
  // From the lengths of the end cells, with 2 to 8 of them.
  constexpr double kPowerOfCells = 0.6;
  const auto cells = [](Index nodes) { return ceil_div(nodes, Crowding::kMostNodesACell); };
  const auto worth = [&](Index nodes) {
    return static_cast<double>(nodes) / std::pow(cells(nodes), kPowerOfCells);
  };
  Index next = next_count(count, unit, ratio, up);
  while (cells(next) != cells(count) && next < limits::kNodes &&
         (up ? worth(next) < ratio * worth(count) : ratio * worth(next) > worth(count)))
    next += up ? unit : -unit;
  return next;
}

// Around a tilted ring, the density is singular at the complex angle where the height is 0.
/// The rate at which the modes around a body of revolution fall, above a substrate.
double ring_decay_over_plane(const Body& body) {
  const Face& face = body.patches()->list.front().face;
  const Vec3 axis = face.frame[2];
  double least = std::numeric_limits<double>::infinity();
  for (Index node = 0; node < body.nodes(); ++node) {
    const Vec3 centre = face.origin + dot(body.points()[node] - face.origin, axis) * axis;
    least = std::min(
        least, centre[2] / (length(body.points()[node] - centre) * std::hypot(axis[0], axis[1])));
  }
  return std::acosh(least);
}

class GradedGrids final : public BodyGrids {
 public:
  GradedGrids(const Body& own, Index order)
      : own_(own),
        shape_(*own.patches()),
        order_(own.dimension() == 2 ? order_of(shape_) : 1),
        shared_order_(order),
        unit_(order != 1 && shape_.kind() == Face::Kind::ruled ? 2 : 1) {}

  [[nodiscard]] Counts given() const override { return {shape_.counts()}; }

  [[nodiscard]] Body body_on(const Counts& counts) const override {
    if (counts == given()) return own_;
    Closeness closeness = counts.closeness;
    closeness.alike = order_ > 1;
    return Body(graded_samples(shape_, counts.along, closeness));
  }

  [[nodiscard]] double nodes_of(const Counts& counts) const override {
    if (shape_.kind() != Face::Kind::ruled) return nodes_with(shape_, counts.along);
    double nodes = 0;
    for (std::size_t k = 0; k < counts.along.size(); k += 2) {
      const double own =
          static_cast<double>(counts.along[k]) * static_cast<double>(counts.along[k + 1]);
      nodes += own * std::clamp(own / kUsualNodesAFace, 1.0,
                                std::pow(Crowding::kMostNodesACell, 2) / kUsualNodesAFace);
    }
    return nodes;
  }

  [[nodiscard]] Counts first(const Chart&, const Needs& needs) const override {
    Counts counts = shape_.dimension() == 2 ? first_on_curve(needs) : first_on_surface(needs);
    if (needs.data_at_nodes) {
      std::ranges::transform(counts.along, given().along, counts.along.begin(),
                             [](Index a, Index b) { return std::max(a, b); });
    }
    // Sides that are copies of one another get the largest of their counts.
    const std::size_t period = counts.along.size() / order_;
    for (std::size_t k = period; k < counts.along.size(); ++k)
      counts.along[k % period] = std::max(counts.along[k % period], counts.along[k]);
    for (std::size_t k = period; k < counts.along.size(); ++k)
      counts.along[k] = counts.along[k % period];
    counts.along = counts_in_use(shape_, std::move(counts.along));
    return with_level(std::move(counts));
  }

  [[nodiscard]] Counts twin_of(const Counts& counts, double) const override {
    Counts twin = scaled(counts, false);
    twin.closeness.clearance = kTwinClearance;
    // Where that changes nothing, an earlier grid can be the twin.
    if (shape_.dimension() == 3 && !rounding_holds_back(shape_, twin.along, twin.closeness))
      twin.closeness.clearance = 1;
    return twin;
  }

  [[nodiscard]] Counts grown(const Counts& counts, Growth growth, double) const override {
    return growth[0] > 1 ? with_level(scaled(counts, true)) : counts;
  }

  // Each axis grows by what it loses itself. Crowding spreads the nodes in the middle of a face, so
  // a level that the digits have not asked for takes such data for waves of a radian a node.
  [[nodiscard]] Counts grown_for(const Counts& counts, const Body& body, const Columns& data,
                                 const Needs& needs) const override {
    Counts finer = counts;
    const std::vector<double> losses = losses_by_axis(body, data);
    for (std::size_t k = 0; k < losses.size(); ++k) {
      const double step = shape_.list[k / 2].face.speeds(static_cast<int>(k % 2))[1] /
                          static_cast<double>(counts.along[k]);
      if (felt_loss(losses[k], needs.distance, step) <= needs.tolerance) continue;
      if (has_ring() && k % 2 == 0) {
        finer.along[0] = next_ring(counts.along[0], shared_order_, true);
      } else {
        finer.along[k] = next_count(counts.along[k], unit_, kGradedGrowth, true);
        if (counts.closeness.level != Closeness::Level::strong)
          finer.wavenumber = std::max(finer.wavenumber, 1 / step);
      }
    }
    finer.along = counts_in_use(shape_, std::move(finer.along));
    return with_level(std::move(finer));
  }

  // The nodes of many faces soon pass any limit, and fewer digits are then better than none.
  [[nodiscard]] Counts shrunk(const Counts& counts) const override {
    const Counts smaller = with_level(scaled(counts, false));
    const bool has_twin =
        std::ranges::equal(scaled(smaller, false).along, smaller.along, std::less());
    return shape_.kind() == Face::Kind::ruled && has_twin ? smaller : counts;
  }

  [[nodiscard]] Field from_own(const Field& field, const Body& to) const override {
    return interpolated(field, own_, to);
  }

  [[nodiscard]] Field to_own(const Field& field, const Body& from) const override {
    return interpolated(field, from, own_);
  }

 private:
  [[nodiscard]] bool has_ring() const { return shape_.kind() == Face::Kind::band; }

  [[nodiscard]] Counts first_on_curve(const Needs& needs) const {
    Counts counts;
    const double digits = -std::log10(needs.tolerance);
    for (const Patch& patch : shape_.list) {
      const Face& face = patch.face;
      const double waves = std::abs(needs.wavenumber) * face.edge.rough_length() / (2 * kPi);
      const double needed =
          kEndNodesADigit * std::max(digits_at_ends(face, 1, needs.tolerance), 1.0) +
          kWaveNodesADigit * std::max(digits, kPi) * waves;
      counts.along.insert(counts.along.end(), {1, rounded_count(needed)});
    }
    return counts;
  }

  // A bend takes nodes as a wave does.
  [[nodiscard]] Counts first_on_surface(const Needs& needs) const {
    Counts counts{.along = {},
                  .closeness = {.steep_tips = needs.steep},
                  .wavenumber = std::abs(needs.wavenumber)};
    const std::vector<double> relative = relative_counts(shape_);
    double widest = 0;
    for (std::size_t k = 0; k < relative.size(); ++k) {
      const Face& face = shape_.list[k / 2].face;
      const int axis = static_cast<int>(k % 2);
      const double length = face.speeds(axis)[1];
      const double digits =
          std::max(digits_at_ends(face, axis, needs.tolerance), -std::log10(needs.tolerance) / 2);
      const double twin =
          kLeastEdgeNodes + kEdgeNodesADigit * digits * relative[k] +
          kNodesARadian * (std::abs(needs.wavenumber) * length + face.turning(axis));
      counts.along.push_back(next_gauss_count(rounded_count(twin), unit_, kGradedGrowth, true));
      if (axis == 0) widest = std::max(widest, length);
    }
    if (!has_ring()) return counts;
    // A result feels the square of what is lost.
    const double modes =
        needs.over_plane ? -std::log(needs.tolerance) / (2 * ring_decay_over_plane(own_)) : 0;
    counts.along[0] = first_ring(modes, std::abs(needs.wavenumber) * widest / (2 * kPi),
                                 needs.tolerance, shared_order_);
    return counts;
  }

  /// A grid and its twin share their level, which suits the twin. Another level's error might be as
  /// large with fewer nodes.
  [[nodiscard]] Counts with_level(Counts counts) const {
    if (shape_.dimension() == 2) return counts;
    counts.closeness.level = Closeness::Level::usual;
    counts.closeness.level = level_for(shape_, scaled(counts, false).along, counts.wavenumber);
    return counts;
  }

  /// One step up or down.
  [[nodiscard]] Counts scaled(Counts counts, bool up) const {
    const Index ring = next_ring(counts.along[0], shared_order_, up);
    for (Index& count : counts.along)
      count = (shape_.dimension() == 2 ? next_count : next_gauss_count)(
          count, unit_,
          counts.closeness.level == Closeness::Level::light ? kLightGrowth : kGradedGrowth, up);
    if (has_ring()) counts.along[0] = ring;
    counts.along = counts_in_use(shape_, std::move(counts.along));
    return counts;
  }

  const Body& own_;
  const Patches& shape_;
  Index order_;
  /// Of the symmetry that it shares with other bodies.
  Index shared_order_;
  /// Symmetric ruled faces have even counts, which keep nodes off the axis.
  Index unit_;
};

}  // namespace

std::unique_ptr<BodyGrids> graded_grids(const Body& own, Index order) {
  return std::make_unique<GradedGrids>(own, order);
}

}  // namespace zq
