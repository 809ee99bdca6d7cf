// The choice of a body's working parameters, for reparametrisation.h.
#include <Eigen/Eigenvalues>
#include <Eigen/Geometry>

#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/chart.h"
#include "geometry/interpolation/reparametrisation.h"
#include "rules/gauss.h"
#include "support/threads.h"

namespace zq {
namespace {

/// Other parameters must save this factor in the nodes along an axis. A smaller gain would not pay
/// for the data, whose waves need more nodes wherever the steps grow.
constexpr double kClearGain = 2;
/// Crowding is rounded to so many values an octave, so that like bodies stay congruent.
constexpr double kCrowdingsAnOctave = 4;
/// A pole this near the z axis, relative to its gap's length, counts as on it. The density's modes
/// along u then still fall by this factor each.
constexpr double kOnAxis = 1e-3;
/// Spectra of areas are read down to here, safely above the round-off of differentiated points.
constexpr double kClearOfRoundOff = 1e-10;
/// A first grid has at least so many nodes along u, for data of degree 7.
constexpr Index kLeastColumns = 16;
/// Parameters whose shape needs more than so many times the own nodes are dropped.
constexpr Index kMostGrowth = 64;
/// Moments, directions and centres that agree to this share are taken for a symmetry. The solver
/// checks the nodes themselves.
constexpr double kLikelySymmetry = 1e-12;

// A function that is singular at the imaginary angle i mu from a pole has modes that fall like
// exp(-mu k). Crowding multiplies tanh(mu / 2) near the north pole, and divides it near the south
// one, so this is the measure of a singularity's distance here. It is 1 if there is none.

double distance_of_gap(const Body& body, const Gap& gap) {
  const Grid& grid = body.grid();
  const Index node = wrap(std::lround(gap.place[0]), grid.nu) +
                     grid.nu * std::min(static_cast<Index>(gap.place[1]), grid.nv - 1);
  const double solid_angle = 2 * kPi * kPi / static_cast<double>(grid.nodes());
  const double radius = std::sqrt(body.areas()[node] / solid_angle);
  return 1 / std::hypot(1.0, 2 * radius / gap.length);
}

/// Of the shape's own singularities, from the modes that its areas take to fall.
double distance_of_shape(const Chart& chart) {
  const Spectrum& spectrum = chart.area_spectrum();
  double distance = 1;
  for (int axis = 0; axis < 2; ++axis) {
    const auto count = static_cast<double>(cover_of(chart.body().grid()).count(axis));
    double modes = 1;
    for (const Band& band : spectrum.axes[axis]) {
      if (band.amplitude > kClearOfRoundOff) modes = 1 + band.frequency * count / (2 * kPi);
    }
    const double level = std::clamp(spectrum.tails[axis].lost(), kClearOfRoundOff, 1.0);
    distance = std::min(distance, std::tanh(-std::log(level) / modes / 2));
  }
  return distance;
}

/// The crowding that leaves the nearest gap's singularity as far away as the next one, which is
/// taken to lie at the opposite pole.
std::optional<Reparametrisation> toward_gap(const Body& body, const std::vector<Gap>& gaps) {
  if (gaps.empty() || gaps[0].width > body.longest_step()) return std::nullopt;
  const double nearest = distance_of_gap(body, gaps[0]);
  const auto crowding_for = [&](double next) { return std::sqrt(next / nearest); };
  double crowding = crowding_for(gaps.size() > 1 ? distance_of_gap(body, gaps[1]) : 1);
  if (crowding >= kClearGain)
    crowding = std::min(crowding, crowding_for(distance_of_shape(Chart(body))));
  if (crowding < kClearGain) return std::nullopt;
  crowding = std::exp2(std::round(kCrowdingsAnOctave * std::log2(crowding)) / kCrowdingsAnOctave);
  const Vec3 pole = direction_at(body.grid(), gaps[0].place);
  if (std::hypot(pole[0], pole[1]) < kOnAxis * nearest)
    return Reparametrisation({0, 0, 1}, pole[2] > 0 ? crowding : 1 / crowding);
  if (body.grid().periods > 1) return std::nullopt;
  return Reparametrisation(pole, crowding);
}

/// The parts of degree 0 and 1 of the points form an ellipsoid, centre + axes s.
struct Ellipsoid {
  explicit Ellipsoid(const Body& body) {
    const Grid& grid = body.grid();
    const std::vector<Vec3> directions = directions_of(grid);
    const std::vector<GaussNode>& rings = gauss_nodes(grid.nv);
    Eigen::Matrix<Extended, 3, 4> sums = Eigen::Matrix<Extended, 3, 4>::Zero();
    for (Index node = 0; node < grid.nodes(); ++node) {
      const Vec3 point = rings[node / grid.nu].weight * (body.points()[node] - body.points()[0]);
      const auto [x, y, z] = directions[node];
      sums += (Eigen::Vector3d(point.data()) * Eigen::RowVector4d(3 * x, 3 * y, 3 * z, 1))
                  .cast<Extended>();
    }
    sums /= static_cast<Extended>(2 * grid.nu);
    axes = sums.leftCols<3>().cast<double>();
    centre = sums.col(3).cast<double>() + Eigen::Vector3d(body.points()[0].data());
  }

