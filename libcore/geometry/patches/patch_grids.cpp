#include "geometry/patches/patch_grids.h"

#include <map>
#include <tuple>
#include <utility>

#include "support/error.h"
#include "support/limits.h"

namespace zq {

namespace {

constexpr double kRounding = std::numeric_limits<double>::epsilon();
/// The nodes on both sides of a corner lie at least this many roundings apart.
constexpr double kLeastRoundings = 4;
/// A surface's points take a few more roundings on their way from their fractions.
constexpr double kLeastRoundingsAtAnEdge = 64;
/// A curve's side first gets so many nodes, with which its tails reach round-off, or else its part
/// of this share of all.
constexpr double kNodesForEnds = 80;
constexpr double kShareForEnds = 0.75;
/// So many nodes a side give a square about 8 digits.
constexpr Index kUsualNodesASide = 128;

/// From so many nodes along a cube's edge on, the usual and the strong level give less error than
/// the one before. The strong one needs the third number more for each radian of waves. From the
/// cubes, cylinders and prisms of share/doc/guides/edges.md.
constexpr double kNodesForUsual = 5.5;
constexpr double kNodesForStrong = 12;
constexpr double kNodesARadian = 1.6;
/// An edge is sharp if it turns by more radians than this.
constexpr double kSharpTurn = 0.6;
/// A steep tip's factor takes up to three degrees of the polynomial, which fewer nodes cannot
/// spare.
constexpr Index kNodesForSteepTips = 8;
constexpr Index kLeastRing = 4;
/// A surface without a size gets so many nodes along a cube's edge and around an axis, but in all
/// no more than the third number or the least that serve.
constexpr double kUsualNodesAnAxis = 24;
constexpr Index kUsualRing = 32;
constexpr Index kUsualNodes = 6000;
constexpr double kLeastUsualNodes = 3;

/// The least share of a side at which its nodes still differ from those beyond its corners.
double least_fraction(const Face& side) {
  const auto at_end = [&](const Vec3& corner, Fraction end, double opening) {
    const double speed = length(side.edge.tangent(end));
    return kLeastRoundings * kRounding *
           std::max({std::abs(corner[0]), std::abs(corner[1]), speed}) /
           (speed * std::sin(std::min(opening, kPi / 2)));
  };
  return std::max(at_end(side.edge.from, {0, 1}, side.openings[1][0]),
                  at_end(side.edge.to, {1, 0}, side.openings[1][1]));
}

void grade_sides(Patches& curve, std::span<const Index> counts, Closeness closeness) {
  std::vector<double> least;
  for (const Patch& patch : curve.list) least.push_back(least_fraction(patch.face));
  if (closeness.alike) std::ranges::fill(least, std::ranges::max(least));
  const SharedAxis point = ring_axis(1);
  for (std::size_t k = 0; k < least.size(); ++k) {
    curve.list[k].axes = {
        point, step_axis(Grading::of(counts[2 * k + 1], closeness.clearance * least[k]))};
  }
}

/// The axes of one surface, of which equal ones are shared.
class EdgeGrader {
 public:
  EdgeGrader(const Patches& surface, Closeness closeness) : closeness_(closeness) {
    for (const Patch& patch : surface.list) {
      const Ball ball = patch.face.ball();
      gap_ = std::max(gap_, length(ball.centre) + ball.radius);
    }
    gap_ *= kLeastRoundingsAtAnEdge * kRounding;
  }

  /// The axis along a face must hold its nodes apart on all the lines that the one across has.
  SharedAxis axis_for(const Patch& patch, int axis, Index nodes) {
    const Face& face = patch.face;
    const Share lines =
        axis == 0 ? Share()
                  : Share{patch.share(patch.place_of(patch.first))[0],
                          patch.axes[0]->fraction(patch.axes[0]->place(patch.count(0) - 1))};
    const double shortest = face.speeds(axis, lines)[0];
    Crowding crowding{nodes};
    std::array<double, 2> least{};
    for (const int end : {0, 1}) {
      const double opening = face.openings[axis][end];
      crowding.powers[end] = power_for(opening);
      least[end] = gap_ / (shortest * std::sin(std::min(opening, kPi / 2)));
      // Toward a tip the other axis shrinks too. A ring needs far less room than graded nodes do.
      if (face.has_tip(axis, end))
        least[end] = std::pow(least[end], face.kind == Face::Kind::band ? 2.0 / 3 : 1.0 / 3);
      crowding.steep_tips[end] = closeness_.steep_tips && face.has_tip(axis, end) &&
                                 opening < kPi - kSharpTurn && nodes >= kNodesForSteepTips;
      // A power of 2 lets like faces share their axes.
      least[end] = std::exp2(std::ceil(std::log2(closeness_.clearance * least[end])));
    }
    SharedAxis& known = known_[{nodes, crowding.powers, least, crowding.steep_tips}];
    return known ? known : known = gauss_axis(with_margins(crowding, least));
  }

