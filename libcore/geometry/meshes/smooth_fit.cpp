#include "geometry/meshes/smooth_fit.h"

#include <Eigen/Eigenvalues>

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/chart.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/interpolation/mode_filter.h"
#include "geometry/symmetry/copies.h"
#include "support/error.h"
#include "support/fields.h"

namespace zq {

namespace {

/// The rays that sample the mesh, and the degrees of the spherical harmonics that are tried on
/// them.
constexpr Size kRays{256, 128};
constexpr std::array<Index, 8> kDegrees{2, 4, 8, 12, 16, 24, 32, 48};
/// The lowest degree is taken whose misfit is within this factor of the least. Higher ones then
/// only follow the triangles.
constexpr double kNearlyBest = 1.5;
/// A larger misfit, over the radius of a ball of the same volume, would leave under two digits.
constexpr double kMostMisfit = 0.03;

/// The map that takes the unit ball to the ellipsoid with the solid's centroid and moments. Its
/// last axis is the one that differs most from the others.
struct MomentFrame {
  explicit MomentFrame(const Mesh& mesh) {
    const Eigen::Vector3d first(mesh.vertices[0].data());
    Eigen::Vector3d moment = Eigen::Vector3d::Zero();
    Eigen::Matrix3d second = Eigen::Matrix3d::Zero();
    for (Index k = 0; k < std::ssize(mesh.triangles); ++k) {
      Eigen::Matrix3d corners;
      for (int n = 0; n < 3; ++n)
        corners.col(n) = Eigen::Vector3d(mesh.corner(k, n).data()) - first;
      const double own = corners.determinant() / 6;
      const Eigen::Vector3d sum = corners.rowwise().sum();
      volume += own;
      moment += own / 4 * sum;
      second += own / 20 * (corners * corners.transpose() + sum * sum.transpose());
    }
    moment /= volume;
    centre = {first[0] + moment[0], first[1] + moment[1], first[2] + moment[2]};
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> found(
        5 * (second / volume - moment * moment.transpose()));
    const Eigen::Vector3d& squares = found.eigenvalues();
    const int last = squares[0] * squares[2] > squares[1] * squares[1] ? 2 : 0;
    for (int n = 0; n < 3; ++n) {
      const Eigen::Vector3d own = found.eigenvectors().col((last + 1 + n) % 3);
      frame[n] = {own[0], own[1], own[2]};
      radii[n] = std::sqrt(squares[(last + 1 + n) % 3]);
    }
    frame[2] = cross(frame[0], frame[1]);
  }

  [[nodiscard]] Vec3 stretched(const Vec3& own) const {
    return rotated_back(frame, {radii[0] * own[0], radii[1] * own[1], radii[2] * own[2]});
  }
  [[nodiscard]] Vec3 own_of(const Vec3& point) const {
    const Vec3 turned = rotated(frame, point - centre);
    return {turned[0] / radii[0], turned[1] / radii[1], turned[2] / radii[2]};
  }

  /// Negative if the triangles face inward.
  double volume = 0;
  Vec3 centre{};
  Rotation frame{};
  Vec3 radii{};
};

Grid sphere_grid(Size size) { return {3, size.nu, size.nv, true, {}, true}; }

Body on_rays(const Grid& grid, const std::function<Vec3(Index node, const Vec3& ray)>& point) {
  Samples samples{grid, {}, {}};
  for (const Vec3& ray : directions_of(grid))
    samples.points.push_back(point(samples.points.size(), ray));
  return Body(std::move(samples));
}

/// The mesh along the rays of a grid, in the coordinates of its moments.
class RayCast {
 public:
  RayCast(const Mesh& mesh, const MomentFrame& moments, const Grid& grid)
      : grid_(grid), rays_(directions_of(grid)), radii(grid.nodes()), reaches(grid.nodes()) {
    for (Index j = 0; j < grid.nv; ++j) rings_.push_back(std::acos(rays_[j * grid.nu][2]));
    double solid_angle = 0;
    for (Index k = 0; k < std::ssize(mesh.triangles); ++k) {
      std::array<Vec3, 3> corners{};
      for (int n = 0; n < 3; ++n)
        corners[moments.volume > 0 ? n : 2 - n] = moments.own_of(mesh.corner(k, n));
      const double own = solid_angle_of(corners);
      if (!(own >= -std::numeric_limits<float>::epsilon())) {
        throw InputError("is not star-shaped: the triangle at {} faces its centroid",
                         point_text(mesh.middle(k), 3));
      }
      solid_angle += own;
      if (own > 0) cast(corners, moments, mesh.area(k));
    }
    if (solid_angle > 6 * kPi)
      throw InputError("crosses itself, since it winds twice about {}",
                       point_text(moments.centre, 3));
  }

 private:
  static double solid_angle_of(std::array<Vec3, 3> ways) {
    for (Vec3& way : ways) way = normalized(way);
    return 2 *
           std::atan2(dot(ways[0], cross(ways[1], ways[2])),
                      1 + dot(ways[0], ways[1]) + dot(ways[1], ways[2]) + dot(ways[2], ways[0]));
  }

