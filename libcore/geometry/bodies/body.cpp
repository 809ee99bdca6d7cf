#include "geometry/bodies/body.h"

#include <algorithm>
#include <utility>

#include "geometry/bodies/seams.h"
#include "geometry/bodies/sphere.h"
#include "geometry/interpolation/interpolation.h"
#include "geometry/patches/patch_grids.h"
#include "geometry/symmetry/periods.h"
#include "support/error.h"
#include "support/limits.h"
#include "support/setting.h"

namespace zq {
namespace {

void check_points(const Samples& samples) {
  for (Index node = 0; node < samples.points.size(); ++node) {
    if (!(length(samples.points[node]) <= limits::kLargestCoordinate)) {
      throw InputError("{} lies beyond {:g} from the origin; rescale the shape",
                       samples.grid.describe(node), limits::kLargestCoordinate);
    }
  }
}

}  // namespace

Body::Body(Samples samples) : samples_(std::move(samples)) {
  Grid& grid = samples_.grid;
  grid.check();
  if (grid.dimension == 2 && !grid.periodic)
    throw InputError("a curve must be closed: \"periodic\" is false");
  check_points(samples_);
  if (!patches()) close_seams(samples_);
  for (int axis = 0; axis < grid.axes(); ++axis) {
    if (grid.spacing[axis] == 0)
      grid.spacing[axis] = 2 * kPi / static_cast<double>(cover_of(grid).count(axis));
    if (tangents(axis).empty()) samples_.tangents[axis] = differentiate(points(), grid, axis);
  }
  compute_normals();
  if (!patches()) check_jacobian();
  if (!closed()) return;
  orient();
  if (!patches()) check_winding();
  turn_ = turn_of(samples_);
}

const PlaneWindow* Body::window() const {
  if (patches() == nullptr) return nullptr;
  const std::optional<PlaneWindow>& own = patches()->window;
  return own ? &*own : nullptr;
}

void Body::compute_normals() {
  normals_ = Vectors(nodes());
  weights_.resize(nodes());
  Extended total = 0;
  for (Index j = 0; j < grid().nv; ++j) {
    const Row row = row_of(grid(), 0, j);
    for (Index node = j * grid().nu; node < (j + 1) * grid().nu; ++node) {
      const Vec3 normal = cross(step(0, node), dimension() == 2 ? Vec3{0, 0, 1} : step(1, node));
      const double cell = length(normal);
      if (cell > 0) normals_.set(node, (1 / cell) * normal);
      if (grid().sphere) areas_.push_back(cell / row.girth);
      total += weights_[node] = cell * row.weight;
      for (int axis = 0; axis < grid().axes(); ++axis)
        longest_[axis] = std::max(longest_[axis], length(step(axis, node)));
    }
  }
  measure_ = static_cast<double>(total);
}

void Body::check_jacobian() const {
  const double mean = measure_ / static_cast<double>(nodes());
  for (Index node = 0; node < nodes(); ++node) {
    const double step = step_length(node);
    const bool too_thin = dimension() == 3 && weights_[node] * limits::kCellAspect < step * step;
    if (weights_[node] <= 1e-10 * mean || too_thin) {
      throw InputError(
          "the Jacobian is zero at {}, as at a cusp, a repeated point, or a sphere's pole without "
          "{} sphere; the rule "
          "needs a regular parametrisation with cell aspects below {:g}",
          grid().describe(node), Setting::topology, limits::kCellAspect);
    }
    if (!(step >= limits::kSmallestStep && step <= limits::kLargestCoordinate)) {
      throw InputError("the step at {} is {:.3g}, outside {:g} to {:g}; rescale the shape",
                       grid().describe(node), step, limits::kSmallestStep,
                       limits::kLargestCoordinate);
    }
  }
}

// By the divergence theorem, the sum of (x . n) w is the dimension times the signed volume.
double Body::signed_volume() const {
  if (window()) return normals_[0][dimension() - 1] * window()->core * measure_ / dimension();
  const Vec3 centre = bounding_ball(points()).centre;
  Extended flux = 0;
  double size = 0;
  for (Index node = 0; node < nodes(); ++node) {
    flux += dot(points()[node] - centre, normals_[node]) * weights_[node];
    size += length(points()[node] - centre) * weights_[node];
  }
  if (!(std::abs(flux) > 1e-9 * size)) {
    throw InputError(
        "the shape encloses nothing, so it has no outside: it is flat, crosses itself, or turns "
        "inside out at a zero Jacobian, as a sphere covered twice does");
  }
  return static_cast<double>(flux) / dimension();
}

void Body::orient() {
  const double volume = signed_volume();
  enclosed_ = std::abs(volume);
  if (volume > 0) return;
  orientation_ = -1;
  for (auto& axis : normals_.axis) {
    for (double& value : axis) value = 0 - value;
  }
}

// Gauss's law counts the windings about a point, if that is half a step from all nodes.
void Body::check_winding() const {
  for (const Index fifth : {1, 2, 3, 4}) {
    const Index start = grid().nu * fifth / 5 + grid().nu * (grid().nv * (2 * fifth % 5) / 5);
    const Vec3 probe =
        points()[start] - (0.5 * dimension() * enclosed_ / measure_) * normals_[start];
    double windings = 0;
    bool clear = true;
    for (Index node = 0; clear && node < nodes(); ++node) {
      const Vec3 d = points()[node] - probe;
      windings += weights_[node] * dot(d, normals_[node]) /
                  (dot(d, d) * (dimension() == 2 ? 2 * kPi : 4 * kPi * length(d)));
      clear = 4 * dot(d, d) > longest_step() * longest_step() || 2 * length(d) > step_length(node);
    }
    if (clear && windings > 1.7) {
      throw InputError(
          "the {} winds {} about the point ({:.3g}, {:.3g}{}); give it once, over one period of "
          "each parameter",
          dimension() == 2 ? "curve" : "surface",
          windings < 2.5 ? "twice" : fmt::format("{:.0f} times", windings), probe[0], probe[1],
          dimension() == 2 ? "" : fmt::format(", {:.3g}", probe[2]));
    }
  }
}

double Body::step_length(Index node) const {
  return std::max(length(step(0, node)), dimension() == 2 ? 0 : length(step(1, node)));
}

Form Body::first_fundamental_form(Index node) const {
  const Vec3 du = step(0, node);
  const Vec3 dv = step(1, node);
  return {dot(du, du), dot(du, dv), dot(dv, dv)};
}

Body Body::resampled(const Grid& grid) const {
  if (const Patches* const own = patches()) {
    const Size size = own->kind() == Face::Kind::band ? grid.size() : Size{grid.nodes()};
    return Body(graded_samples(*own, shared_counts(*own, size)));
  }
  const auto on_grid = [&](const Vectors& vectors) {
    return resample_turning(vectors, this->grid(), grid, turn_);
  };
  Samples samples{grid, on_grid(points()), {}, samples_.uncertainty};
  // A sphere's tangents along v are not smooth over the poles.
  for (int axis = 0; axis < grid.axes() && !grid.sphere; ++axis)
    samples.tangents[axis] = on_grid(tangents(axis));
  return Body(std::move(samples));
}

}  // namespace zq