 private:
  [[nodiscard]] int power_for(double opening) const {
    if (opening < kPi - kSharpTurn) return closeness_.level == Closeness::Level::strong ? 2 : 1;
    return opening < kPi && closeness_.level != Closeness::Level::light ? 1 : 0;
  }

  /// The least margins that keep the end nodes at these fractions from their ends.
  static Crowding with_margins(Crowding crowding, std::array<double, 2> least) {
    // Each step moves the end node by at most a factor of 2, up to where it hardly moves any more.
    constexpr double kFirstMargin = 1.0 / (1 << 20);
    constexpr double kGrowth = 1.1;
    constexpr double kMostMargin = 0.4;
    const Crowding plain = crowding;
    for (const int end : {0, 1}) {
      Crowding own = plain;
      const auto too_near = [&] {
        const SharedAxis axis = gauss_axis(own);
        const Fraction at = axis->fraction(axis->place(end * (own.nodes - 1)));
        return std::min(at.done, at.left) < least[end];
      };
      for (double margin = kFirstMargin; own.powers[end] > 0 && margin < kMostMargin && too_near();
           margin *= kGrowth)
        own.margins[end] = margin;
      crowding.margins[end] = own.margins[end];
    }
    return crowding;
  }

  Closeness closeness_;
  /// Between the nodes on both sides of an edge.
  double gap_ = 0;
  std::map<std::tuple<Index, std::array<int, 2>, std::array<double, 2>, std::array<bool, 2>>,
           SharedAxis>
      known_;
};

void grade_surface(Patches& surface, std::span<const Index> counts, Closeness closeness) {
  if (closeness.level == Closeness::Level::by_counts) {
    closeness.level =
        std::min(level_for(surface, {counts.begin(), counts.end()}, 0), Closeness::Level::usual);
  }
  EdgeGrader grader(surface, closeness);
  const SharedAxis ring = surface.kind() == Face::Kind::band ? ring_axis(counts[0]) : nullptr;
  for (Patch& patch : surface.list) {
    patch.axes[0] = ring ? ring : grader.axis_for(patch, 0, counts[0]);
    patch.axes[1] = patch.axes[0];
    patch.axes[1] = grader.axis_for(patch, 1, counts[1]);
    counts = counts.subspan(2);
  }
}

std::vector<Index> shared_by_sides(const Patches& curve, Index nodes) {
  const auto sides = static_cast<double>(curve.list.size());
  const auto all = static_cast<double>(nodes);
  const double each = std::floor(
      std::clamp(kShareForEnds * all / sides, double{Grading::kLeastNodes}, kNodesForEnds));
  std::vector<double> ends;
  for (const Patch& patch : curve.list)
    ends.push_back((ends.empty() ? 0 : ends.back()) + patch.face.edge.rough_length());
  std::vector<Index> counts;
  Index given = 0;
  for (const double end : ends) {
    const Index so_far = std::lround(std::max(all - each * sides, 0.0) * end / ends.back());
    counts.insert(counts.end(), {1, std::lround(each) + so_far - std::exchange(given, so_far)});
  }
  return counts;
}

/// With so many nodes along a cube's edge.
std::vector<Index> counts_at(const Patches& surface, double edge_count, Index ring) {
  std::vector<Index> counts;
  for (const double relative : relative_counts(surface))
    counts.push_back(std::lround(edge_count * relative));
  if (surface.kind() == Face::Kind::band) counts[0] = ring;
  return counts_in_use(surface, std::move(counts));
}

/// The count along a cube's edge at which a surface has so many nodes, or a body of revolution on
/// each meridian.
double edge_count_for(const Patches& surface, double nodes) {
  const std::vector<double> relative = relative_counts(surface);
  const bool bands = surface.kind() == Face::Kind::band;
  double sum = 0;
  for (std::size_t k = 0; k < relative.size(); k += 2)
    sum += (bands ? 1 : relative[k]) * relative[k + 1];
  return bands ? nodes / sum : std::sqrt(nodes / sum);
}

}  // namespace

std::vector<Index> counts_in_use(const Patches& shape, std::vector<Index> counts) {
  const bool bands = shape.kind() == Face::Kind::band;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (shape.dimension() == 2) {
      counts[k] = k % 2 == 0 ? 1 : std::max(counts[k], Grading::kLeastNodes);
    } else if (bands && k % 2 == 0) {
      counts[k] = std::max(counts[0], kLeastRing);
    } else {
      counts[k] = Crowding::rounded_up(std::max(counts[k], Crowding::kLeastNodes));
    }
  }
  return counts;
}