  Eigen::Matrix3d axes;
  Eigen::Vector3d centre;
};

/// The mean of a body's points over its parameters, and their second moments about it.
std::pair<Eigen::Vector3d, Eigen::Matrix3d> moments_of(const Body& body) {
  if (body.grid().sphere) {
    const Ellipsoid own(body);
    return {own.centre, own.axes * own.axes.transpose() / 3};
  }
  const Vec3 centre = centre_of(body);
  Eigen::Matrix3d sum = Eigen::Matrix3d::Zero();
  for (Index node = 0; node < body.nodes(); ++node) {
    const Eigen::Vector3d offset((body.points()[node] - centre).data());
    sum += offset * offset.transpose();
  }
  return {Eigen::Vector3d(centre.data()), sum / static_cast<double>(body.nodes())};
}

/// An axis that all bodies may share: the one about which their second moments are equal. Where
/// that holds for any, it goes through the first body's poles.
std::optional<Eigen::Vector3d> common_axis(const Boundary& boundary) {
  if (boundary.periods() > 1) return std::nullopt;
  std::vector<Eigen::Vector3d> centres;
  Eigen::Matrix3d moments = Eigen::Matrix3d::Zero();
  for (const Body& body : boundary.bodies()) {
    const auto [centre, own] = moments_of(body);
    centres.push_back(centre);
    moments += own + (centre - centres.front()) * (centre - centres.front()).transpose();
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> found(moments / moments.trace());
  const bool slender = found.eigenvalues()[1] - found.eigenvalues()[0] < kLikelySymmetry;
  const bool flat = found.eigenvalues()[2] - found.eigenvalues()[1] < kLikelySymmetry;
  if (!slender && !flat) return std::nullopt;
  const Body& first = boundary.bodies().front();
  const Eigen::Vector3d axis = slender && flat && first.grid().sphere
                                   ? Ellipsoid(first).axes.col(2).normalized()
                                   : found.eigenvectors().col(slender ? 2 : 0).eval();
  for (const Eigen::Vector3d& centre : centres) {
    if ((centre - centres.front()).cross(axis).norm() >
        kLikelySymmetry * std::sqrt(moments.trace()))
      return std::nullopt;
  }
  return axis;
}

/// Congruent bodies must choose the same end, so a direction that no symmetry favours decides.
Reparametrisation with_poles_along(const Vec3& pole) {
  return {(dot(pole, Vec3{1, std::numbers::e, kPi}) < 0 ? -1 : 1) * pole, 1};
}

/// Puts the poles on an axis. Any crowding toward a gap on that axis stays.
std::optional<Reparametrisation> onto_axis(const Body& body, const Eigen::Vector3d& axis,
                                           const std::optional<Reparametrisation>& for_gap) {
  const Eigen::Vector3d own = (Ellipsoid(body).axes.inverse() * axis).normalized();
  if (!(std::hypot(own[0], own[1]) > kLikelySymmetry)) return for_gap;
  const Vec3 pole{own[0], own[1], own[2]};
  if (!for_gap) return with_poles_along(pole);
  if (length(cross(for_gap->pole(), pole)) > kOnAxis) return for_gap;
  return Reparametrisation(std::copysign(1.0, dot(for_gap->pole(), pole)) * pole,
                           for_gap->crowding());
}

/// The nodes along u that an ellipsoid needs grow with the aspect of its equator, so the poles go
/// where that is least.
std::optional<Reparametrisation> along_axis(const Body& body) {
  if (body.grid().periods > 1) return std::nullopt;
  const Eigen::Matrix3d part = Ellipsoid(body).axes;
  const Eigen::Matrix3d form = part.transpose() * part / part.squaredNorm();
  const double mean = (form(0, 0) + form(1, 1)) / 2;
  const double spread = std::hypot((form(0, 0) - form(1, 1)) / 2, form(0, 1));
  const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(form);
  // The squares of the equator's aspect: as it is, with the poles on the long axis, and on the
  // short.
  const double own = (mean + spread) / (mean - spread);
  const double slender = axes.eigenvalues()[1] / axes.eigenvalues()[0];
  const double flat = axes.eigenvalues()[2] / axes.eigenvalues()[1];
  // The margin keeps round-off from deciding for axes of 2 to 1.
  if (!(own > (1 + kClearOfRoundOff) * kClearGain * kClearGain * std::min(slender, flat)))
    return std::nullopt;
  const Eigen::Vector3d axis = axes.eigenvectors().col(slender < flat ? 2 : 0);
  return with_poles_along({axis[0], axis[1], axis[2]});
}

/// Grows a small grid until it resolves the points, and then spends what is left of the own number
/// of nodes on the axis along which the areas are resolved worse.
std::optional<Size> first_size(const Body& own, const Reparametrisation& parameters,
                               double tolerance) {
  const Chart given(own);
  const double allowed =
      std::max({tolerance * given.thickness(), given.spectrum().lost(), given.slack()});
  const Index unit = 2 * own.grid().periods;
  std::array counts{unit * ceil_div(kLeastColumns, unit), own.grid().nv};
  while (counts[0] * counts[1] <= kMostGrowth * own.nodes()) {
    const Body body = parameters.body_on(own, {counts[0], counts[1]});
    const Chart chart(body);
    const bool resolved = chart.spectrum().lost() <= allowed;
    if (resolved && body.nodes() >= own.nodes()) return body.grid().size();
    const Spectrum& spectrum = resolved ? chart.area_spectrum() : chart.spectrum();
    const int axis = spectrum.tails[0].lost() > spectrum.tails[1].lost() ? 0 : 1;
    const Index multiple = axis == 0 ? unit : 2;
    counts[axis] = multiple * ceil_div(counts[axis] + ceil_div(counts[axis], 4), multiple);
  }
  return std::nullopt;
}

}  // namespace

std::vector<WorkingLayout> suggested_layouts(const Boundary& boundary, double tolerance) {
  std::vector<WorkingLayout> layouts;
  for (const Body& body : boundary.bodies()) layouts.push_back({{}, body.grid().size()});
  if (!boundary.has_sphere()) return layouts;
  const std::vector<std::vector<Gap>> gaps = gaps_of(boundary);
  const std::optional<Eigen::Vector3d> axis = common_axis(boundary);
  parallel_for(std::ssize(layouts), [&](Index k) {
    const Body& body = boundary.bodies()[k];
    if (!body.grid().sphere) return;
    std::optional<Reparametrisation> parameters = toward_gap(body, gaps[k]);
    if (axis) {
      parameters = onto_axis(body, *axis, parameters);
    } else if (!parameters) {
      parameters = along_axis(body);
    }
    if (!parameters) return;
    if (const std::optional<Size> size = first_size(body, *parameters, tolerance))
      layouts[k] = {*parameters, *size};
  });
  return layouts;
}

}  // namespace zq
