#include "operators/off_boundary.h"

#include <algorithm>
#include <functional>
#include <optional>

#include "geometry/interpolation.h"
#include "geometry/node_search.h"
#include "support/error.h"
#include "support/messages.h"
#include "support/threads.h"

namespace zq {
namespace {

/// One grid, and the points that are settled on it.
struct Refinement {
  const Body& geometry;
  const NodeSearch& search;
  Index factor;
  std::vector<Index> points;
  /// Those among them that are too close even here; only the finest grid has any.
  std::vector<Index> too_close;
};

/// Doubles the grid until every point is clear of it by the number of steps that it needs.
void refine_until_clear(const Body& geometry, const Vectors& points,
                        const std::function<double(const Body&)>& steps_needed,
                        const std::function<void(const Refinement&)>& settle) {
  std::vector<Index> pending = every(1, points.size());
  std::optional<Body> refined;
  for (Index factor = 1; !pending.empty(); factor *= 2) {
    if (factor > 1) {
      refined.reset();
      refined = geometry.resampled(geometry.grid().refined(factor));
    }
    const Body& current = refined ? *refined : geometry;
    const bool finest = factor == kMostRefinement ||
                        current.nodes() * (geometry.dimension() == 2 ? 2 : 4) > kMostRefinedNodes;
    const NodeSearch search(current);
    const double needed = steps_needed(current);
    std::vector<char> clear(pending.size());
    parallel_pieces(std::ssize(pending), 256, [&](Range piece) {
      for (Index k = piece.first; k < piece.last; ++k)
        clear[k] = search.clearance(points[pending[k]], needed) < needed ? 0 : 1;
    });
    Refinement level{current, search, factor, {}, {}};
    std::vector<Index> close;
    for (std::size_t k = 0; k < pending.size(); ++k) {
      if (clear[k] != 0 || finest) level.points.push_back(pending[k]);
      if (clear[k] == 0) close.push_back(pending[k]);
    }
    if (finest) level.too_close.swap(close);
    if (!level.points.empty()) settle(level);
    pending = close;
  }
}

/// The smooth rule's error at a distance d falls like (rate d)^derivatives e^(-rate d), where the
/// rate is 2 pi / h less what the waves take. A fifth more allows for curvature.
double steps_for_tolerance(const Body& geometry, const Kernel& kernel, double tolerance) {
  double derivatives = 0;
  for (const Term& term : kernel.terms)
    derivatives = std::max(derivatives, (kernel.singularity(term).power - 1) / 2);
  const double waves = std::abs(kernel.wavenumber) * geometry.longest_step() / (2 * kPi);
  const double rate = 2 * kPi * std::sqrt(std::max(1 - 2 * waves, 1e-6));
  return 1.2 * (std::log(1 / tolerance) + 2 + 3 * derivatives) / rate;
}

Field refine_density(const Field& density, const Grid& from, const Grid& to) {
  const Index components = std::ssize(density) / from.nodes();
  const bool real = is_real(density);
  Field refined(to.nodes() * components);
  Field component(from.nodes());
  for (Index c = 0; c < components; ++c) {
    for (Index node = 0; node < from.nodes(); ++node)
      component[node] = density[node * components + c];
    const Field values = resample(component, from, to);
    for (Index node = 0; node < to.nodes(); ++node)
      refined[node * components + c] = real ? values[node].real() : values[node];
  }
  return refined;
}

void report_too_close(const Refinement& level, const Cloud& targets, double needed) {
  NodeSearch::Found nearest{-1, std::numeric_limits<double>::infinity()};
  Index worst = 0;
  for (const Index target : level.too_close) {
    const NodeSearch::Found found = level.search.nearest(targets.points[target]);
    if (found.distance >= nearest.distance) continue;
    nearest = found;
    worst = target;
  }
  const double step = level.geometry.step_length(nearest.node);
  if (nearest.distance < 1e-9 * step) {
    throw InputError(
        "target {} lies on the boundary; move it off, or leave out {} for values at the nodes",
        worst + 1, Setting::targets);
  }
  warn(
      "{} of {} targets are too close to the boundary, even on a grid refined {} times, and their "
      "values are inaccurate; the nearest is target {}, at a distance of {:.2g} or less, where "
      "{:.2g} is needed. Move them away or raise {}",
      level.too_close.size(), targets.size(), level.factor, worst + 1, nearest.distance,
      needed * step, Setting::tolerance);
}

}  // namespace

std::vector<Field> evaluate_off_boundary(const Body& geometry, const std::vector<Kernel>& kernels,
                                         const std::vector<std::vector<Field>>& density_sets,
                                         const Cloud& targets, const SumSettings& settings) {
  const Index rows = kernels.front().signature.rows;
  std::vector<Field> results(density_sets.size(), Field(targets.size() * rows));
  const auto needed = [&](const Body& grid) {
    return steps_for_tolerance(grid, kernels.back(), settings.tolerance);
  };
  refine_until_clear(geometry, targets.points, needed, [&](const Refinement& level) {
    if (!level.too_close.empty()) report_too_close(level, targets, needed(level.geometry));
    const KernelSum sum(kernels, sources_of(level.geometry), {targets.select(level.points), {}},
                        settings);
    for (std::size_t set = 0; set < density_sets.size(); ++set) {
      std::vector<Field> densities;
      for (const Field& density : density_sets[set])
        densities.push_back(refine_density(density, geometry.grid(), level.geometry.grid()));
      const Field values = sum.apply(densities);
      for (Index k = 0; k < std::ssize(level.points); ++k)
        std::copy_n(&values[k * rows], rows, &results[set][level.points[k] * rows]);
    }
  });
  return results;
}

Index count_within(const Body& geometry, const Vectors& points, double steps) {
  const NodeSearch search(geometry);
  Index count = 0;
  for (Index k = 0; k < points.size(); ++k)
    count += search.clearance(points[k], steps) < steps ? 1 : 0;
  return count;
}

// From a step and a half away, the direction to the nearest node is near enough to its normal.
std::vector<int> sides_of(const Body& geometry, const Vectors& points) {
  std::vector<int> sides(points.size());
  refine_until_clear(
      geometry, points, [](const Body&) { return 1.5; },
      [&](const Refinement& level) {
        parallel_pieces(std::ssize(level.points), 256, [&](Range piece) {
          for (Index k = piece.first; k < piece.last; ++k) {
            const Vec3 point = points[level.points[k]];
            const auto [node, distance] = level.search.nearest(point);
            const double height =
                dot(point - level.geometry.points()[node], level.geometry.normals()[node]);
            sides[level.points[k]] = distance < 1e-9 * level.geometry.step_length(node) ? 0
                                     : height > 0                                       ? 1
                                                                                        : -1;
          }
        });
      });
  return sides;
}

}  // namespace zq
