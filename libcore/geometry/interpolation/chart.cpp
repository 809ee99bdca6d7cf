#include "geometry/interpolation/chart.h"

#include <tuple>

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/patches/patches.h"
#include "support/fields.h"

namespace zq {
namespace {

/// The error of a spline's value, in roundings of the largest coordinate: its transforms and its
/// sum over 16 x 16 coefficients take a few each.
constexpr double kSplineRoundings = 16;
/// The difference of two nearby values of one spline has fewer, since they share the coefficients.
constexpr double kLocalRoundings = 4;
/// A sphere's chart passes through its cover, and not its rings. The two differ by the modes that
/// are lost, times the Lebesgue constant of interpolating between them, which is about this.
constexpr double kRingsToCover = 4;
/// Tiles take splines with at most so many steps to one of the grid's.
constexpr int kMostChartFactor = 2;
/// In radians a step: far above a frequency's round-off, and below the gap to the next mode on the
/// largest grid.
constexpr double kBandMargin = 1e-9;
/// A foot may lie aside by this share of the height, which is then right to its square, 1e-12.
constexpr double kFootAccuracy = 1e-6;
/// A move spans at most a step, or this share of an axis, over which the tangents of a circle turn
/// by 22 degrees.
constexpr double kLongestMove = 1.0 / 16;
/// Of a walk downhill. It takes about 5 in general, and 30 for a distant point beside a ridge.
constexpr int kMostMoves = 100;

/// A guess at the inverse of a function's second derivatives, as a symmetric map of space.
struct InverseHessian {
  [[nodiscard]] Vec3 times(const Vec3& x) const {
    return {dot(rows[0], x), dot(rows[1], x), dot(rows[2], x)};
  }

  /// The update of Broyden, Fletcher, Goldfarb and Shanno, after a move that changed the gradient.
  /// Where the function is not convex, it doubles the next move.
  void update(const Vec3& move, const Vec3& change) {
    const double curving = dot(move, change);
    const Vec3 guess = times(change);
    for (int c = 0; c < 3; ++c) {
      rows[c] =
          curving > 0
              ? rows[c] + (1 / curving) *
                              (((1 + dot(change, guess) / curving) * move[c] - guess[c]) * move -
                               move[c] * guess)
              : 2 * rows[c];
    }
  }

