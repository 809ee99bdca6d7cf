// The choice of a body's working parameters, for reparametrisation.h.
#include <Eigen/Eigenvalues>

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

/// The part of degree 1 of the points is an ellipsoid A s. The nodes along u that it needs grow
/// with the aspect of its equator, so the poles go where that is least.
std::optional<Reparametrisation> along_axis(const Body& body) {
  const Grid& grid = body.grid();
  if (grid.periods > 1) return std::nullopt;
  const std::vector<Vec3> directions = directions_of(grid);
  const std::vector<GaussNode>& rings = gauss_nodes(grid.nv);
  Eigen::Matrix3d part = Eigen::Matrix3d::Zero();
  for (Index node = 0; node < grid.nodes(); ++node) {
    const Vec3 point = rings[node / grid.nu].weight * (body.points()[node] - body.points()[0]);
    part += Eigen::Vector3d(point.data()) * Eigen::RowVector3d(directions[node].data());
  }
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
  const Vec3 pole{axis[0], axis[1], axis[2]};
  // Congruent bodies must choose the same end, so a direction that no symmetry favours decides.
  const double end = dot(pole, Vec3{1, std::numbers::e, kPi}) < 0 ? -1 : 1;
  return Reparametrisation(end * pole, 1);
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
  parallel_for(std::ssize(layouts), [&](Index k) {
    const Body& body = boundary.bodies()[k];
    if (!body.grid().sphere) return;
    std::optional<Reparametrisation> parameters = toward_gap(body, gaps[k]);
    if (!parameters) parameters = along_axis(body);
    if (!parameters) return;
    if (const std::optional<Size> size = first_size(body, *parameters, tolerance))
      layouts[k] = {*parameters, *size};
  });
  return layouts;
}

}  // namespace zq