  // Only the rays within a cone about the triangle are tried.
  void cast(const std::array<Vec3, 3>& corners, const MomentFrame& moments, const Vec3& area) {
    constexpr double kSlack = 1e-12;
    const Vec3 middle = corners[0] + corners[1] + corners[2];
    double spread = 0;
    for (const Vec3& corner : corners)
      spread = std::max(spread, angle_between(corner, middle) + kSlack);
    if (spread > kPi / 2) spread = kPi;
    const double down = std::acos(middle[2] / length(middle));
    const bool over_a_pole = spread >= std::min(down, kPi - down);
    const double columns = static_cast<double>(grid_.nu) / (2 * kPi);
    const double half =
        columns * (over_a_pole ? kPi : std::asin(std::sin(spread) / std::sin(down)));
    const double around = columns * std::atan2(middle[1], middle[0]);
    const Vec3 normal = cross(corners[1] - corners[0], corners[2] - corners[0]);
    for (Index j = std::ranges::lower_bound(rings_, down - spread) - rings_.begin();
         j < grid_.nv && rings_[j] <= down + spread; ++j) {
      for (Index i = std::lround(std::ceil(around - half)); static_cast<double>(i) <= around + half;
           ++i) {
        const Index node = wrap(i, grid_.nu) + grid_.nu * j;
        const Vec3& ray = rays_[node];
        const auto within = [&](int n) {
          return dot(ray, cross(corners[n], corners[(n + 1) % 3])) >= -kSlack * length(normal);
        };
        if (!within(0) || !within(1) || !within(2)) continue;
        radii[node] = dot(corners[0], normal) / dot(ray, normal);
        reaches[node] = std::abs(dot(moments.stretched(ray), area)) / length(area);
      }
    }
  }

  const Grid& grid_;
  std::vector<Vec3> rays_;
  std::vector<double> rings_;

 public:
  /// By ray: where it meets the mesh, and how far from the mesh a change of 1 in that leads.
  Field radii;
  std::vector<double> reaches;
};

struct HarmonicFit {
  Index degree = 0;
  Field radii{};
  double misfit = 0;
  Index worst_ray = 0;
};

HarmonicFit fit_of_degree(const Body& unit, const RayCast& cast, Index degree) {
  // A degree's wavenumber on the unit sphere lies between it and half a degree more.
  const ModeFilter filter(unit, [&](double wavenumber) {
    return wavenumber < static_cast<double>(degree) + 0.75 ? 1.0 : 0.0;
  });
  HarmonicFit fit{degree, real_part(filter(weighted(cast.radii, unit.weights())))};
  for (Index node = 0; node < unit.nodes(); ++node) {
    const double own = std::abs(fit.radii[node] - cast.radii[node]) * cast.reaches[node];
    if (own > fit.misfit) std::tie(fit.misfit, fit.worst_ray) = std::pair(own, node);
  }
  return fit;
}

}  // namespace

// A spike may lie between the rays, so the vertices count too.
Body smooth_fit_of(const Mesh& mesh) {
  const MomentFrame moments(mesh);
  if (!std::isnormal(moments.radii[0] * moments.radii[1] * moments.radii[2]))
    throw InputError("is flat or crosses itself, about {}", point_text(mesh.middle(0), 3));
  const Body unit = on_rays(sphere_grid(kRays), [](Index, const Vec3& ray) { return ray; });
  const RayCast cast(mesh, moments, unit.grid());
  std::vector<HarmonicFit> fits;
  fits.reserve(kDegrees.size());
  for (const Index degree : kDegrees) fits.push_back(fit_of_degree(unit, cast, degree));
  const double least = std::ranges::min(fits, {}, &HarmonicFit::misfit).misfit;
  const HarmonicFit& fit = *std::ranges::find_if(
      fits, [&](const HarmonicFit& each) { return !(each.misfit > kNearlyBest * least); });

  // The points have one degree more than the radius, and stay clear of the band's top quarter.
  const Index rings = 4 * ceil_div(std::max<Index>(fit.degree + 3, 12), 3);
  const Grid grid = sphere_grid({2 * rings, rings});
  const Field radii = resample(fit.radii, unit.grid(), grid);
  const auto point = [&](double radius, const Vec3& ray) {
    return moments.centre + radius * moments.stretched(ray);
  };
  const Body body =
      on_rays(grid, [&](Index node, const Vec3& ray) { return point(radii[node].real(), ray); });
  double misfit = fit.misfit;
  Vec3 worst = point(cast.radii[fit.worst_ray].real(), unit.points()[fit.worst_ray]);
  const Chart chart(body);
  for (const Vec3& vertex : mesh.vertices) {
    const Chart::Point own = chart.at(place_toward(grid, moments.own_of(vertex)));
    if (const double height = std::abs(dot(vertex - own.point, own.normal)); height > misfit)
      std::tie(misfit, worst) = std::pair(height, vertex);
  }
  const double radius = std::cbrt(std::abs(moments.volume) * 3 / (4 * kPi));
  if (!(misfit <= kMostMisfit * radius)) {
    throw InputError(
        "no smooth surface follows it: the best is {:.2g} off at {}, and the most is {:.2g}",
        misfit, point_text(worst, 3), kMostMisfit * radius);
  }
  Samples samples = body.samples();
  samples.uncertainty = misfit;
  return Body(std::move(samples));
}

}  // namespace zq