  std::array<Vec3, 3> rows;
};

Vec3 tangential(const Vec3& vector, const Chart::Point& at) {
  return vector - dot(vector, at.normal) * at.normal;
}

/// Only the core of a plane counts.
double noise_of(const Body& body) {
  const PlaneWindow* const window = body.window();
  if (window == nullptr) return noise_level(body.points());
  Vectors rim;
  rim.push_back({length(window->centre) + window->core, 0, 0});
  return noise_level(rim);
}

}  // namespace

Chart::Chart(const Body& body)
    : body_(body),
      search_(body),
      ball_(bounding_ball(body.points())),
      thickness_(body.closed() ? body.dimension() * body.enclosed() / body.measure()
                               : ball_.radius / 2),
      round_off_(noise_of(body)),
      slack_(kSplineRoundings * round_off_) {
  if (!body.grid().has_spectra()) return;
  const Field points = as_field(body.points(), body.dimension());
  const double size = largest_size(points);
  spectrum_ = spectrum_of(points, body.grid());
  for (int axis = 0; axis < 2; ++axis) {
    for (Band& band : spectrum_.axes[axis]) band.amplitude *= size;
    spectrum_.tails[axis].amplitude *= size;
  }
  if (!body.grid().wraps(1)) slack_ += kRingsToCover * spectrum_.tails[1].lost();
}

const Interpolant& Chart::points() const {
  std::call_once(made_, [&] {
    std::array<SplineChoice, 2> splines;
    for (int axis = 0; axis < 2; ++axis) {
      splines[axis] = SplineChoice::of(
          spectrum_, axis, std::max(round_off_, SplineChoice::kShareOfLost * spectrum_.lost()),
          kMostChartFactor);
      // Beyond the last band there is only round-off, which would ripple the surface.
      if (!spectrum_.axes[axis].empty())
        splines[axis].band = spectrum_.axes[axis].back().frequency + kBandMargin;
    }
    const auto& axes = body_.points().axis;
    points_.emplace(body_.grid(), std::vector(axes.begin(), axes.begin() + body_.dimension()),
                    splines);
    poles_.fill({std::numeric_limits<double>::infinity(), 0, 0});
    std::ranges::transform(poles_of(body_.grid()), poles_.begin(),
                           [&](Place pole) { return points_->vector_at(pole)[0]; });
  });
  return *points_;
}

const Spectrum& Chart::area_spectrum() const {
  std::call_once(area_made_, [&] {
    if (!body_.grid().periodic) return;
    const std::vector<double>& areas = body_.areas();
    area_spectrum_ =
        spectrum_of(weighted(as_field(body_.normals(), body_.dimension()), areas), body_.grid());
    area_spectrum_.include(spectrum_of(Field(areas.begin(), areas.end()), body_.grid()));
  });
  return area_spectrum_;
}

double Chart::pole_distance(const Vec3& point) const {
  std::ignore = points();
  return std::min(length(point - poles_[0]), length(point - poles_[1]));
}

// At an angle t from a pole, the normal is off by the slack over t, and the point lies t^2 / 2
// below the pole's tangent plane. Both are harmless at the square root of the slack.
Chart::Point Chart::moved(Place start, Place move) const {
  const Grid& grid = body_.grid();
  const Place place = moved_on(grid, start, move, std::sqrt(slack_ / ball_.radius));
  auto [point, du, dv] = points().vector_at(place);
  if (grid.dimension == 2) dv = {0, 0, 1};
  const Vec3 area = cross(du, dv);
  return {place, point, du, dv, (body_.orientation() / length(area)) * area};
}

Chart::Point Chart::moved(const Point& from, const Vec3& shift) const {
  const Grid& grid = body_.grid();
  const Vec3 area = cross(from.du, from.dv);
  const Place move{dot(cross(shift, from.dv), area) / dot(area, area),
                   dot(cross(from.du, shift), area) / dot(area, area)};
  double excess = 1;
  for (int axis = 0; axis < grid.axes(); ++axis) {
    const double longest = std::max(1.0, kLongestMove * static_cast<double>(grid.count(axis)));
    const double girth = axis == 0 ? row_at(grid, from.place[1]).girth : 1;
    excess = std::max(excess, girth * std::abs(move[axis]) / longest);
  }
  return moved(from.place, {move[0] / excess, move[1] / excess});
}

Chart::Point Chart::downhill(Place start, double reach,
                             const std::function<Slope(const Vec3&)>& function) const {
  Point here = at(start);
  Slope slope = function(here.point);
  InverseHessian inverse{{{{reach, 0, 0}, {0, reach, 0}, {0, 0, reach}}}};
  // Shortens the next move after one that went uphill.
  double longest = std::numeric_limits<double>::infinity();
  for (int moves = 0; moves < kMostMoves; ++moves) {
    const Vec3 gradient = tangential(slope.gradient, here);
    if (!(length(gradient) > slope.level)) break;
    const Vec3 shift = tangential(inverse.times(gradient), here);
    const Point next = moved(here, -std::min(1.0, longest / length(shift)) * shift);
    const Vec3 move = next.point - here.point;
    if (!(length(move) > round_off_)) break;
    const Slope found = function(next.point);
    if (found.value <= slope.value + kLocalRoundings * slope.noise) {
      inverse.update(move, tangential(found.gradient, next) - gradient);
      std::tie(here, slope, longest) = std::tuple(next, found, 2 * longest);
    } else {
      longest = std::min({longest, length(shift), length(move)}) / 4;
    }
  }
  return here;
}

Chart::Foot Chart::foot(const Vec3& target, Place start) const {
  const Point end = downhill(start, 1, [&](const Vec3& point) {
    const double distance = length(point - target);
    return Slope{.value = distance * distance / 2,
                 .gradient = point - target,
                 .noise = distance * round_off_,
                 .level = kFootAccuracy * distance + kLocalRoundings * round_off_};
  });
  const Vec3 offset = target - end.point;
  const double height = dot(offset, end.normal);
  return {end.place, target - height * end.normal, end.normal, height,
          length(tangential(offset, end))};
}

}  // namespace zq