double nodes_with(const Patches& shape, const std::vector<Index>& counts) {
  const std::vector<Index> used = counts_in_use(shape, counts);
  double nodes = 0;
  for (std::size_t k = 0; k < used.size(); k += 2)
    nodes += static_cast<double>(used[k]) * static_cast<double>(used[k + 1]);
  return nodes;
}

Grid grid_with(const Patches& shape, const std::vector<Index>& counts) {
  const double nodes = nodes_with(shape, counts);
  if (nodes > limits::kNodes)
    throw InputError("{:.0f} nodes are above the limit of {}", nodes, limits::kNodes);
  return shape.grid_of(std::lround(nodes), counts_in_use(shape, counts)[0]);
}

Samples graded_samples(Patches shape, std::span<const Index> counts, Closeness closeness) {
  const std::vector<Index> used = counts_in_use(shape, {counts.begin(), counts.end()});
  std::ignore = grid_with(shape, used);
  (shape.dimension() == 2 ? grade_sides : grade_surface)(shape, used, closeness);
  return samples_of(std::move(shape));
}

bool rounding_holds_back(Patches surface, const std::vector<Index>& counts, Closeness closeness) {
  grade_surface(surface, counts_in_use(surface, counts), closeness);
  return std::ranges::any_of(surface.list, [](const Patch& patch) {
    return std::ranges::any_of(patch.axes,
                               [](const SharedAxis& axis) { return axis->has_margin(); });
  });
}

Closeness::Level level_for(const Patches& surface, const std::vector<Index>& counts,
                           double wavenumber) {
  const std::vector<double> relative = relative_counts(surface);
  const std::size_t stride = surface.kind() == Face::Kind::band ? 2 : 1;
  double mean = 0;
  double longest = 0;
  for (std::size_t k = stride - 1; k < counts.size(); k += stride) {
    mean += static_cast<double>(stride * counts[k]) /
            (relative[k] * static_cast<double>(counts.size()));
    longest = std::max(longest, surface.list[k / 2].face.speeds(static_cast<int>(k % 2))[1]);
  }
  if (mean >= kNodesForStrong + kNodesARadian * wavenumber * longest)
    return Closeness::Level::strong;
  return mean >= kNodesForUsual ? Closeness::Level::usual : Closeness::Level::light;
}

// Densities vary near the end of a long face over the width of its neighbours. With the crowding,
// the nodes within a share of the length grow like this root of that share.
std::vector<double> relative_counts(const Patches& surface) {
  constexpr double kRoot = 0.2;
  double shortest = std::numeric_limits<double>::infinity();
  for (const Patch& patch : surface.list) shortest = std::min(shortest, patch.face.speeds(1)[1]);
  std::vector<double> relative;
  for (const Patch& patch : surface.list) {
    const std::array lengths{patch.face.speeds(0)[1], patch.face.speeds(1)[1]};
    const double width =
        surface.kind() == Face::Kind::band ? shortest : std::min(lengths[0], lengths[1]);
    for (const double own : lengths) relative.push_back(std::pow(own / width, kRoot));
  }
  return relative;
}

std::vector<Index> shared_counts(const Patches& shape, Size size) {
  if (shape.dimension() == 2) return shared_by_sides(shape, size.nu);
  const auto nodes = static_cast<double>(size.nu);
  if (shape.kind() == Face::Kind::ruled) {
    if (size.nv > 1)
      throw InputError(
          "size {} is for one grid; a body of several faces takes the number of all its nodes",
          size.text());
    return counts_at(shape, edge_count_for(shape, nodes), 0);
  }
  // The ring then has as many nodes as half a meridian.
  const Index ring = size.nv > 0 ? size.nu : 2 * std::lround(std::sqrt(nodes / 8));
  const double rows = size.nv > 0 ? static_cast<double>(size.nv)
                                  : nodes / static_cast<double>(std::max(ring, kLeastRing));
  std::vector<Index> counts = counts_at(shape, edge_count_for(shape, rows), ring);
  // The middle band takes what rounding has left, which keeps a mirror across the equator.
  if (size.nv > 0)
    counts[shape.list.size() / 2 * 2 + 1] +=
        size.nv - std::lround(nodes_with(shape, counts)) / counts[0];
  return counts_in_use(shape, std::move(counts));
}

std::vector<Index> usual_counts(const Patches& shape) {
  if (shape.dimension() == 2)
    return shared_by_sides(shape, kUsualNodesASide * std::ssize(shape.list));
  const Index lines = kUsualNodes / (shape.kind() == Face::Kind::band ? kUsualRing : 1);
  return counts_at(shape,
                   std::clamp(edge_count_for(shape, static_cast<double>(lines)), kLeastUsualNodes,
                              kUsualNodesAnAxis),
                   kUsualRing);
}

}  // namespace zq
